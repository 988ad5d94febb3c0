//! Plugins: loading, reloading, writing and installing them, and the bundled ones.

mod authoring;
mod bundled;
mod extending;
mod fresh_configuration;
mod fresh_start;
mod isolation;
mod live;
mod native;
mod pack;
mod pack_faults;
mod prebuilt;
mod reload;
mod state;
mod support;
mod watching;
