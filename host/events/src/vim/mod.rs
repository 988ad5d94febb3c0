//! The functions of Vim script for timers, jobs and channels, in both Vim's and Neovim's form.

mod channel;
mod channels;
mod feed;
mod framing;
mod jobs;
mod launch;
mod nvim_jobs;
mod timers;

pub const TABLES: [&[tenon_editor::Builtin]; 4] = [channels::ROWS, jobs::ROWS, nvim_jobs::ROWS, timers::ROWS];
