//! The manual is whole: arguments are explained, links lead somewhere, and examples run.

use crate::support::Home;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;

struct Manual {
    /// The pages that are made from rows and `.help` files, by their names.
    reference: BTreeMap<String, String>,
    tags: Vec<String>,
}

impl Manual {
    fn of(home: &Home) -> Manual {
        assert_eq!(home.script("call system(['cp', '-R', help#manual(), 'manual'])"), "");
        let folder = home.path("manual");
        let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
        let contents = read("help.txt");
        let names = links(contents.split_once("Reference ~").unwrap().1.split("\n\n").next().unwrap());
        Manual {
            reference: names.into_iter().map(|name| (name.to_owned(), read(name))).collect(),
            tags: read("tags").lines().map(|line| line.split('\t').next().unwrap().to_owned()).collect(),
        }
    }

    /// An entry starts after a blank line, at the left margin or with its targets.
    fn entries(&self) -> Vec<String> {
        let mut entries: Vec<String> = Vec::new();
        for part in self.reference.values().flat_map(|page| page.split("\n\n")) {
            let goes_on = part.starts_with(' ') && !part.trim_start().starts_with('*');
            match entries.last_mut().filter(|_| goes_on) {
                Some(entry) => *entry += &format!("\n{part}"),
                None => entries.push(part.to_owned()),
            }
        }
        entries
    }
}

fn links(text: &str) -> Vec<&str> {
    let words =
        text.split_whitespace().map(|word| word.trim_start_matches('(').trim_end_matches(['.', ',', ';', ':', ')']));
    words.filter_map(|word| word.strip_prefix('|')?.strip_suffix('|')).filter(|link| !link.is_empty()).collect()
}

fn arguments(usage: &str) -> impl Iterator<Item = &str> {
    usage.split('{').skip(1).filter_map(|rest| rest.split_once('}')).map(|(name, _)| name)
}

#[test]
fn every_link_resolves_and_no_tag_is_defined_twice() {
    let manual = Manual::of(&Home::new());
    let twice: Vec<_> = manual.tags.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| &pair[0]).collect();
    assert!(twice.is_empty(), "{twice:?}");
    let all = manual.reference.values().flat_map(|page| links(page));
    let broken: BTreeSet<_> = all.filter(|link| !manual.tags.iter().any(|tag| tag == link)).collect();
    assert!(broken.is_empty(), "{broken:?}");
}

#[test]
fn every_argument_of_a_function_is_explained() {
    let mut unexplained = Vec::new();
    for entry in Manual::of(&Home::new()).entries() {
        let (usages, text): (Vec<_>, Vec<_>) = entry.lines().partition(|line| !line.starts_with(' '));
        let text = text.join("\n");
        // The Lua library's page has only what its annotations say.
        for usage in usages.iter().filter(|usage| usage.contains("()*") && !usage.contains(['.', ':'])) {
            let missing = arguments(usage).filter(|name| !text.contains(&format!("{{{name}}}")));
            unexplained.extend(missing.map(|name| format!("{} {name}", usage.split('(').next().unwrap())));
        }
    }
    assert!(unexplained.is_empty(), "{}: {unexplained:?}", unexplained.len());
}

#[test]
fn every_command_that_takes_arguments_has_its_forms() {
    let mut bare = Vec::new();
    for entry in Manual::of(&Home::new()).entries() {
        let lines: Vec<_> = entry.lines().collect();
        for (index, usage) in
            lines.iter().enumerate().filter(|(_, line)| line.starts_with(':') && line.contains(" {arguments}"))
        {
            // Its own sentence may have the form, or name the command that it is like.
            let sentence =
                lines[index + 1..].iter().take_while(|line| line.starts_with(' ')).copied().collect::<String>();
            if !sentence.contains(['{', ':', '`']) {
                bare.extend(usage.split(' ').next().map(str::to_owned));
            }
        }
    }
    assert!(bare.is_empty(), "{}: {bare:?}", bare.len());
}

#[test]
fn every_example_runs() {
    let home = Home::new();
    let manual = Manual::of(&home);
    let examples = manual.reference.values().flat_map(|page| page.split("For example: >\n").skip(1));
    let mut script = String::new();
    for (number, example) in examples.enumerate() {
        home.write(format!("{number}.vim"), example.split_once("\n<").unwrap().0);
        script += &format!("enew! | silent source {number}.vim\n");
    }
    assert!(script.lines().count() > 20);
    assert_eq!(home.script(&format!("{script}echon join(v:errors, \"\\n\")")), "");
}

#[test]
fn every_lua_function_in_the_manual_exists() {
    let home = Home::new();
    let mut names = Manual::of(&home).tags;
    names.retain(|tag| tag.starts_with("vim.") && tag.ends_with("()"));
    assert!(names.len() > 200);
    let check = |name: &str| format!("lua if not select(2, pcall(load('return {name}'))) then print('{name}') end\n");
    assert_eq!(home.script(&names.iter().map(|name| check(name.trim_end_matches("()"))).collect::<String>()), "");
}

#[test]
fn topics_land_on_their_own_entries() {
    let script = r#"
        for [topic, tag] in [[':s', ':s'], ['iw', 'iw'], ['BufWritePre', 'BufWritePre'], ['<Leader>', '<Leader>'],
              \ ['v:count', 'v:count'], ['/\zs', '/\zs'], ['/*', '/star'], ['statusline', "'statusline'"],
              \ ['vim.fs.root', 'vim.fs.root()'], ['patternjump#forward', 'patternjump#forward()']]
          execute 'help' topic
          if stridx(getline('.'), '*' . tag . '*') < 0
            echo topic 'is at' getline('.')
          endif
        endfor"#;
    assert_eq!(Home::new().script(script), "");
}

#[test]
fn a_page_is_coloured_and_its_marks_are_hidden() {
    let home = Home::new();
    let mut session = home.terminal(&["--clean"]);
    session.send(":help :substitute\r");
    session.wait_for(" sub-replace-special. With");
}

#[test]
fn pickers_find_the_tags_before_any_help_was_asked_for() {
    for search in ["globpath(&runtimepath, 'doc/tags', 1, 1)", "nvim_get_runtime_file('doc/*', v:true)"] {
        let script = format!("packadd runtime | echon {search}->filter('v:val =~ \"/runtime/doc/tags$\"')->len()");
        assert_eq!(Home::new().script(&script), "1", "{search}");
    }
}

#[test]
fn nothing_is_written_to_the_current_folder() {
    let home = Home::new();
    assert_eq!(home.script("help"), "");
    assert!(!home.path("doc").exists());
}

#[test]
fn an_installed_vims_page_comes_first_in_its_profile() {
    let home = Home::new();
    home.write("vim/doc/change.txt", "*:s*\n");
    ["defaults.vim", "filetype.vim", "syntax/syntax.vim"].iter().for_each(|name| home.write(format!("vim/{name}"), ""));
    let show = "call writefile([expand('%:t')], 'page')";
    let mut editor = home.tenon(&["--config-from", "vim", "--headless", "-c", "help :s", "-c", show, "-c", "qall!"]);
    assert!(editor.env("VIMRUNTIME", home.path("vim")).output().unwrap().status.success());
    assert_eq!((home.read("page"), home.path("doc").exists()), ("change.txt\n".into(), false));
}
