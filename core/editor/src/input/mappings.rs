//! The tables of mappings and abbreviations.

use super::Remap;
use crate::keys::{Key, to_notation};
use crate::owner::{Context, Home, Slot};
use crate::{BufferId, Editor, Func, Result, bail};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::ops::Bound;
use std::rc::Rc;
use tenon_text::Str;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct MapModes: u8 {
        const NORMAL = 1;
        const OPERATOR = 2;
        const VISUAL = 4;
        const SELECT = 8;
        const INSERT = 16;
        const CMDLINE = 32;
        const LANGUAGE = 64;
        const TERMINAL = 128;
    }
}

impl MapModes {
    /// Those of `:map`.
    pub const COMMANDS: MapModes = MapModes::from_bits_retain(15);
    /// Those of `:map!`.
    pub const TYPING: MapModes = MapModes::INSERT.union(MapModes::CMDLINE);
    /// Combinations before their parts, so that the shortest name is found first.
    const LETTERS: [(char, MapModes); 11] = [
        (' ', MapModes::COMMANDS),
        ('!', MapModes::TYPING),
        ('n', MapModes::NORMAL),
        ('o', MapModes::OPERATOR),
        ('v', MapModes::VISUAL.union(MapModes::SELECT)),
        ('x', MapModes::VISUAL),
        ('s', MapModes::SELECT),
        ('i', MapModes::INSERT),
        ('c', MapModes::CMDLINE),
        ('l', MapModes::LANGUAGE),
        ('t', MapModes::TERMINAL),
    ];

    /// From letters such as `nx`. None at all stand for those of `:map`.
    pub fn parse(letters: &[u8]) -> Option<MapModes> {
        let mode =
            |&letter: &u8| Self::LETTERS.iter().find(|(known, _)| *known == char::from(letter)).map(|entry| entry.1);
        if letters.is_empty() { Some(MapModes::COMMANDS) } else { letters.iter().map(mode).collect() }
    }

    pub fn letters(mut self) -> String {
        let mut letters = String::new();
        for (letter, modes) in Self::LETTERS {
            if self.contains(modes) {
                self -= modes;
                letters.push(letter);
            }
        }
        letters
    }

    fn index(self) -> usize {
        self.bits().trailing_zeros() as usize
    }
}

#[derive(Clone)]
pub enum MapAction {
    Keys(Vec<Key>),
    Func(Func),
}

#[derive(Clone)]
pub struct Mapping {
    pub lhs: Vec<Key>,
    pub action: MapAction,
    /// The right-hand side as it was written.
    pub written: Str,
    pub remap: Remap,
    pub silent: bool,
    pub expr: bool,
    pub nowait: bool,
    /// Whether `<Esc>` and its like in the value of an expression are names of keys.
    pub replace_keycodes: bool,
    /// Whether it came over RPC, and so from no script.
    pub is_by_client: bool,
    pub description: Str,
    pub context: Context,
}

impl Mapping {
    /// A plain recursive mapping.
    pub fn new(lhs: Vec<Key>, action: MapAction, context: Context) -> Mapping {
        let (written, description) = Default::default();
        Mapping {
            lhs,
            action,
            written,
            remap: Remap::Yes,
            silent: false,
            expr: false,
            nowait: false,
            replace_keycodes: false,
            is_by_client: false,
            description,
            context,
        }
    }
}

/// One map for each mode. A mapping for several modes is shared between them.
#[derive(Clone, Default)]
pub struct MapTable([BTreeMap<Vec<Key>, Rc<Mapping>>; 8], Ages);

/// When each left-hand side was first mapped in each mode, for the order of listings.
/// It outlasts a plugin's unloading, so that reloading leaves that order as it was.
#[derive(Clone, Default)]
struct Ages {
    by_hash: FxHashMap<u64, usize>,
    next: usize,
}

impl Ages {
    fn hash(mode: MapModes, lhs: &[Key]) -> u64 {
        FxBuildHasher.hash_one((mode, lhs))
    }

