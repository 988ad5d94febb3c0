//! The format language of 'statusline' and its kin.

use super::items::{self, Item};
use tenon_editor::windows::TabClick;
use tenon_editor::{Editor, Result, Str, WindowId, bail};
use tenon_text::chars;

/// `%{%...%}` may yield itself.
const MAX_NESTING: usize = 100;
const MAX_FIELD_WIDTH: usize = 10_000;

/// Printable text in one highlight group.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    pub text: Str,
    /// Empty for the line's own.
    pub group: Str,
    /// Grows with each `%#Group#`, also when the group stays the same.
    pub section: usize,
    pub click: Option<TabClick>,
    role: Role,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Role {
    #[default]
    Literal,
    /// The value of an item. A group with items that are all empty disappears.
    Value,
    /// `%=`.
    Gap,
    /// `%<`.
    Cut,
    /// The start of another row.
    Break,
}

impl Piece {
    pub(super) fn new(text: impl Into<Str>, group: &str, click: Option<TabClick>) -> Piece {
        Piece { text: text.into(), group: group.into(), click, ..Piece::default() }
    }

    /// `%=`.
    pub(super) fn gap() -> Piece {
        Piece { role: Role::Gap, ..Piece::default() }
    }

    pub fn width(&self) -> usize {
        chars::str_width(self.text.as_bytes())
    }
}

/// What stands between `%` and an item's letter.
#[derive(Clone, Copy, Default)]
struct Field {
    left: bool,
    zeros: bool,
    least: usize,
    most: Option<usize>,
}

impl Field {
    fn parse(text: &[u8]) -> (Field, &[u8]) {
        fn number(text: &[u8]) -> (Option<usize>, &[u8]) {
            let (digits, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
            let values = digits.iter().map(|digit| usize::from(digit - b'0'));
            (values.reduce(|number, digit| (10 * number + digit).min(MAX_FIELD_WIDTH)), rest)
        }
        let (zeros, text) = text.strip_prefix(b"0").map_or((false, text), |rest| (true, rest));
        let (left, text) = text.strip_prefix(b"-").map_or((false, text), |rest| (true, rest));
        let (least, text) = number(text);
        let (most, text) = text.strip_prefix(b".").map_or((None, text), number);
        (Field { left, zeros, least: least.unwrap_or(0), most }, text)
    }
}

struct Builder<'a> {
    pieces: Vec<Piece>,
    /// What the next piece is like.
    template: Piece,
    /// The open `%(` groups: where each starts, and its field.
    groups: Vec<(usize, Field)>,
    setting: Setting<'a>,
    /// What came last that was not empty; at the start it counts as a flag that is no item.
    after_flag: bool,
    after_item: bool,
}

/// What differs between the options that use the language.
#[derive(Clone, Copy, Default)]
pub struct Setting<'a> {
    /// What each `%=` is filled to, and the whole is cut to.
    pub width: Option<usize>,
    pub fill: &'a str,
    /// Whether `%@` and a line break start another row.
    pub has_rows: bool,
    /// Whether a group at the start only says how wide the whole is.
    pub is_ruler: bool,
    /// Items that stand for a format here.
    pub own_items: &'a [(u8, String)],
}

impl<'a> Setting<'a> {
    pub fn line(width: usize, fill: &'a str) -> Self {
        Setting { width: Some(width), fill, ..Setting::default() }
    }
}

