//! `:wincmd`, which is also what CTRL-W runs.

use crate::windows::{close_preview, counted_window, is_in_list_window, only, preview_window};
use tenon_editor::ex::{Address, Call, ExCommand, Invocation, Modifier};
use tenon_editor::input::MapModes;
use tenon_editor::keys::{self, Key, Named, ctrl};
use tenon_editor::windows::layout::{Axis, Content, Frame};
use tenon_editor::windows::{Rect, Split};
use tenon_editor::{Editor, Error, Result, Window, WindowId, bail, error, show, takes};
use tenon_text::chars::skip_blanks;

pub(crate) const COMMANDS: &[ExCommand] = &[ExCommand::new(
    "winc[md]",
    takes!(RANGE ZERO COUNT NEEDS_ARG BAR SWITCHES),
    wincmd,
    "Do what CTRL-W and the argument do.",
)
.address(Address::Other)
.address_for(|text| match keys::decode(skip_blanks(text)).into_iter().next().map(plain_letter) {
    Some('q' | 'c' | 'o' | 'w' | 'W' | 'x') => Address::Windows,

    _ => Address::Other,
})
.opaque(|text| text.len() - skip_blanks(text).len() + 1 + usize::from(skip_blanks(text).starts_with(b"g")))];

/// CTRL-W CTRL-J means CTRL-W j, and so do the cursor keys.
fn plain_letter(key: Key) -> char {
    match key {
        Key::Named(Named::Left | Named::Backspace, _) => 'h',
        Key::Named(Named::Down, _) => 'j',
        Key::Named(Named::Up, _) => 'k',
        Key::Named(Named::Right, _) => 'l',
        Key::Char(c @ '\x01'..='\x1f') if c != '\r' && c != '\x03' => ctrl(c).to_ascii_lowercase(),
        _ => key.char().unwrap_or_default(),
    }
}

