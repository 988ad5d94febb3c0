//! The command line being typed, its history and its completion.

use bstr::ByteSlice;
use tenon_editor::ex::Completion;
use tenon_editor::mode::{Cmdline, MenuPlace};
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value, bail, dict};
use tenon_modes::cmdline::history::{self, HistoryKind};
use tenon_modes::cmdline::{Completing, Prompt, complete, trigger_completion, window};
use tenon_text::chars;

use super::optional_char;
use tenon_editor::ex::split_words;

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin::new(0..=0, |ed, _| Ok(typed(ed).filter(|line| !line.secret).map(|line| line.text.clone()).unwrap_or_default().into()), "getcmdline(): the command line being typed.").types("(): string"),
    Builtin::new(0..=0, |ed, _| Ok(typed(ed).map_or(0, |line| line.cursor + 1).into()), "getcmdpos(): the cursor's byte in the command line, from 1.").types("(): number"),
    Builtin::new(0..=0, getcmdscreenpos, "getcmdscreenpos(): the cursor's screen column in the command line, from 1.").types("(): number"),
    Builtin::new(0..=0, |ed, _| optional_char(typed(ed).map(|line| line.kind)), "getcmdtype(): the kind of the command line, such as `:` or `/`.").types("(): string"),
    Builtin::new(0..=0, |ed, _| Ok(typed(ed).filter(|line| line.kind == '@').map(|line| line.prompt.clone()).unwrap_or_default().into()), "getcmdprompt(): the prompt of input().").types("(): string"),
    Builtin::new(0..=0, |ed, _| optional_char(window::kind(ed)), "getcmdwintype(): the kind of the open command-line window.").types("(): string"),
    Builtin::new(0..=0, |ed, _| Ok(completing(ed).0.into()), "getcmdcompltype(): the kind of completion at the cursor.").types("(): string"),
    Builtin::new(0..=0, |ed, _| Ok(completing(ed).1.into()), "getcmdcomplpat(): the text that would be completed.").types("(): string"),
    Builtin::new(1..=2, setcmdline, "setcmdline({text} [, {pos}]): replace the command line; 1 when there is none.").types("(string, number): number"),
    Builtin::new(1..=1, setcmdpos, "setcmdpos({pos}): move the cursor of the command line; 1 when there is none.").types("(number): number"),
    Builtin::new(0..=0, |ed, _| Ok(Value::flag(ed.cmdline.is_some() && ed.display.menu.is_some())), "wildmenumode(): whether completions are shown on the command line.").types("(): number"),
    Builtin::new(0..=0, wildtrigger, "wildtrigger(): start completing on the command line, with no beep if nothing matches.").types("(): void"),
    Builtin::new(0..=0, cmdcomplete_info, "cmdcomplete_info(): the matches of the completion on the command line, and which is selected.").types("(): dict"),
    Builtin::new(2..=3, getcompletion, "getcompletion({text}, {kind} [, {filtered}]): what {text} may be completed to.").types("(string, string, bool): list<string>"),
    Builtin::new(1..=1, |ed, args| Ok(describe(ed, &args.exact_string(0)?).0.into()), "getcompletiontype({line}): the kind of completion at the end of a command line.").types("(string): string"),
    Builtin::new(2..=2, histadd, "histadd({history}, {item}): add to a history.").types("(string, string): number").method_base(1).restricted(),
    Builtin::new(1..=2, histdel, "histdel({history} [, {item}]): remove all, those that match a pattern, or one by number.").types("(string, string|number): number"),
    Builtin::new(1..=2, histget, "histget({history} [, {index}]): an entry; by default the latest.").types("(string, number): string"),
    Builtin::new(1..=1, histnr, "histnr({history}): the number of the latest entry, or -1.").types("(string): number"),
];

/// An expression typed after CTRL-R = asks about the line that it is for.
fn typed(ed: &mut Editor) -> Option<&mut Cmdline> {
    if ed.cmdline.is_some() { ed.cmdline.as_mut() } else { ed.display.outer_cmdlines.last_mut() }
}

fn getcmdscreenpos(ed: &mut Editor, _: Args) -> Result<Value> {
    Ok(typed(ed)
        .map_or(0, |line| chars::str_width(&line.prompt) + chars::str_width(&line.text[..line.cursor]) + 1)
        .into())
}

fn wildtrigger(ed: &mut Editor, _: Args) -> Result<Value> {
    trigger_completion(ed);
    Ok(0.into())
}

fn cmdcomplete_info(ed: &mut Editor, _: Args) -> Result<Value> {
    let is_typing = ed.cmdline.is_some();
    let has_menu = ed.display.menu.as_ref().is_some_and(|menu| matches!(menu.place, MenuPlace::Cmdline(_)));
    let Completing { original, items, selected, .. } = &*Completing::of(ed);
    if items.is_empty() || !is_typing {
        return Ok(dict! {}.into());
    }
    Ok(dict! {
        "cmdline_orig" => original, "pum_visible" => Value::flag(has_menu), "matches" => Value::list(items),
        "selected" => selected.map_or(-1, |index| index as i64),
    }
    .into())
}

