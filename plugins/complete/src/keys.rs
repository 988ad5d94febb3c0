//! The keys that start a completion, and those that mean something while there is one.

use tenon_sdk::{BString, ByteSlice, Host, Position, Result, Window, bail, dict};

use crate::completion::{Completion, before_cursor};
use crate::display::{self, finish};
use crate::info;
use crate::settings::{self, Settings};
use crate::sources::{self, Request, Source, ctrl};

const NEXT: char = ctrl('N');
const PREVIOUS: char = ctrl('P');
const CHOOSE_SOURCE: char = ctrl('X');
const ACCEPT: char = ctrl('Y');
const CANCEL: char = ctrl('E');
const ONE_MORE: char = ctrl('L');
const REGISTER: char = ctrl('R');
const STOP: char = ctrl('Z');

/// Keys that run a command or report something, and leave a completion as it is.
const NEUTRAL: &str = "<Cmd> <ScriptCmd> <Callback> <Ignore> <CursorHold> <MouseMove> <FocusGained> <FocusLost> \
    <ScrollWheelUp> <ScrollWheelDown> <ScrollWheelLeft> <ScrollWheelRight>";

/// What selects a match while the pointer is on the menu.
const MOUSE: [&str; 4] = ["<LeftMouse>", "<2-LeftMouse>", "<ScrollWheelUp>", "<ScrollWheelDown>"];

/// What came right before CTRL-X, which decides what CTRL-N and CTRL-P search after it.
#[derive(Clone, Copy, PartialEq)]
enum Earlier {
    Nothing,
    /// A completion whose source, chosen again, goes on from its match, which starts in that column.
    Completion(Source, usize),
    /// A keyword completion, and a second CTRL-X.
    Interrupted,
    Scrolling,
}

/// CTRL-X has been typed, and waits for the key of a source.
#[derive(Default)]
pub struct Prefix(Option<Earlier>);

impl Prefix {
    /// As `complete_info()` gives it.
    pub fn mode(&self) -> Option<&'static str> {
        self.0.map(|earlier| if earlier == Earlier::Scrolling { "scroll" } else { "ctrl_x" })
    }
}

/// Deals with `key` if it is one of completion, and tells whether it was. Any other key ends the completion.
pub fn on_key(host: &mut Host, key: &[u8]) -> Result<bool> {
    let c = key.to_str().ok().and_then(|key| key.chars().next()).unwrap_or_default();
    let name =
        if key.starts_with(b"\x80") { host.call("keytrans", (key,))?.text().into_owned() } else { String::new() };
    if MOUSE.contains(&&*name) && use_mouse(host, &name)? {
        return Ok(true);
    }
    if NEUTRAL.split_whitespace().any(|neutral| neutral == name) {
        return Ok(false);
    }
    if let Some(earlier) = host.state::<Prefix>().take().0 {
        return after_prefix(host, earlier, c);
    }
    match (display::take(host), c) {
        (Some(completion), _) => while_active(host, completion, c, &name),
        (None, CHOOSE_SOURCE) => await_source(host, Earlier::Nothing),
        (None, NEXT | PREVIOUS) if settings::text(host, "complete")?.is_empty() => {
            let cursor = Window::CURRENT.cursor(host)?;
            host.call("insert_replace", (cursor.line, cursor.column + 1, c.to_string())).map(|_| true)
        }
        (None, NEXT | PREVIOUS) => start(host, Source::Keywords, c == PREVIOUS, None),
        (None, _) => finish(host, "discard").map(|()| false),
    }
}

/// On the menu, the wheel moves the selection and a click accepts a match. Tells whether the pointer is there.
fn use_mouse(host: &mut Host, name: &str) -> Result<bool> {
    let Ok(pointed) = usize::try_from(host.call("pum_pointed", ())?.number()?) else { return Ok(false) };
    let Some(mut completion) = display::take(host) else { return Ok(false) };
    if pointed >= completion.shown.len() || !completion.is_in_place(host)? {
        display::keep(host, completion);
        return Ok(false);
    }
    completion.selected = Some(match (name, completion.selected) {
        ("<ScrollWheelUp>", own) => own.unwrap_or(0).saturating_sub(1),
        ("<ScrollWheelDown>", own) => own.map_or(0, |own| own + 1).min(completion.shown.len() - 1),
        _ => pointed,
    });
    if name.ends_with("LeftMouse>") {
        return end(host, completion, ACCEPT).map(|_| true);
    }
    completion.apply(host, false)?;
    display::show(host, completion).map(|()| true)
}

fn await_source(host: &mut Host, earlier: Earlier) -> Result<bool> {
    let (label, unmapped) = match earlier {
        Earlier::Scrolling => ("(insert) Scroll (^E/^Y)", [CANCEL, ACCEPT].into_iter().collect()),
        _ => (
            "^X mode (^]^D^E^F^I^K^L^N^O^P^Rs^U^V^Y)",
            Source::keys().chain([CHOOSE_SOURCE, CANCEL, ACCEPT, STOP]).collect(),
        ),
    };
    host.state::<Prefix>().replace(Prefix(Some(earlier)));
    display::enter_submode(host, "x", [label, ""], unmapped).map(|()| true)
}

