//! Operators, and the regions that they act on.

mod change;
pub mod number;
pub mod put;
pub mod region;
pub mod transform;
pub mod yank;

pub use region::Region;
use tenon_editor::keys;

use self::transform::Case;
use crate::prelude::*;
use crate::{folding, format};
use tenon_editor::registers::Register;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operator {
    Delete,
    Yank,
    /// `zy`: a block without its trailing blanks.
    YankTrimmed,
    Change,
    Shift(Direction),
    Case(Case),
    Indent,
    Filter,
    Format,
    FormatInPlace,
    Function,
    Fold,
    Join {
        spaced: bool,
    },
    Insert(Direction),
    /// `None` is a line break.
    Replace(Option<Vec<u8>>),
    Add {
        sign: i8,
        progressive: bool,
    },
    Folds(folding::Change),
}

/// What an operator needs besides its region.
#[derive(Clone, Copy)]
pub struct Operands {
    pub register: Option<char>,
    /// The count of a Visual command, and otherwise 1.
    pub count: usize,
    /// Where the cursor was before the motion.
    pub origin: Pos,
    /// The motion ended at the start of a line, which was left out.
    pub end_adjusted: bool,
}

impl Operator {
    /// Whether it takes whole lines whatever the motion.
    pub fn is_on_lines(&self) -> bool {
        use Operator::*;
        matches!(self, Shift(_) | Indent | Filter | Format | FormatInPlace | Fold | Join { .. } | Folds(_))
    }

    pub fn is_repeatable(&self, ed: &Editor) -> bool {
        match self {
            Operator::Yank | Operator::YankTrimmed => ed.has_cpo("y"),
            Operator::Fold | Operator::Folds(_) => false,
            _ => true,
        }
    }

    /// The cursor is at the start of `region`.
    pub fn apply(&self, ed: &mut Editor, region: &Region, operands: Operands) -> Result<()> {
        let Operands { register, count, .. } = operands;
        let needs_text = matches!(self, Operator::Delete | Operator::Yank | Operator::Change | Operator::Case(_));
        ensure(!(needs_text && region.is_empty() && ed.has_cpo("E")))?;
        match self {
            Operator::Delete => yank::delete(ed, region, register).and_then(|()| format::reflow_at_cursor(ed)),
            Operator::Yank => yank::yank(ed, region, register),
            Operator::YankTrimmed => yank_trimmed(ed, region, register),
            Operator::Change => change::change(ed, region, register),
            Operator::Shift(direction) => transform::shift(ed, region, *direction, count),
            Operator::Case(case) => transform::change_case(ed, region, *case),
            Operator::Indent if ed.string(opt::equalprg).is_empty() => transform::reindent(ed, region),
            Operator::Indent => filter_through(ed, region, &ed.string(opt::equalprg)),
            Operator::Filter => ask_for_filter(ed, region),
            Operator::Format => format(ed, region, operands),
            Operator::FormatInPlace => {
                ed.place(operands.origin);
                format::format_lines_in_place(ed, region.start.line, region.line_count())
            }
            Operator::Function => call_function(ed, region),
            Operator::Fold => folding::create(ed, region.start.line, region.end.line),
            Operator::Folds(change) => folding::change_range(ed, region.lines(), *change),
            Operator::Join { spaced } => {
                let lines = region.line_count().max(2);
                ensure(region.start.line + lines - 1 <= ed.line_count())?;
                format::join(ed, lines, *spaced)
            }
            Operator::Insert(side) => change::insert_beside(ed, region, *side, count),
            Operator::Replace(with) => transform::replace(ed, region, with.as_deref()),
            Operator::Add { sign, progressive } => {
                transform::add(ed, region, i128::from(*sign) * count as i128, *progressive)
            }
        }
    }
}

fn yank_trimmed(ed: &mut Editor, region: &Region, register: Option<char>) -> Result<()> {
    yank::yank(ed, region, register)?;
    let filled = ed.registers.unnamed.and_then(|name| ed.registers.stored.get_mut(&name));
    for line in filled.filter(|_| region.kind == Kind::Block).into_iter().flat_map(|register| &mut register.lines) {
        *line = line[..crate::motion::trimmed_len(line)].into();
    }
    Ok(())
}

fn filter_through(ed: &mut Editor, region: &Region, program: &[u8]) -> Result<()> {
    if ed.typeahead.last_typed {
        let line = Str::concat(&[filter_range(ed, region).as_bytes(), b"!", program]);
        ed.registers.stored.insert(':', Register { lines: vec![line], ..Register::default() });
    }
    ed.invoke(Call::new("!").lines(region.start.line, region.end.line).argument(program))
}

/// The lines of `region`, as the command line for a filter spells them.
fn filter_range(ed: &Editor, region: &Region) -> String {
    match region.line_count() {
        _ if region.selected && ed.buf().marks.get('<').is_some_and(|mark| mark.line == region.start.line) => {
            "'<,'>".into()
        }
        1 => ".".into(),
        _ if region.end.line == ed.line_count() => ".,$".into(),
        // An offset would count from the end of the fold.
        _ if ed.win().closed_fold(region.start.line).is_some() => format!(".,{}", region.end.line),
        lines => format!(".,.+{}", lines - 1),
    }
}

/// Opens a command line for `!`. What is typed there becomes part of what `.` repeats.
fn ask_for_filter(ed: &mut Editor, region: &Region) -> Result<()> {
    let start = filter_range(ed, region) + "!";
    let Some(line) = crate::cmdline::read_command(ed, start.as_bytes())? else { return Ok(()) };
    let program = line.strip_prefix(start.as_bytes()).unwrap_or_default();
    let typed = crate::typed::literal_keys(&keys::decode(program));
    ed.last_change_mut().keys.extend(typed.into_iter().chain([Key::ENTER]));
    ed.execute(&line)
}

fn format(ed: &mut Editor, region: &Region, operands: Operands) -> Result<()> {
    let (program, lines_before) = (ed.string(opt::formatprg), ed.line_count());
    if format::by_expression(ed, region.start.line, region.line_count(), None)? {
        return Ok(());
    }
    if !program.is_empty() && ed.string(opt::formatexpr).is_empty() {
        filter_through(ed, region, &program)?;
        ed.go_to_line(ed.mark(']').map_or(ed.cursor().line, |mark| mark.pos.line));
        return Ok(());
    }
    ed.check_modifiable()?;
    format::format_lines(ed, region.line_count())?;
    ed.go_to_text(ed.cursor().line + usize::from(operands.end_adjusted));
    ed.report_growth(lines_before);
    ed.set_change_marks(region.start, ed.cursor());
    Ok(())
}

fn call_function(ed: &mut Editor, region: &Region) -> Result<()> {
    let function = ed.option_function(opt::operatorfunc)?.ok_or_else(|| error!("E774: 'operatorfunc' is empty"))?;
    region.mark(ed);
    let kind = match region.kind {
        Kind::Chars => "char",
        Kind::Lines => "line",
        Kind::Block => "block",
    };
    ed.keeping_repeats(|ed| function.call(ed, &[kind.into()])).map(drop)
}
