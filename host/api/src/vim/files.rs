//! Expanding names, and the current folder.

use super::windows::{tab_index, window_in_tab};
use tenon_editor::files::{DirectoryScope, glob, path};
use tenon_editor::{Args, Builtin, Editor, Result, Str, Value, bail, opt};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new(
        1..=3,
        expand,
        "expand({string} [, {nosuf} [, {list}]]): expand %, #, <cword> and their like, ~, $NAME and wildcards.",
    )
    .types("(string, bool, bool): any"),
    Builtin::new(1..=2, expandcmd, "expandcmd({string} [, {options}]): expand as in the argument of :edit.")
        .types("(string, dict): string"),
    Builtin::new(0..=2, getcwd, "getcwd([{winnr} [, {tabnr}]]): the current folder.").types("(number, number): string"),
    Builtin::new(
        0..=2,
        haslocaldir,
        "haslocaldir([{winnr} [, {tabnr}]]): 1 after :lcd, 2 after :tcd, and otherwise 0.",
    )
    .types("(number, number): number"),
    Builtin::new(1..=2, chdir, "chdir({dir} [, {scope}]): change the current folder, and give the previous one.")
        .types("(string, string): string")
        .restricted(),
];

fn expand(ed: &mut Editor, args: Args) -> Result<Value> {
    let text = args.string(0)?;
    let mut names = match text.first() {
        Some(b'%' | b'#' | b'<') => Vec::from_iter(
            ed.expand_special(&text).ok().flatten().map(|(value, _)| value).filter(|value| !value.is_empty()),
        ),
        Some(b'`') => ed.expand_file_names(&text)?,
        _ if glob::has_wildcard(&text) => ed.glob(&text),
        _ => vec![path::unescape(&path::expand_environment(&text)).into()],
    };
    if glob::has_wildcard(&text) && !args.flag(1)? {
        let ignored = ed.string(opt::wildignore);
        names.retain(|name| !ed.matches_any_glob(&ignored, name));
    }
    Ok(if args.flag(2)? { Value::list(names) } else { bstr::join("\n", names).into() })
}

fn expandcmd(ed: &mut Editor, args: Args) -> Result<Value> {
    let text = args.string(0)?;
    let expanded = match ed.expand_specials(&text, b" ") {
        Err(error) if args.dict(1)?.flag("errmsg") => return Err(error),
        expanded => expanded.unwrap_or(text),
    };
    if expanded.starts_with(b"`") && expanded.ends_with(b"`") {
        return match ed.expand_file_names(&expanded) {
            Err(error) if args.dict(1)?.flag("errmsg") => Err(error),
            names => Ok(names.map_or(expanded, |names| bstr::join(" ", names).into()).into()),
        };
    }
    let words = expanded.split(|&byte| byte == b' ').map(path::expand_environment);
    Ok(bstr::join(" ", words).into())
}

/// The window's and the tab page's own folders; `None` when there is no such window.
fn own_folders(ed: &Editor, args: Args) -> Result<Option<[Option<Str>; 2]>> {
    if ed.speaks_neovim() && !args.iter().all(|number| matches!(number, Value::Number(-1..))) {
        bail!("E474: Invalid argument");
    }
    let (window, tab) = (args.number(0)?, args.number(1)?);
    if window >= 0 && tab == -1 && ed.speaks_neovim() {
        bail!("E5001: Higher scope cannot be -1 if lower scope is >= 0.");
    }
    Ok(match (window, tab_index(ed, tab)) {
        (-1, _) if args.len() == 1 || tab == -1 => Some([None, None]),
        (-1, index) => index.map(|index| [None, ed.tabs.pages[index].directory.clone()]),
        _ => window_in_tab(ed, tab, window)
            .and_then(|id| ed.window(id).ok())
            .and_then(|window| Some([window.directory.clone(), ed.tabs.get(window.tab).ok()?.directory.clone()])),
    })
}

fn getcwd(ed: &mut Editor, args: Args) -> Result<Value> {
    Ok(own_folders(ed, args)?
        .map(|[window, tab]| window.or(tab).unwrap_or_else(|| ed.global_directory()))
        .unwrap_or_default()
        .into())
}

fn haslocaldir(ed: &mut Editor, args: Args) -> Result<Value> {
    let [window, tab] = own_folders(ed, args)?.unwrap_or_default().map(|folder| folder.is_some());
    Ok(match (ed.speaks_neovim(), window, tab) {
        // Neovim tells only of the scope that is asked about.
        (true, ..) => Value::flag(if args.number(0)? == -1 { tab } else { window }),
        (_, true, _) => 1.into(),
        (_, _, true) => 2.into(),
        _ => 0.into(),
    })
}

fn chdir(ed: &mut Editor, args: Args) -> Result<Value> {
    let scope = match args.string(1)?.as_bytes() {
        b"" => ed.directory_scope(),
        b"global" => DirectoryScope::Global,
        b"tabpage" => DirectoryScope::Tab,
        b"window" => DirectoryScope::Window,
        _ => bail!("E475: Invalid value for argument scope: {}", args.string(1)?),
    };
    let (before, Value::String(folder)) = (path::full_name(b"."), &args[0]) else { return Ok("".into()) };
    tenon_commands::files::go_to_folder(ed, folder, scope).map(|()| before.into())
}
