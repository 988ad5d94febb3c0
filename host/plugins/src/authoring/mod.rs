//! `tenon --plugin new|build|check|test|package`.

pub(crate) mod build;
mod check;
mod new;
mod package;
mod test;

pub(crate) use package::prebuilt_library;

use build::Profile;
use std::path::Path;
use std::process::Stdio;
use tenon_editor::files::path::{absolute, as_path};
use tenon_editor::{Editor, Str, show};

/// Each subcommand's usage, which names all of its options, and what it does.
const HELP: [(&str, &str); 5] = [
    ("new rust|c|lua|vim DIR", "Makes a plugin with a :Hello command and a test."),
    (
        "build [--debug] [--unless-prebuilt] [DIR]",
        "Builds a native plugin into DIR/plugin. --debug keeps symbols and assertions, and does not optimise.\n    \
         --unless-prebuilt builds nothing if a library that comes with the plugin loads on this machine.",
    ),
    ("check [DIR]", "Reports libraries that do not load, errors in plugin.toml, and functions that tenon lacks."),
    (
        "test [--debug] [--in-process] [DIR]",
        "Builds the plugin and runs each test/*.vim and test/*.lua in an editor of its own.\n    \
         Native code is isolated, unless --in-process is given.",
    ),
    ("package [DIR]", "Builds a native plugin into DIR/prebuilt/TARGET, so that its users need no compiler."),
];

/// Says what went wrong.
type Outcome<T = ()> = Result<T, String>;

/// Takes what follows `--plugin`, and returns the exit status.
pub fn run(ed: &mut Editor, arguments: &[Str]) -> i32 {
    attempt(ed, arguments).inspect_err(|message| eprintln!("tenon: {message}")).map_or(1, |()| 0)
}

fn attempt(ed: &mut Editor, arguments: &[Str]) -> Outcome {
    let (options, words): (Vec<&[u8]>, Vec<&[u8]>) =
        arguments.iter().map(Str::as_bytes).partition(|word| word.starts_with(b"-"));
    let has = |option: &str| options.contains(&option.as_bytes());
    let is_asked = |(usage, _): &&(&str, &str)| words.first().copied() == usage.split(' ').next().map(str::as_bytes);
    let entries = HELP.iter().find(is_asked).map_or(&HELP[..], std::slice::from_ref);
    let help = entries
        .iter()
        .map(|(usage, effect)| format!("tenon --plugin {usage}\n    {effect}"))
        .collect::<Vec<_>>()
        .join("\n");
    if has("--help") || has("-h") {
        println!("{help}");
        return Ok(());
    }
    if let Some(unknown) = options.iter().find(|option| !help.contains(&format!("[{}]", show(option)))) {
        return Err(format!("unknown option {}; usage:\n{help}", show(unknown)));
    }
    let folder = absolute(words.last().filter(|_| words.len() > 1).map_or(Path::new("."), |name| as_path(name)));
    let profile = if has("--debug") { Profile::Debug } else { Profile::Release };
    let build = || build::build_as(&folder, profile, Stdio::inherit);
    match words[..] {
        [b"new", language, _] => new::create(&String::from_utf8_lossy(language), &folder),
        _ if words.len() > 2 => Err(format!("usage:\n{help}")),
        [b"build" | b"check" | b"test" | b"package", ..] if !folder.is_dir() => {
            Err(format!("{} is not a folder", folder.display()))
        }
        [b"build", ..] if has("--unless-prebuilt") => package::use_or_build(ed, &folder),
        [b"build", ..] => build(),
        [b"check", ..] => check::check(ed, &folder),
        [b"test", ..] => build().and_then(|()| test::test(ed, &folder, has("--in-process"))),
        [b"package", ..] => package::package(ed, &folder),
        _ => Err(format!("usage:\n{help}")),
    }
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
