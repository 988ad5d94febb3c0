//! The tab panel.

use tenon_editor::windows::PanelScroll;
use tenon_editor::{Args, Builtin, Editor, Result, Value, dict, opt};

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    Builtin::new(0..=0, tabpanel_getinfo, "tabpanel_getinfo(): the side, width and scrolling of the tab panel.").types("(): dict"),
    Builtin::new(1..=2, tabpanel_scroll, "tabpanel_scroll({rows} [, {options}]): scroll the tab panel; true if it moved.").types("(number, dict): bool"),
];

fn tabpanel_getinfo(ed: &mut Editor, _: Args<'_>) -> Result<Value> {
    let PanelScroll { offset, rows, max_offset, .. } = ed.tabs.panel_scroll;
    let info = dict! {
        "align" => if ed.option_has(opt::tabpanelopt, "align:right") { "right" } else { "left" },
        "columns" => ed.tab_panel_columns().len(), "scrollbar" => ed.option_has(opt::tabpanelopt, "scrollbar"),
        "offset" => offset, "total" => rows, "max_offset" => max_offset,
    };
    Ok(info.into())
}

fn tabpanel_scroll(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let (rows, is_absolute) = (args.number(0)?, args.dict(1)?.flag("absolute"));
    let is_shown = !ed.tab_panel_columns().is_empty();
    let scroll = &mut ed.tabs.panel_scroll;
    let from = if is_absolute { 0 } else { scroll.offset };
    let offset = from.saturating_add_signed(rows as isize).min(scroll.max_offset);
    Ok((is_shown && std::mem::replace(&mut scroll.offset, offset) != offset).into())
}
