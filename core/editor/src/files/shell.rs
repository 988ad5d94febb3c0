//! Running command lines in 'shell'.

use super::child::Keyboard;
use super::path::{as_path, shell_quote, tail};
use crate::options::{OptionId, opt};
use crate::{Editor, Error, Result, error};
use bstr::ByteSlice;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};

impl Editor {
    /// 'shell', ready to run `line`.
    pub fn shell_command(&self, line: &[u8]) -> Result<Command> {
        self.check_sandbox()?;
        let words = [opt::shell, opt::shellcmdflag].map(|id| crate::ex::split_words(&self.string(id))).concat();
        let (program, flags) = words.split_first().ok_or_else(|| error!("E91: 'shell' option is empty"))?;
        let mut command = Command::new(program.as_path());
        command.args(flags.iter().map(|flag| flag.as_path())).arg(as_path(&self.outer_quoted(line)));
        Ok(command)
    }

    /// `line` within 'shellxquote'.
    fn outer_quoted(&self, line: &[u8]) -> Vec<u8> {
        match self.string(opt::shellxquote).as_bytes() {
            b"(" => {
                let special = self.string(opt::shellxescape);
                let escaped =
                    line.iter().flat_map(|byte| special.contains(byte).then_some(b'^').into_iter().chain([*byte]));
                b"(".iter().copied().chain(escaped).chain(*b")").collect()
            }
            b"\"(" => [b"\"(", line, b")\""].concat(),
            quote => [quote, line, quote].concat(),
        }
    }

    /// `line` within 'shellquote'.
    pub fn inner_quoted(&self, line: &[u8]) -> Vec<u8> {
        let quote = self.string(opt::shellquote);
        [&quote, line, &quote].concat()
    }

    /// `line` with its output sent to `file` in the way of `how`, which is 'shellpipe' or 'shellredir'.
    pub fn redirected(&self, line: &[u8], how: OptionId, file: &[u8]) -> Vec<u8> {
        let (how, file) = (self.string(how), shell_quote(file));
        let redirection = match how.split_once_str("%s") {
            _ if how.is_empty() => Vec::new(),
            Some((before, after)) => [before, &file, after].concat(),
            None => [&how[..], b" ", &file].concat(),
        };
        [line, b" ", &redirection].concat()
    }

    /// Sets `v:shell_error`.
    pub fn note_exit_status(&mut self, status: ExitStatus) {
        self.set_vvar("shell_error", status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(-1));
    }

    /// What `line` prints, given `input`: on both of its outputs, unless 'shellredir' says otherwise. CTRL-C kills it.
    pub fn shell_output(&mut self, line: &[u8], input: Option<&[u8]>) -> Result<Vec<u8>> {
        self.output_of(line, input, Keyboard::OnDemand)
    }

    /// The same for a command that the user has named, which may ask for a password by any means.
    pub fn filter_output(&mut self, line: &[u8], input: Option<&[u8]>) -> Result<Vec<u8>> {
        self.output_of(line, input, Keyboard::Lent)
    }

    fn output_of(&mut self, line: &[u8], input: Option<&[u8]>, keyboard: Keyboard) -> Result<Vec<u8>> {
        if self.string(opt::shellredir) == self.options.defaults.string(opt::shellredir) {
            return self.gather(self.shell_command(line)?, input, keyboard);
        }
        let failed = |error: std::io::Error| error!("E482: Can't create a temporary file: {error}");
        let folder = tempfile::tempdir().map_err(failed)?;
        let file = crate::Str::from(folder.path().join("output"));
        let group = if tail(&self.string(opt::shell)) == b"fish" {
            [b"begin; ", line, b"\nend"].concat()
        } else {
            [b"(", line, b"\n)"].concat()
        };
        self.gather(self.shell_command(&self.redirected(&group, opt::shellredir, &file))?, input, keyboard)?;
        Ok(std::fs::read(file.as_path()).unwrap_or_default())
    }

    /// Like [`Editor::shell_output`], for any program.
    pub fn capture(&mut self, command: Command, input: Option<&[u8]>) -> Result<Vec<u8>> {
        self.gather(command, input, Keyboard::OnDemand)
    }

    fn gather(&mut self, mut command: Command, input: Option<&[u8]>, keyboard: Keyboard) -> Result<Vec<u8>> {
        let program = command.get_program().display().to_string();
        let failed = |error: std::io::Error| error!("E371: Cannot run {program}: {error}");
        // Files, not pipes: a daemon that the command leaves behind must not keep us waiting.
        let mut output = tempfile::tempfile().map_err(failed)?;
        command.stdin(input.map_or(Ok(Stdio::null()), |input| file_holding(input).map(Stdio::from)).map_err(failed)?);
        command.stdout(output.try_clone().map_err(failed)?).stderr(output.try_clone().map_err(failed)?);
        let status = self.run_to_end(&mut command, keyboard).map_err(failed)?.ok_or_else(Error::interrupt)?;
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
