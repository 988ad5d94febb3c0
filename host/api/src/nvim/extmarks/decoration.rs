//! An extmark's decoration, to and from the options of `nvim_buf_set_extmark()`.

use crate::nvim::args::{ApiOptions, expected};
use crate::nvim::highlights::group_from;
use std::rc::Rc;
use tenon_editor::extmarks::{Decoration, Piece, Placement, Sign};
use tenon_editor::highlight::GroupId;
use tenon_editor::value::Entries;
use tenon_editor::{Dict, Editor, Result, Str, Value, bail, error, list};
use tenon_text::chars::str_width;

const DEFAULT_PRIORITY: i64 = 4096;
const SIGN_WIDTH: usize = 2;
const PLACEMENTS: [(&str, Placement); 5] = [
    ("eol", Placement::EndOfLine),
    ("eol_right_align", Placement::EndOfLineRight),
    ("overlay", Placement::Overlay),
    ("right_align", Placement::Right),
    ("inline", Placement::Inline),
];
const SIGN_GROUPS: [&str; 4] = ["sign_hl_group", "cursorline_hl_group", "number_hl_group", "line_hl_group"];

/// It is kept for those who ask, and not shown.
struct Url(Str);

fn url(decoration: &Decoration) -> Option<&Str> {
    Some(&decoration.detail.as_ref()?.downcast_ref::<Url>()?.0)
}

/// What `convert` gives for each item of a list, or for any other value itself.
#[inline]
fn each<T>(value: Option<Value>, mut convert: impl FnMut(Value) -> Result<Option<T>>) -> Result<Vec<T>> {
    let Some(Value::List(list)) = value else {
        return Ok(value.map(convert).transpose()?.flatten().map_or(Vec::new(), |only| vec![only]));
    };
    let mut all = Vec::with_capacity(list.len());
    for item in (0..).map_while(|index| list.get(index)) {
        all.extend(convert(item)?);
    }
    Ok(all)
}

#[inline]
fn groups(ed: &mut Editor, value: Option<Value>) -> Result<Vec<GroupId>> {
    each(value, |name| if name.is_null() { Ok(None) } else { group_from(ed, &name) })
}

fn pieces(ed: &mut Editor, value: Option<Value>) -> Result<Vec<Piece>> {
    each(value, |chunk| match chunk {
        Value::List(parts) if !parts.is_empty() => {
            Ok(Some(Piece { text: parts.get(0).unwrap_or_default().to_str()?, groups: groups(ed, parts.get(1))? }))
        }
        _ => Err(expected("Array", "chunk")),
    })
}

fn sign(ed: &mut Editor, options: &Dict) -> Result<Option<Sign>> {
    let text = options.string("sign_text")?.filter(|text| !text.is_empty());
    if text.is_none() && SIGN_GROUPS.iter().all(|key| options.given(key).is_none()) {
        return Ok(None);
    }
    let text = text.map(|text| match SIGN_WIDTH.checked_sub(str_width(&text)) {
        Some(padding) => Ok(Str::concat(&[&text, &b"  "[..padding]])),
        None => bail!("Invalid 'sign_text'"),
    });
    let mut found = [None; SIGN_GROUPS.len()];
    for (group, key) in found.iter_mut().zip(SIGN_GROUPS) {
        *group = groups(ed, options.given(key))?.pop();
    }
    let [text_group, cursor_line_group, number_group, line_group] = found;
    let sign = Sign { text: text.transpose()?, text_group, cursor_line_group, number_group, line_group };
    Ok((sign.text.is_some() || found.iter().any(Option::is_some)).then_some(sign))
}

