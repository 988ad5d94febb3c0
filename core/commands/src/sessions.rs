//! Writing the editor's state as a script that restores it: sessions, views and settings.

use std::path::PathBuf;
use tenon_editor::ex::{ExCommand, Invocation, Takes};
use tenon_editor::files::path;
use tenon_editor::files::safe_write::{Care, make_private_folder, write_file};
use tenon_editor::folds::Fold;
use tenon_editor::input::{MapAction, MapModes, MapTarget, Remap};
use tenon_editor::keys::to_notation;
use tenon_editor::options::{OptionId, Scope, Target};
use tenon_editor::windows::layout::{Axis, Content, Frame};
use tenon_editor::{BufferId, Editor, Result, Str, Value, WindowId, bail, error, opt, takes};

const MAKES: Takes = takes!(BANG ONE_FILE BAR RESTRICTED);

pub(crate) const COMMANDS: &[ExCommand] = &[
    ExCommand::new(
        "mks[ession]",
        MAKES,
        make_session,
        "Write a script that restores the buffers, windows and tab pages.",
    ),
    ExCommand::new(
        "mkvie[w]",
        MAKES,
        make_view,
        "Write a script that restores this window's folds, options and cursor.",
    ),
    ExCommand::new("lo[adview]", takes!(ARG BAR), load_view, "Restore what :mkview wrote for this file."),
    ExCommand::new(
        "mkv[imrc]",
        MAKES,
        |ed, call| make_settings(ed, call, ".vimrc"),
        "Write the global mappings and options as a script.",
    ),
    ExCommand::new("mk[exrc]", MAKES, |ed, call| make_settings(ed, call, ".exrc"), "The same as :mkvimrc, to .exrc."),
];

/// Options that describe the terminal or the text of the moment.
const NOT_SAVED: &[OptionId] = &[
    opt::columns,
    opt::lines,
    opt::modified,
    opt::scroll,
    opt::window,
    opt::compatible,
    opt::term,
    opt::buflisted,
    opt::endofline,
    opt::bomb,
    opt::fileencoding,
    opt::fileformat,
];

#[derive(Default)]
struct Script(Vec<u8>);

impl Script {
    fn line(&mut self, text: impl AsRef<[u8]>) {
        self.0.extend(text.as_ref().iter().chain(b"\n"));
    }

    /// `before`, and `value` as an expression. Through that, no name or value can be read as a command.
    fn with_value(&mut self, before: &str, value: impl Into<Value>, after: &str) -> Result<()> {
        let literal = match value.into() {
            Value::String(text) => {
                let escaped = text.iter().flat_map(|&byte| {
                    if byte.is_ascii_control() || b"\"\\".contains(&byte) {
                        format!("\\x{byte:02x}").into_bytes()
                    } else {
                        vec![byte]
                    }
                });
                [b"\"", escaped.collect::<Vec<_>>().as_slice(), b"\""].concat()
            }
            value => value.to_str()?.into_vec(),
        };
        self.line([before.as_bytes(), &literal, after.as_bytes()].concat());
        Ok(())
    }

    fn on_file(&mut self, command: &str, name: Str) -> Result<()> {
        self.with_value(&format!("execute '{command}' fnameescape("), name, ")")
    }

    fn options(&mut self, ed: &Editor, target: Target, skipped: &[OptionId]) -> Result<()> {
        for id in OptionId::all().filter(|id| {
            !NOT_SAVED.contains(id)
                && !skipped.contains(id)
                && (target == Target::Global || id.row().scope != Scope::Global)
        }) {
            let usual = if target == Target::Global { &ed.options.defaults } else { &ed.options.global };
            if let Some(own) = ed
                .setting_in(id, target)
                .filter(|own| own.value.to_str().ok() != usual.get(id).and_then(|usual| usual.value.to_str().ok()))
            {
                self.with_value(
                    &format!("let &{}{} = ", if target == Target::Local { "l:" } else { "" }, id.row().name),
                    own.value.clone(),
                    "",
                )?;
            }
        }
        Ok(())
    }

