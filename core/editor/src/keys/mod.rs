//! Keys, and the bytes that stand for them in strings.
//!
//! Strings use Vim's bytes, since plugins compare against them: a special key is 0x80 and a two-byte code.
//! In UTF-8 no character starts with 0x80, so text needs no escaping.

mod notation;

pub use notation::{key_name, parse_key_name, to_notation};

use tenon_text::{Str, chars};

const SPECIAL: u8 = 0x80;
const MODIFIER: u8 = 0xFC;
/// What `<SID>` and `<SNR>` become in a mapping, where they also start the names of functions.
pub const SNR_KEY: &[u8] = b"\x80\xfdR";
const NUL_CODE: [u8; 2] = [0xFF, b'X'];

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Mods: u8 {
        const SHIFT = 0x02;
        const CTRL = 0x04;
        const ALT = 0x08;
        const META = 0x10;
        const DOUBLE_CLICK = 0x20;
        const TRIPLE_CLICK = 0x40;
        const SUPER = 0x80;
    }
}

impl Mods {
    pub const NONE: Mods = Mods::empty();
}

macro_rules! named_keys {
    ($($variant:ident $name:literal $code:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Named { $($variant),* }

        const NAMED: &[(Named, &str, &[u8; 2])] = &[$((Named::$variant, $name, $code)),*];
    };
}

named_keys! {
    Backspace "BS" b"kb"  Delete "Del" b"kD"  Insert "Insert" b"kI"  BackTab "S-Tab" b"kB"
    Up "Up" b"ku"  Down "Down" b"kd"  Left "Left" b"kl"  Right "Right" b"kr"
    Home "Home" b"kh"  End "End" b"@7"  PageUp "PageUp" b"kP"  PageDown "PageDown" b"kN"
    Help "Help" b"%1"  Undo "Undo" b"&8"
    F1 "F1" b"k1"  F2 "F2" b"k2"  F3 "F3" b"k3"  F4 "F4" b"k4"  F5 "F5" b"k5"  F6 "F6" b"k6"
    F7 "F7" b"k7"  F8 "F8" b"k8"  F9 "F9" b"k9"  F10 "F10" b"k;"  F11 "F11" b"F1"  F12 "F12" b"F2"
    F13 "F13" b"F3"  F14 "F14" b"F4"  F15 "F15" b"F5"  F16 "F16" b"F6"  F17 "F17" b"F7"  F18 "F18" b"F8"
    F19 "F19" b"F9"  F20 "F20" b"FA"  F21 "F21" b"FB"  F22 "F22" b"FC"  F23 "F23" b"FD"  F24 "F24" b"FE"
    PadHome "kHome" b"K1"  PadPageUp "kPageUp" b"K3"  PadEnd "kEnd" b"K4"  PadPageDown "kPageDown" b"K5"
    PadPlus "kPlus" b"K6"  PadMinus "kMinus" b"K7"  PadDivide "kDivide" b"K8"  PadMultiply "kMultiply" b"K9"
    PadEnter "kEnter" b"KA"  PadPoint "kPoint" b"KB"  PadDelete "kDel" b"\xfdP"  PadInsert "kInsert" b"\xfdO"
    Pad0 "k0" b"KC"  Pad1 "k1" b"KD"  Pad2 "k2" b"KE"  Pad3 "k3" b"KF"  Pad4 "k4" b"KG"
    Pad5 "k5" b"KH"  Pad6 "k6" b"KI"  Pad7 "k7" b"KJ"  Pad8 "k8" b"KK"  Pad9 "k9" b"KL"
    LeftMouse "LeftMouse" b"\xfd,"  LeftDrag "LeftDrag" b"\xfd-"  LeftRelease "LeftRelease" b"\xfd."
    MiddleMouse "MiddleMouse" b"\xfd/"  MiddleDrag "MiddleDrag" b"\xfd0"  MiddleRelease "MiddleRelease" b"\xfd1"
    RightMouse "RightMouse" b"\xfd2"  RightDrag "RightDrag" b"\xfd3"  RightRelease "RightRelease" b"\xfd4"
    X1Mouse "X1Mouse" b"\xfdY"  X2Mouse "X2Mouse" b"\xfd\\"  MouseMove "MouseMove" b"\xfdd"
    WheelUp "ScrollWheelUp" b"\xfdK"  WheelDown "ScrollWheelDown" b"\xfdL"
    WheelRight "ScrollWheelRight" b"\xfdM"  WheelLeft "ScrollWheelLeft" b"\xfdN"
    Paste "PasteStart" b"PS"  PasteEnd "PasteEnd" b"PE"
    FocusGained "FocusGained" b"\xfdb"  FocusLost "FocusLost" b"\xfdc"  CursorHold "CursorHold" b"\xfd`"
    Ignore "Ignore" b"\xfd5"  Snr "SNR" b"\xfdR"  Plug "Plug" b"\xfdS"
    Cmd "Cmd" b"\xfdh"  ScriptCmd "ScriptCmd" b"\xfdi"  Callback "Callback" b"\xfdg"  Osc "xOSC" b"\xfdo"
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    /// Control characters included: CTRL-W is `Char('\x17')`.
    Char(char),
    /// A character with modifiers that no character can express, such as `<M-l>`.
    Chord(char, Mods),
    Named(Named, Mods),
    /// A byte that is not part of valid UTF-8.
    Byte(u8),
}

/// The control character typed as CTRL and `letter`.
pub const fn ctrl(letter: char) -> char {
    (letter.to_ascii_uppercase() as u8 ^ 0x40) as char
}

impl Key {
    pub const ESC: Key = Key::Char('\x1b');
    pub const ENTER: Key = Key::Char('\r');
    pub const CTRL_C: Key = Key::Char(ctrl('c'));

    pub const fn named(name: Named) -> Key {
        Key::Named(name, Mods::NONE)
    }

    /// The key with `mods` held, in its simplest form: CTRL and `a` is the control character.
    pub fn with(self, mods: Mods) -> Key {
        let (mut c, mut mods) = match self {
            Key::Named(name, own) => return Key::Named(name, own | mods),
            Key::Byte(_) => return self,
            Key::Char(c) => (c, mods),
            Key::Chord(c, own) => (c, own | mods),
        };
        if c == '\t' && mods.contains(Mods::SHIFT) {
            return Key::Named(Named::BackTab, mods - Mods::SHIFT);
        }
        if c.is_alphabetic() && mods.contains(Mods::SHIFT) {
            c = chars::to_upper(c);
            mods.set(Mods::SHIFT, mods.contains(Mods::CTRL));
        }
        if (mods - Mods::ALT) == Mods::CTRL && matches!(c, '?'..='_' | 'a'..='z') {
            (c, mods) = (ctrl(c), mods - Mods::CTRL);
        }
        if mods.is_empty() { Key::Char(c) } else { Key::Chord(c, mods) }
    }

    pub fn char(self) -> Option<char> {
        if let Key::Char(c) = self { Some(c) } else { None }
    }

    /// The number that stands for it in 'wildchar': Vim's, with any modifiers of a special key above its code.
    pub fn number(self) -> Option<i64> {
        match self {
            Key::Char(c) => Some(u32::from(c).into()),
            Key::Named(name, mods) => {
                let &[low, high] = NAMED[name as usize].2;
                Some(-i64::from(u32::from_le_bytes([low, high, mods.bits(), 0])))
            }
            _ => None,
        }
    }

    pub fn of_number(number: i64) -> Option<Key> {
        match u32::try_from(number.unsigned_abs()).ok()?.to_le_bytes() {
            _ if number > 0 => char::from_u32(number as u32).map(Key::Char),
            [low, high, mods, _] => {
                let &(name, ..) = NAMED.iter().find(|(.., code)| **code == [low, high])?;
                Some(Key::Named(name, Mods::from_bits_truncate(mods)))
            }
        }
    }

    pub fn push_to(self, bytes: &mut Vec<u8>) {
        if let Key::Chord(_, mods) | Key::Named(_, mods) = self
            && !mods.is_empty()
        {
            bytes.extend([SPECIAL, MODIFIER, mods.bits()]);
        }
        match self {
            Key::Char('\0') | Key::Chord('\0', _) => bytes.extend([SPECIAL, NUL_CODE[0], NUL_CODE[1]]),
            Key::Char(c) | Key::Chord(c, _) => chars::push_char(bytes, c),
            Key::Named(name, _) => bytes.extend([SPECIAL].iter().chain(NAMED[name as usize].2)),
            Key::Byte(byte) => bytes.push(byte),
        }
    }
}

/// The key that `bytes`, which are not empty, start with, and its length.
fn decode_first(bytes: &[u8]) -> (Key, usize) {
    if let [SPECIAL, first, second, rest @ ..] = bytes {
        if *first == MODIFIER && !rest.is_empty() && !rest.starts_with(&[SPECIAL, MODIFIER]) {
            let (key, len) = decode_first(rest);
            return (key.with(Mods::from_bits_truncate(*second)), 3 + len);
        }
        if [*first, *second] == NUL_CODE {
            return (Key::Char('\0'), 3);
        }
        if let Some(&(name, ..)) = NAMED.iter().find(|(.., code)| **code == [*first, *second]) {
            return (Key::named(name), 3);
        }
    }
    match chars::decode(bytes) {
        (c, len) if len == c.len_utf8() => (Key::Char(c), len),
        _ => (Key::Byte(bytes[0]), 1),
    }
}

/// The keys in a string, as `feedkeys()` and `:normal` read them.
pub fn decode(mut bytes: &[u8]) -> Vec<Key> {
    let mut keys = Vec::with_capacity(bytes.len());
    while !bytes.is_empty() {
        let (key, len) = decode_first(bytes);
        keys.push(key);
        bytes = &bytes[len..];
    }
    keys
}

pub fn encode(keys: &[Key]) -> Str {
    let mut bytes = Vec::with_capacity(keys.len());
    keys.iter().for_each(|key| key.push_to(&mut bytes));
    bytes.into()
}
