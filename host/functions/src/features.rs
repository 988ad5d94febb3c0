//! `has()`. It says yes only to what works, and answers for Vim or for Neovim as the asking plugin expects.

use tenon_editor::extend::Point;
use tenon_editor::{Args, Builtin, Editor, Result, Value};

pub static ROWS: &[Builtin] = &[Builtin::new(
    1..=2,
    has,
    "has({feature} [, {check}]): whether the editor has a feature; with {check}, whether it knows of it.",
)
.types("(string, bool): number")];

const VIM_VERSION: [u32; 3] = [9, 2, 995];
const NEOVIM_VERSION: [u32; 3] = [0, 11, 4];

const ALWAYS: &str = "clipboard clipboard_provider libcall dialog_con keymap rightleft tabpanel langmap unnamedplus vartabs viminfo \
                      autochdir autocmd byte_offset cmdline_compl cmdline_hist cmdline_info comments eval ex_extra extra_search \
                      file_in_path float fname_case fork iconv jumplist lambda linebreak listcmds localmap modify_fname \
                      mouse mouse_sgr mouse_xterm multi_byte multi_byte_encoding nanotime num64 packages path_extra profile reltime showcmd \
                      smartindent statusline termguicolors textobjects title unix user_commands user-commands vertsplit \
                      vim9script scrollbind cursorbind vimscript-1 vimscript-2 vimscript-3 vimscript-4 virtualedit visual visualextra vreplace wildignore wildmenu windows writebackup";

/// Features that a row of the function table stands for, since a plugin may bring it.
const WITH_FUNCTION: &[(&str, &str)] = &[
    ("channel", "ch_status"),
    ("conceal", "synconcealed"),
    ("cmdwin", "getcmdwintype"),
    ("folding", "foldlevel"),
    ("insert_expand", "complete"),
    ("job", "job_start"),
    ("persistent_undo", "undofile"),
    ("popupwin", "popup_create"),
    ("signs", "sign_define"),
    ("syntax", "synID"),
    ("syntax_items", "synID"),
    ("textprop", "prop_add"),
    ("timers", "timer_start"),
];

const ABSENT: &str = "amiga arabic balloon_eval balloon_eval_term browse bsd clientserver clipboard_working cryptv dialog_con_gui dialog_gui \
                      cscope ebcdic gettext gui gui_gtk gui_macvim gui_running gui_win32 haiku linux \
                      lua mac macunix multi_lang mzscheme netbeans_intg nvim osx osxdarwin perl printer \
                      python python3 pythonx ruby sodium sound sun tcl terminal toolbar ttyin ttyout \
                      vim_starting vms wayland win32 win32unix win64 wsl x11 xterm_clipboard";

fn listed(names: &str, name: &str) -> bool {
    names.contains(name) && names.split_whitespace().any(|listed| listed == name)
}

/// Whether `version`, such as `9.1.200`, is no later than `own`.
fn reached(version: &str, own: [u32; 3]) -> bool {
    let is_padded = version.split('.').take(2).any(|part| part.len() > 1 && part.starts_with('0'));
    let parts: Option<Vec<u32>> = version.split('.').map(|part| part.parse().ok()).collect();
    parts.is_some_and(|parts| !is_padded && parts.len() >= 2 && parts[..] <= own[..])
}

fn has(ed: &mut Editor, args: Args<'_>) -> Result<Value> {
    let name = args.string(0)?.lossy().trim_end().to_ascii_lowercase();
    if let Some(answer) = ed.extensions.get(Point::Feature, name.as_bytes()).cloned() {
        return Ok(Value::flag(args.flag(1)? || answer.call(ed, &[])?.is_truthy()));
    }
    let function = WITH_FUNCTION.iter().find(|(feature, _)| *feature == name).map(|(_, function)| function);
    if args.flag(1)? {
        return Ok(Value::flag(
            listed(ALWAYS, &name) || listed(ABSENT, &name) || function.is_some() || name.starts_with("patch"),
        ));
    }
    Ok(Value::flag(match name.as_str() {
        "nvim" => ed.speaks_neovim(),
        "clipboard_working" => ed.reaches_clipboard()?,
        "vim_starting" => ed.starting,
        "ttyin" | "ttyout" => ed.is_interactive(),
        "linux" => cfg!(target_os = "linux"),
        "mac" | "macunix" | "osx" | "osxdarwin" => cfg!(target_os = "macos"),
        "bsd" => cfg!(any(target_os = "freebsd", target_os = "openbsd", target_os = "netbsd")),
        _ if let Some(version) = name.strip_prefix("nvim-") => {
            let is_major = !version.contains('.') && version.parse().is_ok_and(|major: u32| major <= NEOVIM_VERSION[0]);
            ed.speaks_neovim() && (is_major || reached(version, NEOVIM_VERSION))
        }
        _ if let Some(version) = name.strip_prefix("patch-") => {
            version.matches('.').count() == 2 && reached(version, VIM_VERSION)
        }
        _ if let Some(patch) = name.strip_prefix("patch") => {
            patch.parse().is_ok_and(|patch: u32| patch <= VIM_VERSION[2])
        }
        _ if let Some(function) = function => ed.call("exists", &[format!("*{function}").into()])?.is_truthy(),
        _ => listed(ALWAYS, &name),
    }))
}
