//! Text properties, as extmarks. One that spans lines is reported as a piece on each.

use super::property_types::{self, TypeKey, buffer_option};
use super::refuse_null;
use std::ops::RangeInclusive;
use std::rc::Rc;
use tenon_editor::extmarks::{Decoration, Extmark, Gravity, Layer, Namespace, Piece, Placement, WhenDeleted};
use tenon_editor::owner::Slot;
use tenon_editor::{Args, Buffer, BufferId, Builtin, Dict, Editor, Pos, Result, Value, bail, dict, error};

pub const ROWS: &[Builtin] = &[
    Builtin::new(3..=3, add_function, "prop_add({lnum}, {col}, {options}): marks text, or adds virtual `text`.")
        .types("(number, number, dict): number"),
    Builtin::new(2..=2, add_list, "prop_add_list({options}, {ranges}): marks several ranges.")
        .types("(dict, list): void"),
    Builtin::new(1..=2, list, "prop_list({lnum} [, {options}]): the properties of lines, by `types` and `ids`.")
        .types("(number, dict): list<dict>"),
    Builtin::new(1..=2, find, "prop_find({options} [, {direction}]): the next property with an `id` or `type`.")
        .types("(dict, string): dict"),
    Builtin::new(1..=3, remove, "prop_remove({options} [, {lnum} [, {end}]]): removes properties, and gives how many.")
        .types("(dict, number, number): number"),
    Builtin::new(1..=3, clear, "prop_clear({lnum} [, {end} [, {options}]]): removes all properties from lines.")
        .types("(number, number, dict): void"),
];

/// Added to the priority of a type, which only ranks it among other properties.
const ABOVE_SYNTAX: i64 = 1 << 32;
const ALIGNMENTS: [&str; 4] = ["after", "right", "above", "below"];

struct Property {
    key: TypeKey,
    id: i64,
    /// `text` and its options, for virtual text.
    text: Option<Dict>,
    /// Whether it was added over several lines, and so counts their line breaks.
    has_breaks: bool,
    ending: Ending,
}

/// Where in its last line a property was said to end.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    AtStart,
    Within,
    AfterBreak,
}

/// Virtual text gets ids that count down from -1.
#[derive(Default)]
struct VirtualTextCount(i64);

fn namespace(ed: &mut Editor) -> Namespace {
    ed.namespaces().create(b"tenon.properties")
}

fn detail(mark: &Extmark) -> Option<&Property> {
    mark.shown()?.detail.as_ref()?.downcast_ref()
}

/// Gives a mark the look and the gravity of its type, or nothing when the type has gone.
fn dress(ed: &Editor, mark: Extmark, kept: Rc<dyn std::any::Any>) -> Option<Extmark> {
    let property = kept.downcast_ref::<Property>()?;
    let options = property.key.read(ed)?;
    let groups = Vec::from_iter(options.string("highlight").ok().flatten().and_then(|name| ed.highlights.find(&name)));
    let mut decoration = Decoration {
        priority: options.number("priority").ok()??.saturating_add(ABOVE_SYNTAX),
        layer: match (options.flag("override"), options.flag("combine")) {
            (true, _) => Layer::Topmost,
            (_, true) => Layer::Combined,
            (_, false) => Layer::Opaque,
        },
        ..Decoration::default()
    };
    match &property.text {
        None => decoration.groups = groups,
        Some(settings) => {
            let padding = vec![b' '; settings.number("text_padding_left").ok()?.unwrap_or(0).clamp(0, 0xffff) as usize];
            let text = settings.string("text").ok()??.iter().map(|&byte| byte.max(b' ')).collect::<Vec<_>>();
            let pieces = vec![Piece { text: padding.into(), groups: Vec::new() }, Piece { text: text.into(), groups }];
            match settings.string("text_align").ok()?.as_deref() {
                _ if !mark.keeps_to_line => (decoration.text, decoration.placement) = (pieces, Placement::Inline),
                Some(side @ (b"above" | b"below")) => {
                    (decoration.lines, decoration.lines_above) = (vec![pieces], side == b"above")
                }
                Some(b"right") => (decoration.text, decoration.placement) = (pieces, Placement::EndOfLineRight),
                _ => (decoration.text, decoration.placement) = (pieces, Placement::AfterText),
            }
            (decoration.wraps, decoration.shows_cut) = (mark.keeps_to_line && settings.contains("text_wrap"), true);
        }
    }
    let start_gravity = if options.flag("start_incl") { Gravity::Left } else { Gravity::Right };
    let end_gravity = if options.flag("end_incl") { Gravity::Right } else { Gravity::Left };
    let decoration = Some(Rc::new(Decoration { detail: Some(kept), ..decoration }));
    Some(Extmark { start_gravity, end_gravity, decoration, ..mark })
}

