//! Signs: named definitions, placed on lines as extmarks in one namespace for each group.

use super::existing_buffer;
use indexmap::IndexMap;
use std::cmp::Reverse;
use std::rc::Rc;
use tenon_editor::extmarks::{Decoration, Extmark, Namespace, Sign};
use tenon_editor::owner::Slot;
use tenon_editor::{Args, BufferId, Builtin, Dict, Editor, Pos, Result, Str, Value, bail, dict, error};
use tenon_text::chars;

pub const ROWS: &[Builtin] = &[
    Builtin::new(
        1..=2,
        define_function,
        "sign_define({name} [, {options}]): defines or changes a sign, or a list of them.",
    )
    .types("(string|list, dict): any"),
    Builtin::new(0..=1, undefine_function, "sign_undefine([{name}]): removes a definition, a list of them, or all.")
        .types("(string|list<string>): number"),
    Builtin::new(0..=1, get_defined, "sign_getdefined([{name}]): a list that describes one definition, or all.")
        .types("(string): list<dict>"),
    Builtin::new(
        4..=5,
        place_function,
        "sign_place({id}, {group}, {name}, {buf} [, {options}]): places a sign; gives its id.",
    )
    .types("(number, string, string, string|number, dict): number"),
    Builtin::new(1..=1, place_list, "sign_placelist({list}): places signs, and gives their ids.")
        .types("(list): list<number>"),
    Builtin::new(1..=2, unplace_function, "sign_unplace({group} [, {options}]): removes signs, by `buffer` and `id`.")
        .types("(string, dict): number"),
    Builtin::new(1..=1, unplace_list, "sign_unplacelist({list}): removes signs.").types("(list): list<number>"),
    Builtin::new(
        0..=2,
        get_placed,
        "sign_getplaced([{buf} [, {options}]]): placed signs, by `group`, `id` and `lnum`.",
    )
    .types("(string|number, dict): list<dict>"),
    Builtin::new(3..=3, jump_function, "sign_jump({id}, {group}, {buf}): goes to a sign, and gives its line.")
        .types("(number, string, string|number): number"),
];

const DEFAULT_PRIORITY: i64 = 10;
const WIDTH: usize = 2;
const NAMESPACE_PREFIX: &[u8] = b"tenon.signs.";
pub const ALL_GROUPS: &str = "*";
pub const ATTRIBUTES: [&str; 7] = ["icon", "text", "priority", "linehl", "texthl", "culhl", "numhl"];

/// The attributes of each sign, as `sign_getdefined()` gives them.
#[derive(Default)]
struct Definitions(IndexMap<Str, Dict>);

#[derive(Clone, PartialEq, Eq, Hash)]
struct DefinitionSlot(Str);

impl Slot for DefinitionSlot {
    type State = Option<Dict>;

    fn read(&self, ed: &Editor) -> Option<Dict> {
        ed.states.get::<Definitions>()?.0.get(&self.0).cloned()
    }

    fn write(&self, ed: &mut Editor, definition: Option<Dict>) {
        let all = &mut ed.state::<Definitions>().0;
        match definition {
            Some(definition) => all.insert(self.0.clone(), definition),
            None => all.shift_remove(&self.0),
        };
    }

    fn describe(&self) -> String {
        format!("sign {}", self.0)
    }
}

/// What a sign's extmark keeps beyond its look.
pub struct Placed {
    pub name: Str,
    pub group: Str,
    pub priority: i64,
    /// Among equals, the latest comes first.
    age: u64,
}

#[derive(Default)]
struct PlacedCount(u64);

pub fn detail(mark: &Extmark) -> Option<&Placed> {
    mark.decoration.as_ref()?.detail.as_ref()?.downcast_ref()
}

/// A number as a name has no leading zeroes.
fn canonical(name: &[u8]) -> Str {
    let zeroes = name.iter().take_while(|&&byte| byte == b'0').count().min(name.len().saturating_sub(1));
    name[zeroes..].into()
}

pub fn definition(ed: &Editor, name: &[u8]) -> Result<Dict> {
    DefinitionSlot(canonical(name)).read(ed).ok_or_else(|| error!("E155: Unknown sign: {}", tenon_editor::show(name)))
}

pub fn definitions(ed: &mut Editor) -> Vec<Dict> {
    ed.state::<Definitions>().0.values().map(|definition| Dict::from_iter(definition.to_vec())).collect()
}

