//! `:syntax list`.

use super::reader::Reader;
use super::{Definer, cluster_name};
use crate::items::{Group, Member};
use std::collections::BTreeSet;
use tenon_sdk::{ByteSlice, Result, bail, dict, list};

const NAME_WIDTH: usize = 14;

impl Definer<'_> {
    pub fn list(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        if self.definitions.items.is_empty() && self.definitions.clusters.is_empty() {
            reader.take_while(|byte| *byte != b'|');
            return self.host.echo("No Syntax items defined for this buffer");
        }
        self.host.echo("--- Syntax items ---")?;
        if reader.is_done() {
            let groups: BTreeSet<_> = self.definitions.items.iter().map(|item| item.group).collect();
            groups.into_iter().try_for_each(|group| self.list_group(group))?;
            let clusters: BTreeSet<_> = self.definitions.clusters.keys().cloned().collect();
            clusters.iter().try_for_each(|name| self.list_cluster(name.as_bytes()))?;
        }
        while !reader.is_done() {
            match reader.name() {
                [b'@', name @ ..] => self.list_cluster(name)?,
                name => self.existing_group(name).and_then(|group| self.list_group(group))?,
            }
        }
        Ok(())
    }

    fn group_name(&mut self, group: Group) -> Result<String> {
        Ok(self.host.call("synIDattr", (group, "name"))?.text().into_owned())
    }

    fn list_group(&mut self, group: Group) -> Result<()> {
        let name = self.group_name(group)?;
        let mut lines: Vec<_> = self
            .definitions
            .items
            .iter()
            .filter(|item| item.group == group)
            .map(|item| item.definition.to_string())
            .collect();
        if lines.is_empty() {
            return Ok(());
        }
        let link = self.host.call("nvim_get_hl", (0, dict! { "id" => group }))?;
        lines.extend(link.get("link").map(|target| format!("links to {}", target.text())));
        let text = format!(" {}", lines.join(&format!("\n{:NAME_WIDTH$}     ", "")));
        let chunks = list![list![format!("{name:NAME_WIDTH$} ")], list!["xxx", name], list![text]];
        self.host.call("nvim_echo", (chunks, false, dict! {})).map(drop)
    }

    fn list_cluster(&mut self, name: &[u8]) -> Result<()> {
        let Some(members) = self.definitions.clusters.get(&cluster_name(name)).cloned() else {
            bail!("E392: No such syntax cluster: @{}", name.as_bstr());
        };
        let describe = |member: Member| match member {
            Member::Group(group) => self.group_name(group),
            Member::Cluster(name) => Ok(format!("@{name}")),
        };
        let members = members.into_iter().map(describe).collect::<Result<Vec<_>>>()?;
        let members = if members.is_empty() { "NONE".to_owned() } else { members.join(",") };
        self.host.echo(format!("{:NAME_WIDTH$} cluster={members}", name.to_str_lossy()))
    }
}
