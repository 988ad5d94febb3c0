//! The arguments of `:set`.

use super::{Initial, OptionId, Scope, Target, opt};
use crate::keys::{Key, parse_key_name};
use crate::value::parse_number;
use crate::{Editor, Error, Result, Value, bail, error, files, show};
use bstr::ByteSlice;
use tenon_text::Str;
use tenon_text::chars::{self, is_blank, skip_blanks};

/// Vi's options that may be set, as an old exrc does, to no effect.
const OF_VI_ONLY: &str = "autoprint ap beautify bf flash fl graphic gr hardtabs ht mesg novice open optimize op redraw slowopen slow sourceany w300 w1200 w9600";

/// Options in which `~` and `$NAME` are expanded.
const HOLD_PATHS: &str = "backupdir cdpath directory equalprg formatprg helpfile keywordprg packpath path runtimepath shell \
    undodir verbosefile viminfofile";

/// Splits off the first argument, which ends at a blank with no backslash before it.
pub(super) fn first_argument(text: &[u8]) -> (&[u8], &[u8]) {
    let mut end = 0;
    while end < text.len() && !is_blank(text[end]) {
        end += if text[end] == b'\\' { 2 } else { 1 };
    }
    let (argument, rest) = text.split_at(end.min(text.len()));
    (argument, skip_blanks(rest))
}

/// Splits an argument into `no` or `inv`, the name, and what follows.
pub(super) fn split_name(argument: &[u8]) -> (&[u8], &[u8], &[u8]) {
    let len = match argument {
        [b't', b'_', _, _, ..] => 4,
        [b'<', ..] => argument.find_byte(b'>').map_or(0, |end| end + 1),
        _ => argument.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count(),
    };
    let (word, rest) = argument.split_at(len);
    let prefix = [&b"no"[..], b"inv"].into_iter().find(|prefix| word.starts_with(prefix)).unwrap_or_default();
    (prefix, &word[prefix.len()..], rest)
}

fn unescape(value: &[u8]) -> Vec<u8> {
    let mut bytes = value.iter().copied();
    std::iter::from_fn(|| bytes.next().map(|byte| if byte == b'\\' { bytes.next().unwrap_or(byte) } else { byte }))
        .collect()
}

fn combine_list(old: &[u8], operator: u8, item: &[u8]) -> Vec<u8> {
    let framed = [b",", old, b","].concat();
    let found = framed.find([b",", item, b","].concat());
    match (operator, found) {
        (b'-', Some(at)) => {
            let rest = [&framed[..at], &framed[at + item.len() + 1..]].concat();
            rest.get(1..rest.len() - 1).unwrap_or_default().to_vec()
        }
        (b'-', None) | (_, Some(_)) => old.to_vec(),
        _ if old.is_empty() || item.is_empty() => [old, item].concat(),
        (b'+', None) if old.ends_with(b",") && !old.ends_with(b",,") && !old.ends_with(b"\\,") => [old, item].concat(),
        (b'+', None) => [old, b",", item].concat(),
        _ => [item, b",", old].concat(),
    }
}

/// Lists of `key:value` items, in which a key stands once.
const KEYED_LISTS: &[OptionId] =
    &[opt::breakindentopt, opt::completepopup, opt::diffopt, opt::fillchars, opt::listchars, opt::messagesopt];

fn combine_keyed(old: &[u8], operator: u8, item: &[u8]) -> Vec<u8> {
    let key = item.find_byte(b':').map(|colon| &item[..=colon]);
    let is_replaced = |own: &&[u8]| key.is_some_and(|key| own.starts_with(key)) && (operator == b'-' || *own != item);
    let kept = indexmap::IndexSet::<_>::from_iter(old.split_str(",").filter(|own| !is_replaced(own)));
    combine_list(&bstr::join(",", kept), operator, item)
}

fn combine_text(id: OptionId, old: &[u8], operator: u8, new: &[u8]) -> Vec<u8> {
    let text = match (id.row().initial, operator) {
        (_, b'=') => new.to_vec(),
        (Initial::List(_), _) if KEYED_LISTS.contains(&id) => {
            new.split_str(",").fold(old.to_vec(), |list, item| combine_keyed(&list, operator, item))
        }
        (Initial::List(_), _) => combine_list(old, operator, new),
        (_, b'+') => [old, new].concat(),
        (_, b'^') => [new, old].concat(),
        _ if new.is_empty() => old.to_vec(),
        _ => old.replacen(new, "", 1),
    };
    if !matches!(id.row().initial, Initial::Letters(_)) {
        return text;
    }
    text.iter().enumerate().filter(|(at, letter)| !text[at + 1..].contains(letter)).map(|(_, letter)| *letter).collect()
}