    fn note(&mut self, mode: MapModes, lhs: &[Key]) {
        self.next += 1;
        self.by_hash.entry(Ages::hash(mode, lhs)).or_insert(self.next);
    }

    fn of(&self, modes: MapModes, lhs: &[Key]) -> usize {
        modes.iter().filter_map(|mode| self.by_hash.get(&Ages::hash(mode, lhs)).copied()).max().unwrap_or(0)
    }
}

impl MapTable {
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(BTreeMap::is_empty)
    }

    pub fn get(&self, modes: MapModes, lhs: &[Key]) -> Option<&Rc<Mapping>> {
        modes.iter().find_map(|mode| self.0[mode.index()].get(lhs))
    }

    /// Visits those that `keys` start with, and one that starts with all of `keys` if there is any. It may visit others.
    pub(super) fn each_candidate<'a>(
        &'a self,
        mode: MapModes,
        keys: impl Iterator<Item = Key>,
        mut visit: impl FnMut(&'a Rc<Mapping>),
    ) {
        /// So many are quicker to visit than to narrow down.
        const FEW: usize = 6;
        let (mut keys, mut start) = (keys.peekable(), SmallVec::<[Key; 16]>::new());
        while let Some(key) = keys.next() {
            start.push(key);
            let from = self.0[mode.index()].range::<[Key], _>((Bound::Included(start.as_slice()), Bound::Unbounded));
            let alike = from.map(|(_, mapping)| mapping).take_while(|mapping| mapping.lhs.starts_with(&start));
            if keys.peek().is_none() || alike.clone().nth(FEW).is_none() {
                return alike.take(FEW).for_each(visit);
            }
            alike.take(1).filter(|mapping| mapping.lhs.len() == start.len()).for_each(&mut visit);
        }
    }

    /// Those of each of `modes`; one that holds in several comes several times.
    pub fn in_modes(&self, modes: MapModes) -> impl Iterator<Item = &Rc<Mapping>> {
        modes.iter().flat_map(|mode| self.0[mode.index()].values())
    }

    /// The one that was defined last among those that `fits` takes.
    pub fn newest(&self, modes: MapModes, fits: impl Fn(&Rc<Mapping>) -> bool) -> Option<&Rc<Mapping>> {
        self.in_modes(modes).filter(|mapping| fits(mapping)).max_by_key(|mapping| self.1.of(modes, &mapping.lhs))
    }

    /// The modes in which this very mapping holds.
    pub fn modes_of(&self, mapping: &Rc<Mapping>) -> MapModes {
        MapModes::all()
            .iter()
            .filter(|&mode| self.get(mode, &mapping.lhs).is_some_and(|own| Rc::ptr_eq(own, mapping)))
            .collect()
    }

    /// Each mapping that holds in any of `modes`, once, with all of its modes.
    pub fn all(&self, modes: MapModes) -> Vec<(MapModes, Rc<Mapping>)> {
        let mut found = Vec::new();
        for mode in modes.iter() {
            let with_modes = self.0[mode.index()].values().map(|mapping| (self.modes_of(mapping), mapping.clone()));
            found.extend(with_modes.filter(|(own, _)| (*own & modes).index() == mode.index()));
        }
        found
    }

    /// [`MapTable::all`] in Vim's order: the newest first, and mappings also grouped by their first byte.
    pub fn listing(&self, target: MapTarget) -> Vec<(MapModes, Rc<Mapping>)> {
        let mut found = self.all(target.modes);
        found.sort_by_cached_key(|(modes, mapping)| {
            let first = crate::keys::encode(&mapping.lhs[..1])[0];
            let is_for_text = !modes.intersects(MapModes::COMMANDS | MapModes::TERMINAL);
            let group = (!target.abbreviation).then_some(if is_for_text { first ^ 0x80 } else { first });
            (group, Reverse(self.1.of(*modes, &mapping.lhs)))
        });
        found
    }
}

#[derive(Clone, Default)]
pub struct Mappings {
    pub keys: MapTable,
    pub abbreviations: MapTable,
}

