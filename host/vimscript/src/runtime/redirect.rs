//! `:redir`. The editor writes messages to a file as they come, and gathers them for a variable or a register.

use std::fs::OpenOptions;
use std::rc::Rc;

use tenon_editor::registers::Register;
use tenon_editor::{Editor, Result, Str, bail, error};

use super::engine::Engine;
use super::frame::Frame;
use crate::ast::BinaryOp;
use crate::compile::Place;

pub enum Destination {
    Variable(Rc<Place>, Rc<Frame>),
    Register(char),
}

pub fn to_file(ed: &mut Editor, name: &[u8], append: bool, replace: bool) -> Result<()> {
    ed.check_sandbox()?;
    let name = ed.expand_file_name(name)?;
    if name.as_path().is_dir() {
        bail!("E17: \"{name}\" is a directory");
    }
    if !append && !replace && name.as_path().is_file() {
        bail!("E189: \"{name}\" exists (add ! to override)");
    }
    let file = OpenOptions::new().create(true).write(true).append(append).truncate(!append).open(name.as_path());
    ed.messages.redirect_file = Some(file.map_err(|_| error!("E190: Cannot open \"{name}\" for writing"))?);
    Ok(())
}

pub fn start(ed: &mut Editor, engine: &Engine, destination: Destination, append: bool) -> Result<()> {
    finish(ed, engine)?;
    match &destination {
        Destination::Variable(place, frame) => {
            place.assign(ed, frame, append.then_some(BinaryOp::Concatenate), "".into())?
        }
        Destination::Register(name) if !append => ed.set_register(*name, Register::from_text(b""))?,
        _ => {}
    }
    engine.redirection.replace(Some(destination));
    ed.messages.redirected = Some(Vec::new());
    Ok(())
}

pub fn finish(ed: &mut Editor, engine: &Engine) -> Result<()> {
    if !ed.messages.captures.is_empty() && !ed.speaks_neovim() {
        bail!("E930: Cannot use :redir inside execute()");
    }
    ed.messages.redirect_file = None;
    let text = ed.messages.redirected.take().unwrap_or_default();
    match engine.redirection.take() {
        Some(Destination::Variable(place, frame)) => place.assign(ed, &frame, Some(BinaryOp::Concatenate), text.into()),
        Some(Destination::Register(name)) => {
            let all = Str::concat(&[&ed.register_text(name), &text]);
            ed.set_register(name, Register::from_text(&all))
        }
        None => Ok(()),
    }
}
