//! Queries and their cursors. The crate's own `Query` reads predicates as its own; here they are left to Lua.

use crate::grammar::Grammar;
use crate::job::Job;
use crate::lua::{Class, List, Lua, Method, Object, Outcome, Part, Push, With};
use crate::node::Node;
use std::cell::{Cell, RefCell};
use std::ffi::CStr;
use std::rc::Rc;
use std::time::Duration;
use std::{ptr, slice};
use tree_sitter::ffi::{self, TSPoint, TSQueryMatch};

struct Compiled(*mut ffi::TSQuery);

// SAFETY: a query belongs to no thread.
unsafe impl Send for Compiled {}

impl Drop for Compiled {
    fn drop(&mut self) {
        // SAFETY: this is its only owner.
        unsafe { ffi::ts_query_delete(self.0) };
    }
}

pub struct Query(Rc<Compiled>);

/// # Safety
/// Unless `length` is 0, `start` points to that many values, which outlive `'a`.
unsafe fn slice_at<'a, T>(start: *const T, length: u32) -> &'a [T] {
    // SAFETY: as the caller promises.
    if length == 0 { &[] } else { unsafe { slice::from_raw_parts(start, length as usize) } }
}

/// `compile(grammar, source)`: a job that gives the query, or false, the byte of the error and its kind.
pub fn compile(lua: Lua) -> Outcome {
    let (language, source) = (lua.object::<Grammar>(1)?.language.clone(), lua.bytes(2)?.to_vec());
    let job = Job::start(move |_| {
        let (mut offset, mut kind) = (0, 0);
        // SAFETY: the pointers are those of live values, and a grammar is never freed.
        let query = unsafe {
            ffi::ts_query_new(language.into_raw(), source.as_ptr().cast(), source.len() as u32, &mut offset, &mut kind)
        };
        let compiled = (!query.is_null()).then(|| Compiled(query));
        Box::new(move |lua| match compiled {
            Some(compiled) => lua.give(Object(Query(Rc::new(compiled)))),
            None => lua.give((false, [offset as usize, kind as usize])),
        })
    })?;
    lua.give(Object(job))
}

/// `query:inspect()`: its `captures`, and its `patterns` with their predicates, in which a number is a capture.
fn inspect(lua: Lua) -> Outcome {
    let query = lua.object::<Query>(1)?.0.0;
    // SAFETY: each id is below its count, and the query outlives what it lends.
    unsafe {
        let text = |read: unsafe extern "C" fn(_, _, *mut u32) -> *const std::ffi::c_char, id: u32| {
            let mut length = 0;
            slice_at(read(query.cast_const(), id, &mut length).cast::<u8>(), length)
        };
        let argument = |step: &ffi::TSQueryPredicateStep| {
            let (id, is_capture) = (step.value_id, step.type_ == ffi::TSQueryPredicateStepTypeCapture);
            With(move |lua: Lua| match is_capture {
                true => (id as usize + 1).push(lua),
                false => text(ffi::ts_query_string_value_for_id, id).push(lua),
            })
        };
        let patterns = |lua: Lua| {
            lua.push_table();
            for pattern in 0..ffi::ts_query_pattern_count(query) {
                let mut count = 0;
                let steps = slice_at(ffi::ts_query_predicates_for_pattern(query, pattern, &mut count), count);
                let predicates = steps.split(|step| step.type_ == ffi::TSQueryPredicateStepTypeDone);
                for predicate in predicates.filter(|steps| !steps.is_empty()) {
                    lua.append_under(pattern as i32 + 1, List(predicate.iter().map(argument)));
                }
            }
        };
        let captures = (0..ffi::ts_query_capture_count(query)).map(|id| text(ffi::ts_query_capture_name_for_id, id));
        lua.push_table();
        lua.set("captures", List(captures));
        lua.set("patterns", With(patterns));
    }
    Ok(1)
}

fn disable_capture(lua: Lua) -> Outcome {
    let (query, name) = (lua.object::<Query>(1)?.0.0, lua.bytes(2)?);
    // SAFETY: the query is live, and the name has that length.
    unsafe { ffi::ts_query_disable_capture(query, name.as_ptr().cast(), name.len() as u32) };
    Ok(0)
}

fn disable_pattern(lua: Lua) -> Outcome {
    // SAFETY: the query is live, and any index is allowed.
    unsafe { ffi::ts_query_disable_pattern(lua.object::<Query>(1)?.0.0, (lua.number(2)? as u32).wrapping_sub(1)) };
    Ok(0)
}

impl Class for Query {
    const NAME: &CStr = c"TSQuery";
    const METHODS: &[(&str, Method)] = &[
        ("__tostring", |lua| lua.give("<query>")),
        ("_run", run),
        ("disable_capture", disable_capture),
        ("disable_pattern", disable_pattern),
        ("inspect", inspect),
    ];
}