impl Mappings {
    pub(super) fn modes_of(&self, mapping: &Rc<Mapping>) -> MapModes {
        self.keys.modes_of(mapping)
    }
}

/// Which table, and which modes in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MapTarget {
    pub modes: MapModes,
    /// `None` for the global table.
    pub buffer: Option<BufferId>,
    pub abbreviation: bool,
}

/// For one mode.
#[derive(Clone, PartialEq, Eq, Hash)]
struct MapSlot(MapTarget, Vec<Key>);

impl Slot for MapSlot {
    type State = Option<Rc<Mapping>>;

    fn read(&self, ed: &Editor) -> Self::State {
        ed.map_table(self.0).ok()?.get(self.0.modes, &self.1).cloned()
    }

    fn write(&self, ed: &mut Editor, mapping: Self::State) {
        let Some(table) = ed.map_table_mut(self.0) else { return };
        if mapping.is_some() {
            table.1.note(self.0.modes, &self.1);
        }
        match mapping {
            Some(mapping) => table.0[self.0.modes.index()].insert(self.1.clone(), mapping),
            None => table.0[self.0.modes.index()].remove(&self.1),
        };
    }

    fn describe(&self) -> String {
        let kind = if self.0.abbreviation { "abbreviation" } else { "mapping" };
        format!("{kind} {} {}", self.0.modes.letters(), to_notation(&self.1, " "))
    }

    fn home(&self) -> Home {
        self.0.buffer.map_or(Home::Editor, Home::Buffer)
    }
}

impl Editor {
    pub fn map_table(&self, target: MapTarget) -> Result<&MapTable> {
        let mappings = match target.buffer {
            Some(buffer) => &self.buffer(buffer)?.mappings,
            None => &self.mappings,
        };
        Ok(if target.abbreviation { &mappings.abbreviations } else { &mappings.keys })
    }

    fn map_table_mut(&mut self, target: MapTarget) -> Option<&mut MapTable> {
        let mappings = match target.buffer {
            Some(buffer) => &mut self.buffer_mut(buffer).ok()?.mappings,
            None => &mut self.mappings,
        };
        Some(if target.abbreviation { &mut mappings.abbreviations } else { &mut mappings.keys })
    }

    /// With `unique`, it fails instead of replacing or hiding another.
    pub fn map(&mut self, target: MapTarget, mapping: Mapping, unique: bool) -> Result<()> {
        if mapping.lhs.is_empty() {
            bail!("E474: Invalid argument");
        }
        let exists = |target| self.map_table(target).map(|table| table.get(target.modes, &mapping.lhs).is_some());
        let hides_global = unique && target.buffer.is_some() && exists(MapTarget { buffer: None, ..target })?;
        self.map_table(target)?;
        if hides_global || unique && exists(target)? {
            let lhs = to_notation(&mapping.lhs, "");
            match (target.abbreviation, hides_global) {
                (true, true) => bail!("E224: Global abbreviation already exists for {lhs}"),
                (false, true) => bail!("E225: Global mapping already exists for {lhs}"),
                (true, false) => bail!("E226: Abbreviation already exists for {lhs}"),
                (false, false) => bail!("E227: Mapping already exists for {lhs}"),
            }
        }
        let mapping = Rc::new(mapping);
        for modes in target.modes.iter() {
            self.register(MapSlot(MapTarget { modes, ..target }, mapping.lhs.clone()), Some(mapping.clone()));
        }
        Ok(())
    }

    pub fn unmap(&mut self, target: MapTarget, lhs: &[Key]) -> Result<()> {
        if self.map_table(target)?.get(target.modes, lhs).is_none() {
            if target.abbreviation {
                bail!("E24: No such abbreviation");
            }
            bail!("E31: No such mapping");
        }
        for modes in target.modes.iter() {
            self.register(MapSlot(MapTarget { modes, ..target }, lhs.to_vec()), None);
            self.map_table_mut(target)
                .into_iter()
                .for_each(|table| _ = table.1.by_hash.remove(&Ages::hash(modes, lhs)));
        }
        Ok(())
    }
}
