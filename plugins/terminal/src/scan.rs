//! Picks out of a program's output what the emulator must not get as it is.

/// A longer string is dropped whole.
const MAX_STRING: usize = 8 << 20;
const MAX_MODE_CHANGE: usize = 64;
const ESC: u8 = 0x1b;
const BEL: u8 = 0x07;
const CANCEL: [u8; 2] = [0x18, 0x1a];

#[derive(Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    Plain(&'a [u8]),
    /// Bytes that were held back until their meaning was clear.
    Held(Vec<u8>),
    /// An OSC, DCS or APC string from its ESC on, and what ended it.
    Request(Vec<u8>, &'static [u8]),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Text,
    Escape,
    Control,
    /// After `ESC [ ?`.
    ModeChange,
    InString,
    /// After an ESC in a string.
    Closing,
}

#[derive(Default)]
pub struct Scanner {
    state: State,
    held: Vec<u8>,
}

/// The emulator knows the alternate screen only by its newest number.
fn with_known_modes(sequence: &[u8]) -> Vec<u8> {
    let [b'\x1b', b'[', b'?', modes @ .., last @ (b'h' | b'l')] = sequence else { return sequence.to_vec() };
    let known =
        modes.split(|&byte| byte == b';').map(|mode| if matches!(mode, b"47" | b"1047") { b"1049" } else { mode });
    [b"\x1b[?", &known.collect::<Vec<_>>().join(&b';')[..], &[*last]].concat()
}

/// How much of `bytes` is sure to be of no interest.
fn plain_length(bytes: &[u8]) -> usize {
    let is_dull = |&at: &usize| matches!(bytes[at + 1..], [b'[', next, ..] if next != b'?');
    memchr::memchr_iter(ESC, bytes).find(|at| !is_dull(at)).unwrap_or(bytes.len())
}

impl Scanner {
    /// Takes the next piece off `bytes`. `None` when they have all been taken.
    pub fn next<'a>(&mut self, bytes: &mut &'a [u8]) -> Option<Piece<'a>> {
        while let Some((&byte, rest)) = bytes.split_first() {
            if self.state == State::Text && byte != ESC {
                return bytes.split_off(..plain_length(bytes)).map(Piece::Plain);
            }
            let is_start = matches!(self.state, State::Escape | State::Control | State::ModeChange);
            self.state = match (self.state, byte) {
                (State::Text, _) => State::Escape,
                (State::Escape, b'[') => State::Control,
                (State::Escape, b']' | b'P' | b'_') => State::InString,
                (State::Control, b'?') => State::ModeChange,
                (State::ModeChange, b'0'..=b'9' | b';') if self.held.len() < MAX_MODE_CHANGE => State::ModeChange,
                (State::ModeChange, b'h' | b'l') => {
                    self.held.push(byte);
                    *bytes = rest;
                    return Some(Piece::Held(with_known_modes(&self.finish())));
                }
                _ if is_start => return Some(Piece::Held(self.finish())),
                (State::InString, ESC) => State::Closing,
                (State::InString, BEL) | (State::Closing, b'\\') => {
                    *bytes = rest;
                    let string = Some(self.finish()).filter(|string| string.len() < MAX_STRING);
                    let ending: &[u8] = if byte == BEL { b"\x07" } else { b"\x1b\\" };
                    return Some(string.map_or(Piece::Plain(b""), |string| Piece::Request(string, ending)));
                }
                (State::Closing, _) => {
                    (self.held, self.state) = (vec![ESC], State::Escape);
                    continue;
                }
                _ if CANCEL.contains(&byte) => {
                    self.finish();
                    continue;
                }
                _ => State::InString,
            };
            if self.state != State::Closing && self.held.len() < MAX_STRING {
                self.held.push(byte);
            }
            *bytes = rest;
        }
        None
    }

    fn finish(&mut self) -> Vec<u8> {
        self.state = State::Text;
        std::mem::take(&mut self.held)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What the emulator gets, with requests in angle brackets.
    fn scanned(output: &str, size: usize) -> String {
        let (mut scanner, mut all) = (Scanner::default(), Vec::new());
        for mut chunk in output.as_bytes().chunks(size) {
            while let Some(piece) = scanner.next(&mut chunk) {
                match piece {
                    Piece::Plain(bytes) => all.extend(bytes),
                    Piece::Held(bytes) => all.extend(bytes),
                    Piece::Request(bytes, _) => all.extend([b"<", &bytes[1..], b">"].concat()),
                }
            }
        }
        String::from_utf8(all).unwrap()
    }

    #[test]
    fn pieces_do_not_depend_on_how_the_output_is_cut() {
        let output = "a\x1b[1mb\x1b]7;x\x07c\x1b_G\x1b\\\x1b[?25;1047h\x1b]0;lost\x1b[0m\x1bM\x1b[?1$p";
        for size in 1..=output.len() {
            assert_eq!(scanned(output, size), "a\x1b[1mb<]7;x>c<_G>\x1b[?25;1049h\x1b[0m\x1bM\x1b[?1$p");
        }
    }
}