/// After a type was changed or removed.
pub fn refresh(ed: &mut Editor, key: &TypeKey) {
    let (namespace, buffers) = (namespace(ed), super::signs::all_buffers(ed));
    for buffer in buffers {
        for mark in ed.buffer(buffer).map(|buffer| buffer.extmarks.in_namespace(namespace)).unwrap_or_default() {
            let kept = mark.decoration.as_ref().and_then(|old| old.detail.clone());
            let Some(kept) = kept.filter(|kept| kept.downcast_ref::<Property>().is_some_and(|own| own.key == *key))
            else {
                continue;
            };
            let (id, dressed) = (mark.id, dress(ed, mark, kept));
            let Ok(buffer) = ed.buffer_mut(buffer) else { continue };
            buffer.extmarks.remove(namespace, id);
            buffer.extmarks.put_moved(Vec::from_iter(dressed), 0);
        }
    }
}

fn buffer(ed: &mut Editor, options: &Dict) -> Result<BufferId> {
    Ok(buffer_option(ed, options)?.unwrap_or(ed.buf().id))
}

/// From a line and a column that count from 1.
fn range(buffer: &Buffer, start: (i64, i64), end: (i64, i64)) -> Result<(Pos, Pos)> {
    if !buffer.loaded {
        bail!("E275: Cannot add text property to unloaded buffer");
    }
    if let Some(line) =
        [start.0, end.0].into_iter().find(|line| !(start.0.max(1)..=buffer.line_count() as i64).contains(line))
    {
        bail!("E966: Invalid line number: {line}");
    }
    let length = |line: i64| buffer.text().line_len(line as usize) as i64;
    if !(1..=length(start.0) + 1).contains(&start.1) {
        bail!("E964: Invalid column number: {}", start.1);
    }
    let position = |(line, col): (i64, i64)| Pos::new(line as usize, (col - 1).clamp(0, length(line)) as usize);
    Ok((position(start), position(end)))
}

fn end_of(options: &Dict, (line, col): (i64, i64)) -> Result<(i64, i64)> {
    let end_line = options.number("end_lnum")?.unwrap_or(line);
    if end_line < line {
        bail!("E475: Invalid value for argument end_lnum");
    }
    match (options.number("length")?, options.number("end_col")?) {
        (Some(length), _) if length < 0 || end_line > line => bail!("E475: Invalid value for argument length"),
        (Some(length), _) => Ok((line, col.saturating_add(length))),
        (None, Some(..=0)) => bail!("E475: Invalid value for argument end_col"),
        (None, end_col) => Ok((end_line, end_col.unwrap_or(if end_line == line { col } else { 1 }))),
    }
}

fn virtual_text(options: &Dict, col: i64) -> Result<Option<Dict>> {
    let Some(text) = options.string("text")? else {
        if options.contains("text_align") {
            bail!("E1305: Cannot use \"text_align\" without \"text\"");
        }
        return Ok(None);
    };
    if ["length", "end_col", "end_lnum"].iter().any(|key| options.contains(key)) {
        bail!("E1305: Cannot use \"length\", \"end_col\" and \"end_lnum\" with \"text\"");
    }
    if col != 0 && options.contains("text_align") {
        bail!("E1294: Can only use text_align when column is zero");
    }
    if col != 0 && options.contains("text_padding_left") {
        bail!("E1332: Can only use left padding when column is zero");
    }
    let settings = dict! { "text" => text };
    for (key, known) in [("text_align", &ALIGNMENTS[..]), ("text_wrap", &["truncate", "wrap"])] {
        match options.string(key)? {
            Some(value) if !known.iter().any(|own| value == *own) => {
                bail!("E475: Invalid value for argument {key}: {value}")
            }
            Some(value) if value != known[0] => drop(settings.insert(key, value)),
            _ => {}
        }
    }
    match options.number("text_padding_left")? {
        Some(padding @ 1..=0xffff) => drop(settings.insert("text_padding_left", padding)),
        Some(0) | None => {}
        Some(_) => bail!("E475: Invalid value for argument text_padding_left"),
    }
    Ok(Some(settings))
}

