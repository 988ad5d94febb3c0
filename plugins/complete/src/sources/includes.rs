//! The files that 'include' and 'path' lead to.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use tenon_sdk::{BString, ByteSlice, Host, Pattern, Result, dict};

use crate::settings;

pub struct Includes {
    /// It matches the name of the file.
    pattern: Pattern,
    has_expression: bool,
    seen: HashSet<PathBuf>,
}

impl Includes {
    /// `None` when 'include' is empty.
    pub fn new(host: &mut Host) -> Result<Option<Includes>> {
        let include = settings::text(host, "include")?;
        if include.is_empty() {
            return Ok(None);
        }
        let name: &[u8] = if include.contains_str(r"\zs") { b"" } else { br"\m\%(\f\@!.\)*\zs\f\+" };
        let own = host.current_buffer().name(host)?.to_path_lossy().canonicalize();
        Ok(Some(Includes {
            pattern: Pattern::new(host, [&include, name].concat())?,
            has_expression: !settings::text(host, "includeexpr")?.is_empty(),
            seen: own.into_iter().collect(),
        }))
    }

    /// The file that `line` includes, unless it was met before. `folder` holds the file that has the line.
    pub fn follow(&mut self, host: &mut Host, line: &[u8], folder: Option<&Path>) -> Result<Option<PathBuf>> {
        let Some(name) = self.pattern.find(host, line, 0)?.map(|found| BString::from(&line[found.range()])) else {
            return Ok(None);
        };
        let mut path = find(host, &name, folder)?;
        if path.is_none() && self.has_expression {
            let other = host.call("eval_option", ("includeexpr", dict! { "fname" => name }))?;
            path = find(host, other.bytes(), folder)?;
        }
        Ok(path.filter(|path| self.seen.insert(path.clone())))
    }
}

fn find(host: &mut Host, name: &[u8], folder: Option<&Path>) -> Result<Option<PathBuf>> {
    let path = match folder.map(|folder| folder.join(name.to_path_lossy())).filter(|path| path.is_file()) {
        Some(beside) => beside,
        None => host.call("findfile", (name,))?.bytes().to_path_lossy().into_owned(),
    };
    Ok(path.canonicalize().ok().filter(|path| path.is_file()))
}