fn wincmd(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let letters: Vec<char> = keys::decode(&call.arg).into_iter().map(plain_letter).collect();
    let count = call.count().filter(|&count| count > 0);
    let spellings = [keys::decode(&call.arg), letters.iter().copied().map(Key::Char).collect()];
    let of_plugin =
        |keys: &Vec<Key>| ed.default_keys.get(MapModes::NORMAL, &[&[Key::Char(ctrl('w'))], &keys[..]].concat());
    if let Some(key) = spellings.iter().find_map(of_plugin) {
        return key.run(ed, count);
    }
    let (current, times, rect) = (ed.win().id, count.unwrap_or(1), ed.win().rect);
    let windows = focusable(ed);
    let index = windows.iter().position(|&id| id == current).unwrap_or(0);
    match letters[..] {
        [letter @ ('s' | 'S' | 'v')] if !is_in_list_window(ed) => ed.open_window(letter == 'v', count).map(drop),
        [letter @ ('s' | 'S' | 'v' | 'n')] => {
            ed.open_window(letter == 'v', count).and_then(|_| ed.edit_file(b"", &Default::default()))
        }
        ['^'] if call.count().is_some_and(|number| ed.buffer(tenon_editor::BufferId(number)).is_err()) => {
            bail!("E92: Buffer {} not found", call.line2)
        }
        ['^'] if count.is_none() && ed.win().alternate.is_none() => bail!("E23: No alternate file"),
        ['^'] => ed.invoke(Call::new("sbuffer").count(count.or(ed.win().alternate.map(|buffer| buffer.0)))),
        ['w' | 'W'] if windows.len() == 1 && count != Some(1) => beep(ed),
        ['p'] if ed.tab().previous.is_none() => beep(ed),
        ['r' | 'R' | 'H' | 'J' | 'K' | 'L'] if ed.tab().layout.is(current) => beep(ed),
        ['g', 'i'] if ed.tabs.previous.is_none() => beep(ed),
        ['q'] => crate::quit::quit_window(ed, counted_window(ed, count), false),
        ['c'] => ed.close_window(counted_window(ed, count), false),
        ['o'] => only(ed, counted_window(ed, count), false),
        ['z'] => close_preview(ed, false),
        [direction @ ('h' | 'j' | 'k' | 'l')] => ed.enter_window(neighbour(ed, current, direction, times)),
        ['w' | 'W'] if count.is_some() => ed.enter_window(counted_window(ed, count)),
        ['w'] => ed.enter_window(windows[(index + 1) % windows.len()]),
        ['W'] => ed.enter_window(windows[(index + windows.len() - 1) % windows.len()]),
        ['t'] => ed.enter_window(windows[0]),
        ['b'] => ed.enter_window(ed.tab().layout.windows().last().copied().unwrap_or(current)),
        ['p'] => ed.enter_window(ed.tab().previous.ok_or_else(Error::failed)?),
        ['P'] => ed.enter_window(preview_window(ed).ok_or_else(|| error!("E441: There is no preview window"))?),
        [letter @ ('r' | 'R')] => rotate(ed, letter == 'r', times),
        ['x'] => exchange(ed, count),
        [edge @ ('H' | 'J' | 'K' | 'L')] => {
            let axis = if matches!(edge, 'J' | 'K') { Axis::Height } else { Axis::Width };
            move_window(
                ed,
                current,
                None,
                Split { axis, size: count, before: matches!(edge, 'H' | 'K'), outermost: true },
            )
        }
        ['T'] => move_to_new_tab(ed, count),
        ['='] => {
            let axes = [(Axis::Height, Modifier::HORIZONTAL), (Axis::Width, Modifier::VERTICAL)];
            let axes: Vec<Axis> = axes
                .into_iter()
                .filter(|(_, excluded_by)| !ed.modifiers.has(*excluded_by))
                .map(|(axis, _)| axis)
                .collect();
            ed.equalize_windows(&axes);
            Ok(())
        }
        ['+'] => ed.set_window_height(current, ed.win().height().saturating_add(times)),
        ['-'] => ed.set_window_height(current, ed.win().height().saturating_sub(times)),
        ['_'] => ed.set_window_height(current, count.unwrap_or(usize::MAX)),
        ['>'] => ed.resize_window(current, Axis::Width, rect.width.saturating_add(times)),
        ['<'] => ed.resize_window(current, Axis::Width, rect.width.saturating_sub(times)),
        ['|'] => ed.resize_window(current, Axis::Width, count.unwrap_or(usize::MAX)),
        [letter @ ('f' | 'F')] | ['g', letter @ ('f' | 'F')] => {
            let target = tenon_modes::normal::files::Target::at_cursor(ed, times, letter == 'F')?;
            if let Some(buffer) = target.buffer(ed).filter(|_| letters.len() == 1)
                && crate::windows::go_to_open_window(ed, buffer)?
            {
                target.go_to_line(ed);
                return Ok(());
            }
            let new = if letters.len() == 1 { ed.open_window(false, None) } else { ed.open_tab(ed.tabs.current + 1) }?;
            target.edit(ed).inspect_err(|_| _ = ed.close_window(new, false))
        }
        ['g', 't'] if count.is_some_and(|number| number > ed.tabs.pages.len()) => beep(ed),
        ['g', 't'] => ed.invoke(Call::new("tabnext").count(count)),
        ['g', 'T'] => ed.invoke(Call::new("tabprevious").count(count)),
        ['g', 'i'] => ed.invoke(Call::new("tabnext").argument(b"#")),
        ['['] | ['\x03'] => Ok(()),
        [_] | ['g', _] => beep(ed),
        _ => bail!("E474: Invalid argument: {}", show(&call.arg)),
    }
}

fn beep(ed: &mut Editor) -> Result<()> {
    ed.beep();
    Ok(())
}

fn focusable(ed: &Editor) -> Vec<WindowId> {
    let can_focus = |id: &WindowId| {
        ed.window(*id).is_ok_and(|window| window.float.as_ref().is_none_or(|float| float.focusable && !float.hidden))
    };
    ed.numbered_windows(ed.tab()).into_iter().filter(can_focus).collect()
}

/// The window reached by going `times` windows left, down, up or right (`h`, `j`, `k`, `l`) in line with the cursor.
pub fn neighbour(ed: &Editor, from: WindowId, direction: char, times: usize) -> WindowId {
    let Ok(start) = ed.window(from) else { return from };
    let splits: Vec<_> = ed.windows().filter(|window| window.tab == start.tab && window.float.is_none()).collect();
    if start.float.is_some() {
        return ed.tab().previous.filter(|&id| splits.iter().any(|window| window.id == id)).unwrap_or(splits[0].id);
    }
    let (row, col) = ed.cursor_cell(start);
    let (row, col, mut reached) = (start.rect.row + row, start.rect.col + col, start);
    // A window with its bar, and all of its status line but the last row.
    let outer = |window: &Window| Rect {
        row: window.rect.row - usize::from(window.has_bar),
        height: window.height() + window.extra_status_rows,
        ..window.rect
    };
    for _ in 0..times {
        let rect = outer(reached);
        let (row, col) = match direction {
            'h' => (row, rect.col.wrapping_sub(1)),
            'j' => (rect.row + rect.height + 1, col),
            'k' => (rect.row.wrapping_sub(1), col),
            _ => (row, rect.col + rect.width + 1),
        };
        let covers = |start: usize, size: usize, cell: usize| (start..=start + size).contains(&cell);
        match splits.iter().find(|window| {
            let rect = outer(window);
            covers(rect.row, rect.height, row) && covers(rect.col, rect.width, col)
        }) {
            Some(next) => reached = next,
            None => break,
        }
    }
    reached.id
}

