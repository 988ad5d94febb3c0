//! The chain of calls, and where an error happened in it.

use std::rc::Rc;

use tenon_editor::{Editor, Error, ErrorKind, Str};

use super::engine::Engine;
use super::frame::Frame;

/// One link of the chain of calls.
pub struct Activation {
    pub frame: Rc<Frame>,
    /// Counted from the start of the script.
    pub line: u32,
}

impl Activation {
    /// Counted from the start of the function.
    pub fn own_line(&self) -> u32 {
        self.line.saturating_sub(self.frame.function.as_ref().map_or(0, |function| function.template.first_line))
    }

    pub fn file(&self, ed: &Editor) -> Option<Str> {
        match &self.frame.function {
            Some(function) => ed.script_files.path(function.context.script).map(Str::from),
            None => self.frame.label.strip_prefix(SCRIPT_LABEL.as_bytes()).map(Str::from),
        }
    }
}

pub const SCRIPT_LABEL: &str = "script ";

impl Engine {
    /// Outermost first.
    pub fn activations(&self, ed: &Editor) -> Vec<Activation> {
        let stack = self.stack.borrow();
        let lines = stack.iter().skip(1).map(|frame| frame.caller_line.get()).chain([ed.context.line]);
        stack.iter().zip(lines).map(|(frame, line)| Activation { frame: frame.clone(), line }).collect()
    }

    /// The name of each link as `expand('<stack>')` has it, and the line in it; 0 for one that has no lines.
    pub fn describe_links(&self, ed: &Editor) -> Vec<(String, u32)> {
        let (mut links, mut in_function) = (Vec::new(), false);
        for link in self.activations(ed) {
            let label = &link.frame.label;
            links.push(match &link.frame.function {
                Some(function) if in_function => (function.title().to_string(), link.own_line()),
                Some(function) => (format!("function {}", function.title()), link.own_line()),
                None if label.is_empty() => continue,
                None => (label.to_string(), if label.starts_with(SCRIPT_LABEL.as_bytes()) { link.line } else { 0 }),
            });
            in_function = link.frame.function.is_some();
        }
        links
    }

    /// The chain as `expand('<stack>')` gives it, and the line in its last link, which the text leaves out.
    pub fn describe_stack(&self, ed: &Editor) -> (String, u32) {
        let (mut text, mut last_line) = (String::new(), 0);
        for (name, line) in self.describe_links(ed) {
            if !text.is_empty() {
                text += &if last_line > 0 { format!("[{last_line}]..") } else { "..".to_owned() };
            }
            text += &name;
            last_line = line;
        }
        (text, last_line)
    }

    /// Notes the running line as where `error` happened, unless that is known already.
    pub fn locate(&self, ed: &Editor, mut error: Error) -> Error {
        if error.throwpoint.is_some() || matches!(error.kind, ErrorKind::Failed | ErrorKind::Exit(_)) {
            return error;
        }
        let (chain, line) = self.describe_stack(ed);
        error.throwpoint = Some(if line > 0 { format!("{chain}, line {line}") } else { chain }.into());
        let links = self.activations(ed);
        error.trace.extend(links.iter().rev().filter_map(|link| Some((link.file(ed)?, link.line as usize))));
        error
    }

    /// Runs `action` in `frame`.
    #[inline]
    pub fn enter<T>(&self, ed: &mut Editor, frame: &Rc<Frame>, action: impl FnOnce(&mut Editor) -> T) -> T {
        self.stack.borrow_mut().push(frame.clone());
        let result = action(ed);
        self.stack.borrow_mut().pop();
        result
    }

    /// Runs `action` outside any function. `caller_line` is where the code that waits for it stands.
    pub fn enter_top_level<T>(
        self: &Rc<Self>,
        ed: &mut Editor,
        label: Str,
        action: impl FnOnce(&mut Editor, &Rc<Frame>) -> T,
    ) -> T {
        let frame = Rc::new(Frame::new(self.clone(), label));
        frame.caller_line.set(self.command_line.get());
        self.enter(ed, &frame, |ed| action(ed, &frame))
    }

    /// The innermost frame.
    pub fn frame(self: &Rc<Self>) -> Rc<Frame> {
        self.stack.borrow().last().cloned().unwrap_or_else(|| Rc::new(Frame::new(self.clone(), Str::new())))
    }
}
