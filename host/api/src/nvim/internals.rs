//! What Neovim's plugins reach past its API for: private functions, and the state behind some C symbols.

use super::args::{ApiArgs, one_or_many, row, window_handle};
use tenon_editor::folds::{ALL_LINES, Tree};
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value, dict};

pub const ROWS: &[Builtin] = &[
    row!(0, locks, "nvim__locks(): what may not be done just now.").types("(): dict"),
    row!(
        2,
        fold_info,
        "nvim__fold_info({window}, {line}): the innermost fold there, and the lines left of a closed one."
    )
    .types("(number, number): any"),
    row!(3, create_fold, "nvim__create_fold({window}, {start}, {end}): as `:fold`; the lines count from 1.")
        .types("(number, number, number): any"),
    row!(1, clear_folds, "nvim__clear_folds({window}): removes all its folds.").types("(number): any"),
    row!(1, refresh_folds, "nvim__refresh_folds({window}): has it work out the levels of its folds again.")
        .types("(number): any"),
    row!(3, runtime_files, "nvim__get_runtime({patterns}, {all}, {opts}): matches on 'runtimepath'.")
        .types("(list, bool|number, dict): list<string>"),
    row!(1, namespace_scope, "nvim__ns_get({namespace}): the windows `wins` that its marks are limited to.")
        .types("(number): dict"),
    row!(1, |_, args| Ok(args[0].clone()), "nvim__id({value}): the value, after its way there and back.")
        .types("(any): any"),
    row!(1, |_, args| Ok(args[0].clone()), "nvim__id_array({value}): as `nvim__id()`.").types("(list): list"),
    row!(1, |_, args| args.options(0).map(Value::from), "nvim__id_dict({value}): as `nvim__id()`.")
        .types("(dict): dict"),
    row!(1, |_, args| Ok(args[0].clone()), "nvim__id_float({value}): as `nvim__id()`.").types("(float): float"),
];

fn locks(ed: &mut Editor, _: Args) -> Result<Value> {
    // No script runs here while buffers are locked or mappings are off.
    let locks = dict! {
        "textlock" => Value::flag(ed.check_text_lock().is_err()), "allbuf_lock" => 0, "no_mapping" => 0,
        "expr_map_lock" => Value::flag(ed.typeahead.evaluating_mapping), "cmdpreview" => ed.display.is_previewing,
    };
    Ok(locks.into())
}

fn fold_info(ed: &mut Editor, args: Args) -> Result<Value> {
    let (window, line) = (ed.window(window_handle(ed, &args[0])?)?, args.integer(1)?.max(0) as usize);
    let starts: Vec<usize> = window.folds().around(line).map(|fold| fold.first).collect();
    let (level, start) = (starts.len(), starts.last().copied().unwrap_or(0));
    let lowest_starting = starts.iter().position(|&first| first == line).map_or(level, |index| index + 1);
    let closed_lines = window.closed_fold(line).map_or(0, |(_, last)| last + 1 - line);
    Ok(dict! { "start" => start, "level" => level, "llevel" => lowest_starting, "lines" => closed_lines }.into())
}

fn create_fold(ed: &mut Editor, args: Args) -> Result<Value> {
    // As the range of a command, these lines would grow to whole closed folds.
    let (first, last) = (args.integer(1)?.max(1) as usize, args.integer(2)?.max(1) as usize);
    let window = ed.window_mut(window_handle(ed, &args[0])?)?;
    let (first, last) = (first.min(last), first.max(last));
    window.reshape_folds(first..=last, |folds| folds.insert(first, last));
    Ok(Value::Null)
}

fn clear_folds(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.window_mut(window_handle(ed, &args[0])?)?.reshape_folds(ALL_LINES, |folds| *folds = Tree::EMPTY);
    Ok(Value::Null)
}

fn refresh_folds(ed: &mut Editor, args: Args) -> Result<Value> {
    ed.in_window(window_handle(ed, &args[0])?, |ed| {
        ed.forget_fold_levels();
        ed.refresh_folds();
        Ok(Value::Null)
    })
}

fn runtime_files(ed: &mut Editor, args: Args) -> Result<Value> {
    let patterns = one_or_many(args.first().cloned()).iter().map(Value::to_str).collect::<Result<Vec<_>>>()?;
    let files = patterns.iter().flat_map(|pattern| ed.runtime_and_package_files(pattern));
    Ok(Value::list(files.take(if args.flag(1)? { usize::MAX } else { 1 }).map(Str::from)))
}

fn namespace_scope(ed: &mut Editor, args: Args) -> Result<Value> {
    let namespace = args.namespace(ed, 0)?;
    Ok(dict! { "wins" => Value::list(ed.namespaces().scopes.get(&namespace).cloned().unwrap_or_default()) }.into())
}
