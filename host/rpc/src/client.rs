//! The other end: a connection from a program that has no editor, for `--remote` and its kin.

use crate::msgpack::Inbox;
use crate::peer::{RESPONSE, error_text, pack_call};
use std::fs::File;
use std::io::{self, Read, Write};
use tenon_editor::{Error, Result, Str, Value, bail, error};

pub struct Client {
    socket: File,
    inbox: Inbox,
}

impl Client {
    pub fn connect(address: &Str) -> io::Result<Client> {
        Ok(Client { socket: crate::server::connect(address)?.into(), inbox: Inbox::default() })
    }

    /// Blocks until the answer comes.
    pub fn request(&mut self, method: &str, args: &[Value]) -> Result<Value> {
        self.socket.write_all(&pack_call(Some(1), method.as_bytes(), args)).map_err(|problem| error!("{problem}"))?;
        loop {
            match &self.next_message()?[..] {
                [Value::Number(RESPONSE), _, Value::Null, result] => return Ok(result.clone()),
                [Value::Number(RESPONSE), _, error, _] => return Err(Error::new(error_text(error))),
                _ => {}
            }
        }
    }

    /// Blocks until any message comes, and gives its parts.
    pub fn next_message(&mut self) -> Result<Vec<Value>> {
        let mut piece = [0; 16 * 1024];
        loop {
            if let Some(Value::List(parts)) = self.inbox.next_value()? {
                return Ok(parts.to_vec());
            }
            match self.socket.read(&mut piece) {
                Ok(count @ 1..) => self.inbox.push(&piece[..count]),
                _ => bail!("the server has closed the connection"),
            }
        }
    }
}
