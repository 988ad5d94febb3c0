//! The groups that exist from the start.

use super::{Attributes, BACKGROUND, Definition, FOREGROUND};

/// A terminal colour for a light and for a dark background.
type Shades = Option<[u8; 2]>;

const PLAIN: Attributes = Attributes::empty();
const BOLD: Attributes = Attributes::BOLD;
const REVERSE: Attributes = Attributes::REVERSE;
const UNDERLINE: Attributes = Attributes::UNDERLINE;
const UNDERCURL: Attributes = Attributes::UNDERCURL;

const BLACK: Shades = Some([0, 0]);
const WHITE: Shades = Some([15, 15]);
const RED: Shades = Some([1, 9]);
const GREEN: Shades = Some([2, 10]);
const YELLOW: Shades = Some([130, 11]);
const BLUE: Shades = Some([4, 12]);
const MAGENTA: Shades = Some([5, 13]);
const CYAN: Shades = Some([6, 14]);
const GRAY: Shades = Some([243, 245]);
const FAINT: Shades = Some([254, 236]);
const PANEL: Shades = Some([252, 238]);
const MARKER: Shades = Some([11, 11]);

/// Name, foreground, background, attributes.
pub const LOOKS: &[(&str, Shades, Shades, Attributes)] = &[
    ("Normal", None, None, PLAIN),
    ("SpecialKey", BLUE, None, PLAIN),
    ("NonText", Some([12, 12]), None, PLAIN),
    ("Directory", BLUE, None, PLAIN),
    ("ErrorMsg", WHITE, Some([1, 1]), PLAIN),
    ("IncSearch", None, None, REVERSE),
    ("Search", BLACK, MARKER, PLAIN),
    ("MoreMsg", GREEN, None, PLAIN),
    ("ModeMsg", None, None, BOLD),
    ("LineNr", YELLOW, None, PLAIN),
    ("CursorLineNr", YELLOW, None, UNDERLINE),
    ("Question", GREEN, None, PLAIN),
    ("StatusLine", None, None, BOLD.union(REVERSE)),
    ("StatusLineNC", None, None, REVERSE),
    ("VertSplit", None, None, REVERSE),
    ("Title", MAGENTA, None, PLAIN),
    ("Visual", None, Some([250, 240]), PLAIN),
    ("WarningMsg", RED, None, PLAIN),
    ("WildMenu", BLACK, MARKER, PLAIN),
    ("Folded", BLUE, PANEL, PLAIN),
    ("FoldColumn", BLUE, None, PLAIN),
    ("SignColumn", BLUE, None, PLAIN),
    ("DiffAdd", None, Some([194, 22]), PLAIN),
    ("DiffChange", None, Some([189, 17]), PLAIN),
    ("DiffDelete", RED, Some([224, 52]), PLAIN),
    ("DiffText", None, Some([153, 25]), BOLD),
    ("Conceal", GRAY, None, PLAIN),
    ("SpellBad", None, None, UNDERCURL),
    ("SpellCap", None, None, UNDERCURL),
    ("SpellRare", None, None, UNDERCURL),
    ("SpellLocal", None, None, UNDERCURL),
    ("Pmenu", None, PANEL, PLAIN),
    ("PmenuSel", BLACK, Some([153, 110]), PLAIN),
    ("PmenuSbar", None, PANEL, PLAIN),
    ("PmenuThumb", None, GRAY, PLAIN),
    ("PmenuShadow", GRAY, BLACK, PLAIN),
    ("TabLine", None, PANEL, UNDERLINE),
    ("TabLineSel", None, None, BOLD),
    ("TabLineFill", None, None, REVERSE),
    ("CursorColumn", None, FAINT, PLAIN),
    ("CursorLine", None, FAINT, PLAIN),
    ("ColorColumn", None, FAINT, PLAIN),
    ("MatchParen", None, Some([14, 6]), PLAIN),
    ("Cursor", None, None, REVERSE),
    ("WinBar", None, None, BOLD),
    ("Comment", GRAY, None, PLAIN),
    ("Constant", RED, None, PLAIN),
    ("Special", MAGENTA, None, PLAIN),
    ("Identifier", CYAN, None, PLAIN),
    ("Statement", YELLOW, None, PLAIN),
    ("PreProc", BLUE, None, PLAIN),
    ("Type", GREEN, None, PLAIN),
    ("Underlined", BLUE, None, UNDERLINE),
    ("Bold", None, None, BOLD),
    ("Italic", None, None, Attributes::ITALIC),
    ("Ignore", Some([15, 0]), None, PLAIN),
    ("Error", WHITE, Some([9, 9]), PLAIN),
    ("Todo", BLACK, MARKER, PLAIN),
    ("Added", GREEN, None, PLAIN),
    ("Changed", BLUE, None, PLAIN),
    ("Removed", RED, None, PLAIN),
    ("DiagnosticError", RED, None, PLAIN),
    ("DiagnosticWarn", YELLOW, None, PLAIN),
    ("DiagnosticInfo", CYAN, None, PLAIN),
    ("DiagnosticHint", BLUE, None, PLAIN),
    ("DiagnosticOk", GREEN, None, PLAIN),
    ("DiagnosticUnderlineError", None, None, UNDERLINE),
    ("DiagnosticUnderlineWarn", None, None, UNDERLINE),
    ("DiagnosticUnderlineInfo", None, None, UNDERLINE),
    ("DiagnosticUnderlineHint", None, None, UNDERLINE),
    ("VisualNOS", None, None, PLAIN),
    ("MsgArea", None, None, PLAIN),
    ("NormalNC", None, None, PLAIN),
    ("@variable", None, None, PLAIN),
];

