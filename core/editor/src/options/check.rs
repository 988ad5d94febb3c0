//! Which values an option takes, and who may set it.

use super::{Initial, OptionId, Traits, opt, split_list};
use crate::extend::Point;
use crate::{Editor, Error, Result, Value, bail};
use bstr::ByteSlice;
use tenon_text::TabStops;
use tenon_text::chars::{self, CharSet};

/// Options that could run a program, or choose a file to be written or sourced.
const SECURE: &str = "backupdir backupext cdhome cdpath charconvert directory equalprg exrc findfunc formatprg helpfile \
    keywordprg langmap mkspellmem modelineexpr modelinestrict operatorfunc packpath patchmode \
    printdevice printexpr runtimepath secure shada shadafile shell shellcmdflag shellpipe shellquote \
    shellredir shellxescape shellxquote titleold undodir verbosefile viminfo viminfofile hotreload \
    maxfuncdepth encoding termencoding";

pub(super) fn is_secure(id: OptionId) -> bool {
    static IDS: std::sync::LazyLock<Vec<OptionId>> = std::sync::LazyLock::new(|| {
        SECURE.split_whitespace().filter_map(|name| OptionId::find(name.as_bytes())).collect()
    });
    IDS.contains(&id) || id.row().traits.contains(Traits::SECURE)
}

/// The words that an option with fixed choices takes, between spaces. One that ends in `:` takes a value after it.
pub fn choices(id: OptionId) -> Option<&'static str> {
    Some(match id {
        opt::ambiwidth => "single double",
        opt::background => "light dark",
        opt::backspace => "indent eol start nostop 0 1 2 3",
        opt::backupcopy => "yes no auto breaksymlink breakhardlink",
        opt::belloff => {
            "all backspace cursor complete copy ctrlg error esc ex hangul insertmode lang mess showmatch operator register shell spell term wildmode"
        }
        opt::breakindentopt => "min: shift: sbr list: column:",
        opt::bufhidden => " hide unload delete wipe",
        opt::buftype => " nofile nowrite acwrite quickfix help terminal prompt popup",
        opt::casemap => "internal keepascii",
        opt::clipboard => "unnamed unnamedplus autoselect autoselectplus autoselectml html exclude:",
        opt::cursorlineopt => "line screenline number both",
        opt::diffopt => {
            "filler context: iblank icase iwhite iwhiteall iwhiteeol horizontal vertical closeoff hiddenoff foldcolumn: \
             followwrap internal indent-heuristic linematch: anchor inline:none inline:simple inline:char inline:word \
             algorithm:myers algorithm:minimal algorithm:patience algorithm:histogram"
        }
        opt::display => "lastline truncate uhex msgsep",
        opt::eadirection => "both ver hor",
        opt::fileformat | opt::fileformats => "unix dos mac",
        opt::foldclose => "all",
        opt::foldmethod => "manual indent expr marker syntax diff",
        opt::foldopen => "all block hor insert jump mark percent quickfix search tag undo",
        opt::jumpoptions => "stack view clean",
        opt::keymodel => "startsel stopsel",
        opt::messagesopt => "hit-enter wait: history:",
        opt::mousescroll => "ver: hor:",
        opt::statuslineopt => "fixedheight maxheight:",
        opt::tabpanelopt => "align:left align:right columns: vert scrollbar",
        opt::mousemodel => "extend popup popup_setpos",
        opt::nrformats => "alpha octal hex bin unsigned blank",
        opt::scrollopt => "ver hor jump",
        opt::selection => "old inclusive exclusive",
        opt::selectmode => "mouse key cmd",
        opt::showcmdloc => "last statusline tabline",
        opt::signcolumn => "auto no yes number auto: yes:",
        opt::splitkeep => "cursor screen topline",
        opt::switchbuf => "useopen usetab split vsplit newtab uselast",
        opt::tabclose => "left uselast",
        opt::virtualedit => "block insert all onemore none NONE",
        opt::wildoptions => "fuzzy pum tagfile exacttext",
        _ if matches!(id.row().initial, Initial::Letters(_)) => return None,
        _ => return Some(id.row().choices).filter(|choices| !choices.is_empty()),
    })
}

fn letters(id: OptionId) -> Option<&'static str> {
    Some(match id {
        opt::concealcursor => "nvic",
        opt::cpoptions => "aAbBcCdDeEfFgHiIjJkKlLmMnoOpPqrRsStuvwWxXyzZ$!%*-+<>#{|&/\\.;~_",
        opt::formatoptions => "tcro/q2vlb1mMBn,aw]jp",
        opt::mouse => "anvichr",
        opt::whichwrap => "bshl<>~[],",
        opt::shortmess => "rmfixlnwaWtToOsAIcCqFSu",
        _ if matches!(id.row().initial, Initial::Letters(_)) && !id.row().choices.is_empty() => id.row().choices,
        _ => return None,
    })
}

