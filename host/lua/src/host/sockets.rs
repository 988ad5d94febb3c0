//! Calls on the descriptors of sockets, pipes and terminals, for `vim.uv`. None of them waits.

use super::{answer, results};
use socket2::{Domain, Protocol, SockAddr, SockRef, Socket, Type};
use std::io::{self, ErrorKind, IsTerminal};
use std::mem::MaybeUninit;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::os::fd::{AsRawFd, BorrowedFd, IntoRawFd};
use std::time::Duration;
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Str, Value, dict, list};

pub const ROWS: &[Builtin] = &[
    Builtin::new(2..=2, |_, args| Ok(answer(new_socket(args))), "socket({family}, {type}): a descriptor."),
    Builtin::new(2..=2, |_, args| Ok(answer(socket_pair(args))), "socket_pair({type}, {protocol}): two descriptors."),
    Builtin::new(0..=0, |_, _| Ok(answer(pipe())), "pipe(): the descriptors for reading and writing."),
    Builtin::new(2..=5, call, "descriptor({fd}, {operation}, ...): its result, or a failure."),
];

const LARGEST_DATAGRAM: usize = 64 * 1024;

fn invalid<T>(_: T) -> io::Error {
    ErrorKind::InvalidInput.into()
}

fn integer<T: TryFrom<i64>>(args: Args, index: usize) -> io::Result<T> {
    args.number(index).map_err(invalid)?.try_into().map_err(invalid)
}

fn parsed<T: std::str::FromStr>(args: Args, index: usize) -> io::Result<T> {
    args.string(index).map_err(invalid)?.lossy().parse().map_err(invalid)
}

fn new_socket(args: Args) -> io::Result<Value> {
    let socket = Socket::new(Domain::from(integer::<i32>(args, 0)?), Type::from(integer::<i32>(args, 1)?), None)?;
    Ok(socket.into_raw_fd().into())
}

fn socket_pair(args: Args) -> io::Result<Value> {
    let protocol = Some(Protocol::from(integer::<i32>(args, 1)?));
    let (one, other) = Socket::pair(Domain::UNIX, Type::from(integer::<i32>(args, 0)?), protocol)?;
    Ok(list![one.into_raw_fd(), other.into_raw_fd()])
}

fn pipe() -> io::Result<Value> {
    io::pipe().map(|(reader, writer)| list![reader.into_raw_fd(), writer.into_raw_fd()])
}

/// A path, or an IP address with a port after it.
fn address(args: Args) -> io::Result<SockAddr> {
    match args.get(1) {
        Some(_) => Ok(SocketAddr::new(parsed(args, 0)?, integer(args, 1)?).into()),
        None => SockAddr::unix(args.string(0).map_err(invalid)?.as_path()),
    }
}

pub fn describe_ip(address: SocketAddr) -> Dict {
    let family = if address.is_ipv4() { "inet" } else { "inet6" };
    dict! { "ip" => address.ip().to_string(), "port" => u32::from(address.port()), "family" => family }
}

fn describe(address: &SockAddr) -> Value {
    match address.as_socket() {
        Some(address) => describe_ip(address).into(),
        None => address.as_pathname().map(Str::from).unwrap_or_default().into(),
    }
}

fn call(_: &mut Editor, args: Args) -> Result<Value> {
    let Ok(fd @ 0..) = integer(args, 0) else { return Ok(answer(Err(io::Error::from_raw_os_error(libc::EBADF)))) };
    // SAFETY: calls on a descriptor that is not open just fail.
    let fd = unsafe { BorrowedFd::borrow_raw(fd) };
    Ok(answer(perform(fd, &args.string(1)?.lossy(), Args(&args[2..]))))
}

fn perform(fd: BorrowedFd, operation: &str, args: Args) -> io::Result<Value> {
    let socket = SockRef::from(&fd);
    Ok(match operation {
        "accept" => socket.accept()?.0.into_raw_fd().into(),
        "name" => describe(&socket.local_addr()?),
        "peer" => describe(&socket.peer_addr()?),
        "kind" => kind(fd).into(),
        "send_buffer" => socket.send_buffer_size()?.into(),
        "recv_buffer" => socket.recv_buffer_size()?.into(),
        "send" => {
            let bytes = args.string(0).map_err(invalid)?;
            if args.len() > 1 { socket.send_to(&bytes, &address(Args(&args[1..]))?) } else { socket.send(&bytes) }?
                .into()
        }
        "write" => {
            let bytes = args.string(0).map_err(invalid)?;
            // SAFETY: the pointer and length describe `bytes`.
            let count = unsafe { libc::write(fd.as_raw_fd(), bytes.as_ptr().cast(), bytes.len()) };
            usize::try_from(count).map_err(|_| io::Error::last_os_error())?.into()
        }
        "receive" => {
            let mut room = vec![MaybeUninit::uninit(); LARGEST_DATAGRAM];
            let (count, sender) = socket.recv_from(&mut room)?;
            // SAFETY: the call has filled that many.
            list![unsafe { room[..count].assume_init_ref() }, describe(&sender)]
        }
        "window_size" => window_size(fd)?,
        _ => change(&socket, operation, args).map(|()| 0.into())?,
    })
}

