//! The editor in a pseudo-terminal, seen through a terminal emulator.

use super::eventually;
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::{Arc, Mutex};

struct Received {
    emulator: vt100::Parser,
    bytes: Vec<u8>,
}

pub struct Session {
    pub child: Child,
    master: File,
    received: Arc<Mutex<Received>>,
}

fn open_pair() -> (File, File) {
    let master = File::options().read(true).write(true).open("/dev/ptmx").unwrap();
    // SAFETY: `master` is an open pseudo-terminal, and the descriptor that the ioctl returns is new and ours.
    unsafe {
        assert_eq!(libc::unlockpt(master.as_raw_fd()), 0);
        let slave = libc::ioctl(master.as_raw_fd(), libc::TIOCGPTPEER, libc::O_RDWR | libc::O_NOCTTY | libc::O_CLOEXEC);
        assert!(slave >= 0);
        (master, File::from_raw_fd(slave))
    }
}

fn set_size(master: &File, rows: u16, columns: u16) {
    let size = libc::winsize { ws_row: rows, ws_col: columns, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: TIOCSWINSZ reads one winsize, which `size` is.
    assert_eq!(unsafe { libc::ioctl(master.as_raw_fd(), libc::TIOCSWINSZ, &size) }, 0);
}

impl Session {
    /// Returns once the first screen is drawn, or the program has ended.
    pub fn start(command: Command) -> Session {
        Session::start_sized(command, 24, 80)
    }

    pub fn start_sized(mut command: Command, rows: u16, columns: u16) -> Session {
        let (master, slave) = open_pair();
        set_size(&master, rows, columns);
        command.stdin(slave.try_clone().unwrap()).stdout(slave.try_clone().unwrap()).stderr(slave);
        let take_terminal = || {
            // SAFETY: both calls are async-signal-safe, and descriptor 1 is the terminal by now.
            if unsafe { libc::setsid() < 0 || libc::ioctl(1, libc::TIOCSCTTY, 0) < 0 } {
                Err(std::io::Error::last_os_error())
            } else {
                Ok(())
            }
        };
        // SAFETY: the closure allocates nothing and takes no lock.
        let child = unsafe { command.pre_exec(take_terminal) }.spawn().unwrap();
        drop(command);
        let received =
            Arc::new(Mutex::new(Received { emulator: vt100::Parser::new(rows, columns, 0), bytes: Vec::new() }));
        let (mut reader, shared) = (master.try_clone().unwrap(), received.clone());
        std::thread::spawn(move || {
            let mut block = [0; 8192];
            while let Ok(len @ 1..) = reader.read(&mut block) {
                let mut received = shared.lock().unwrap();
                received.emulator.process(&block[..len]);
                received.bytes.extend_from_slice(&block[..len]);
            }
        });
        let mut session = Session { child, master, received };
        let is_drawn = |screen: vt100::Screen| screen.alternate_screen() || screen.contents().contains("\n~");
        eventually(|| is_drawn(session.screen()) || session.child.try_wait().unwrap().is_some());
        session
    }

    pub fn send(&mut self, keys: impl AsRef<[u8]>) {
        self.master.write_all(keys.as_ref()).unwrap();
    }

    /// The bytes that the program has read and written so far, provided that all its threads wait for something.
    fn traffic_at_rest(&self) -> Option<(usize, usize)> {
        let folder = std::path::PathBuf::from(format!("/proc/{}", self.child.id()));
        let read = |path: std::path::PathBuf| std::fs::read_to_string(path).unwrap_or_default();
        let mut threads = folder.join("task").read_dir().ok()?.flatten();
        let is_waiting = threads.all(|thread| read(thread.path().join("stat")).contains(") S "));
        let io = read(folder.join("io"));
        let mut numbers = io.split_whitespace().filter_map(|word| word.parse().ok());
        Some((numbers.next()?, numbers.next()?))
            .filter(|_| is_waiting && !read(folder.join("wchan")).contains("nanosleep"))
    }

    fn rest(&self, least_read: usize) -> usize {
        const QUIET_POLLS: usize = 4;
        let (mut last, mut quiet) = (None, 0);
        assert!(eventually(|| {
            let traffic = self.traffic_at_rest().filter(|traffic| traffic.0 >= least_read);
            (quiet, last) = (if traffic.is_some() && traffic == last { quiet + 1 } else { 0 }, traffic);
            quiet >= QUIET_POLLS
        }));
        last.map_or(0, |traffic| traffic.0)
    }

    /// Returns once the program has read the keys and does nothing more, however busy the machine is.
    pub fn send_and_rest(&mut self, keys: &str) {
        let read = self.rest(0);
        self.send(keys);
        self.rest(read + keys.len());
    }

    pub fn screen(&self) -> vt100::Screen {
        self.received.lock().unwrap().emulator.screen().clone()
    }

    /// Each row without its trailing blanks.
    pub fn rows(&self) -> Vec<String> {
        let screen = self.screen();
        screen.rows(0, screen.size().1).map(|row| row.trim_end().to_owned()).collect()
    }

    /// All bytes sent to the terminal since the last call.
    pub fn take_output(&self) -> Vec<u8> {
        std::mem::take(&mut self.received.lock().unwrap().bytes)
    }

    #[track_caller]
    pub fn wait_until(&self, what: &str, done: impl Fn(&Session) -> bool) {
        assert!(eventually(|| done(self)), "waited for {what}, but the screen is:\n{}", self.rows().join("\n"));
    }

    #[track_caller]
    pub fn wait_for(&self, text: &str) {
        self.wait_until(text, |session| session.rows().join("\n").contains(text));
    }

    pub fn resize(&self, rows: u16, columns: u16) {
        self.received.lock().unwrap().emulator.screen_mut().set_size(rows, columns);
        set_size(&self.master, rows, columns);
    }

    pub fn signal(&self, signal: i32) {
        // SAFETY: kill() takes no pointers, and the process is our own unreaped child.
        unsafe { libc::kill(self.child.id() as libc::pid_t, signal) };
    }

    /// Whether the terminal echoes and reads by lines again.
    pub fn is_cooked(&self) -> bool {
        // SAFETY: termios is plain data, which tcgetattr() fills in.
        let modes = unsafe {
            let mut modes: libc::termios = std::mem::zeroed();
            libc::tcgetattr(self.master.as_raw_fd(), &mut modes);
            modes
        };
        modes.c_lflag & (libc::ICANON | libc::ECHO) == libc::ICANON | libc::ECHO
    }

    #[track_caller]
    pub fn wait_for_exit(&mut self) -> ExitStatus {
        assert!(eventually(|| self.child.try_wait().unwrap().is_some()), "still running:\n{}", self.rows().join("\n"));
        self.child.wait().unwrap()
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
