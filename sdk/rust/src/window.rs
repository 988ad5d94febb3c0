//! Windows and their cursors.

use crate::host::slot;
use crate::{Buffer, Host, Position, Result};

/// A window by its id. Using one that was closed is an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Window(pub i64);

impl Host {
    #[inline]
    pub fn current_window(&mut self) -> Window {
        Window(slot!(self, current_window))
    }

    /// The windows of the current tab page.
    pub fn windows(&mut self) -> Result<Vec<Window>> {
        self.call("nvim_tabpage_list_wins", (0,))?.items().iter().map(|id| id.number().map(Window)).collect()
    }
}

impl Window {
    /// Whichever window is current when it is used.
    pub const CURRENT: Self = Self(0);

    pub fn exists(self, host: &mut Host) -> Result<bool> {
        Ok(host.call("nvim_win_is_valid", (self,))?.is_truthy())
    }

    pub fn buffer(self, host: &mut Host) -> Result<Buffer> {
        Ok(Buffer(host.call("nvim_win_get_buf", (self,))?.number()?))
    }

    #[inline]
    pub fn cursor(self, host: &mut Host) -> Result<Position> {
        let mut position = Position::default();
        let status = slot!(host, cursor, self.0, &mut position);
        host.check(status).map(|()| position)
    }

    #[inline]
    pub fn set_cursor(self, host: &mut Host, position: Position) -> Result<()> {
        let status = slot!(host, set_cursor, self.0, position);
        host.check(status)
    }

    pub fn set_buffer(self, host: &mut Host, buffer: Buffer) -> Result<()> {
        host.call("nvim_win_set_buf", (self, buffer)).map(drop)
    }

    /// Runs Ex commands as if this were the current window.
    pub fn execute(self, host: &mut Host, commands: impl AsRef<[u8]>) -> Result<()> {
        let window = if self == Self::CURRENT { host.current_window() } else { self };
        host.call("win_execute", (window, commands.as_ref())).map(drop)
    }

    /// Makes this the current window.
    pub fn enter(self, host: &mut Host) -> Result<()> {
        host.call("nvim_set_current_win", (self,)).map(drop)
    }

    pub fn close(self, host: &mut Host) -> Result<()> {
        host.call("nvim_win_close", (self, false)).map(drop)
    }
}
