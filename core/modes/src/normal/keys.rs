//! The keys of Normal and Visual mode.

use std::sync::LazyLock;

use super::Action::{self, Counted, Ex, Move, Operate, Run, Shorthand};
use super::{
    brackets, commands, edits, files, info, jumps, leaving, macros, motions, mouse, screen, scroll, search, visual,
    windows,
};
use crate::folding::{self, Change};
use crate::motion::Direction::{Backward, Forward};
use crate::operator::Operator;
use crate::operator::transform::Case;
use crate::prelude::Call;
use crate::table::{Binding, KeyTable, bind};

pub static NORMAL: LazyLock<KeyTable<Action>> =
    LazyLock::new(|| KeyTable::new(&[MOTIONS, OPERATORS, COMMON, NORMAL_ONLY]));
pub static VISUAL: LazyLock<KeyTable<Action>> =
    LazyLock::new(|| KeyTable::new(&[MOTIONS, OPERATORS, COMMON, VISUAL_ONLY]));

#[rustfmt::skip]
pub const MOTIONS: &[Binding<Action>] = &[
    bind("h <Left> <BS> <C-H>", Move(motions::left), "left"),
    bind("l <Right> <Space>", Move(motions::right), "right"),
    bind("j <Down> <C-J> <C-N>", Move(motions::down), "down"),
    bind("k <Up> <C-P>", Move(motions::up), "up"),
    bind("+ - _", Move(motions::line_text), "to the text of the next, previous or same line"),
    bind("<CR>", Move(commands::enter), "to the text of the next line, or choose this one"),
    bind("0 <Home>", Move(motions::line_start), "to the first column"),
    bind("^", Move(motions::first_text), "to the first non-blank"),
    bind("$ <End>", Move(motions::line_end), "to the end of the line"),
    bind("g_", Move(motions::last_text), "to the last non-blank"),
    bind("|", Move(motions::column), "to a screen column"),
    bind("G gg <C-Home> <C-End>", Move(motions::go_to_line), "to a line; by default the last or first"),
    bind("go", Move(motions::go_to_byte), "to a byte of the buffer"),
    bind("w W e E <S-Right> <C-Right>", Move(motions::word_forward), "to the start or end of the next word"),
    bind("b B ge gE <S-Left> <C-Left>", Move(motions::word_backward), "to the start or end of the previous word"),
    bind("f F t T", Move(motions::find_char), "to or until a character in the line"),
    bind("; ,", Move(motions::find_char_again), "to that character again, or the other way"),
    bind("( )", Move(motions::sentence), "by sentences"),
    bind("{ } [[ ]] [] ][", Move(motions::paragraph), "by paragraphs or sections"),
    bind("%", Move(brackets::percent), "to the matching bracket, or to a percentage of the buffer"),
    bind("[( ]) [{ ]} [# ]# [* ]* [/ ]/", Move(brackets::enclosing), "to the enclosing bracket, condition or comment"),
    bind("[m ]m [M ]M", Move(brackets::method), "to the start or end of a method"),
    bind("gj gk g<Down> g<Up>", Move(screen::row_vertical), "by screen rows"),
    bind("g0 g^ gm g<Home>", Move(screen::row_start), "to the start or middle of the screen row"),
    bind("g$ g<End>", Move(screen::row_end), "to the end of the screen row"),
    bind("gM", Move(screen::line_middle), "to the middle of the line"),
    bind("H M L", Move(screen::window_line), "to the top, middle or bottom of the window"),
    bind("' ` g' g`", Move(jumps::go_to_mark), "to a mark"),
    bind("[' ]' [` ]`", Move(jumps::next_mark), "to the previous or next mark"),
    bind("/ ?", Move(search::search), "search"),
    bind("n N", Move(search::again), "search again, or the other way"),
    bind("* # g* g#", Move(search::word), "search for the word under the cursor"),
    bind("gn gN", Move(search::select_match), "select the next or previous match"),
    bind("gv", Move(visual::reselect), "select the last selection again"),
    bind("gd gD", Move(search::declaration), "to the local or global declaration"),
    bind("zj zk [z ]z", Move(folding::motion), "to the next or previous fold, or an end of this one"),
];

#[rustfmt::skip]
pub const OPERATORS: &[Binding<Action>] = &[
    bind("d", Operate(&Operator::Delete), "delete"),
    bind("y", Operate(&Operator::Yank), "yank"),
    bind("zy", Operate(&Operator::YankTrimmed), "yank a block without trailing blanks"),
    bind("c", Operate(&Operator::Change), "change"),
    bind(">", Operate(&Operator::Shift(Forward)), "shift right"),
    bind("<lt>", Operate(&Operator::Shift(Backward)), "shift left"),
    bind("g~", Operate(&Operator::Case(Case::Toggle)), "switch case"),
    bind("gu", Operate(&Operator::Case(Case::Lower)), "make lowercase"),
    bind("gU", Operate(&Operator::Case(Case::Upper)), "make uppercase"),
    bind("g?", Operate(&Operator::Case(Case::Rot13)), "encode with ROT13"),
    bind("=", Operate(&Operator::Indent), "indent"),
    bind("!", Operate(&Operator::Filter), "filter through a program"),
    bind("gq", Operate(&Operator::Format), "format"),
    bind("gw", Operate(&Operator::FormatInPlace), "format, and keep the cursor"),
    bind("g@", Operate(&Operator::Function), "call 'operatorfunc'"),
    bind("zf", Operate(&Operator::Fold), "make a fold"),
];

