//! The editor's functions as Lua is given them: how their values cross, and when they may be called.

use crate::convert::Convention;
use std::rc::Rc;
use tenon_editor::{Builtin, Callable, Dict, Editor, Func, Result, Str, Value};

/// What a callback of `vim.uv` may call.
const FAST: &str = "nvim__get_option nvim__get_runtime nvim__get_variable nvim__last_match nvim__set_variable \
    nvim_eval_statusline nvim_get_mode \
    nvim_get_runtime_file nvim_input nvim_input_mouse nvim_parse_cmd nvim_replace_termcodes nvim_set_hl_ns_fast nvim_strwidth \
    api_info byteidx byteidxcomp char2nr did_filetype environ escape executable exepath filereadable filewritable \
    fnameescape fnamemodify getenv getfperm getfsize getftime getftype getpid has hostname iconv isabsolutepath isdirectory \
    reltime reltimefloat reltimestr repeat resolve rpcnotify state stdpath strcharpart stridx strpart strtrans strwidth tolower \
    toupper type windowsversion";

pub enum Offered {
    /// A field of `vim._host`. A passive one leaves the editor as it is.
    Host { row: &'static Builtin, is_passive: bool },
    /// A field of `vim.api`.
    Api(&'static Builtin),
    /// `nvim_buf_get_lines()`. Lua's strings are cut straight from the `block` that another row gives.
    Lines { row: &'static Builtin, block: &'static Builtin },
    /// A field of `vim.fn`. With no row, it is looked up for each call.
    Script { row: Option<&'static Builtin>, name: Str },
}

impl Offered {
    pub fn into_value(self) -> Value {
        Func::new(Rc::new(self)).into()
    }

    /// The row of one that does nothing but call that.
    pub fn plain_row(&self) -> Option<&'static Builtin> {
        match self {
            Offered::Host { row, .. } | Offered::Api(row) => Some(*row).filter(|row| row.plugin.is_empty()),
            Offered::Lines { block, .. } => Some(block),
            Offered::Script { .. } => None,
        }
    }

    pub fn convention(&self) -> Convention {
        if let Offered::Script { .. } = self { Convention::Vim } else { Convention::Api }
    }

    pub fn is_passive(&self) -> bool {
        match self {
            Offered::Host { is_passive, .. } => *is_passive,
            Offered::Lines { .. } => true,
            Offered::Api(row) => ["_get_", "_is_", "_list_", "_line_count"].iter().any(|verb| row.name.contains(verb)),
            Offered::Script { .. } => false,
        }
    }

    /// A bit for each argument that is a Boolean of the API.
    pub fn flags(&self) -> u32 {
        let (Offered::Api(row) | Offered::Lines { row, .. }) = self else { return 0 };
        let parameters = row.types.trim_start_matches('(').split(", ").enumerate();
        parameters.filter(|(_, kind)| kind.starts_with("bool")).map(|(index, _)| 1 << index).sum()
    }

    pub fn is_fast(&self) -> bool {
        match self {
            Offered::Host { .. } => true,
            Offered::Api(row) | Offered::Script { row: Some(row), .. } => {
                FAST.contains(row.name) && FAST.split(' ').any(|name| name == row.name)
            }
            Offered::Lines { .. } | Offered::Script { row: None, .. } => false,
        }
    }
}

impl Callable for Offered {
    fn name(&self) -> Str {
        match self {
            Offered::Host { row, .. } | Offered::Api(row) | Offered::Lines { row, .. } => row.name.into(),
            Offered::Script { name, .. } => name.clone(),
        }
    }

    fn call(&self, ed: &mut Editor, args: &[Value], _: Option<&Dict>) -> Result<Value> {
        match self {
            Offered::Host { row, .. } | Offered::Api(row) | Offered::Lines { row, .. } => row.call(ed, args),
            Offered::Script { row: Some(row), .. } => row.call(ed, args).map_err(|error| error.in_command("")),
            Offered::Script { name, .. } => ed.call(name, args).map_err(|error| error.in_command("")),
        }
    }
}
