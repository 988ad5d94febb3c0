//! The Lua state, and calls in both directions.

use crate::authors;
use crate::convert::{Convention, Stack};
pub use crate::offered::Offered;
use crate::reference::{Reference, Registry};
use crate::{formats, host, schedule};
use mlua::Lua;
use mlua::ffi::{self, lua_Debug, lua_State};
use smallvec::SmallVec;
use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_char, c_int};
use std::sync::atomic::{AtomicPtr, Ordering};
use tenon_editor::owner::{Context, Owner};
use tenon_editor::{Builtin, Callable, Dict, Editor, Error, ErrorKind, Func, Result, Str, Value, bail, error};

/// Calls that go from the editor to Lua and back this many times are stopped, before the stack runs out.
const MAX_NESTING: usize = 100;

thread_local! {
    /// For the hook and the error handler, which Lua calls with no data of ours.
    static RUNNING: Cell<Option<&'static Bridge>> = const { Cell::new(None) };
}

/// One for each editor that has run Lua. It lives as long as the process.
pub struct Bridge {
    pub lua: &'static Lua,
    pub main: *mut lua_State,
    pub registry: &'static Registry,
    pub nil: Reference,
    pub empty_dict_metatable: Reference,
    pub exported_metatable: Reference,
    /// [`describe_error`], which would be a new closure each time that it was pushed.
    error_handler: Reference,
    /// Finds a function of the library by module and name.
    finder: RefCell<Option<Func>>,
    /// Lent by the innermost call into Lua, for as long as that lasts.
    editor: Cell<*mut Editor>,
    nesting: Cell<usize>,
    /// The Lua thread whose call of the editor is running, if any.
    pub calling_thread: Cell<*mut lua_State>,
    /// Whether the outermost running call has loaded a plugin's module.
    pub has_loaded_module: Cell<bool>,
    /// Whether any Lua has run since the shared tables were last looked at.
    pub has_run: Cell<bool>,
    /// Whether the running code was called by a handle of `vim.uv`.
    pub in_fast_event: Cell<bool>,
    /// How many calls Lua has made that may have changed the editor.
    pub active_calls: Cell<u64>,
    /// An exit or an interrupt, raised again at every instruction so that no `pcall` can hold it.
    unwinding: RefCell<Option<Error>>,
    /// Whether the outermost running call has been told of a CTRL-C already.
    was_interrupted: Cell<bool>,
    /// The file and line of the error that is on its way.
    error_place: Cell<Option<(Str, usize)>>,
}

