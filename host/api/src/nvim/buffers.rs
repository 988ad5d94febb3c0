//! Buffers, and their marks.

use super::args::{ApiArgs, buffer_handle, done, row};
use tenon_editor::buffers::Fate;
use tenon_editor::marks::Place;
use tenon_editor::options::opt;
use tenon_editor::{Args, Buffer, BufferId, Builtin, Editor, Pos, Result, Value, bail, list};

pub const ROWS: &[Builtin] = &[
    row!(
        0,
        |ed, _| Ok(Value::list(ed.buffers().map(|buffer| buffer.id))),
        "nvim_list_bufs(): all buffers, unlisted too."
    )
    .types("(): list<number>"),
    row!(0, |ed, _| Ok(ed.buf().id.into()), "nvim_get_current_buf(): the current buffer.").types("(): number"),
    row!(1, set_current, "nvim_set_current_buf({buffer}): shows it in the current window.").types("(number): any"),
    row!(2, create, "nvim_create_buf({listed}, {scratch}): a new, empty buffer.")
        .types("(bool|number, bool|number): number"),
    row!(
        2,
        delete,
        "nvim_buf_delete({buffer}, {opts}): wipes it out, or with `unload` unloads it; `force` drops changes."
    )
    .types("(number, dict): any"),
    row!(1, |ed, args| Ok(find(ed, args)?.is_some().into()), "nvim_buf_is_valid({buffer}): whether it exists.")
        .types("(number): bool"),
    row!(1, is_loaded, "nvim_buf_is_loaded({buffer}): whether it exists and has its text.").types("(number): bool"),
    row!(1, |ed, args| Ok(buffer(ed, args)?.full_name().into()), "nvim_buf_get_name({buffer}): its full name.")
        .types("(number): string"),
    row!(2, set_name, "nvim_buf_set_name({buffer}, {name}): renames it.").types("(number, string): any"),
    row!(1, |ed, args| Ok(buffer(ed, args)?.id.into()), "nvim_buf_get_number({buffer}): its number. Deprecated.")
        .types("(number): number"),
    row!(
        1,
        |ed, args| Ok(buffer(ed, args)?.changedtick().into()),
        "nvim_buf_get_changedtick({buffer}): `b:changedtick`."
    )
    .types("(number): number"),
    row!(2, call, "nvim_buf_call({buffer}, {function}): calls it with that buffer current.")
        .types("(number, func): any"),
    row!(2, get_mark, "nvim_buf_get_mark({buffer}, {name}): its line from 1 and column; zeroes when it is not set.")
        .types("(number, string): list<number>"),
    row!(
        5,
        set_mark,
        "nvim_buf_set_mark({buffer}, {name}, {line}, {col}, {opts}): sets a mark; the line counts from 1."
    )
    .types("(number, string, number, number, dict): bool"),
    row!(2, delete_mark, "nvim_buf_del_mark({buffer}, {name}): deletes a mark, and says whether it was set.")
        .types("(number, string): bool"),
    row!(2, get_file_mark, "nvim_get_mark({name}, {opts}): the line, column, buffer and file name of a file mark.")
        .types("(string, dict): list"),
    row!(1, delete_file_mark, "nvim_del_mark({name}): deletes a file mark.").types("(string): bool"),
];

fn buffer<'a>(ed: &'a Editor, args: Args) -> Result<&'a Buffer> {
    ed.buffer(buffer_handle(ed, &args[0])?)
}

fn find<'a>(ed: &'a Editor, args: Args) -> Result<Option<&'a Buffer>> {
    args.integer(0).map(|_| buffer(ed, args).ok())
}

fn is_loaded(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(find(ed, args)?.is_some_and(|buffer| buffer.loaded).into())
}

fn set_current(ed: &mut Editor, args: Args) -> Result<Value> {
    done(super::windows::show_in(ed, ed.win().id, buffer_handle(ed, &args[0])?))
}

