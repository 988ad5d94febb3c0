//! `:retab`, `:left`, `:right` and `:center`.

use tenon_editor::ex::Invocation;
use tenon_editor::options::Target;

use crate::indent;
use crate::motion::trimmed_len;
use crate::prelude::*;

const DEFAULT_WIDTH: usize = 80;

pub fn retab(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let argument = call.arg.lossy();
    let (only_indent, number) =
        argument.strip_prefix("-indentonly").map_or((false, &*argument), |rest| (true, rest.trim()));
    let (old, column) = (&ed.tab_stops(), ed.wanted_column());
    let given = match number {
        "" | "0" => None,
        _ if number.starts_with('-') => bail!("E487: Argument must be positive"),
        _ => Some(TabStops::parse(number.as_bytes()).ok_or_else(|| Error::invalid_argument(&call.arg))?),
    };
    let new = given.as_ref().unwrap_or(old);
    for line in call.line1..=call.line2 {
        let text = ed.line(line);
        let (mut laid_out, mut width) = (Vec::with_capacity(text.len()), 0);
        for run in text.chunk_by(|&a, &b| chars::is_blank(a) == chars::is_blank(b)) {
            let end =
                chars::clusters(run).fold(width, |width, (_, cluster)| width + chars::width_at(cluster, width, old));
            let (has_tab, expands) = (run.contains(&b'\t'), ed.flag(opt::expandtab));
            let applies =
                chars::is_blank(run[0]) && (has_tab || call.bang && run.len() > 1) && !(only_indent && width > 0);
            let blanks = applies
                .then(|| if expands { padding(end - width) } else { indent::tabbed(width..end, new) })
                .transpose()?;
            laid_out.extend(
                blanks.as_deref().filter(|blanks| expands || has_tab || blanks.len() < run.len()).unwrap_or(run),
            );
            width = end;
        }
        if text != laid_out {
            ed.set_line(line, &laid_out)?;
        }
    }
    if given.is_some() && (!new.is_even() || !ed.string(opt::vartabstop).is_empty()) {
        ed.set_option(opt::vartabstop, number, Target::Local)?;
    } else if new != old {
        ed.set_option(opt::tabstop, new.gap_at(0), Target::Local)?;
    }
    ed.win_mut().wanted_column = Some(column);
    ed.go_to_wanted_column(ed.cursor().line);
    Ok(())
}

pub fn align(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let given = tenon_editor::value::parse_number(&call.arg).0.max(0) as usize;
    let width = [given, crate::format::text_width(ed)].into_iter().find(|&width| width > 0).unwrap_or(DEFAULT_WIDTH);
    check_width(width)?;
    for line in call.line1..=call.line2 {
        let (whole, stops) = (ed.line(line), &ed.tab_stops());
        let text = chars::skip_blanks(&whole[..trimmed_len(&whole)]);
        let end_at = |indent: usize| {
            chars::clusters(text).fold(indent, |end, (_, cluster)| end + chars::width_at(cluster, end, stops))
        };
        let room = width.saturating_sub(end_at(indent::of_line(ed, line)) - indent::of_line(ed, line));
        let indent = match call.name.as_bytes() {
            b"left" => given,
            _ if text.is_empty() => continue,
            b"center" => room / 2,
            // Tabs in the text change its width as it moves.
            _ => (room.saturating_sub(stops.gap_at(room))..=room + stops.gap_at(room))
                .rev()
                .find(|&indent| end_at(indent) <= width)
                .unwrap_or(0),
        };
        indent::set(ed, line, indent)?;
    }
    ed.go_to_text(ed.cursor().line);
    Ok(())
}
