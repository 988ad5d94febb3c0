//! The keys of Insert mode. Any other key is typed.

use std::sync::LazyLock;

use super::Session;
use crate::prelude::*;
use crate::table::{Binding, KeyTable, bind};

pub type Handler = fn(&mut Session, &mut Editor, Key) -> Result<()>;

pub static TABLE: LazyLock<KeyTable<Handler>> = LazyLock::new(|| KeyTable::new(&[BINDINGS]));

#[rustfmt::skip]
pub const BINDINGS: &[Binding<Handler>] = &[
    bind("<Esc> <C-C>", Session::escape, "go back to Normal mode"),
    bind("<C-L>", Session::control_l, "under 'insertmode', go to Normal mode"),
    bind("<C-O>", Session::suspend, "run one Normal command"),
    bind("<C-\\>", Session::backslash, "with CTRL-N, go to Normal mode; with CTRL-O, run a command in place"),
    bind("<CR> <C-J>", Session::new_line, "start a new line"),
    bind("<Tab> <S-Tab>", Session::tab, "insert a tab, or blanks as the options say"),
    bind("<BS> <C-H> <S-BS>", Session::backspace, "delete the character before the cursor"),
    bind("<C-W> <C-U>", Session::delete_back, "delete the word, or all that was typed, before the cursor"),
    bind("<Del>", Session::delete, "delete the character under the cursor"),
    bind("<C-T> <C-D>", Session::shift, "shift the line right or left"),
    bind("<C-V> <C-Q>", Session::literal, "insert the next key as it is, or a character by its code"),
    bind("<C-K>", Session::digraph, "insert a digraph"),
    bind("<C-R>", Session::register, "insert a register"),
    bind("<C-A> <Nul>", Session::previous_insert, "insert what was inserted last; CTRL-@ then stops"),
    bind("<C-Y> <C-E>", Session::copy, "insert the character above or below"),
    bind("<C-N> <C-P> <C-X>", Session::complete, "complete the text before the cursor"),
    bind("<C-]>", Session::abbreviate, "expand an abbreviation"),
    bind("<C-G>", Session::control_g, "with `u`, start a new undo step; with `U`, keep one; with `j` or `k`, move"),
    bind("<Insert>", Session::toggle_replace, "switch between Insert and Replace mode"),
    bind("<C-^>", Session::toggle_language, "switch language mappings on or off"),
    bind("<C-_>", Session::toggle_reverse, "under 'allowrevins', switch 'revins'"),
    bind("<Left> <Right>", Session::sideways, "move by a character"),
    bind("<S-Left> <C-Left> <S-Right> <C-Right>", Session::by_word, "move by a word"),
    bind("<Up> <Down> <PageUp> <PageDown> <S-Up> <S-Down>", Session::vertically, "move by a line or a page"),
    bind("<Home> <End> <S-Home> <S-End> <C-Home> <C-End>", Session::go_to_edge, "move to an end of the line or the buffer"),
    bind("<PasteStart>", Session::paste, "insert pasted text as it is"),
    bind("<Cmd> <ScriptCmd> <Callback>", Session::embedded, "run the command of a mapping"),
    bind("<LeftMouse> <ScrollWheelUp> <ScrollWheelDown> <ScrollWheelLeft> <ScrollWheelRight>", Session::mouse, "place the cursor, or scroll"),
    bind("<LeftDrag> <2-LeftMouse> <3-LeftMouse> <4-LeftMouse> <MiddleMouse> <RightMouse> <C-PageUp> <C-PageDown> <F1> <Help>", Session::as_command, "as in Normal mode"),
    bind("<Ignore> <LeftRelease> <RightRelease> <MiddleRelease> <MouseMove> <FocusGained> <FocusLost> <CursorHold>", |_, _, _| Ok(()), "nothing"),
];