    /// Those that need no script of their own.
    fn mappings(&mut self, ed: &Editor, buffer: Option<BufferId>) -> Result<()> {
        for abbreviation in [false, true] {
            for (modes, mapping) in
                ed.map_table(MapTarget { modes: MapModes::all(), buffer, abbreviation })?.all(MapModes::all())
            {
                let MapAction::Keys(keys) = &mapping.action else { continue };
                let (lhs, rhs) = (
                    to_notation(&mapping.lhs, " <|"),
                    if keys.is_empty() { "<Nop>".into() } else { to_notation(keys, " <|") },
                );
                let attributes = [
                    (buffer.is_some(), "<buffer>"),
                    (mapping.nowait, "<nowait>"),
                    (mapping.silent, "<silent>"),
                    (mapping.expr, "<expr>"),
                ];
                let attributes: String =
                    attributes.into_iter().filter(|(applies, _)| *applies).map(|(_, name)| name).collect();
                let command = [["map", "abbr"], ["noremap", "noreabbr"]][usize::from(mapping.remap != Remap::Yes)]
                    [usize::from(abbreviation)];
                let mut letters: Vec<char> = modes.letters().chars().collect();
                letters.sort_by_key(|&letter| letter == 'o');
                for letter in letters.into_iter().filter(|_| !lhs.contains("<SNR>") && !rhs.contains("<SNR>")) {
                    let command = match letter {
                        '!' if !abbreviation => format!("{command}!"),
                        ' ' | '!' => command.to_owned(),
                        _ => format!("{letter}{command}"),
                    };
                    self.line(
                        [&command[..], &attributes, &lhs, &rhs]
                            .into_iter()
                            .filter(|word| !word.is_empty())
                            .collect::<Vec<_>>()
                            .join(" "),
                    );
                }
            }
        }
        Ok(())
    }

    /// Inner ones first, as they have to be made.
    fn folds(&mut self, folds: &[Fold], manual: bool) {
        for fold in folds {
            if manual {
                self.line(format!("silent! {0},{1}fold | silent! {0}foldopen", fold.first, fold.last));
            } else {
                self.line(format!("silent! {}foldopen", fold.first));
            }
            self.folds(&fold.nested, manual);
            if fold.closed == Some(true) {
                self.line(format!("silent! {}foldclose", fold.first));
            }
        }
    }

    /// The current window, as far as `what` ('viewoptions' or 'sessionoptions') asks.
    fn view(&mut self, ed: &mut Editor, what: OptionId) -> Result<()> {
        if ed.option_has(what, "options") || ed.option_has(what, "localoptions") {
            self.mappings(ed, Some(ed.buf().id))?;
            self.options(ed, Target::Local, &[])?;
        }
        ed.update_folds();
        if ed.option_has(what, "folds") {
            for id in [opt::foldenable, opt::foldexpr, opt::foldlevel, opt::foldmarker, opt::foldmethod] {
                self.with_value(&format!("let &l:{} = ", id.row().name), ed.option(id, Target::Local), "")?;
            }
            let manual = ed.string(opt::foldmethod) == "manual";
            self.line(if manual { "silent! normal! zE" } else { "silent! %foldclose!" });
            self.folds(ed.win().folds(), manual);
            ed.win().closed_folds.iter().for_each(|(first, _)| {
                self.line(format!("if foldclosed({first}) < 0 | silent! {first}foldclose | endif"))
            });
        }
        if what == opt::sessionoptions || ed.option_has(what, "cursor") {
            let window = ed.win();
            self.line(format!(
                "call winrestview({{'lnum': {}, 'col': {}, 'topline': {}}})",
                window.cursor.line, window.cursor.col, window.top_line
            ));
        }
        ed.win()
            .directory
            .clone()
            .filter(|_| what == opt::sessionoptions || ed.option_has(what, "curdir"))
            .map_or(Ok(()), |folder| self.on_file("lcd", folder))
    }

