//! What `:syntax` has defined for one buffer.

use crate::timing::Timing;
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::rc::Rc;
use tenon_sdk::{BString, Pattern};

/// A highlight group's id.
pub type Group = usize;
/// Counts the files read by `:syntax include`; 0 is the main one.
pub type Inclusion = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Member {
    Group(Group),
    /// By its name in lower case.
    Cluster(Rc<str>),
}

/// The first word of a list that names what it leaves out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Universe {
    All,
    Top,
    Contained,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct GroupList {
    pub universe: Option<(Universe, Inclusion)>,
    pub members: Vec<Member>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Start,
    End,
}

/// So many characters from one end of a match.
pub type Offset = Option<(Anchor, isize)>;

#[derive(Clone, Copy, Debug, Default)]
pub struct Offsets {
    pub match_start: Offset,
    pub match_end: Offset,
    pub highlight_start: Offset,
    pub highlight_end: Offset,
    pub region_start: Offset,
    pub region_end: Offset,
    pub leading_context: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct LastSearch {
    /// Tells one parse of a line from all others.
    pub parse: u64,
    pub column: usize,
    pub found: Option<tenon_sdk::Span>,
}

#[derive(Clone, Debug)]
pub struct SyntaxPattern {
    pub source: BString,
    pub ignore_case: bool,
    pub compiled: Pattern,
    pub offsets: Offsets,
    pub match_group: Option<Group>,
    /// It has `$` and no `excludenl`, so a region that holds it goes on past the end of the line.
    pub takes_line_end: bool,
    /// It has `\zs`, so that a match can start after the place where it was tried.
    pub sets_start: bool,
    /// It has `\z(`.
    pub has_externals: bool,
    pub last_search: Cell<LastSearch>,
    pub timing: Cell<Timing>,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub contained: bool,
    /// Only listed: an item is looked for whether or not its line is shown.
    pub display: bool,
    /// For the patterns that come after it.
    pub exclude_newline: bool,
    pub transparent: bool,
    pub oneline: bool,
    pub keepend: bool,
    pub extend: bool,
    pub fold: bool,
    pub conceal: bool,
    pub conceal_ends: bool,
    pub skip_white: bool,
    pub skip_newline: bool,
    pub skip_empty: bool,
    pub conceal_char: Option<char>,
    pub contains: Option<Rc<GroupList>>,
    pub contained_in: Option<Rc<GroupList>>,
    pub next_group: Option<Rc<GroupList>>,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Keyword(Vec<BString>),
    Match(SyntaxPattern),
    /// `ends` has the one that wins a tie first.
    Region {
        starts: Vec<SyntaxPattern>,
        skip: Option<SyntaxPattern>,
        ends: Vec<SyntaxPattern>,
    },
}

#[derive(Clone, Debug)]
pub struct Item {
    pub group: Group,
    pub shape: Shape,
    pub options: Options,
    pub inclusion: Inclusion,
    /// Contained only because its file was included in a cluster.
    pub included_at_top: bool,
    /// What `plugin_caller()` gave when it was defined.
    pub author: i64,
}

impl Item {
    /// The patterns that can begin it.
    pub fn openers(&self) -> &[SyntaxPattern] {
        match &self.shape {
            Shape::Keyword(_) => &[],
            Shape::Match(pattern) => std::slice::from_ref(pattern),
            Shape::Region { starts, .. } => starts,
        }
    }

    pub fn patterns(&self) -> impl Iterator<Item = &SyntaxPattern> {
        let others =
            if let Shape::Region { skip, ends, .. } = &self.shape { Some(skip.iter().chain(ends)) } else { None };
        self.openers().iter().chain(others.into_iter().flatten())
    }

    pub fn is_region(&self) -> bool {
        matches!(self.shape, Shape::Region { .. })
    }
}

/// A pattern that tells the state at a line.
#[derive(Clone, Debug)]
pub struct SyncPoint {
    pub group: Group,
    pub pattern: SyntaxPattern,
    /// The region that the text after it is in.
    pub region: Option<Group>,
    /// `groupthere`: that holds where the search for the point began, too.
    pub holds_there: bool,
}

/// How to find the state at a line that is far from any known one.
#[derive(Clone, Debug, Default)]
pub struct Sync {
    pub min_lines: usize,
    pub max_lines: usize,
    /// How many lines above a change a match may have begun.
    pub line_breaks: usize,
    pub points: Vec<SyncPoint>,
    pub comment: Option<Group>,
    /// It matches a line that goes on in the next.
    pub continuation: Option<Pattern>,
}

/// `:syntax spell`: whether text outside all items is checked.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum TopSpelling {
    /// Unless there is a cluster `@Spell`.
    #[default]
    Default,
    Checked,
    Unchecked,
}