impl Builder<'_> {
    fn push(&mut self, role: Role, text: &[u8]) {
        if self.setting.has_rows
            && let Some(at) = text.iter().position(|&byte| byte == b'\n')
        {
            self.push(role, &text[..at]);
            self.push(Role::Break, b"");
            return self.push(role, &text[at + 1..]);
        }
        if role == Role::Literal && !text.is_empty() {
            (self.after_flag, self.after_item) = (false, false);
        }
        let text = if chars::is_plain(text) { text.into() } else { chars::printable(text).into() };
        self.pieces.push(Piece { text, role, group: self.template.group.clone(), ..self.template });
    }

    fn run(&mut self, ed: &mut Editor, mut format: &[u8], depth: usize) -> Result<()> {
        while let Some(at) = format.iter().position(|&byte| byte == b'%') {
            if at > 0 {
                self.push(Role::Literal, &format[..at]);
            }
            let (field, rest) = Field::parse(&format[at + 1..]);
            let Some((&letter, rest)) = rest.split_first() else { return Ok(()) };
            format = self.item(ed, letter, field, rest, depth)?;
        }
        self.push(Role::Literal, format);
        Ok(())
    }

    /// Returns the rest of the format.
    fn item<'a>(
        &mut self,
        ed: &mut Editor,
        letter: u8,
        field: Field,
        rest: &'a [u8],
        depth: usize,
    ) -> Result<&'a [u8]> {
        let until = |end: &[u8]| {
            rest.windows(end.len()).position(|part| part == end).map(|at| (&rest[..at], &rest[at + end.len()..]))
        };
        match letter {
            _ if let Some((_, format)) = self.setting.own_items.iter().find(|(own, _)| *own == letter) => {
                let (start, group) = (self.pieces.len(), self.template.group.clone());
                self.run(ed, format.as_bytes(), depth + 1)?;
                self.template.group = group;
                self.fit(start, field);
            }
            b'@' if self.setting.has_rows => self.push(Role::Break, b""),
            b'%' => self.push(Role::Literal, b"%"),
            b'=' => self.push(Role::Gap, b""),
            b'<' => self.push(Role::Cut, b""),
            b'*' => {
                self.template.group = if field.least == 0 { Str::new() } else { format!("User{}", field.least).into() }
            }
            b'T' => self.template.click = field.least.checked_sub(1).map(TabClick::Enter),
            b'X' => self.template.click = field.least.checked_sub(1).map(TabClick::Close),
            b'(' => self.groups.push((self.pieces.len(), field)),
            b')' => self.close_group(),
            b'#' | b'@' => {
                let Some((name, rest)) = until(&[letter]) else { return Ok(b"") };
                if letter == b'#' {
                    // nvim_eval_statusline() reports a group that is named again, so an empty piece parts the two.
                    if self.template.group == name {
                        self.pieces.push(Piece::default());
                    }
                    self.template.group = name.into();
                    self.template.section += 1;
                }
                return Ok(rest);
            }
            b'{' if rest.starts_with(b"%")
                && let Some((expression, rest)) = until(b"%}")
                && depth < MAX_NESTING =>
            {
                let format = ed.eval(expression.get(1..).unwrap_or_default())?.to_str()?;
                self.run(ed, &format, depth + 1)?;
                return Ok(rest);
            }
            b'{' => {
                let Some((expression, rest)) = until(b"}") else { bail!("E540: Unclosed expression sequence") };
                let text = ed.eval(expression)?.to_str()?;
                let is_number = !text.is_empty() && text.iter().all(u8::is_ascii_digit);
                self.value(if is_number { Item::Number(text) } else { Item::Flag(text) }, field);
                return Ok(rest);
            }
            _ => self.value(items::value(ed, letter), field),
        }
        Ok(rest)
    }

    fn value(&mut self, item: Item, field: Field) {
        let (start, after_flag, after_item) = (self.pieces.len(), self.after_flag, self.after_item);
        if !matches!(&item, Item::Flag(text) | Item::Text(text) if text.is_empty()) {
            (self.after_flag, self.after_item) = (matches!(item, Item::Flag(_)), true);
        }
        match item {
            // A flag's own separator is left out where it would separate nothing.
            Item::Flag(text) if text.len() > 1 && (text[0] == b',' && !after_item || text[0] == b' ' && after_flag) => {
                self.push(Role::Value, &text[1..])
            }
            Item::Flag(text) | Item::Text(text) => self.push(Role::Value, &text),
            Item::Number(digits) if field.zeros && !field.left => {
                self.push(Role::Value, format!("{:0>1$}", digits.lossy(), field.least).as_bytes())
            }
            Item::Number(digits) => self.push(Role::Value, &digits),
        }
        self.fit(start, field);
    }

    fn close_group(&mut self) {
        let Some((start, field)) = self.groups.pop() else { return };
        let mut values = self.pieces[start..].iter().filter(|piece| piece.role == Role::Value).peekable();
        if values.peek().is_some() && values.all(|piece| piece.text.is_empty()) && field.least == 0 {
            self.pieces[start..].iter_mut().for_each(|piece| piece.text = Str::new());
        }
        self.fit(start, field);
    }

    /// Cuts or pads the pieces from `start` on.
    fn fit(&mut self, start: usize, field: Field) {
        if field.least == 0 && field.most.is_none() {
            return;
        }
        let width: usize = self.pieces[start..].iter().map(Piece::width).sum();
        if let Some(most) = field.most.filter(|&most| width > most) {
            cut(&mut self.pieces[start..], width - most);
        } else if width < field.least {
            let fill = if self.setting.fill.is_empty() { " " } else { self.setting.fill };
            let padding =
                Piece { text: repeated(fill, field.least - width), role: Role::Value, ..self.template.clone() };
            self.pieces.insert(if field.left { self.pieces.len() } else { start }, padding);
        }
    }
}

pub(super) fn repeated(fill: &str, count: usize) -> Str {
    match *fill.as_bytes() {
        [byte] => vec![byte; count].into(),
        _ => fill.repeat(count).into(),
    }
}

