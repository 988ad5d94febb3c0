//! 'scrollbind' and 'cursorbind': windows that follow the current one.

use tenon_editor::WindowId;
use tenon_editor::options::OptionId;

use crate::normal::scroll;
use crate::prelude::*;

/// The current window, with its top line and left column, when the others last followed it.
#[derive(Default)]
struct Followed(Option<(WindowId, usize, usize)>);

/// The other windows that have `option` on. Those in diff mode are lined up by the diff plugin.
fn followers(ed: &Editor, option: OptionId) -> Vec<WindowId> {
    let follows = |window: &tenon_editor::Window| {
        window.options.flag(option) && !(window.options.flag(opt::diff) && ed.flag(opt::diff))
    };
    ed.tab().windows().into_iter().filter(|&id| id != ed.win().id && ed.window(id).is_ok_and(follows)).collect()
}

/// To be called before and after each command.
pub fn follow(ed: &mut Editor) -> Result<()> {
    if ed.flag(opt::scrollbind) {
        follow_scrolling(ed)?;
    }
    if ed.flag(opt::cursorbind) {
        let (cursor, wanted) = (ed.cursor(), ed.win().wanted_column);
        for id in followers(ed, opt::cursorbind) {
            ed.in_window(id, |ed| {
                ed.set_cursor(cursor);
                ed.win_mut().wanted_column = wanted;
                Ok(())
            })?;
        }
    }
    Ok(())
}

/// A follower's top line, and how far beyond either end of its text it would be had it not been stopped there.
#[derive(Clone, Copy, Default)]
struct Overshoot(usize, isize);

/// It must first make up for where it could not follow, so that the windows keep their distance.
fn scroll_along(ed: &mut Editor, distance: isize) {
    ed.scroll_to_cursor(ed.win().id);
    let (top, Overshoot(stopped_at, beyond)) = (ed.win().top_line, *ed.win_mut().state());
    let wanted = top as isize + distance + if stopped_at == top { beyond } else { 0 };
    let reached = wanted.clamp(1, ed.line_count() as isize);
    scroll::by_lines(ed, Direction::forward_if(reached as usize > top), top.abs_diff(reached as usize));
    *ed.win_mut().state() = Overshoot(ed.win().top_line, wanted - reached);
}

fn follow_scrolling(ed: &mut Editor) -> Result<()> {
    let current = ed.win().id;
    ed.scroll_to_cursor(current);
    let (top, left) = (ed.win().top_line, ed.win().left_column);
    let Some((_, old_top, old_left)) =
        ed.state::<Followed>().0.replace((current, top, left)).filter(|old| old.0 == current)
    else {
        return Ok(());
    };
    let (vertical, horizontal) = (
        top != old_top && ed.option_has(opt::scrollopt, "ver"),
        left != old_left && ed.option_has(opt::scrollopt, "hor"),
    );
    for id in followers(ed, opt::scrollbind) {
        ed.in_window(id, |ed| {
            if vertical {
                scroll_along(ed, top as isize - old_top as isize);
            }
            if horizontal {
                scroll::set_left_column(ed, left);
            }
            Ok(())
        })?;
    }
    Ok(())
}

/// `:syncbind`
pub fn synchronize(ed: &mut Editor) -> Result<()> {
    ed.scroll_to_cursor(ed.win().id);
    let top = ed.win().top_line;
    followers(ed, opt::scrollbind).into_iter().try_for_each(|id| {
        ed.scroll_to_cursor(id);
        ed.in_window(id, |ed| {
            let own = ed.win().top_line;
            scroll::by_lines(ed, Direction::forward_if(top > own), top.abs_diff(own));
            Ok(())
        })
    })
}
