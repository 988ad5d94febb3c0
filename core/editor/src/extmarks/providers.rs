//! Decoration providers: callbacks that mark up just what is about to be drawn.

use super::{Extmark, Namespace};
use crate::mode::{Mode, Visual};
use crate::owner::Slot;
use crate::windows::Rect;
use crate::{BufferId, Editor, Func, Pos, Result, Value, WindowId, bail};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// A callback that returns false, or fails, is left out: `on_start` for this redraw, `on_win` for this window.
#[derive(Clone, Default)]
pub struct Provider {
    pub on_start: Option<Func>,
    pub on_buf: Option<Func>,
    pub on_win: Option<Func>,
    pub on_line: Option<Func>,
    pub on_end: Option<Func>,
    /// Whether its marks are kept until the window changes, as Neovim's plugins expect. Some schedule work each time
    /// they are asked, and since work is followed by a redraw, asking every time would never let the editor rest.
    pub only_on_change: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Redraw {
    Start,
    End,
}

/// What a provider's marks for a window may depend on.
#[derive(PartialEq)]
struct Sight {
    buffer: BufferId,
    revisions: [usize; 3],
    lines: RangeInclusive<usize>,
    place: (Pos, usize, Rect),
    mode: Option<(Mode, Option<Visual>)>,
}

/// Window state: the last marks of each provider.
#[derive(Default)]
struct Answers(BTreeMap<Namespace, (Sight, Vec<Extmark>)>);

#[derive(Default)]
struct Providers {
    all: BTreeMap<Namespace, Provider>,
    /// Those whose `on_start` has run in this redraw, and whether they take part.
    started: BTreeMap<Namespace, bool>,
    watchers: Vec<fn(&mut Editor, Redraw)>,
    invalidations: usize,
    redraws: i64,
    /// The buffer being drawn, and its marks that last for this redraw.
    ephemeral: Option<(BufferId, Vec<Extmark>)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct ProviderSlot(Namespace);

impl Slot for ProviderSlot {
    type State = Option<Provider>;

    fn read(&self, ed: &Editor) -> Option<Provider> {
        ed.states.get::<Providers>()?.all.get(&self.0).cloned()
    }

    fn write(&self, ed: &mut Editor, provider: Option<Provider>) {
        ed.invalidate_decorations();
        let all = &mut ed.state::<Providers>().all;
        match provider {
            Some(provider) => all.insert(self.0, provider),
            None => all.remove(&self.0),
        };
    }

    fn describe(&self) -> String {
        format!("decoration provider {}", self.0.0)
    }
}

impl Editor {
    pub fn set_decoration_provider(&mut self, namespace: Namespace, provider: Provider) {
        self.register(ProviderSlot(namespace), Some(provider));
    }

    /// Fails outside the drawing of `buffer`.
    pub fn add_ephemeral_mark(&mut self, buffer: BufferId, mark: Extmark) -> Result<()> {
        let drawn = self.state::<Providers>().ephemeral.as_mut().filter(|(drawn, _)| *drawn == buffer);
        let Some((_, marks)) = drawn else { bail!("cannot set ephemeral mark outside of a decoration provider") };
        marks.push(mark);
        Ok(())
    }

    /// A provider that fails is removed, or its message would cause the next redraw and the next message.
    fn ask_provider(&mut self, namespace: Namespace, callback: Option<&Func>, args: &[Value]) -> bool {
        let Some(callback) = callback else { return true };
        match self.with_text_lock(|ed| ed.catching(|ed| callback.call(ed, args))) {
            Ok(answer) => !matches!(answer, Value::Bool(false)),
            Err(error) => {
                self.state::<Providers>().all.remove(&namespace);
                self.show_error(&error);
                false
            }
        }
    }

    /// How many redraws have begun.
    pub fn redraw_count(&mut self) -> i64 {
        self.state::<Providers>().redraws
    }

    /// Makes the next redraw ask every provider, though nothing that it could see has changed.
    pub fn invalidate_decorations(&mut self) {
        self.state::<Providers>().invalidations += 1;
    }

    /// Comes before the first [`Editor::decorations`] of a redraw.
    pub fn start_decorating(&mut self) {
        self.state::<Providers>().redraws += 1;
        self.tell_watchers(Redraw::Start);
    }

    /// Has `watcher` called before and after each redraw.
    pub fn watch_redraws(&mut self, watcher: fn(&mut Editor, Redraw)) {
        self.state::<Providers>().watchers.push(watcher);
    }

    fn tell_watchers(&mut self, moment: Redraw) {
        self.state::<Providers>().watchers.clone().into_iter().for_each(|watcher| watcher(self, moment));
    }

    pub fn end_decorating(&mut self) {
        let args = ["end".into(), self.redraw_count().into()];
        for namespace in std::mem::take(&mut self.state::<Providers>().started).into_keys() {
            let on_end = self.state::<Providers>().all.get(&namespace).and_then(|provider| provider.on_end.clone());
            self.ask_provider(namespace, on_end.as_ref(), &args);
        }
        self.tell_watchers(Redraw::End);
    }

