//! The `g:` and `v:` variables. Buffers, windows and tab pages hold their own.

use crate::value::Lock;
use crate::{Dict, Editor, List, Result, Value, bail, list, show};
use std::cell::Cell;
use tenon_text::{Pos, Str};

/// The `v:` variables that a script may assign.
const WRITABLE: &str = "char completed_item errmsg errors fcs_choice hlsearch mouse_col mouse_lnum mouse_win mouse_winid \
                        oldfiles scrollstart searchforward statusmsg swapchoice testing this_session warningmsg";
/// Those that it may assign outside the sandbox.
const GUARDED: &str = "folddashes foldend foldlevel foldstart lnum";
const ZERO: &str = "beval_bufnr beval_col beval_lnum beval_winid beval_winnr cmdbang count dying foldend foldlevel foldstart \
                    hlsearch lnum mouse_col mouse_lnum mouse_win mouse_winid prevcount profiling python3_version relnum \
                    shell_error testing vim_did_enter vim_did_init virtnum windowid t_number";
const EMPTY: &str = "beval_text char charconvert_from charconvert_to clipmethod cmdarg errmsg exception fcs_choice fcs_reason \
                     fname fname_diff fname_in fname_new fname_out folddashes insertmode operator option_command option_new \
                     option_old option_oldglobal option_oldlocal option_type scrollstart servername statusmsg swapchoice \
                     swapcommand swapname termblinkresp termda1 termosc termrbgresp termrequest termresponse termrfgresp termstyleresp termu7resp \
                     this_session throwpoint warningmsg";
/// In the order of their codes, from 1.
const TYPES: &str =
    "string func list dict float bool none job channel blob _ class object typealias enum enumvalue tuple";

pub struct Variables {
    pub global: Dict,
    pub vim: Dict,
    /// Starts the server, since nothing listens until a script wants the address.
    pub before_servername: Option<fn(&mut Editor)>,
    /// Where the `v:` variables were last found. Each key and each item of `map()` sets several.
    hints: Vec<Cell<usize>>,
}

const HINTS: usize = 64;

impl Variables {
    #[inline]
    fn hint(&self, name: &str) -> &Cell<usize> {
        &self.hints[name.bytes().fold(0, |sum, byte| (sum * 31 + usize::from(byte)) % HINTS)]
    }
}

impl Default for Variables {
    fn default() -> Variables {
        let language = std::env::var("LANG").unwrap_or_else(|_| "C".into());
        let no_event = Dict::default();
        no_event.set_lock(Lock::Fixed);
        let vim = crate::dict! {
            "true" => true, "false" => false, "null" => Value::Null, "none" => Value::None, "exiting" => Value::Null,
            "version" => 902, "versionlong" => 9_020_995, "count1" => 1, "searchforward" => 1, "register" => "\"",
            "numbermax" => i64::MAX, "numbermin" => i64::MIN, "numbersize" => i64::BITS, "maxcol" => Pos::MAX_COL,
            "sizeofint" => 4, "sizeoflong" => 8, "sizeofpointer" => size_of::<usize>(), "echospace" => 68,
            "progname" => "tenon", "progpath" => "tenon", "argv" => list![], "errors" => list![], "oldfiles" => list![],
            "stacktrace" => list![], "event" => no_event, "completed_item" => Dict::default(),
            "colornames" => Dict::default(), "clipproviders" => Dict::default(), "lang" => language.as_str(), "ctype" => language.as_str(),
            "collate" => language.as_str(), "lc_time" => language.as_str(),
        };
        ZERO.split_whitespace().for_each(|name| drop(vim.insert(name, 0)));
        EMPTY.split_whitespace().for_each(|name| drop(vim.insert(name, "")));
        for (code, name) in (1..).zip(TYPES.split(' ')).filter(|(_, name)| *name != "_") {
            vim.insert(format!("t_{name}"), code);
        }
        let nulls = [
            Value::from(crate::Str::NULL),
            crate::List::null().into(),
            Dict::null().into(),
            crate::Blob::null().into(),
        ];
        for (name, null) in ["string", "list", "dict", "blob"].into_iter().zip(nulls) {
            vim.insert(format!("_null_{name}"), null);
        }
        vim.set_lock(Lock::Fixed);
        Variables { global: Dict::default(), vim, before_servername: None, hints: vec![Cell::new(0); HINTS] }
    }
}

impl Editor {
    /// `v:{name}`.
    #[inline]
    pub fn vvar(&self, name: &str) -> Value {
        self.variables.vim.get_hinted(name.as_bytes(), self.variables.hint(name)).unwrap_or_default()
    }

    /// Comes before a script reads `v:{name}`.
    #[inline]
    pub fn prepare_vvar(&mut self, name: &[u8]) {
        if let (b"servername", Some(prepare)) = (name, self.variables.before_servername) {
            prepare(self);
        }
    }

    /// Sets `v:{name}` as the editor does, and returns what it held.
    #[inline(always)]
    pub fn set_vvar(&self, name: &str, value: impl Into<Value>) -> Value {
        self.variables.vim.insert_hinted(name.as_bytes(), self.variables.hint(name), value.into()).unwrap_or_default()
    }

    pub fn is_read_only_vvar(&self, name: &[u8]) -> bool {
        let mut writable = WRITABLE.split_whitespace().chain(GUARDED.split(' '));
        self.variables.vim.contains(name) && !writable.any(|writable| writable.as_bytes() == name)
    }

    /// Sets `v:{name}` as a script does.
    pub fn assign_vvar(&mut self, name: &[u8], value: Value) -> Result<()> {
        let Some(old) = self.variables.vim.get(name) else { bail!("E461: Illegal variable name: v:{}", show(name)) };
        if self.is_read_only_vvar(name) {
            bail!("E46: Cannot change read-only variable \"v:{}\"", show(name));
        }
        if self.sandbox > 0 && GUARDED.split(' ').any(|guarded| guarded.as_bytes() == name) {
            bail!("E794: Cannot set variable in the sandbox: \"v:{}\"", show(name));
        }
        let value = match (old, value) {
            (Value::String(_), value) => value.to_str()?.into(),
            (Value::Number(_), value) => value.to_number()?.into(),
            (old, value) if std::mem::discriminant(&old) == std::mem::discriminant(&value) => value,
            _ => bail!("E963: Setting v:{} to value with wrong type", show(name)),
        };
        self.variables.vim.insert(name, value);
        Ok(())
    }

    /// Runs `action` with `v:event` set.
    pub fn with_event<T>(&mut self, event: Dict, action: impl FnOnce(&mut Editor) -> T) -> T {
        event.set_lock(Lock::Fixed);
        // `abort` is how a handler answers.
        for (key, value) in event.to_vec().into_iter().filter(|(key, _)| *key != "abort") {
            if let Value::List(list) = value {
                list.set_lock(Lock::Fixed);
            }
            event.set_entry_lock(&key, crate::value::EntryLock::READ_ONLY, true);
        }
        let outer = self.set_vvar("event", event);
        let result = action(self);
        self.set_vvar("event", outer);
        result
    }

    /// The list in `v:{name}`.
    pub fn vvar_list(&self, name: &str) -> List {
        match self.vvar(name) {
            Value::List(list) => list,
            _ => List::default(),
        }
    }

    /// `g:{name}` as a string, when it is set.
    pub fn global_string(&self, name: &str) -> Option<Str> {
        self.variables.global.get(name)?.to_str().ok()
    }
}
