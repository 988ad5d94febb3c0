//! The command line, the completion menu and the messages, as events for a screen that shows them itself.

use super::{Batch, Ui};
use crate::msgpack::pack;
use tenon_editor::messages::{Chunk, Outgoing};
use tenon_editor::mode::{Cmdline, MenuPlace, Widgets};
use tenon_editor::{Editor, Str, Value, list};

#[derive(Default)]
pub struct Shown {
    /// For each level: the packed arguments of `cmdline_show` with no position, and the position.
    cmdlines: Vec<(Vec<u8>, usize)>,
    placeholder: Option<char>,
    /// The packed items and place, and the selected item.
    menu: Option<(Vec<u8>, i64)>,
    has_messages: bool,
    /// The mode, the unfinished command and the ruler.
    corners: [String; 3],
}

fn group_number(ed: &Editor, group: &[u8]) -> u32 {
    ed.highlights.find(group).map_or(0, |id| id.0)
}

impl Ui {
    pub(super) fn describe_widgets(&self, ed: &mut Editor, messages: &[Outgoing]) {
        let (widgets, mut batch) = (self.widgets() & ed.display.external, self.pending.take());
        if self.handler.is_none() && !widgets.is_empty() {
            self.follow_normal(ed, &mut batch);
        }
        if widgets.contains(Widgets::MESSAGES) {
            self.describe_messages(ed, messages, &mut batch);
            self.describe_corners(ed, &mut batch);
        }
        if widgets.contains(Widgets::CMDLINE) {
            self.describe_cmdlines(ed, &mut batch);
        }
        if widgets.contains(Widgets::MENU) {
            self.describe_menu(ed, &mut batch);
        }
        self.pending.replace(batch);
    }

    fn content(&self, ed: &Editor, chunks: &[Chunk], batch: &mut Batch) -> Value {
        Value::list(chunks.chunk_by(|a, b| a.group == b.group).map(|run| {
            let (text, group) = (bstr::concat(run.iter().map(|chunk| &chunk.text)), &run[0].group);
            // A script can look a group up, and is sent no styles.
            let style = match self.handler {
                Some(_) => group_number(ed, group) as usize,
                None => self.styles.borrow_mut().number(ed.style_named(group), batch),
            };
            list![style, text, group_number(ed, group)]
        }))
    }

    fn describe_messages(&self, ed: &Editor, messages: &[Outgoing], batch: &mut Batch) {
        for message in messages {
            let shows_text = !message.chunks.is_empty() || !message.history.is_empty();
            let had_any = std::mem::replace(&mut self.widgets.borrow_mut().has_messages, shows_text);
            if had_any && message.replaces_all {
                batch.push("msg_clear", []);
            }
            if message.kind == "history" {
                let entry =
                    |(kind, chunk): &(&str, Chunk)| list![*kind, self.content(ed, std::slice::from_ref(chunk), batch)];
                let entries = Value::list(message.history.iter().map(entry));
                batch.push("msg_history_show", [entries]);
            } else if !message.chunks.is_empty() {
                let content = self.content(ed, &message.chunks, batch);
                batch.push("msg_show", [message.kind.into(), content, false.into(), message.is_remembered.into()]);
            }
        }
    }

    fn describe_corners(&self, ed: &mut Editor, batch: &mut Batch) {
        let events = [("msg_showmode", "ModeMsg"), ("msg_showcmd", ""), ("msg_ruler", "")];
        for (index, (text, (event, group))) in tenon_draw::corner_texts(ed).into_iter().zip(events).enumerate() {
            if std::mem::replace(&mut self.widgets.borrow_mut().corners[index], text.clone()) != text {
                let chunk = (!text.is_empty()).then(|| Chunk::new(text, group));
                let content = self.content(ed, chunk.as_slice(), batch);
                batch.push(event, [content]);
            }
        }
    }