impl Bridge {
    pub fn of(ed: &mut Editor) -> Result<&'static Bridge> {
        if let Some(bridge) = *ed.state::<Option<&'static Bridge>>() {
            return Ok(bridge);
        }
        let bridge: &'static Bridge = Box::leak(Box::new(Bridge::new()?));
        *ed.state() = Some(bridge);
        let main = AtomicPtr::new(bridge.main);
        // SAFETY: LuaJIT allows setting a hook from another thread, and the state is never closed.
        tenon_events::poster(ed).on_interrupt(move || unsafe { arm_hook(main.load(Ordering::Relaxed)) });
        formats::install(bridge);
        schedule::install(bridge);
        bridge.boot(ed)?;
        Ok(bridge)
    }

    fn new() -> Result<Bridge> {
        // SAFETY: a new state has room for these few values.
        unsafe {
            let main = crate::memory::new_state();
            if main.is_null() {
                bail!("E970: Failed to initialize the Lua interpreter");
            }
            ffi::luaL_openlibs(main);
            let registry = Registry::of(main);
            ffi::lua_newuserdata(main, 0);
            ffi::lua_newtable(main);
            ffi::lua_setmetatable(main, -2);
            let nil = registry.pop(main);
            ffi::lua_newtable(main);
            let empty_dict_metatable = registry.pop(main);
            ffi::lua_newtable(main);
            ffi::lua_pushcfunction(main, drop_exported);
            ffi::lua_setfield(main, -2, c"__gc".as_ptr());
            ffi::lua_pushboolean(main, 0);
            ffi::lua_setfield(main, -2, c"__metatable".as_ptr());
            let exported_metatable = registry.pop(main);
            ffi::lua_pushcfunction(main, describe_error);
            Ok(Bridge {
                error_handler: registry.pop(main),
                exported_metatable,
                lua: Lua::get_or_init_from_ptr(main),
                main,
                registry,
                nil,
                empty_dict_metatable,
                finder: RefCell::default(),
                editor: Cell::default(),
                nesting: Cell::default(),
                calling_thread: Cell::default(),
                has_loaded_module: Cell::default(),
                has_run: Cell::default(),
                in_fast_event: Cell::default(),
                active_calls: Cell::default(),
                unwinding: RefCell::default(),
                was_interrupted: Cell::default(),
                error_place: Cell::default(),
            })
        }
    }

    /// Ends a worker's editor, and frees its Lua state.
    pub fn close(mut ed: Editor) {
        let Some(bridge) = ed.state::<Option<&'static Bridge>>().take() else { return };
        bridge.finder.take();
        drop(ed);
        // SAFETY: no Lua runs, all references went with the editor but the bridge's own, and it is never used again.
        unsafe { ffi::lua_close(bridge.main) };
    }

    fn boot(&'static self, ed: &mut Editor) -> Result<()> {
        let chunk = self.lua.load(host::library_code(b"vim._boot").unwrap_or_default()).set_name("=vim._boot");
        let mut reference = None;
        let keep = |state| {
            // SAFETY: `exec_raw` has pushed the function, on a thread of this state.
            reference = Some(unsafe { self.registry.pop(state) });
        };
        // SAFETY: `keep` only pops what was pushed for it.
        chunk.into_function().and_then(|boot| unsafe { self.lua.exec_raw::<()>(boot, keep) }).map_err(lua_error)?;
        let Some(boot) = reference else { return Ok(()) };
        let args = [host::table().into(), Value::Null, Dict::default().into()];
        if let Value::Func(finder) = self.call(ed, &boot, &args, Convention::Vim, Wanted::Exactly)? {
            self.finder.replace(Some(finder));
        }
        Ok(())
    }

    /// Calls a function of one of the library's modules, as the running code.
    pub fn call_library(ed: &mut Editor, module: &str, name: &str, args: &[Value]) -> Result<Value> {
        Bridge::enter_library(ed, module, name, args, Wanted::Exactly)
    }

    /// The same, for a function whose result may be anything and is not wanted.
    pub fn run_library(ed: &mut Editor, module: &str, name: &str, args: &[Value]) -> Result<()> {
        Bridge::enter_library(ed, module, name, args, Wanted::Nothing).map(drop)
    }

    fn enter_library(ed: &mut Editor, module: &str, name: &str, args: &[Value], wanted: Wanted) -> Result<Value> {
        let bridge = Bridge::of(ed)?;
        let finder = bridge.finder.borrow().clone();
        let Some(finder) = finder.as_ref().and_then(Func::target_as::<LuaFunction>) else {
            bail!("E970: Failed to initialize the Lua interpreter");
        };
        let args: SmallVec<[Value; 6]> = [module.into(), name.into()].into_iter().chain(args.iter().cloned()).collect();
        bridge.call(ed, &finder.reference, &args, Convention::Vim, wanted)
    }

    fn call(
        &'static self,
        ed: &mut Editor,
        function: &Reference,
        args: &[Value],
        convention: Convention,
        wanted: Wanted,
    ) -> Result<Value> {
        ed.check_sandbox()?;
        let (main, nesting) = (self.main, self.nesting.get());
        // SAFETY: the main thread is always usable: at most it waits for a coroutine that has called us.
        if nesting >= MAX_NESTING || unsafe { ffi::lua_checkstack(main, 2) } == 0 {
            bail!("E169: Command too recursive");
        }
        let context = ed.context;
        ed.context = Context { vim9: false, lua: true, ..context };
        let outer = (self.editor.replace(ed), RUNNING.replace(Some(self)));
        self.nesting.set(nesting + 1);
        self.has_run.set(true);
        // SAFETY: there is room for the handler and the function, and the stack is put back as it was. `ed` is not
        // touched until the call has returned.
        let result = unsafe {
            let (stack, base) = (Stack::new(self, main, convention), ffi::lua_gettop(main));
            self.error_handler.push(main);
            function.push(main);
            let result = args.iter().try_for_each(|arg| stack.push(arg)).and_then(|()| {
                match (ffi::lua_pcall(main, args.len() as c_int, 1, base + 1), wanted) {
                    (0, Wanted::Nothing) => Ok(Value::Null),
                    (0, Wanted::IfItCrosses) => Ok(stack.read(base + 2).unwrap_or_default()),
                    (0, Wanted::Exactly) => stack.read(base + 2),
                    _ => {
                        Err(self.failure(stack.read(base + 2).and_then(|message| message.to_str()).unwrap_or_default()))
                    }
                }
            });
            ffi::lua_settop(main, base);
            result
        };
        ed.context = context;
        self.editor.set(outer.0);
        RUNNING.set(outer.1);
        self.nesting.set(nesting);
        if nesting == 0 {
            self.was_interrupted.set(false);
            if self.has_loaded_module.get() && ed.ledger.loading() == Owner::USER && self.unwinding.borrow().is_none() {
                authors::catch_up(ed);
            }
            self.has_loaded_module.set(false);
        }
        match self.unwinding.take() {
            None => result.map_err(|error| authors::locate(ed, error)),
            Some(error) => Err(error),
        }
    }

    /// Calls a callback of the event loop as the running code, with nulls as `nil`, and drops its result.
    pub fn notify(&'static self, ed: &mut Editor, callback: &Reference, args: &[Value], fast: bool) -> Result<()> {
        let before = self.active_calls.get();
        let called = self.with_fast_event(fast, || self.call(ed, callback, args, Convention::Api, Wanted::Nothing));
        let occasion = if fast { "Error executing callback:\n" } else { "Error executing vim.schedule lua callback: " };
        called.map_err(|error| reworded(error, occasion))?;
        if self.active_calls.get() == before {
            tenon_events::note_quiet_callback(ed);
        }
        Ok(())
    }

    fn with_fast_event<T>(&self, fast: bool, call: impl FnOnce() -> T) -> T {
        let was_fast = self.in_fast_event.replace(fast);
        let result = call();
        self.in_fast_event.set(was_fast);
        result
    }

    /// Gives `action` the editor, for a C function that the thread `state` has called.
    ///
    /// # Safety
    /// Lua is running that function.
    pub unsafe fn serve(state: *mut lua_State, action: impl FnOnce(&'static Bridge, &mut Editor)) {
        let Some(bridge) = RUNNING.get() else { return };
        let outer = bridge.calling_thread.replace(state);
        // SAFETY: the running call has lent the editor, and does not use it meanwhile.
        action(bridge, unsafe { &mut *bridge.editor.get() });
        bridge.calling_thread.set(outer);
    }

    fn failure(&self, message: Str) -> Error {
        let mut error = if is_syntax_error(&message) {
            Error::new(message)
        } else {
            error!("E5108: Error executing lua {message}")
        };
        error.trace.extend(self.error_place.take());
        error
    }

    /// An exit always ends the running Lua. So does CTRL-C, except that a call which it cut short may be caught once.
    pub fn note_error(&self, error: &Error) {
        let is_fatal = match error.kind {
            ErrorKind::Exit(_) => true,
            ErrorKind::Interrupt => self.was_interrupted.replace(true),
            _ => false,
        };
        if is_fatal {
            self.unwinding.replace(Some(error.clone()));
            // SAFETY: the state is never closed.
            unsafe { arm_hook(self.main) };
        }
    }
}