#[rustfmt::skip]
pub const COMMON: &[Binding<Action>] = &[
    bind("v V <C-V> <C-Q>", Run(visual::toggle), "select characters, lines or a block"),
    bind("m", Run(jumps::set_mark), "set a mark"),
    bind("g; g,", Run(jumps::along_changes), "to an older or newer change"),
    bind("q", Run(macros::record), "record keys, or open the command-line window"),
    bind("@", Run(macros::run), "run the keys in a register"),
    bind(":", Run(commands::colon), "type an Ex command"),
    bind("<Cmd> <ScriptCmd> <Callback>", Run(commands::embedded), "run the command of a mapping"),
    bind("<C-E> <C-Y>", Run(scroll::lines), "scroll by lines"),
    bind("<C-D> <C-U>", Run(scroll::half_page), "scroll by half a window"),
    bind("<C-F> <C-B> <PageDown> <PageUp> <S-Down> <S-Up>", Run(scroll::page), "scroll by pages"),
    bind("zt zz zb z<CR> z. z- z+ z^", Run(scroll::reposition), "put the line at the top, middle or bottom"),
    bind("zl zh zL zH zs ze z<Left> z<Right>", Run(scroll::sideways), "scroll sideways"),
    bind("z0 z1 z2 z3 z4 z5 z6 z7 z8 z9", Run(scroll::with_number), "set the height of the window"),
    bind("zv zx zX zm zM zr zR zn zN zi zE", Run(folding::window_command), "change all folds"),
    bind("za zA", Run(folding::toggle), "open or close a fold"),
    bind("<C-W>", Run(windows::window), "a window command"),
    bind("<C-L>", Run(windows::repaint), "draw the screen anew"),
    bind("<C-Z>", Ex(Call::new("stop")), "suspend"),
    bind("K", Run(files::look_up), "look up the word with 'keywordprg'"),
    bind("gf gF ]f [f", Run(files::edit_file), "edit the file under the cursor"),
    bind("g8", Run(info::bytes), "show the bytes of the character; with a count of 8, find one that is not UTF-8"),
    bind("g<C-G>", Run(info::counts), "count words, characters and bytes"),
    bind("<C-\\><C-N> <C-\\><C-G>", Run(leaving::to_normal), "go to Normal mode"),
    bind("<PasteStart>", Run(edits::paste), "insert pasted text"),
    bind("<LeftMouse> <2-LeftMouse> <3-LeftMouse> <4-LeftMouse> <C-LeftMouse>", Run(mouse::press), "place the cursor, or select a word or line"),
    bind("<LeftDrag>", Run(mouse::drag), "select, or resize a window"),
    bind("<RightMouse> <RightDrag> <S-LeftMouse> <S-RightMouse> <C-RightMouse>", Run(mouse::second_button), "extend the selection, search, or open a menu, as 'mousemodel' says"),
    bind("<MiddleMouse> [<MiddleMouse> ]<MiddleMouse>", Run(mouse::middle), "put the `*` register"),
    bind("g<LeftMouse> g<RightMouse>", Run(mouse::with_control), "jump to the tag under the pointer, or back"),
    bind("<ScrollWheelUp> <ScrollWheelDown> <ScrollWheelLeft> <ScrollWheelRight> <S-ScrollWheelUp> <S-ScrollWheelDown> <C-ScrollWheelUp> <C-ScrollWheelDown> <S-ScrollWheelLeft> <S-ScrollWheelRight>", Run(mouse::wheel), "scroll"),
    bind("<Ignore> <LeftRelease> <RightRelease> <MiddleRelease> <MouseMove> <FocusGained> <FocusLost>", Run(leaving::nothing), "nothing"),
    bind("gV", Run(visual::stay_unselected), "at the end of a mapping: do not select the text again"),
];

