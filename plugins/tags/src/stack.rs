//! The tag stack of each window.

use crate::find::check_outside_tagfunc;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use tenon_sdk::{BString, Buffer, Host, Invocation, Position, Result, Value, Window, bail, dict, list};

const STACK_SIZE: usize = 20;

#[derive(Clone)]
pub struct Jump {
    pub name: BString,
    /// Where it was made from.
    pub buffer: Buffer,
    pub position: Position,
    /// Which of the tags of that name.
    pub index: usize,
    pub user_data: Option<BString>,
}

impl Jump {
    pub fn from_cursor(host: &mut Host, name: BString) -> Result<Jump> {
        let (buffer, position) = (host.current_buffer(), Window::CURRENT.cursor(host)?);
        host.call("buffer_follow", (buffer,))?;
        Ok(Jump { name, buffer, position, index: 0, user_data: None })
    }
}

#[derive(Clone, Default)]
pub struct Stack {
    pub jumps: Vec<Jump>,
    /// How many of them have not been taken back.
    pub depth: usize,
}

impl Stack {
    /// It is the next one to be made.
    pub fn push(&mut self, jump: Jump) {
        self.jumps.push(jump);
        self.jumps.drain(..self.jumps.len().saturating_sub(STACK_SIZE));
        self.depth = self.jumps.len() - 1;
    }
}

#[derive(Default)]
struct Stacks(HashMap<Window, Rc<RefCell<Stack>>>);

/// Without the jumps from buffers that have been wiped out.
fn stack_of(host: &mut Host, window: Window) -> Result<Rc<RefCell<Stack>>> {
    let stack = host.state::<Stacks>().borrow_mut().0.entry(window).or_default().clone();
    let buffers: Vec<Buffer> = stack.borrow().jumps.iter().map(|jump| jump.buffer).collect();
    for (index, buffer) in buffers.into_iter().enumerate().rev() {
        if !buffer.exists(host)? {
            let mut stack = stack.borrow_mut();
            stack.jumps.remove(index);
            stack.depth -= usize::from(index < stack.depth);
        }
    }
    Ok(stack)
}

pub fn current(host: &mut Host) -> Result<Rc<RefCell<Stack>>> {
    let window = host.current_window();
    stack_of(host, window)
}

pub fn install(host: &mut Host) -> Result<()> {
    host.implement_commands("tags", |host, _| show(host))?;
    host.implement_function("gettagstack", get)?;
    host.implement_function("settagstack", set)?;
    host.hook("window_copied", |host, given| copy(host, Window(given[0].number()?), Window(given[1].number()?)))?;
    host.hook("lines_moved", |host, given| {
        let (buffer, start, end, shift) =
            (Buffer(given[0].number()?), given[1].size(), given[2].size(), given[3].number()?);
        for stack in host.state::<Stacks>().borrow().0.values() {
            for Jump { position, .. } in stack.borrow_mut().jumps.iter_mut().filter(|jump| jump.buffer == buffer) {
                let line = position.line;
                position.line = if line >= end { line.saturating_add_signed(shift as isize) } else { line.min(start) };
            }
        }
        Ok(())
    })
}

/// A split gets a copy. The stacks of closed windows are dropped on the way.
fn copy(host: &mut Host, from: Window, to: Window) -> Result<()> {
    let stacks = host.state::<Stacks>();
    let windows: Vec<Window> = stacks.borrow().0.keys().copied().collect();
    for window in windows {
        if !window.exists(host)? {
            stacks.borrow_mut().0.remove(&window);
        }
    }
    let copy = stacks.borrow().0.get(&from).map(|stack| Rc::new(stack.as_ref().clone()));
    stacks.borrow_mut().0.extend(copy.map(|stack| (to, stack)));
    Ok(())
}

/// `:pop`
pub fn pop(host: &mut Host, call: &Invocation) -> Result<()> {
    check_outside_tagfunc(host)?;
    let (stack, count) = (current(host)?, call.count.unwrap_or(1));
    let Stack { jumps, depth } = stack.borrow().clone();
    let reached = depth.saturating_sub(count);
    let jump = match jumps.get(reached) {
        _ if jumps.is_empty() => bail!("E73: Tag stack empty"),
        _ if depth == 0 && count > 0 => bail!("E555: At bottom of tag stack"),
        None => bail!("E556: At top of tag stack"),
        Some(jump) => jump,
    };
    host.call("buffer_visit", (jump.buffer, dict! { "force" => call.bang, "unlisted" => true }))?;
    host.call("cursor", (jump.position.line.max(1), jump.position.column + 1))?;
    host.call("fold_reveal", ("tag",))?;
    stack.borrow_mut().depth = reached;
    if count > depth {
        bail!("E555: At bottom of tag stack");
    }
    Ok(())
}

