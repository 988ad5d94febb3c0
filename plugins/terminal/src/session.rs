//! One terminal: an emulator between a channel and a buffer.

use crate::emulator::{Emulator, Wish};
use crate::palette::{self, Palette};
use crate::{input, neovim, vim};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use tenon_sdk::{Buffer, ByteSlice, Function, Host, Result, Value, dict};

pub const MAX_SCROLLBACK: usize = 100_000;
/// What a terminal's window starts with, so that rows stay rows.
pub const WINDOW_OPTIONS: &str = "setlocal nowrap nolist nonumber norelativenumber signcolumn=no foldcolumn=0 nospell";

/// Whose rules a terminal follows.
pub enum Manner {
    Vim(vim::Settings),
    Neovim(neovim::Settings),
}

pub struct Session {
    pub buffer: Buffer,
    pub channel: i64,
    pub manner: Manner,
    pub emulator: RefCell<Emulator>,
    pub state: RefCell<State>,
}

#[derive(Default)]
pub struct State {
    pub has_ended: bool,
    pub title: String,
    pub palette: Palette,
}

#[derive(Default)]
struct Sessions(BTreeMap<i64, Rc<Session>>);

pub fn find(host: &Host, buffer: Buffer) -> Option<Rc<Session>> {
    host.state::<Sessions>().borrow().0.get(&buffer.0).cloned()
}

pub fn buffers(host: &Host) -> Vec<i64> {
    host.state::<Sessions>().borrow().0.keys().copied().collect()
}

/// Has `buffer` show `channel`, or a new one for 0.
pub fn open(
    host: &mut Host,
    buffer: Buffer,
    channel: i64,
    size: (usize, usize),
    manner: Manner,
) -> Result<Rc<Session>> {
    type Handler = fn(&Session, &mut Host, &Value) -> Result<bool>;
    let handlers: [(&str, Handler); 7] = [
        ("on_output", |own, host, given| own.read(host, given[0].bytes()).map(|()| true)),
        ("on_end", |own, host, given| own.end(host, given[0].number()?).map(|()| true)),
        ("on_key", Session::type_key),
        ("on_paste", |own, host, given| own.send(host, input::paste(given[0].bytes(), own.mode())).map(|()| true)),
        ("on_resize", |own, host, given| own.fit(host, (given[0].size(), given[1].size())).map(|()| true)),
        ("on_refresh", |own, host, _| own.refresh(host).map(|()| true)),
        ("on_close", |own, host, _| own.close(host).map(|()| true)),
    ];
    let mut details = dict! { "automatic" => matches!(manner, Manner::Vim(_)) };
    for (name, handle) in handlers {
        let run =
            move |host: &mut Host, given: &Value| find(host, buffer).map_or(Ok(false), |own| handle(&own, host, given));
        details.set(name, Function::new(host, run));
    }
    let channel = host.call("terminal_attach", (buffer, channel, details))?.number()?;
    let emulator = Emulator::new(size, 0).into();
    let session = Rc::new(Session { buffer, channel, manner, emulator, state: RefCell::default() });
    host.state::<Sessions>().borrow_mut().0.insert(buffer.0, Rc::clone(&session));
    session.refresh(host)?;
    Ok(session)
}

impl Session {
    pub fn mode(&self) -> alacritty_terminal::term::TermMode {
        *self.emulator.borrow().term.mode()
    }

    pub fn has_ended(&self) -> bool {
        self.state.borrow().has_ended
    }

    pub fn update(&self, host: &mut Host, changes: Value) -> Result<()> {
        host.call("terminal_update", (self.buffer, changes)).map(drop)
    }

    pub fn fire(&self, host: &mut Host, event: &str, data: Value) -> Result<()> {
        host.call("terminal_fire", (self.buffer, event, data)).map(drop)
    }

    pub fn set_palette(&self, host: &mut Host, palette: Palette) -> Result<()> {
        self.state.borrow_mut().palette = palette;
        self.update(host, dict! { "palette" => palette.iter().map(|rgb| rgb.map_or(-1, i64::from)).collect::<Value>() })
    }

    /// Input for a program that has gone, or no longer reads, is lost.
    pub fn send(&self, host: &mut Host, bytes: Vec<u8>) -> Result<()> {
        match &self.manner {
            Manner::Neovim(own) if own.is_internal => own.on_input.as_ref().map_or(Ok(()), |on_input| {
                on_input.call(host, ("input", self.channel, self.buffer, bytes.as_bstr())).map(drop)
            }),
            _ => host.call("chansend", (self.channel, Value::Blob(bytes))).map_or(Ok(()), |_| Ok(())),
        }
    }

    fn type_key(&self, host: &mut Host, given: &Value) -> Result<bool> {
        let bytes = input::key(given[0].bytes(), given[1].size(), (given[2].size(), given[3].size()), self.mode());
        match (bytes, &self.manner) {
            (None, _) => Ok(false),
            (_, Manner::Neovim(_)) if self.has_ended() => neovim::dismiss(host, self.buffer).map(|()| true),
            (Some(bytes), _) => self.send(host, bytes).map(|()| true),
        }
    }

