//! What else changes when an option is set.

use super::{OptionId, Target, list_number, opt, split_list};
use crate::autocmd::{Event, Occasion};
use crate::extend::Point;
use crate::input::{MapAction, Mapping, Remap};
use crate::{Editor, Result, Value};
use tenon_text::cells;
use tenon_text::chars::CharSet;

/// What 'compatible' and `:set {option}&vi` give, where that is not the usual default.
pub(super) const VI_DEFAULTS: &[(&str, &str)] = &[
    ("backspace", ""),
    ("cedit", ""),
    ("cpoptions", "aAbBcCdDeEfFgHiIjJkKlLmMnoOpPqrRsStuvwWxXyZz$!%*-+<>;"),
    ("esckeys", "0"),
    ("formatoptions", "vt"),
    ("history", "0"),
    ("iskeyword", "@,48-57,_"),
    ("modeline", "0"),
    ("more", "0"),
    ("numberwidth", "8"),
    ("ruler", "0"),
    ("shortmess", "S"),
    ("showcmd", "0"),
    ("showmode", "0"),
    ("tagrelative", "0"),
    ("viminfo", ""),
    ("whichwrap", ""),
    ("wildchar", "5"),
    ("wildmenu", "0"),
];

const OFF_FOR_PASTE: &[OptionId] = &[opt::revins, opt::ruler, opt::showmatch, opt::smarttab];
const OFF_IN_BUFFER_FOR_PASTE: &[OptionId] =
    &[opt::autoindent, opt::expandtab, opt::softtabstop, opt::textwidth, opt::varsofttabstop, opt::wrapmargin];

/// The values that 'paste' has set aside.
#[derive(Default)]
struct BeforePaste(Vec<(OptionId, Value)>);

/// What a buffer had for the options that 'binary' switches off.
#[derive(Default)]
struct BeforeBinary(Vec<i64>);

impl Editor {
    /// Renews what is kept parsed of a global option. Unloading a plugin comes through here too.
    pub(super) fn reparse_global(&mut self, id: OptionId) {
        let text = self.options.global.string(id);
        match id {
            opt::isident => self.options.ident_chars = CharSet::parse(&text).unwrap_or_default(),
            opt::isfname => self.options.fname_chars = CharSet::parse(&text).unwrap_or_default(),
            opt::isprint => {
                let printable = CharSet::parse(&[b"160-255,", &text[..]].concat());
                let excluded = ('\u{a0}'..='\u{ff}').filter(|&c| printable.is_some_and(|set| !set.contains(c)));
                cells::change_rules(|rules| rules.unprintable = excluded.collect());
            }
            opt::ambiwidth => cells::change_rules(|rules| rules.ambiguous_are_wide = text == "double"),
            opt::emoji => cells::change_rules(|rules| rules.emoji_are_wide = self.flag(id)),
            opt::display => cells::change_rules(|rules| rules.controls_in_hex = self.option_has(id, "uhex")),
            opt::highlight => self.parse_occasions(),
            opt::pastetoggle => {
                let action = MapAction::Keys(self.parse_keys(b"<Cmd>set invpaste<CR>"));
                let toggle =
                    Mapping { remap: Remap::No, ..Mapping::new(self.parse_keys(&text), action, Default::default()) };
                self.typeahead.paste_toggle = (!toggle.lhs.is_empty()).then(|| toggle.into());
            }
            opt::messagesopt => self.messages.keep_history(list_number(&text, "history").unwrap_or(0).max(0) as usize),
            _ => {}
        }
    }

    /// 'paste' turns off what would change typed text, and gives it back when it is itself turned off.
    fn paste_was_set(&mut self) {
        let pasting = self.flag(opt::paste);
        let switch = |settings: &mut super::Settings, before: &mut BeforePaste, ids: &[OptionId]| {
            if !pasting {
                before.0.drain(..).for_each(|(id, value)| settings.store(id, value));
                return;
            }
            for &id in ids {
                if !before.0.iter().any(|(kept, _)| *kept == id) {
                    before.0.extend(settings.get(id).map(|setting| (id, setting.value.clone())));
                }
                settings.store(id, if id.is_string() { Value::from("") } else { Value::Number(0) });
            }
        };
        let [mut global, mut for_new] = std::mem::take(self.state::<[BeforePaste; 2]>());
        let was_pasting = !global.0.is_empty();
        switch(&mut self.options.global, &mut global, &[OFF_FOR_PASTE, OFF_IN_BUFFER_FOR_PASTE].concat());
        switch(&mut self.options.for_new_buffer, &mut for_new, OFF_IN_BUFFER_FOR_PASTE);
        let inherited = self.options.for_new_buffer.clone();
        for buffer in self.buffers.iter_mut() {
            let mut before = std::mem::take(buffer.state::<BeforePaste>());
            // One that was made meanwhile has nothing of its own to go back to.
            if was_pasting && !pasting && before.0.is_empty() {
                before.0.extend(
                    OFF_IN_BUFFER_FOR_PASTE.iter().filter_map(|&id| Some((id, inherited.get(id)?.value.clone()))),
                );
            }
            switch(&mut buffer.options, &mut before, OFF_IN_BUFFER_FOR_PASTE);
            *buffer.state() = before;
        }
        *self.state() = [global, for_new];
    }

