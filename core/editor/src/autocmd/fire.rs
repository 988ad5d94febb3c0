//! Running the autocommands for an event.

use super::{Action, Autocmd, AutocmdSlot, Entry, Event, GroupId, Subject};
use crate::files::path;
use crate::options::opt;
use crate::owner::{Epoch, Owner, Slot};
use crate::{BufferId, Editor, Result, Value, bail, dict};
use tenon_text::Str;

const MAX_NESTING: usize = 10;

/// An event, and what it is about. Fields left `None` are taken from the current buffer.
#[derive(Clone)]
pub struct Occasion {
    pub event: Event,
    /// `<abuf>`.
    pub buffer: Option<BufferId>,
    /// `<afile>`.
    pub file: Option<Str>,
    /// `<amatch>`, where that is not the file.
    pub matched: Option<Str>,
    /// Run only this group's autocommands.
    pub group: Option<GroupId>,
    /// Run even from within an autocommand that is not `++nested`.
    pub force: bool,
    pub data: Value,
}

impl Occasion {
    pub fn new(event: Event) -> Occasion {
        Occasion { event, buffer: None, file: None, matched: None, group: None, force: false, data: Value::Null }
    }

    pub fn matching(event: Event, matched: Str) -> Occasion {
        Occasion { matched: Some(matched), ..Occasion::new(event) }
    }

    pub fn forced(self) -> Occasion {
        Occasion { force: true, ..self }
    }
}

/// An event whose autocommands are running.
#[derive(Clone)]
pub struct Running {
    pub event: Event,
    pub buffer: BufferId,
    pub file: Str,
    pub matched: Str,
    /// The pattern of the autocommand that is running.
    pub subject: Option<Subject>,
    nested: bool,
    /// Its place in the load order.
    pub(crate) rank: Epoch,
}

/// While events are sent again for new code: the autocommands that hear them.
pub struct Audience {
    /// Those with a higher id, and those that detect the filetype.
    pub after: usize,
    /// Finding that this buffer still has this type is no news to the others either.
    pub buffer: BufferId,
    pub filetype: Str,
}

fn is_literal(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_' | b'-')
}

/// False when the plain end of a file pattern rules out a name that ends in `tail`, as it does for most.
fn may_match(glob: &[u8], tail: &[u8]) -> bool {
    let mut name = tail.iter().rev();
    let differs = glob.iter().rev().take_while(|byte| is_literal(byte)).any(|byte| name.next() != Some(byte));
    // A backslash can give any letter a meaning, and a folder may be matched against another name.
    !differs || glob.iter().any(|byte| matches!(byte, b'\\' | b'/' | b'['))
}

/// Marks a buffer whose 'filetype' was set as its file was read.
#[derive(Default)]
pub struct DetectedFiletype;

impl Editor {
    /// Runs the autocommands for the current buffer, and says whether there were any.
    #[inline]
    pub fn fire(&mut self, event: Event) -> Result<bool> {
        if self.autocmds.has(event) || event == Event::VimEnter {
            self.fire_with(Occasion::new(event))
        } else {
            Ok(false)
        }
    }

    pub fn fire_for(&mut self, event: Event, buffer: BufferId) -> Result<bool> {
        self.fire_with(Occasion { buffer: Some(buffer), ..Occasion::new(event) })
    }

    /// For a file, or whatever else the event's patterns match.
    pub fn fire_for_name(&mut self, event: Event, name: &Str) -> Result<bool> {
        self.fire_with(Occasion { file: Some(name.clone()), ..Occasion::new(event) })
    }

    pub fn fire_with(&mut self, occasion: Occasion) -> Result<bool> {
        self.autocmds.has_entered |= occasion.event == Event::VimEnter;
        let Some(running) = self.prepare(&occasion) else { return Ok(false) };
        let entries = self.matching_entries(&running, occasion.group);
        if entries.is_empty() {
            return Ok(false);
        }
        if self.autocmds.running.len() >= MAX_NESTING {
            bail!("E218: Autocommand nesting too deep");
        }
        self.autocmds.running.push(running.clone());
        let locks_layout = u32::from(matches!(occasion.event, Event::WinNewPre | Event::TabClosedPre));
        self.tabs.layout_lock += locks_layout;
        let modifiers = std::mem::take(&mut self.modifiers);
        let run =
            |ed: &mut Editor| entries.iter().try_for_each(|entry| ed.run_autocmd(entry, &running, &occasion.data));
        // The code that caused the event does not call those who hear it.
        let result = self.on_behalf_of(Owner::USER, |ed| ed.keeping_repeats(run));
        self.modifiers = modifiers;
        self.tabs.layout_lock -= locks_layout;
        self.autocmds.running.pop();
        if self.autocmds.running.is_empty() {
            self.autocmds.did_filetype = false;
        }
        result.map(|()| true)
    }

    /// Whether firing `event` for the file `name` would run anything.
    pub fn handles(&mut self, event: Event, name: &Str) -> bool {
        let running = self.prepare(&Occasion { file: Some(name.clone()), ..Occasion::new(event) });
        running.is_some_and(|running| !self.matching_entries(&running, None).is_empty())
    }

