//! Highlight groups, in namespaces.

use super::args::{ApiArgs, ApiOptions, dictionary, mistyped, row, window_handle};
use tenon_editor::extmarks::Namespace;
use tenon_editor::highlight::{
    Attributes, Definition, GroupId, GuiColor, Highlights, QUALIFIED_COLORS, SHADED_COLORS, WindowNamespace,
    neovim_color, terminal_color,
};
use tenon_editor::value::Entries;
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Value, bail, error};

pub const ROWS: &[Builtin] = &[
    row!(3, set, "nvim_set_hl({namespace}, {name}, {definition}): replaces a highlight group's definition.")
        .types("(number, string, dict): any"),
    row!(2, get, "nvim_get_hl({namespace}, {opts}): the definition of the group with a `name` or `id`, or of all.")
        .types("(number, dict): dict"),
    row!(1, |ed, args| Ok(ed.highlights.intern(&args.text(0)?)?.0.into()), "nvim_get_hl_id_by_name({name}): its id.")
        .types("(string): number"),
    row!(2, get_resolved, "nvim_get_hl_by_name({name}, {rgb}): a group's colours and attributes. Deprecated.")
        .types("(string, bool|number): dict"),
    row!(
        2,
        |ed, args| args.integer(0).and_then(|_| get_resolved(ed, args)),
        "nvim_get_hl_by_id({id}, {rgb}): a group's colours and attributes. Deprecated."
    )
    .types("(number, bool|number): dict"),
    row!(1, color_by_name, "nvim_get_color_by_name({name}): a colour as 0xRRGGBB, or -1.").types("(string): number"),
    row!(0, color_map, "nvim_get_color_map(): the named colours.").types("(): dict"),
    row!(1, set_active, "nvim_set_hl_ns({namespace}): makes a namespace's highlights the active ones.")
        .types("(number): any"),
    row!(1, set_active, "nvim_set_hl_ns_fast({namespace}): as `nvim_set_hl_ns()`.").types("(number): any"),
    row!(1, get_active, "nvim_get_hl_ns({opts}): the active namespace, or that of `winid`.").types("(dict): number"),
    row!(2, set_for_window, "nvim_win_set_hl_ns({window}, {namespace}): gives a window its own highlights.")
        .types("(number, number): any"),
];

const COLOR_NAMES: &str = "\
    AliceBlue AntiqueWhite Aqua Aquamarine Azure Beige Bisque Black BlanchedAlmond Blue BlueViolet Brown Burlywood \
    CadetBlue Chartreuse Chocolate Coral CornflowerBlue Cornsilk Crimson Cyan DarkBlue DarkCyan DarkGoldenrod \
    DarkGray DarkGreen DarkGrey DarkKhaki DarkMagenta DarkOliveGreen DarkOrange DarkOrchid DarkRed DarkSalmon \
    DarkSeaGreen DarkSlateBlue DarkSlateGray DarkSlateGrey DarkTurquoise DarkViolet DarkYellow DeepPink \
    DeepSkyBlue DimGray DimGrey DodgerBlue Firebrick FloralWhite ForestGreen Fuchsia Gainsboro GhostWhite Gold \
    Goldenrod Gray Green GreenYellow Grey Honeydew HotPink IndianRed Indigo Ivory Khaki Lavender LavenderBlush \
    LawnGreen LemonChiffon LightBlue LightCoral LightCyan LightGoldenrod LightGoldenrodYellow LightGray LightGreen \
    LightGrey LightMagenta LightPink LightRed LightSalmon LightSeaGreen LightSkyBlue LightSlateBlue LightSlateGray \
    LightSlateGrey LightSteelBlue LightYellow Lime LimeGreen Linen Magenta Maroon MediumAquamarine MediumBlue \
    MediumOrchid MediumPurple MediumSeaGreen MediumSlateBlue MediumSpringGreen MediumTurquoise MediumVioletRed \
    MidnightBlue MintCream MistyRose Moccasin NavajoWhite Navy NavyBlue OldLace Olive OliveDrab Orange OrangeRed \
    Orchid PaleGoldenrod PaleGreen PaleTurquoise PaleVioletRed PapayaWhip PeachPuff Peru Pink Plum PowderBlue \
    Purple RebeccaPurple Red RosyBrown RoyalBlue SaddleBrown Salmon SandyBrown SeaGreen SeaShell Sienna Silver \
    SkyBlue SlateBlue SlateGray SlateGrey Snow SpringGreen SteelBlue Tan Teal Thistle Tomato Turquoise Violet \
    VioletRed Wheat White WhiteSmoke Yellow YellowGreen";

const KEYS: &str = "fg bg link bold italic default sp underline undercurl ctermfg ctermbg cterm reverse nocombine \
    strikethrough blend force standout underdouble underdotted underdashed altfont foreground background special \
    global_link fallback fg_indexed bg_indexed url";
const SHORT_NAMES: [&str; 3] = ["fg", "bg", "sp"];
const LONG_NAMES: [&str; 3] = ["foreground", "background", "special"];
const CTERM_NAMES: [&str; 2] = ["ctermfg", "ctermbg"];

