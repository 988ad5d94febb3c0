//! Showing lines: `:print`, `:z` and `:=`.

use tenon_editor::ex::Invocation;
use tenon_editor::messages::Chunk;
use tenon_editor::windows::ListChars;

use tenon_modes::prelude::*;

#[derive(Clone, Copy, Default)]
pub struct Style {
    number: bool,
    list: bool,
}

impl Style {
    pub fn with(self, flag: u8) -> Style {
        Style { number: self.number || flag == b'#', list: self.list || flag == b'l' }
    }

    /// From the flags `l`, `#` and `p`; `None` when there are none.
    pub fn parse(flags: &[u8]) -> Result<Option<Style>> {
        if let Some(at) = flags.iter().position(|flag| !b"l#p \t".contains(flag)) {
            return Err(Error::trailing(&flags[at..]));
        }
        Ok((!flags.trim_ascii().is_empty())
            .then(|| flags.iter().fold(Style::default(), |style, &flag| style.with(flag))))
    }
}

pub fn rendered(ed: &Editor, line: &[u8], list: bool) -> Vec<u8> {
    let marks = ListChars::parse(&if list { ed.string(opt::listchars) } else { Str::new() });
    let (mut shown, mut column, stops, text) = (Vec::new(), 0, &ed.tab_stops(), ListChars::text_of(line));
    let or_own = |mark: Option<char>, own: &[u8]| mark.map_or(own.to_vec(), |mark| mark.to_string().into_bytes());
    for (at, cluster) in chars::clusters(line) {
        let width = chars::width_at(cluster, column, stops);
        let piece = match cluster {
            b"\t" if !list => spaces(width),
            b"\t" if !marks.tab.is_empty() => (0..width)
                .filter_map(|cell| marks.tab_cell(cell, width, at < text.start && text.end > 0))
                .collect::<String>()
                .into_bytes(),
            b" " => or_own(marks.space_at(line, at, &text), cluster),
            b"\xC2\xA0" | b"\xE2\x80\xAF" => or_own(marks.nbsp.first().copied(), cluster),
            _ => chars::printable(cluster),
        };
        column += chars::str_width(&piece);
        shown.extend(piece);
    }
    shown.extend(or_own(marks.eol.first().copied(), if line.is_empty() { b" " } else { b"" }));
    shown
}

pub fn show_line(ed: &mut Editor, line: usize, style: Style) {
    let text = ed.line(line);
    if !ed.passes_filter(&text) {
        return;
    }
    let width = (ed.line_count().ilog10() as usize + 1).max(ed.size(opt::numberwidth).saturating_sub(1));
    let number = (style.number || ed.flag(opt::number)).then(|| Chunk::new(format!("{line:width$} "), "LineNr"));
    let text = Chunk::new(rendered(ed, &text, style.list || ed.flag(opt::list)), "");
    ed.echo_chunks(number.into_iter().chain([text]));
}

/// `:print`, `:number` and `:list`
pub fn print(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let style =
        Style::parse(&call.arg)?.unwrap_or_default().with(if call.name == "number" { b'#' } else { call.name[0] });
    if ed.buf().text().is_empty() {
        bail!("E749: Empty buffer");
    }
    if super::global::in_global(ed) {
        ed.begin_listing();
    }
    for line in call.line1..=call.line2 {
        ed.check_interrupt()?;
        show_line(ed, line, style);
    }
    if !super::global::in_global(ed) {
        ed.push_jump();
    }
    ed.go_to_line(call.line2);
    Ok(())
}

/// `:=`
pub fn line_number(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let style = match Style::parse(&call.arg) {
        Err(_) if ed.speaks_neovim() => return ed.execute([b"lua =", &call.arg[..]].concat()),
        style => style?,
    };
    ed.message(call.line2.to_string());
    style.into_iter().for_each(|style| show_line(ed, ed.cursor().line, style));
    Ok(())
}

/// `:z`
pub fn page(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (flags, rest) = call.arg.split_at(call.arg.iter().take_while(|flag| b"l#p ".contains(flag)).count());
    let kind = rest.first().copied().filter(|kind| b"+-=^.".contains(kind));
    let (marks, digits) = rest.split_at(rest.iter().take_while(|&&mark| Some(mark) == kind).count());
    let (pages, line, last) = (marks.len() as i64, call.line2 as i64, ed.line_count() as i64);
    let size = match tenon_editor::value::parse_number(digits) {
        (size, 1..) if size >= 0 => size.min(2 * last),
        _ if !digits.is_empty() => bail!("E144: Non-numeric argument to :z"),
        _ if call.bang => ed.screen_size().0 as i64 - 1,
        _ if ed.tab().windows().len() == 1 => {
            2 * Some(ed.number(opt::scroll)).filter(|&scroll| scroll > 0).unwrap_or(ed.win().rect.height as i64 / 2)
        }
        _ => (ed.win().rect.height as i64 - 3).max(1),
    };
    let (first, end) = match kind {
        Some(b'-') => (line - size * pages + 1, line - size * (pages - 1)),
        Some(b'^') => (line - 2 * size, line - size),
        Some(b'.') => (line - (size + 1) / 2 + 1, line + (size + 1) / 2 - 1),
        Some(b'=') if digits.is_empty() => (line - (size + 1) / 2 + 2, line + (size + 1) / 2 - 2),
        Some(b'=') => (line - (size + 1) / 2 + 1, line + (size + 1) / 2 - 1),
        Some(_) => (line + size * (pages - 1) + 1, line + size * pages),
        None => (line + i64::from(call.addresses == 0), line + i64::from(call.addresses == 0) + size - 1),
    };
    let (style, rule) = (Style::parse(flags)?.unwrap_or_default(), "-".repeat(ed.screen_size().1 - 1));
    for shown in first.max(1)..=end.min(last) {
        let rules = usize::from(kind == Some(b'=') && shown == line);
        (0..rules).for_each(|_| ed.echo(rule.as_str()));
        show_line(ed, shown as usize, style);
        (0..rules).for_each(|_| ed.echo(rule.as_str()));
    }
    ed.set_cursor(Pos::new(if kind == Some(b'=') { line } else { end.clamp(1, last) } as usize, 0));
    Ok(())
}
