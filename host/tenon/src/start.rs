//! Starting up, in Vim's order, and ending.

use crate::arguments::{Arguments, Arrangement, Configuration, Task};
use crate::headless::Headless;
use crate::profile::{self, Profile};
use crate::terminal::{self, Terminal};
use crate::{assemble, places, serving, signals};
use std::io::{BufRead, Read, Write};
use std::process::ExitCode;
use std::rc::Rc;
use std::time::Instant;
use tenon_editor::autocmd::Event;
use tenon_editor::input::Remap;
use tenon_editor::options::Target;
use tenon_editor::services::Frontend;
use tenon_editor::windows::Split;
use tenon_editor::{BufferId, Editor, ErrorKind, Result, Str, Value, error, keys, opt};

pub fn edit(arguments: &Arguments) -> ExitCode {
    let mut timing = Timing { start: Instant::now(), log: String::new() };
    let mut ed = assemble::editor();
    let headless = Rc::new(Headless::new(arguments.task != Task::Edit, arguments.embed));
    let opened = signals::listen(&mut ed).and_then(|()| -> std::io::Result<Rc<dyn Frontend>> {
        Ok(if arguments.headless || arguments.embed { headless.clone() } else { Rc::new(Terminal::open(&mut ed)?) })
    });
    // As in Vim, commands that end the editor need no terminal.
    let terminal_problem = opened.as_ref().err().map(ToString::to_string);
    ed.services.frontend = Some(opened.unwrap_or_else(|_| headless.clone()));
    if let Err(problem) = serving::open(&mut ed, arguments) {
        terminal::restore();
        eprintln!("tenon: {problem}");
        return ExitCode::FAILURE;
    }
    let ending = start(&mut ed, arguments, &mut timing).and_then(|()| match terminal_problem {
        Some(problem) => Err(error!("tenon: cannot use the terminal: {problem}\nTo run without one, use --headless.")),
        None => work(&mut ed, arguments),
    });
    let status = exit_status(&mut ed, ending);
    tenon_storage::finish(&mut ed);
    serving::finish(&ed);
    // Neovim leaves the last message open, except that of a Lua script.
    if !ed.user_speaks_neovim() || headless.prints_results {
        headless.end_line();
    }
    terminal::restore();
    ed.abandon_texts();
    status
}

fn exit_status(ed: &mut Editor, ending: Result<i32>) -> ExitCode {
    let error = ending.map_or_else(|error| error, |status| ed.exit(status));
    if let ErrorKind::Exit(status) = error.kind {
        return ExitCode::from(status as u8);
    }
    ed.show_error(&error);
    exit_status(ed, Ok(1))
}

/// For `--startuptime`.
struct Timing {
    start: Instant,
    log: String,
}

impl Timing {
    fn note(&mut self, step: &str) {
        self.log += &format!("{:08.3}: {step}\n", self.start.elapsed().as_secs_f64() * 1000.0);
    }
}

/// An error in one step of starting is shown, and the next step goes on.
fn attempt<T>(ed: &mut Editor, step: impl FnOnce(&mut Editor) -> Result<T>) -> Result<()> {
    match ed.contain(step) {
        Err(error) if matches!(error.kind, ErrorKind::Exit(_)) => return Err(error),
        Err(error) => ed.show_error(&error),
        Ok(_) => {}
    }
    Ok(())
}