pub fn add(ed: &mut Editor, buffer: BufferId, (line, col): (i64, i64), options: &Dict) -> Result<i64> {
    let name = options.string("type")?.ok_or_else(|| error!("E965: Missing property type name"))?;
    let text = virtual_text(options, col)?;
    let keeps_to_line = col == 0 && text.is_some();
    if col < 1 && !keeps_to_line {
        bail!("E964: Invalid column number: {col}");
    }
    let key = property_types::find(ed, buffer, &name)?;
    let start = (line, if keeps_to_line { 1 } else { col });
    let wanted_end = end_of(options, start)?;
    let (start, end) = range(ed.buffer(buffer)?, start, wanted_end)?;
    let ending = match end.col {
        col if wanted_end.1 > col as i64 + 1 => Ending::AfterBreak,
        0 => Ending::AtStart,
        _ => Ending::Within,
    };
    let id = match options.number("id")?.unwrap_or(0) {
        _ if text.is_some() => {
            ed.state::<VirtualTextCount>().0 += 1;
            -ed.state::<VirtualTextCount>().0
        }
        id if i32::try_from(id.unsigned_abs()).is_err() => bail!("E1510: Value too large: {id}"),
        ..0 => bail!("E1293: Cannot use a negative id for a text property"),
        id => id,
    };
    let has_breaks = end.line > start.line;
    let end = text.is_none().then_some(end);
    let mark = Extmark {
        namespace: namespace(ed),
        start,
        end,
        keeps_to_line,
        is_part_of_text: true,
        when_deleted: WhenDeleted::Hide,
        ..Extmark::default()
    };
    if let Some(mark) = dress(ed, mark, Rc::new(Property { key, id, text, has_breaks, ending })) {
        ed.set_extmark(buffer, mark)?;
    }
    Ok(id)
}

fn add_function(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.dict(2)?;
    let buffer = buffer(ed, &options)?;
    add(ed, buffer, (args.number(0)?, args.number(1)?), &options).map(Value::from)
}

fn add_list(ed: &mut Editor, args: Args) -> Result<Value> {
    let (shared, ranges) = (args.dict(0)?, args.list(1)?);
    refuse_null(args, 1)?;
    let (buffer, name) =
        (buffer(ed, &shared)?, shared.get("type").ok_or_else(|| error!("E965: Missing property type name"))?);
    for range in ranges.to_vec() {
        let range = match range {
            Value::List(range) if !range.is_null() => range,
            _ => bail!("E714: List required"),
        };
        let numbers = range.to_vec().iter().map(Value::to_number).collect::<Result<Vec<_>>>()?;
        let [line @ (1..), col @ (1..), end_line @ (1..), end_col @ (1..), ref id @ ..] = numbers[..] else {
            bail!("E474: Invalid argument")
        };
        if end_line < line {
            bail!("E966: Invalid line number: {end_line}");
        }
        let id = id.first().copied().or(shared.number("id")?).unwrap_or(0);
        add(
            ed,
            buffer,
            (line, col),
            &dict! { "type" => name.clone(), "id" => id, "end_lnum" => end_line, "end_col" => end_col },
        )?;
    }
    Ok(0.into())
}

/// The piece of a property that lies on one line.
struct OnLine {
    line: usize,
    mark: Extmark,
}

/// A property whose last line was deleted ends with the line before, and not at the start of the next.
fn last_line(mark: &Extmark) -> usize {
    let end = mark.last();
    let has_lost_it = end.col == 0 && detail(mark).is_some_and(|property| property.ending == Ending::Within);
    (end.line - usize::from(has_lost_it)).max(mark.start.line)
}

impl OnLine {
    /// From 0.
    fn columns(&self, buffer: &Buffer) -> (usize, usize) {
        let (start, end) = (self.mark.start, self.mark.last());
        let line_break = usize::from(detail(&self.mark).is_some_and(|property| property.has_breaks));
        let length = buffer.text().line_len(self.line);
        let takes_break = end.col == length && detail(&self.mark).is_some_and(|own| own.ending == Ending::AfterBreak);
        (
            if start.line == self.line { start.col } else { 0 },
            if end.line == self.line && !takes_break { end.col } else { length + line_break },
        )
    }

    fn describe(&self, buffer: &Buffer, with_line: bool) -> Option<Dict> {
        let (property, (from, to)) = (detail(&self.mark)?, self.columns(buffer));
        let entry = dict! {
            "col" => if self.mark.keeps_to_line { 0 } else { from + 1 }, "type" => &property.key.name,
            "start" => Value::flag(self.mark.start.line == self.line), "end" => Value::flag(last_line(&self.mark) == self.line),
            "type_bufnr" => property.key.buffer.unwrap_or_default(),
        };
        let details = property.text.clone().unwrap_or_else(|| dict! { "length" => to - from, "id" => property.id });
        entry
            .borrow_mut()
            .entries
            .extend(details.to_vec().into_iter().chain(with_line.then(|| ("lnum".into(), self.line.into()))));
        Some(entry)
    }
}

