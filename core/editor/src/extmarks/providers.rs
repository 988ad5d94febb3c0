//! Decoration providers: callbacks that mark up just what is about to be drawn.

use super::{Extmark, Namespace};
use crate::owner::Slot;
use crate::{BufferId, Editor, Func, Value, WindowId};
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
}

#[derive(Default)]
struct Providers {
    all: BTreeMap<Namespace, Provider>,
    skipped: Vec<Namespace>,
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

    /// False outside the drawing of `buffer`.
    pub fn add_ephemeral_mark(&mut self, buffer: BufferId, mark: Extmark) -> bool {
        let drawn = self.state::<Providers>().ephemeral.as_mut().filter(|(drawn, _)| *drawn == buffer);
        drawn.map(|(_, marks)| marks.push(mark)).is_some()
    }

    fn active_providers(&mut self) -> Vec<(Namespace, Provider)> {
        let Providers { all, skipped, .. } = self.state();
        let active = all.iter().filter(|(namespace, _)| !skipped.contains(namespace));
        active.map(|(namespace, provider)| (*namespace, provider.clone())).collect()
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

    /// Comes before the first [`Editor::decorations`] of a redraw.
    pub fn start_decorating(&mut self) {
        let providers = self.state::<Providers>();
        providers.redraws += 1;
        providers.skipped.clear();
        let args = ["start".into(), providers.redraws.into()];
        for (namespace, provider) in self.active_providers() {
            if !self.ask_provider(namespace, provider.on_start.as_ref(), &args) {
                self.state::<Providers>().skipped.push(namespace);
            }
        }
    }

    pub fn end_decorating(&mut self) {
        let args = ["end".into(), self.state::<Providers>().redraws.into()];
        for (namespace, provider) in self.active_providers() {
            self.ask_provider(namespace, provider.on_end.as_ref(), &args);
        }
    }

    /// All that is to be drawn on `lines` of a window: stored marks and those of providers, lowest priority first.
    /// Each has a [shown](Extmark::shown) decoration.
    pub fn decorations(&mut self, window: WindowId, lines: RangeInclusive<usize>) -> Vec<Extmark> {
        let Ok(buffer) = self.window(window).map(|window| window.buffer) else { return Vec::new() };
        let outer = self.state::<Providers>().ephemeral.replace((buffer, Vec::new()));
        for (namespace, provider) in self.active_providers() {
            let rows = lines.start().saturating_sub(1)..*lines.end();
            let redraw = self.state::<Providers>().redraws;
            let range =
                ["win".into(), window.into(), buffer.into(), rows.start.into(), rows.end.saturating_sub(1).into()];
            if self.ask_provider(namespace, provider.on_buf.as_ref(), &["buf".into(), buffer.into(), redraw.into()])
                && self.ask_provider(namespace, provider.on_win.as_ref(), &range)
            {
                rows.into_iter().all(|row| {
                    let line = ["line".into(), window.into(), buffer.into(), row.into()];
                    provider.on_line.is_some() && self.ask_provider(namespace, provider.on_line.as_ref(), &line)
                });
            }
        }
        let ephemeral = std::mem::replace(&mut self.state::<Providers>().ephemeral, outer);
        let mut marks = self.buffer(buffer).map(|buffer| buffer.extmarks.touching(lines)).unwrap_or_default();
        marks.extend(ephemeral.into_iter().flat_map(|(_, marks)| marks));
        marks.retain(|mark| mark.shown().is_some());
        marks.sort_by_key(|mark| mark.shown().map(|decoration| decoration.priority));
        marks
    }
}
