//! Makes `parser/LANG.so` and `queries/LANG/*.scm` from the grammar crates, for the plugin's bundle.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, error::Error, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A language, its crate without `tree-sitter-`, and the folder in that which holds `src`.
const PARSERS: [(&str, &str, &str); 20] = [
    ("bash", "bash", ""),
    ("c", "c", ""),
    ("cpp", "cpp", ""),
    ("css", "css", ""),
    ("go", "go", ""),
    ("html", "html", ""),
    ("javascript", "javascript", ""),
    ("json", "json", ""),
    ("lua", "lua", ""),
    ("markdown", "md", "tree-sitter-markdown"),
    ("markdown_inline", "md", "tree-sitter-markdown-inline"),
    ("python", "python", ""),
    ("query", "tsquery", ""),
    ("rust", "rust", ""),
    ("toml", "toml-ng", ""),
    ("tsx", "typescript", "tsx"),
    ("typescript", "typescript", "typescript"),
    ("vim", "vim", ""),
    ("vimdoc", "vimdoc", ""),
    ("yaml", "yaml", ""),
];

/// A query, and the files that it is joined from, each as `crate:path` below the crate's `queries`.
/// The others are in `queries/` here.
const QUERIES: [(&str, &[&str]); 22] = [
    ("bash/highlights", &["bash:highlights"]),
    ("cpp/highlights", &["cpp:highlights"]),
    ("css/highlights", &["css:highlights"]),
    ("go/highlights", &["go:highlights"]),
    ("html/highlights", &["html:highlights"]),
    ("html/injections", &["html:injections"]),
    ("javascript/highlights", &["javascript:highlights", "javascript:highlights-jsx"]),
    ("json/highlights", &["json:highlights"]),
    ("python/highlights", &["python:highlights"]),
    ("query/folds", &["tsquery:query/folds"]),
    ("query/highlights", &["tsquery:query/highlights"]),
    ("query/injections", &["tsquery:query/injections"]),
    ("rust/highlights", &["rust:highlights"]),
    ("toml/highlights", &["toml-ng:highlights"]),
    ("tsx/highlights", &["javascript:highlights", "javascript:highlights-jsx", "typescript:highlights"]),
    ("typescript/highlights", &["javascript:highlights", "typescript:highlights"]),
    ("vim/folds", &["vim:vim/folds"]),
    ("vim/highlights", &["vim:vim/highlights"]),
    ("vim/injections", &["vim:vim/injections"]),
    ("vimdoc/highlights", &["vimdoc:vimdoc/highlights"]),
    ("vimdoc/injections", &["vimdoc:vimdoc/injections"]),
    ("yaml/highlights", &["yaml:highlights"]),
];

/// In these the first pattern that captures a node counts. For Neovim's queries it is the last.
const FIRST_WINS: [&str; 2] = ["go:highlights", "json:highlights"];

/// From the tree-sitter program's dialect to Neovim's: its names for captures, and Vim's patterns.
const REWRITES: [(&str, &str); 7] = [
    ("(delimiter) @markup.heading.1", "(delimiter) @markup.heading.1.delimiter"),
    ("(delimiter) @markup.heading.2", "(delimiter) @markup.heading.2.delimiter"),
    ("@delimiter", "@punctuation.delimiter"),
    ("@escape", "@string.escape"),
    ("@string.special.key", "@property"),
    ("(#is-not? local)", ""),
    (r"\\d_]", "0-9_]"),
];

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=Cargo.toml");
    println!("cargo::rerun-if-env-changed=TENON_BUNDLE_FILES");
    // Lua's functions are the editor's. A parse may still run on its thread when Lua closes the library.
    let is_apple = env::var("CARGO_CFG_TARGET_VENDOR")? == "apple";
    println!("cargo::rustc-cdylib-link-arg=-Wl,{}", if is_apple { "-undefined,dynamic_lookup" } else { "-z,nodelete" });
    let Some(bundles) = env::var_os("TENON_BUNDLE_FILES") else { return Ok(()) };
    let (bundle, crates) = (Path::new(&bundles).join("highlight"), grammar_crates()?);
    let folder_of = |name: &str| crates.get(name).ok_or_else(|| format!("the crate tree-sitter-{name} is missing"));

    let _ = fs::remove_dir_all(&bundle);
    fs::create_dir_all(bundle.join("parser"))?;
    for (language, name, folder) in PARSERS {
        fs::copy(compile(language, folder_of(name)?, folder)?, bundle.join(format!("parser/{language}.so")))?;
    }
    for (query, parts) in QUERIES {
        let mut text = String::from(if query == "cpp/highlights" { "; inherits: c\n" } else { "" });
        for part in parts {
            let (name, file) = part.split_once(':').ok_or("a part of a query has no crate")?;
            let own = fs::read_to_string(folder_of(name)?.join(format!("queries/{file}.scm")))?;
            text += &if FIRST_WINS.contains(part) { own.rsplit("\n\n").collect::<Vec<_>>().join("\n\n") } else { own };
            text += "\n";
        }
        let path = bundle.join(format!("queries/{query}.scm"));
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(path, REWRITES.iter().fold(text, |text, (old, new)| text.replace(old, new)))?;
    }
    Ok(())
}

/// Where Cargo keeps the source of each crate `tree-sitter-NAME`, by `NAME`.
fn grammar_crates() -> Result<HashMap<String, PathBuf>> {
    let arguments = ["metadata", "--format-version=1", "--features=grammars", "--filter-platform"];
    let output = Command::new(env::var("CARGO")?).args(arguments).arg(env::var("TARGET")?).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let locate = |package: &serde_json::Value| {
        let name = package["name"].as_str()?.strip_prefix("tree-sitter-")?;
        Some((name.to_owned(), Path::new(package["manifest_path"].as_str()?).parent()?.to_owned()))
    };
    Ok(metadata["packages"].as_array().into_iter().flatten().filter_map(locate).collect())
}

/// A parser is compiled once for each version of its crate, which the crate's folder is named for.
fn compile(language: &str, package: &Path, folder: &str) -> Result<PathBuf> {
    let version = package.file_name().unwrap_or_default().to_string_lossy();
    let library = PathBuf::from(env::var("OUT_DIR")?).join(format!("{language}-{version}.so"));
    if library.exists() {
        return Ok(library);
    }
    let (source, unfinished) = (package.join(folder).join("src"), library.with_extension("part"));
    let mut compiler =
        cc::Build::new().include(&source).std("c11").warnings(false).debug(false).get_compiler().to_command();
    compiler.args(["parser.c", "scanner.c"].map(|name| source.join(name)).iter().filter(|file| file.exists()));
    if !compiler.args(["-shared", "-s", "-o"]).arg(&unfinished).status()?.success() {
        return Err(format!("the parser for {language} did not compile").into());
    }
    fs::rename(unfinished, &library)?;
    Ok(library)
}
