//! The `:syntax` command.

mod item;
mod list;
mod reader;
mod sync;

use crate::items::{Definitions, Group, Item, Shape, SyntaxPattern, TopSpelling};
use crate::{buffers, switch};
use item::cluster_name;
use reader::Reader;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;
use tenon_sdk::{BString, ByteSlice, Host, Pattern, PatternOptions, Result, bail};

/// The groups that syntax items have named, which is all that a pattern in a list can usefully match.
type Groups = FxHashMap<BString, Group>;

/// Changes the current buffer's definitions. Nothing that it calls runs a script.
struct Definer<'a> {
    host: &'a mut Host,
    definitions: &'a mut Definitions,
    groups: Rc<RefCell<Groups>>,
    author: i64,
}

pub fn run(host: &mut Host, arguments: &[u8]) -> Result<()> {
    let mut reader = Reader::new(arguments);
    match reader.take_while(u8::is_ascii_alphabetic) {
        b"on" | b"enable" => switch::turn_on(host, true)?,
        b"manual" => switch::turn_on(host, false)?,
        b"off" => switch::turn_off(host)?,
        b"reset" => host.source_runtime("syntax/syncolor.vim")?,
        b"include" => include(host, &mut reader)?,
        subcommand => define(host, |definer| definer.run(subcommand, &mut reader))?,
    }
    reader.following().map_or(Ok(()), |commands| host.execute(commands))
}