/// Cuts a row to its width, or fills it.
pub fn finish(row: &mut [Piece], Setting { width, fill, has_rows, .. }: Setting) {
    let Some(width) = width else { return };
    let used: usize = row.iter().map(Piece::width).sum();
    let (cut_at, gaps) = (
        row.iter().position(|piece| piece.role == Role::Cut),
        row.iter().filter(|piece| piece.role == Role::Gap).count(),
    );
    if used <= width {
        for (index, gap) in row.iter_mut().filter(|piece| piece.role == Role::Gap).enumerate() {
            gap.text =
                repeated(fill, (width - used) / gaps + if index + 1 == gaps { (width - used) % gaps } else { 0 });
        }
    } else if row[..cut_at.unwrap_or(0)].iter().map(Piece::width).sum::<usize>() >= width.max(1) {
        cut_end(row, width);
    } else if !has_rows || cut_at.is_some() {
        cut(&mut row[cut_at.unwrap_or(0)..], used - width);
    }
}

/// The rows of pieces that were made with `has_rows`.
pub fn rows(pieces: &[Piece]) -> impl Iterator<Item = &[Piece]> {
    pieces.split(|piece| piece.role == Role::Break)
}

/// Takes `cells` off the front, and marks the place with `<`.
fn cut(pieces: &mut [Piece], cells: usize) {
    let mut left = cells + 1;
    for piece in pieces.iter_mut() {
        let mut end = 0;
        for (at, cluster) in chars::clusters(piece.text.as_bytes()) {
            if left > 0 {
                (end, left) = (at + cluster.len(), left.saturating_sub(chars::cluster_width(cluster)));
            }
        }
        piece.text = piece.text[end..].into();
    }
    if let Some(first) = pieces.first_mut() {
        first.text = Str::concat(&[b"<", &first.text]);
    }
}

/// A format's pieces for a window. With a `width` they are cut or, at each `%=`, filled to it. Some may be empty.
pub fn evaluate(
    ed: &mut Editor,
    format: &[u8],
    window: WindowId,
    width: Option<usize>,
    fill: &str,
) -> Result<Vec<Piece>> {
    evaluate_in(ed, format, window, Setting { width, fill, ..Setting::default() })
}

pub fn evaluate_in(ed: &mut Editor, format: &[u8], window: WindowId, setting: Setting) -> Result<Vec<Piece>> {
    let globals = ed.variables.global.clone();
    let variables = || {
        [
            ("statusline_winid", window.0.into()),
            ("actual_curwin", Str::of_number(ed.win().id.0 as i64).into()),
            ("actual_curbuf", Str::of_number(ed.buf().id.0 as i64).into()),
        ]
    };
    let has_expression = format.starts_with(b"%!") || format.contains(&b'{');
    let names: Option<[(&str, tenon_editor::Value); 3]> = has_expression.then(variables);
    names.iter().flatten().for_each(|(name, value)| _ = globals.insert(*name, value.clone()));
    let mut builder = Builder {
        pieces: Vec::with_capacity(32),
        template: Piece::default(),
        groups: Vec::new(),
        setting,
        after_flag: true,
        after_item: false,
    };
    // The expressions are legacy ones, whatever script is running when the screen is drawn.
    let vim9 = std::mem::take(&mut ed.context.vim9);
    let result = ed.catching(|ed| {
        ed.with_text_lock(|ed| {
            let format =
                format.strip_prefix(b"%!").map_or(Ok(format.into()), |expression| ed.eval(expression)?.to_str())?;
            let inside = format.strip_prefix(b"%").and_then(|rest| Field::parse(rest).1.strip_prefix(b"("));
            ed.in_window(window, |ed| builder.run(ed, inside.filter(|_| setting.is_ruler).unwrap_or(&format), 0))
        })
    });
    ed.context.vim9 = vim9;
    names.iter().flatten().for_each(|(name, _)| _ = globals.remove(name));
    builder.pieces.split_mut(|piece| piece.role == Role::Break).for_each(|row| finish(row, setting));
    result.map(|()| builder.pieces)
}

/// Keeps what fits in `width` with a `>` after it.
fn cut_end(pieces: &mut [Piece], width: usize) {
    let mut room = Some(width - 1);
    for piece in pieces {
        let Some(left) = &mut room else {
            piece.text = Str::new();
            continue;
        };
        let excess = chars::clusters(piece.text.as_bytes())
            .find(|(_, cluster)| left.checked_sub(chars::cluster_width(cluster)).map(|rest| *left = rest).is_none());
        if let Some((at, _)) = excess {
            piece.text = Str::concat(&[&piece.text[..at], b">"]);
            room = None;
        }
    }
}