/// Whether the current window is one of a column whose last has no status line.
fn ends_without_status_line(ed: &mut Editor) -> bool {
    let current = ed.win().id;
    let last = match ed.tab_mut().layout.siblings(current) {
        Some((Axis::Height, parts, _)) => parts.last().map(Frame::last_window),
        _ => None,
    };
    last.is_some_and(|last| ed.window(last).is_ok_and(|window| !window.has_status_line))
}

/// Each window takes along the rows that it has on the screen. The one for a hidden status line stays at the bottom.
fn reorder(parts: &mut [Frame], hides_last: bool, change: impl FnOnce(&mut [Frame])) {
    let (last, height) = (parts.len() - 1, Axis::Height as usize);
    let hidden = usize::from(hides_last && parts[last].size[height] > 2);
    parts[last].size[height] -= hidden;
    change(parts);
    parts[last].size[height] += hidden;
}

fn rotate(ed: &mut Editor, down: bool, times: usize) -> Result<()> {
    let current = ed.win().id;
    let hides_last = ends_without_status_line(ed);
    let (_, parts, _) = ed.tab_mut().layout.siblings(current).ok_or_else(Error::failed)?;
    if parts.iter().any(|part| matches!(part.content, Content::Split(..))) {
        bail!("E443: Cannot rotate when another window is split");
    }
    let times = times % parts.len();
    reorder(parts, hides_last, |parts| if down { parts.rotate_right(times) } else { parts.rotate_left(times) });
    ed.fit_layout();
    Ok(())
}

fn exchange(ed: &mut Editor, count: Option<usize>) -> Result<()> {
    let current = ed.win().id;
    let hides_last = ends_without_status_line(ed);
    let (_, parts, index) = ed.tab_mut().layout.siblings(current).ok_or_else(Error::failed)?;
    let other = count.map_or(if index + 1 < parts.len() { index + 1 } else { index - 1 }, |count| count - 1);
    let Some(Content::Window(partner)) = parts.get(other).map(|part| part.content.clone()) else { return Ok(()) };
    reorder(parts, hides_last, |parts| parts.swap(index, other));
    ed.fit_layout();
    ed.enter_window(partner)
}

/// Takes a window from where it is and splits it off `beside`, or off the whole page.
pub fn move_window(ed: &mut Editor, id: WindowId, beside: Option<WindowId>, split: Split) -> Result<()> {
    if ed.tabs.get(ed.window(id)?.tab)?.layout.is(id) {
        return Ok(());
    }
    let (height, tab) = ed.window(id).map(|window| (window.height(), window.tab))?;
    let layout = ed.tabs.get(tab)?.layout.clone();
    let is_placed = ed.window(id)?.float.is_none();
    let freed = ed.lift_out_of_layout(id)?;
    if is_placed && let Err(error) = ed.check_room(beside.unwrap_or(ed.tab().layout.windows()[0]), split) {
        ed.tabs.get_mut(tab)?.layout = layout;
        return Err(error);
    }
    ed.place_in_layout(id, beside.unwrap_or(ed.tab().layout.windows()[0]), split)?;
    if ed.window(id)?.tab != ed.tab().id {
        return Ok(());
    }
    ed.equalize_windows(&[freed.unwrap_or(split.axis), split.axis]);
    match (split.size, split.axis) {
        (Some(size), axis) => ed.resize_window(id, axis, size),
        (None, Axis::Height) if !ed.flag(tenon_editor::opt::equalalways) => ed.resize_window(id, Axis::Height, height),
        (None, _) => Ok(()),
    }
}

fn move_to_new_tab(ed: &mut Editor, before: Option<usize>) -> Result<()> {
    let old = ed.win().id;
    if ed.tab().layout.is(old) {
        ed.message("Already only one window");
        return Ok(());
    }
    ed.open_tab(before.map_or(ed.tabs.current + 1, |number| number - 1))?;
    ed.close_window(old, true)?;
    ed.fire(tenon_editor::autocmd::Event::TabNewEntered).map(drop)
}
