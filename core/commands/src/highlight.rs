//! `:highlight`.

use tenon_editor::ex::{ExCommand, Invocation};
use tenon_editor::extmarks::Namespace;
use tenon_editor::highlight::{BACKGROUND, Definition, GroupId, Highlights};
use tenon_editor::messages::Chunk;
use tenon_editor::{Editor, Result, Value, bail, error, takes};

pub const COMMANDS: &[ExCommand] =
    &[ExCommand::new("hi[ghlight]", takes!(BANG ARG BAR), highlight, "List, define, link or clear highlight groups.")
        .complete("highlight")];

/// The column at which a listing shows the sample.
const SAMPLE_COLUMN: usize = 15;

fn next_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let (word, rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
    (word, rest.trim_start())
}

fn abbreviates(word: &str, full: &str) -> bool {
    !word.is_empty() && full.starts_with(word)
}

fn highlight(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let arguments = call.arg.lossy();
    let (first, after_first) = next_word(&arguments);
    let is_default = abbreviates(first, "default");
    let (word, rest) = if is_default { next_word(after_first) } else { (first, after_first) };
    if word.is_empty() {
        ed.highlights.all().for_each(|id| list(ed, id));
        return Ok(());
    }
    if abbreviates(word, "link") {
        return link(ed, rest, is_default, call.bang);
    }
    if abbreviates(word, "clear") {
        return clear(ed, next_word(rest).0);
    }
    if rest.is_empty() {
        let id =
            ed.highlights.find(word.as_bytes()).ok_or_else(|| error!("E411: Highlight group not found: {word}"))?;
        list(ed, id);
        return Ok(());
    }
    define(ed, word, rest, is_default)
}

fn link(ed: &mut Editor, names: &str, is_default: bool, bang: bool) -> Result<()> {
    let (from, to) = match names.split_whitespace().collect::<Vec<_>>()[..] {
        [from, to] => (from, to),
        [] | [_] => bail!("E412: Not enough arguments: \":highlight link {names}\""),
        _ => bail!("E413: Too many arguments: \":highlight link {names}\""),
    };
    let id = ed.group_named(from.as_bytes())?;
    ed.link_highlight(id, to.as_bytes(), is_default, bang)
}

fn clear(ed: &mut Editor, name: &str) -> Result<()> {
    if !name.is_empty() {
        let id = ed.group_named(name.as_bytes())?;
        ed.set_highlight(Namespace::GLOBAL, id, Some(Definition { is_forgotten: true, ..ed.highlight(id).cleared() }));
        return Ok(());
    }
    ed.clear_highlights();
    Ok(())
}

fn define(ed: &mut Editor, name: &str, mut settings: &str, is_default: bool) -> Result<()> {
    let id = ed.group_named(name.as_bytes())?;
    let mut definition = ed.highlight(id).clone();
    if is_default && !definition.is_cleared() {
        return Ok(());
    }
    (definition.link, definition.is_default, definition.is_forgotten) = (None, is_default, false);
    let (mut outcome, names_background) = (Ok(()), settings.to_ascii_lowercase().contains("ctermbg"));
    while outcome.is_ok() && !settings.is_empty() && !settings.starts_with('"') {
        outcome = apply_next(&mut definition, &mut settings, ed);
    }
    let background = definition.cterm_colors[BACKGROUND].filter(|_| names_background && id == Highlights::NORMAL);
    ed.set_highlight(Namespace::GLOBAL, id, Some(definition));
    outcome.and(background.map_or(Ok(()), |color| ed.guess_background(color)))
}

/// Applies the `key=value` or `NONE` that `settings` starts with, and moves past it.
fn apply_next(definition: &mut Definition, settings: &mut &str, ed: &Editor) -> Result<()> {
    let text = *settings;
    let (key, rest) = text.split_at(text.find(|c: char| c == '=' || c.is_whitespace()).unwrap_or(text.len()));
    if key.is_empty() {
        bail!("E415: Unexpected equal sign: {text}");
    }
    if key.eq_ignore_ascii_case("none") {
        (*definition, *settings) = (definition.cleared(), rest.trim_start());
        return Ok(());
    }
    let rest = rest.trim_start().strip_prefix('=').ok_or_else(|| error!("E416: Missing equal sign: {text}"))?;
    let (value, rest) = match rest.trim_start().strip_prefix('\'') {
        Some(quoted) => quoted.split_once('\'').ok_or_else(|| error!("E475: Invalid argument: {text}"))?,
        None => next_word(rest),
    };
    if value.is_empty() {
        bail!("E417: Missing argument: {text}");
    }
    *settings = rest.trim_start();
    let key = key.to_ascii_lowercase();
    let own = own_color(ed, value).filter(|_| ["guifg", "guibg", "guisp"].contains(&key.as_str()));
    match definition.set(&key, own.as_deref().unwrap_or(value), ed.highlight(Highlights::NORMAL)) {
        // To Neovim, a colour that it cannot read is none.
        Err(error) if error.message.starts_with(b"E254") && ed.speaks_neovim() => {
            definition.set(&key, "NONE", ed.highlight(Highlights::NORMAL))?
        }
        result => result?,
    }
    for color in definition.gui_colors.iter_mut().flatten().filter(|color| color.name == value && ed.speaks_neovim()) {
        color.rgb = tenon_editor::highlight::neovim_color(value).unwrap_or(color.rgb);
    }
    Ok(())
}

fn own_color(ed: &Editor, name: &str) -> Option<String> {
    let Value::Dict(colors) = ed.variables.vim.get("colornames")? else { return None };
    Some(colors.string(&name.to_lowercase()).ok()??.to_string())
}

fn list(ed: &mut Editor, id: GroupId) {
    let (name, definition) = (ed.highlights.name(id).to_string(), ed.highlight(id));
    let mut words: Vec<_> = definition.settings().iter().map(|(key, value)| format!("{key}={value}")).collect();
    words.extend(definition.link.map(|target| format!("links to {}", ed.highlights.name(target))));
    let description = if words.is_empty() { "cleared".into() } else { words.join(" ") };
    if !ed.passes_filter(name.as_bytes()) {
        return;
    }
    let label = format!("{name:width$} ", width = SAMPLE_COLUMN - 1);
    ed.begin_listing();
    ed.echo_chunks([Chunk::new(label, ""), Chunk::new("xxx", &name), Chunk::new(format!(" {description}"), "")]);
    if let Some(origin) = ed.highlights.origin(id).and_then(|origin| ed.describe_origin(origin)) {
        ed.echo(origin);
    }
}
