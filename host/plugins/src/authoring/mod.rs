//! `tenon --plugin new|build|check|test`.

pub(crate) mod build;
mod check;
mod new;
mod test;

use std::path::Path;
use std::process::Stdio;
use tenon_editor::files::path::absolute;
use tenon_editor::{Editor, Str};

const USAGE: &str = "usage: tenon --plugin new rust|c|lua|vim DIR\n       tenon --plugin build|check|test DIR";

/// Says what went wrong.
type Outcome<T = ()> = Result<T, String>;

/// Takes what follows `--plugin`, and returns the exit status.
pub fn run(ed: &mut Editor, arguments: &[Str]) -> i32 {
    let folder = absolute(arguments.last().map_or(Path::new("."), Str::as_path));
    let words: Vec<_> = arguments.iter().map(Str::as_bytes).collect();
    let outcome = match words[..] {
        [b"new", language, _] => new::create(&String::from_utf8_lossy(language), &folder),
        [b"build" | b"check" | b"test", _] if !folder.is_dir() => Err(format!("{} is not a folder", folder.display())),
        [b"build", _] => build::build(&folder, Stdio::inherit),
        [b"check", _] => check::check(ed, &folder),
        [b"test", _] => build::build(&folder, Stdio::inherit).and_then(|()| test::test(ed, &folder)),
        _ => Err(USAGE.to_owned()),
    };
    outcome.inspect_err(|message| eprintln!("tenon: {message}")).map_or(1, |()| 0)
}

fn name_of(folder: &Path) -> String {
    folder.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Makes the folder too, and leaves an equal file alone, so that a compiler sees no change.
fn write_file(path: &Path, contents: &[u8]) -> Outcome {
    if std::fs::read(path).is_ok_and(|present| present == contents) {
        return Ok(());
    }
    let written = path.parent().map_or(Ok(()), std::fs::create_dir_all).and_then(|()| std::fs::write(path, contents));
    written.map_err(|cause| format!("cannot write {}: {cause}", path.display()))
}