    /// After the value in effect for the current window was set. It was `old` before.
    pub(super) fn option_changed(&mut self, id: OptionId, old: &Value, target: Target) -> Result<()> {
        let changed = || self.setting(id).value.to_str().ok() != old.to_str().ok();
        match id {
            opt::filetype => self.filetype_was_set(changed())?,
            opt::syntax => _ = self.fire_with(Occasion::matching(Event::Syntax, self.string(id)).forced())?,
            opt::buflisted if changed() => {
                _ = self.fire(if self.flag(id) { Event::BufAdd } else { Event::BufDelete })?
            }
            opt::modified => {
                self.buf_mut().declared_modified = self.flag(id);
                self.buf_mut().modified_was_set();
            }
            opt::background => self.background_was_set(changed())?,
            opt::binary if changed() => self.binary_was_switched(),
            opt::paste => self.paste_was_set(),
            opt::shada => self.options.global.store(opt::viminfo, self.string(id)),
            opt::arabic if changed() => {
                let settings: &[u8] =
                    if self.flag(id) { b"rightleft delcombine keymap=arabic" } else { b"norightleft keymap=" };
                self.set_options(settings, Target::Local)?;
            }
            opt::foldmethod if !changed() && self.string(id) != "manual" => self.forget_fold_levels(),
            opt::foldexpr if !changed() && self.string(opt::foldmethod) == "expr" => self.forget_fold_levels(),
            opt::fileformat | opt::fileencoding | opt::bomb if changed() && !self.buf().text().is_empty() => {
                self.buf_mut().set_modified(true);
            }
            opt::endofline | opt::endoffile
                if changed()
                    && (self.flag(opt::binary) || !self.flag(opt::fixendofline))
                    && !self.buf().text().is_empty() =>
            {
                self.buf_mut().set_modified(true);
            }
            opt::undolevels => self.end_undo_step(),
            opt::fileformats => {
                let first = split_list(&self.string(id)).into_iter().next().unwrap_or("unix".into());
                self.options.for_new_buffer.store(opt::fileformat, first);
            }
            opt::hlsearch => _ = self.set_vvar("hlsearch", self.number(id)),
            opt::lines | opt::window => {
                self.follow_screen_height();
                self.fit_layout();
            }
            opt::cmdheight => {
                self.state::<crate::windows::resize::SpareCommandRows>().0 = 0;
                self.fit_layout();
            }
            opt::columns | opt::laststatus | opt::showtabline | opt::showtabpanel | opt::tabpanelopt | opt::winbar => {
                self.fit_layout()
            }
            opt::ruler | opt::showcmd => self.measure_echo_space(),
            opt::keymap => self.keymap_was_set(old, target)?,
            opt::langremap => self.options.global.store(opt::langnoremap, !self.flag(id)),
            opt::langnoremap => self.options.global.store(opt::langremap, !self.flag(id)),
            opt::terse => {
                self.set_options(if self.flag(id) { b"shortmess+=s" } else { b"shortmess-=s" }, Target::Both)?
            }
            opt::scroll if self.number(id) == 0 => {
                let half = (self.win().rect.height / 2).max(1);
                self.win_mut().options.store(id, half);
            }
            opt::smoothscroll if changed() => self.win_mut().skipped_rows = 0,
            opt::verbosefile => self.open_verbose_file()?,
            opt::compatible if changed() => {
                let reset = if self.flag(id) { "&vi" } else { "&vim" };
                for (name, _) in VI_DEFAULTS.iter().filter(|(name, _)| OptionId::find(name.as_bytes()).is_some()) {
                    self.set_options(format!("{name}{reset}").as_bytes(), Target::Both)?;
                }
            }
            _ => {}
        }
        let watchers: Vec<_> =
            self.options.watchers.iter().filter(|(watched, _)| *watched == id).map(|entry| entry.1).collect();
        watchers.into_iter().try_for_each(|watcher| watcher(self, old))?;
        let effects = self.extensions.all(Point::OptionEffect, id.row().name.as_bytes());
        effects.iter().try_for_each(|effect| effect.call(self, std::slice::from_ref(old)).map(drop))
    }

    /// Under 'binary' nothing may wrap, expand or obey the text.
    fn binary_was_switched(&mut self) {
        const SWITCHED_OFF: [OptionId; 4] = [opt::textwidth, opt::wrapmargin, opt::modeline, opt::expandtab];
        let buffer = self.buf_mut();
        let mut values = std::mem::take(buffer.state::<BeforeBinary>()).0;
        if buffer.options.flag(opt::binary) {
            let own = SWITCHED_OFF.map(|id| buffer.options.number(id));
            buffer.state::<BeforeBinary>().0 = own.into();
            values = vec![0; SWITCHED_OFF.len()];
        }
        SWITCHED_OFF.into_iter().zip(values).for_each(|(id, value)| buffer.options.store(id, value));
    }

    fn keymap_was_set(&mut self, old: &Value, target: Target) -> Result<()> {
        if let Err(error) = self.load_keymap() {
            self.buf_mut().options.store(opt::keymap, old.clone());
            if target == Target::Both {
                self.set_option(opt::keymap, old.clone(), Target::Global)?;
            }
            return Err(error);
        }
        let state = i64::from(!self.string(opt::keymap).is_empty());
        self.set_option(opt::iminsert, state, target)?;
        if self.number(opt::imsearch) < 0 { Ok(()) } else { self.set_option(opt::imsearch, state, target) }
    }
}