fn parse_option_number(id: OptionId, text: &[u8]) -> Result<i64> {
    let takes_key = id == opt::wildchar || id == opt::wildcharm;
    match (parse_number(text), parse_key_name(text), text) {
        ((number, len), ..) if len > 0 && len == text.len() => Ok(number),
        (_, Some((key, _)), _) if takes_key => key.number().ok_or_else(|| crate::error!("E474: Invalid argument")),
        (_, _, [b'^', letter]) if takes_key => Ok((letter.to_ascii_uppercase() ^ 0x40).into()),
        (_, _, [byte]) if takes_key => Ok((*byte).into()),
        _ => bail!("E521: Number required after ="),
    }
}

impl OptionId {
    /// Whether `:set` expands `~` and `$NAME` in its value.
    pub fn holds_paths(self) -> bool {
        HOLD_PATHS.split_whitespace().any(|name| name == self.row().name)
            || self.row().traits.contains(super::Traits::PATH)
    }
}

/// The name under which a terminal code is kept: `t_k9` for `<t_k9>` and for `<F9>`.
fn code_name(name: &[u8]) -> Str {
    match name {
        [b'<', own @ .., b'>'] if own.starts_with(b"t_") => own.into(),
        [b'<', b'F', digit @ b'1'..=b'9', b'>'] => Str::concat(&[b"t_k", &[*digit]]),
        _ => name.into(),
    }
}

impl Editor {
    /// Carries out the arguments of `:set`, up to the first that fails.
    pub fn set_options(&mut self, mut arguments: &[u8], target: Target) -> Result<()> {
        if arguments.is_empty() {
            self.list_options(target, false, false);
        }
        while !arguments.is_empty() {
            let (argument, mut rest) = first_argument(arguments);
            let mut argument = argument.to_vec();
            if split_name(&argument).2.is_empty() && rest.first().is_some_and(|next| b"?=:!&+-^<".contains(next)) {
                if self.context.vim9 {
                    bail!("E1205: No white space allowed between option and: {}", show(rest));
                }
                let (more, after) = first_argument(rest);
                argument.extend_from_slice(more);
                rest = after;
            }
            self.set_one(&argument, target)?;
            arguments = rest;
        }
        Ok(())
    }

    pub(super) fn set_one(&mut self, argument: &[u8], target: Target) -> Result<()> {
        let naming = |error: Error| match error.message.get(..4) {
            Some(b"E474" | b"E487" | b"E488" | b"E518" | b"E521" | b"E536" | b"E537" | b"E539")
                if error.trace.is_empty() =>
            {
                error!("{error}: {}", show(argument))
            }
            _ => error,
        };
        match split_name(argument) {
            (b"", b"all" | b"termcap", b"" | b"!") => self.list_options(target, true, false),
            (b"", b"all", b"&") => {
                let resettable = |id: &OptionId| ![opt::lines, opt::columns, opt::term, opt::modified].contains(id);
                for id in OptionId::all().filter(resettable) {
                    if self.option(id, target).to_str()? != self.default_of(id).to_str()? {
                        self.set_option(id, self.default_of(id), target)?;
                    }
                }
            }
            (_, name @ ([b't', b'_', ..] | [b'<', ..]), rest) => match rest {
                [b'=' | b':', value @ ..] => {
                    self.options.terminal_codes.insert(code_name(name), unescape(value).into());
                }
                [b'&', ..] => _ = self.options.terminal_codes.remove(&code_name(name)),
                _ => self.echo(format!(
                    "  {}={}",
                    show(name),
                    self.options.terminal_codes.get(&code_name(name)).cloned().unwrap_or_default()
                )),
            },
            (prefix, name, rest)
                if OF_VI_ONLY
                    .split(' ')
                    .any(|own| own.as_bytes() == name || own.as_bytes() == [prefix, name].concat()) =>
            {
                if rest == b"?" {
                    bail!("E519: Option not supported: {}", show(argument));
                }
            }
            (prefix, name, rest) => {
                if name.is_empty() && rest.starts_with(b"<") {
                    return Err(naming(error!("E474: Invalid argument")));
                }
                let id = OptionId::find(name).ok_or_else(|| naming(error!("E518: Unknown option")))?;
                if super::check::is_secure(id) {
                    self.check_sandbox()?;
                }
                match self.new_value(id, prefix, rest, target).map_err(naming)? {
                    Some(value) if rest == b"<" => self.set_option(id, value, Target::Local)?,
                    Some(value) => self.set_option(id, value, target).map_err(naming)?,
                    None => self.show_option(id, target),
                }
            }
        }
        Ok(())
    }

