//! Keeps the other windows of the diff level with the current one, which 'scrollbind' alone cannot.

use crate::session::{self, Session};
use tenon_sdk::{Host, Listener, Result, Window, dict};

/// Which folds were closed when the others last followed.
#[derive(Default)]
struct Followed(u64, Vec<bool>);

pub fn install(host: &mut Host) -> Result<()> {
    let events = ["CursorMoved", "CursorMovedI", "WinScrolled", "SafeState", "WinLeave"];
    host.on(Listener::new(&events), |host, _| follow(host)).map(drop)
}

fn follow(host: &mut Host) -> Result<()> {
    let current = host.current_window();
    if !host.option(current, "diff")?.is_truthy() || !host.option(current, "scrollbind")?.is_truthy() {
        return Ok(());
    }
    let session = session::current(host)?;
    let Some(side) = session.side_of(current) else { return Ok(()) };
    let others: Vec<_> = session.windows.iter().copied().filter(|(window, _)| *window != current).collect();
    if host.option(current, "foldmethod")?.bytes() == "diff" {
        follow_folds(host, &session, side, &others)?;
    }
    follow_view(host, &session, side, &others)
}

fn follow_folds(host: &mut Host, session: &Session, side: usize, others: &[(Window, usize)]) -> Result<()> {
    let starts = session.fold_starts(side);
    let is_closed = |&index: &usize| Ok(host.call("foldclosed", (index + 1,))?.number()? > 0);
    let closed = starts.iter().map(is_closed).collect::<Result<Vec<_>>>()?;
    let Followed(last, known) = host.state::<Followed>().replace(Followed(session.serial, closed.clone()));
    for (number, &index) in starts.iter().enumerate() {
        if last == session.serial && known.get(number) == closed.get(number) {
            continue;
        }
        let command = if closed[number] { "foldclose" } else { "foldopen" };
        for &(window, other) in others {
            let line = session.counterpart(side, other, index) + 1;
            window.execute(host, format!("noautocmd silent! {line}{command}"))?;
        }
    }
    Ok(())
}

fn follow_view(host: &mut Host, session: &Session, side: usize, others: &[(Window, usize)]) -> Result<()> {
    let view = host.call("winsaveview", ())?;
    for &(window, other) in others {
        let index = |key: &str| view[key].size().saturating_sub(1);
        let (top, filler) = session.level_view(side, other, index("topline"), view["topfill"].size());
        let [top, line] = [top, session.counterpart(side, other, index("lnum"))]
            .map(|index| (index + 1).min(session.texts[other].len()));
        let wanted = dict! { "topline" => top, "topfill" => filler, "lnum" => line, "col" => &view["col"], "leftcol" => &view["leftcol"] };
        let command = format!("noautocmd call winrestview({})", host.call("string", (wanted,))?.text());
        window.execute(host, command)?;
    }
    Ok(())
}