fn define<T>(host: &mut Host, change: impl FnOnce(&mut Definer<'_>) -> Result<T>) -> Result<T> {
    let (syntax, author) = (buffers::current_or_new(host)?, host.call("plugin_caller", ())?.number()?);
    let mut syntax = syntax.borrow_mut();
    change(&mut Definer { groups: host.state(), author, host, definitions: syntax.definitions_mut() })
}

fn include(host: &mut Host, reader: &mut Reader<'_>) -> Result<()> {
    let cluster = reader.eat(b'@').then(|| Rc::from(reader.word().to_str_lossy()));
    let file = reader.take_while(|byte| *byte != b'|').trim_ascii();
    let file = file.split_once_str(" \"").map_or(file, |(file, _)| file.trim_ascii());
    if file.is_empty() {
        bail!("E397: Filename required");
    }
    let outer = define(host, |definer| {
        let definitions = &mut *definer.definitions;
        definitions.inclusions += 1;
        Ok(std::mem::replace(&mut definitions.including, (definitions.inclusions, cluster)))
    })?;
    let result = source_included(host, file);
    define(host, |definer| Ok(std::mem::replace(&mut definer.definitions.including, outer))).and(result)
}

fn source_included(host: &mut Host, file: &[u8]) -> Result<()> {
    if !matches!(file.first(), Some(b'/' | b'$' | b'<' | b'~')) {
        if host.call("source_runtime", (file,))?.size() == 0 {
            bail!("E484: Can't open file {}", file.as_bstr());
        }
        return Ok(());
    }
    // `<sfile>` is the file that gave the command, and not this plugin.
    let file = match file.strip_prefix(b"<sfile>").or_else(|| file.strip_prefix(b"<script>")) {
        Some(rest) => {
            let (modifiers, tail) = rest.split_at(rest.find("/").unwrap_or(rest.len()));
            let sourcing = host.call("source_file", ())?;
            let path = host.modify_name(sourcing.bytes(), modifiers)?;
            [host.call("fnameescape", (path,))?.bytes().as_bytes(), tail].concat()
        }
        None => file.to_vec(),
    };
    let files = host.call("expand_files", (&file[..],))?;
    host.call("execute_on", ("source", files)).map(drop)
}

impl Definer<'_> {
    fn run(&mut self, subcommand: &[u8], reader: &mut Reader<'_>) -> Result<()> {
        match subcommand {
            b"keyword" => self.keyword(reader),
            b"match" => self.match_item(reader),
            b"region" => self.region(reader),
            b"cluster" => self.cluster(reader),
            b"clear" => self.clear(reader),
            b"sync" => self.sync(reader),
            b"iskeyword" => self.set_keyword_chars(reader),
            b"" | b"list" => self.list(reader),
            b"case" => self.choose(reader, "case", ["match", "ignore"], |all| &mut all.ignore_case),
            b"conceal" => self.choose(reader, "conceal", ["off", "on"], |all| &mut all.conceal),
            b"foldlevel" => self.choose(reader, "foldlevel", ["start", "minimum"], |all| &mut all.minimum_fold_level),
            b"spell" => self.set_top_spelling(reader),
            other => bail!("E410: Invalid :syntax subcommand: {}", other.as_bstr()),
        }
    }

    /// Sets or shows a setting that has two words, for false and for true.
    fn choose(
        &mut self,
        reader: &mut Reader<'_>,
        name: &str,
        words: [&str; 2],
        setting: fn(&mut Definitions) -> &mut bool,
    ) -> Result<()> {
        let setting = setting(self.definitions);
        if reader.is_done() {
            return self.host.echo(format!("syntax {name} {}", words[usize::from(*setting)]));
        }
        let Some(chosen) = words.iter().position(|word| reader.flag(word)).filter(|_| reader.is_done()) else {
            bail!("E390: Illegal argument: {}", reader.rest().as_bstr());
        };
        *setting = chosen == 1;
        Ok(())
    }

    fn set_top_spelling(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        let choices = [
            ("default", TopSpelling::Default),
            ("toplevel", TopSpelling::Checked),
            ("notoplevel", TopSpelling::Unchecked),
        ];
        if reader.is_done() {
            return self.host.echo(format!("syntax spell {}", choices[self.definitions.top_spelling as usize].0));
        }
        let Some((_, chosen)) = choices.into_iter().find(|(word, _)| reader.flag(word)) else {
            bail!("E390: Illegal argument: {}", reader.rest().as_bstr());
        };
        self.definitions.top_spelling = chosen;
        Ok(())
    }

    fn clear(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        // An included file must not undo the one that includes it.
        let is_included = self.definitions.including.1.is_some();
        if reader.is_done() && !is_included {
            *self.definitions = Definitions::default();
            let scope = if buffers::has_own(self.host) { "w" } else { "b" };
            return self.host.execute(format!("unlet! {scope}:current_syntax"));
        }
        while !reader.is_done() {
            match reader.name() {
                _ if is_included => {}
                [b'@', name @ ..] => match self.definitions.clusters.get_mut(&cluster_name(name)) {
                    Some(members) => members.clear(),
                    None => bail!("E391: No such syntax cluster: @{}", name.as_bstr()),
                },
                name => {
                    let group = self.existing_group(name)?;
                    self.definitions.remove_items(|item| item.group == group);
                }
            }
        }
        Ok(())
    }

    fn existing_group(&mut self, name: &[u8]) -> Result<Group> {
        match self.host.find_highlight(name)? {
            None => bail!("E28: No such highlight group name: {}", name.as_bstr()),
            Some(group) => Ok(group),
        }
    }

    fn set_keyword_chars(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        let chars = match reader.word() {
            b"" if self.definitions.keyword_chars.is_empty() => return self.host.echo("syntax iskeyword not set"),
            b"" => return self.host.echo(format!("syntax iskeyword {}", self.definitions.keyword_chars)),
            b"clear" => &[],
            chars => chars,
        };
        Pattern::with_options(self.host, "", PatternOptions { keyword_chars: chars, ..Default::default() })?;
        self.definitions.keyword_chars = chars.into();
        for item in self.definitions.items.iter_mut().filter(|item| !matches!(item.shape, Shape::Keyword(_))) {
            for pattern in patterns_of(Rc::make_mut(item)) {
                let options =
                    PatternOptions { ignore_case: pattern.ignore_case, external_groups: true, keyword_chars: chars };
                pattern.compiled = Pattern::with_options(self.host, &pattern.source, options)?;
            }
        }
        Ok(())
    }
}

fn patterns_of(item: &mut Item) -> Vec<&mut SyntaxPattern> {
    match &mut item.shape {
        Shape::Keyword(_) => Vec::new(),
        Shape::Match(pattern) => vec![pattern],
        Shape::Region { starts, skip, ends } => starts.iter_mut().chain(skip).chain(ends).collect(),
    }
}
