//! The command line, with Vim's grammar: flags may be joined, and a bare word is always a file.

use crate::profile::Profile;
use std::collections::VecDeque;
use std::ffi::OsString;
use tenon_editor::files::path::escape_name;
use tenon_editor::value::parse_number;
use tenon_editor::{Str, show};

pub enum Request {
    Print(String),
    Edit(Box<Arguments>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Arrangement {
    #[default]
    One,
    Above,
    Beside,
    Tabs,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Configuration {
    #[default]
    Usual,
    /// The usual one, even for a task that would do without.
    AskedFor,
    File(Str),
    /// `-u NORC`.
    Skipped,
    /// `-u NONE`.
    Nothing,
    /// `--clean`.
    BuiltIn,
}

/// What runs in place of the editing loop.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Task {
    #[default]
    Edit,
    /// `-es`.
    Batch,
    Lua(Str, Vec<Str>),
    Pack(Vec<Str>),
    Plugin(Vec<Str>),
    LuaStubs,
    ApiInfo,
    ListRecoverable,
}

#[derive(Debug, Default)]
pub struct Arguments {
    pub files: Vec<Str>,
    pub standard_input: bool,
    /// Arguments of `:set`.
    pub settings: Vec<Str>,
    pub early_commands: Vec<Str>,
    pub commands: Vec<Str>,
    pub keys_file: Option<Str>,
    pub profile: Profile,
    pub configuration: Configuration,
    pub history_file: Option<Str>,
    pub arrangement: Arrangement,
    pub window_count: Option<usize>,
    pub readonly: bool,
    pub diff: bool,
    pub recover: bool,
    pub headless: bool,
    pub embed: bool,
    pub listen: Option<Str>,
    pub server: Option<Str>,
    /// What follows `--remote` in the flag, and the words after it.
    pub remote: Option<(String, Vec<Str>)>,
    pub timing_file: Option<Str>,
    pub debug: bool,
    pub task: Task,
}

struct Parser {
    words: VecDeque<Str>,
    arguments: Arguments,
}

pub fn parse(program: &[u8], words: impl Iterator<Item = OsString>) -> Result<Request, String> {
    let mut parser =
        Parser { words: words.map(|word| word.as_os_str().into()).collect(), arguments: Arguments::default() };
    parser.arguments.profile = Profile::of_program(program);
    (parser.arguments.readonly, parser.arguments.diff) = (program == b"view", program == b"vimdiff");
    while let Some(word) = parser.words.pop_front() {
        match word.as_bytes() {
            b"-h" | b"-?" | b"--help" => return Ok(Request::Print(include_str!("usage.txt").trim_end().into())),
            b"--version" | b"-v" => return Ok(Request::Print(format!("tenon {}", env!("CARGO_PKG_VERSION")))),
            b"--" => parser.arguments.files.extend(parser.words.drain(..)),
            b"-" => parser.arguments.standard_input = parser.arguments.task != Task::Batch,
            b"+" => parser.arguments.commands.push("$".into()),
            [b'+', command @ ..] => parser.arguments.commands.push(command.into()),
            [b'-', b'-', ..] => parser.long_option(&word)?,
            [b'-', letters @ ..] => parser.short_options(letters)?,
            _ => parser.arguments.files.push(word),
        }
    }
    parser.settle_recovery();
    Ok(Request::Edit(Box::new(parser.arguments)))
}

impl Parser {
    fn value(&mut self, option: &[u8]) -> Result<Str, String> {
        self.words.pop_front().ok_or_else(|| format!("{} needs an argument", show(option)))
    }

    fn optional_value(&mut self) -> Option<Str> {
        self.words.pop_front_if(|word| !word.starts_with(b"-"))
    }

    fn long_option(&mut self, option: &[u8]) -> Result<(), String> {
        match option {
            b"--cmd" => self.value(option).map(|command| self.arguments.early_commands.push(command))?,
            b"--startuptime" => self.arguments.timing_file = Some(self.value(option)?),
            b"--headless" => self.arguments.headless = true,
            b"--embed" => self.arguments.embed = true,
            b"--listen" => self.arguments.listen = Some(self.value(option)?),
            b"--server" => self.arguments.server = Some(self.value(option)?),
            b"--api-info" => self.set_task(Task::ApiInfo),
            _ if let Some(kind) = crate::remote::kind_of(option) => {
                self.arguments.remote = Some((kind.into(), self.words.drain(..).collect()));
            }
            b"--noplugin" | b"--noplugins" => self.arguments.settings.push("noloadplugins".into()),
            b"--clean" => {
                self.arguments.configuration = Configuration::BuiltIn;
                self.arguments.history_file.get_or_insert("NONE".into());
            }
            b"--config-from" => {
                if self.arguments.configuration == Configuration::Usual {
                    self.arguments.configuration = Configuration::AskedFor;
                }
                self.arguments.profile = match self.value(option)?.as_bytes() {
                    b"vim" => Profile::Vim,
                    b"nvim" => Profile::Neovim,
                    other => return Err(format!("--config-from takes vim or nvim, not {}", show(other))),
                }
            }
            b"--pack" => self.run_without_screen(Task::Pack),
            b"--plugin" => self.run_without_screen(Task::Plugin),
            b"--lua-stubs" => self.set_task(Task::LuaStubs),
            b"--not-a-term" | b"--literal" | b"--nofork" | b"--ttyfail" => {}
            _ => return Err(format!("unknown option {}", show(option))),
        }
        Ok(())
    }

    /// `-r` alone lists. The work of an unnamed buffer is named by its journal, which is no file to edit.
    fn settle_recovery(&mut self) {
        match &self.arguments.files[..] {
            _ if !self.arguments.recover => {}
            [] => {
                // The configuration may set 'directory'.
                let configuration = self.arguments.configuration.clone();
                self.set_task(Task::ListRecoverable);
                self.arguments.configuration = configuration;
                self.arguments.settings.push("noloadplugins".into());
            }
            [journal] if tenon_storage::recovery::is_journal_name(journal) => {
                self.arguments.commands.insert(0, Str::concat(&[b"recover ", &escape_name(journal)]));
                (self.arguments.files, self.arguments.recover) = (Vec::new(), false);
            }
            _ => {}
        }
    }

    /// For a task that takes all the remaining words.
    fn run_without_screen(&mut self, task: impl FnOnce(Vec<Str>) -> Task) {
        self.set_task(task(self.words.clone().into()));
        self.words.clear();
    }

    fn set_task(&mut self, task: Task) {
        let arguments = &mut self.arguments;
        (arguments.task, arguments.headless) = (task, true);
        if arguments.configuration == Configuration::Usual {
            arguments.configuration = Configuration::Nothing;
        }
        arguments.history_file.get_or_insert("NONE".into());
    }

    fn short_options(&mut self, mut letters: &[u8]) -> Result<(), String> {
        while let [letter, rest @ ..] = letters {
            let (option, (number, digits)) = ([b'-', *letter], parse_number(rest));
            letters = rest;
            let mut attached_or_next = |parser: &mut Parser| {
                if rest.is_empty() { parser.value(&option) } else { Ok(std::mem::take(&mut letters).into()) }
            };
            match letter {
                b'c' => attached_or_next(self).map(|command| self.arguments.commands.push(command))?,
                b't' => attached_or_next(self)
                    .map(|tag| self.arguments.commands.insert(0, Str::concat(&[b"tag ", &tag])))?,
                b'i' => self.arguments.history_file = Some(attached_or_next(self)?),
                b'U' | b'T' => drop(attached_or_next(self)?),
                b'u' => {
                    self.arguments.configuration = match attached_or_next(self)? {
                        name if name == "NONE" => Configuration::Nothing,
                        name if name == "NORC" || name == "DEFAULTS" => Configuration::Skipped,
                        name => Configuration::File(name),
                    }
                }
                b'l' if rest == b"l" => {
                    letters = b"";
                    self.value(b"-ll").map(|script| self.run_without_screen(|rest| Task::Lua(script, rest)))?;
                }
                b'l' => attached_or_next(self).map(|script| self.run_without_screen(|rest| Task::Lua(script, rest)))?,
                b's' if self.arguments.task != Task::Batch => self.arguments.keys_file = Some(attached_or_next(self)?),
                b'S' => {
                    let script = self.optional_value().unwrap_or("Session.vim".into());
                    self.arguments.commands.push(Str::concat(&[b"source ", &escape_name(&script)]));
                }
                b'q' => {
                    let errors = self.optional_value().unwrap_or_default();
                    self.arguments.commands.insert(0, Str::concat(&[b"cfile ", &escape_name(&errors)]));
                }
                b'o' | b'O' | b'p' => {
                    self.arguments.arrangement = [Arrangement::Above, Arrangement::Beside, Arrangement::Tabs]
                        [b"oOp".iter().take_while(|own| *own != letter).count()];
                    (self.arguments.window_count, letters) = ((digits > 0).then_some(number as usize), &rest[digits..]);
                }
                b'V' => {
                    self.arguments.settings.push(format!("verbose={}", if digits > 0 { number } else { 10 }).into());
                    letters = b"";
                }
                b'e' | b'E' => self.set_task(Task::Batch),
                b'd' => self.arguments.diff = true,
                b'D' => self.arguments.debug = true,
                b'r' | b'L' => self.arguments.recover = true,
                b'R' => self.arguments.readonly = true,
                b'b' => self.arguments.settings.push("binary".into()),
                b'n' => self.arguments.settings.push("updatecount=0".into()),
                b'm' => self.arguments.settings.push("nowrite".into()),
                b'M' => self.arguments.settings.push("nowrite nomodifiable".into()),
                b'N' | b'X' | b'f' | b's' => {}
                _ => return Err(format!("unknown option {}", show(&option))),
            }
        }
        Ok(())
    }
}
