//! How the bytes of a channel are cut into messages.

use bstr::ByteSlice;
use tenon_editor::{Editor, Result, Value, bail, show};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Lines,
    Raw,
    Json,
    Js,
    Lsp,
    Dap,
    Blob,
}

const MODES: [(&str, Mode); 7] = [
    ("nl", Mode::Lines),
    ("raw", Mode::Raw),
    ("blob", Mode::Blob),
    ("json", Mode::Json),
    ("js", Mode::Js),
    ("lsp", Mode::Lsp),
    ("dap", Mode::Dap),
];

impl Mode {
    pub fn named(name: &[u8]) -> Result<Mode> {
        let Some(&(_, mode)) = MODES.iter().find(|(own, _)| own.as_bytes() == name) else {
            bail!("E475: Invalid argument: {}", show(name));
        };
        Ok(mode)
    }

    pub fn label(self) -> String {
        MODES.iter().find(|(_, own)| *own == self).map(|(name, _)| name.to_uppercase()).unwrap_or_default()
    }

    pub fn is_structured(self) -> bool {
        !matches!(self, Mode::Lines | Mode::Raw | Mode::Blob)
    }

    /// Whether a message is a dictionary behind an HTTP header.
    pub fn has_headers(self) -> bool {
        matches!(self, Mode::Lsp | Mode::Dap)
    }

    /// Takes the first whole message from `bytes`. Once the stream `has_ended`, an unfinished line is one too.
    pub fn cut(self, bytes: &mut &[u8], has_ended: bool) -> Option<Vec<u8>> {
        let (body, length) = match self {
            _ if bytes.is_empty() => return None,
            Mode::Raw | Mode::Blob => (0..bytes.len(), bytes.len()),
            Mode::Lines | Mode::Js => match bytes.find_byte(b'\n') {
                Some(end) => (0..end, end + 1),
                None => has_ended.then_some((0..bytes.len(), bytes.len()))?,
            },
            Mode::Json => {
                let mut values = serde_json::Deserializer::from_slice(bytes).into_iter::<serde::de::IgnoredAny>();
                let end = match values.next()? {
                    Ok(_) => values.byte_offset(),
                    Err(error) if error.is_eof() => return None,
                    Err(_) => bytes.find_byte(b'\n').map_or(bytes.len(), |end| end + 1),
                };
                (0..end, end)
            }
            Mode::Lsp | Mode::Dap => {
                let start = bytes.find("\r\n\r\n")? + 4;
                let header = bytes[..start].to_ascii_lowercase();
                let size = header.split_once_str("content-length:").map_or(0, |(_, rest)| {
                    tenon_editor::value::parse_number(rest.trim_ascii_start()).0.max(0) as usize
                });
                start.checked_add(size).filter(|&end| end <= bytes.len()).map(|end| (start..end, end))?
            }
        };
        let message = bytes[body].to_vec();
        *bytes = &bytes[length..];
        Some(message)
    }

    /// `None` for a malformed message.
    pub fn decode(self, ed: &mut Editor, message: Vec<u8>) -> Option<Value> {
        let decoder = match self {
            Mode::Lines | Mode::Raw => return Some(message.replace(b"\0", b"\n").into()),
            Mode::Blob => return Some(tenon_editor::Blob::new(message).into()),
            Mode::Js => "js_decode",
            Mode::Json | Mode::Lsp | Mode::Dap => "json_decode",
        };
        ed.catching(|ed| ed.call(decoder, &[message.into()])).ok()
    }

    pub fn encode(self, ed: &mut Editor, message: Value) -> Result<Vec<u8>> {
        let text = ed.call(if self == Mode::Js { "js_encode" } else { "json_encode" }, &[message])?.to_str()?;
        Ok(match self {
            Mode::Lsp | Mode::Dap => [format!("Content-Length: {}\r\n\r\n", text.len()).as_bytes(), &text].concat(),
            _ => [&text[..], b"\n"].concat(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn messages(mode: Mode, mut bytes: &[u8]) -> (Vec<String>, usize) {
        let all =
            std::iter::from_fn(|| mode.cut(&mut bytes, false)).map(|message| show(&message).to_string()).collect();
        (all, bytes.len())
    }

    #[test]
    fn an_unfinished_message_waits() {
        assert_eq!(messages(Mode::Lines, b"a\n\nbc"), (vec!["a".into(), "".into()], 2));
        assert_eq!(messages(Mode::Json, b"[1,\"]\"][2,"), (vec!["[1,\"]\"]".into()], 3));
        assert_eq!(
            messages(Mode::Lsp, b"Content-Length: 2\r\n\r\n{}Content-Length: 9\r\n\r\n{"),
            (vec!["{}".into()], 22)
        );
    }
}