fn after_prefix(host: &mut Host, earlier: Earlier, key: char) -> Result<bool> {
    let is_keyword = |source| matches!(source, Source::Keywords | Source::Buffer);
    let chosen = Source::of_key(key).filter(|_| earlier != Earlier::Scrolling);
    let (source, extends) = match (chosen, earlier) {
        // `CTRL-R =` may be working out the next key.
        (Some(Source::Registers), _) if host.call("getcharstr", (1,))?.bytes() == "=" => {
            host.state::<Prefix>().replace(Prefix(Some(earlier)));
            return Ok(false);
        }
        (Some(Source::Buffer), Earlier::Completion(last, column)) if is_keyword(last) => (last, Some(column)),
        (Some(Source::Buffer), Earlier::Completion(..) | Earlier::Interrupted) => (Source::Keywords, None),
        (
            Some(own @ (Source::Lines | Source::Included | Source::Defines | Source::Registers)),
            Earlier::Completion(last, column),
        ) if own == last => (own, Some(column)),
        (Some(source), _) => (source, None),
        (None, Earlier::Completion(last, _)) if key == CHOOSE_SOURCE && is_keyword(last) => {
            return await_source(host, Earlier::Interrupted);
        }
        (None, _) if key == CHOOSE_SOURCE => return await_source(host, Earlier::Nothing),
        (None, _) if key == CANCEL || key == ACCEPT => return scroll(host, key == ACCEPT),
        (None, _) => {
            finish(host, "discard")?;
            return if key == NEXT || key == PREVIOUS { on_key(host, &[key as u8]) } else { Ok(key == STOP) };
        }
    };
    let result = prepare(host, source, extends)
        .and_then(|extends| start(host, source, key == PREVIOUS || key == ONE_MORE, extends));
    if host.state::<display::Active>().borrow().completion.is_none() {
        host.call("insert_submode", ())?;
    }
    result
}

/// Takes the cursor to where the matches of `source` go, and tells what they extend.
fn prepare(host: &mut Host, source: Source, extends: Option<usize>) -> Result<Option<usize>> {
    let (cursor, line) = before_cursor(host)?;
    let extends = extends.filter(|&column| column < line.len());
    let is_empty = |host: &mut Host, option| settings::text(host, option).map(|value| value.is_empty());
    match source {
        Source::Lines if extends.is_some() => {
            _ = host.call("insert_replace", (cursor.line, cursor.column + 1, "\n", true))?
        }
        Source::Spelling => {
            let word = sources::misspelling(host, &line)?;
            Window::CURRENT.set_cursor(host, Position::new(cursor.line, word.end))?;
        }
        Source::Dictionary if is_empty(host, "dictionary")? && !settings::flag(host, "spell")? => {
            bail!("'dictionary' option is empty")
        }
        Source::Thesaurus if is_empty(host, "thesaurus")? && is_empty(host, "thesaurusfunc")? => {
            bail!("'thesaurus' option is empty")
        }
        _ => {}
    }
    Ok(extends)
}

/// The cursor stays where it is in the text.
fn scroll(host: &mut Host, is_backward: bool) -> Result<bool> {
    let (top, cursor) = (host.call("line", ("w0",))?.size(), Window::CURRENT.cursor(host)?);
    let top = if is_backward { top.saturating_sub(1).max(1) } else { (top + 1).min(cursor.line) };
    host.call("winrestview", (dict! { "topline" => top },))?;
    await_source(host, Earlier::Scrolling)
}

fn start(host: &mut Host, source: Source, is_backward: bool, extends: Option<usize>) -> Result<bool> {
    let mut settings = Settings::read(host, false)?;
    if source == Source::Thesaurus || source == Source::Spelling {
        ["fuzzy", "longest"].into_iter().for_each(|word| settings.drop_word(word));
    }
    if let Some(mut completion) = Completion::search(host, Request { source, is_backward, extends, settings })? {
        completion.begin(host)?;
        display::show(host, completion)?;
    }
    Ok(true)
}

fn while_active(host: &mut Host, mut completion: Completion, c: char, name: &str) -> Result<bool> {
    if !completion.is_in_place(host)? {
        display::keep(host, completion);
        return finish(host, "discard").map(|()| false);
    }
    let source = completion.request.source;
    let scrolls_info =
        name.strip_prefix("<C-S-").filter(|rest| ["Up>", "Down>", "PageUp>", "PageDown>", "N>", "P>"].contains(rest));
    if c == REGISTER || scrolls_info.is_some() {
        display::keep(host, completion);
        return scrolls_info.map_or(Ok(false), |rest| {
            info::scroll(host, rest.ends_with("Up>") || rest == "P>", rest.starts_with("Page"))
        });
    }
    if c == CHOOSE_SOURCE && source == Source::Command && host.call("getcharstr", (1,))?.bytes() == "\x16" {
        display::keep(host, completion);
        return Ok(true);
    }
    if choose(host, &mut completion, c, name)? {
        return display::show(host, completion).map(|()| true);
    }
    if edit(host, &mut completion, c, name)? {
        let is_over = completion.all.is_empty() || completion.request.settings.automatic && completion.shown.is_empty();
        if is_over {
            display::keep(host, completion);
            return finish(host, "discard").map(|()| true);
        }
        return display::show(host, completion).map(|()| true);
    }
    end(host, completion, c)
}

