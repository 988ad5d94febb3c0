//! What the core asks of the host. It knows no script language, terminal or loader beyond these.

use crate::messages::Chunk;
use crate::owner::Owner;
use crate::{Editor, Func, Result, Value, error};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::rc::Rc;
use std::time::{Duration, Instant};

/// The engine that runs command lines and expressions, under `ed.context`.
pub trait Scripts {
    /// Runs one or more commands, separated by `|` or line feeds.
    fn execute(&self, ed: &mut Editor, commands: &[u8]) -> Result<()>;
    fn eval(&self, ed: &mut Editor, expression: &[u8]) -> Result<Value>;
    /// The function that `function({name})` would give, autoloaded when it is called.
    fn function(&self, ed: &mut Editor, name: &[u8]) -> Result<Func>;
    /// Runs lines as those of a script, where even `:normal` ends with its line.
    fn execute_lines(&self, ed: &mut Editor, lines: &[&[u8]]) -> Result<()>;
    /// `text` with the first match of `pattern`, or `all` of them, replaced. The replacement may be an expression.
    fn substitute(&self, ed: &mut Editor, text: &[u8], pattern: &[u8], replacement: &[u8], all: bool) -> Result<Value>;
    /// The name of each function that a script has defined, and whether it has parameters.
    fn defined_functions(&self) -> Vec<(tenon_text::Str, bool)>;
    /// `<stack>`; or, without `with_scripts`, `<sfile>` when a function is running. `None` leaves it to the script's path.
    fn call_stack(&self, _ed: &mut Editor, _with_scripts: bool) -> Option<tenon_text::Str> {
        None
    }
    /// Comes last when the editor exits.
    fn finish(&self, _ed: &mut Editor) -> Result<()> {
        Ok(())
    }

    /// The running line, counted from the start of the running function.
    fn line_in_function(&self, _ed: &Editor) -> Option<u32> {
        None
    }
}

pub trait EventLoop {
    /// Blocks until something happens or `limit` passes, and runs the callbacks that are due.
    /// Keys from the terminal arrive through such a callback.
    fn wait(&self, ed: &mut Editor, limit: Option<Duration>) -> Result<()>;
}

