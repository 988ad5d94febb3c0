//! The tables of all modes, seen together.

use tenon_editor::input::MapModes;

use crate::normal;
use crate::prelude::*;
use crate::table::{Binding, parse};

/// What the manual's tags of its mode start with, the sequences of a binding, and what they do.
pub type KeyRow = (&'static str, Vec<Vec<Key>>, &'static str);

pub fn key_rows() -> Vec<KeyRow> {
    use crate::normal::keys::{COMMON, MOTIONS, NORMAL_ONLY, OPERATORS, VISUAL_ONLY};
    fn rows<A>(mode: &'static str, groups: &[&[Binding<A>]]) -> Vec<KeyRow> {
        let bindings = groups.iter().copied().flatten();
        bindings.map(|binding| (mode, binding.keys.split(' ').map(parse).collect(), binding.doc)).collect()
    }
    [
        rows("", &[MOTIONS, OPERATORS, COMMON, NORMAL_ONLY]),
        rows("v_", &[VISUAL_ONLY]),
        rows("i_", &[crate::insert::keys::BINDINGS]),
        rows("c_", &[crate::cmdline::keys::BINDINGS]),
    ]
    .concat()
}

/// Fails for a default key that could never be typed, since a shorter command would run first.
pub fn check_default_key(mode: MapModes, keys: &[Key]) -> Result<()> {
    use normal::Action::Operate;
    let table = if mode == MapModes::VISUAL { &*normal::keys::VISUAL } else { &*normal::keys::NORMAL };
    let is_free_after = |action, rest: &[Key]| match action {
        Some(Operate(_)) if mode == MapModes::NORMAL => rest.len() <= 1,
        Some(_) => rest.is_empty(),
        None => true,
    };
    let is_reached = match *keys {
        _ if mode == MapModes::INSERT => keys.len() == 1,
        [Key::Char('\x17'), _] | [Key::Char('\x17'), Key::Char('g'), _] => mode == MapModes::NORMAL,
        [first, second, ref rest @ ..] if table.is_prefix(first) => is_free_after(table.get(Some(first), second), rest),
        [first, ref rest @ ..] => is_free_after(table.get(None, first), rest),
        [] => true,
    };
    if !is_reached {
        bail!("E475: A shorter command starts {}", Str::from(tenon_editor::keys::to_notation(keys, "")));
    }
    Ok(())
}
