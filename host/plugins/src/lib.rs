//! Finding, loading, reloading and unloading plugins, and the tools for writing them.
//!
//! A plugin is a folder of 'runtimepath'. Each file is sourced as the plugin that holds it, so the core's ledger
//! learns who registered what. This crate decides which files to source, and which to source again.

pub mod authoring;
mod commands;
mod declarations;
mod functions;
mod layout;
mod lazy;
mod load;
mod loader;
mod manifest;
mod native;
mod paths;
mod rebuild;
mod reference;
mod registry;
mod reload;
mod start_up;
mod watch;

pub use start_up::{Init, choose_profile, configure, load_plugins};

use std::rc::Rc;
use tenon_editor::Editor;

/// Comes after the script engines, since a folder's libraries are sourced after its scripts.
pub fn install(ed: &mut Editor) {
    native::install(ed);
    ed.services.loader = Some(Rc::new(loader::PluginLoader));
    ed.functions.add(functions::FUNCTIONS);
    ed.change_listeners.push(reload::note_edit);
    commands::install(ed);
    declarations::of_bundles(ed);
}