    /// `None` when nothing may run.
    fn prepare(&self, occasion: &Occasion) -> Option<Running> {
        let event = occasion.event;
        let shut_out = !occasion.force && self.autocmds.running.last().is_some_and(|outer| !outer.nested);
        if !self.autocmds.has(event) || self.autocmds.blocked > 0 || shut_out || self.ignores(event) {
            return None;
        }
        let buffer = self.buffer(occasion.buffer.unwrap_or(self.buf().id)).ok()?;
        let file = occasion.file.clone().unwrap_or_else(|| buffer.name());
        let matched = match (&occasion.matched, &occasion.file) {
            (Some(matched), _) => matched.clone(),
            (None, None) => buffer.full_name(),
            (None, Some(file)) if event.is_about_a_file() && !file.is_empty() => path::full_name(file),
            (None, Some(file)) => file.clone(),
        };
        Some(Running { event, buffer: buffer.id, file, matched, subject: None, nested: false, rank: 0 })
    }

    fn ignores(&self, event: Event) -> bool {
        let lists = [opt::eventignore, opt::eventignorewin].map(|id| self.string(id));
        lists.iter().flat_map(|list| list.split(|&byte| byte == b',')).filter(|name| !name.is_empty()).fold(
            false,
            |ignored, name| match name {
                [b'-', name @ ..] => ignored && Event::find(name) != Some(event),
                _ => ignored || name == b"all" || Event::find(name) == Some(event),
            },
        )
    }

    fn matching_entries(&mut self, running: &Running, group: Option<GroupId>) -> Vec<Entry> {
        let (tail, ignores_case) = (path::tail(&running.matched), self.flag(opt::fileignorecase));
        let may_apply = |(_, autocmd): &&Entry| match &autocmd.subject {
            Subject::Buffer(buffer) => *buffer == running.buffer,
            Subject::Glob(written, _) => ignores_case || *written == running.matched || may_match(written, tail),
        };
        let mut entries: Vec<Entry> = self.autocmds.entries(running.event).iter().filter(may_apply).cloned().collect();
        if let Some(audience) = &self.autocmds.audience {
            let is_same_type = (running.event, running.buffer, &running.matched)
                == (Event::FileType, audience.buffer, &audience.filetype);
            if self.autocmds.running.is_empty() || is_same_type {
                let detection = self.autocmds.find_group(b"filetypedetect");
                entries.retain(|(_, autocmd)| autocmd.id > audience.after || Some(autocmd.group) == detection);
            }
        }
        entries
            .retain(|(_, autocmd)| group.is_none_or(|group| group == autocmd.group) && self.applies(autocmd, running));
        entries
    }

    fn applies(&mut self, autocmd: &Autocmd, running: &Running) -> bool {
        match &autocmd.subject {
            Subject::Buffer(buffer) => *buffer == running.buffer,
            Subject::Glob(written, _) if *written == "*" || *written == running.matched => true,
            Subject::Glob(written, _) if written.iter().all(is_literal) && !self.flag(opt::fileignorecase) => {
                *written == path::tail(&running.matched)
            }
            Subject::Glob(written, source) => {
                self.pattern(source, self.flag(opt::fileignorecase)).is_ok_and(|pattern| {
                    if written.contains(&b'/') {
                        self.matches(&pattern, &running.matched) || self.matches(&pattern, &running.file)
                    } else {
                        self.matches(&pattern, path::tail(&running.matched))
                    }
                })
            }
        }
    }

    fn run_autocmd(&mut self, (number, autocmd): &Entry, running: &Running, data: &Value) -> Result<()> {
        let slot = AutocmdSlot(autocmd.event, *number);
        if slot.read(self).is_none() {
            return Ok(());
        }
        if autocmd.once {
            self.forget_autocmd(slot.clone());
        }
        if let Some(own) = self.autocmds.running.last_mut() {
            (own.nested, own.subject, own.rank) = (autocmd.nested, Some(autocmd.subject.clone()), number.0);
        }
        let result = self.with_context(autocmd.context, |ed| match &autocmd.action {
            Action::Command(command) => ed.execute(command).map(|()| Value::Null),
            Action::Func(func) => {
                let details = dict! {
                    "id" => autocmd.id, "event" => autocmd.event.name(), "match" => &running.matched,
                    "buf" => running.buffer, "file" => &running.file,
                };
                if autocmd.group != 0 {
                    details.insert("group", autocmd.group);
                }
                if !data.is_null() {
                    details.insert("data", data.clone());
                }
                func.call(ed, &[details.into()])
            }
        });
        if let Ok(Value::Bool(true)) = result {
            self.forget_autocmd(slot);
        }
        self.carry_on(result)
    }

    /// Setting the same type again from its own autocommands does not start them over.
    pub(crate) fn filetype_was_set(&mut self, changed: bool) -> Result<()> {
        let again = !changed && self.autocmds.running.iter().any(|running| running.event == Event::FileType);
        self.autocmds.did_filetype = true;
        self.autocmds.filetypes_set += 1;
        let is_reading = |running: &Running| matches!(running.event, Event::BufReadPost | Event::BufNewFile);
        if self.autocmds.running.iter().any(is_reading) {
            self.buf_mut().state::<DetectedFiletype>();
        } else if changed {
            self.buf_mut().states.remove::<DetectedFiletype>();
        }
        let result = self
            .fire_with(Occasion { force: !again, ..Occasion::matching(Event::FileType, self.string(opt::filetype)) });
        self.autocmds.did_filetype = !self.autocmds.running.is_empty();
        result.map(drop)
    }
}