fn show(host: &mut Host) -> Result<()> {
    let Stack { jumps, depth } = current(host)?.borrow().clone();
    host.echo_line(&[(b"  # TO tag         FROM line  in file/text", "Title")])?;
    for (number, Jump { name, buffer, position, index, .. }) in jumps.iter().enumerate() {
        let (place, group): (BString, _) = match *buffer == host.current_buffer() {
            true => (
                buffer.line(host, position.line).map_or("-invalid-".into(), |text| text.trim_ascii_start().into()),
                "Directory",
            ),
            false => (buffer.short_name(host)?, ""),
        };
        let marker = if number == depth { '>' } else { ' ' };
        let head = format!("{marker}{:2} {:2} {:15} {:5}  ", number + 1, index + 1, name.to_string(), position.line);
        host.echo_line(&[(head.as_bytes(), ""), (&place, group)])?;
    }
    if depth == jumps.len() { host.echo_line(&[(b">", "")]) } else { Ok(()) }
}

fn get(host: &mut Host, given: &Value) -> Result<Value> {
    let Some(window) = Window::from_argument(host, &given[0])? else { return Ok(dict! {}) };
    let Stack { jumps, depth } = stack_of(host, window)?.borrow().clone();
    let describe = |Jump { name, buffer, position, index, user_data }: &Jump| {
        let from = list![*buffer, position.line, position.column + 1, 0];
        let mut item = dict! { "tagname" => name, "matchnr" => index + 1, "bufnr" => *buffer, "from" => from };
        user_data.iter().for_each(|data| item.set("user_data", data));
        item
    };
    Ok(
        dict! { "length" => jumps.len(), "curidx" => depth + 1, "items" => jumps.iter().map(describe).collect::<Value>() },
    )
}

fn jump_from(host: &mut Host, item: &Value) -> Result<Option<Jump>> {
    let (Some(name), [buffer, line, column, ..]) = (item.get("tagname"), item["from"].items()) else { return Ok(None) };
    let buffer = if buffer.to_number()? == 0 { host.current_buffer() } else { Buffer(buffer.to_number()?) };
    host.call("buffer_follow", (buffer,))?;
    Ok(Some(Jump {
        name: name.to_text()?,
        buffer,
        position: Position::new(line.size(), column.size().saturating_sub(1)),
        index: item["matchnr"].size().max(1) - 1,
        user_data: item.get("user_data").map(Value::to_text).transpose()?,
    }))
}

fn set(host: &mut Host, given: &Value) -> Result<i64> {
    let Some(window) = Window::from_argument(host, &given[0])? else { return Ok(-1) };
    let details = given.dict_argument(1)?;
    let action = match given.items().get(2) {
        None => b'r',
        Some(Value::String(action)) if let [action @ (b'r' | b'a' | b't')] = action[..] => action,
        Some(Value::String(action)) => bail!("E962: Invalid action: '{action}'"),
        Some(_) => bail!("E1174: String required for argument 3"),
    };
    check_outside_tagfunc(host)?;
    let added = match details.get("items") {
        Some(Value::List(items)) => Some(items.iter().map(|item| jump_from(host, item)).collect::<Result<Vec<_>>>()?),
        Some(_) => bail!("E714: List required"),
        None => None,
    };
    let stack = stack_of(host, window)?;
    let mut stack = stack.borrow_mut();
    if let Some(index) = details.get("curidx") {
        stack.depth = (index.to_number()?.max(1) as usize - 1).min(stack.jumps.len());
    }
    let kept = match action {
        b't' => stack.depth,
        b'r' if added.is_some() => 0,
        _ => usize::MAX,
    };
    stack.jumps.truncate(kept);
    if let Some(added) = added {
        added.into_iter().flatten().for_each(|jump| stack.push(jump));
        stack.depth = stack.jumps.len();
    }
    Ok(0)
}
