//! The screen of a terminal, and the lines that have left it.

use crate::line::{self, Line};
use crate::scan::{Piece, Scanner};
use alacritty_terminal::event::{Event, EventListener};
use alacritty_terminal::grid::Dimensions;
use alacritty_terminal::index::{self, Column};
use alacritty_terminal::term::cell::Cell;
use alacritty_terminal::term::{Config, Term};
use alacritty_terminal::vte::ansi::{Processor, Timeout};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;
use tenon_sdk::{Value, dict, list};

/// Lines are taken from the emulator after this many bytes, since it keeps them at many times their size.
const STRIDE: usize = 1024;
const MAX_SIZE: usize = 1000;
/// The requests that need no one else: titles, and the clipboard.
const SERVED: [&[u8]; 4] = [b"]0;", b"]1;", b"]2;", b"]52;"];
/// A cell with more combining characters than this loses them.
const MAX_KEPT_COMBINING: usize = 256;

/// What a program wants besides a change of the screen.
pub enum Wish {
    Reply(Vec<u8>),
    Title(String),
    Copy(String),
    Bell,
    /// An OSC, DCS or APC string, without its ending.
    Request(Vec<u8>),
}

#[derive(Clone, Default)]
pub struct Wishes(Rc<RefCell<Vec<Wish>>>);

impl EventListener for Wishes {
    fn send_event(&self, event: Event) {
        self.0.borrow_mut().push(match event {
            Event::PtyWrite(text) => Wish::Reply(text.into()),
            Event::Title(title) => Wish::Title(title),
            Event::ClipboardStore(_, text) => Wish::Copy(text),
            Event::Bell => Wish::Bell,
            _ => return,
        });
    }
}

/// A synchronized update is shown as it comes, so that one which never ends holds nothing back.
#[derive(Default)]
struct NeverWaits;

impl Timeout for NeverWaits {
    fn set_timeout(&mut self, _: Duration) {}

    fn clear_timeout(&mut self) {}

    fn pending_timeout(&self) -> bool {
        false
    }
}

struct Size(usize, usize);

impl Dimensions for Size {
    fn total_lines(&self) -> usize {
        self.screen_lines()
    }

    fn screen_lines(&self) -> usize {
        self.0.clamp(1, MAX_SIZE)
    }

    fn columns(&self) -> usize {
        self.1.clamp(2, MAX_SIZE)
    }
}

pub struct Emulator {
    pub term: Term<Wishes>,
    parser: Processor<NeverWaits>,
    scanner: Scanner,
    wishes: Wishes,
    /// The most lines that are kept above the screen.
    pub scrollback: usize,
    /// Those that the buffer does not have yet.
    scrolled: VecDeque<Line>,
    /// How many lines the buffer has above the screen, and what it has for the screen.
    shown_above: usize,
    shown: Vec<Line>,
}

impl Emulator {
    pub fn new((rows, columns): (usize, usize), scrollback: usize) -> Emulator {
        let (wishes, config) =
            (Wishes::default(), Config { scrolling_history: STRIDE + MAX_SIZE, ..Config::default() });
        Emulator {
            term: Term::new(config, &Size(rows, columns), wishes.clone()),
            parser: Processor::new(),
            scanner: Scanner::default(),
            wishes,
            scrollback,
            scrolled: VecDeque::new(),
            shown_above: 0,
            shown: Vec::new(),
        }
    }

    pub fn size(&self) -> (usize, usize) {
        (self.term.screen_lines(), self.term.columns())
    }

    pub fn resize(&mut self, (rows, columns): (usize, usize)) {
        self.term.resize(Size(rows, columns));
        self.take_history();
    }

    /// The row and the column, from 0.
    pub fn cursor(&self) -> (usize, usize) {
        let point = self.term.grid().cursor.point;
        (point.line.0.max(0) as usize, point.column.0)
    }

    pub fn lines_above(&self) -> usize {
        (self.shown_above + self.scrolled.len()).min(self.scrollback)
    }

    /// The cells of a row that are in use. Blanks before the cursor count.
    pub fn row(&self, row: usize) -> &[Cell] {
        let (cursor_row, column) = self.cursor();
        line::used(&self.term.grid()[index::Line(row as i32)][..], if row == cursor_row { column } else { 0 })
    }

    /// Takes output off `bytes`, until there is none or the program has wishes, which must be met before the rest.
    pub fn read(&mut self, bytes: &mut &[u8]) -> Vec<Wish> {
        while self.wishes.0.borrow().is_empty()
            && let Some(piece) = self.scanner.next(bytes)
        {
            match piece {
                Piece::Plain(text) => self.write(text),
                Piece::Held(text) => self.write(&text),
                Piece::Request(string, ending) => {
                    self.write(&[&string, ending].concat());
                    let is_served = SERVED.iter().any(|start| string[1..].starts_with(start));
                    self.wishes.0.borrow_mut().extend((!is_served).then_some(Wish::Request(string)));
                }
            }
        }
        self.wishes.0.take()
    }

    pub fn write(&mut self, text: &[u8]) {
        for part in text.chunks(STRIDE) {
            self.parser.advance(&mut self.term, part);
            self.take_history();
            self.limit_combining();
        }
    }

    fn take_history(&mut self) {
        let grid = self.term.grid_mut();
        for row in (1..=grid.history_size()).rev() {
            let is_full = self.scrolled.len() >= self.scrollback;
            let mut line = is_full.then(|| self.scrolled.pop_front()).flatten().unwrap_or_default();
            line.fill(line::used(&grid[index::Line(-(row as i32))][..], 0));
            self.scrolled.push_back(line);
        }
        grid.clear_history();
    }

    fn limit_combining(&mut self) {
        let (row, column) = self.cursor();
        for cell in
            &mut self.term.grid_mut()[index::Line(row as i32)][Column(column.saturating_sub(2))..Column(column + 1)]
        {
            if cell.zerowidth().is_some_and(|marks| marks.len() > MAX_KEPT_COMBINING) {
                cell.extra = None;
            }
        }
    }

    /// What the buffer lacks, as `terminal_update()` takes it. It gets the first `rows` rows of the screen.
    pub fn changes(&mut self, rows: usize) -> Value {
        let screen: Vec<Line> = (0..rows).map(|row| Line::of(self.row(row))).collect();
        let above = self.lines_above();
        self.scrolled.drain(..self.scrolled.len().saturating_sub(above));
        let kept = above - self.scrolled.len();
        let new = || self.scrolled.iter().chain(&screen);
        let same = new().zip(&self.shown).take_while(|(new, old)| new == old).count();
        let (mut text, mut styles) = (Vec::new(), Vec::new());
        for (index, line) in (0u32..).zip(new().skip(same)) {
            text.extend(&line.text);
            text.push(b'\n');
            let numbers = line.runs.iter().flat_map(|(bytes, style)| [index].into_iter().chain(*bytes).chain(*style));
            styles.extend(numbers.flat_map(u32::to_le_bytes));
        }
        let (row, column) = self.cursor();
        let before_cursor = Line::of(&self.row(row)[..column]).text.len();
        let changes = dict! {
            "dropped" => self.shown_above - kept, "first" => kept + same + 1,
            "text" => Value::Blob(text), "styles" => Value::Blob(styles),
            "cursor" => list![above + 1, above + row + 1, before_cursor],
        };
        self.scrolled.clear();
        (self.shown_above, self.shown) = (above, screen);
        changes
    }
}
