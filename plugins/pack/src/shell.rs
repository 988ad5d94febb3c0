//! `tenon --pack`.

use crate::editor::make_help_tags;
use crate::operation::{self, Interface, Question};
use crate::request::{Invocation, Request};
use crate::store::Store;
use indicatif::{MultiProgress, ProgressBar, ProgressStyle};
use std::collections::HashMap;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use tenon_sdk::{Host, Result};

const SPINNER_TICK: Duration = Duration::from_millis(100);

/// A bar for the whole, and a spinner for each plugin under way. Neither shows unless there is a terminal.
struct Shell {
    display: MultiProgress,
    total: ProgressBar,
    spinners: Mutex<HashMap<String, ProgressBar>>,
}

/// Returns the exit status.
pub fn run(host: &mut Host, words: &[String]) -> i64 {
    let errors = attempt(host, words).unwrap_or_else(|error| vec![error.to_string()]);
    errors.iter().for_each(|error| eprintln!("tenon: {}", printable(error)));
    i64::from(!errors.is_empty())
}

fn attempt(host: &mut Host, words: &[String]) -> Result<Vec<String>> {
    if let Some(help) = crate::request::help(words) {
        say(&help);
        return Ok(Vec::new());
    }
    let invocation = Invocation::parse(words, crate::source::Spec::typed)?;
    if matches!(invocation.request, Request::List) {
        Store::locate()?.describe_all()?.iter().for_each(|line| say(line));
        return Ok(Vec::new());
    }
    let display = MultiProgress::new();
    let total = display.add(ProgressBar::new(0).with_style(ProgressStyle::with_template("{bar:40} {pos}/{len}")?));
    let shell = Shell { display, total, spinners: Mutex::default() };
    let mut report = operation::run(&invocation, &shell);
    shell.total.finish_and_clear();
    report.errors.extend(
        report.changes.iter().filter_map(|change| make_help_tags(host, change).err()).map(|error| error.to_string()),
    );
    Ok(report.errors)
}

/// Commit subjects and build output are a stranger's text.
fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && letter != '\n', "?")
}

fn say(line: &str) {
    // A closed pipe is no reason to stop halfway.
    let _ = writeln!(io::stdout(), "{}", printable(line));
}

impl Interface for Shell {
    fn progress(&self, name: &str, status: &str, done: bool) {
        let line = format!("{name}: {status}");
        let mut spinners = self.spinners.lock().unwrap_or_else(PoisonError::into_inner);
        if done {
            if let Some(spinner) = spinners.remove(name) {
                spinner.finish_and_clear();
                self.total.inc(1);
            }
            self.display.suspend(|| say(&line));
        } else if !self.display.is_hidden() {
            let spinner = spinners.entry(name.to_owned()).or_insert_with(|| {
                self.total.inc_length(1);
                let spinner = self.display.add(ProgressBar::new_spinner());
                spinner.enable_steady_tick(SPINNER_TICK);
                spinner
            });
            spinner.set_message(printable(&line));
        }
    }

    fn confirm(&self, question: Question, lines: &[String]) -> bool {
        self.display.suspend(|| {
            lines.iter().for_each(|line| say(line));
            match question {
                Question::Update => true,
                Question::Build if !io::stdin().is_terminal() => false,
                Question::Build => {
                    eprint!("Run this native code? [y/N] ");
                    io::stdin()
                        .lines()
                        .next()
                        .and_then(io::Result::ok)
                        .is_some_and(|answer| answer.trim().to_lowercase().starts_with('y'))
                }
            }
        })
    }
}
