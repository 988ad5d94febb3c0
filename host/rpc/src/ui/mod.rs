//! Screens other than the terminal: a client that is sent the grid, and a script that shows some widgets itself.

mod frontend;
mod grid;
mod status;
mod styles;
mod widgets;

use crate::channel;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use tenon_editor::autocmd::{Event, Occasion};
use tenon_editor::mode::Widgets;
use tenon_editor::options::Target;
use tenon_editor::owner::Slot;
use tenon_editor::{Dict, Editor, Func, Result, Value, bail, dict, error, opt};

pub const OPTIONS: [&str; 5] = ["rgb", "ext_cmdline", "ext_popupmenu", "ext_messages", "ext_linegrid"];
/// Accepted only when they are off.
const ABSENT_OPTIONS: [&str; 3] = ["ext_multigrid", "ext_tabline", "ext_wildmenu"];
/// These only describe the client.
const NOTED_OPTIONS: &str =
    "override ext_hlstate ext_termcolors term_name term_colors term_background stdin_tty stdout_tty";
pub const EVENTS: &str = "bell chdir clear cmdline_hide cmdline_pos cmdline_show cmdline_special_char cursor_goto \
    default_colors_set flush grid_clear grid_cursor_goto grid_line grid_resize highlight_set hl_attr_define mode_change \
    mode_info_set mouse_off mouse_on msg_clear msg_history_show msg_ruler msg_show msg_showcmd msg_showmode option_set \
    popupmenu_hide popupmenu_select popupmenu_show put resize set_icon set_title suspend update_bg update_fg update_sp";

const LEAST_SIZE: (usize, usize) = (2, 12);
const MOST_SIZE: (usize, usize) = (1000, 10_000);

