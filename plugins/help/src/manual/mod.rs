//! tenon's own help files, written when they are first needed.

mod layout;
mod markdown;
mod reference;
mod source;

use crate::tags;
use std::fs;
use std::path::{Path, PathBuf};
use tenon_sdk::{ByteSlice, Host, Result, bail};

const INTRODUCTION: &str = "
CTRL-] follows a link, CTRL-O comes back, and :q closes this window.
`:help {topic}` finds a key such as `iw`, a command such as `:s`, an option such
as 'list', a function such as `line()`, an event, or an item of a pattern such
as `/\\zs`. CTRL-D lists the topics that are like what you have typed.
";

/// Subjects that Vim's manual has a page or a tag for, and where ours comes nearest.
const SUBJECTS: [(&str, &str); 4] = [
    ("quickref index", "all-keys.txt"),
    ("vimrc init.vim", "defaults.txt"),
    ("init.lua", "lua.txt"),
    ("swap-file crash-recovery", "files-recovery"),
];

struct File {
    name: String,
    title: String,
    body: String,
}

#[derive(Default)]
struct Written(Option<PathBuf>);

pub fn folder(host: &mut Host) -> Result<PathBuf> {
    let state = host.state::<Written>();
    if let Some(folder) = state.borrow().0.clone().filter(|folder| folder.exists()) {
        return Ok(folder);
    }
    let guides = guides(&plugin_folder(host, "help")?.join("manual"))?;
    let reference = reference::files(&host.call("api_reference", ())?, &source::parse(source::ALL));
    let contents = contents(&guides, &reference);
    let (own, shared) = (host.temporary_name()?, shared_folder(host)?);
    for folder in [&own, &shared] {
        fs::create_dir_all(folder)?;
        for File { name, title, body } in guides.iter().chain(&reference).chain([&contents]) {
            update(&folder.join(format!("{name}.txt")), &format!("*{name}.txt*  {title}\n{body}"))?;
        }
        update(&folder.join("tags"), &tags::file_text(&tags::scan(host, folder), folder))?;
    }
    state.replace(Written(Some(own.clone())));
    Ok(own)
}

/// Holds a copy for pickers. `:help` passes over it, since an editor with other plugins may write it anew.
pub fn shared_folder(host: &mut Host) -> Result<PathBuf> {
    // `runtime` has no folder where it is not in use: under `-u NONE`, or beside an installed Vim's files.
    Ok(plugin_folder(host, "runtime").or_else(|_| plugin_folder(host, "help"))?.join("doc"))
}

fn plugin_folder(host: &mut Host, name: &str) -> Result<PathBuf> {
    let folder = PathBuf::from(host.call("plugin_info", (name,))?["path"].bytes().to_path()?);
    if !folder.is_absolute() {
        bail!("The plugin {name} has no folder");
    }
    Ok(folder)
}

/// Other editors may be showing or reading the file, so it changes only if it must, and at one stroke.
fn update(path: &Path, text: &str) -> Result<()> {
    if !fs::read(path).is_ok_and(|present| present == text.as_bytes()) {
        let staged = path.with_extension(std::process::id().to_string());
        fs::write(&staged, text)?;
        fs::rename(staged, path)?;
    }
    Ok(())
}

fn guides(folder: &Path) -> Result<Vec<File>> {
    let mut guides = Vec::new();
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        let (name, text) = (path.file_stem().unwrap_or_default().to_string_lossy(), fs::read_to_string(&path)?);
        let (title, body) = text.split_once('\n').unwrap_or_default();
        let title = title.trim_start_matches(['#', ' ']).into();
        guides.push(File { name: name.to_string(), title, body: markdown::to_help(&name, body) });
    }
    guides.sort_by(|one, other| one.name.cmp(&other.name));
    Ok(guides)
}

fn contents(guides: &[File], reference: &[File]) -> File {
    let mut body = INTRODUCTION.to_owned();
    for (heading, files) in [("Guides", guides), ("Reference", reference)] {
        body += &format!("\n{heading} ~\n");
        body.extend(files.iter().map(|file| format!("  {:<28}{}\n", format!("|{}.txt|", file.name), file.title)));
    }
    for (subjects, target) in SUBJECTS {
        let tags: Vec<_> = subjects.split(' ').collect();
        body += &format!("\n{}", layout::with_targets(&format!("See |{target}|."), &tags));
    }
    File { name: "help".into(), title: "The manual of tenon".into(), body }
}
