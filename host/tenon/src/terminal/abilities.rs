//! What a terminal can be sent, going by `$TERM`. One that is not known here is taken for an xterm.

use std::sync::LazyLock;

pub struct Abilities {
    /// xterm's private modes and commands: the alternate screen, the mouse, titles, the cursor's shape and the like.
    pub extensions: bool,
    pub attributes: bool,
    pub colours: bool,
    /// Inserting and deleting lines.
    pub scrolling: bool,
    /// Curly and coloured underlines. Other terminals read their codes as blinking, or as a background.
    pub styled_underlines: bool,
}

pub static ABILITIES: LazyLock<Abilities> = LazyLock::new(|| {
    const STYLING: [&str; 8] = ["kitty", "wezterm", "foot", "alacritty", "ghostty", "contour", "tmux", "mintty"];
    const FIRST_STYLING_VTE: u32 = 5102;
    let variable = |name| std::env::var(name).unwrap_or_default();
    let (term, program) = (variable("TERM"), variable("TERM_PROGRAM").to_lowercase());
    let family = term.split('-').next().unwrap_or_default();
    let is_dumb = matches!(family, "dumb" | "unknown");
    let is_dec = family.strip_prefix("vt").is_some_and(|model| model.parse::<u32>().is_ok());
    let is_styling_xterm = family == "xterm"
        && (STYLING.iter().chain(&["iterm"]).any(|name| program.contains(name))
            || variable("VTE_VERSION").parse().is_ok_and(|version: u32| version >= FIRST_STYLING_VTE));
    Abilities {
        extensions: !is_dumb && !is_dec && family != "ansi",
        attributes: !is_dumb,
        colours: !is_dumb && !is_dec && !term.ends_with("-mono"),
        scrolling: !is_dumb && !matches!(family, "vt100" | "vt52" | "ansi"),
        styled_underlines: is_styling_xterm || STYLING.iter().any(|name| term.contains(name)),
    }
});
