//! 'scrollbind' and 'cursorbind': windows that follow the current one.

use tenon_editor::WindowId;
use tenon_editor::ex::Invocation;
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
                scroll::by_lines(ed, Direction::forward_if(top > old_top), top.abs_diff(old_top));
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
pub fn synchronize(ed: &mut Editor, _: &Invocation) -> Result<()> {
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