    fn describe_cmdlines(&self, ed: &Editor, batch: &mut Batch) {
        let question = ed.messages.area.prompt.as_ref().filter(|_| ed.display.external.contains(Widgets::MESSAGES));
        let question = question.map(|prompt| Cmdline { kind: '@', prompt: prompt.text.clone(), ..Cmdline::default() });
        let lines = ed.display.outer_cmdlines.iter().chain(&ed.cmdline).filter(|line| !line.silent);
        let (lines, shown): (Vec<_>, _) = (lines.chain(&question).collect(), &mut *self.widgets.borrow_mut());
        for level in (lines.len() + 1..=shown.cmdlines.len()).rev() {
            batch.push("cmdline_hide", [level.into(), ed.display.gave_up_cmdline.into()]);
        }
        shown.cmdlines.resize(lines.len(), Default::default());
        let placeholder = ed.display.placeholder.filter(|_| !lines.is_empty());
        let is_unmarked = std::mem::replace(&mut shown.placeholder, placeholder).is_some() && placeholder.is_none();
        for (level, (line, (old, old_position))) in (1_usize..).zip(lines.iter().zip(&mut shown.cmdlines)) {
            let text: Str = if line.secret { b"*".repeat(line.text.len()) } else { line.text.clone() }.into();
            let (first, prompt, indent) = match line.prompt.split_first() {
                Some((&first, rest)) if char::from(first) == line.kind && rest.trim_ascii().is_empty() => {
                    (line.kind.into(), Str::new(), rest.len())
                }
                _ => (Str::new(), line.prompt.clone(), 0),
            };
            let identity = pack(&list![&text, &first, &prompt, indent]);
            let has_moved = std::mem::replace(old_position, line.cursor) != line.cursor;
            if std::mem::replace(old, identity) != *old || is_unmarked && level == lines.len() {
                let (content, group) = (list![list![0, text, 0]], group_number(ed, &ed.messages.echo_group));
                let position = line.cursor.into();
                batch.push(
                    "cmdline_show",
                    [content, position, first.into(), prompt.into(), indent.into(), level.into(), group.into()],
                );
            } else if has_moved {
                batch.push("cmdline_pos", [line.cursor.into(), level.into()]);
            }
        }
        if let Some(mark) =
            placeholder.filter(|_| batch.0.last().is_none_or(|(name, _)| *name != "cmdline_special_char"))
        {
            batch.push("cmdline_special_char", [mark.into(), true.into(), lines.len().into()]);
        }
    }

    fn describe_menu(&self, ed: &mut Editor, batch: &mut Batch) {
        let cursor = ed.state::<tenon_draw::Screen>().grid.cursor;
        let shown = &mut self.widgets.borrow_mut().menu;
        let Some(menu) = ed.display.menu.as_ref().filter(|menu| !menu.items.is_empty()) else {
            return shown.take().into_iter().for_each(|_| batch.push("popupmenu_hide", []));
        };
        let ((row, col), grid) = match menu.place {
            MenuPlace::Cmdline(start) if ed.display.external.contains(Widgets::CMDLINE) => ((0, start), -1),
            MenuPlace::Row if ed.display.external.contains(Widgets::CMDLINE) => ((0, 0), -1),
            _ => (tenon_draw::menu::anchor(ed, menu, cursor).unwrap_or((cursor.0, 0)), 1),
        };
        let items = Value::list(menu.items.iter().map(|item| list![&item.word, &item.kind, &item.extra, ""]));
        let (identity, selected) =
            (pack(&list![items.clone(), row, col]), menu.selected.map_or(-1, |index| index as i64));
        match shown.replace((identity.clone(), selected)) {
            Some(old) if old.0 == identity && old.1 == selected => {}
            Some(old) if old.0 == identity => batch.push("popupmenu_select", [selected.into()]),
            _ => batch.push("popupmenu_show", [items, selected.into(), row.into(), col.into(), grid.into()]),
        }
    }
}