/// A group given by name, which makes it, or by id.
pub fn group_from(ed: &mut Editor, value: &Value) -> Result<Option<GroupId>> {
    match value {
        Value::Number(id) => Ok(u32::try_from(*id).ok().filter(|&id| id > 0).map(GroupId)),
        Value::String(name) if name.is_empty() => Ok(None),
        Value::String(name) => ed.highlights.intern(name).map(Some),
        _ => bail!("Invalid highlight group: expected String or Integer"),
    }
}

fn attributes(options: &Dict) -> Attributes {
    let entries = &options.borrow().entries;
    let set =
        entries.iter().filter(|(_, value)| matches!(value, Value::Bool(_) | Value::Number(_)) && value.is_truthy());
    let all: Attributes = set.filter_map(|(key, _)| Attributes::named(key)).collect();
    // A cell has one underline.
    let underlines = [
        Attributes::UNDERCURL,
        Attributes::UNDERDASHED,
        Attributes::UNDERDOTTED,
        Attributes::UNDERDOUBLE,
        Attributes::UNDERLINE,
    ];
    underlines.into_iter().filter(|&own| all.contains(own)).skip(1).fold(all, |all, other| all - other)
}

fn gui_color(ed: &Editor, value: Value) -> Result<Option<GuiColor>> {
    let Value::String(name) = value else { return Ok(u32::try_from(value.to_number()?).ok().map(GuiColor::from_rgb)) };
    if let [b'#', digits @ ..] = name.as_bytes()
        && digits.len() == 6
        && let Some(rgb) = digits.iter().try_fold(0, |rgb, &digit| Some(rgb << 4 | char::from(digit).to_digit(16)?))
    {
        return Ok(Some(GuiColor { name, rgb }));
    }
    let lowered = name.lossy().to_lowercase();
    if let Some(which) = SHORT_NAMES.iter().chain(&LONG_NAMES).position(|own| *own == lowered) {
        return Ok(ed.highlight(Highlights::NORMAL).gui_colors[which % SHORT_NAMES.len()].clone());
    }
    if lowered.is_empty() || lowered == "none" {
        return Ok(None);
    }
    match neovim_color(&lowered) {
        Some(rgb) => Ok(Some(GuiColor { name, rgb })),
        None => bail!("Invalid highlight color: '{name}'"),
    }
}

fn parse_definition(ed: &mut Editor, options: &Dict) -> Result<Definition> {
    let gui = attributes(options);
    let cterm =
        options.given("cterm").map_or(Ok(gui), |own| dictionary(Some(&own), "cterm").map(|own| attributes(&own)))?;
    let mut definition = Definition { gui, cterm, is_default: options.flag("default"), ..Definition::default() };
    for (which, (short, long)) in SHORT_NAMES.into_iter().zip(LONG_NAMES).enumerate() {
        definition.gui_colors[which] =
            options.given(short).or_else(|| options.given(long)).map_or(Ok(None), |own| gui_color(ed, own))?;
    }
    for (which, key) in CTERM_NAMES.into_iter().enumerate() {
        definition.cterm_colors[which] = options.string(key)?.and_then(|name| terminal_color(&name.lossy()));
    }
    definition.blend = match options.given("blend") {
        None => None,
        Some(Value::Number(blend @ 0..=100)) => Some(blend as u8),
        Some(Value::Number(_)) => bail!("Invalid 'blend': out of range"),
        Some(other) => return Err(mistyped("Integer", "blend", &other)),
    };
    definition.link = options.given("link").map_or(Ok(None), |link| group_from(ed, &link))?;
    Ok(definition)
}

fn set(ed: &mut Editor, args: Args) -> Result<Value> {
    let (namespace, id) = (Namespace(args.integer(0)? as u32), ed.highlights.intern(&args.text(1)?)?);
    let options = args.options(2)?;
    options.check_keys(KEYS)?;
    let mut definition = parse_definition(ed, &options)?;
    let old = if namespace == Namespace::GLOBAL { Some(ed.highlight(id)) } else { ed.highlights.set_in(namespace, id) };
    if definition.is_default && !options.flag("force") && old.is_some_and(|old| !old.is_cleared()) {
        return Ok(Value::Null);
    }
    definition.default_link =
        if definition.is_default { definition.link } else { old.and_then(|old| old.default_link) };
    ed.set_highlight(namespace, id, Some(definition));
    Ok(Value::Null)
}

fn flags(attributes: Attributes) -> Entries {
    const USUAL_COUNT: usize = 5;
    let mut entries = Entries::with_capacity(USUAL_COUNT);
    attributes.names().for_each(|name| entries.push(name.into(), true.into()));
    entries
}