/// Events, each with its arguments.
#[derive(Default)]
struct Batch(Vec<(&'static str, Vec<Value>)>);

impl Batch {
    fn push<const COUNT: usize>(&mut self, name: &'static str, args: [Value; COUNT]) {
        self.0.push((name, args.into()));
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Id {
    Channel(i64),
    Namespace(i64),
}

impl Id {
    fn number(self) -> i64 {
        let (Id::Channel(number) | Id::Namespace(number)) = self;
        number
    }
}

pub struct Ui {
    id: Id,
    /// A script's handler of events.
    handler: Option<Func>,
    /// Rows and columns.
    pub(crate) size: Cell<(usize, usize)>,
    options: Dict,
    /// Events that wait for the next draw.
    pending: RefCell<Batch>,
    styles: RefCell<styles::Styles>,
    grid: RefCell<grid::Shown>,
    status: RefCell<status::Shown>,
    widgets: RefCell<widgets::Shown>,
}

/// Shared with the front end, which is asked things without the editor at hand.
#[derive(Clone, Default)]
struct Uis(Rc<RefCell<BTreeMap<Id, Rc<Ui>>>>);

impl Uis {
    fn all(&self) -> Vec<Rc<Ui>> {
        self.0.borrow().values().cloned().collect()
    }

    fn remote(&self) -> Vec<Rc<Ui>> {
        self.all().into_iter().filter(|ui| ui.handler.is_none()).collect()
    }
}

impl Slot for Id {
    type State = Option<Rc<Ui>>;

    fn read(&self, ed: &Editor) -> Self::State {
        ed.states.get::<Uis>()?.0.borrow().get(self).cloned()
    }

    fn write(&self, ed: &mut Editor, ui: Self::State) {
        frontend::install(ed);
        let uis = ed.state::<Uis>().clone();
        match ui {
            Some(ui) => uis.0.borrow_mut().insert(*self, ui),
            None => uis.0.borrow_mut().remove(self),
        };
        share_widgets(ed);
    }

    fn describe(&self) -> String {
        "UI handler".into()
    }
}

impl Ui {
    fn new(id: Id, handler: Option<Func>, size: (usize, usize), options: &Dict) -> Result<Rc<Ui>> {
        let (pending, styles, grid, status, widgets) = Default::default();
        let defaults = dict! { "rgb" => true };
        let ui = Ui { id, handler, size: size.into(), options: defaults, pending, styles, grid, status, widgets };
        options.to_vec().iter().try_for_each(|(name, value)| ui.set_option(&name.lossy(), value))?;
        Ok(Rc::new(ui))
    }

    pub(crate) fn set_option(&self, name: &str, value: &Value) -> Result<()> {
        let is_noted = NOTED_OPTIONS.split(' ').any(|own| own == name);
        let wanted_type = match name {
            "term_name" | "term_background" => "String",
            "term_colors" => "Integer",
            _ if is_noted || OPTIONS.contains(&name) || ABSENT_OPTIONS.contains(&name) => "Boolean",
            _ => bail!("No such UI option: {name}"),
        };
        if value.api_type() != wanted_type {
            bail!("Invalid '{name}': expected {wanted_type}, got {}", value.api_type());
        }
        if ABSENT_OPTIONS.contains(&name) && value.is_truthy() {
            bail!("tenon does not offer {name}");
        }
        self.options.insert(name, value.clone());
        if name == "ext_messages" && value.is_truthy() {
            self.options.insert("ext_cmdline", true);
            self.options.insert("ext_linegrid", true);
        }
        self.repaint();
        Ok(())
    }

    fn repaint(&self) {
        self.grid.take();
        self.styles.take();
    }

    fn widgets(&self) -> Widgets {
        let all =
            [("ext_cmdline", Widgets::CMDLINE), ("ext_popupmenu", Widgets::MENU), ("ext_messages", Widgets::MESSAGES)];
        all.into_iter().filter(|(name, _)| self.options.flag(name)).map(|(_, widget)| widget).collect()
    }

    fn describe(&self) -> Dict {
        let (height, width) = self.size.get();
        let entry = usual_entry(height, width, self.id.number());
        self.options.to_vec().into_iter().for_each(|(name, value)| drop(entry.insert(name, value)));
        entry
    }
}

fn usual_entry(height: usize, width: usize, channel: i64) -> Dict {
    let flags = OPTIONS.into_iter().chain(ABSENT_OPTIONS).chain(NOTED_OPTIONS.split(' '));
    let entry: Dict = flags.map(|name| (name, false.into())).collect();
    let rest = dict! {
        "height" => height, "width" => width, "chan" => channel, "term_name" => "", "term_background" => "",
        "term_colors" => 0,
    };
    rest.to_vec().into_iter().for_each(|(name, value)| drop(entry.insert(name, value)));
    entry
}

pub(crate) fn count(ed: &mut Editor) -> usize {
    ed.state::<Uis>().all().len()
}

/// A widget leaves the grid when a script shows it, or when every screen does.
fn share_widgets(ed: &mut Editor) {
    let uis = ed.state::<Uis>().clone();
    let (scripts, remote): (Vec<_>, Vec<_>) = uis.all().into_iter().partition(|ui| ui.handler.is_some());
    let has_terminal = frontend::has_terminal(ed);
    let by_all = remote.iter().map(|ui| ui.widgets()).reduce(Widgets::intersection).filter(|_| !has_terminal);
    ed.display.external = scripts.iter().map(|ui| ui.widgets()).chain(by_all).collect();
    ed.highlights.has_rgb_screen = !has_terminal && remote.iter().any(|ui| ui.options.flag("rgb"));
}

/// Makes the editor's screen one that fits in all of them.
pub(crate) fn agree(ed: &mut Editor) -> Result<()> {
    share_widgets(ed);
    let mut sizes: Vec<_> = ed.state::<Uis>().remote().iter().map(|ui| ui.size.get()).collect();
    sizes.extend(frontend::has_terminal(ed).then(|| ed.screen_size()));
    let Some((rows, columns)) = sizes.into_iter().reduce(|a, b| (a.0.min(b.0), a.1.min(b.1))) else { return Ok(()) };
    let size = (rows.clamp(LEAST_SIZE.0, MOST_SIZE.0), columns.clamp(LEAST_SIZE.1, MOST_SIZE.1));
    if size != ed.screen_size() {
        ed.set_screen_size(size.0, size.1);
        if !ed.starting {
            ed.fire(Event::VimResized)?;
        }
    }
    Ok(())
}

fn add(ed: &mut Editor, ui: Rc<Ui>) -> Result<()> {
    let had_messages = ed.display.external.contains(Widgets::MESSAGES);
    ed.register(ui.id, Some(ui));
    if !had_messages && ed.display.external.contains(Widgets::MESSAGES) {
        ed.set_option(opt::cmdheight, 0, Target::Both)?;
    }
    agree(ed)
}

fn remove(ed: &mut Editor, id: Id) -> Result<()> {
    let had_messages = ed.display.external.contains(Widgets::MESSAGES);
    id.write(ed, None);
    ed.release(id);
    if had_messages && !ed.display.external.contains(Widgets::MESSAGES) && ed.number(opt::cmdheight) == 0 {
        ed.set_option(opt::cmdheight, 1, Target::Both)?;
    }
    agree(ed)
}

fn announce(ed: &mut Editor, event: Event, channel: i64) -> Result<()> {
    ed.with_event(dict! { "chan" => channel }, |ed| ed.fire_with(Occasion::new(event).forced())).map(drop)
}

/// Sends `UIEnter` for the screens that were there before start-up had ended.
pub fn announce_all(ed: &mut Editor) -> Result<()> {
    let remote = ed.state::<Uis>().remote().into_iter().map(|ui| ui.id.number());
    frontend::has_terminal(ed)
        .then_some(0)
        .into_iter()
        .chain(remote)
        .try_for_each(|id| announce(ed, Event::UIEnter, id))
}

pub(crate) fn of_channel(ed: &Editor, channel: i64) -> Result<Rc<Ui>> {
    Id::Channel(channel).read(ed).ok_or_else(|| error!("UI not attached to channel: {channel}"))
}

pub(crate) fn attach_remote(ed: &mut Editor, channel: i64, size: (usize, usize), options: &Dict) -> Result<()> {
    if of_channel(ed, channel).is_ok() {
        bail!("UI already attached to channel: {channel}");
    }
    channel::existing(ed, channel)?;
    add(ed, Ui::new(Id::Channel(channel), None, size, options)?)?;
    if ed.vvar("vim_did_enter").is_truthy() { announce(ed, Event::UIEnter, channel) } else { Ok(()) }
}

pub(crate) fn detach_remote(ed: &mut Editor, channel: i64) -> Result<()> {
    if of_channel(ed, channel).is_err() {
        return Ok(());
    }
    remove(ed, Id::Channel(channel))?;
    announce(ed, Event::UILeave, channel)
}

/// `vim.ui_attach()`: `handler` gets the name and the arguments of each event of the widgets in `options`.
pub fn attach_script(ed: &mut Editor, namespace: i64, options: &Dict, handler: Func) -> Result<()> {
    add(ed, Ui::new(Id::Namespace(namespace), Some(handler), (0, 0), options)?)
}

pub fn detach_script(ed: &mut Editor, namespace: i64) -> Result<()> {
    remove(ed, Id::Namespace(namespace))
}

/// What `nvim_list_uis()` gives.
pub fn list(ed: &mut Editor) -> Value {
    let terminal = frontend::has_terminal(ed).then(|| {
        let entry = usual_entry(ed.screen_size().0, ed.screen_size().1, 0);
        ["stdin_tty", "stdout_tty", "ext_linegrid"].into_iter().for_each(|name| drop(entry.insert(name, true)));
        entry.insert("rgb", ed.flag(opt::termguicolors));
        entry.insert("term_name", ed.string(opt::term));
        entry.insert("term_colors", 256);
        entry
    });
    Value::list(terminal.into_iter().chain(ed.state::<Uis>().remote().iter().map(|ui| ui.describe())))
}
