//! Looking up hosts, and the machine's own addresses.

use super::work::{Lane, Plain, in_background};
use super::{answer, checked, optional_function, results};
use dns_lookup::{AddrInfo, AddrInfoHints, LookupError};
use std::ffi::CStr;
use std::io;
use std::net::{IpAddr, SocketAddr};
use tenon_editor::{Args, Builtin, Dict, Editor, Result, Value, dict, error};

pub const ROWS: &[Builtin] = &[
    Builtin::new(
        6..=7,
        find_addresses,
        "getaddrinfo({host}, {service}, {family}, {type}, {protocol}, {flags}, {done})",
    ),
    Builtin::new(2..=3, find_name, "getnameinfo({ip}, {port}, {done}): the host and the service."),
    Builtin::new(0..=9, |_, _| Ok(answer(interfaces())), "interface_addresses(): by the names of the interfaces."),
    Builtin::new(1..=1, interface_name, "if_indextoname({index}): the name of an interface."),
];

fn failure(problem: &LookupError) -> Vec<Value> {
    let name = match problem.error_num() {
        libc::EAI_AGAIN => "EAI_AGAIN",
        libc::EAI_NONAME => "EAI_NONAME",
        libc::EAI_SERVICE => "EAI_SERVICE",
        _ => "EAI_FAIL",
    };
    vec![Value::Null, format!("{name}: unknown node or service").into(), name.into()]
}

/// On a thread of its own if there is a callback, since a name server can take its time.
fn look_up(
    ed: &mut Editor,
    args: Args,
    callback: usize,
    work: impl FnOnce() -> Result<Vec<Plain>, LookupError> + Send + 'static,
) -> Result<Value> {
    let finish = |found: Result<Vec<Plain>, _>| {
        found.map_or_else(|problem| failure(&problem), |found| found.into_iter().map(Value::from).collect())
    };
    match optional_function(args, callback) {
        Some(callback) => in_background(ed, Lane::Names, callback, |_| work(), move |found| Ok(finish(found))),
        None => Ok(results(finish(work()))),
    }
}

fn describe(found: AddrInfo) -> Plain {
    let text = |text: &str| Plain::Bytes(text.into());
    let (kind, protocol) = match found.socktype {
        libc::SOCK_STREAM => ("stream", "tcp"),
        libc::SOCK_DGRAM => ("dgram", "udp"),
        _ => ("raw", "ip"),
    };
    let mut fields = vec![
        ("addr", text(&found.sockaddr.ip().to_string())),
        ("family", text(if found.sockaddr.is_ipv4() { "inet" } else { "inet6" })),
        ("socktype", text(kind)),
        ("protocol", text(protocol)),
    ];
    fields
        .extend(Some(found.sockaddr.port()).filter(|&port| port > 0).map(|port| ("port", Plain::Number(port.into()))));
    fields.extend(found.canonname.map(|name| ("canonname", text(&name))));
    Plain::Record(fields)
}

fn find_addresses(ed: &mut Editor, args: Args) -> Result<Value> {
    let [host, service] = [0, 1].map(|index| Some(&args[index]).filter(|own| !own.is_null())?.to_str().ok());
    let [host, service] = [host, service].map(|name| name.map(|name| name.to_string()));
    let [address, socktype, protocol, flags] = [2, 3, 4, 5].map(|index| args.number(index).unwrap_or(0) as i32);
    look_up(ed, args, 6, move || {
        let hints = AddrInfoHints { flags, address, socktype, protocol };
        let found = dns_lookup::getaddrinfo(host.as_deref(), service.as_deref(), Some(hints))?;
        Ok(vec![Plain::List(found.flatten().map(describe).collect())])
    })
}

fn find_name(ed: &mut Editor, args: Args) -> Result<Value> {
    let ip: IpAddr = args.string(0)?.lossy().parse().map_err(|_| error!("Invalid IP address or port"))?;
    let address = SocketAddr::new(ip, args.number(1)? as u16);
    look_up(ed, args, 2, move || {
        let (host, service) = dns_lookup::getnameinfo(&address, 0)?;
        Ok(vec![Plain::Bytes(host.into()), Plain::Bytes(service.into())])
    })
}

/// # Safety
/// `address` is null, or as large as its family says.
unsafe fn ip_at(address: *const libc::sockaddr) -> Option<IpAddr> {
    // SAFETY: passed on from the caller.
    unsafe {
        match i32::from(address.as_ref()?.sa_family) {
            libc::AF_INET => Some((*address.cast::<libc::sockaddr_in>()).sin_addr.s_addr.to_ne_bytes().into()),
            libc::AF_INET6 => Some((*address.cast::<libc::sockaddr_in6>()).sin6_addr.s6_addr.into()),
            _ => None,
        }
    }
}

fn interfaces() -> io::Result<Value> {
    let (mut first, all) = (std::ptr::null_mut(), Dict::default());
    // SAFETY: the list that the first call makes is read as it describes itself, and then freed.
    unsafe {
        checked(libc::getifaddrs(&mut first))?;
        for entry in std::iter::successors(first.as_ref(), |entry| entry.ifa_next.as_ref()) {
            let (Some(ip), Some(mask)) = (ip_at(entry.ifa_addr), ip_at(entry.ifa_netmask)) else { continue };
            let details = dict! {
                "ip" => ip.to_string(), "netmask" => mask.to_string(), "internal" => ip.is_loopback(),
                "family" => if ip.is_ipv4() { "inet" } else { "inet6" },
            };
            let name = CStr::from_ptr(entry.ifa_name).to_bytes();
            match all.get(name) {
                Some(Value::List(known)) => known.push(details),
                _ => _ = all.insert(name, Value::list([details])),
            }
        }
        libc::freeifaddrs(first);
    }
    Ok(all.into())
}

fn interface_name(_: &mut Editor, args: Args) -> Result<Value> {
    let (index, mut room) = (args.number(0)? as u32, [0; libc::IF_NAMESIZE]);
    // SAFETY: `room` is as large as the call requires, and holds a C string if it succeeds.
    let name = unsafe { libc::if_indextoname(index, room.as_mut_ptr()).as_ref().map(|name| CStr::from_ptr(name)) };
    Ok(answer(name.map(|name| name.to_bytes().into()).ok_or_else(io::Error::last_os_error)))
}