/// The library gives code that does not compile its own number. No code has run, so there is no traceback.
fn is_syntax_error(message: &[u8]) -> bool {
    [b"E5107: ", b"E5109: ", b"E5112: "].iter().any(|number| message.starts_with(*number))
}

/// An error of Lua with another `start` than the usual one.
pub fn reworded(mut error: Error, start: &str) -> Error {
    if let Some(rest) = error.message.strip_prefix(b"E5108: Error executing lua ") {
        error.message = Str::concat(&[start.as_bytes(), rest]);
    }
    error
}

pub fn lua_error(error: mlua::Error) -> Error {
    error!("E5108: Error executing lua {error}")
}

/// What the caller does with a Lua function's result.
#[derive(Clone, Copy)]
enum Wanted {
    Nothing,
    /// Callbacks often end in a call whose result nobody meant to return.
    IfItCrosses,
    Exactly,
}

/// A Lua function as a value of the editor. It runs as the plugin that defines it, or else as the code that handed it over.
pub struct LuaFunction {
    bridge: &'static Bridge,
    pub reference: Reference,
    context: Context,
    pub author: Option<Owner>,
}

impl LuaFunction {
    /// # Safety
    /// Lua is running, `state` has room for a value, and the function is at `index`.
    pub unsafe fn new(bridge: &'static Bridge, state: *mut lua_State, index: c_int) -> LuaFunction {
        // SAFETY: values are read only within `Bridge::call`, which has lent the editor and does not use it meanwhile.
        // The reference pops the copy.
        unsafe {
            let ed = &*bridge.editor.get();
            let author = authors::of_function(ed, state, index);
            ffi::lua_pushvalue(state, index);
            let context = Context { owner: author.unwrap_or(ed.context.owner), ..ed.context };
            LuaFunction { bridge, reference: bridge.registry.pop(state), context, author }
        }
    }