/// The cells that the virtual text of properties takes within a line, up to the character at `pos`.
pub fn inline_width(buffer: &Buffer, pos: Pos) -> usize {
    if !buffer.extmarks.takes_room() {
        return 0;
    }
    let marks = buffer.extmarks.touching(pos.line..=pos.line);
    let before = marks.iter().filter(|mark| !mark.keeps_to_line && mark.start <= pos);
    let texts = before.filter_map(|mark| detail(mark)?.text.as_ref()?.string("text").ok()?);
    texts.map(|text| tenon_text::chars::str_width(&text)).sum()
}

/// By line and column.
fn pieces(ed: &mut Editor, id: BufferId, lines: RangeInclusive<usize>) -> Result<Vec<OnLine>> {
    let (namespace, buffer) = (namespace(ed), ed.buffer(id)?);
    let mut pieces = Vec::new();
    if !buffer.loaded {
        return Ok(pieces);
    }
    for mark in
        buffer.extmarks.touching(lines.clone()).into_iter().filter(|mark| mark.namespace == namespace && !mark.hidden)
    {
        let own_lines = mark.start.line.max(*lines.start())..=last_line(&mark).min(*lines.end());
        pieces.extend(own_lines.map(|line| OnLine { line, mark: mark.clone() }));
    }
    pieces.sort_by_key(|piece| {
        let col = if piece.mark.start.line == piece.line { piece.mark.start.col } else { 0 };
        (piece.line, piece.mark.keeps_to_line, col, std::cmp::Reverse(piece.mark.id))
    });
    Ok(pieces)
}

/// Which properties the options `id`, `type`, `types` and `both` ask for.
struct Selector {
    ids: Vec<i64>,
    types: Vec<TypeKey>,
    needs_both: bool,
}

impl Selector {
    fn new(ed: &Editor, buffer: BufferId, options: &Dict) -> Result<Selector> {
        let items = |single: &str, several: &str| match options.get(several) {
            Some(Value::List(list)) => Ok(list.to_vec()),
            Some(_) => bail!("E714: List required"),
            None => Ok(Vec::from_iter(options.get(single))),
        };
        let ids = items("id", "ids")?.iter().map(Value::to_number).collect::<Result<Vec<_>>>()?;
        let key = |name: &Value| match name {
            Value::String(name) => property_types::find(ed, buffer, name),
            _ => bail!("E928: String required"),
        };
        let types = items("type", "types")?.iter().map(key).collect::<Result<Vec<_>>>()?;
        if options.flag("both") && ids.is_empty() != types.is_empty() {
            bail!("E860: Need 'id' and 'type' or 'types' with 'both'");
        }
        Ok(Selector { ids, types, needs_both: options.flag("both") })
    }

    fn required(ed: &Editor, buffer: BufferId, options: &Dict) -> Result<Selector> {
        if options.contains("type") && options.contains("types") {
            bail!("E1295: Cannot specify both 'type' and 'types'");
        }
        let selector =
            Some(Selector::new(ed, buffer, options)?).filter(|own| !own.ids.is_empty() || !own.types.is_empty());
        selector.ok_or_else(|| error!("E968: Need at least one of 'id' or 'type'"))
    }

    fn tests(&self, piece: &OnLine) -> [bool; 2] {
        detail(&piece.mark).map_or([false; 2], |own| [self.ids.contains(&own.id), self.types.contains(&own.key)])
    }

    fn accepts(&self, piece: &OnLine) -> bool {
        let [by_id, by_type] = self.tests(piece);
        if self.needs_both { by_id && by_type } else { by_id || by_type }
    }
}

fn line_in(buffer: &Buffer, line: i64) -> Result<usize> {
    usize::try_from(line)
        .ok()
        .filter(|line| (1..=buffer.line_count()).contains(line))
        .ok_or_else(|| error!("E16: Invalid range"))
}

fn list(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.dict(1)?;
    let (id, end) = (buffer(ed, &options)?, options.get("end_lnum"));
    let (selector, first) = (Selector::new(ed, id, &options)?, line_in(ed.buffer(id)?, args.number(0)?)?);
    let last = match end {
        None => first,
        Some(Value::Number(line @ ..0)) => (ed.buffer(id)?.line_count() as i64 + line + 1).max(0) as usize,
        Some(Value::Number(line)) => line as usize,
        Some(_) => bail!("E889: Number required"),
    };
    if last < first {
        bail!("E16: Invalid range");
    }
    let mut pieces = pieces(ed, id, first..=last)?;
    pieces.retain(|piece| {
        let [by_id, by_type] = selector.tests(piece);
        (by_id || selector.ids.is_empty()) && (by_type || selector.types.is_empty())
    });
    let buffer = ed.buffer(id)?;
    Ok(Value::list(pieces.iter().filter_map(|piece| piece.describe(buffer, end.is_some()))))
}