    /// Splits the current window as `frame` is, and ends in the last of its windows.
    fn layout(&mut self, ed: &mut Editor, frame: &Frame) -> Result<()> {
        match &frame.content {
            Content::Window(id) => ed.in_window(*id, |ed| {
                let buffer = ed.buf();
                if buffer.name().is_empty() || buffer.is_scratch() {
                    self.line("enew");
                    return Ok(());
                }
                if buffer.options.string(opt::buftype) == "help" {
                    return self.with_value(
                        "enew | setlocal buftype=help | silent! execute 'help' ",
                        path::tail(&buffer.name()),
                        "",
                    );
                }
                self.on_file("edit", buffer.full_name())?;
                let alternate = ed
                    .win()
                    .alternate
                    .and_then(|id| ed.buffer(id).ok())
                    .filter(|other| other.is_listed() && !other.is_scratch());
                if let Some(name) = alternate.map(|other| other.full_name()).filter(|name| !name.is_empty()) {
                    self.on_file("balt", name)?;
                }
                self.view(ed, opt::sessionoptions)
            }),
            Content::Split(axis, parts) => parts.iter().enumerate().try_for_each(|(index, part)| {
                if index + 1 < parts.len() {
                    self.line(if *axis == Axis::Height { "aboveleft split" } else { "aboveleft vsplit" });
                }
                self.layout(ed, part)?;
                if index + 1 < parts.len() {
                    self.line("wincmd w");
                }
                Ok(())
            }),
        }
    }

    fn save(&self, file: &std::path::Path, force: bool) -> Result<()> {
        if file.exists() && !force {
            bail!("E189: \"{}\" exists (add ! to override)", file.display());
        }
        let written = write_file(file, &|file| std::io::Write::write_all(file, &self.0), Care::USUAL);
        written.map_err(|problem| error!("E190: Cannot open \"{}\" for writing: {problem}", file.display()))
    }
}

fn named_or<'a>(call: &'a Invocation, usual: &'a str) -> &'a std::path::Path {
    if call.arg.is_empty() { usual.as_ref() } else { call.arg.as_path() }
}

fn make_settings(ed: &mut Editor, call: &Invocation, usual: &str) -> Result<()> {
    let mut script = Script::default();
    script.mappings(ed, None)?;
    script.options(ed, Target::Global, &[])?;
    script.save(named_or(call, usual), call.bang)
}

/// 'sessionoptions' may leave out the windows on help, and those on no file.
fn is_kept(ed: &Editor, id: WindowId) -> bool {
    ed.window(id).map(|window| ed.buffer_of(window)).is_ok_and(|buffer| {
        match buffer.options.string(opt::buftype).as_bytes() {
            b"help" => ed.option_has(opt::sessionoptions, "help"),
            _ => !(buffer.name().is_empty() || buffer.is_scratch()) || ed.option_has(opt::sessionoptions, "blank"),
        }
    })
}