fn describe(ed: &mut Editor, text: &[u8]) -> (Str, Str) {
    complete::context(ed, text)
        .map(|context| (name_of(context.completion), text[context.start..].into()))
        .unwrap_or_default()
}

fn name_of(completion: Completion) -> Str {
    let function_name = |function: Value| match function {
        Value::Func(func) => Some(func.name()),
        name => name.to_str().ok(),
    };
    match completion.function.and_then(function_name) {
        Some(function) if completion.kind.starts_with(b"custom") => Str::concat(&[&completion.kind, b",", &function]),
        _ => completion.kind,
    }
}

fn completing(ed: &mut Editor) -> (Str, Str) {
    let Some(line) = typed(ed).cloned() else { return Default::default() };
    let text = &line.text[..line.cursor];
    match (line.kind, line.completion) {
        (':', _) => describe(ed, text),
        ('@', completion) => (completion.map(name_of).unwrap_or_default(), text.into()),
        _ => Default::default(),
    }
}

fn position(args: Args, index: usize) -> Result<usize> {
    match args.number_or(index, i64::MAX)? {
        position @ 1.. => Ok(position as usize - 1),
        _ => bail!("E487: Argument must be positive"),
    }
}

fn setcmdline(ed: &mut Editor, args: Args) -> Result<Value> {
    let (text, _, cursor) = (args.exact_string(0)?, args.exact_number(1)?, position(args, 1)?);
    let Some(line) = typed(ed) else { return Ok(1.into()) };
    (line.cursor, line.text) = (cursor.min(text.len()), text.to_vec());
    let kind = Str::from(line.kind);
    Completing::of(ed).items.clear();
    ed.fire_for_name(tenon_editor::autocmd::Event::CmdlineChanged, &kind)?;
    Ok(0.into())
}

fn setcmdpos(ed: &mut Editor, args: Args) -> Result<Value> {
    let cursor = args.number(0)?.max(1) as usize - 1;
    Ok(Value::flag(typed(ed).map(|line| line.cursor = cursor.min(line.text.len())).is_none()))
}

fn getcompletion(ed: &mut Editor, args: Args) -> Result<Value> {
    let (text, kind) = (args.string(0)?, args.string(1)?);
    if kind == "cmdline" {
        let is_escaped = complete::context(ed, &text).is_some_and(|context| context.is_escaped);
        let found = complete::for_prompt(ed, &Prompt::of_kind(':'), &text, text.len())?.1;
        let plain = |word: Str| if is_escaped { bstr::join(" ", split_words(&word)).into() } else { word };
        return Ok(Value::list(found.into_iter().map(plain)));
    }
    let (kind, function) =
        kind.split_once_str(",").map_or((&kind[..], None), |(kind, function)| (kind, Some(function.into())));
    Ok(Value::list(complete::candidates(ed, &Completion { kind: kind.into(), function }, &text, (&text, text.len()))?))
}

fn history_named(ed: &mut Editor, args: Args) -> Result<Option<HistoryKind>> {
    let name = args.string(0)?;
    Ok(if name.is_empty() {
        HistoryKind::of_prompt(typed(ed).map_or(':', |line| line.kind))
    } else {
        HistoryKind::named(&name)
    })
}

fn histadd(ed: &mut Editor, args: Args) -> Result<Value> {
    let text = args.string(1)?;
    Ok(Value::flag(
        history_named(ed, args)?.filter(|_| !text.is_empty()).map(|kind| history::add(ed, kind, &text)).is_some(),
    ))
}

/// A number of an entry, or when negative a distance from the end.
fn index_of(entries: &[history::Entry], number: i64) -> Option<usize> {
    match usize::try_from(number) {
        Ok(number) => entries.iter().position(|entry| entry.number == number),
        Err(_) => entries.len().checked_sub(number.unsigned_abs() as usize),
    }
}

fn histdel(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(kind) = history_named(ed, args)? else { return Ok(0.into()) };
    let mut entries = history::entries(ed, kind).clone();
    let before = entries.len();
    match args.get(1) {
        None => entries.clear(),
        Some(Value::Number(number)) => _ = index_of(&entries, *number).map(|index| entries.remove(index)),
        Some(pattern) => {
            let (source, pattern) = (pattern.to_str()?, ed.pattern(&pattern.to_str()?, false)?);
            entries.retain(|entry| source.is_empty() || !ed.matches(&pattern, &entry.text));
        }
    }
    let removed = entries.len() < before || args.len() == 1;
    *history::entries(ed, kind) = entries;
    Ok(Value::flag(removed))
}

fn histget(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(kind) = history_named(ed, args)? else { return Ok("".into()) };
    let entries = history::entries(ed, kind);
    Ok(index_of(entries, args.number_or(1, -1)?).map(|index| entries[index].text.clone()).unwrap_or_default().into())
}

fn histnr(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(history_named(ed, args)?
        .and_then(|kind| Some(history::entries(ed, kind).last()?.number.into()))
        .unwrap_or((-1).into()))
}