/// The time that this thread has worked, which a busy machine does not stretch.
fn processor_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only writes `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// Boxed, since tree-sitter keeps the address of `options`.
struct Limit {
    cursor: *mut ffi::TSQueryCursor,
    deadline: Duration,
    has_passed: Cell<bool>,
    options: Cell<ffi::TSQueryCursorOptions>,
}

unsafe extern "C" fn is_out_of_time(state: *mut ffi::TSQueryCursorState) -> bool {
    // SAFETY: the payload is the limit of the cursor that is running.
    let limit = unsafe { &*(*state).payload.cast::<Limit>() };
    if processor_time() > limit.deadline {
        limit.has_passed.set(true);
        // SAFETY: this only stores the range. Without it, the cursor walks on for the matches that it has begun.
        unsafe { ffi::ts_query_cursor_set_byte_range(limit.cursor, 0, 1) };
    }
    limit.has_passed.get()
}

/// A query that runs over a node. It also stands for the match that it has found last.
pub struct Cursor {
    limit: Box<Limit>,
    _query: Rc<Compiled>,
    found: Cell<(u32, u16)>,
    /// Each with its number, from 1.
    captures: RefCell<Vec<(u32, tree_sitter::Node<'static>)>>,
}

impl Drop for Cursor {
    fn drop(&mut self) {
        // SAFETY: this is its only owner.
        unsafe { ffi::ts_query_cursor_delete(self.limit.cursor) };
    }
}

/// `query:_run(node, row, column, end_row, end_column, match_limit, max_start_depth, microseconds)`: a cursor.
fn run(lua: Lua) -> Outcome {
    let (query, node) = (Rc::clone(&lua.object::<Query>(1)?.0), lua.object::<Node>(2)?.0.into_raw());
    let point =
        |index| Ok::<_, String>(TSPoint { row: lua.number(index)? as u32, column: lua.number(index + 1)? as u32 });
    let (start, end, match_limit) = (point(3)?, point(5)?, lua.number(7)? as u32);
    let deadline = lua.optional_number(9).map(|time| processor_time() + Duration::from_micros(time as u64));
    // SAFETY: the cursor keeps its query and its limit, and as a part of the node's tree it keeps that too.
    let limit = unsafe {
        let cursor = ffi::ts_query_cursor_new();
        let options = ffi::TSQueryCursorOptions { payload: ptr::null_mut(), progress_callback: None };
        let limit = Box::new(Limit {
            cursor,
            deadline: deadline.unwrap_or_default(),
            has_passed: false.into(),
            options: options.into(),
        });
        if deadline.is_some() {
            let payload = ptr::from_ref::<Limit>(&limit).cast_mut().cast();
            limit.options.set(ffi::TSQueryCursorOptions { payload, progress_callback: Some(is_out_of_time) });
        }
        ffi::ts_query_cursor_exec_with_options(cursor, query.0, node, limit.options.as_ptr());
        ffi::ts_query_cursor_set_point_range(cursor, start, end);
        ffi::ts_query_cursor_set_match_limit(cursor, match_limit);
        ffi::ts_query_cursor_set_max_start_depth(cursor, lua.optional_number(8).map_or(u32::MAX, |depth| depth as u32));
        limit
    };
    lua.give(Part(Cursor { limit, _query: query, found: Cell::default(), captures: RefCell::default() }, 2))
}

impl Cursor {
    /// Takes one step with `next`, and keeps the match. Says whether there was one.
    fn advance(&self, next: impl FnOnce(*mut ffi::TSQueryCursor, &mut TSQueryMatch) -> bool) -> bool {
        let mut found = TSQueryMatch { id: 0, pattern_index: 0, capture_count: 0, captures: ptr::null() };
        let has_found = !self.limit.has_passed.get() && next(self.limit.cursor, &mut found);
        let mut captures = self.captures.borrow_mut();
        captures.clear();
        // SAFETY: the list lasts until the cursor's next step, and its nodes as long as the cursor's tree.
        unsafe {
            let found = slice_at(found.captures, found.capture_count.into()).iter();
            captures.extend(found.map(|capture| (capture.index + 1, tree_sitter::Node::from_raw(capture.node))));
        }
        self.found.set((found.id, found.pattern_index));
        has_found
    }

    fn id_and_pattern(&self) -> [usize; 2] {
        [self.found.get().0 as usize, usize::from(self.found.get().1) + 1]
    }
}

/// `cursor:_next_capture()`: the capture, its node, and the id and pattern of its match.
fn next_capture(lua: Lua) -> Outcome {
    let (cursor, mut index) = (lua.object::<Cursor>(1)?, 0);
    // SAFETY: the cursor is live, and the call only writes its last two arguments.
    cursor.advance(|raw, found| unsafe { ffi::ts_query_cursor_next_capture(raw, found, &mut index) });
    match cursor.captures.borrow().get(index as usize) {
        Some(&(capture, node)) => lua.give((capture as usize, (Part(Node(node), 1), cursor.id_and_pattern()))),
        None => Ok(0),
    }
}

/// `cursor:_next_match()`: its id and pattern.
fn next_match(lua: Lua) -> Outcome {
    let cursor = lua.object::<Cursor>(1)?;
    // SAFETY: the cursor is live, and the call only writes the match.
    let has_found = cursor.advance(|raw, found| unsafe { ffi::ts_query_cursor_next_match(raw, found) });
    if has_found { lua.give(cursor.id_and_pattern()) } else { Ok(0) }
}

/// `cursor:captures()`: the nodes of the match, by capture.
fn captures(lua: Lua) -> Outcome {
    let captures = lua.object::<Cursor>(1)?.captures.borrow();
    lua.push_table();
    captures.iter().for_each(|&(capture, node)| lua.append_under(capture as i32, Part(Node(node), 1)));
    Ok(1)
}

/// `cursor:_reject()`: leaves out the rest of the match.
fn reject(lua: Lua) -> Outcome {
    let cursor = lua.object::<Cursor>(1)?;
    // SAFETY: the cursor is live, and any id is allowed.
    unsafe { ffi::ts_query_cursor_remove_match(cursor.limit.cursor, cursor.found.get().0) };
    Ok(0)
}

impl Class for Cursor {
    const NAME: &CStr = c"TSQueryMatch";
    const METHODS: &[(&str, Method)] = &[
        ("_next_capture", next_capture),
        ("_next_match", next_match),
        ("_ran_out_of_time", |lua| lua.give(lua.object::<Cursor>(1)?.limit.has_passed.get())),
        ("_reject", reject),
        ("captures", captures),
        ("info", |lua| lua.give(lua.object::<Cursor>(1)?.id_and_pattern())),
    ];
}
