//! Small blocks for the editor's thread, from pages that each hold one size. All else is left to the system.
//!
//! Scripts and edits make and drop small values by the million, and the system's allocator took a quarter of their time.
//! A general replacement costs half a millisecond at each start; this costs one `mmap`.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::{self, null_mut};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

const ALIGN: usize = 16;
const LARGEST: usize = 8192;
/// Eight steps of 16 bytes, and then four to each doubling.
const CLASSES: usize = 32;
const PAGE_BYTES: usize = 128 << 10;
/// Only address space. When it is used up, the system takes over.
const REGION_BYTES: usize = if usize::BITS >= 64 { (16u64 << 30) as usize } else { 256 << 20 };
/// The region starts with the table of its pages.
const TABLE_BYTES: usize = (REGION_BYTES / PAGE_BYTES * size_of::<Page>()).next_multiple_of(PAGE_BYTES);
/// It is made usable in steps of this size.
const STEP_BYTES: usize = 8 << 20;
const HUGE_PAGE_BYTES: usize = 2 << 20;
/// In a smaller heap, the unused part of a huge page would be too large a share.
const HUGE_PAGES_FROM: usize = 4 * STEP_BYTES;
/// A virtual machine that has given its free memory back takes longer than this over a huge page. That is three times
/// what as many small pages take.
const SLOW_HUGE_PAGE: Duration = Duration::from_millis(2);
/// Empty pages beyond so many give their memory back.
const SPARE_PAGES: usize = 256;
/// Blocks are first handed out in runs of about this size, so that a page is only touched as far as it is used.
const RUN_BYTES: usize = 1024;

const fn class_of(size: usize) -> usize {
    let last = size.saturating_sub(1);
    if last < 128 { last / ALIGN } else { 4 * (last.ilog2() as usize - 6) + (last >> (last.ilog2() - 2)) }
}

const fn size_of_class(class: usize) -> usize {
    if class < 8 { (class + 1) * ALIGN } else { (class % 4 + 5) << (class / 4 + 3) }
}

/// A block that is not in use.
struct Free {
    next: *mut Free,
}

type Link = Cell<Option<&'static Page>>;

/// All zeros is a page that was never used.
struct Page {
    free: Cell<*mut Free>,
    /// Its neighbours among the pages of its class that have room, or the next spare one.
    next: Link,
    previous: Link,
    used: Cell<u16>,
    /// How many blocks have ever been handed out, from its start.
    carved: Cell<u16>,
    class: Cell<u8>,
    /// A full page is in no list.
    is_full: Cell<bool>,
}

struct Heap {
    /// Null on all threads but the editor's.
    base: Cell<*mut u8>,
    /// How much of the region has been given to pages.
    used_bytes: Cell<usize>,
    /// For each class, the pages with room. Blocks come from the first.
    open: [Link; CLASSES],
    spare: Link,
    spare_count: Cell<usize>,
    released: Link,
    avoids_huge_pages: Cell<bool>,
}

thread_local! {
    static HEAP: Heap = const {
        Heap {
            base: Cell::new(null_mut()),
            used_bytes: Cell::new(0),
            open: [const { Cell::new(None) }; CLASSES],
            spare: Cell::new(None),
            spare_count: Cell::new(0),
            released: Cell::new(None),
            avoids_huge_pages: Cell::new(false),
        }
    };
}

/// Where the region is, or 0.
static REGION: AtomicUsize = AtomicUsize::new(0);
/// Blocks that other threads have dropped, until the editor's takes them back.
static RETURNED: AtomicPtr<Free> = AtomicPtr::new(null_mut());

/// Makes this thread the one that gets its small blocks here. Only the first call counts.
pub fn serve_this_thread() {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    let flags = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_NORESERVE;
    // SAFETY: `limit` is a live local, and a new anonymous mapping disturbs nothing.
    let base = unsafe {
        // Under a limit, address space is not free.
        if libc::getrlimit(libc::RLIMIT_AS, &mut limit) != 0 || limit.rlim_cur != libc::RLIM_INFINITY {
            return;
        }
        libc::mmap(null_mut(), REGION_BYTES, libc::PROT_NONE, flags, -1, 0)
    };
    let base = (base != libc::MAP_FAILED).then_some(base.cast::<u8>());
    if let Some(base) = base.filter(|&base| make_usable(base, 0))
        && REGION.compare_exchange(0, base.addr(), Ordering::SeqCst, Ordering::SeqCst).is_ok()
    {
        HEAP.with(|heap| {
            heap.base.set(base);
            heap.used_bytes.set(TABLE_BYTES);
        });
    }
}