fn padded(text: &Str) -> Result<Str> {
    let is_printable = chars::clusters(text).all(|(_, cluster)| chars::placeholder(cluster).is_none());
    match chars::str_width(text) {
        width @ 1..=WIDTH if is_printable => Ok(Str::concat(&[text, &b"  "[width..]])),
        _ => bail!("E239: Invalid sign text: {text}"),
    }
}

pub fn define(ed: &mut Editor, name: &[u8], options: &Dict) -> Result<()> {
    let name = canonical(name);
    let definition =
        definition(ed, &name).map_or_else(|_| dict! { "name" => &name }, |old| Dict::from_iter(old.to_vec()));
    for key in ATTRIBUTES {
        let Some(text) = options.string(key)? else { continue };
        match key {
            "text" if text.is_empty() && ed.speaks_neovim() => definition.remove(key),
            "text" => definition.insert(key, padded(&text)?),
            "priority" => definition.insert(key, Value::from(text).to_number()?),
            "icon" => definition.insert(key, text),
            _ if text.is_empty() => definition.remove(key),
            _ => definition.insert(key, ed.highlights.intern(&text).map(|id| ed.highlights.name(id))?),
        };
    }
    ed.register(DefinitionSlot(name.clone()), Some(definition));
    refresh(ed, &name)
}

pub fn undefine(ed: &mut Editor, name: &[u8]) -> Result<()> {
    definition(ed, name)?;
    ed.register(DefinitionSlot(canonical(name)), None);
    refresh(ed, &canonical(name))
}

fn decoration(ed: &Editor, placed: Rc<dyn std::any::Any>) -> Option<Rc<Decoration>> {
    let Placed { name, priority, .. } = placed.downcast_ref()?;
    let (definition, priority) = (definition(ed, name).unwrap_or_default(), *priority);
    let group = |key| ed.highlights.find(&definition.string(key).ok()??);
    let sign = Sign {
        text: definition.string("text").ok().flatten(),
        text_group: group("texthl"),
        cursor_line_group: group("culhl"),
        number_group: group("numhl"),
        line_group: group("linehl"),
    };
    Some(Rc::new(Decoration { priority, sign: Some(sign), detail: Some(placed), ..Decoration::default() }))
}

/// Gives the placed signs of that name its present look.
fn refresh(ed: &mut Editor, name: &Str) -> Result<()> {
    for buffer in all_buffers(ed) {
        for mark in placed(ed, buffer, ALL_GROUPS.as_bytes())?.into_iter().rev() {
            let kept = mark.decoration.as_ref().and_then(|old| old.detail.clone());
            if let Some(kept) = kept.filter(|_| detail(&mark).is_some_and(|placed| placed.name == *name)) {
                let decoration = decoration(ed, kept);
                ed.buffer_mut(buffer)?.extmarks.set(Extmark { decoration, ..mark });
            }
        }
    }
    Ok(())
}

pub fn all_buffers(ed: &Editor) -> Vec<BufferId> {
    ed.buffers().map(|buffer| buffer.id).collect()
}

fn namespace(ed: &mut Editor, group: &[u8]) -> Namespace {
    ed.namespaces().create(&[NAMESPACE_PREFIX, group].concat())
}

/// By line, and then in the order that they are shown in.
pub fn placed(ed: &mut Editor, buffer: BufferId, group: &[u8]) -> Result<Vec<Extmark>> {
    let is_wanted = |name: &Str| {
        name.strip_prefix(NAMESPACE_PREFIX).is_some_and(|own| own == group || group == ALL_GROUPS.as_bytes())
    };
    let namespaces: Vec<_> =
        ed.namespaces().named.iter().filter(|(name, _)| is_wanted(name)).map(|(_, &id)| id).collect();
    let extmarks = &ed.buffer(buffer)?.extmarks;
    let mut marks: Vec<_> = namespaces.into_iter().flat_map(|namespace| extmarks.in_namespace(namespace)).collect();
    marks.sort_by_key(|mark| (mark.start.line, Reverse(detail(mark).map(|placed| (placed.priority, placed.age)))));
    Ok(marks)
}