fn make_session(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (mut script, wants) = (Script::default(), |ed: &Editor, item| ed.option_has(opt::sessionoptions, item));
    script.line("let SessionLoad = 1\nlet v:this_session = expand('<sfile>:p')\nsilent doautoall SessionLoadPre\nsilent only\nsilent tabonly");
    if wants(ed, "options") {
        script.mappings(ed, None)?;
        script.options(
            ed,
            Target::Global,
            if wants(ed, "skiprtp") { &[opt::runtimepath, opt::packpath] } else { &[] },
        )?;
    }
    if wants(ed, "resize") {
        script.line(format!("set lines={} columns={}", ed.number(opt::lines), ed.number(opt::columns)));
    }
    for (name, value) in ed.variables.global.to_vec().into_iter().filter(|_| wants(ed, "globals")) {
        if name[0].is_ascii_uppercase()
            && name.iter().any(u8::is_ascii_lowercase)
            && matches!(value, Value::String(_) | Value::Number(_))
        {
            script.with_value(&format!("let {name} = "), value, "")?;
        }
    }
    if wants(ed, "sesdir") {
        script.line("execute 'cd' fnameescape(expand('<sfile>:p:h'))");
    } else if wants(ed, "curdir") {
        script.on_file("cd", ed.global_directory())?;
    }
    script.line("let s:shortmess = &shortmess | set shortmess+=F\n%argdelete");
    ed.tabs
        .global_arguments
        .borrow()
        .iter()
        .try_for_each(|argument| script.on_file("$argadd", argument.name.clone()))?;
    for buffer in ed.buffers().filter(|buffer| {
        buffer.is_listed() && !buffer.name().is_empty() && !buffer.is_scratch() && wants(ed, "buffers")
    }) {
        script.on_file(&format!("badd +{}", buffer.last_cursor().line), buffer.full_name())?;
    }
    let pages = if wants(ed, "tabpages") { 0..ed.tabs.pages.len() } else { ed.tabs.current..ed.tabs.current + 1 };
    // All come first, since the tab line takes a row from each.
    pages.clone().skip(1).for_each(|_| script.line("tab split"));
    for index in pages.clone() {
        let (mut layout, current) = (ed.tabs.pages[index].layout.clone(), ed.tabs.pages[index].current);
        let left_out: Vec<WindowId> = layout.windows().into_iter().filter(|&id| !is_kept(ed, id)).collect();
        left_out.iter().for_each(|&id| _ = layout.remove(id, false, |axis| ed.limits(axis)));
        script.line(format!("tabnext {}", index - pages.start + 1));
        if let Some(folder) = ed.tabs.pages[index].directory.clone() {
            script.on_file("tcd", folder)?;
        }
        script.layout(ed, &layout)?;
        if wants(ed, "winsize") && left_out.is_empty() {
            script.line(ed.in_window(current, |ed| ed.call("winrestcmd", &[])?.to_str())?);
        }
        script.line(format!("{}wincmd w", layout.windows().iter().position(|&id| id == current).unwrap_or(0) + 1));
    }
    script.line(format!(
        "tabnext {}\nlet &shortmess = s:shortmess\nsilent doautoall SessionLoadPost\nunlet SessionLoad",
        ed.tabs.current - pages.start + 1
    ));
    let file = named_or(call, "Session.vim");
    script.save(file, call.bang)?;
    ed.set_vvar("this_session", Str::from(path::absolute(file)));
    ed.fire(tenon_editor::autocmd::Event::SessionWritePost).map(drop)
}

/// In 'viewdir', for the current file and a view's number.
fn view_file(ed: &Editor, number: &[u8]) -> Result<PathBuf> {
    if ed.buf().name().is_empty() {
        bail!("E32: No file name");
    }
    let flat = bstr::ByteSlice::replace(
        bstr::ByteSlice::replace(ed.buf().full_name().as_bytes(), "=", "==").as_slice(),
        "/",
        "=+",
    );
    Ok(ed.string(opt::viewdir).as_path().join(path::as_path(&[flat.as_slice(), b"=", number, b".vim"].concat())))
}

fn make_view(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let mut script = Script::default();
    if !matches!(call.arg.as_bytes(), [] | [b'1'..=b'9']) {
        script.on_file("edit", ed.buf().full_name())?;
        script.view(ed, opt::viewoptions)?;
        return script.save(call.arg.as_path(), call.bang);
    }
    script.view(ed, opt::viewoptions)?;
    make_private_folder(ed.string(opt::viewdir).as_path())
        .map_err(|problem| error!("E739: Cannot create directory: {}: {problem}", ed.string(opt::viewdir)))?;
    script.save(&view_file(ed, &call.arg)?, true)
}

fn load_view(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let file = view_file(ed, call.arg.get(..1).filter(|number| number[0].is_ascii_digit()).unwrap_or_default())?;
    if file.exists() { ed.source(&file) } else { Ok(()) }
}