#[derive(Default)]
pub struct Definitions {
    /// Oldest first; a later one has priority.
    pub items: Vec<Rc<Item>>,
    /// Those that match case, then those that ignore it, by their text in lower case.
    pub keywords: [FxHashMap<BString, Vec<Rc<Item>>>; 2],
    pub clusters: FxHashMap<Rc<str>, Vec<Member>>,
    /// The names of the clusters as they were first written.
    pub cluster_spellings: Vec<String>,
    pub top_spelling: TopSpelling,
    pub sync: Sync,
    pub keyword_chars: BString,
    pub ignore_case: bool,
    pub conceal: bool,
    pub minimum_fold_level: bool,
    /// The file that `:syntax include` is reading, and the cluster that gets its top-level items.
    pub including: (Inclusion, Option<Rc<str>>),
    pub inclusions: Inclusion,
}

/// Ends a cluster that holds itself.
const MAX_CLUSTER_DEPTH: usize = 30;

impl Definitions {
    pub fn includes(&self, list: &GroupList, item: &Item) -> bool {
        let named = self.names(&list.members, item.group, &mut Vec::new());
        let Some((universe, inclusion)) = list.universe else { return named };
        let at_top = !item.options.contained || item.included_at_top;
        let in_universe = match universe {
            Universe::All => true,
            Universe::Top => at_top,
            Universe::Contained => !at_top,
        };
        in_universe && inclusion == item.inclusion && !named
    }

    fn names<'a>(&'a self, members: &'a [Member], group: Group, open: &mut Vec<&'a str>) -> bool {
        members.iter().any(|member| match member {
            Member::Group(own) => *own == group,
            Member::Cluster(name) if open.len() >= MAX_CLUSTER_DEPTH || open.contains(&&**name) => false,
            Member::Cluster(name) => {
                open.push(name);
                let found = self.clusters.get(name).is_some_and(|inner| self.names(inner, group, open));
                open.pop();
                found
            }
        })
    }

    /// The members of a cluster, which is made if it is new.
    pub fn cluster(&mut self, name: &str) -> &mut Vec<Member> {
        self.clusters.entry(name.to_lowercase().into()).or_insert_with(|| {
            self.cluster_spellings.push(name.into());
            Vec::new()
        })
    }

    /// Whether spelling is checked outside all items.
    pub fn checks_top(&self) -> bool {
        self.top_spelling == TopSpelling::Checked
            || self.top_spelling == TopSpelling::Default && !self.clusters.contains_key("spell")
    }

    /// Whether spelling is checked in an item that contains `list`.
    pub fn checks_inside(&self, list: Option<&GroupList>) -> bool {
        let has =
            |name: &str| list.is_some_and(|list| list.universe.is_some() != self.names_cluster(&list.members, name, 0));
        let is_excluded = list.is_some_and(|list| list.universe.is_none()) && has("nospell");
        !is_excluded
            && if self.clusters.contains_key("spell") {
                has("spell")
            } else {
                self.top_spelling != TopSpelling::Unchecked
            }
    }

    fn names_cluster(&self, members: &[Member], wanted: &str, depth: usize) -> bool {
        /// Clusters may hold each other, and real files keep `@Spell` near the top.
        const DEEPEST: usize = 4;
        let inside =
            |name: &str| self.clusters.get(name).is_some_and(|inner| self.names_cluster(inner, wanted, depth + 1));
        members.iter().any(
            |member| matches!(member, Member::Cluster(name) if **name == *wanted || depth < DEEPEST && inside(name)),
        )
    }

    pub fn remove_items(&mut self, is_doomed: impl Fn(&Item) -> bool) {
        self.items.retain(|item| !is_doomed(item));
        self.keywords
            .iter_mut()
            .flat_map(|table| table.values_mut())
            .for_each(|items| items.retain(|item| !is_doomed(item)));
    }
}