fn start(ed: &mut Editor, arguments: &Arguments, timing: &mut Timing) -> Result<()> {
    ed.starting = true;
    set_defaults(ed, arguments);
    attempt(ed, |ed| choose_profile(ed, arguments.profile))?;
    apply_flags(ed, arguments);
    arguments.settings.iter().try_for_each(|setting| attempt(ed, |ed| ed.set_options(setting, Target::Both)))?;
    tenon_commands::set_arguments(ed, arguments.files.clone())?;
    timing.note("editor made");
    serving::await_screen(ed, arguments)?;
    if arguments.debug {
        tenon_vimscript::step_from_now(ed);
    }
    arguments.early_commands.iter().try_for_each(|command| attempt(ed, |ed| ed.execute(command)))?;
    configure(ed, arguments, timing)?;
    attempt(ed, tenon_storage::load_history)?;
    if arguments.standard_input {
        attempt(ed, read_standard_input)?;
    }
    tenon_storage::recovery::recover_on_opening(ed, arguments.recover);
    attempt(ed, |ed| open_files(ed, arguments))?;
    tenon_storage::recovery::recover_on_opening(ed, false);
    timing.note("files read");
    ed.starting = false;
    let commands = arguments.commands.iter().try_for_each(|command| attempt(ed, |ed| ed.execute(command)));
    timing.note("commands run");
    if let Some(file) = &arguments.timing_file {
        let log = format!("times in msec\n{}", timing.log);
        attempt(ed, |_| {
            std::fs::write(file.as_path(), log).map_err(|problem| error!("E482: Can't create file {file}: {problem}"))
        })?;
    }
    commands?;
    ed.set_vvar("vim_did_enter", 1);
    attempt(ed, |ed| ed.fire(Event::VimEnter))?;
    attempt(ed, tenon_rpc::ui::announce_all)
}

fn set_defaults(ed: &mut Editor, arguments: &Arguments) {
    let search_path = places::search_path(arguments.profile, &arguments.configuration);
    ed.options.set_default(opt::runtimepath, &search_path);
    ed.options.set_default(opt::packpath, search_path);
    for (name, folder) in [("directory", "recovery"), ("undodir", "undo"), ("viewdir", "view")] {
        let Some(id) = tenon_editor::options::OptionId::find(name.as_bytes()) else { continue };
        ed.options.set_default(id, Str::from(places::state().join(folder)));
    }
    for (id, variable) in [(opt::shell, "SHELL"), (opt::term, "TERM")] {
        if let Some(value) = std::env::var_os(variable).filter(|value| !value.is_empty()) {
            ed.options.set_default(id, Str::from(value.as_os_str()));
        }
    }
    if ed.string(opt::shell).ends_with(b"csh") {
        ed.options.set_default(opt::shellpipe, "|& tee");
        ed.options.set_default(opt::shellredir, ">&");
    }
}

fn choose_profile(ed: &mut Editor, profile: Profile) -> Result<()> {
    if let Some(folder) = (profile == Profile::Vim).then(places::vim_runtime).flatten() {
        ed.call("setenv", &["VIMRUNTIME".into(), Str::from(folder).into()])?;
    }
    tenon_plugins::choose_profile(ed, profile.name())
}

fn apply_flags(ed: &mut Editor, arguments: &Arguments) {
    // Neovim's test tools count on it, and with no configuration only their own code asks for modules.
    let is_driven = arguments.embed || matches!(arguments.task, Task::Lua(..));
    let is_bare = matches!(arguments.configuration, Configuration::Nothing | Configuration::BuiltIn);
    if arguments.profile == Profile::Neovim && is_driven && is_bare {
        tenon_lua::search_current_folder(ed);
    }
    if let Some(file) = &arguments.history_file {
        ed.options.global.store(opt::viminfofile, file);
    }
    if arguments.task != Task::Edit {
        ed.options.global.store(opt::shortmess, Str::concat(&[&ed.string(opt::shortmess), b"F"]));
        ed.options.global.store(opt::report, i64::MAX);
        ed.options.global.store(opt::updatecount, 0);
    }
    ed.set_vvar("argv", Value::list(std::env::args_os().map(|word| Str::from(word.as_os_str()))));
    ed.set_vvar("progname", profile::program_name());
    if let Ok(program) = arguments.profile.program() {
        ed.set_vvar("progpath", Str::from(program));
    }
}

fn configure(ed: &mut Editor, arguments: &Arguments, timing: &mut Timing) -> Result<()> {
    if arguments.configuration == Configuration::Nothing {
        ed.options.global.store(opt::loadplugins, false);
    }
    let init_file = tenon_plugins::configure(ed, places::init(arguments.profile, &arguments.configuration))?;
    attempt(ed, |ed| tenon_storage::run_project_file(ed, init_file.as_deref()))?;
    timing.note("configuration read");
    tenon_plugins::load_plugins(ed)?;
    timing.note("plugins loaded");
    Ok(())
}

