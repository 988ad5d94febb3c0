//! Running command lines in 'shell'.

use super::path::as_path;
use crate::options::opt;
use crate::{Editor, Error, Result, error};
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

impl Editor {
    /// 'shell', ready to run `line`.
    pub fn shell_command(&self, line: &[u8]) -> Result<Command> {
        self.check_sandbox()?;
        let words = [opt::shell, opt::shellcmdflag].map(|id| crate::ex::split_words(&self.string(id))).concat();
        let (program, flags) = words.split_first().ok_or_else(|| error!("E91: 'shell' option is empty"))?;
        let mut command = Command::new(program.as_path());
        command.args(flags.iter().map(|flag| flag.as_path())).arg(as_path(line));
        Ok(command)
    }

    /// Sets `v:shell_error`.
    pub fn note_exit_status(&mut self, status: ExitStatus) {
        self.set_vvar("shell_error", status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(-1));
    }

    /// What `line` prints on both of its outputs, given `input`. CTRL-C kills it.
    pub fn shell_output(&mut self, line: &[u8], input: Option<&[u8]>) -> Result<Vec<u8>> {
        self.capture(self.shell_command(line)?, input)
    }

    /// Like [`Editor::shell_output`], for any program.
    pub fn capture(&mut self, mut command: Command, input: Option<&[u8]>) -> Result<Vec<u8>> {
        let program = command.get_program().display().to_string();
        let failed = |error: std::io::Error| error!("E371: Cannot run {program}: {error}");
        // Files, not pipes: a daemon that the command leaves behind must not keep us waiting.
        let mut output = tempfile::tempfile().map_err(failed)?;
        command.stdin(input.map_or(Ok(Stdio::null()), |input| file_holding(input).map(Stdio::from)).map_err(failed)?);
        command.stdout(output.try_clone().map_err(failed)?).stderr(output.try_clone().map_err(failed)?);
        let mut child = command.process_group(0).spawn().map_err(failed)?;
        let mut pause = Duration::from_micros(100);
        let status = loop {
            if let Some(status) = child.try_wait().map_err(failed)? {
                break status;
            }
            if self.check_interrupt().is_err() {
                // SAFETY: kill() takes no pointers, and the group is that of our own unreaped child.
                unsafe { libc::kill(-(child.id() as libc::pid_t), libc::SIGKILL) };
                return Err(child.wait().map_or_else(failed, |_| Error::interrupt()));
            }
            std::thread::sleep(pause);
            pause = (pause * 9 / 8).min(Duration::from_millis(10));
        };
        self.note_exit_status(status);
        let mut printed = Vec::new();
        output.rewind().and_then(|()| output.read_to_end(&mut printed)).map_err(failed)?;
        Ok(printed)
    }
}

/// A nameless file to be a program's standard input.
pub fn file_holding(bytes: &[u8]) -> std::io::Result<File> {
    let mut file = tempfile::tempfile()?;
    file.write_all(bytes)?;
    file.rewind()?;
    Ok(file)
}