/// The value to store, which for a few options is not quite the one given.
pub(super) fn validate(ed: &mut Editor, id: OptionId, value: Value, target: super::Target) -> Result<Value> {
    for check in ed.extensions.all(Point::OptionCheck, id.row().name.as_bytes()) {
        match check.call(ed, std::slice::from_ref(&value))? {
            Value::String(refusal) if !refusal.is_empty() => return Err(Error::new(refusal)),
            _ => {}
        }
    }
    let describes_file = [opt::fileformat, opt::fileencoding].contains(&id) && target != super::Target::Global;
    if describes_file && !ed.flag(opt::modifiable) {
        bail!("E21: Cannot make changes, 'modifiable' is off");
    }
    match (id, &value) {
        (opt::cmdheight, &Value::Number(rows)) => Ok(rows.min(ed.rows_to_spare().max(1) as i64).into()),
        (opt::foldmethod, Value::String(name)) if ed.extensions.get(Point::FoldMethod, name).is_some() => Ok(value),
        (opt::keywordprg, Value::String(text)) if text.is_empty() => Ok(":help".into()),
        (opt::whichwrap, Value::String(text)) => match crate::value::parse_number(text) {
            (bits, 1..) => {
                let keys = (0..5).filter(|bit| bits & 1 << bit != 0).map(|bit| ["b", "s", "h,l", "<,>", "[,]"][bit]);
                Ok(keys.collect::<Vec<_>>().join(",").into())
            }
            _ => {
                let keys: indexmap::IndexSet<_> = split_list(text).into_iter().collect();
                validate_text(id, text).map(|()| bstr::join(",", keys).into())
            }
        },
        (_, Value::Number(number)) => validate_number(ed, id, *number).map(|()| value),
        (_, Value::String(text)) => validate_text(id, text).map(|()| value),
        _ => Ok(value),
    }
}

fn validate_number(ed: &Editor, id: OptionId, number: i64) -> Result<()> {
    let side = if id == opt::winminheight { opt::lines } else { opt::columns };
    let value = |own| if own == id { number } else { ed.number(own) };
    let is_crossed = |least, wanted| value(least) > value(wanted) && number > 0;
    let allowed = match id {
        opt::winminheight | opt::winheight if is_crossed(opt::winminheight, opt::winheight) => {
            bail!("E591: 'winheight' cannot be smaller than 'winminheight'")
        }
        opt::winminwidth | opt::winwidth if is_crossed(opt::winminwidth, opt::winwidth) => {
            bail!("E592: 'winwidth' cannot be smaller than 'winminwidth'")
        }
        opt::wildchar | opt::wildcharm if matches!(u8::try_from(number), Ok(b'\r' | b'\n' | 3)) => {
            bail!("E474: Invalid argument")
        }
        opt::winminheight | opt::winminwidth if number > ed.number(side) => bail!("E36: Not enough room"),
        opt::scrolloffpad if number < 0 => bail!("E474: Invalid argument"),
        opt::scrolljump if !(-100..=ed.number(opt::lines)).contains(&number) => bail!("E49: Invalid scroll size"),
        opt::scroll if !(0..=ed.win().rect.height.max(1) as i64).contains(&number) && !ed.starting => {
            bail!("E49: Invalid scroll size")
        }
        opt::iminsert | opt::showtabpanel if !(0..=2).contains(&number) => bail!("E474: Invalid argument"),
        opt::imsearch if !(-1..=2).contains(&number) => bail!("E474: Invalid argument"),
        opt::tabstop => 1..=9999,
        opt::numberwidth => 1..=20,
        opt::foldcolumn => 0..=12,
        opt::conceallevel => 0..=3,
        opt::history | opt::shiftwidth => 0..=10_000,
        opt::regexpengine => 0..=2,
        opt::lines => 2..=1000,
        opt::columns => 12..=10_000,
        opt::cmdheight => 0..=i64::MAX,
        opt::cmdwinheight | opt::winheight | opt::winwidth => 1..=i64::MAX,
        opt::titlelen
        | opt::report
        | opt::scrolloff
        | opt::sidescroll
        | opt::sidescrolloff
        | opt::textwidth
        | opt::timeoutlen
        | opt::updatecount
        | opt::updatetime
        | opt::winminheight
        | opt::winminwidth => 0..=i64::MAX,
        _ => return Ok(()),
    };
    if number < *allowed.start() {
        bail!("E487: Argument must be positive");
    }
    if number > *allowed.end() {
        bail!("E474: Invalid argument");
    }
    Ok(())
}

/// For 'listchars' or 'fillchars'.
pub fn check_screen_chars(id: OptionId, text: &[u8]) -> Result<()> {
    const LIST: &str = "eol tab space multispace lead leadmultispace leadtab trail extends precedes conceal nbsp";
    const FILL: &str = "stl stlnc vert fold foldopen foldclose foldsep foldinner diff eob lastline tpl_vert trunc truncrl \
        wbr horiz horizup horizdown vertleft vertright verthoriz msgsep";
    crate::windows::check_screen_chars(text, if id == opt::listchars { LIST } else { FILL })
}

