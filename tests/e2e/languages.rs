//! The bundled languages, and an installed Vim's files for the others.

use crate::screens::snapshot;
use crate::support::{Home, eventually};

/// Each has a head of file name, filetype and 'commentstring'. Its lines start with `|`, and their colours with `:`.
const SAMPLES: &str = include_str!("../fixtures/languages.txt");

const DIGITS: [&str; 7] = [
    "Comment",
    "String Character Added",
    "Statement Keyword Conditional Repeat Exception Title",
    "Type",
    "Constant Number Boolean Removed Error",
    "PreProc Special SpecialChar",
    "Function Identifier",
];

struct Sample {
    file: &'static str,
    filetype: &'static str,
    comment: &'static str,
    rows: Vec<&'static str>,
}

impl Sample {
    fn all() -> impl Iterator<Item = Sample> {
        SAMPLES.split("\n\n").map(|text| {
            let mut lines = text.lines();
            let mut head = lines.next().unwrap().splitn(3, ' ');
            let [file, filetype, comment] = [(); 3].map(|()| head.next().unwrap_or_default());
            Sample { file, filetype, comment, rows: lines.collect() }
        })
    }

    fn text(&self) -> String {
        self.rows.iter().filter_map(|row| row.strip_prefix('|')).map(|line| format!("{line}\n")).collect()
    }

    fn edit(&self) -> String {
        format!("silent edit! {} | set filetype={}", self.file, self.filetype)
    }
}

#[test]
fn each_language_looks_as_in_its_snapshot() {
    let home = Home::new();
    let colours = DIGITS
        .iter()
        .zip(1..)
        .flat_map(|(groups, digit)| groups.split(' ').map(move |group| format!("highlight {group} ctermbg={digit}\n")));
    home.write(".config/tenon/init.vim", format!("let g:loaded_matchparen = 1\n{}", String::from_iter(colours)));
    let mut session = home.terminal(&[]);
    for sample in Sample::all() {
        home.write(sample.file, sample.text());
        session.send(format!(":{}\r", sample.edit()));
        let rows: Vec<_> = sample.rows.iter().map(|row| row[1..].replace('\t', "        ")).collect();
        let found = || snapshot(&session, sample.text().lines().count());
        assert!(eventually(|| found() == rows.join("\n")), "{} looks like this:\n{}", sample.file, found());
    }
}

#[test]
fn each_language_has_its_comments_and_indents() {
    let (home, mut script) = (Home::new(), String::new());
    for sample in Sample::all() {
        home.write(sample.file, sample.text());
        script += &format!(
            "{}
             call assert_equal('{}', &commentstring, &filetype)
             keeppatterns %substitute/^\\s*//
             silent normal! gg=G
             call assert_equal(readfile(@%), getline(1, '$'), &filetype)\n",
            sample.edit(),
            sample.comment,
        );
    }
    home.passes_after_start(&script);
}

#[test]
fn a_new_filetype_takes_back_the_settings_of_the_old() {
    Home::new().passes_after_start(
        "set filetype=scheme
         set filetype=java
         call assert_equal([0, 4], [&lisp, &shiftwidth])
         call assert_equal(['kotlin'], getcompletion('kotl', 'filetype'))",
    );
}

#[test]
fn a_commit_message_wraps_at_72() {
    Home::new().passes_after_start(
        "edit COMMIT_EDITMSG
         execute 'normal! i' . repeat('word ', 20)
         call assert_equal(69, len(getline(1)))",
    );
}

fn with_installed_vim() -> Home {
    let home = Home::new();
    home.write("vim91/defaults.vim", "");
    home.write("vim91/syntax/ada.vim", "syntax keyword Statement begin\nlet b:current_syntax = 'ada'");
    home.write("vim91/compiler/gnat.vim", "setlocal makeprg=gnatmake");
    home.write("vim91/colors/old.vim", "let g:colors_name = $VIMRUNTIME =~# 'vim91$' ? 'old' : 'lost'");
    for name in ["ftplugin/ada", "indent/ada", "ftplugin/java", "plugin/gzip", "filetype"] {
        home.write(format!("vim91/{name}.vim"), format!("let g:sourced = get(g:, 'sourced', []) + ['{name}']"));
    }
    home
}

#[test]
fn an_installed_vim_serves_other_filetypes_colour_schemes_and_compilers() {
    let home = with_installed_vim();
    home.write(".config/tenon/init.vim", "colorscheme old");
    home.passes_after_start(
        "edit A.java
         compiler gnat
         call assert_equal(['old', 'gnatmake', ''], [g:colors_name, &makeprg, $VIMRUNTIME])
         edit a.adb
         sleep 1m
         call assert_equal([['ftplugin/ada', 'indent/ada'], 'ada'], [g:sourced, b:current_syntax])
         call assert_equal([0, 1], [&runtimepath =~# '/after,.*vim91', &runtimepath =~# '/site,.*vim91'])",
    );
}

#[test]
fn an_installed_vim_can_be_left_out() {
    let home = with_installed_vim();
    home.write(".config/tenon/init.vim", "let g:defaults_vim_runtime = 0");
    home.passes_after_start("edit a.adb\ncall assert_false(exists('g:sourced'))");
}
