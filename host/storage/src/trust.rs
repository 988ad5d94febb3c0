//! A project's own configuration runs only when the user has seen that very content and trusted it.

use crate::StateFolder;
use crate::format::{Bytes, Checksum, Format, checksum};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use tenon_editor::ex::{ExCommand, Invocation};
use tenon_editor::files::Stamp;
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value, bail, error, opt, takes};

const FORMAT: Format = Format { kind: "trust", version: 1 };
const PROJECT_FILES: [&str; 6] = [".tenon.lua", ".tenon.vim", ".nvim.lua", ".nvimrc", ".vimrc", ".exrc"];

pub const COMMANDS: &[ExCommand] = &[ExCommand::new(
    "trust",
    takes!(ARG BAR RESTRICTED),
    trust,
    "Let the project file in this buffer run as it is now; `++deny` and `++remove` take that back.",
)];

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new(2..=2, verdict, "trust_verdict({path}, {content}): `allow`, `deny`, or empty for what is unknown.")
        .types("(string, any): string")
        .restricted(),
    Builtin::new(
        3..=3,
        decide,
        "trust_set({path}, {verdict}, {content}): `allow`s or `deny`s a real path, or `remove`s it.",
    )
    .types("(string, string, any): any")
    .restricted(),
];

fn content_checksum(content: &Value) -> Result<Checksum> {
    Ok(checksum([if let Value::Blob(blob) = content { blob.borrow().clone() } else { content.to_str()?.into_vec() }]))
}

fn verdict(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(Value::from(match verdicts(ed)?.1.get(args.string(0)?.as_bytes()) {
        Some(Some(trusted)) if *trusted == content_checksum(&args[1])? => "allow",
        Some(None) => "deny",
        _ => "",
    }))
}

fn decide(ed: &mut Editor, args: Args) -> Result<Value> {
    let (key, (file, mut verdicts)) = (args.string(0)?.into_vec(), verdicts(ed)?);
    match args.string(1)?.as_bytes() {
        b"allow" => verdicts.insert(key, Some(content_checksum(&args[2])?)),
        b"deny" => verdicts.insert(key, None),
        b"remove" => verdicts.remove(&key),
        other => return Err(tenon_editor::Error::invalid_argument(other)),
    };
    FORMAT.save(&file, &verdicts).map(|()| 0.into())
}

/// By real path: the content that is trusted, or `None` for a file that is denied.
type Verdicts = BTreeMap<Bytes, Option<Checksum>>;

fn verdicts(ed: &mut Editor) -> Result<(PathBuf, Verdicts)> {
    let file = ed.state::<StateFolder>().0.join("trust");
    FORMAT.load(ed, &file).map(|verdicts| (file, verdicts.unwrap_or_default()))
}

/// A file's key and content.
fn identify(file: &Path) -> std::io::Result<(Bytes, Checksum)> {
    let real = file.canonicalize()?;
    Ok((Str::from(real.as_path()).into_vec(), checksum([std::fs::read(real)?])))
}

/// Under 'exrc'. `own` is the user's init file, which has run already.
pub fn run_project_file(ed: &mut Editor, own: Option<&Path>) -> Result<()> {
    let Some(file) = PROJECT_FILES.map(Path::new).into_iter().find(|file| ed.flag(opt::exrc) && file.is_file()) else {
        return Ok(());
    };
    let (key, content) =
        identify(file).map_err(|problem| error!("E484: Can't open file {}: {problem}", file.display()))?;
    match verdicts(ed)?.1.get(&key) {
        _ if own.is_some_and(|own| identify(own).is_ok_and(|own| own.0 == key)) => {}
        Some(Some(trusted)) if *trusted == content => ed.source(file)?,
        Some(None) => {}
        _ => {
            ed.warn(format!("{0} was not run. To allow it, read it with :view {0} and then use :trust", file.display()))
        }
    }
    Ok(())
}

fn trust(ed: &mut Editor, call: &Invocation) -> Result<()> {
    let name = ed.buf().full_name();
    let (key, content) =
        identify(name.as_path()).map_err(|_| error!("E5570: Cannot update trust file: the buffer has no file"))?;
    let (file, mut verdicts) = verdicts(ed)?;
    let verb = match call.arg.as_bytes() {
        b"" if ed.buf().is_modified() || ed.buf().stamp != Stamp::of(&name) => {
            bail!("E5570: Cannot update trust file: the buffer differs from its file")
        }
        b"" => (verdicts.insert(key, Some(content)), "Allowed").1,
        b"++deny" => (verdicts.insert(key, None), "Denied").1,
        b"++remove" => (verdicts.remove(&key), "Removed").1,
        _ => bail!("E475: Invalid argument: {}: open the file, and use :trust there", call.arg),
    };
    FORMAT.save(&file, &verdicts)?;
    ed.message(format!("{verb} \"{name}\" in the trust file"));
    Ok(())
}
