//! `:syntax sync`.

use super::Definer;
use super::item::Draft;
use super::reader::Reader;
use crate::items::{Sync, SyncPoint};
use tenon_sdk::{BString, ByteSlice, Result, bail};

impl Definer<'_> {
    pub fn sync(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        if reader.is_done() {
            return self.list_sync();
        }
        while !reader.is_done() {
            let sync = &mut self.definitions.sync;
            if reader.key("minlines") || reader.key("lines") {
                sync.min_lines = number(reader)?;
            } else if reader.key("maxlines") {
                sync.max_lines = number(reader)?;
            } else if reader.key("linebreaks") {
                sync.line_breaks = number(reader)?;
            } else if reader.flag("fromstart") {
                (sync.min_lines, sync.max_lines) = (usize::MAX, 0);
            } else if reader.flag("ccomment") {
                let is_name = !reader.is_done()
                    && !reader.rest().fields_with(char::is_whitespace).take(1).any(|word| word.contains(&b'='));
                let group = self.group(if is_name { reader.name() } else { b"Comment" })?;
                self.definitions.sync.comment = Some(group);
            } else if reader.flag("linecont") {
                reader.pattern()?;
            } else if reader.flag("match") {
                return self.sync_point(reader);
            } else if reader.flag("region") {
                // It only hides sync points, and parsing starts far enough back to do without that.
                reader.take_while(|_| true);
            } else if reader.flag("clear") {
                *sync = Sync::default();
                reader.take_while(|byte| *byte != b'|');
            } else {
                bail!("E404: Illegal arguments: {}", reader.rest().as_bstr());
            }
        }
        Ok(())
    }

    fn list_sync(&mut self) -> Result<()> {
        let Sync { min_lines, max_lines, points, .. } = &self.definitions.sync;
        if !points.is_empty() {
            self.host.echo("--- Syntax sync items ---")?;
        }
        points.iter().try_for_each(|point| self.host.echo(&point.definition))?;
        self.host.echo(match *min_lines {
            usize::MAX => "syncing starts at the first line".to_owned(),
            _ => format!("syncing on items; minimal {min_lines}, maximal {max_lines} lines before top line"),
        })
    }

    fn sync_point(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        let (mut draft, mut pattern, mut region) = (Draft::default(), None, None);
        let definition = BString::from(reader.rest());
        reader.word();
        loop {
            self.options(reader, &mut draft)?;
            if reader.flag("grouphere") || reader.flag("groupthere") {
                region =
                    Some(Some(reader.word()).filter(|name| *name != b"NONE").map(|name| self.group(name)).transpose()?);
            } else if pattern.is_none() {
                pattern = Some(self.pattern(reader, &draft, None)?.compiled);
            } else {
                break;
            }
        }
        self.definitions.sync.points.extend(pattern.zip(region).map(|(pattern, region)| SyncPoint {
            pattern,
            region,
            definition,
        }));
        Ok(())
    }
}

fn number(reader: &mut Reader<'_>) -> Result<usize> {
    let word = reader.name();
    match word.to_str_lossy().trim_end_matches(|last: char| !last.is_ascii_digit()).parse() {
        Ok(number) => Ok(number),
        Err(_) => bail!("E404: Illegal arguments: {}", word.as_bstr()),
    }
}
