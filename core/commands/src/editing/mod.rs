//! The Ex commands that edit or print lines, and those about marks, registers and undo.

pub(crate) mod global;
mod history;
mod lines;
pub mod print;
mod state;
mod substitute;

pub use global::follow_change;
use tenon_editor::ex::{Address, ExCommand, Takes};
use tenon_editor::takes;

use tenon_modes::{binding, folding};

const EDITS: Takes = takes!(RANGE ARG BAR MODIFIES);
const PRINTS: Takes = takes!(RANGE COUNT ARG BAR);
const SUBSTITUTES: Takes = takes!(RANGE ARG BAR BANG_IN_ARG);

#[rustfmt::skip]
pub static COMMANDS: &[ExCommand] = &[
    ExCommand::new("s[ubstitute]", SUBSTITUTES, substitute::substitute, "Replace matches: `:s/{pattern}/{text}/{flags} {count}`.").opaque(substitute::opaque_len),
    ExCommand::new("sm[agic]", SUBSTITUTES, substitute::substitute, "`:substitute` with 'magic' on.").opaque(substitute::opaque_len),
    ExCommand::new("sno[magic]", SUBSTITUTES, substitute::substitute, "`:substitute` with 'magic' off.").opaque(substitute::opaque_len),
    ExCommand::new("&", SUBSTITUTES, substitute::substitute, "Repeat the last substitution."),
    ExCommand::new("~", SUBSTITUTES, substitute::substitute, "Repeat the last substitution with the last search pattern."),
    ExCommand::new("g[lobal]", takes!(RANGE WHOLE BANG ARG), global::global, "Run a command on each line that matches."),
    ExCommand::new("v[global]", takes!(RANGE WHOLE ARG), global::global, "Run a command on each line that does not match."),
    ExCommand::new("foldd[oopen]", takes!(RANGE WHOLE NEEDS_ARG), global::fold_do, "Run a command on each line outside closed folds.").complete("command"),
    ExCommand::new("folddoc[losed]", takes!(RANGE WHOLE NEEDS_ARG), global::fold_do, "Run a command on each line in a closed fold.").complete("command"),
    ExCommand::new("norm[al]", takes!(RANGE BANG NEEDS_ARG), state::normal, "Run Normal commands; with `!`, without mappings."),
    ExCommand::new("d[elete]", EDITS.union(takes!(REGISTER COUNT)), lines::delete, "Delete lines into a register."),
    ExCommand::new("y[ank]", takes!(RANGE REGISTER COUNT BAR), lines::yank, "Yank lines into a register."),
    ExCommand::new("pu[t]", EDITS.union(takes!(ZERO BANG REGISTER)), lines::put, "Put a register as lines; with `!`, above.").opaque(lines::register_len),
    ExCommand::new("ip[ut]", EDITS.union(takes!(ZERO BANG REGISTER)), lines::put, "`:put`, with the indent of the line.").opaque(lines::register_len),
    ExCommand::new("m[ove]", EDITS, lines::move_lines, "Move lines below an address.").opaque(lines::address_len),
    ExCommand::new("co[py]", EDITS, lines::copy, "Copy lines below an address.").opaque(lines::address_len),
    ExCommand::new("t", EDITS, lines::copy, "`:copy`.").opaque(lines::address_len),
    ExCommand::new("j[oin]", EDITS.union(takes!(BANG COUNT)), lines::join, "Join lines; with `!`, without spaces."),
    ExCommand::new(">", EDITS, lines::shift, "Shift lines right, once for each `>`."),
    ExCommand::new("<", EDITS, lines::shift, "Shift lines left, once for each `<`."),
    ExCommand::new("a[ppend]", takes!(RANGE ZERO BANG ARG MODIFIES), lines::enter_text, "Add the lines that follow, up to a `.`, below a line."),
    ExCommand::new("i[nsert]", takes!(RANGE ZERO BANG ARG MODIFIES), lines::enter_text, "Add the lines that follow, up to a `.`, above a line."),
    ExCommand::new("c[hange]", takes!(RANGE BANG COUNT ARG MODIFIES), lines::enter_text, "Replace lines by those that follow, up to a `.`."),
    ExCommand::new("p[rint]", PRINTS, print::print, "Show lines."),
    ExCommand::new("Print", PRINTS, print::print, "`:print`."),
    ExCommand::new("nu[mber]", PRINTS, print::print, "Show lines with their numbers."),
    ExCommand::new("#", PRINTS, print::print, "`:number`."),
    ExCommand::new("l[ist]", PRINTS, print::print, "Show lines as 'list' does."),
    ExCommand::new("z", takes!(RANGE BANG ARG BAR), print::page, "Show the lines around one."),
    ExCommand::new("=", takes!(RANGE WHOLE ZERO ARG BAR), print::line_number, "Show the number of a line; by default the last."),
    ExCommand::new("go[to]", takes!(RANGE COUNT BAR), state::go_to_byte, "Go to a byte of the buffer.").address(Address::Other),
    ExCommand::new("u[ndo]", takes!(RANGE COUNT ZERO BANG BAR), state::undo, "Undo a change, or go to just after the one of that number.").address(Address::Other),
    ExCommand::new("red[o]", takes!(BAR), state::redo, "Redo a change."),
    ExCommand::new("ea[rlier]", takes!(ARG BAR), state::travel, "Go back by changes, by time (`s`, `m`, `h`, `d`) or by writes (`f`)."),
    ExCommand::new("lat[er]", takes!(ARG BAR), state::travel, "Go forward as `:earlier` goes back."),
    ExCommand::new("undoj[oin]", takes!(BAR), state::join_undo, "Make the next change part of the last undo step."),
    ExCommand::new("ma[rk]", takes!(RANGE NEEDS_ARG BAR), state::mark, "Set a mark on a line."),
    ExCommand::new("k", takes!(RANGE NEEDS_ARG BAR), state::mark, "`:mark`."),
    ExCommand::new("delm[arks]", takes!(BANG ARG BAR), state::delete_marks, "Delete marks; with `!`, all those of the buffer."),
    ExCommand::new("cle[arjumps]", takes!(BAR), state::clear_jumps, "Empty the jump list."),
    ExCommand::new("@", takes!(RANGE ARG BAR), state::run_register, "Run a register as Ex commands.").opaque(lines::register_len),
    ExCommand::new("noh[lsearch]", takes!(BAR), state::no_highlight, "Stop highlighting matches until the next search."),
    ExCommand::new("star[tinsert]", takes!(BANG BAR), state::start_insert, "Start Insert mode; with `!`, at the end of the line."),
    ExCommand::new("startr[eplace]", takes!(BANG BAR), state::start_insert, "Start Replace mode."),
    ExCommand::new("startg[replace]", takes!(BANG BAR), state::start_insert, "Start Virtual Replace mode."),
    ExCommand::new("stopi[nsert]", takes!(BANG BAR), state::stop_insert, "Stop Insert mode."),
    ExCommand::new("his[tory]", takes!(ARG BAR), history::command, "Show a history of the command line.").complete("history"),
    ExCommand::new("sync[bind]", takes!(BAR), |ed, _| binding::synchronize(ed), "Give the windows with 'scrollbind' the top line of this one."),
    ExCommand::new("fo[ld]", takes!(RANGE BAR), |ed, call| folding::create(ed, call.line1, call.line2), "Make a fold."),
    ExCommand::new("foldo[pen]", takes!(RANGE BANG BAR), state::change_folds, "Open one level of folds; with `!`, all."),
    ExCommand::new("foldc[lose]", takes!(RANGE BANG BAR), state::change_folds, "Close one level of folds; with `!`, all."),
];