    fn read(&self, host: &mut Host, output: &[u8]) -> Result<()> {
        let adds_returns = matches!(&self.manner, Manner::Neovim(own) if own.adds_returns);
        let with_returns = adds_returns.then(|| output.replace("\n", "\r\n"));
        let mut rest = with_returns.as_deref().unwrap_or(output);
        while !rest.is_empty() && find(host, self.buffer).is_some() {
            let wishes = self.emulator.borrow_mut().read(&mut rest);
            wishes.into_iter().try_for_each(|wish| self.grant(host, wish))?;
        }
        Ok(())
    }

    fn grant(&self, host: &mut Host, wish: Wish) -> Result<()> {
        match (wish, &self.manner) {
            (Wish::Reply(bytes), _) => self.send(host, bytes),
            (Wish::Bell, _) => self.fire(host, "bell", dict! {}),
            (Wish::Title(title), Manner::Vim(_)) => {
                self.state.borrow_mut().title.clone_from(&title);
                self.update(host, dict! { "title" => title })
            }
            (Wish::Title(title), _) => host.set_variable(self.buffer, "term_title", title),
            (Wish::Copy(text), Manner::Neovim(_)) => host.call("setreg", ("+", text)).map(drop),
            (Wish::Copy(_), _) => Ok(()),
            (Wish::Request(string), Manner::Vim(settings)) => {
                self.tell_color(host, &string)?;
                vim::obey(host, self.buffer, settings, &string)
            }
            (Wish::Request(string), _) => neovim::request(host, self, &string),
        }
    }

    /// Answers a question for the foreground or the background.
    pub fn tell_color(&self, host: &mut Host, request: &[u8]) -> Result<()> {
        let [b'\x1b', b']', b'1', which @ (b'0' | b'1'), b';', b'?'] = *request else { return Ok(()) };
        let [_, channels @ ..] = palette::defaults(host)?[usize::from(which - b'0')].to_be_bytes();
        let rgb = channels.map(|channel| format!("{channel:02x}{channel:02x}")).join("/");
        self.send(host, format!("\x1b]1{};rgb:{rgb}\x07", char::from(which)).into())
    }

    fn fit(&self, host: &mut Host, room: (usize, usize)) -> Result<()> {
        match &self.manner {
            Manner::Vim(_) if self.has_ended() => Ok(()),
            Manner::Vim(_) => vim::size_in_window(host, self.buffer, room).and_then(|size| self.resize(host, size)),
            Manner::Neovim(_) => self.resize(host, room),
        }
    }

    pub fn resize(&self, host: &mut Host, size: (usize, usize)) -> Result<()> {
        self.emulator.borrow_mut().resize(size);
        let (rows, columns) = self.emulator.borrow().size();
        match &self.manner {
            Manner::Neovim(own) if own.is_internal => Ok(()),
            _ if self.has_ended() => Ok(()),
            _ => host.call("jobresize", (self.channel, columns, rows)).map(drop),
        }
    }

    pub fn refresh(&self, host: &mut Host) -> Result<()> {
        let is_vim = matches!(self.manner, Manner::Vim(_));
        let limit = host.option(self.buffer, if is_vim { "termwinscroll" } else { "scrollback" })?.number()?;
        let changes = {
            let mut emulator = self.emulator.borrow_mut();
            emulator.scrollback = usize::try_from(limit).unwrap_or(MAX_SCROLLBACK);
            let (all, cursor_row) = (emulator.size().0, emulator.cursor().0);
            // Vim's buffer ends with the text.
            let used = (0..all).rfind(|&row| !emulator.row(row).is_empty()).map_or(0, |row| row + 1);
            let rows = if is_vim { used.max(cursor_row + usize::from(!self.has_ended())) } else { all };
            emulator.changes(rows)
        };
        self.update(host, changes)
    }

    /// Ends a terminal whose program could not be started.
    pub fn fail(&self, host: &mut Host, message: &str) -> Result<()> {
        self.read(host, message.as_bytes()).and_then(|()| self.end(host, -1))
    }

    fn end(&self, host: &mut Host, status: i64) -> Result<()> {
        self.state.borrow_mut().has_ended = true;
        if let Manner::Neovim(own) = &self.manner {
            let note = if own.is_internal { "[Terminal closed]".into() } else { format!("[Process exited {status}]") };
            self.emulator.borrow_mut().write(format!("\x1b[0m\r\n{note}").as_bytes());
        }
        self.refresh(host)?;
        self.update(host, dict! { "ended" => true })?;
        match &self.manner {
            Manner::Vim(settings) => vim::finish(host, self.buffer, settings),
            Manner::Neovim(_) => neovim::announce_end(host, self, status),
        }
    }

    fn close(&self, host: &mut Host) -> Result<()> {
        host.state::<Sessions>().borrow_mut().0.remove(&self.buffer.0);
        let is_cut_short = matches!(self.manner, Manner::Neovim(_)) && !self.has_ended();
        if is_cut_short { self.fire(host, "TermClose", dict! { "status" => -1 }) } else { Ok(()) }
    }
}