fn make_usable(base: *mut u8, offset: usize) -> bool {
    let step = base.wrapping_add(offset);
    advise(step, STEP_BYTES, Advice::SmallPages);
    // SAFETY: the step lies in the region, and nothing uses it yet.
    unsafe { libc::mprotect(step.cast(), STEP_BYTES, libc::PROT_READ | libc::PROT_WRITE) == 0 }
}

enum Advice {
    SmallPages,
    HugePages,
    /// One call costs less than a fault for each of the system's pages.
    MapNow,
}

#[cfg(target_os = "linux")]
fn advise(start: *mut u8, bytes: usize, advice: Advice) {
    let advice = match advice {
        Advice::SmallPages => libc::MADV_NOHUGEPAGE,
        Advice::HugePages => libc::MADV_HUGEPAGE,
        Advice::MapNow => libc::MADV_POPULATE_WRITE,
    };
    // SAFETY: none of these changes what memory holds.
    unsafe { libc::madvise(start.cast(), bytes, advice) };
}

#[cfg(not(target_os = "linux"))]
fn advise(_: *mut u8, _: usize, _: Advice) {}

impl Heap {
    /// The page that holds `block`, if that is one of this heap's.
    #[inline]
    fn page_of(&self, block: *mut u8) -> Option<&'static Page> {
        let offset = block.addr().wrapping_sub(self.base.get().addr());
        // SAFETY: the table has an entry for each page, is usable from the start, and is this thread's alone.
        (offset < self.used_bytes.get()).then(|| unsafe { &*self.base.get().cast::<Page>().add(offset / PAGE_BYTES) })
    }

    fn memory_of(&self, page: &Page) -> *mut u8 {
        let index = (ptr::from_ref(page).addr() - self.base.get().addr()) / size_of::<Page>();
        self.base.get().wrapping_add(index * PAGE_BYTES)
    }

    /// Null when this thread has no heap, or that has no room.
    #[inline]
    fn take(&self, class: usize) -> *mut u8 {
        match self.open[class].get().filter(|page| !page.free.get().is_null()) {
            Some(page) => page.take(),
            None => self.page_with_free_blocks(class).map_or(null_mut(), Page::take),
        }
    }

    #[cold]
    fn page_with_free_blocks(&self, class: usize) -> Option<&'static Page> {
        if self.base.get().is_null() {
            return None;
        }
        self.take_back_returned();
        let mut has_filled_one = false;
        loop {
            let page = self.open[class].get().or_else(|| self.new_page(class, has_filled_one))?;
            if !page.free.get().is_null() || self.carve(page) {
                return Some(page);
            }
            self.unlink(page);
            page.is_full.set(true);
            has_filled_one = true;
        }
    }

    fn take_back_returned(&self) {
        if RETURNED.load(Ordering::Relaxed).is_null() {
            return;
        }
        let mut block = RETURNED.swap(null_mut(), Ordering::Acquire);
        while let Some(page) = self.page_of(block.cast()) {
            // SAFETY: the list holds blocks of this heap that nothing uses, and it is now ours alone.
            unsafe {
                let next = (*block).next;
                self.give_back(page, block);
                block = next;
            }
        }
    }

    /// Frees some blocks that were never handed out, and says whether there were any.
    fn carve(&self, page: &Page) -> bool {
        let (size, first) = (size_of_class(page.class.get().into()), usize::from(page.carved.get()));
        let end = (first + RUN_BYTES.div_ceil(size)).min(PAGE_BYTES / size);
        for index in (first..end).rev() {
            let block = self.memory_of(page).wrapping_add(index * size).cast::<Free>();
            // SAFETY: the block lies in the page, is aligned, and nothing uses it.
            unsafe { block.write(Free { next: page.free.replace(block) }) };
        }
        page.carved.set(end as u16);
        end > first
    }

    fn new_page(&self, class: usize, will_fill: bool) -> Option<&'static Page> {
        let pop = |list: &Link| list.get().inspect(|page| list.set(page.next.get()));
        let spare = pop(&self.spare).inspect(|_| self.spare_count.update(|count| count - 1));
        let page = spare.or_else(|| pop(&self.released)).or_else(|| {
            let (base, offset) = (self.base.get(), self.used_bytes.get());
            let is_usable = offset < REGION_BYTES && (!offset.is_multiple_of(STEP_BYTES) || make_usable(base, offset));
            if is_usable {
                self.used_bytes.set(offset + PAGE_BYTES);
                self.map_ahead(offset, will_fill);
            }
            self.page_of(base.wrapping_add(offset))
        })?;
        page.free.set(null_mut());
        page.carved.set(0);
        page.class.set(class as u8);
        self.link(page);
        Some(page)
    }

    /// Spares the page at `offset` its faults. In a large heap that is by huge pages, until one is slow to come.
    fn map_ahead(&self, offset: usize, will_fill: bool) {
        let start = self.base.get().wrapping_add(offset);
        if offset < HUGE_PAGES_FROM || self.avoids_huge_pages.get() {
            if will_fill {
                advise(start, PAGE_BYTES, Advice::MapNow);
            }
        } else if offset.is_multiple_of(HUGE_PAGE_BYTES) {
            let asked = Instant::now();
            advise(start, HUGE_PAGE_BYTES, Advice::HugePages);
            advise(start, PAGE_BYTES, Advice::MapNow);
            self.avoids_huge_pages.set(asked.elapsed() > SLOW_HUGE_PAGE);
        }
    }

    /// It goes second, so that the page in use is used up before another is.
    fn link(&self, page: &'static Page) {
        let list = &self.open[usize::from(page.class.get())];
        page.previous.set(list.get());
        page.next.set(list.get().map_or(list, |first| &first.next).replace(Some(page)));
        page.next.get().inspect(|next| next.previous.set(Some(page)));
    }

    fn unlink(&self, page: &Page) {
        let (previous, next) = (page.previous.get(), page.next.get());
        previous.map_or(&self.open[usize::from(page.class.get())], |previous| &previous.next).set(next);
        next.inspect(|next| next.previous.set(previous));
    }

    /// # Safety
    /// `block` was taken from `page`, and is not used again.
    #[inline]
    unsafe fn give_back(&self, page: &'static Page, block: *mut Free) {
        // SAFETY: as the caller promises; every block has room for a link.
        unsafe { block.write(Free { next: page.free.replace(block) }) };
        page.used.update(|used| used - 1);
        if page.is_full.get() || page.used.get() == 0 && page.previous.get().is_some() {
            self.refile(page);
        }
    }

    /// For a page that is no longer full, or that is empty and not the first of its class.
    #[cold]
    fn refile(&self, page: &'static Page) {
        if page.is_full.replace(false) {
            return self.link(page);
        }
        self.unlink(page);
        let list = if self.spare_count.get() < SPARE_PAGES {
            self.spare_count.update(|count| count + 1);
            &self.spare
        } else {
            // SAFETY: no block of the page is in use, and its free list is made anew before one is.
            unsafe { libc::madvise(self.memory_of(page).cast(), PAGE_BYTES, libc::MADV_DONTNEED) };
            &self.released
        };
        page.next.set(list.replace(Some(page)));
    }
}