    /// As [`Bridge::notify`].
    pub fn notify(&self, ed: &mut Editor, args: &[Value], fast: bool) -> Result<()> {
        self.bridge.notify(ed, &self.reference, args, fast)
    }
}

impl Callable for LuaFunction {
    fn name(&self) -> Str {
        format!("<lambda>lua{}", self.reference.key).into()
    }

    fn call(&self, ed: &mut Editor, args: &[Value], _: Option<&Dict>) -> Result<Value> {
        let call = |ed: &mut Editor| self.bridge.call(ed, &self.reference, args, Convention::Vim, Wanted::IfItCrosses);
        self.bridge.with_fast_event(false, || ed.with_context(self.context, call))
    }
}

/// A function or an object of the editor, held by a Lua userdata.
pub struct Exported {
    bridge: &'static Bridge,
    pub value: Value,
    /// All that a call of it comes to, where that is so.
    row: Option<&'static Builtin>,
    convention: Convention,
    is_passive: bool,
    gives_lines: bool,
    /// As in Neovim, the callbacks of `vim.uv` must schedule most calls.
    is_fast: bool,
    /// A bit for each argument of which only its truth in Lua counts.
    flags: u32,
}

impl Exported {
    pub fn new(bridge: &'static Bridge, value: Value) -> Exported {
        let offered = if let Value::Func(func) = &value { func.target_as::<Offered>() } else { None };
        let (convention, is_passive, is_fast) =
            offered.map_or((Convention::Vim, false, true), |own| (own.convention(), own.is_passive(), own.is_fast()));
        let flags = offered.map_or(0, Offered::flags);
        let (row, gives_lines) = (offered.and_then(Offered::plain_row), matches!(offered, Some(Offered::Lines { .. })));
        Exported { bridge, row, value, convention, is_passive, gives_lines, is_fast, flags }
    }

    /// Calls the function with the values on the stack, and leaves its results there.
    ///
    /// # Safety
    /// `stack` is that of `state`, in a call from Lua with `count` arguments.
    #[inline]
    unsafe fn run(&self, state: *mut lua_State, stack: Stack, count: c_int) -> Result<c_int> {
        let mut args = SmallVec::<[Value; 8]>::new();
        for index in 1..=count {
            // SAFETY: the index is that of an argument.
            unsafe {
                match self.flags.checked_shr(index as u32 - 1) {
                    Some(flags) if flags & 1 != 0 => args.push(Value::Bool(ffi::lua_toboolean(state, index) != 0)),
                    _ => stack.read_into(index, 0, |value| args.push(value))?,
                }
            }
        }
        // SAFETY: Lua runs only within `Bridge::call`, which has lent the editor; else the pointer is null.
        let (Value::Func(func), Some(ed)) = (&self.value, unsafe { self.bridge.editor.get().as_mut() }) else {
            return Ok(0);
        };
        if self.bridge.in_fast_event.get() && !self.is_fast && !stack.is_called_by_library() {
            let name = if self.convention == Convention::Api { func.name() } else { "Vimscript function".into() };
            bail!("E5560: {name} must not be called in a fast event context");
        }
        self.bridge.active_calls.update(|calls| calls + u64::from(!self.is_passive));
        let place = (ed.context.script, ed.context.line);
        if !self.is_passive && ed.number(tenon_editor::opt::verbose) > 0 {
            (ed.context.script, ed.context.line) = authors::calling_line(ed).unwrap_or(place);
        }
        let result = ed.catching(|ed| match self.row {
            // Only the function itself can say that it has the wrong number of arguments.
            Some(row) if row.arity.contains(&args.len()) => row.call(ed, &args),
            _ => ed.contain(|ed| func.call(ed, &args)),
        });
        (ed.context.script, ed.context.line) = place;
        match result {
            Ok(Value::Tuple(ref results)) if self.convention == Convention::Api => {
                results.borrow().items.iter().try_for_each(|result| stack.push(result))?;
                Ok(results.len() as c_int)
            }
            Ok(Value::String(ref block)) if self.gives_lines => stack.push_lines(block).map(|()| 1),
            Ok(ref result) => stack.push(result).map(|()| 1),
            Err(error) if error.kind == ErrorKind::Failed => Ok(0),
            Err(error) => {
                ed.state::<authors::PassedOn>().0 = Some(error.clone()).filter(|error| !error.trace.is_empty());
                Err(error)
            }
        }
    }
}