/// `None` for a mark that shows nothing.
pub fn parse(ed: &mut Editor, options: &Dict) -> Result<Option<Decoration>> {
    let placement = match (options.number("virt_text_win_col")?, options.string("virt_text_pos")?) {
        (Some(column), _) => Placement::Column(column.max(0) as usize),
        (None, Some(name)) => {
            PLACEMENTS
                .iter()
                .find(|(own, _)| name == *own)
                .ok_or_else(|| error!("Invalid 'virt_text_pos': '{name}'"))?
                .1
        }
        (None, None) => Placement::default(),
    };
    for (key, choices) in
        [("hl_mode", &["replace", "combine", "blend"][..]), ("virt_lines_overflow", &["trunc", "scroll"])]
    {
        if let Some(word) = options.string(key)?.filter(|word| !choices.iter().any(|own| word == own)) {
            bail!("Invalid '{key}': '{word}'");
        }
    }
    let decoration = Decoration {
        priority: options.number("priority")?.unwrap_or(DEFAULT_PRIORITY),
        groups: groups(ed, options.given("hl_group"))?,
        fills_line: options.flag("hl_eol"),
        text: pieces(ed, options.given("virt_text"))?,
        placement,
        text_combines: options.string("hl_mode")?.is_some_and(|mode| mode != "replace"),
        lines: each(options.given("virt_lines"), |line| pieces(ed, Some(line)).map(Some))?,
        lines_above: options.flag("virt_lines_above"),
        lines_from_edge: options.flag("virt_lines_leftcol"),
        sign: sign(ed, options)?,
        conceal: options.string("conceal")?,
        hides_lines: options.given("conceal_lines").is_some(),
        spell: options.given("spell").map(|_| options.flag("spell")),
        detail: options.string("url")?.map(|url| Rc::new(Url(url)) as _),
        text_gives_way: options.flag("virt_text_hide"),
        ..Decoration::default()
    };
    let kinds: [&[u8]; 4] = [b"highlight", b"sign", b"virt_text", b"virt_lines"];
    Ok(kinds.iter().any(|kind| is_of_kind(&decoration, kind)).then_some(decoration))
}

pub fn is_of_kind(decoration: &Decoration, kind: &[u8]) -> bool {
    match kind {
        b"highlight" => {
            let conceals = decoration.conceal.is_some() || decoration.hides_lines;
            !decoration.groups.is_empty() || conceals || decoration.spell.is_some() || url(decoration).is_some()
        }
        b"sign" => decoration.sign.is_some(),
        b"virt_text" => !decoration.text.is_empty(),
        b"virt_lines" => !decoration.lines.is_empty(),
        _ => false,
    }
}

/// Adds to `details`, with groups by name or by id.
pub fn describe(ed: &Editor, decoration: &Decoration, by_name: bool, details: &mut Entries) {
    let group = |&id: &GroupId| if by_name { Value::from(ed.highlights.name(id)) } else { id.0.into() };
    let groups = |ids: &[GroupId]| match ids {
        [] => None,
        [only] => Some(group(only)),
        several => Some(Value::list(several.iter().map(group))),
    };
    let piece = |Piece { text, groups: own }: &Piece| groups(own).map_or_else(|| list![text], |own| list![text, own]);
    let only_conceals = decoration.conceal.is_some() && decoration.groups.is_empty() && decoration.text.is_empty();
    if !only_conceals {
        details.add("priority", decoration.priority);
    }
    decoration.conceal.iter().for_each(|stand_in| details.add("conceal", stand_in));
    if decoration.hides_lines {
        details.add("conceal_lines", "");
    }
    decoration.spell.into_iter().for_each(|spell| details.add("spell", spell));
    url(decoration).into_iter().for_each(|url| details.add("url", url));
    if let Some(groups) = groups(&decoration.groups) {
        details.add("hl_group", groups);
        details.add("hl_eol", decoration.fills_line);
    }
    if !decoration.text.is_empty() {
        let placement =
            PLACEMENTS.iter().find(|(_, own)| *own == decoration.placement).map_or("win_col", |(name, _)| name);
        details.add("virt_text_hide", decoration.text_gives_way);
        details.add("virt_text_repeat_linebreak", false);
        details.add("virt_text", Value::list(decoration.text.iter().map(piece)));
        details.add("virt_text_pos", placement);
        if decoration.text_combines {
            details.add("hl_mode", "combine");
        }
        if let Placement::Column(column) = decoration.placement {
            details.add("virt_text_win_col", column);
        }
    }
    if !decoration.lines.is_empty() {
        details.add("virt_lines", Value::list(decoration.lines.iter().map(|line| Value::list(line.iter().map(piece)))));
        details.add("virt_lines_above", decoration.lines_above);
        details.add("virt_lines_leftcol", decoration.lines_from_edge);
    }
    if let Some(sign) = &decoration.sign {
        let ids = [sign.text_group, sign.cursor_line_group, sign.number_group, sign.line_group];
        for (key, id) in SIGN_GROUPS.into_iter().zip(ids) {
            id.iter().for_each(|id| details.add(key, group(id)));
        }
        sign.text.iter().for_each(|text| details.add("sign_text", text));
    }
}
