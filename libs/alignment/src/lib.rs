//! The ways to line up texts that imara-diff lacks, for the `diff` plugin and for `vim.diff()`. It knows no editor.

#![forbid(unsafe_code)]

pub mod linematch;
pub mod patience;