impl Page {
    /// It must have a free block.
    #[inline]
    fn take(&self) -> *mut u8 {
        let block = self.free.get();
        // SAFETY: both callers have seen that the list is not empty, and each block in it holds a link.
        self.free.set(unsafe { (*block).next });
        self.used.update(|used| used + 1);
        block.cast()
    }
}

#[inline]
fn is_small(layout: Layout) -> bool {
    layout.size() <= LARGEST && layout.align() <= ALIGN
}

#[inline]
fn is_in_region(block: *mut u8) -> bool {
    let base = REGION.load(Ordering::Relaxed);
    base != 0 && block.addr().wrapping_sub(base) < REGION_BYTES
}

/// # Safety
/// As for [`GlobalAlloc::dealloc`], and the block is not of this thread's heap.
#[inline(never)]
unsafe fn drop_foreign(block: *mut u8, layout: Layout) {
    if !is_in_region(block) {
        // SAFETY: what is not in the region came from the system.
        return unsafe { System.dealloc(block, layout) };
    }
    let block = block.cast::<Free>();
    let _ = RETURNED.fetch_update(Ordering::Release, Ordering::Relaxed, |next| {
        // SAFETY: the block is ours until it is in the list.
        unsafe { block.write(Free { next }) };
        Some(block)
    });
}

