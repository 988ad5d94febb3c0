//! A script that restores options, mappings and the view of a window.

use tenon_sdk::{BString, ByteSlice, Host, Result, Value, bail, option_items};

/// Options that describe the terminal or the text of the moment.
const NOT_SAVED: &str =
    "bomb buflisted columns compatible endofline fileencoding fileformat lines modified scroll term window";

/// 'sessionoptions' or 'viewoptions'.
#[derive(Clone)]
pub struct Wanted(Vec<BString>);

impl Wanted {
    pub fn by(host: &mut Host, option: &str, always: &[&str]) -> Result<Wanted> {
        let items = option_items(host.option_value(option)?.bytes());
        Ok(Wanted(items.into_iter().chain(always.iter().map(|&item| item.into())).collect()))
    }

    pub fn has(&self, item: &str) -> bool {
        self.0.iter().any(|own| own == item)
    }
}

#[derive(Default)]
pub struct Script(pub Vec<u8>);

/// Through an expression, no name or value can be read as a command.
pub fn literal(value: &Value) -> String {
    let Value::String(text) = value else { return value.as_number().unwrap_or(0).to_string() };
    let escaped = |byte: &u8| format!("\\x{byte:02x}");
    let piece = |(start, end, c): (usize, usize, char)| match c {
        '"' | '\\' | '\0'..='\x1f' | '\x7f' | char::REPLACEMENT_CHARACTER => {
            text[start..end].iter().map(escaped).collect()
        }
        _ => c.to_string(),
    };
    format!("\"{}\"", text.char_indices().map(piece).collect::<String>())
}

impl Script {
    pub fn line(&mut self, text: impl AsRef<[u8]>) {
        self.0.extend(text.as_ref().iter().chain(b"\n"));
    }

    pub fn on_file(&mut self, command: &str, name: &Value) {
        self.line(format!("execute '{command}' fnameescape({})", literal(name)));
    }

    /// The local values that differ from the global ones, or the global ones that differ from the defaults.
    pub fn options(&mut self, host: &mut Host, local: bool, skipped: &[&str]) -> Result<()> {
        let mut changed = host.call("options_changed", (local,))?;
        if local && host.option_value("winfixbuf")?.is_truthy() {
            changed.set("winfixbuf", true);
        }
        for (name, value) in changed.as_dict().into_iter().flatten() {
            let is_skipped = NOT_SAVED.split(' ').chain(skipped.iter().copied()).any(|own| name == own);
            // As a global setting it would keep the session from putting its buffers in their windows.
            if !is_skipped && (local || name != "winfixbuf") && !value.bytes().contains_str("<lambda>") {
                self.line(format!("let &{}{name} = {}", if local { "l:" } else { "" }, literal(value)));
            }
        }
        Ok(())
    }

    /// The buffer's or the global ones, as far as they need no script of their own.
    pub fn mappings(&mut self, host: &mut Host, local: bool) -> Result<()> {
        for abbreviation in [false, true] {
            let all = host.call("maplist", (abbreviation,))?;
            for mapping in
                all.items().iter().filter(|own| own["buffer"].is_truthy() == local && own.get("rhs").is_some())
            {
                self.mapping(host, mapping)?;
            }
        }
        Ok(())
    }

    fn mapping(&mut self, host: &mut Host, mapping: &Value) -> Result<()> {
        let names_script =
            |side: &Value| ["<SID>", "<SNR>"].iter().any(|mark| side.bytes().to_ascii_uppercase().contains_str(mark));
        if names_script(&mapping["lhs"]) || names_script(&mapping["rhs"]) {
            return Ok(());
        }
        let keys = match mapping["rhs"].bytes() {
            written if written.eq_ignore_ascii_case(b"<nop>") => "".into(),
            written => host.call("nvim_replace_termcodes", (written, true, true, true))?,
        };
        let mut notation = |keys: &Value| host.call("keytrans", (keys,)).map(|text| text.text().replace('|', "<Bar>"));
        let (lhs, rhs) = (notation(&mapping["lhsraw"])?, notation(&keys)?);
        let applies = |name: &&str| mapping[*name].is_truthy();
        let attributes: String = ["buffer", "nowait", "silent", "expr"]
            .into_iter()
            .filter(applies)
            .map(|name| format!("<{name}> "))
            .collect();
        let is_abbreviation = mapping["abbr"].is_truthy();
        let command =
            [["map", "abbr"], ["noremap", "noreabbr"]][mapping["noremap"].size().min(1)][usize::from(is_abbreviation)];
        let mut letters: Vec<char> = mapping["mode"].text().chars().collect();
        letters.sort_by_key(|&letter| letter == 'o');
        for letter in letters {
            let command = match letter {
                '!' if !is_abbreviation => format!("{command}!"),
                ' ' | '!' => command.to_owned(),
                _ => format!("{letter}{command}"),
            };
            self.line(format!("{command} {attributes}{lhs} {}", if rhs.is_empty() { "<Nop>" } else { &rhs }));
        }
        Ok(())
    }

    fn folds(&mut self, folds: &[Value], manual: bool) {
        for fold in folds {
            let (first, last) = (fold["first"].size(), fold["last"].size());
            if manual && fold["closed"].is_truthy() && fold["nested"].items().is_empty() {
                self.line(format!("silent! {first},{last}fold"));
                continue;
            } else if manual {
                self.line(format!("silent! {first},{last}fold | silent! {first}foldopen"));
            } else {
                self.line(format!("silent! {first}foldopen"));
            }
            self.folds(fold["nested"].items(), manual);
            if fold["closed"].is_truthy() {
                self.line(format!("silent! {first}foldclose"));
            }
        }
    }

    /// The current window.
    pub fn view(&mut self, host: &mut Host, wanted: &Wanted) -> Result<()> {
        if wanted.has("options") || wanted.has("localoptions") {
            self.mappings(host, true)?;
            self.options(host, true, &[])?;
        }
        if wanted.has("folds") {
            for name in ["foldenable", "foldexpr", "foldlevel", "foldmarker", "foldmethod"] {
                self.line(format!("let &l:{name} = {}", literal(&host.option_value(name)?)));
            }
            let manual = host.option_value("foldmethod")?.bytes() == "manual";
            self.line(if manual { "silent! normal! zE" } else { "silent! %foldclose!" });
            self.folds(host.call("fold_tree", ())?.items(), manual);
        }
        if wanted.has("cursor") {
            let view = host.call("winsaveview", ())?;
            let [line, col, top] = ["lnum", "col", "topline"].map(|key| view[key].size());
            self.line(format!("call winrestview({{'lnum': {line}, 'col': {col}, 'topline': {top}}})"));
        }
        if (wanted.has("lcd") || wanted.has("curdir")) && host.call("haslocaldir", ())?.size() == 1 {
            self.on_file("lcd", &host.call("getcwd", ())?);
        }
        Ok(())
    }

    pub fn save(&self, host: &mut Host, file: &[u8], force: bool) -> Result<()> {
        if file.to_path_lossy().exists() && !force {
            bail!("E189: \"{}\" exists (add ! to override)", file.as_bstr());
        }
        match host.call("writefile", (Value::Blob(self.0.clone()), file)) {
            Err(error) => bail!("E190: Cannot open \"{}\" for writing: {error}", file.as_bstr()),
            Ok(_) => Ok(()),
        }
    }
}