/// The one C function behind every function of the editor.
///
/// # Safety
/// Lua calls it, with an [`Exported`] as its upvalue.
pub unsafe extern "C-unwind" fn call_exported(state: *mut lua_State) -> c_int {
    // SAFETY: as the caller promises. Nothing is left to drop by the time of `lua_error`.
    unsafe {
        let exported = &*ffi::lua_touserdata(state, ffi::lua_upvalueindex(1)).cast::<Exported>();
        let stack = Stack::new(exported.bridge, state, exported.convention);
        let outer = exported.bridge.calling_thread.replace(state);
        let result = exported.run(state, stack, ffi::lua_gettop(state));
        exported.bridge.calling_thread.set(outer);
        match result {
            Ok(count) => return count,
            Err(error) => {
                exported.bridge.note_error(&error);
                ffi::lua_settop(state, 0);
                let message = error.for_api();
                if exported.convention == Convention::Api && !stack.is_called_by_library() {
                    ffi::luaL_where(state, 1);
                    stack.push_bytes(if error.message.starts_with(b"E5560") { &error.message } else { &message });
                    ffi::lua_concat(state, 2);
                } else {
                    stack.push_bytes(&message);
                }
            }
        }
        ffi::lua_error(state)
    }
}

unsafe extern "C-unwind" fn drop_exported(state: *mut lua_State) -> c_int {
    // SAFETY: this is the `__gc` of userdata that hold an `Exported`, and no script can get at it.
    unsafe { (*ffi::lua_touserdata(state, 1).cast::<Exported>()).value = Value::Null };
    0
}

/// The message handler: notes where the error arose, and adds the traceback.
unsafe extern "C-unwind" fn describe_error(state: *mut lua_State) -> c_int {
    // SAFETY: Lua calls this with the error as its one argument, and fills in `frame` before it is read.
    unsafe {
        let mut frame: lua_Debug = std::mem::zeroed();
        let mut level = 1;
        while ffi::lua_getstack(state, level, &mut frame) != 0
            && ffi::lua_getinfo(state, c"Sl".as_ptr(), &mut frame) != 0
        {
            if let (Some(bridge), [b'@', path @ ..]) = (RUNNING.get(), CStr::from_ptr(frame.source).to_bytes()) {
                bridge.error_place.set(Some((path.into(), frame.currentline.max(0) as usize)));
                break;
            }
            level += 1;
        }
        if ffi::luaL_getmetafield(state, 1, c"__tostring".as_ptr()) != 0 && ffi::lua_isfunction(state, -1) != 0 {
            ffi::lua_pushvalue(state, 1);
            ffi::lua_call(state, 1, 1);
        } else {
            ffi::lua_settop(state, 1);
        }
        let message = ffi::lua_tostring(state, -1);
        if message.is_null() {
            ffi::lua_pushstring(state, c"[NULL]".as_ptr());
        } else if !is_syntax_error(CStr::from_ptr(message).to_bytes()) {
            luaL_traceback(state, state, message, 1);
        }
    }
    1
}

unsafe extern "C-unwind" {
    /// LuaJIT's own. That of mlua words each frame as Lua 5.3 does.
    fn luaL_traceback(state: *mut lua_State, thread: *mut lua_State, message: *const c_char, level: c_int);
}

unsafe fn arm_hook(main: *mut lua_State) {
    // SAFETY: the caller gives a live state.
    unsafe { ffi::lua_sethook(main, Some(stop_if_unwinding), ffi::LUA_MASKCOUNT, 1) };
}

/// Set only once there is something to stop for, since a standing hook slows Lua tenfold.
unsafe extern "C-unwind" fn stop_if_unwinding(state: *mut lua_State, _: *mut lua_Debug) {
    // SAFETY: Lua calls this within `Bridge::call`, which has lent the editor. A hook may raise an error.
    unsafe {
        let must_stop = RUNNING.get().is_some_and(|bridge| {
            let mut unwinding = bridge.unwinding.borrow_mut();
            *unwinding = unwinding.take().or((*bridge.editor.get()).check_interrupt().err());
            bridge.was_interrupted.set(bridge.was_interrupted.get() || unwinding.is_some());
            unwinding.is_some()
        });
        if must_stop {
            ffi::lua_pushstring(state, c"Keyboard interrupt".as_ptr());
            ffi::lua_error(state);
        }
        ffi::lua_sethook(state, None, 0, 0);
    }
}
