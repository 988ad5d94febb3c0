//! `findfile()` and `finddir()`.

use tenon_editor::files::find::Wanted;
use tenon_editor::{Args, Builtin, Editor, Result, Value};

pub static ROWS: &[Builtin] = &[
    Builtin::new(
        1..=3,
        |ed, args| find(ed, args, false),
        "findfile({name} [, {path} [, {count}]]): a file found in {path} or 'path'; all with a negative {count}.",
    )
    .types("(string, string, number): string/string/any"),
    Builtin::new(
        1..=3,
        |ed, args| find(ed, args, true),
        "finddir({name} [, {path} [, {count}]]): as findfile(), for a folder.",
    )
    .types("(string, string, number): string/string/any"),
];

fn find(ed: &mut Editor, args: Args<'_>, is_folder: bool) -> Result<Value> {
    let wanted = Wanted { name: &args.string(0)?, path: &args.string(1)?, is_folder };
    Ok(match usize::try_from(args.number_or(2, 1)?) {
        Ok(count) => ed.find_file(wanted, count)?.unwrap_or_default().into(),
        Err(_) => Value::list(ed.find_files(wanted)?),
    })
}
