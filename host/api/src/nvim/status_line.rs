//! `nvim_eval_statusline()`.

use super::args::{ApiArgs, ApiOptions, row, window_handle};
use tenon_draw::status::{self, Piece};
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value, WindowId, bail, dict, opt};

pub const ROWS: &[Builtin] = &[row!(
    2,
    evaluate,
    "nvim_eval_statusline({format}, {opts}): the `str` and `width` of a status line, and on request its `highlights`."
)
.types("(string, dict): dict")];

fn status_column(
    ed: &mut Editor,
    format: &Str,
    id: WindowId,
    line: i64,
    width: Option<usize>,
    fill: &str,
) -> Result<Vec<Piece>> {
    let window = ed.window(id)?;
    if !(1..=ed.buffer_of(window).line_count() as i64).contains(&line) {
        bail!("Invalid 'use_statuscol_lnum': out of range");
    }
    let (distance, width) = ((line - window.cursor.line as i64).abs(), width.unwrap_or(ed.gutter(window).width()));
    let number = if window.options.flag(opt::relativenumber) && distance > 0 { distance } else { line };
    let format = bstr::ByteSlice::replace(format.as_bytes(), "%l", format!("%={number}"));
    let outer =
        [("lnum", line), ("relnum", distance), ("virtnum", 0)].map(|(name, own)| (name, ed.set_vvar(name, own)));
    let pieces = status::evaluate(ed, &format, id, Some(width).filter(|&width| width > 0), fill);
    outer.into_iter().for_each(|(name, value)| _ = ed.set_vvar(name, value));
    pieces
}

fn evaluate(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.options(1)?;
    options.check_keys("winid:I maxwidth:I fillchar:S highlights:B use_winbar:B use_tabline:B use_statuscol_lnum:I")?;
    let window = window_handle(ed, &options.given("winid").unwrap_or(0.into()))?;
    let (usual_width, usual_group) =
        match (options.flag("use_tabline"), options.flag("use_winbar"), window == ed.win().id) {
            (true, ..) => (ed.screen_size().1, "TabLineFill"),
            (_, true, is_current) => (ed.window(window)?.rect.width, if is_current { "WinBar" } else { "WinBarNC" }),
            (_, _, is_current) => {
                (ed.window(window)?.rect.width, if is_current { "StatusLine" } else { "StatusLineNC" })
            }
        };
    let width = options.number("maxwidth")?.map(|cells| cells.clamp(0, u16::MAX.into()) as usize);
    let fill_name = match usual_group {
        _ if options.contains("use_statuscol_lnum") => "",
        "StatusLine" => "stl",
        "StatusLineNC" => "stlnc",
        "WinBar" | "WinBarNC" => "wbr",
        _ => "",
    };
    let usual_fill = tenon_draw::fill_char(ed, ed.window(window)?, fill_name, " ");
    let fill = options.string("fillchar")?.unwrap_or(usual_fill.into());
    if tenon_text::chars::clusters(&fill).count() != 1 {
        bail!("Invalid 'fillchar': expected single character");
    }
    let pieces = match options.number("use_statuscol_lnum")? {
        Some(line) => status_column(ed, &args.text(0)?, window, line, width, &fill.lossy())?,
        None => status::evaluate(ed, &args.text(0)?, window, width.or(Some(usual_width)), &fill.lossy())?,
    };

    let (mut text, mut changes, mut section) = (String::new(), Vec::<(usize, Str)>::new(), 0);
    for piece in pieces {
        let group = if piece.group.is_empty() { usual_group.into() } else { piece.group };
        let is_new = std::mem::replace(&mut section, piece.section) != piece.section;
        if is_new || changes.last().is_none_or(|(_, last)| *last != group) {
            changes.pop_if(|(start, _)| *start == text.len());
            changes.push((text.len(), group));
        }
        text += &piece.text.lossy();
    }
    // The fill counts as one cell, whatever it is.
    let cells = tenon_text::chars::str_width(text.replace(&*fill.lossy(), " ").as_bytes());
    let result = dict! { "width" => cells, "str" => text };
    if options.flag("highlights") {
        let describe = |(start, group): (usize, Str)| dict! { "start" => start, "groups" => Value::list([usual_group.into()].into_iter().chain((group != usual_group).then(|| group.clone()))), "group" => group };
        result.insert("highlights", Value::list(changes.into_iter().map(describe)));
    }
    Ok(result.into())
}