fn describe(ed: &Editor, definition: &Definition) -> Dict {
    let mut entries = flags(definition.gui);
    for (key, color) in SHORT_NAMES.into_iter().zip(&definition.gui_colors) {
        color.iter().for_each(|color| entries.push(key.into(), color.rgb.into()));
    }
    let small = CTERM_NAMES.into_iter().zip(definition.cterm_colors).chain([("blend", definition.blend)]);
    for (key, number) in small {
        number.into_iter().for_each(|number| entries.push(key.into(), u32::from(number).into()));
    }
    if !definition.cterm.is_empty() {
        entries.add("cterm", Dict::from(flags(definition.cterm)));
    }
    if let Some(link) = definition.link {
        entries.add("link", ed.highlights.name(link));
    }
    if definition.is_default {
        entries.add("default", true);
    }
    entries.into()
}

fn get(ed: &mut Editor, args: Args) -> Result<Value> {
    let (namespace, options) = (Namespace(args.integer(0)? as u32), args.options(1)?);
    options.check_keys("name:S id:I link:B create:B")?;
    let definition_of = |ed: &Editor, id| match ed.highlights.set_in(namespace, id) {
        None if namespace != Namespace::GLOBAL => Dict::default(),
        _ if !options.flag_or("link", true) => describe(ed, ed.follow_links(namespace, id).1),
        own => describe(ed, own.unwrap_or_else(|| ed.highlight(id))),
    };
    let id = match (options.string("name")?, options.number("id")?) {
        (Some(name), _) if options.flag_or("create", true) => {
            Some(ed.highlights.intern(&name).map_err(|_| error!("Highlight id out of bounds"))?)
        }
        (Some(name), _) => ed.highlights.find(&name),
        (None, Some(id)) if id <= 0 || ed.highlights.name(GroupId(id as u32)).is_empty() => {
            bail!("Highlight id out of bounds")
        }
        (None, Some(id)) => Some(GroupId(id as u32)),
        (None, None) => {
            // A group that was cleared is listed, but not one that was only named.
            let was_set = |id| namespace == Namespace::GLOBAL && ed.highlights.set_in(namespace, id).is_some();
            let all = ed.highlights.all().map(|id| (id, definition_of(ed, id)));
            let defined = all.filter(|(id, entry)| !entry.is_empty() || was_set(*id));
            return Ok(defined.map(|(id, entry)| (ed.highlights.name(id), entry.into())).collect::<Dict>().into());
        }
    };
    Ok(id.map(|id| definition_of(ed, id)).unwrap_or_default().into())
}

fn get_resolved(ed: &mut Editor, args: Args) -> Result<Value> {
    let id = match &args[0] {
        Value::Number(id) if *id > 0 && !ed.highlights.name(GroupId(*id as u32)).is_empty() => GroupId(*id as u32),
        Value::Number(id) => bail!("Invalid highlight id: {id}"),
        Value::String(name) if name.is_empty() => bail!("Invalid highlight name"),
        _ => {
            let name = args.text(0)?;
            let id = if name.starts_with(b"@") { ed.highlights.intern(&name).ok() } else { ed.highlights.find(&name) };
            id.ok_or_else(|| error!("Invalid highlight name: '{name}'"))?
        }
    };
    let definition = ed.follow_links(ed.highlights.active, id).1;
    let (mut entries, colors) = match args.flag(1)? {
        true => (flags(definition.gui), definition.gui_colors.clone().map(|color| color.map(|color| color.rgb))),
        false => (flags(definition.cterm), definition.cterm_colors.map(|color| color.map(u32::from))),
    };
    let colors = LONG_NAMES.into_iter().zip(colors).filter_map(|(key, color)| Some((key.into(), color?.into())));
    entries.extend(colors);
    Ok(Dict::from(entries).into())
}

fn color_map(_: &mut Editor, _: Args) -> Result<Value> {
    let names_in = |table: &'static str| table.split(' ').filter_map(|entry| entry.split(':').next());
    let shades = names_in(SHADED_COLORS).flat_map(|name| (1..=4).map(move |shade| format!("{name}{shade}")));
    let grays = (0..=100).map(|percent| format!("Gray{percent}"));
    let names = names_in(COLOR_NAMES).chain(names_in(QUALIFIED_COLORS)).map(String::from).chain(shades).chain(grays);
    let entries = names.flat_map(|name| [name.replace("Gray", "Grey"), name]);
    Ok(entries.filter_map(|name| neovim_color(&name).map(|rgb| (name, rgb.into()))).collect::<Dict>().into())
}

fn color_by_name(_: &mut Editor, args: Args) -> Result<Value> {
    Ok(neovim_color(&args.text(0)?.lossy()).map_or(-1, i64::from).into())
}

fn set_active(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.highlights.active = args.namespace(ed, 0)?;
    Ok(Value::Null)
}

fn get_active(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(window) = args.options(0)?.given("winid") else { return Ok(ed.highlights.active.0.into()) };
    let own = ed.window_mut(window_handle(ed, &window)?)?.state::<WindowNamespace>().0;
    Ok(own.map_or(-1, |namespace| i64::from(namespace.0)).into())
}

fn set_for_window(ed: &mut Editor, args: Args) -> Result<Value> {
    let namespace = u32::try_from(args.integer(1)?).ok().map(Namespace);
    *ed.window_mut(window_handle(ed, &args[0])?)?.state() = WindowNamespace(namespace);
    Ok(Value::Null)
}
