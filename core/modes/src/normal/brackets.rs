//! `%`, and the motions after `[` and `]` that look for an enclosing item.

use super::motions::{bracket_rules, include_in_selection};
use super::{Command, Motion};
use crate::motion::bracket::{self, Pair, Rules};
use crate::prelude::*;

pub fn direction(command: &Command) -> Direction {
    Direction::forward_if(command.prefix == Some(Key::Char(']')))
}

pub fn percent(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    if let Some(percent) = command.count {
        ensure(percent <= 100)?;
        ed.push_jump();
        ed.go_to_line((ed.line_count() * percent).div_ceil(100));
        return Ok(Motion::LINES);
    }
    let pairs = Pair::parse_list(&ed.string(opt::matchpairs));
    let is_like_c = ed
        .string(opt::comments)
        .split(|&byte| byte == b',')
        .any(|part| part.ends_with(b"://") || part.ends_with(b":/*"));
    let rules = Rules { skip_comments: is_like_c && !ed.has_cpo("%"), ..bracket_rules(ed) };
    let (found, is_linewise) = rules.matching_item(ed.buf().text(), ed.cursor(), &pairs).ok_or_else(Error::failed)?;
    ed.push_jump();
    ed.place(found);
    ed.open_fold_for("percent");
    let kind = if is_linewise { Kind::Lines } else { Kind::Chars };
    Ok(include_in_selection(ed, Motion { kind, inclusive: true, ..Motion::JUMP }))
}

fn jump(ed: &mut Editor, found: Option<Pos>) -> Result<Motion> {
    let found = found.ok_or_else(Error::failed)?;
    ed.push_jump();
    ed.place(found);
    ed.open_fold_for("block");
    Ok(Motion::EXCLUSIVE)
}

/// `[(`, `]}`, `[#`, `]*` and their kin. A count that is too high goes as far as it can.
pub fn enclosing(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let (text, rules, direction) = (ed.buf().text(), bracket_rules(ed), direction(command));
    let outward = |from| match command.char() {
        '(' | ')' => rules.enclosing(text, from, Pair::ROUND, direction),
        '{' | '}' => rules.enclosing(text, from, Pair::CURLY, direction),
        '#' => bracket::condition(text, from.line, direction, true),
        _ => bracket::comment_end(text, from, direction),
    };
    let found = steps(ed.cursor(), outward).take(command.count()).last();
    let is_condition = command.is("#");
    Ok(Motion { kind: if is_condition { Kind::Lines } else { Kind::Chars }, ..jump(ed, found)? })
}

/// `]m`, `[m`, `]M` and `[M`: the braces of a class, and those directly inside it.
pub fn method(ed: &mut Editor, command: &mut Command) -> Result<Motion> {
    let (text, rules, direction) = (ed.buf().text(), bracket_rules(ed), direction(command));
    let outward = |from| rules.enclosing(text, from, Pair::CURLY, direction);
    let mut depth = steps(ed.cursor(), outward).count();
    let (wanted, entering) = (if command.is("m") { '{' } else { '}' }, if direction.is_forward() { '{' } else { '}' });
    let (mut at, mut left, mut found) = (ed.walker(), command.count(), None);
    while left > 0 && at.step(direction) != Step::Stuck {
        let c = at.char();
        if matches!(c, '{' | '}') {
            let own_depth = if c == entering { depth + 1 } else { depth };
            depth = if c == entering { depth + 1 } else { depth.saturating_sub(1) };
            if own_depth <= 1 || own_depth == 2 && c == wanted {
                (left, found) = (left - 1, Some(at.pos()));
            }
        }
    }
    jump(ed, found.filter(|_| left == 0))
}
