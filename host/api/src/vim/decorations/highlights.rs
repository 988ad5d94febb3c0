//! `hlID()`, `hlget()`, `hlset()` and the `synID*()` functions that read highlight groups.

use tenon_editor::extmarks::Namespace;
use tenon_editor::highlight::{Attributes, BACKGROUND, Definition, FOREGROUND, GroupId, Highlights, SPECIAL};
use tenon_editor::options::opt;
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Value, bail, dict};

pub const ROWS: &[Builtin] = &[
    Builtin::new(1..=1, id, "hlID({name}): the id of a highlight group, or 0.").types("(string): number"),
    Builtin::new(1..=1, id, "highlightID({name}): an old name of `hlID()`.").types("(string): number"),
    Builtin::new(1..=1, exists, "hlexists({name}): whether there is such a highlight group.").types("(string): number"),
    Builtin::new(1..=1, exists, "highlight_exists({name}): an old name of `hlexists()`.").types("(string): number"),
    Builtin::new(0..=2, get, "hlget([{name} [, {resolve}]]): a list that describes one highlight group, or all.")
        .types("(string, bool): list<dict>"),
    Builtin::new(1..=1, set, "hlset({list}): changes highlight groups, given as `hlget()` describes them.")
        .types("(list): number"),
    Builtin::new(1..=1, translate, "synIDtrans({id}): the id of the group at the end of its links.")
        .types("(number): number"),
    Builtin::new(
        2..=3,
        attribute,
        "synIDattr({id}, {what} [, {mode}]): a group's `name`, a colour such as `fg`, or a flag.",
    )
    .types("(number, string, string): string"),
];

const ATTRIBUTE_KEYS: [&str; 3] = ["term", "cterm", "gui"];
const TEXT_KEYS: [&str; 10] =
    ["start", "stop", "ctermfg", "ctermbg", "ctermul", "ctermfont", "guifg", "guibg", "guisp", "font"];

fn id(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(ed.highlights.find(&args.string(0)?).map_or(0, |id| id.0).into())
}

fn exists(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(Value::flag(ed.highlights.find(&args.string(0)?).is_some()))
}

fn group(ed: &Editor, args: Args) -> Result<Option<GroupId>> {
    Ok(u32::try_from(args.number(0)?).ok().map(GroupId).filter(|&id| !ed.highlights.name(id).is_empty()))
}

fn translate(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(group(ed, args)?.map_or(0, |id| ed.follow_links(Namespace::GLOBAL, id).0.0).into())
}

fn attribute(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(id) = group(ed, args)? else { return Ok("".into()) };
    let (what, definition) = (args.string(1)?.lossy().to_lowercase(), ed.highlight(id));
    let usual_mode = if ed.flag(opt::termguicolors) { b'g' } else { b'c' };
    let mode =
        args.string(2)?.first().map(u8::to_ascii_lowercase).filter(|mode| b"tcg".contains(mode)).unwrap_or(usual_mode);
    let color = |which: usize| match (mode, &definition.gui_colors[which], definition.cterm_colors[which]) {
        (b'g', Some(color), _) if what.ends_with('#') => format!("#{:06x}", color.rgb),
        (b'g', Some(color), _) => color.name.to_string(),
        (b'c', _, Some(number)) => number.to_string(),
        _ => String::new(),
    };
    let attributes = match mode {
        b't' => definition.term,
        b'c' => definition.cterm,
        _ => definition.gui,
    };
    Ok(match what.trim_end_matches('#') {
        "name" => return Ok(ed.highlights.name(id).into()),
        "font" => {
            let key = if mode == b'c' { "ctermfont" } else { "font" };
            definition.unused.iter().find(|(own, _)| *own == key).map(|(_, font)| font.to_string()).unwrap_or_default()
        }
        "fg" | "foreground" => color(FOREGROUND),
        "bg" | "background" => color(BACKGROUND),
        "sp" | "ul" => color(SPECIAL),
        name => {
            let wanted = Attributes::named(if name == "strike" { "strikethrough" } else { name });
            if wanted.is_some_and(|wanted| attributes.intersects(wanted)) { "1" } else { "" }.into()
        }
    }
    .into())
}

fn describe(ed: &Editor, id: GroupId, resolves: bool) -> Dict {
    let definition = if resolves { ed.follow_links(Namespace::GLOBAL, id).1 } else { ed.highlight(id) };
    let entry = dict! { "id" => id.0, "name" => ed.highlights.name(id) };
    for (key, value) in definition.settings() {
        match ATTRIBUTE_KEYS.contains(&key) {
            true => entry.insert(key, value.split(',').map(|name| (name, true.into())).collect::<Dict>()),
            false => entry.insert(key, value),
        };
    }
    if let Some(target) = definition.link {
        entry.insert("linksto", ed.highlights.name(target));
        if definition.default_link == Some(target) {
            entry.insert("default", true);
        }
    }
    if definition.is_cleared() {
        entry.insert("cleared", true);
    }
    entry
}

fn get(ed: &mut Editor, args: Args) -> Result<Value> {
    let (name, resolves) = (args.string(0)?, args.flag(1)?);
    let ids: Vec<_> =
        if args.is_empty() { ed.highlights.all().collect() } else { Vec::from_iter(ed.highlights.find(&name)) };
    Ok(Value::list(ids.into_iter().map(|id| describe(ed, id, resolves))))
}

/// The settings of an entry, as `:highlight` spells them.
fn settings(entry: &Dict) -> Result<Vec<(&'static str, String)>> {
    let mut settings = Vec::new();
    for key in ATTRIBUTE_KEYS {
        match entry.get(key) {
            Some(Value::Dict(flags)) => {
                let names =
                    flags.to_vec().into_iter().map(|(name, _)| name.to_string()).filter(|name| flags.flag(name));
                settings
                    .push((key, names.filter(|name| Attributes::named(name).is_some()).collect::<Vec<_>>().join(",")));
            }
            Some(_) => bail!("E715: Dictionary required"),
            None => {}
        }
    }
    for key in TEXT_KEYS {
        match entry.get(key) {
            Some(Value::String(text)) => settings.push((key, text.to_string())),
            Some(_) => bail!("E928: String required"),
            None => {}
        }
    }
    Ok(settings)
}

fn apply(ed: &mut Editor, entry: &Dict) -> Result<bool> {
    let Some(name) = entry.string("name")?.filter(|name| !name.is_empty()) else { return Ok(false) };
    let (id, is_default, is_forced) = (ed.group_named(&name)?, entry.flag("default"), entry.flag("force"));
    if entry.flag("cleared") {
        ed.set_highlight(Namespace::GLOBAL, id, Some(ed.highlight(id).cleared()));
    }
    if let Some(target) = entry.get("linksto") {
        let Value::String(target) = target else { bail!("E928: String required") };
        return ed.link_highlight(id, &target, is_default, is_forced).map(|()| true);
    }
    let (settings, mut definition): (_, Definition) = (settings(entry)?, ed.highlight(id).clone());
    if !settings.is_empty() && (!is_default || definition.is_cleared()) {
        settings.iter().try_for_each(|(key, value)| definition.set(key, value, ed.highlight(Highlights::NORMAL)))?;
        ed.set_highlight(Namespace::GLOBAL, id, Some(Definition { link: None, ..definition }));
    }
    Ok(true)
}

fn set(ed: &mut Editor, args: Args) -> Result<Value> {
    for entry in args.list(0)?.to_vec() {
        let Value::Dict(entry) = entry else { bail!("E715: Dictionary required") };
        if !apply(ed, &entry)? {
            return Ok((-1).into());
        }
    }
    Ok(0.into())
}
