//! Listening sockets.

use socket2::{Domain, SockAddr, SockRef, Socket, Type};
use std::fs::{self, Permissions};
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixListener;
use std::path::Path;

const BACKLOG: i32 = 128;

/// Only the user can connect, and nobody can before that is so.
pub fn listen_privately(path: &Path) -> io::Result<UnixListener> {
    let socket = Socket::new(Domain::UNIX, Type::STREAM, None)?;
    socket.bind(&SockAddr::unix(path)?)?;
    fs::set_permissions(path, Permissions::from_mode(0o600))?;
    socket.listen(BACKLOG)?;
    Ok(OwnedFd::from(socket).into())
}

/// The next client of a listening socket of any kind.
pub fn accept(listener: &OwnedFd) -> io::Result<OwnedFd> {
    let (client, address) = SockRef::from(listener).accept()?;
    if !address.is_unix() {
        client.set_tcp_nodelay(true).ok();
    }
    Ok(client.into())
}