fn find(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.dict(0).map_err(|_| error!("E715: Dictionary required"))?;
    refuse_null(args, 0)?;
    let (id, direction) = (buffer(ed, &options)?, args.string(1)?);
    if args.len() > 1 && direction != "f" && direction != "b" {
        bail!("E474: Invalid argument");
    }
    let line = line_in(ed.buffer(id)?, options.number("lnum")?.unwrap_or(ed.cursor().line as i64))?;
    let usual_col = if options.contains("lnum") { 0 } else { ed.cursor().col };
    let col = options.number("col")?.map_or(usual_col, |col| (col - 1).max(0) as usize);
    let (selector, is_backward) = (Selector::required(ed, id, &options)?, direction == "b");
    let is_candidate = |buffer: &Buffer, piece: &OnLine| {
        let (from, to) = piece.columns(buffer);
        let is_here = piece.line == line && (from..to.max(from + 1)).contains(&col);
        let is_ahead = piece.line != line || is_here || (from < col) == is_backward;
        let holds_start = is_here || (piece.mark.start..piece.mark.last()).contains(&Pos::new(line, col));
        is_ahead && !(holds_start && options.flag("skipstart")) && selector.accepts(piece)
    };
    // From inside a property, its first piece is the one found.
    let is_first =
        |piece: &OnLine| piece.line == piece.mark.start.line || (piece.line == line && !options.flag("skipstart"));
    // Ever more lines are looked at.
    let (mut passed, beyond) = (0, if is_backward { line } else { ed.buffer(id)?.line_count() + 1 - line });
    while passed < beyond {
        let reach = (8 * passed + 1).min(beyond - 1);
        let lines = if is_backward { line - reach..=line - passed } else { line + passed..=line + reach };
        let (mut pieces, buffer) = (pieces(ed, id, lines)?, ed.buffer(id)?);
        if is_backward {
            pieces.reverse();
        }
        if let Some(OnLine { mark, .. }) =
            pieces.into_iter().find(|piece| is_candidate(buffer, piece) && is_first(piece))
        {
            return Ok(OnLine { line: mark.start.line, mark }.describe(buffer, true).unwrap_or_default().into());
        }
        passed = reach + 1;
    }
    Ok(Dict::default().into())
}

/// What a property has on other lines than `lines` stays.
fn cut_out(buffer: &mut Buffer, mark: &Extmark, lines: RangeInclusive<usize>) {
    let Some(mark) = buffer.extmarks.remove(mark.namespace, mark.id) else { return };
    let (above, below) = (lines.start().saturating_sub(1), lines.end().saturating_add(1));
    if mark.start.line <= above {
        buffer.extmarks.set(Extmark { end: Some(Pos::new(above, buffer.text().line_len(above))), ..mark.clone() });
    }
    if mark.last().line >= below {
        buffer.extmarks.set(Extmark { id: 0, start: Pos::new(below, 0), ..mark });
    }
}

fn lines_at(args: Args, index: usize) -> Result<RangeInclusive<usize>> {
    let first = args.number(index)?;
    match (first, args.number_or(index + 1, first)?) {
        _ if args.len() <= index => Ok(1..=usize::MAX),
        (first @ 1.., last @ 1..) => Ok(first as usize..=last as usize),
        _ => bail!("E16: Invalid range"),
    }
}

fn remove(ed: &mut Editor, args: Args) -> Result<Value> {
    let (options, lines) = (args.dict(0)?, lines_at(args, 1)?);
    let id = buffer(ed, &options)?;
    let selector = Selector::required(ed, id, &options)?;
    let mut pieces = pieces(ed, id, lines.clone())?;
    pieces.retain(|piece| selector.accepts(piece));
    if !options.flag("all") {
        pieces.dedup_by_key(|piece| piece.line);
    }
    let buffer = ed.buffer_mut(id)?;
    pieces.iter().for_each(|piece| cut_out(buffer, &piece.mark, lines.clone()));
    Ok(pieces.len().into())
}

fn clear(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.dict(2).map_err(|_| error!("E715: Dictionary required"))?;
    let (id, lines) = (buffer(ed, &options)?, lines_at(args, 0)?);
    for piece in pieces(ed, id, lines.clone())? {
        cut_out(ed.buffer_mut(id)?, &piece.mark, lines.clone());
    }
    Ok(0.into())
}