    /// All that is to be drawn on `lines` of a window: stored marks and those of providers, lowest priority first.
    /// Each has a [shown](Extmark::shown) decoration.
    pub fn decorations(&mut self, window: WindowId, lines: RangeInclusive<usize>) -> Vec<Extmark> {
        // A preview comes with the marks that the providers gave for the real text.
        let is_previewed = self.window(window).is_ok_and(|window| self.is_previewed(window.buffer));
        let providers = self.state::<Providers>().all.iter().filter(|_| !is_previewed);
        let providers: Vec<_> = providers.map(|(&namespace, provider)| (namespace, provider.clone())).collect();
        let provided: Vec<_> =
            providers.iter().map(|(namespace, provider)| self.provided(*namespace, provider, window, &lines)).collect();
        let Ok(window) = self.window(window) else { return Vec::new() };
        let mut marks = self.buffer_of(window).extmarks.touching(lines);
        for mut own in provided {
            if marks.is_empty() { marks = own } else { marks.append(&mut own) }
        }
        marks.retain(|mark| mark.shown().is_some() && self.shows_in(mark, window.id));
        self.drop_unwanted_spelling(&mut marks);
        let priority = |mark: &Extmark| mark.shown().map(|decoration| decoration.priority);
        if !marks.is_sorted_by_key(priority) {
            marks.sort_by_key(priority);
        }
        marks
    }

    /// A spelling mistake does not show where the topmost mark that has a say is against checking.
    fn drop_unwanted_spelling(&self, marks: &mut Vec<Extmark>) {
        let verdict =
            |mark: &Extmark| mark.shown().and_then(|own| Some((own.priority, own.spell?, mark.start..mark.last())));
        let verdicts: Vec<_> = marks.iter().filter_map(verdict).collect();
        if verdicts.is_empty() {
            return;
        }
        let faults =
            ["SpellBad", "SpellCap", "SpellRare", "SpellLocal"].map(|name| self.highlights.find(name.as_bytes()));
        marks.retain(|mark| {
            let is_fault = mark.shown().is_some_and(|own| own.groups.iter().any(|&id| faults.contains(&Some(id))));
            let around = || verdicts.iter().filter(|(.., range)| range.contains(&mark.start));
            !is_fault || around().max_by_key(|(priority, ..)| priority).is_none_or(|(_, is_checked, _)| *is_checked)
        });
    }

    fn sight(&mut self, window: WindowId, lines: &RangeInclusive<usize>) -> Option<Sight> {
        let (invalidations, is_current) = (self.state::<Providers>().invalidations, self.win().id == window);
        let window = self.window(window).ok()?;
        let buffer = self.buffer_of(window);
        Some(Sight {
            buffer: buffer.id,
            revisions: [buffer.changedtick(), buffer.extmarks.revision(), invalidations],
            lines: lines.clone(),
            place: (window.cursor, window.left_column, window.rect),
            mode: is_current.then_some((self.mode, self.visual)),
        })
    }

    fn provided(
        &mut self,
        namespace: Namespace,
        provider: &Provider,
        window: WindowId,
        lines: &RangeInclusive<usize>,
    ) -> Vec<Extmark> {
        let Some(sight) = self.sight(window, lines) else { return Vec::new() };
        let earlier = self.window(window).ok().and_then(|window| window.states.get::<Answers>()?.0.get(&namespace));
        if let Some((_, marks)) = earlier.filter(|(seen, _)| provider.only_on_change && *seen == sight) {
            return marks.clone();
        }
        let outer = self.state::<Providers>().ephemeral.replace((sight.buffer, Vec::new()));
        self.run_provider(namespace, provider, window, &sight);
        let ephemeral = std::mem::replace(&mut self.state::<Providers>().ephemeral, outer);
        let marks = ephemeral.map(|(_, marks)| marks).unwrap_or_default();
        if let (true, Some(sight), Ok(window)) =
            (provider.only_on_change, self.sight(window, lines), self.window_mut(window))
        {
            window.state::<Answers>().0.insert(namespace, (sight, marks.clone()));
        }
        marks
    }

    fn run_provider(&mut self, namespace: Namespace, provider: &Provider, window: WindowId, sight: &Sight) {
        let (redraw, buffer) = (self.redraw_count(), sight.buffer);
        let takes_part = self.state::<Providers>().started.get(&namespace).copied();
        let takes_part = takes_part.unwrap_or_else(|| {
            self.ask_provider(namespace, provider.on_start.as_ref(), &["start".into(), redraw.into()])
        });
        self.state::<Providers>().started.insert(namespace, takes_part);
        let mut rows = sight.lines.start().saturating_sub(1)..*sight.lines.end();
        let range = ["win".into(), window.into(), buffer.into(), rows.start.into(), rows.end.saturating_sub(1).into()];
        if takes_part
            && self.ask_provider(namespace, provider.on_buf.as_ref(), &["buf".into(), buffer.into(), redraw.into()])
            && self.ask_provider(namespace, provider.on_win.as_ref(), &range)
            && let Some(on_line) = &provider.on_line
        {
            rows.all(|row| {
                self.ask_provider(namespace, Some(on_line), &["line".into(), window.into(), buffer.into(), row.into()])
            });
        }
    }
}
