//! The commands that go to a tag.

use crate::file::Tag;
use crate::find::{self, Query};
use crate::stack::{self, Jump};
use crate::{address, choose};
use std::rc::Rc;
use tenon_sdk::{BString, ByteSlice, Function, Host, Invocation, Result, bail, dict, option_items};

pub fn install(host: &mut Host) -> Result<()> {
    let by_name = "tag stag ptag ltag tselect stselect ptselect tjump stjump ptjump";
    host.implement_commands(by_name, |host, call| {
        let request = Request { command: &call.name, count: call.count, force: call.bang, is_at_cursor: false };
        request.go_by_name(host, &call.arguments)
    })?;
    host.implement_commands("tnext tprevious tNext tfirst trewind tlast", other_match)?;
    host.implement_commands("ptnext ptprevious ptNext ptfirst ptrewind ptlast", other_match)?;
    host.implement_commands("pop", stack::pop)?;
    host.implement_commands("ppop", |host, call| {
        let call = call.clone();
        in_preview(host, move |host| stack::pop(host, &call))
    })
}

#[derive(Default)]
struct Latest {
    /// The tags of the name that was last looked up, so that `:tnext` keeps their order.
    matches: Option<(BString, Rc<[Tag]>)>,
    /// The jump that the preview window shows, which is on no stack.
    preview: Option<Jump>,
}

pub fn in_preview(host: &mut Host, show: impl Fn(&mut Host) -> Result<()> + 'static) -> Result<()> {
    let show = Function::new(host, move |host, _| show(host));
    host.call("window_preview", (show,)).map(drop)
}

pub struct Request<'a> {
    /// The full name of the command.
    pub command: &'a str,
    pub count: Option<usize>,
    pub force: bool,
    pub is_at_cursor: bool,
}

/// Changes the stack's entry at `place`, or that of the preview window.
fn update(host: &mut Host, place: Option<usize>, change: impl FnOnce(&mut Jump)) -> Result<()> {
    match place {
        Some(place) => stack::current(host)?.borrow_mut().jumps.get_mut(place).map(change),
        None => host.state::<Latest>().borrow_mut().preview.as_mut().map(change),
    };
    Ok(())
}

fn show(host: &mut Host, tag: &Tag, force: bool) -> Result<()> {
    let buffer = host.call("bufadd", (&tag.file,))?;
    host.call("buffer_visit", (buffer, dict! { "force" => force }))?;
    address::go_to(host, tag)?;
    host.call("fold_reveal", ("tag",)).map(drop)
}

fn can_open(host: &mut Host, tag: &Tag) -> Result<bool> {
    if tag.file.contains_str("://")
        && host.option_value("tagsecure")?.is_truthy()
        && !host.option_value("tagfunc")?.is_truthy()
    {
        bail!("E1576: Tag file entry must not be a URL");
    }
    Ok(tag.file.contains_str("://")
        || tag.file.to_path_lossy().exists()
        || host.call("bufloaded", (&tag.file,))?.is_truthy())
}