/// Takes `id`, `group`, `name`, `buffer`, `lnum` and `priority`. Without a line it changes a placed sign.
pub fn place(ed: &mut Editor, options: &Dict) -> Result<u32> {
    let (Some(name), Some(buffer), group) =
        (options.string("name")?, options.get("buffer"), options.string("group")?.unwrap_or_default())
    else {
        bail!("E474: Invalid argument");
    };
    let id = u32::try_from(options.number("id")?.unwrap_or(0)).map_err(|_| error!("E474: Invalid argument"))?;
    let (buffer, usual_priority) = (existing_buffer(ed, &buffer)?, definition(ed, &name)?.number("priority")?);
    if group == ALL_GROUPS {
        bail!("E474: Invalid argument");
    }
    let namespace = namespace(ed, &group);
    let line = match options.get("lnum") {
        Some(Value::String(place)) if !place.first().is_some_and(u8::is_ascii_digit) => {
            ed.call("line", &[place.into()])?.to_number()?
        }
        Some(line) => line.to_number()?,
        None => {
            let old = ed.buffer(buffer)?.extmarks.get(namespace, id);
            old.ok_or_else(|| error!("E885: Not possible to change sign {name}"))?.start.line as i64
        }
    };
    if line < 1 {
        bail!("E474: Invalid argument");
    }
    ed.state::<PlacedCount>().0 += 1;
    let (priority, age) =
        (options.number("priority")?.or(usual_priority).unwrap_or(DEFAULT_PRIORITY), ed.state::<PlacedCount>().0);
    let decoration = decoration(ed, Rc::new(Placed { name: canonical(&name), group, priority, age }));
    let start = Pos::new(line as usize, 0);
    ed.set_extmark(buffer, Extmark { namespace, id, start, keeps_to_line: true, decoration, ..Extmark::default() })
}

/// Takes `group`, `buffer` and `id`, and says whether there was any such sign.
pub fn unplace(ed: &mut Editor, options: &Dict) -> Result<bool> {
    let (group, id) = (options.string("group")?.unwrap_or_default(), options.number("id")?);
    if id.is_some_and(|id| id <= 0) {
        bail!("E474: Invalid argument");
    }
    let buffers =
        options.get("buffer").map_or(Ok(all_buffers(ed)), |name| existing_buffer(ed, &name).map(|id| vec![id]))?;
    let (mut found, namespace) = (false, namespace(ed, &group));
    for buffer in buffers {
        let mut marks = match id {
            Some(id) if group != ALL_GROUPS => Vec::from_iter(ed.buffer(buffer)?.extmarks.get(namespace, id as u32)),
            _ => placed(ed, buffer, &group)?,
        };
        marks.retain(|mark| id.is_none_or(|id| id == i64::from(mark.id)));
        found |= !marks.is_empty();
        ed.buffer_mut(buffer)?.extmarks.remove_all(marks);
    }
    Ok(found)
}

pub fn jump(ed: &mut Editor, id: i64, group: &[u8], buffer: BufferId) -> Result<usize> {
    let mark = placed(ed, buffer, group)?.into_iter().find(|mark| i64::from(mark.id) == id);
    let line = mark.ok_or_else(|| error!("E157: Invalid sign ID: {id}"))?.start.line;
    match ed.tab().windows().into_iter().find(|&window| ed.window(window).is_ok_and(|window| window.buffer == buffer)) {
        _ if ed.buf().id == buffer => {}
        Some(window) => ed.enter_window(window)?,
        None if ed.buffer(buffer)?.name().is_empty() => {
            bail!("E934: Cannot jump to a buffer that does not have a name")
        }
        None => ed.switch_buffer(buffer, &Default::default())?,
    }
    ed.set_cursor(ed.first_non_blank(line.min(ed.buf().line_count())));
    Ok(line)
}

/// Runs `action` on each dictionary of a list. One that fails is reported, and gives -1.
fn for_each(ed: &mut Editor, args: Args, action: impl Fn(&mut Editor, &Value) -> Result<i64>) -> Result<Value> {
    let results =
        args.list(0)?.to_vec().into_iter().map(|item| action(ed, &item).or_else(|error| ed.report(error).map(|()| -1)));
    Ok(Value::list(results.collect::<Result<Vec<_>>>()?))
}

fn as_dict(value: &Value) -> Result<&Dict> {
    if let Value::Dict(dict) = value { Ok(dict) } else { bail!("E715: Dictionary required") }
}

fn define_function(ed: &mut Editor, args: Args) -> Result<Value> {
    let named = |ed: &mut Editor, name: Str, options: &Dict| {
        if name.is_empty() { Ok(-1) } else { define(ed, &name, options).map(|()| 0) }
    };
    match args[..] {
        [Value::List(_)] => {
            for_each(ed, args, |ed, item| named(ed, as_dict(item)?.string("name")?.unwrap_or_default(), as_dict(item)?))
        }
        _ => named(ed, args.string(0)?, &args.dict(1)?).map(Value::from),
    }
}

