//! After any run of loads, edits, bad edits, reloads and unloads, the editor equals a fresh start.

use super::support::Home;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::sync::LazyLock;

const PLUGINS: [&str; 4] = ["a.vim", "b.lua", "c.so", "d.vim"];
/// A variant chooses among these by its bits. Most collide with those of the other plugins.
const REGISTRATIONS: [&str; 7] = [
    "nnoremap Q WHO",
    "command! Shared echo WHO",
    "set tabstop=NUMBER",
    "autocmd User Ping call add(g:log, NUMBER)",
    "highlight Shared ctermfg=NUMBER",
    "let g:shared = NUMBER",
    "call timer_start(999999, function(\"abs\"))",
];
const OBSERVE: &str = "let g:log = []
    silent doautocmd User Ping
    call writefile([string([maparg('Q', 'n'), get(nvim_get_commands({}), 'Shared', {})->get('definition'), &tabstop, g:log,
          \\ synIDattr(hlID('Shared'), 'fg', 'cterm'), get(g:, 'shared'), len(timer_info())])], 'observed')
    let v:errmsg = ''";
/// Stands in the library for its commands, so that a variant needs no compiler.
const ROOM: usize = 1000;

#[derive(Clone, Copy, Debug)]
enum Step {
    Load,
    Edit(u8),
    Break(u8),
    Reload,
    Unload,
}

static LIBRARY: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let home = Home::with_space();
    let body = "return host->execute(context, TENON_TEXT(commands));";
    let init = format!("static TenonStatus init(const TenonHost *host, TenonContext *context) {{ {body} }}");
    home.write(
        "c/src/c.c",
        format!("#include \"tenon.h\"\nchar commands[] = \"{}\";\n{init}\nTENON_PLUGIN(init)", "@".repeat(ROOM)),
    );
    home.succeeds(&["--plugin", "build", "c"]);
    std::fs::read(home.path("c/plugin/c.so")).unwrap()
});

fn contents(plugin: usize, variant: u8, broken: bool) -> Vec<u8> {
    let chosen =
        REGISTRATIONS.iter().enumerate().filter(|(bit, _)| variant & 1 << bit != 0).map(|(_, command)| *command);
    let commands = chosen
        .chain(broken.then_some("call Missing()"))
        .map(|command| format!("execute '{command}'"))
        .collect::<Vec<_>>()
        .join("\n");
    let commands = commands
        .replace("WHO", &format!("{plugin}{variant}"))
        .replace("NUMBER", &(plugin * 20 + usize::from(variant) % 20 + 1).to_string());
    match PLUGINS[plugin].split('.').next_back() {
        Some("lua") => format!("vim.cmd([[{commands}]])").into(),
        Some("so") => {
            let mut library = LIBRARY.clone();
            let start = library.windows(ROOM).position(|window| window.iter().all(|&byte| byte == b'@')).unwrap();
            library[start..=start + commands.len()].copy_from_slice(format!("{commands}\0").as_bytes());
            library
        }
        _ => commands.into(),
    }
}

fn check(steps: &[(usize, Step)], isolated: bool) {
    let (lived, fresh) = (Home::with_space(), Home::with_space());
    let file = |plugin: usize| format!("p{plugin}/plugin/{}", PLUGINS[plugin]);
    // The variant that each plugin has on disk, unless that is broken; and those running, in load order.
    let (mut saved, mut running) = ([Some(u8::MAX); PLUGINS.len()], Vec::<(usize, u8)>::new());
    let mut script = String::from("set nohotreload\n");
    (0..PLUGINS.len()).for_each(|plugin| lived.write(file(plugin), contents(plugin, u8::MAX, false)));
    lived.write("p2/plugin.toml", format!("isolated = {isolated}"));
    for (number, &(plugin, step)) in steps.iter().enumerate() {
        let place = running.iter().position(|(own, _)| *own == plugin);
        if let Step::Edit(variant) | Step::Break(variant) = step {
            saved[plugin] = matches!(step, Step::Edit(_)).then_some(variant);
            lived.write(format!("saves/{number}"), contents(plugin, variant, saved[plugin].is_none()));
            script += &format!("call rename('saves/{number}', '{}')\n", file(plugin));
        }
        match (step, place, saved[plugin]) {
            (Step::Load, None, Some(variant)) => {
                script += &format!("call plugin_load('p{plugin}')\n");
                running.push((plugin, variant));
            }
            (Step::Unload, Some(place), _) => {
                script += &format!("PluginUnload p{plugin}\n");
                running.remove(place);
            }
            (_, Some(place), variant) => {
                script += &format!("silent! PluginReload p{plugin}\n");
                running[place].1 = variant.unwrap_or(running[place].1);
            }
            _ => {}
        }
    }
    lived.passes(&format!("{script}{OBSERVE}"));

    running.iter().for_each(|&(plugin, variant)| fresh.write(file(plugin), contents(plugin, variant, false)));
    let loads: String = running.iter().map(|(plugin, _)| format!("call plugin_load('p{plugin}')\n")).collect();
    fresh.passes(&format!("{loads}{OBSERVE}"));
    assert_eq!(lived.read("observed"), fresh.read("observed"), "{script}");
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        3 => Just(Step::Load),
        3 => any::<u8>().prop_map(Step::Edit),
        1 => any::<u8>().prop_map(Step::Break),
        1 => Just(Step::Reload),
        1 => Just(Step::Unload),
    ]
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_history_ends_like_a_fresh_start(steps in prop::collection::vec((0..PLUGINS.len(), step()), 1..40)) {
        check(&steps, false);
    }

    #[test]
    fn so_does_one_with_an_isolated_library(steps in prop::collection::vec((0..PLUGINS.len(), step()), 1..40)) {
        check(&steps, true);
    }
}
