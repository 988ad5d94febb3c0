//! Modelines. They come from strangers, so they set only harmless options and evaluate nothing.

use super::command::{first_argument, split_name};
use super::{OptionId, Target, check, opt};
use crate::owner::Context;
use crate::scripts::ScriptId;
use crate::value::parse_number;
use crate::{Editor, Result, bail, show};
use bstr::ByteSlice;
use tenon_text::chars::{is_blank, skip_blanks};

/// Marks a value as set by a modeline or in the sandbox; an expression in it runs in the sandbox.
pub(super) const MODELINE_SCRIPT: ScriptId = ScriptId::MAX;
const VIM_VERSION: i64 = 902;

/// All that a modeline may set under 'modelinestrict'.
const STRICT: &[OptionId] = &[
    opt::autoindent,
    opt::cindent,
    opt::commentstring,
    opt::expandtab,
    opt::filetype,
    opt::foldcolumn,
    opt::foldenable,
    opt::foldmarker,
    opt::foldmethod,
    opt::modifiable,
    opt::readonly,
    opt::rightleft,
    opt::shiftwidth,
    opt::smartindent,
    opt::softtabstop,
    opt::spell,
    opt::spelllang,
    opt::tabstop,
    opt::textwidth,
    opt::varsofttabstop,
    opt::vartabstop,
];

fn holds_expression(id: OptionId) -> bool {
    id.row().name.ends_with("expr")
        || [
            opt::foldtext,
            opt::guitablabel,
            opt::guitabtooltip,
            opt::iconstring,
            opt::rulerformat,
            opt::statuscolumn,
            opt::statusline,
            opt::tabline,
            opt::tabpanel,
            opt::titlestring,
            opt::winbar,
            opt::complete,
        ]
        .contains(&id)
}

/// What follows `vim:` or its like at the start of `text`, if that applies to this version.
fn after_marker(text: &[u8], at_line_start: bool) -> Option<&[u8]> {
    if let Some(rest) = text.strip_prefix(b"vi:").or_else(|| text.strip_prefix(b"ex:").filter(|_| !at_line_start)) {
        return Some(rest);
    }
    if let Some(rest) = text.strip_prefix(b"Vim:") {
        return skip_blanks(rest).starts_with(b"set").then_some(rest);
    }
    let rest = text.strip_prefix(b"vim")?;
    let relation = rest.first().filter(|byte| b"<=>".contains(byte));
    let rest = &rest[usize::from(relation.is_some())..];
    let (version, len) = parse_number(rest);
    let applies = match relation {
        Some(b'<') => VIM_VERSION < version,
        Some(b'=') => VIM_VERSION == version,
        Some(_) => VIM_VERSION > version,
        None => VIM_VERSION >= version,
    };
    rest[len..].strip_prefix(b":").filter(|_| applies)
}

/// The `:set` arguments in a line; none when it is no modeline.
pub fn modeline_arguments(line: &[u8]) -> Vec<Vec<u8>> {
    let mut starts = (0..line.len()).filter(|&at| at == 0 || is_blank(line[at - 1]));
    let Some(rest) = starts.find_map(|at| after_marker(&line[at..], at == 0)).map(skip_blanks) else {
        return Vec::new();
    };
    let mut parts = vec![Vec::new()];
    for piece in rest.split_inclusive(|&byte| byte == b':') {
        let Some(part) = parts.last_mut() else { break };
        match piece {
            [text @ .., b'\\', b':'] => part.extend(text.iter().chain(b":")),
            [text @ .., b':'] => {
                part.extend(text);
                parts.push(Vec::new());
            }
            text => part.extend(text),
        }
    }
    if rest.starts_with(b"set ") || rest.starts_with(b"se ") {
        let first = parts[0].split_once_str(" ").map(|(_, options)| options.to_vec());
        parts = first.filter(|_| parts.len() > 1).into_iter().collect();
    }
    let mut arguments = Vec::new();
    for part in &parts {
        let mut rest = skip_blanks(part);
        while !rest.is_empty() {
            let (argument, after) = first_argument(rest);
            arguments.push(argument.to_vec());
            rest = after;
        }
    }
    arguments
}

impl super::Setting {
    pub fn is_from_modeline(&self) -> bool {
        self.origin.script == MODELINE_SCRIPT
    }
}

impl Editor {
    pub fn apply_modelines(&mut self) -> Result<()> {
        if !self.flag(opt::modeline) {
            return Ok(());
        }
        let (count, reach) = (self.buf().line_count(), self.size(opt::modelines));
        let top = reach.min(count);
        let lines = (1..=top).chain((count.saturating_sub(reach).max(top) + 1..=count).rev());
        let arguments: Vec<_> = lines.flat_map(|line| modeline_arguments(&self.buf().line(line))).collect();
        let context = Context { script: MODELINE_SCRIPT, ..Context::default() };
        self.with_context(context, |ed| {
            arguments
                .iter()
                .try_for_each(|argument| if ed.flag(opt::modeline) { ed.set_from_modeline(argument) } else { Ok(()) })
        })
    }

    fn set_from_modeline(&mut self, argument: &[u8]) -> Result<()> {
        let Some(id) = OptionId::find(split_name(argument).1) else {
            bail!("E518: Unknown option: {}", show(argument))
        };
        if check::is_secure(id) {
            bail!("E520: Not allowed in a modeline: {}", show(argument));
        }
        if holds_expression(id) && !self.flag(opt::modelineexpr) {
            bail!("E992: Not allowed in a modeline when 'modelineexpr' is off: {}", show(argument));
        }
        let turns_itself_off = id == opt::modeline && argument.starts_with(b"no");
        if self.flag(opt::modelinestrict) && !STRICT.contains(&id) && !turns_itself_off {
            return Ok(());
        }
        self.set_one(argument, Target::Local)
    }
}