/// Something that was asked for and is not defined.
#[derive(Clone, Copy, Debug)]
pub enum Missing<'a> {
    Command(&'a [u8]),
    Function(&'a [u8]),
    /// As Lua's `require` names it.
    Module(&'a [u8]),
}

/// A file that a language is about to run by itself, unseen by [`Loader::source`].
pub struct ModuleUse {
    /// The plugin whose code asks for it.
    pub user: Owner,
    /// Loads it again in the same way.
    pub again: Option<Func>,
    /// Whether it is part of that plugin if it lies in none.
    pub even_loose: bool,
}

pub trait Loader {
    /// Runs `source`, which reads the script at `path`, as the plugin that holds that file.
    fn source(&self, ed: &mut Editor, path: &Path, source: &dyn Fn(&mut Editor) -> Result<()>) -> Result<()>;
    /// Returns the plugin that holds the file.
    fn note_module(&self, ed: &mut Editor, path: &Path, used: ModuleUse) -> Result<Option<Owner>>;
    /// Loads a plugin that declares `missing`, and says whether there was one.
    fn provide(&self, ed: &mut Editor, missing: Missing<'_>) -> Result<bool>;
    /// Loads the plugin of this name, if it waits for its first use.
    fn wake(&self, ed: &mut Editor, plugin: &str) -> Result<()>;
    /// Whether the plugin of this name is loaded, or waits for its first use.
    fn offers(&self, ed: &Editor, plugin: &str) -> bool;
    /// The name of a plugin, for `:verbose`.
    fn name_of(&self, ed: &Editor, owner: Owner) -> Option<String>;
    /// Whether the Vim script of this plugin sees Neovim, so that `has('nvim')` is 1.
    fn speaks_neovim(&self, ed: &Editor, owner: Owner) -> bool;
    /// The names of a kind of completion that only the loader knows, such as the commands that would load a plugin.
    fn completions(&self, ed: &Editor, kind: &[u8]) -> Vec<String>;
}

/// What stands in for the preview window under 'previewpopup'.
pub trait PreviewPopup {
    /// In place of any that is open.
    fn show(&self, ed: &mut Editor, buffer: crate::BufferId, line: usize) -> Result<()>;
    fn close(&self, ed: &mut Editor) -> Result<()>;
}

pub trait Frontend {
    /// Brings the screen up to date.
    fn draw(&self, ed: &mut Editor) -> Result<()>;
    /// Whether a person can see the screen and answer prompts.
    fn is_interactive(&self) -> bool;
    /// Told of each piece of a message, for a front end that has no screen to show them on.
    fn log(&self, _chunk: &Chunk) {}
    fn bell(&self) {}
    /// Forgets what is on the screen, so that the next draw repaints all of it.
    fn invalidate(&self) {}
    fn suspend(&self, _ed: &mut Editor) -> Result<()> {
        Ok(())
    }
    /// Runs a program that may use the terminal, as `:!` does.
    fn run_attached(&self, ed: &mut Editor, command: &mut Command) -> std::io::Result<ExitStatus>;
    /// Leaves the keyboard to other programs while `action` runs, and keeps the screen.
    fn lend_keyboard(&self, ed: &mut Editor, action: &mut dyn FnMut(&mut Editor)) -> std::io::Result<()> {
        action(ed);
        Ok(())
    }
    /// Offers text to the terminal's own clipboard.
    fn copy(&self, _text: &[u8]) {}
    /// Writes to the terminal as `echoraw()` does.
    fn send_raw(&self, _bytes: &[u8]) {}
}

#[derive(Default)]
pub struct Services {
    pub scripts: Option<Rc<dyn Scripts>>,
    pub events: Option<Rc<dyn EventLoop>>,
    pub loader: Option<Rc<dyn Loader>>,
    pub preview_popup: Option<Rc<dyn PreviewPopup>>,
    pub frontend: Option<Rc<dyn Frontend>>,
}

impl Editor {
    pub fn scripts(&self) -> Result<Rc<dyn Scripts>> {
        self.services.scripts.clone().ok_or_else(|| error!("E319: This editor has no script engine"))
    }

    pub fn execute(&mut self, commands: impl AsRef<[u8]>) -> Result<()> {
        self.scripts()?.execute(self, commands.as_ref())
    }

    pub fn eval(&mut self, expression: impl AsRef<[u8]>) -> Result<Value> {
        self.scripts()?.eval(self, expression.as_ref())
    }

    /// One turn of the event loop.
    pub fn wait(&mut self, limit: Option<Duration>) -> Result<()> {
        let events = self.services.events.clone().ok_or_else(|| error!("E319: This editor has no event loop"))?;
        self.in_background(|ed| events.wait(ed, limit))
    }

    /// Runs the event loop for `duration`, or until CTRL-C.
    pub fn sleep(&mut self, duration: Duration) -> Result<()> {
        let start = Instant::now();
        loop {
            self.wait(Some(duration.saturating_sub(start.elapsed())))?;
            self.check_interrupt()?;
            if start.elapsed() >= duration {
                return Ok(());
            }
        }
    }

    pub fn provide(&mut self, missing: Missing<'_>) -> Result<bool> {
        self.services.loader.clone().map_or(Ok(false), |loader| loader.provide(self, missing))
    }

    /// Loads a plugin whose row is being used. That is no doing of the running code, so its limits do not apply.
    pub fn wake(&mut self, plugin: &str) -> Result<()> {
        let Some(loader) = self.services.loader.clone() else { return Ok(()) };
        self.without_limits(|ed| ed.with_modifiers(&Default::default(), |ed| loader.wake(ed, plugin)))
    }

    /// Whether the rows of `plugin` can be used. The editor's own, which name none, always can.
    pub fn offers(&self, plugin: &str) -> bool {
        plugin.is_empty() || self.services.loader.as_ref().is_some_and(|loader| loader.offers(self, plugin))
    }

    /// Whether the running code expects Neovim, so that `has('nvim')` is 1.
    pub fn speaks_neovim(&self) -> bool {
        let loader = self.services.loader.as_ref();
        self.context.lua || loader.is_some_and(|loader| loader.speaks_neovim(self, self.context.owner))
    }

    /// Whether the profile is Neovim's, whatever code is running.
    pub fn user_speaks_neovim(&self) -> bool {
        self.services.loader.as_ref().is_some_and(|loader| loader.speaks_neovim(self, crate::owner::Owner::USER))
    }

    pub fn redraw(&mut self) -> Result<()> {
        let Some(frontend) = self.services.frontend.clone() else { return Ok(()) };
        // A screen that cannot be drawn must not keep keys from being read, or nothing could be saved.
        self.contain(|ed| Ok(frontend.draw(ed))).unwrap_or_else(|panic| {
            if self.messages.last_error.as_ref().is_none_or(|last| last.message != panic.message) {
                self.show_error(&panic);
            }
            Ok(())
        })
    }

    pub fn is_interactive(&self) -> bool {
        self.services.frontend.as_ref().is_some_and(|frontend| frontend.is_interactive())
    }
}
