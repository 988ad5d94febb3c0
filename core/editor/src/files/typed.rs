//! Giving file names to a command as values, so that no name can become part of the command.

use super::path::escape_name;
use crate::ex::{Head, Statement};
use crate::{Editor, Result, Str, bail};

impl Editor {
    /// Runs one `command`, which may have modifiers, a range, a bang and `++` options, on files with exactly these names.
    pub fn execute_on(&mut self, command: &[u8], names: &[Str]) -> Result<()> {
        let mut line = command.to_vec();
        for name in names {
            if name.is_empty() {
                bail!("E32: No file name");
            }
            line.extend(if name.starts_with(b"~") { &b" \\"[..] } else { b" " });
            line.extend(escape_name(name));
        }
        // The line never goes to the script engine, so nothing in it can start a second command.
        let head = Head::parse(self, &line)?;
        let statement = match head.command {
            _ if head.name_end > command.len() || head.name.is_empty() => bail!("E471: Argument required: a command"),
            Some(_) => Statement::whole(head, &line),
            None => Statement::with_head(self, head, &line, false).0,
        };
        statement.run(self).map(drop)
    }
}