fn change(socket: &Socket, operation: &str, args: Args) -> io::Result<()> {
    let is_on = args.first().is_some_and(Value::is_truthy);
    match operation {
        "bind" => socket.bind(&address(args)?),
        "connect" => socket.connect(&address(args)?),
        "listen" => socket.listen(integer(args, 0)?),
        "outcome" => socket.take_error()?.map_or(Ok(()), Err),
        "nonblocking" => socket.set_nonblocking(is_on),
        "reuse" => socket.set_reuse_address(is_on),
        "only_v6" => socket.set_only_v6(is_on),
        "nodelay" => socket.set_tcp_nodelay(is_on),
        "keepalive" if is_on && args.len() > 1 => {
            socket.set_tcp_keepalive(&socket2::TcpKeepalive::new().with_time(Duration::from_secs(integer(args, 1)?)))
        }
        "keepalive" => socket.set_keepalive(is_on),
        "reset_on_close" => socket.set_linger(Some(Duration::ZERO)),
        "set_send_buffer" => socket.set_send_buffer_size(integer(args, 0)?),
        "set_recv_buffer" => socket.set_recv_buffer_size(integer(args, 0)?),
        "broadcast" => socket.set_broadcast(is_on),
        "ttl" => socket.set_ttl_v4(integer(args, 0)?),
        "multicast_loop" => socket.set_multicast_loop_v4(is_on),
        "multicast_ttl" => socket.set_multicast_ttl_v4(integer(args, 0)?),
        "multicast_interface" => socket.set_multicast_if_v4(&parsed(args, 0)?),
        "join" | "leave" => membership(socket, operation == "join", args),
        "raw" => set_raw(socket.as_raw_fd(), is_on),
        _ => Err(io::Error::from_raw_os_error(libc::ENOTSUP)),
    }
}

/// The arguments: a group, an interface, and perhaps the one source.
fn membership(socket: &Socket, joins: bool, args: Args) -> io::Result<()> {
    let interface = parsed(args, 1).unwrap_or(Ipv4Addr::UNSPECIFIED);
    match (parsed(args, 0)?, args.get(2).map(|_| parsed(args, 2)).transpose()?) {
        (IpAddr::V4(group), Some(source)) if joins => socket.join_ssm_v4(&source, &group, &interface),
        (IpAddr::V4(group), Some(source)) => socket.leave_ssm_v4(&source, &group, &interface),
        (IpAddr::V4(group), None) if joins => socket.join_multicast_v4(&group, &interface),
        (IpAddr::V4(group), None) => socket.leave_multicast_v4(&group, &interface),
        (IpAddr::V6(group), _) if joins => socket.join_multicast_v6(&group, 0),
        (IpAddr::V6(group), _) => socket.leave_multicast_v6(&group, 0),
    }
}

fn kind(fd: BorrowedFd) -> &'static str {
    use std::os::unix::fs::FileTypeExt;
    let socket = SockRef::from(&fd);
    let file = fd.try_clone_to_owned().and_then(|own| std::fs::File::from(own).metadata()).map(|own| own.file_type());
    match (socket.local_addr(), file) {
        _ if fd.is_terminal() => "tty",
        (Ok(address), _) if address.is_unix() => "pipe",
        (Ok(_), _) if socket.r#type().is_ok_and(|kind| kind == Type::DGRAM) => "udp",
        (Ok(_), _) => "tcp",
        (_, Ok(file)) if file.is_fifo() => "pipe",
        (_, Ok(_)) => "file",
        (_, Err(_)) => "unknown",
    }
}

fn window_size(fd: BorrowedFd) -> io::Result<Value> {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: TIOCGWINSZ writes one winsize.
    super::checked(unsafe { libc::ioctl(fd.as_raw_fd(), libc::TIOCGWINSZ, &mut size) })?;
    Ok(results([u32::from(size.ws_col).into(), u32::from(size.ws_row).into()]))
}

fn set_raw(fd: i32, is_raw: bool) -> io::Result<()> {
    const COOKED: libc::tcflag_t = libc::ECHO | libc::ICANON | libc::IEXTEN | libc::ISIG;
    // SAFETY: termios is plain data, which the first call fills in.
    unsafe {
        let mut modes: libc::termios = std::mem::zeroed();
        super::checked(libc::tcgetattr(fd, &mut modes))?;
        modes.c_lflag = modes.c_lflag & !COOKED | if is_raw { 0 } else { COOKED };
        modes.c_iflag = modes.c_iflag & !libc::ICRNL | if is_raw { 0 } else { libc::ICRNL };
        super::checked(libc::tcsetattr(fd, libc::TCSADRAIN, &modes)).map(drop)
    }
}