fn create(ed: &mut Editor, args: Args) -> Result<Value> {
    let is_scratch = args.flag(1)?;
    let prepare = |buffer: &mut Buffer| {
        buffer.loaded = true;
        if is_scratch {
            buffer.options.store(opt::buftype, "nofile");
            buffer.options.store(opt::bufhidden, "hide");
            buffer.options.store(opt::swapfile, false);
            buffer.options.store(opt::modeline, false);
        }
    };
    ed.new_prepared_buffer(args.flag(0)?, prepare).map(Value::from)
}

fn delete(ed: &mut Editor, args: Args) -> Result<Value> {
    let options = args.options(1)?;
    let fate = if options.flag("unload") { Fate::Unload } else { Fate::Wipe };
    done(ed.close_buffer(buffer_handle(ed, &args[0])?, fate, options.flag("force")))
}

fn set_name(ed: &mut Editor, args: Args) -> Result<Value> {
    let (id, name) = (buffer_handle(ed, &args[0])?, args.text(1)?);
    done(ed.in_buffer(id, |ed| ed.rename_buffer(id, &name)))
}

fn call(ed: &mut Editor, args: Args) -> Result<Value> {
    let function = ed.to_func(&args[1])?;
    let buffer = buffer_handle(ed, &args[0])?;
    ed.visit_window(ed.win().id, |ed| ed.in_buffer(buffer, |ed| function.call(ed, &[])))
}

fn mark_name(args: Args, index: usize) -> Result<char> {
    match args.text(index)?.as_bytes() {
        &[name] => Ok(name.into()),
        _ => bail!("Invalid mark name (must be a single char): '{}'", args.text(index)?),
    }
}

fn mark_in(ed: &mut Editor, id: BufferId, name: char) -> Result<Option<Pos>> {
    if !name.is_ascii_alphanumeric() && !"'`\"^.[]<>(){}".contains(name) {
        bail!("Invalid mark name: '{name}'");
    }
    ed.in_buffer(id, |ed| Ok(ed.mark(name).filter(|place| place.buffer == id).map(|place| place.pos)))
}

fn get_mark(ed: &mut Editor, args: Args) -> Result<Value> {
    let pos = mark_in(ed, buffer_handle(ed, &args[0])?, mark_name(args, 1)?)?.unwrap_or_default();
    Ok(list![pos.line, pos.col])
}

fn set_mark(ed: &mut Editor, args: Args) -> Result<Value> {
    let (buffer, name) = (buffer_handle(ed, &args[0])?, mark_name(args, 1)?);
    let line = usize::try_from(args.integer(2)?).unwrap_or(usize::MAX);
    let Some(col) =
        usize::try_from(args.integer(3)?).ok().filter(|_| line <= ed.buffer(buffer).map_or(0, Buffer::line_count))
    else {
        bail!("Invalid 'line' or 'column': out of range");
    };
    ed.in_buffer(buffer, |ed| ed.set_mark(name, Place { buffer, pos: Pos::new(line, col) })).map(|()| true.into())
}

fn remove_mark(ed: &mut Editor, buffer: BufferId, name: char) -> Result<Value> {
    let was_set = mark_in(ed, buffer, name)?.is_some();
    if was_set {
        ed.in_buffer(buffer, |ed| ed.set_mark(name, Place { buffer, pos: Pos::default() }))?;
    }
    Ok(was_set.into())
}

fn delete_mark(ed: &mut Editor, args: Args) -> Result<Value> {
    remove_mark(ed, buffer_handle(ed, &args[0])?, mark_name(args, 1)?)
}

fn file_mark(ed: &Editor, args: Args) -> Result<Option<Place>> {
    match mark_name(args, 0)? {
        name @ ('A'..='Z' | '0'..='9') => Ok(ed.mark(name)),
        name => bail!("Invalid mark name (must be file/uppercase): '{name}'"),
    }
}

fn get_file_mark(ed: &mut Editor, args: Args) -> Result<Value> {
    let Some(Place { buffer, pos }) = file_mark(ed, args)? else { return Ok(list![0, 0, 0, ""]) };
    Ok(list![pos.line, pos.col, buffer, ed.buffer(buffer)?.name()])
}

fn delete_file_mark(ed: &mut Editor, args: Args) -> Result<Value> {
    file_mark(ed, args)?.map_or(Ok(true.into()), |place| remove_mark(ed, place.buffer, mark_name(args, 0)?))
}