#[rustfmt::skip]
pub const NORMAL_ONLY: &[Binding<Action>] = &[
    bind("x <Del>", Shorthand(&Operator::Delete, motions::right, 'l'), "`dl`"),
    bind("X", Shorthand(&Operator::Delete, motions::left, 'h'), "`dh`"),
    bind("D", Shorthand(&Operator::Delete, motions::line_end, '$'), "`d$`"),
    bind("C", Shorthand(&Operator::Change, motions::line_end, '$'), "`c$`"),
    bind("s", Shorthand(&Operator::Change, motions::right, 'l'), "`cl`"),
    bind("S", Shorthand(&Operator::Change, motions::whole_lines, 'c'), "`cc`"),
    bind("Y", Shorthand(&Operator::Yank, motions::whole_lines, 'y'), "`yy`"),
    bind("zF", Shorthand(&Operator::Fold, motions::whole_lines, 'F'), "fold some lines"),
    bind("i a I A gI gi <Insert>", Run(edits::insert), "insert text"),
    bind("R gR", Run(edits::insert), "overwrite text, by characters or by screen cells"),
    bind("o O", Run(edits::open), "open a line below or above"),
    bind("r", Run(edits::replace), "replace characters"),
    bind("gr", Run(edits::replace_virtually), "replace screen cells"),
    bind("~", Run(edits::toggle_case), "switch case"),
    bind("J gJ", Run(edits::join), "join lines, with or without a space"),
    bind("p P gp gP ]p ]P [p [P zp zP", Run(edits::put), "put a register"),
    bind("<C-A> <C-X>", Run(edits::add), "add to or subtract from a number"),
    bind(".", Run(edits::repeat), "repeat the last change"),
    bind("u <Undo> <C-R>", Run(edits::undo), "undo or redo"),
    bind("U", Run(edits::undo_line), "undo the latest changes to one line"),
    bind("g- g+", Run(edits::undo_in_time), "go to an older or newer state of the text"),
    bind("&", Ex(Call::new("&")), "repeat the last substitution"),
    bind("g&", Run(commands::substitute_everywhere), "repeat the last substitution on all lines"),
    bind("gh gH g<C-H> g<BS>", Run(visual::start_select), "start Select mode"),
    bind("<C-O> <Tab>", Run(jumps::along_jumps), "to an older or newer jump"),
    bind("zo zO zc zC zd zD", Run(folding::at_cursor), "open, close or delete a fold"),
    bind("<C-^> <C-6>", Run(files::alternate), "edit the alternate file"),
    bind("<C-G>", Counted(Call::new("file").bang()), "show the name of the file; with a count, all of it"),
    bind("gt <C-PageDown>", Run(windows::next_tab), "to the next tab page"),
    bind("gT <C-PageUp>", Counted(Call::new("tabprevious")), "to the previous tab page"),
    bind("g<Tab> <C-Tab>", Ex(Call::new("wincmd").argument(b"gi")), "to the last used tab page"),
    bind("gs", Counted(Call::new("sleep")), "sleep"),
    bind("g<lt>", Run(commands::show_output_again), "show the last message again"),
    bind("ZZ", Ex(Call::new("xit")), "write if modified, and quit"),
    bind("ZQ", Ex(Call::new("quit").bang()), "quit without writing"),
    bind("Q gQ", Run(super::ex_mode::enter), "go to Ex mode"),
    bind("<F1> <Help>", Ex(Call::new("help")), "open the help"),
    bind("<Esc> <C-C>", Run(leaving::escape), "give up the command"),
];

#[rustfmt::skip]
pub const VISUAL_ONLY: &[Binding<Action>] = &[
    bind("i a", Move(motions::object), "select a text object"),
    bind("o O", Run(visual::swap_ends), "go to the other end or corner"),
    bind("x <Del>", Operate(&Operator::Delete), "delete"),
    bind("s", Operate(&Operator::Change), "change"),
    bind("D X Y C S R", Run(visual::operate_on_lines), "delete, yank or change whole lines"),
    bind("I A", Run(visual::operate_on_lines), "insert before or after"),
    bind("r gr", Run(visual::replace), "replace every character"),
    bind("u U ~", Run(visual::change_case), "change case"),
    bind("J", Operate(&Operator::Join { spaced: true }), "join"),
    bind("gJ", Operate(&Operator::Join { spaced: false }), "join without spaces"),
    bind("p P gp gP ]p ]P [p [P zp zP", Run(visual::put), "replace with a register"),
    bind("<C-A>", Operate(&Operator::Add { sign: 1, progressive: false }), "add to the numbers"),
    bind("<C-X>", Operate(&Operator::Add { sign: -1, progressive: false }), "subtract from the numbers"),
    bind("g<C-A>", Operate(&Operator::Add { sign: 1, progressive: true }), "add more to each number"),
    bind("g<C-X>", Operate(&Operator::Add { sign: -1, progressive: true }), "subtract more from each number"),
    bind("zF", Operate(&Operator::Fold), "make a fold"),
    bind("zo", Operate(&Operator::Folds(Change::Open)), "open one level of folds"),
    bind("zO", Operate(&Operator::Folds(Change::OpenAll)), "open the folds"),
    bind("zc", Operate(&Operator::Folds(Change::Close)), "close one level of folds"),
    bind("zC", Operate(&Operator::Folds(Change::CloseAll)), "close the folds"),
    bind("zd", Operate(&Operator::Folds(Change::Delete)), "delete one level of folds"),
    bind("zD", Operate(&Operator::Folds(Change::DeleteAll)), "delete the folds"),
    bind("<C-G>", Run(visual::switch_select), "switch between Visual and Select mode"),
    bind("<C-O> <C-R>", Run(visual::select_command), "in Select mode: one Visual command, or choose a register"),
    bind("<Esc> <C-C>", Run(visual::escape), "stop selecting"),
];
