//! Commands on the editor as a whole: options, messages, drawing and waiting.

use std::time::Duration;
use tenon_editor::ex::{Address, ExCommand, Invocation, Takes};
use tenon_editor::options::Target;
use tenon_editor::{Editor, Result, bail, takes};

const SETS: Takes = takes!(BANG ARG BAR);

pub(crate) const COMMANDS: &[ExCommand] = &[
    ExCommand::new("se[t]", SETS, |ed, call| set(ed, call, Target::Both), "Set or show options.").complete("option"),
    ExCommand::new(
        "setl[ocal]",
        SETS,
        |ed, call| set(ed, call, Target::Local),
        "Set or show the local values of options.",
    )
    .complete("option"),
    ExCommand::new(
        "setg[lobal]",
        SETS,
        |ed, call| set(ed, call, Target::Global),
        "Set or show the global values of options.",
    )
    .complete("option"),
    ExCommand::new("be[have]", takes!(BANG NEEDS_ARG BAR), behave, "Set the selection options for `xterm` or `mswin`."),
    ExCommand::new("mes[sages]", takes!(RANGE ZERO ARG BAR), messages, "Show earlier messages, or `clear` them.")
        .address(Address::Other),
    ExCommand::new(
        "sl[eep]",
        takes!(RANGE ZERO COUNT BANG ARG BAR),
        sleep,
        "Wait some seconds, or with `m` milliseconds, while timers and jobs go on.",
    )
    .address(Address::Other),
    ExCommand::new("redr[aw]", takes!(BANG BAR), redraw, "Bring the screen up to date; with ! repaint all of it."),
    ExCommand::new("redraws[tatus]", takes!(BANG BAR), |ed, _| ed.redraw(), "Bring the status lines up to date."),
    ExCommand::new("redrawt[abline]", takes!(BAR), |ed, _| ed.redraw(), "Bring the tab line up to date."),
    ExCommand::new("redrawtabp[anel]", takes!(BAR), |ed, _| ed.redraw(), "Bring the tab panel up to date."),
    ExCommand::new("mod[e]", takes!(BANG ARG BAR), redraw, "Repaint the screen."),
    ExCommand::new("ve[rsion]", takes!(ARG BAR), version, "Show the version."),
    ExCommand::new(
        "lan[guage]",
        takes!(ARG BAR),
        language,
        "Show the language. Messages are in English whatever it is set to.",
    ),
];

fn behave(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let settings: &[u8] = match call.arg.as_bytes() {
        b"mswin" => b"selection=exclusive selectmode=mouse,key mousemodel=popup keymodel=startsel,stopsel",
        b"xterm" => b"selection=inclusive selectmode= mousemodel=extend keymodel=",
        _ => return call.invalid_argument(),
    };
    ed.set_options(settings, Target::Both)
}

fn messages(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let history = &mut ed.messages.history;
    let older = |kept: usize| history.len().saturating_sub(kept);
    match call.arg.as_bytes() {
        b"clear" => _ = history.drain(..older(call.count().unwrap_or(0))),
        b"" => {
            let shown: Vec<_> = history.iter().skip(older(call.count().unwrap_or(usize::MAX))).cloned().collect();
            if ed.display.external.contains(tenon_editor::mode::Widgets::MESSAGES) && !ed.is_capturing_messages() {
                ed.messages.outbox.push(tenon_editor::messages::Outgoing {
                    kind: "history",
                    history: shown,
                    ..Default::default()
                });
                return Ok(());
            }
            for (_, chunk) in shown {
                if ed.passes_filter(&chunk.text) {
                    ed.echo_chunks([chunk]);
                }
            }
        }
        _ => bail!("E474: Invalid argument"),
    }
    Ok(())
}

fn sleep(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let duration = match call.arg.as_bytes() {
        b"" => Duration::from_secs(call.line2 as u64),
        b"m" | b"ms" => Duration::from_millis(call.line2 as u64),
        _ => return call.invalid_argument(),
    };
    if ed.is_interactive() && !ed.is_drawing_put_off() {
        ed.redraw()?;
    }
    ed.sleep(duration)
}

fn redraw(ed: &mut Editor, call: &Invocation) -> Result<()> {
    if !call.arg.is_empty() {
        bail!("E359: Screen mode setting not supported");
    }
    if call.bang || call.name == "mode" {
        ed.services.frontend.iter().for_each(|frontend| frontend.invalidate());
        ed.clear_messages();
    }
    ed.invalidate_decorations();
    ed.dismiss_messages();
    ed.redraw()
}

fn version(ed: &mut Editor, _: &Invocation) -> Result<()> {
    ed.echo(format!("tenon {}\nRuns the scripts of Vim 9.2 and the Lua of Neovim 0.11.", env!("CARGO_PKG_VERSION")));
    Ok(())
}

fn language(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let (first, rest) = crate::split_word(&call.arg);
    let parts = [("messages", "lang"), ("ctype", "ctype"), ("time", "lc_time"), ("collate", "collate")];
    let part = parts.into_iter().find(|(name, _)| first.len() >= 3 && name.as_bytes().starts_with(first));
    match if part.is_some() { rest } else { &call.arg } {
        b"" => ed.message(format!("Current language: \"{}\"", ed.vvar(part.map_or("lang", |part| part.1)).to_str()?)),
        name => parts
            .into_iter()
            .filter(|own| part.is_none_or(|part| part == *own))
            .for_each(|(_, variable)| _ = ed.set_vvar(variable, name)),
    }
    Ok(())
}

fn set(ed: &mut Editor, call: &Invocation, target: Target) -> Result<()> {
    if call.bang && matches!(call.arg.as_bytes(), b"" | b"all") {
        ed.list_options(target, !call.arg.is_empty(), true);
        return Ok(());
    }
    ed.set_options(&call.arg, target)
}
