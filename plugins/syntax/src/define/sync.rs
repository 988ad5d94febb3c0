//! `:syntax sync`.

use super::Definer;
use super::item::Draft;
use super::list::pattern_text;
use super::reader::Reader;
use crate::items::{Group, Shape, Sync, SyncPoint};
use tenon_sdk::{ByteSlice, Result, bail};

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
                self.line_continuation(reader)?;
            } else if reader.flag("match") {
                return self.sync_point(reader);
            } else if reader.flag("region") {
                // It only hides sync points, and parsing starts far enough back to do without that.
                reader.take_while(|_| true);
            } else if reader.flag("clear") {
                if reader.is_done() {
                    *sync = Sync::default();
                }
                while !reader.is_done() {
                    let group = self.group(reader.name())?;
                    self.definitions.sync.points.retain(|point| point.group != group);
                }
            } else {
                bail!("E404: Illegal arguments: {}", reader.rest().as_bstr());
            }
        }
        Ok(())
    }

    fn line_continuation(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        if Reader::new(reader.rest()).pattern().is_err() {
            bail!("E404: Illegal arguments: linecont {}", reader.rest().as_bstr());
        }
        let pattern = self.pattern(reader, &Draft::default(), None)?.compiled;
        if self.definitions.sync.continuation.is_some() {
            bail!("E403: syntax sync: Line continuations pattern specified twice");
        }
        self.definitions.sync.continuation = Some(pattern);
        Ok(())
    }

    /// The group of a region that is already defined, or `NONE`.
    fn region_named(&mut self, name: &[u8]) -> Result<Option<Group>> {
        let Some(group) = (name != b"NONE").then(|| self.group(name)).transpose()? else { return Ok(None) };
        if !self.definitions.items.iter().any(|item| item.group == group && matches!(item.shape, Shape::Region { .. }))
        {
            bail!("E394: Didn't find region item for {}", name.as_bstr());
        }
        Ok(Some(group))
    }

    fn list_sync(&mut self) -> Result<()> {
        let Sync { min_lines, max_lines, line_breaks, points, comment, .. } = self.definitions.sync.clone();
        let limits = [("minimal", min_lines), ("maximal", max_lines)].into_iter().filter(|(_, lines)| *lines > 0);
        let limits: Vec<String> = limits.map(|(name, lines)| format!("{name} {lines}")).collect();
        let mut details = match min_lines {
            usize::MAX => "; from the first line".to_owned(),
            _ if limits.is_empty() => String::new(),
            _ => format!("; {} lines before top line", limits.join(", ")),
        };
        details.extend((line_breaks > 0).then(|| format!("; match {line_breaks} line breaks")));
        self.host.echo(match min_lines {
            _ if comment.is_some() => format!("syncing on C-style comments{details}"),
            _ if !points.is_empty() && details.is_empty() => "--- Syntax sync items ---".to_owned(),
            _ if !points.is_empty() => format!("--- Syntax sync items ---\nsyncing on items{details}"),
            0 => "no syncing".to_owned(),
            usize::MAX => "syncing starts at the first line".to_owned(),
            _ => format!("syncing starts {min_lines} lines before top line"),
        })?;
        for point in points.iter().filter(|_| comment.is_none()) {
            let region = point.region.map_or(Ok("NONE".into()), |region| self.group_name(region))?;
            let key = if point.holds_there { "groupthere" } else { "grouphere" };
            self.echo_group(point.group, &[format!("match {}  {key} {region} ", pattern_text(&point.pattern))])?;
        }
        Ok(())
    }

    fn sync_point(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        let (mut draft, mut pattern, mut target) = (Draft::of_sync_point(), None, None);
        let group = self.group(reader.word())?;
        loop {
            self.options(reader, &mut draft)?;
            if let Some(key) = ["grouphere", "groupthere"].into_iter().find(|key| reader.flag(key)) {
                target = Some((self.region_named(reader.word())?, key == "groupthere"));
            } else if pattern.is_none() {
                pattern = Some(self.pattern(reader, &draft, None)?);
            } else {
                break;
            }
        }
        let point = |(pattern, (region, holds_there))| SyncPoint { group, pattern, region, holds_there };
        self.definitions.sync.points.extend(pattern.zip(target).map(point));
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
