//! The `patternjump_*` variables.

use std::time::Duration;
use tenon_sdk::{Host, Result, Value};

const DEFAULT_TIMEOUT_MS: i64 = 1000;

pub struct Settings {
    pub ignore_case: bool,
    pub caching: bool,
    pub highlight: bool,
    pub debug: bool,
    pub timeout: Option<Duration>,
    /// The function returns what it found.
    pub reports: bool,
    pub moves: bool,
}

/// An expression for a setting: from `b:`, else `w:`, else `t:`, else `g:`.
pub fn lookup(name: &str) -> String {
    ["g", "t", "w", "b"]
        .iter()
        .fold("v:null".into(), |rest, scope| format!("get({scope}:,'patternjump_{name}',{rest})"))
}

impl Settings {
    /// `forced` is the options argument of a call, which wins over the variables.
    pub fn read(host: &mut Host, forced: &Value) -> Result<Self> {
        let names = ["ignorecase", "caching", "highlight", "debug_mode", "timeout"];
        let variables = host.eval(&format!("[{}]", names.map(lookup).join(",")))?;
        let [ignore_case, caching, highlight, debug, timeout] =
            std::array::from_fn(|index| forced.get(names[index]).unwrap_or(&variables[index]));
        let timeout = u64::try_from(timeout.as_number().unwrap_or(DEFAULT_TIMEOUT_MS)).ok().filter(|&ms| ms > 0);
        let raw = forced["raw"].size();
        Ok(Self {
            ignore_case: ignore_case.is_truthy(),
            caching: caching.is_truthy(),
            highlight: highlight.is_truthy() || debug.is_truthy(),
            debug: debug.is_truthy(),
            timeout: timeout.map(Duration::from_millis),
            reports: raw > 0,
            moves: raw != 1 && !debug.is_truthy(),
        })
    }
}
