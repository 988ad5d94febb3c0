//! The bundled `hunspell` plugin: checks words against a pair of `.dic` and `.aff` files.
#![forbid(unsafe_code)]

use spellbook::Dictionary;
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use tenon_sdk::{ByteSlice, Host, Result, Value, bail};

tenon_sdk::plugin!(init);

#[derive(Default)]
struct Loaded(HashMap<PathBuf, Rc<Dictionary>>);

fn init(host: &mut Host) -> Result<()> {
    let doc = "hunspell#accepts({file}, {text}): whether the .dic file has the word.";
    host.function("hunspell#accepts", 2..=2, doc, |host, given| {
        Ok(dictionary(host, given[0].bytes().to_path()?)?.check(&given[1].text()))
    })?;
    let doc = "hunspell#suggest({file}, {text}): the words of the .dic file that are near this one, best first.";
    host.function("hunspell#suggest", 2..=2, doc, |host, given| {
        let mut words = Vec::new();
        dictionary(host, given[0].bytes().to_path()?)?.suggest(&given[1].text(), &mut words);
        Ok(words.into_iter().collect::<Value>())
    })
}

fn dictionary(host: &mut Host, path: &Path) -> Result<Rc<Dictionary>> {
    let loaded = host.state::<Loaded>();
    if let Some(dictionary) = loaded.borrow().0.get(path) {
        return Ok(dictionary.clone());
    }
    let (affixes, words) = (fs::read(path.with_extension("aff"))?, fs::read(path)?);
    let encoding = declared_encoding(&affixes);
    let mut decoded =
        |bytes: &[u8]| Ok(host.call("iconv", (bytes.as_bstr(), &*encoding, "utf-8"))?.text().into_owned());
    let texts: Result<Vec<String>> = [&affixes, &words].into_iter().map(|bytes| decoded(bytes)).collect();
    let texts = texts?;
    let dictionary = match Dictionary::new(&texts[0], &texts[1]) {
        Ok(dictionary) => Rc::new(dictionary),
        Err(cause) => bail!("E759: Format error in spell file {}: {cause}", path.display()),
    };
    loaded.borrow_mut().0.insert(path.into(), dictionary.clone());
    Ok(dictionary)
}

/// That of the `SET` line, as `iconv()` spells it.
fn declared_encoding(affixes: &[u8]) -> String {
    let name = affixes.lines().find_map(|line| line.trim_start_with(|mark| mark == '\u{feff}').strip_prefix(b"SET "));
    let name = name.unwrap_or(b"ISO8859-1").trim_ascii().to_str_lossy().to_lowercase();
    name.replace("iso8859", "iso-8859").replace("microsoft-", "")
}
