//! Listening for clients. Nothing listens until something asks for it, and only the user can reach a socket.

use crate::Channel;
use std::fs::{self, DirBuilder};
use std::io::{self, ErrorKind};
use std::net::{TcpListener, TcpStream};
use std::os::fd::OwnedFd;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use tenon_editor::autocmd::Event;
use tenon_editor::files::path;
use tenon_editor::{Editor, Str};
use tenon_events::{Source, socket, stream};

#[derive(Default)]
struct Servers {
    /// The first is `v:servername`.
    all: Vec<(Str, Source)>,
    names_made: usize,
}

/// Removes a socket's file once nothing listens there.
struct SocketFile(PathBuf);

impl Drop for SocketFile {
    fn drop(&mut self) {
        fs::remove_file(&self.0).ok();
    }
}

/// The host and port of an address such as `127.0.0.1:6666`. No port means any that is free.
fn host_and_port(address: &Str) -> Option<(String, u16)> {
    let text = address.lossy();
    let (host, port) = text.rsplit_once(':').filter(|(host, _)| !host.is_empty() && !host.contains('/'))?;
    Some((host.trim_matches(['[', ']']).to_owned(), if port.is_empty() { 0 } else { port.parse().ok()? }))
}

pub fn connect_tcp(address: &Str) -> io::Result<OwnedFd> {
    let socket = TcpStream::connect(host_and_port(address).ok_or(ErrorKind::InvalidInput)?)?;
    socket.set_nodelay(true)?;
    Ok(socket.into())
}

pub fn connect(address: &Str) -> io::Result<OwnedFd> {
    if host_and_port(address).is_some() {
        connect_tcp(address)
    } else {
        Ok(UnixStream::connect(address.as_path())?.into())
    }
}

/// A folder that only the user can enter.
fn private_folder() -> io::Result<PathBuf> {
    // SAFETY: a plain system call, which cannot fail.
    let user = unsafe { libc::geteuid() };
    let is_private = |folder: &Path| {
        fs::symlink_metadata(folder).is_ok_and(|own| own.is_dir() && own.uid() == user && own.mode() & 0o077 == 0)
    };
    if let Some(folder) = std::env::var_os("XDG_RUNTIME_DIR").map(PathBuf::from).filter(|folder| is_private(folder)) {
        return Ok(folder);
    }
    let shared = Some(std::env::temp_dir()).filter(|folder| folder.is_dir()).unwrap_or_else(|| "/tmp".into());
    let folder = path::absolute(&shared.join(format!("tenon-{user}")));
    DirBuilder::new().mode(0o700).create(&folder).ok();
    if is_private(&folder) { Ok(folder) } else { Err(io::Error::other(format!("{} is not private", folder.display()))) }
}

/// A bare word names a new socket in the private folder.
fn socket_path(ed: &mut Editor, address: &Str) -> io::Result<Str> {
    if address.contains(&b'/') {
        return Ok(address.clone());
    }
    let servers = ed.state::<Servers>();
    servers.names_made += 1;
    let name = if address.is_empty() { "nvim".into() } else { address.lossy() };
    Ok(private_folder()?.join(format!("{name}.{}.{}", std::process::id(), servers.names_made - 1)).into())
}

fn bind_path(path: &Path) -> io::Result<UnixListener> {
    let is_socket = fs::symlink_metadata(path).is_ok_and(|own| own.file_type().is_socket());
    if is_socket && UnixStream::connect(path).is_err_and(|error| error.kind() == ErrorKind::ConnectionRefused) {
        // An editor that was killed has left it behind.
        fs::remove_file(path)?;
    }
    socket::listen_privately(path)
}

/// Gives the address that it listens at. A server is the user's, as its clients are.
pub fn start(ed: &mut Editor, address: &Str) -> io::Result<Str> {
    let (listener, address, file): (OwnedFd, Str, _) = match host_and_port(address) {
        Some((host, port)) => {
            let listener = TcpListener::bind((host.as_str(), port))?;
            let port = listener.local_addr()?.port();
            (listener.into(), format!("{host}:{port}").into(), None)
        }
        None => {
            let address = socket_path(ed, address)?;
            let listener = bind_path(address.as_path())?;
            let file = SocketFile(path::absolute(address.as_path()));
            (listener.into(), address, Some(file))
        }
    };
    let doorway = listener.try_clone()?;
    let on_client = move |ed: &mut Editor, _| {
        let _removed_with_the_listener = &file;
        if let Ok(client) = socket::accept(&doorway) {
            let channel = Channel::new(ed, "socket", true);
            let source = Some(stream::open(ed, client));
            channel.streams[..2].iter().for_each(|stream| stream.set(source));
            channel.converse(ed);
            channel.announce(ed, Event::ChanOpen);
        }
        Ok(())
    };
    let source = ed.as_user(|ed| stream::watch(ed, listener, libc::POLLIN, on_client));
    ed.state::<Servers>().all.push((address.clone(), source));
    publish(ed);
    Ok(address)
}

/// False when nothing listens there.
pub fn stop(ed: &mut Editor, address: &Str) -> bool {
    let all = &mut ed.state::<Servers>().all;
    let Some(index) = all.iter().position(|(own, _)| own == address) else { return false };
    let (_, source) = all.remove(index);
    tenon_events::cancel(ed, source);
    publish(ed);
    true
}

fn publish(ed: &mut Editor) {
    let first = addresses(ed).into_iter().next();
    ed.set_vvar("servername", first.unwrap_or_default());
}

pub fn addresses(ed: &mut Editor) -> Vec<Str> {
    ed.state::<Servers>().all.iter().map(|(address, _)| address.clone()).collect()
}

/// `v:servername`. The first one to ask starts the server.
pub fn own_address(ed: &mut Editor) -> Option<Str> {
    let servers = ed.state::<Servers>();
    if servers.all.is_empty() && servers.names_made == 0 {
        start(ed, &Str::new()).ok();
    }
    addresses(ed).into_iter().next()
}
