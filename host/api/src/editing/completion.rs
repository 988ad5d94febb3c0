//! Completion in Insert mode, as scripts drive and inspect it.

use tenon_editor::{Args, Builtin, Editor, Result, Value, bail, dict};
use tenon_modes::complete::{self, Completing, Gathering, Item};

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(2..=2, offer, "complete({startcol}, {matches}): offer matches for the text from a column, in Insert mode.").method_base(1),
    Builtin::new(1..=1, add, "complete_add({item}): add a match, from a 'completefunc'."),
    Builtin::new(0..=0, check, "complete_check(): whether a 'completefunc' should stop looking."),
    Builtin::new(0..=1, info, "complete_info([{what}]): the state of the completion."),
    Builtin::new(0..=0, |ed, _| Ok(Value::flag(has_menu(ed))), "pumvisible(): whether the completion menu is shown."),
    Builtin::new(0..=0, position, "pum_getpos(): the size and place of the completion menu."),
    Builtin::new(4..=4, select, "nvim_select_popupmenu_item({item}, {insert}, {finish}, {opts}): select a match, from 0, or none for -1."),
];

fn select(ed: &mut Editor, args: Args) -> Result<Value> {
    let (index, finishes) = (usize::try_from(args.number(0)?).ok(), args.number(2)? != 0);
    complete::select(ed, index, finishes || args.number(1)? != 0)?;
    if finishes {
        complete::finish(ed, "accept")?;
    }
    Ok(Value::Null)
}

fn has_menu(ed: &Editor) -> bool {
    ed.display.menu.as_ref().is_some_and(|menu| !matches!(menu.place, tenon_editor::mode::MenuPlace::Row))
}

fn offer(ed: &mut Editor, args: Args) -> Result<Value> {
    if !ed.mode.is_inserting() {
        bail!("E785: complete() can only be used in Insert mode");
    }
    let items =
        args.list(1)?.to_vec().iter().filter_map(|item| Item::from_value(item).transpose()).collect::<Result<_>>()?;
    if let Ok(col @ 1..) = usize::try_from(args.number(0)?) {
        complete::offer(ed, col - 1, items)?;
    }
    Ok(0.into())
}

fn add(ed: &mut Editor, args: Args) -> Result<Value> {
    const ALREADY_THERE: i64 = 2;
    let (item, added) = (Item::from_value(&args[0])?, &mut ed.state::<Gathering>().added);
    Ok(match item {
        Some(item) if added.iter().any(|old| old.word == item.word) => ALREADY_THERE.into(),
        item => Value::flag(item.map(|item| added.push(item)).is_some()),
    })
}

fn check(ed: &mut Editor, _: Args) -> Result<Value> {
    Ok(Value::flag(ed.state::<Gathering>().is_late() || !ed.typeahead.input.is_empty()))
}

fn info(ed: &mut Editor, args: Args) -> Result<Value> {
    let wanted = args
        .first()
        .map_or(Ok(["mode", "pum_visible", "items", "selected"].map(Into::into).to_vec()), Value::to_lines)?;
    let (after_ctrl_x, active) = (ed.state::<Completing>().after_ctrl_x, complete::active(ed));
    let all = dict! {
        "mode" => if after_ctrl_x { "ctrl_x" } else { active.map_or("", |active| active.source.name()) },
        "pum_visible" => Value::flag(has_menu(ed)),
        "items" => Value::list(active.iter().flat_map(|active| active.items.iter().map(Item::to_dict))),
        "matches" => Value::list(active.iter().flat_map(|active| active.shown.iter().map(|&index| active.items[index].to_dict()))),
        "selected" => active.and_then(|active| active.selected).map_or(Value::from(-1), Value::from),
    };
    if let Some(chosen) = active.and_then(|active| active.chosen()) {
        all.insert("completed", chosen.to_dict());
    }
    Ok(Value::Dict(wanted.into_iter().filter_map(|key| Some((key.clone(), all.get(key)?))).collect()))
}

fn position(ed: &mut Editor, _: Args) -> Result<Value> {
    let Some(menu) = ed.display.menu.as_ref().filter(|_| has_menu(ed)) else { return Ok(dict! {}.into()) };
    let ((row, col), rect, size) = (ed.cursor_cell(ed.win()), ed.win().rect, menu.items.len());
    let typed = complete::active(ed).map_or(0, |active| tenon_text::chars::str_width(&active.text(ed)));
    let limit = Some(ed.size(tenon_editor::opt::pumheight)).filter(|&limit| limit > 0).unwrap_or(usize::MAX);
    let height = size.min(limit).min(ed.screen_size().0.saturating_sub(rect.row + row + 2).max(1));
    let width = menu
        .items
        .iter()
        .map(|item| tenon_text::chars::str_width(&item.word) + 1)
        .max()
        .unwrap_or(0)
        .max(ed.size(tenon_editor::opt::pumwidth));
    Ok(dict! { "height" => height, "width" => width, "row" => rect.row + row + 1, "col" => (rect.col + col).saturating_sub(typed), "size" => size, "scrollbar" => height < size }.into())
}