/// A group, and those that link to it.
pub const LINKS: &[(&str, &str)] = &[
    ("NonText", "EndOfBuffer Whitespace LspInlayHint LspCodeLens"),
    ("Search", "CurSearch QuickFixLine Substitute"),
    ("LineNr", "LineNrAbove LineNrBelow"),
    ("SignColumn", "CursorLineSign"),
    ("FoldColumn", "CursorLineFold"),
    ("StatusLine", "StatusLineTerm MsgSeparator"),
    ("StatusLineNC", "StatusLineTermNC"),
    ("VertSplit", "WinSeparator"),
    ("TabLine", "TabPanel"),
    ("TabLineSel", "TabPanelSel"),
    ("TabLineFill", "TabPanelFill"),
    ("WinBar", "WinBarNC"),
    ("DiffText", "DiffTextAdd"),
    ("Visual", "SnippetTabstop LspReferenceText"),
    ("IncSearch", "TermCursor"),
    ("Added", "@diff.plus"),
    ("Removed", "@diff.minus"),
    ("Changed", "@diff.delta"),
    ("WarningMsg", "PopupNotification"),
    ("Pmenu", "NormalFloat Popup PopupBorder PopupTitle PmenuKind PmenuExtra PmenuMatch PmenuBorder FloatShadow"),
    ("PmenuSel", "PopupSelected PmenuKindSel PmenuExtraSel PmenuMatchSel"),
    ("NormalFloat", "FloatBorder"),
    ("Title", "FloatTitle FloatFooter @markup.heading"),
    ("Constant", "String Character Number Boolean @constant"),
    ("Number", "Float @number"),
    ("Identifier", "Function @property @variable.member"),
    ("Statement", "Conditional Repeat Label Operator Keyword Exception"),
    ("PreProc", "Include Define Macro PreCondit"),
    ("Type", "StorageClass Structure Typedef @type"),
    (
        "Special",
        "Tag SpecialChar Delimiter SpecialComment Debug @constructor @variable.builtin @constant.builtin @markup",
    ),
    ("Comment", "@comment DiagnosticUnnecessary DiagnosticDeprecated"),
    ("String", "@string"),
    ("SpecialChar", "@string.escape @string.special"),
    ("Character", "@character"),
    ("Boolean", "@boolean"),
    ("Function", "@function"),
    ("Keyword", "@keyword"),
    ("Operator", "@operator"),
    ("Label", "@label"),
    ("Macro", "@attribute"),
    ("Structure", "@module"),
    ("Tag", "@tag"),
    ("Delimiter", "@punctuation"),
    ("Bold", "@markup.strong"),
    ("Italic", "@markup.italic"),
    ("Underlined", "@markup.link"),
    (
        "DiagnosticError",
        "DiagnosticSignError DiagnosticVirtualTextError DiagnosticVirtualLinesError DiagnosticFloatingError",
    ),
    (
        "DiagnosticWarn",
        "DiagnosticSignWarn DiagnosticVirtualTextWarn DiagnosticVirtualLinesWarn DiagnosticFloatingWarn",
    ),
    (
        "DiagnosticInfo",
        "DiagnosticSignInfo DiagnosticVirtualTextInfo DiagnosticVirtualLinesInfo DiagnosticFloatingInfo",
    ),
    (
        "DiagnosticHint",
        "DiagnosticSignHint DiagnosticVirtualTextHint DiagnosticVirtualLinesHint DiagnosticFloatingHint",
    ),
    ("DiagnosticOk", "DiagnosticSignOk DiagnosticVirtualTextOk DiagnosticVirtualLinesOk DiagnosticFloatingOk"),
];

/// The definitions for a light and for a dark background.
pub fn definitions(fg: Shades, bg: Shades, attributes: Attributes) -> [Definition; 2] {
    [0, 1].map(|dark| {
        let mut definition = Definition { cterm: attributes, gui: attributes, ..Definition::default() };
        definition.cterm_colors[FOREGROUND] = fg.map(|shades| shades[dark]);
        definition.cterm_colors[BACKGROUND] = bg.map(|shades| shades[dark]);
        definition
    })
}
