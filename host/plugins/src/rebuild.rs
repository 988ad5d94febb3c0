//! Rebuilds a native plugin in the background when its source is saved, if `g:plugin_rebuild` asks for that.

use crate::authoring;
use crate::registry::plugin;
use bstr::ByteSlice;
use rustc_hash::FxHashMap;
use std::path::PathBuf;
use std::process::Stdio;
use tenon_editor::owner::Owner;
use tenon_editor::{Editor, Result, Str, Value, bail, dict, list};

const SOURCE_EXTENSIONS: [&str; 3] = ["rs", "c", "h"];
/// The messages of rustc, and those of C compilers.
const ERROR_FORMAT: &str = "%Eerror%*[^:]: %m,%Eerror: %m,%Wwarning: %m,%Z%*[ ]--> %f:%l:%c,%f:%l:%c: %m";

/// The builds that are running, each with whether its source changed again meanwhile.
#[derive(Default)]
struct Builds(FxHashMap<Owner, bool>);

pub fn on_change(ed: &mut Editor, owner: Owner, touched: &[PathBuf]) {
    let is_source =
        |path: &PathBuf| path.extension().is_some_and(|own| SOURCE_EXTENSIONS.iter().any(|known| own == *known));
    let name = plugin(ed, owner).name.clone();
    let wanted = ed.variables.global.get("plugin_rebuild").and_then(|names| names.to_lines().ok());
    if wanted.is_some_and(|names| names.contains(&name)) && touched.iter().any(is_source) {
        start(ed, owner);
    }
}

fn start(ed: &mut Editor, owner: Owner) {
    let builds = &mut ed.state::<Builds>().0;
    if *builds.entry(owner).and_modify(|again| *again = true).or_default() {
        return;
    }
    let (root, poster) = (plugin(ed, owner).root.clone(), tenon_events::poster(ed));
    std::thread::spawn(move || {
        let result = authoring::build::build(&root, Stdio::piped);
        poster.try_post(move |ed| finish(ed, owner, result));
    });
}

/// A good build needs nothing more: its library is noticed like any saved file.
fn finish(ed: &mut Editor, owner: Owner, result: Result<(), String>) -> Result<()> {
    if ed.state::<Builds>().0.remove(&owner) == Some(true) {
        start(ed, owner);
        return Ok(());
    }
    let Err(output) = result else { return Ok(()) };
    let plugin = plugin(ed, owner);
    let (name, folder) = (plugin.name.clone(), Str::from(plugin.root.as_path()));
    let entering = format!("Entering {folder}");
    let lines = Value::list([entering.as_bytes()].into_iter().chain(output.as_bytes().lines()));
    let details = dict! { "title" => format!("Build of {name}"), "lines" => lines, "efm" => format!("%DEntering %f,{ERROR_FORMAT}") };
    ed.call("setqflist", &[list![], " ".into(), details.into()])?;
    let first = output.lines().find(|line| line.contains("error")).or(output.lines().last()).unwrap_or_default();
    bail!("{name} did not build (see :copen): {first}")
}