impl Request<'_> {
    fn previews(&self) -> bool {
        self.command.starts_with('p')
    }

    /// A jump that 'winfixbuf' forbids is refused before anything is looked up or asked.
    fn check_window(&self, host: &mut Host) -> Result<()> {
        if !self.force && !self.command.starts_with(['p', 's']) && host.option_value("winfixbuf")?.is_truthy() {
            bail!("E1513: Cannot switch buffer. 'winfixbuf' is enabled");
        }
        Ok(())
    }

    fn tags_for(&self, host: &mut Host, jump: &Jump) -> Result<Rc<[Tag]>> {
        let from = jump.buffer.name(host).unwrap_or_default();
        let flags = if self.is_at_cursor { "c" } else { "" };
        let query =
            Query { wanted: &jump.name, from: &from, flags, user_data: jump.user_data.as_ref(), is_lenient: true };
        let tags: Rc<[Tag]> = query.find(host)?.into();
        if tags.is_empty() {
            if find::files(host)?.is_empty() && !host.state::<find::TagfuncAnswered>().borrow().0 {
                host.call("report_error", ("E433: No tags file",))?;
            }
            bail!("E426: Tag not found: {}", jump.name);
        }
        host.state::<Latest>().borrow_mut().matches = Some((jump.name.clone(), tags.clone()));
        Ok(tags)
    }

    /// The window that `:stag` and its kin show the tag in.
    fn open_window(&self, host: &mut Host, tag: &Tag) -> Result<()> {
        let buffer = host.call("bufadd", (&tag.file,))?;
        if host.call("window_reuse", (buffer,))?.is_truthy() {
            return Ok(());
        }
        let how = option_items(host.option_value("switchbuf")?.bytes());
        let wants = |word: &str| how.iter().any(|own| own == word);
        let size = self.count.filter(|_| self.is_at_cursor);
        host.call("window_split", (dict! { "vertical" => wants("vsplit"), "tab" => wants("newtab"), "size" => size },))
            .map(drop)
    }

    /// Goes to the tag at `index`, or the next whose file exists, and notes that in the jump at `place`.
    fn go(&self, host: &mut Host, tags: &[Tag], mut index: usize, place: Option<usize>) -> Result<()> {
        let backward = self.command.ends_with("previous") || self.command.ends_with("Next");
        loop {
            let tag = &tags[index];
            update(host, place, |jump| (jump.index, jump.user_data) = (index, tag.field("user_data").cloned()))?;
            if can_open(host, tag)? {
                break;
            }
            match if backward { index.checked_sub(1) } else { Some(index + 1) } {
                Some(next) if next < tags.len() && !self.command.ends_with("select") => index = next,
                _ => bail!("E429: File \"{}\" does not exist", tag.file),
            }
            host.message(format!("File \"{}\" does not exist", tag.file))?;
        }
        let (tag, force) = (tags[index].clone(), self.force);
        if self.command.starts_with('s') {
            self.open_window(host, &tag)?;
        }
        if self.previews() {
            in_preview(host, move |host| show(host, &tag, force))?;
        } else {
            show(host, &tag, force)?;
        }
        let was_chosen = self.command.ends_with("select") || self.command.ends_with("jump");
        if tags.len() > 1 && !was_chosen {
            host.message(format!("tag {} of {}", index + 1, tags.len()))
        } else {
            Ok(())
        }
    }

    /// The jump to make, and its place on the stack.
    fn jump_for(&self, host: &mut Host, name: &[u8]) -> Result<(Jump, Option<usize>)> {
        let (latest, stack) = (host.state::<Latest>(), stack::current(host)?);
        if !name.is_empty() {
            let jump = Jump::from_cursor(host, name.into())?;
            if self.previews() {
                latest.borrow_mut().preview = Some(jump.clone());
                return Ok((jump, None));
            }
            if !host.option_value("tagstack")?.is_truthy() {
                return Ok((jump, Some(usize::MAX)));
            }
            let mut stack = stack.borrow_mut();
            let depth = stack.depth;
            stack.jumps.truncate(depth);
            stack.push(jump.clone());
            return Ok((jump, Some(stack.depth)));
        }
        if self.previews() {
            let Some(jump) = latest.borrow().preview.clone() else { bail!("E73: Tag stack empty") };
            return Ok((jump, None));
        }
        let stack = stack.borrow();
        let place = match matches!(self.command, "tag" | "stag") {
            _ if stack.jumps.is_empty() => bail!("E73: Tag stack empty"),
            true => stack.depth.saturating_add(self.count.unwrap_or(1)).checked_sub(1),
            false => Some(stack.depth.saturating_sub(1)),
        };
        match place.map(|place| stack.jumps.get(place)) {
            None => bail!("E555: At bottom of tag stack"),
            Some(None) => bail!("E556: At top of tag stack"),
            Some(Some(jump)) => Ok((jump.clone(), place)),
        }
    }

    /// `:tag`, `:tselect`, `:tjump` and their kin. With no name, it is one from the stack.
    pub fn go_by_name(&self, host: &mut Host, name: &[u8]) -> Result<()> {
        find::check_outside_tagfunc(host)?;
        self.check_window(host)?;
        let (jump, place) = self.jump_for(host, name)?;
        let tags = self.tags_for(host, &jump)?;
        let asks = self.command.ends_with("select") || self.command.ends_with("jump") && tags.len() > 1;
        let picks_by_count = !name.is_empty() && (!self.is_at_cursor || self.command == "tag");
        let index = match self.count.filter(|_| picks_by_count) {
            _ if asks => choose::ask_which(host, &tags, &jump, name.is_empty())?,
            count => Some(count.map_or(jump.index, |count| count.saturating_sub(1)).min(tags.len() - 1)),
        };
        let Some(index) = index else {
            if !name.is_empty() && !self.previews() {
                stack::current(host)?.borrow_mut().jumps.truncate(place.unwrap_or(usize::MAX));
            }
            return Ok(());
        };
        if self.command == "ltag" {
            choose::fill_location_list(host, &jump.name, &tags)?;
        }
        if name.is_empty() && matches!(self.command, "tag" | "stag") {
            let here = Jump::from_cursor(host, jump.name)?;
            update(host, place, |jump| (jump.buffer, jump.position) = (here.buffer, here.position))?;
        }
        // A jump that unsaved changes have stopped stays the next one, so that `:tag` can make it after `:write`.
        let result = self.go(host, &tags, index, place);
        if result.as_ref().is_err_and(|error| !error.message().starts_with("E429")) {
            return result;
        }
        let stack = stack::current(host)?;
        if let Some(place) = place.filter(|&place| place < stack.borrow().jumps.len()) {
            stack.borrow_mut().depth = place + 1;
        }
        result
    }
}

/// `:tnext` and its kin.
fn other_match(host: &mut Host, call: &Invocation) -> Result<()> {
    find::check_outside_tagfunc(host)?;
    let request = Request { command: &call.name, count: call.count, force: call.bang, is_at_cursor: false };
    request.check_window(host)?;
    let (jump, place) = request.jump_for(host, b"")?;
    let known = host.state::<Latest>().borrow().matches.clone().filter(|(name, _)| *name == jump.name);
    let tags = known.map_or_else(|| request.tags_for(host, &jump), |(_, tags)| Ok(tags))?;
    let (count, last) = (call.count.unwrap_or(1), tags.len() - 1);
    let wanted = match call.name.trim_start_matches('p') {
        "tnext" if count > 0 && last == 0 => bail!("E427: There is only one matching tag"),
        "tnext" if count > 0 && jump.index >= last => bail!("E428: Cannot go beyond last matching tag"),
        "tnext" => jump.index.saturating_add(count),
        "tprevious" | "tNext" if count > 0 && jump.index == 0 => bail!("E425: Cannot go before first matching tag"),
        "tprevious" | "tNext" => jump.index.saturating_sub(count),
        "tlast" => last,
        _ => count.saturating_sub(1),
    };
    request.go(host, &tags, wanted.min(last), place)
}