    fn default_of(&self, id: OptionId) -> Value {
        self.options.defaults.get(id).map(|setting| setting.value.clone()).unwrap_or_default()
    }

    /// `None` when the argument only asks.
    fn new_value(&self, id: OptionId, prefix: &[u8], rest: &[u8], target: Target) -> Result<Option<Value>> {
        let old = self.setting_in(id, target).unwrap_or_else(|| self.setting(id));
        let global_or_local = matches!(id.row().scope, Scope::GlobalOrBuffer | Scope::GlobalOrWindow);
        let (operator, text) = match rest {
            b"?" => return Ok(None),
            _ if !id.is_flag() && !prefix.is_empty() => bail!("E474: Invalid argument"),
            b"&vi" if let Some((_, vi)) = super::effects::VI_DEFAULTS.iter().find(|(own, _)| *own == id.row().name) => {
                return Ok(Some((*vi).into()));
            }
            b"&" | b"&vim" | b"&vi" => return Ok(Some(self.default_of(id))),
            b"<" if global_or_local && (target == Target::Both) == id.is_string() => return Ok(Some(Value::Null)),
            b"<" => return Ok(Some(self.option(id, Target::Global))),
            b"" if !id.is_flag() => return Ok(None),
            b"" if prefix != b"inv" => return Ok(Some(Value::flag(prefix.is_empty()))),
            b"" | b"!" if id.is_flag() => return Ok(Some(Value::flag(old.number() == 0))),
            [b'=' | b':', text @ ..] => (b'=', text),
            [operator @ (b'+' | b'-' | b'^'), b'=', text @ ..] => (*operator, text),
            _ => bail!("E488: Trailing characters"),
        };
        if id.is_flag() {
            bail!("E474: Invalid argument");
        }
        if id.is_string() {
            let mut text = unescape(text);
            if id.holds_paths() {
                text = bstr::join(",", text.split_str(",").map(files::path::expand_environment));
            }
            if operator == b'=' {
                self.options.last_read.set(None);
            } else {
                self.note_option_read(id);
            }
            return Ok(Some(combine_text(id, &old.string(), operator, &text).into()));
        }
        let number = parse_option_number(id, text)?;
        Ok(Some(Value::Number(match operator {
            b'+' => old.number().saturating_add(number),
            b'-' => old.number().saturating_sub(number),
            b'^' => old.number().saturating_mul(number),
            _ => number,
        })))
    }

    fn describe_option(&self, id: OptionId, target: Target) -> Str {
        let name = id.row().name;
        match self.option(id, target) {
            Value::Number(0) if id.is_flag() => format!("no{name}"),
            Value::Number(code)
                if [opt::wildchar, opt::wildcharm].contains(&id)
                    && let Some(key) = Key::of_number(code) =>
            {
                format!("  {name}={}", crate::keys::key_name(key))
            }
            Value::Number(..0) if id.is_flag() => format!("--{name}"),
            _ if id.is_flag() => format!("  {name}"),
            value => format!("  {name}={}", show(&chars::printable(&value.to_str().unwrap_or_default()))),
        }
        .into()
    }

    fn show_option(&mut self, id: OptionId, target: Target) {
        self.echo(self.describe_option(id, target));
        if let Some(origin) = self.setting_in(id, target).and_then(|setting| self.describe_origin(setting.origin)) {
            self.echo(origin);
        }
    }

    /// Short ones come first, in columns, unless `one_each` asks for a line each.
    pub fn list_options(&mut self, target: Target, all: bool, one_each: bool) {
        const COLUMN: usize = 20;
        let mut items = Vec::new();
        self.begin_listing();
        self.echo(match target {
            Target::Both => "--- Options ---",
            Target::Local => "--- Local option values ---",
            Target::Global => "--- Global option values ---",
        });
        for id in OptionId::all().filter(|id| target != Target::Local || id.row().scope != Scope::Global) {
            let changed = self
                .setting_in(id, target)
                .map_or(target == Target::Local, |own| own.value.to_str().ok() != self.default_of(id).to_str().ok());
            if (all || changed) && self.passes_filter(id.row().name.as_bytes()) {
                items.push(self.describe_option(id, target));
            }
        }
        let (short, long): (Vec<Str>, _) = items.into_iter().partition(|item| !one_each && item.len() < COLUMN);
        let rows = short.len().div_ceil(((self.screen_size().1 + 1) / COLUMN).max(1));
        for row in 0..rows {
            let line: String =
                short[row..].iter().step_by(rows).map(|item| format!("{:COLUMN$}", item.lossy())).collect();
            self.echo(line.trim_end());
        }
        long.into_iter().for_each(|item| self.echo(item));
    }
}