fn undefine_function(ed: &mut Editor, args: Args) -> Result<Value> {
    match args.first() {
        Some(Value::List(_)) => return for_each(ed, args, |ed, name| undefine(ed, &name.to_str()?).map(|()| 0)),
        Some(name) => undefine(ed, &name.to_str()?)?,
        None => Vec::from_iter(ed.state::<Definitions>().0.keys().cloned())
            .iter()
            .try_for_each(|name| undefine(ed, name))?,
    }
    Ok(0.into())
}

fn get_defined(ed: &mut Editor, args: Args) -> Result<Value> {
    let (name, mut all) = (canonical(&args.string(0)?), definitions(ed));
    all.retain(|definition| args.is_empty() || definition.string("name").ok().flatten().as_ref() == Some(&name));
    Ok(Value::list(all))
}

fn place_function(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = dict! { "id" => args.number(0)?, "group" => args.string(1)?, "name" => args.string(2)?, "buffer" => args[3].clone() };
    options.borrow_mut().entries.extend(args.dict(4)?.to_vec());
    if args.string(1)? == ALL_GROUPS { Ok((-1).into()) } else { place(ed, &options).map(Value::from) }
}

fn place_list(ed: &mut Editor, args: Args) -> Result<Value> {
    for_each(ed, args, |ed, item| place(ed, as_dict(item)?).map(i64::from))
}

fn unplace_code(ed: &mut Editor, options: &Dict) -> Result<i64> {
    // Where there is no sign of any group, there is nothing to miss.
    let buffers =
        options.get("buffer").map_or(Ok(all_buffers(ed)), |name| existing_buffer(ed, &name).map(|id| vec![id]))?;
    let mut has_signs = false;
    for buffer in buffers {
        has_signs |= !placed(ed, buffer, ALL_GROUPS.as_bytes())?.is_empty();
    }
    Ok(if unplace(ed, options)? || !options.contains("id") || !has_signs { 0 } else { -1 })
}

fn unplace_function(ed: &mut Editor, args: Args) -> Result<Value> {
    let Value::String(group) = &args[0] else { bail!("E1174: String required for argument 1") };
    let options = Dict::from_iter(args.dict(1)?.to_vec());
    options.insert("group", group);
    unplace_code(ed, &options).map(Value::from)
}

fn unplace_list(ed: &mut Editor, args: Args) -> Result<Value> {
    for_each(ed, args, |ed, item| unplace_code(ed, as_dict(item)?))
}

fn get_placed(ed: &mut Editor, args: Args) -> Result<Value> {
    let buffers = args.first().map_or(Ok(all_buffers(ed)), |name| existing_buffer(ed, name).map(|id| vec![id]))?;
    let options = args.dict(1)?;
    let line = match options.get("lnum") {
        Some(Value::String(place)) if !place.first().is_some_and(u8::is_ascii_digit) => {
            Some(ed.call("line", &[place.into()])?.to_number()?)
        }
        _ => options.number("lnum")?,
    };
    let (group, id) = (options.string("group")?.unwrap_or_default(), options.number("id")?.filter(|&id| id != 0));
    let mut reports = Vec::new();
    for buffer in buffers {
        let mut marks = placed(ed, buffer, &group)?;
        marks.retain(|mark| {
            id.is_none_or(|id| id == i64::from(mark.id))
                && line.is_none_or(|line| line == 0 || line == mark.start.line as i64)
        });
        let describe = |mark: &Extmark| {
            let Placed { name, group, priority, .. } = detail(mark)?;
            Some(
                dict! { "id" => mark.id, "group" => group, "lnum" => mark.start.line, "name" => name, "priority" => *priority },
            )
        };
        if !args.is_empty() || !placed(ed, buffer, b"*")?.is_empty() {
            reports.push(dict! { "bufnr" => buffer, "signs" => Value::list(marks.iter().filter_map(describe)) });
        }
    }
    Ok(Value::list(reports))
}

fn jump_function(ed: &mut Editor, args: Args) -> Result<Value> {
    if args.number(0)? <= 0 {
        bail!("E474: Invalid argument");
    }
    let (group, buffer) = (args.string(1)?, existing_buffer(ed, &args[2])?);
    jump(ed, args.number(0)?, &group, buffer).map(Value::from)
}