fn read_standard_input(ed: &mut Editor) -> Result<()> {
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes).map_err(|problem| error!("E485: Can't read standard input: {problem}"))?;
    if !ed.buf().name().is_empty() {
        let own = ed.new_buffer(b"", true)?;
        ed.show_buffer(own)?;
    }
    ed.read_standard_input(&bytes)
}

fn open_files(ed: &mut Editor, arguments: &Arguments) -> Result<()> {
    let buffers: Vec<BufferId> = ed.win().arguments.borrow().iter().map(|argument| argument.buffer).collect();
    let arrangement = if arguments.diff && arguments.arrangement == Arrangement::One {
        Arrangement::Beside
    } else {
        arguments.arrangement
    };
    let count =
        if arrangement == Arrangement::One { 1 } else { arguments.window_count.unwrap_or(buffers.len()).max(1) };
    let (first, mut opened) = (ed.win().id, Vec::new());
    for index in 0..count {
        match arrangement {
            _ if index == 0 => {}
            Arrangement::Tabs if index < ed.size(opt::tabpagemax) => _ = ed.open_tab(usize::MAX)?,
            Arrangement::Tabs => break,
            _ => {
                _ = ed.split_window(
                    ed.win().id,
                    Split { before: false, ..ed.usual_split(arrangement == Arrangement::Beside, None) },
                    true,
                )?
            }
        }
        match buffers.get(index) {
            Some(&id) if !arguments.standard_input || index > 0 => ed.show_buffer(id)?,
            None if index > 0 => ed.edit_file(b"", &Default::default())?,
            _ => [Event::BufWinEnter, Event::BufEnter].into_iter().try_for_each(|event| ed.fire(event).map(drop))?,
        }
        ed.win_mut().argument_index = index.min(buffers.len().saturating_sub(1));
        opened.push(ed.win().id);
    }
    for id in buffers.into_iter().chain([ed.buf().id]).filter(|_| arguments.readonly) {
        ed.in_buffer(id, |ed| ed.set_option(opt::readonly, true, Target::Local))?;
    }
    if count > 1 {
        ed.clear_messages();
    }
    ed.enter_window(first)?;
    // Only now, or the first window would be scrolled to match the last.
    opened.into_iter().filter(|_| arguments.diff).try_for_each(|id| ed.in_window(id, |ed| ed.execute("diffthis")))
}

/// What the editor was started for, giving the exit status.
fn work(ed: &mut Editor, arguments: &Arguments) -> Result<i32> {
    match &arguments.task {
        Task::Lua(script, rest) => ed.catching(|ed| tenon_lua::run_script(ed, script.as_path(), rest)).map(|()| 0),
        Task::Pack(words) => Ok(ed.call("pack#shell", &[Value::list(words)])?.to_number()? as i32),
        Task::Plugin(words) => Ok(tenon_plugins::authoring::run(ed, words)),
        Task::ListRecoverable => {
            tenon_storage::recovery::list(ed);
            Ok(0)
        }
        Task::LuaStubs => Ok(std::io::stdout().write_all(tenon_lua::stubs(ed).as_bytes()).is_err().into()),
        Task::ApiInfo => {
            let packed = tenon_rpc::msgpack::pack(&tenon_rpc::metadata::describe(ed).into());
            Ok(std::io::stdout().write_all(&packed).is_err().into())
        }
        Task::Batch => {
            ed.set_cursor(ed.first_non_blank(ed.buf().line_count()));
            let lines: Vec<Vec<u8>> = std::io::stdin().lock().split(b'\n').map_while(|line| line.ok()).collect();
            attempt(ed, |ed| ed.execute(lines.join(&b'\n')))?;
            Ok((ed.messages.errors_shown > 0).into())
        }
        Task::Edit => {
            if let Some(file) = &arguments.keys_file {
                let typed = std::fs::read(file.as_path())
                    .map_err(|problem| error!("E484: Can't open file {file}: {problem}"))?;
                ed.typeahead.feed(&keys::decode(&typed), Remap::Yes, true, false)?;
            }
            Err(tenon_modes::run(ed))
        }
    }
}
