//! 'autocomplete': the menu opens by itself as one types.

use std::time::Duration;

use tenon_sdk::{Host, Result, Timer};

use crate::completion::{Completion, before_cursor};
use crate::display;
use crate::settings::{self, Settings};
use crate::sources::{Request, Source};

/// The wait for 'autocompletedelay'.
#[derive(Default)]
struct Delay(Option<Timer>);

pub fn after_typing(host: &mut Host) -> Result<()> {
    let earlier = host.state::<Delay>().take().0;
    earlier.map_or(Ok(()), |timer| timer.stop(host))?;
    let delay = settings::size(host, "autocompletedelay")?;
    if delay == 0 {
        return offer(host);
    }
    let place = |host: &mut Host| before_cursor(host).map(|typed| (host.current_window(), typed));
    let typed = place(host)?;
    let timer = host.after(Duration::from_millis(delay as u64), move |host| {
        let is_typing = matches!(&*host.mode()?, "i" | "R" | "Rv");
        if is_typing && place(host)? == typed { offer(host) } else { Ok(()) }
    })?;
    host.state::<Delay>().replace(Delay(Some(timer)));
    Ok(())
}

fn offer(host: &mut Host) -> Result<()> {
    if before_cursor(host)?.1.trim_ascii().is_empty() {
        return Ok(());
    }
    let settings = Settings::read(host, true)?;
    let request = Request { source: Source::Keywords, is_backward: false, extends: None, settings };
    let Some(mut completion) = Completion::search(host, request)? else { return Ok(()) };
    // What a key that was typed meanwhile does must not depend on a menu that nobody has seen.
    if host.call("typed_key", ())?.is_truthy() {
        return Ok(());
    }
    completion.begin(host)?;
    if completion.shown.is_empty() { Ok(()) } else { display::show(host, completion) }
}
