//! The C library's converters. Vim uses them too, so a file means the same in both editors.

use std::ffi::CStr;
use std::{io, ptr};

const NAME_BYTES: usize = 32;

/// The name of an encoding that the system knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SystemName([u8; NAME_BYTES]);

impl SystemName {
    pub(super) fn find(name: &[u8]) -> Option<SystemName> {
        let name: &[u8] = if name == b"macroman" { b"macintosh" } else { name };
        // A suffix such as //IGNORE would make the converter drop text.
        let is_plain = name.iter().all(|byte| byte.is_ascii_alphanumeric() || b"-.:".contains(byte));
        let mut padded = [0; NAME_BYTES];
        padded[..NAME_BYTES - 1].get_mut(..name.len()).filter(|_| is_plain)?.copy_from_slice(name);
        Some(SystemName(padded)).filter(|name| name.decoder().is_some())
    }

    pub(super) fn decoder(&self) -> Option<Converter> {
        Converter::open(CStr::from_bytes_until_nul(&self.0).ok()?, c"UTF-8")
    }

    pub(super) fn encoder(&self) -> Option<Converter> {
        Converter::open(c"UTF-8", CStr::from_bytes_until_nul(&self.0).ok()?)
    }
}

pub(super) struct Converter(libc::iconv_t);

impl Converter {
    fn open(from: &CStr, to: &CStr) -> Option<Converter> {
        // SAFETY: both names end in NUL.
        let handle = unsafe { libc::iconv_open(to.as_ptr(), from.as_ptr()) };
        (handle as isize != -1).then(|| Converter(handle))
    }

    /// Converts up to the first bytes that cannot be, and gives what is left.
    pub fn convert<'a>(&mut self, mut input: &'a [u8], output: &mut Vec<u8>) -> &'a [u8] {
        while self.step(Some(&mut input), output) {}
        // Some converters hold a character back, or have a shift state to end.
        while self.step(None, output) {}
        input
    }

    /// All of `input`, or `None`.
    pub fn convert_whole(&mut self, input: &[u8]) -> Option<Vec<u8>> {
        let mut output = Vec::with_capacity(input.len());
        self.convert(input, &mut output).is_empty().then_some(output)
    }

    /// Says whether it stopped only for lack of room.
    fn step(&mut self, input: Option<&mut &[u8]>, output: &mut Vec<u8>) -> bool {
        const LEAST_ROOM: usize = 32;
        let (mut source, mut left) = input.as_ref().map_or((ptr::null(), 0), |bytes| (bytes.as_ptr(), bytes.len()));
        output.reserve(LEAST_ROOM);
        let spare = output.spare_capacity_mut();
        let (mut target, mut room) = (spare.as_mut_ptr().cast(), spare.len());
        // SAFETY: iconv() reads `left` bytes at `source`, writes at most `room` at `target`, and lowers both counts by
        // what it has used.
        let status = unsafe {
            let status = libc::iconv(self.0, (&raw mut source).cast(), &mut left, &mut target, &mut room);
            output.set_len(output.capacity() - room);
            status
        };
        let is_full = status == usize::MAX && io::Error::last_os_error().raw_os_error() == Some(libc::E2BIG);
        if let Some(bytes) = input {
            *bytes = &bytes[bytes.len() - left..];
        }
        is_full
    }
}

impl Drop for Converter {
    fn drop(&mut self) {
        // SAFETY: the handle is open, and is not used again.
        unsafe { libc::iconv_close(self.0) };
    }
}