pub struct Allocator;

// SAFETY: blocks of a class are at least as large as asked for, start at multiples of 16, and are each in one free list or
// in use. Only the heap's own thread touches its pages. An address tells who made a block.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let block = if is_small(layout) { HEAP.with(|heap| heap.take(class_of(layout.size()))) } else { null_mut() };
        // SAFETY: passed on from the caller.
        if block.is_null() { unsafe { System.alloc(layout) } } else { block }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: passed on from the caller.
        HEAP.with(|heap| unsafe {
            match heap.page_of(block) {
                Some(page) => heap.give_back(page, block.cast()),
                None => drop_foreign(block, layout),
            }
        })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on from the caller, and the block is as large as what is written.
        unsafe {
            if !is_small(layout) {
                return System.alloc_zeroed(layout);
            }
            let block = self.alloc(layout);
            if !block.is_null() {
                block.write_bytes(0, layout.size());
            }
            block
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: passed on from the caller, who also promises that `size` makes a layout. The blocks are apart.
        unsafe {
            if !is_in_region(block) {
                return System.realloc(block, layout, size);
            }
            if size <= LARGEST && class_of(size) == class_of(layout.size()) {
                return block;
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}

/// For the SDK's `EditorAllocator`, which finds this by its name. It makes a block where `block` is null, and frees it
/// where `new_size` is 0.
///
/// # Safety
/// As for the methods of [`GlobalAlloc`].
#[unsafe(no_mangle)]
unsafe extern "C" fn tenon_resize_block(block: *mut u8, size: usize, align: usize, new_size: usize) -> *mut u8 {
    // SAFETY: passed on from the caller.
    unsafe {
        if block.is_null() {
            return Allocator.alloc(Layout::from_size_align_unchecked(new_size, align));
        }
        let layout = Layout::from_size_align_unchecked(size, align);
        if new_size > 0 {
            return Allocator.realloc(block, layout, new_size);
        }
        Allocator.dealloc(block, layout);
        null_mut()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_size_gets_the_smallest_class_that_holds_it() {
        for size in 1..=LARGEST {
            let class = class_of(size);
            assert!(size_of_class(class) >= size && size_of_class(class).is_multiple_of(ALIGN));
            assert!(class < CLASSES && (class == 0 || size_of_class(class - 1) < size));
        }
    }

    #[test]
    fn blocks_keep_their_contents_and_are_used_again_after_another_thread_drops_them() {
        serve_this_thread();
        let block = |n: usize| vec![n as u8; 1 + n * 7919 % (LARGEST + 500)];
        let mut sizes = Vec::new();
        for _ in 0..3 {
            let mut blocks: Vec<Vec<u8>> = (0..12_000).map(block).collect();
            blocks.iter_mut().step_by(3).for_each(|own| own.reserve(100));
            blocks.iter_mut().enumerate().step_by(5).for_each(|(n, own)| *own = block(n));
            assert!(blocks.iter().enumerate().all(|(n, own)| *own == block(n)));
            let half = blocks.split_off(6000);
            std::thread::spawn(|| drop(half)).join().unwrap();
            sizes.push(HEAP.with(|heap| heap.used_bytes.get()));
        }
        assert!(sizes[2] <= sizes[0] + CLASSES * PAGE_BYTES);
    }
}