/// Tells whether the key selects another match.
fn choose(host: &mut Host, completion: &mut Completion, c: char, name: &str) -> Result<bool> {
    let is_backward = c == PREVIOUS || c == ONE_MORE || name.ends_with("Up>");
    let steps = c == NEXT || c == PREVIOUS || completion.request.source.repeats_with(c);
    completion.selected = match name {
        _ if steps => completion.neighbour(is_backward),
        "<Up>" | "<Down>" if completion.has_menu() => completion.neighbour(is_backward),
        "<PageUp>" | "<PageDown>" | "<S-Up>" | "<S-Down>" if completion.has_menu() => {
            let height = host.call("pum_getpos", ())?["height"].size();
            let (page, last) = (if height > 3 { height - 2 } else { height }, completion.shown.len() - 1);
            let on_page = |next| match completion.selected {
                None if completion.request.source == Source::Script => next,
                None if is_backward => (last + 1).saturating_sub(page),
                None => page.saturating_sub(1).min(last),
                Some(own) if is_backward => own.saturating_sub(page),
                Some(own) => (own + page).min(last),
            };
            completion.neighbour(is_backward).map(on_page)
        }
        _ => return Ok(false),
    };
    completion.counts_backward.get_or_insert(completion.selected.is_some_and(|index| index > 0));
    completion.apply(host, steps)?;
    completion.enter_accepts = !steps;
    Ok(true)
}

/// Tells whether the key changes the typed text, and keeps the completion going.
fn edit(host: &mut Host, completion: &mut Completion, c: char, name: &str) -> Result<bool> {
    let ((cursor, mut line), source) = (before_cursor(host)?, completion.request.source);
    if !completion.request.settings.wants_menu() || completion.all.is_empty() || cursor.line != completion.line {
        return Ok(false);
    }
    if c == ctrl('H') || name == "<BS>" {
        let kept = line.char_indices().next_back().map_or(0, |(start, ..)| start);
        let least = completion.start() + usize::from(source != Source::Omni);
        if line.is_empty() || kept < least || source == Source::Script {
            return Ok(false);
        }
        line.truncate(kept);
    } else if completion.is_inserted {
        return Ok(false);
    } else if c == ONE_MORE {
        if completion.chosen().is_none() && source == Source::Script {
            return Ok(false);
        }
        let first = completion.shown.first().filter(|_| !completion.request.is_backward);
        let Some(found) = completion.chosen().or(first) else { return Ok(true) };
        let rest = found.item.word.get(line.len().saturating_sub(found.start)..).unwrap_or_default();
        line.extend(
            rest.char_indices().next().filter(|&(.., c)| c != '\n').map_or(&[][..], |(_, end, _)| &rest[..end]),
        );
    } else if source.accepts(host, c)? {
        let text = as_autocommands_have_it(host, c)?;
        line.extend_from_slice(text.lines().next().unwrap_or_default());
    } else {
        return Ok(false);
    }
    completion.retype(host, line).map(|()| true)
}

fn as_autocommands_have_it(host: &mut Host, c: char) -> Result<BString> {
    host.set_editor_variable("char", c.to_string())?;
    host.call("autocmd_fire", ("InsertCharPre", dict! {}, true))?;
    let text = host.editor_variable("char")?.bytes().into();
    host.set_editor_variable("char", "").map(|()| text)
}

/// Ends the completion, and tells whether that is all the key does.
fn end(host: &mut Host, mut completion: Completion, c: char) -> Result<bool> {
    let has_menu = completion.has_menu();
    let accepts = c == ACCEPT || matches!(c, '\r' | '\n') && has_menu && completion.enter_accepts;
    if let Some((cursor, text)) = completion.preinserted.clone().filter(|_| accepts && completion.selected.is_none()) {
        let line = [completion.leader.get(..cursor.column).unwrap_or_default(), &text].concat();
        return completion.retype(host, line.into()).and_then(|()| display::show(host, completion)).map(|()| true);
    }
    if accepts && (completion.selected.is_some() || completion.enter_accepts) {
        completion.apply(host, true)?;
    } else if c == CANCEL {
        completion.cancel(host)?;
    }
    let phrase =
        completion.chosen().filter(|_| completion.is_inserted).map(|found| found.start + found.item.phrase_start);
    let earlier = match completion.request.settings.automatic {
        true => Earlier::Nothing,
        false if completion.all.is_empty() => Earlier::Completion(completion.request.source, usize::MAX),
        false => Earlier::Completion(completion.request.source, phrase.unwrap_or(completion.start())),
    };
    display::keep(host, completion);
    finish(
        host,
        if accepts {
            "accept"
        } else if c == CANCEL {
            "cancel"
        } else {
            "discard"
        },
    )?;
    match c {
        CHOOSE_SOURCE => await_source(host, earlier),
        _ => Ok(accepts && has_menu || c == CANCEL),
    }
}