const MAX_DIFF_ANCHORS: usize = 20;

fn validate_text(id: OptionId, text: &[u8]) -> Result<()> {
    if let Some(known) = letters(id)
        && let Some(&letter) = text.iter().find(|&&letter| !known.as_bytes().contains(&letter))
    {
        bail!("E539: Illegal character <{}>", char::from(letter));
    }
    let is_choice = |item: &[u8]| {
        let matches =
            |word: &str| if word.ends_with(':') { item.starts_with(word.as_bytes()) } else { item == word.as_bytes() };
        choices(id).is_none_or(|words| words.split(' ').any(matches))
    };
    let valid = match id {
        opt::iskeyword | opt::isident | opt::isfname | opt::isprint => CharSet::parse(text).is_some(),
        opt::langmap => crate::input::langmap_pairs(text).map(|_| true)?,
        opt::filetype | opt::syntax | opt::keymap => {
            text.iter().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(byte))
        }
        opt::matchpairs => split_list(text)
            .iter()
            .all(|pair| matches!(Vec::from_iter(chars::char_indices(pair))[..], [_, (_, ':'), _])),
        opt::complete => split_list(text)
            .iter()
            .map(|item| match chars::skip_blanks(item) {
                [b'k' | b's', rest @ ..]
                    if let Some(caret) = rest.iter().position(|&byte| byte == b'^')
                        && (caret + 1 == rest.len() || !rest[caret + 1..].iter().all(u8::is_ascii_digit)) =>
                {
                    bail!("E535: Illegal character after <^>")
                }
                []
                | [b'k' | b's' | b'F', ..]
                | [b'.' | b'w' | b'b' | b'u' | b'U' | b'i' | b'd' | b']' | b't' | b'o' | b'f'] => Ok(true),
                [first, rest @ ..] if b".wbuUid]to".contains(first) => match rest {
                    [b'^', count @ ..] if !count.is_empty() && count.iter().all(u8::is_ascii_digit) => Ok(true),
                    _ => bail!(
                        "E535: Illegal character after <{}>",
                        char::from(if rest[0] == b'^' { b'^' } else { *first })
                    ),
                },
                [first, ..] => bail!("E539: Illegal character <{}>", char::from(*first)),
            })
            .collect::<Result<Vec<_>>>()
            .map(|_| true)?,
        opt::eventignore | opt::eventignorewin => split_list(text).iter().all(|name| {
            let name = name.strip_prefix(b"-").unwrap_or(name);
            name == b"all" || crate::autocmd::Event::find(name).is_some()
        }),
        opt::commentstring if !text.is_empty() && !text.windows(2).any(|pair| pair == b"%s") => {
            bail!("E537: 'commentstring' must be empty or contain %s")
        }
        opt::diffanchors if split_list(text).len() > MAX_DIFF_ANCHORS => {
            bail!("E1549: Cannot have more than {MAX_DIFF_ANCHORS} diff anchors")
        }
        opt::diffanchors => split_list(text).iter().all(|address| !matches!(address.first(), None | Some(b'%' | b'*'))),
        opt::vartabstop | opt::varsofttabstop if text.starts_with(b"-") || text.contains_str(",-") => {
            bail!("E487: Argument must be positive")
        }
        opt::vartabstop | opt::varsofttabstop => matches!(text, b"" | b"0") || TabStops::parse(text).is_some(),
        opt::listchars | opt::fillchars => check_screen_chars(id, text).map(|()| true)?,
        opt::highlight => split_list(text).iter().all(|item| crate::highlight::is_occasion(item)),
        opt::messagesopt => {
            const MOST: i64 = 10_000;
            let within = |name| super::list_number(text, name).map(|number| (0..=MOST).contains(&number));
            let items = split_list(text);
            items.iter().all(|item| is_choice(item))
                && within("history") == Some(true)
                && within("wait").unwrap_or_else(|| items.iter().any(|item| *item == "hit-enter"))
        }
        opt::keyprotocol => split_list(text)
            .iter()
            .all(|item| matches!(item.rsplit_once_str(":"), Some((_, b"none" | b"mok2" | b"kitty")))),
        opt::foldmarker if !text.contains(&b',') => bail!("E536: Comma required"),
        opt::foldmarker => !text.starts_with(b",") && !text.ends_with(b","),
        // The pattern takes all the rest.
        opt::clipboard => {
            split_list(text).iter().take_while(|item| !item.starts_with(b"exclude:")).all(|item| is_choice(item))
        }
        opt::backupcopy => {
            let items = split_list(text);
            let ways = items.iter().filter(|item| matches!(item.as_bytes(), b"yes" | b"no" | b"auto"));
            ways.count() == 1 && items.iter().all(|item| is_choice(item))
        }
        _ if matches!(id.row().initial, Initial::List(_)) => {
            choices(id).is_none() || split_list(text).iter().all(|item| is_choice(item))
        }
        _ => is_choice(text),
    };
    if !valid {
        bail!("E474: Invalid argument");
    }
    Ok(())
}
