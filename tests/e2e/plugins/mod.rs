//! Plugins: loading, reloading, writing and installing them, and the bundled ones.

mod authoring;
mod bundled;
mod extending;
mod fresh_start;
mod live;
mod native;
mod pack;
mod reload;
mod support;
