//! `:syntime`: how long each pattern takes.

use crate::buffers;
use std::time::Duration;
use tenon_sdk::{Command, Function, Host, Result, bail};

const ACTIONS: [&str; 4] = ["clear", "off", "on", "report"];

#[derive(Default)]
pub struct IsTiming(pub bool);

#[derive(Clone, Copy, Debug, Default)]
pub struct Timing {
    total: Duration,
    slowest: Duration,
    tries: u32,
    matches: u32,
}

impl Timing {
    pub fn with_try(self, time: Duration, matched: bool) -> Timing {
        let (tries, matches) = (self.tries.saturating_add(1), self.matches.saturating_add(matched.into()));
        Timing { total: self.total + time, slowest: self.slowest.max(time), tries, matches }
    }
}

pub fn define_command(host: &mut Host) -> Result<()> {
    let completer = Function::new(host, |_, given| {
        Ok(ACTIONS.into_iter().filter(|name| name.starts_with(&*given[0].text())).collect::<Vec<_>>())
    });
    let command = Command::new("synti[me]", "Measure the syntax patterns: on, off, clear or report.");
    host.command(command.arguments().complete(completer), |host, call| run(host, call.arguments.to_string().trim()))
}

fn run(host: &mut Host, action: &str) -> Result<()> {
    if !ACTIONS.contains(&action) {
        bail!("E475: Invalid argument: {action}");
    }
    let syntax = buffers::current(host);
    if action == "on" || action == "off" {
        host.state::<IsTiming>().replace(IsTiming(action == "on"));
        // What has been parsed is remembered, and would not be measured.
        syntax.inspect(|syntax| syntax.borrow_mut().forget_from(1));
        return Ok(());
    }
    let Some(items) = syntax.map(|syntax| syntax.borrow().definitions().items.clone()) else {
        return host.echo(crate::NO_ITEMS);
    };
    let mut rows: Vec<_> = items.iter().flat_map(|item| item.patterns().map(|pattern| (item.group, pattern))).collect();
    if action == "clear" {
        rows.iter().for_each(|(_, pattern)| _ = pattern.timing.take());
        return Ok(());
    }
    rows.retain(|(_, pattern)| pattern.timing.get().tries > 0);
    rows.sort_by_key(|(_, pattern)| std::cmp::Reverse(pattern.timing.get().total));
    let mut lines = vec!["  TOTAL      COUNT  MATCH   SLOWEST     AVERAGE   NAME               PATTERN".to_owned()];
    let (mut all_time, mut all_tries) = (0.0, 0_u64);
    for (group, pattern) in rows {
        let (Timing { total, slowest, tries, matches }, name) =
            (pattern.timing.get(), host.highlight_name(group)?.to_string());
        let [total, slowest, average] = [total, slowest, total / tries].map(|time| time.as_secs_f64());
        let source = &pattern.source;
        lines
            .push(format!("{total:10.6}   {tries:<6} {matches:<5} {slowest:10.6}  {average:10.6}  {name:18} {source}"));
        (all_time, all_tries) = (all_time + total, all_tries + u64::from(tries));
    }
    host.echo(format!("{}\n\n{all_time:10.6}   {all_tries}", lines.join("\n")))
}
