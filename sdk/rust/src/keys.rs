//! Mappings, operators and text objects.

use crate::{Buffer, Function, Host, Position, Result, Scope, Value, Window, dict};
use bstr::BString;

/// The declaration of a mapping. What it types is not mapped again unless [`Mapping::remap`] says so.
#[derive(Clone, Debug)]
pub struct Mapping {
    modes: String,
    keys: String,
    buffer: Option<Buffer>,
    details: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegionKind {
    Characters,
    Lines,
    Block,
}

/// The text of an operator or a text object. The character at `last` is part of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub kind: RegionKind,
    pub first: Position,
    pub last: Position,
}

impl Mapping {
    /// `modes` has one letter of `nvxsoic` for each mode; `keys` is written as for `:map`.
    pub fn new(modes: &str, keys: &str) -> Self {
        Self { modes: modes.to_owned(), keys: keys.to_owned(), buffer: None, details: dict! { "noremap" => true } }
    }

    pub fn buffer(self, buffer: Buffer) -> Self {
        Self { buffer: Some(buffer), ..self }
    }

    pub fn remap(self) -> Self {
        self.with("noremap", false)
    }

    pub fn silent(self) -> Self {
        self.with("silent", true)
    }

    pub fn nowait(self) -> Self {
        self.with("nowait", true)
    }

    pub fn doc(self, doc: &str) -> Self {
        self.with("desc", doc)
    }

    fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.details.set(key, value);
        self
    }
}

impl Host {
    /// Maps keys to other keys.
    pub fn map_keys(&mut self, mapping: Mapping, typed: &str) -> Result<()> {
        for mode in mapping.modes.chars().map(String::from) {
            match mapping.buffer {
                Some(buffer) => {
                    self.call("nvim_buf_set_keymap", (buffer, mode, &mapping.keys, typed, &mapping.details))
                }
                None => self.call("nvim_set_keymap", (mode, &mapping.keys, typed, &mapping.details)),
            }?;
        }
        Ok(())
    }

    /// Maps keys to a closure, which runs without leaving the mode.
    pub fn map(&mut self, mapping: Mapping, run: impl Fn(&mut Host) -> Result<()> + 'static) -> Result<()> {
        let callback = Function::new(self, move |host, _| run(host));
        self.map_keys(mapping.with("callback", callback), "")
    }

    /// Maps keys to those that a closure returns, written as for `:map`.
    pub fn map_expression(
        &mut self,
        mapping: Mapping,
        run: impl Fn(&mut Host) -> Result<BString> + 'static,
    ) -> Result<()> {
        let callback = Function::new(self, move |host, _| run(host));
        self.map_keys(mapping.with("callback", callback).with("expr", true).with("replace_keycodes", true), "")
    }

    pub fn is_mapped(&mut self, mode: &str, keys: &str) -> Result<bool> {
        Ok(self.call("maparg", (keys, mode, 0, 1))?.is_truthy())
    }

    pub fn unmap(&mut self, modes: &str, keys: &str) -> Result<()> {
        modes.chars().try_for_each(|mode| self.call("nvim_del_keymap", (mode.to_string(), keys)).map(drop))
    }

    /// The count typed before the running mapping.
    pub fn count(&mut self) -> Result<Option<usize>> {
        Ok(Some(self.eval("v:count")?.size()).filter(|&count| count > 0))
    }

    /// Adds an operator that takes a motion or a Visual area and repeats with `.`.
    pub fn operator(&mut self, keys: &str, run: impl Fn(&mut Host, Region) -> Result<()> + 'static) -> Result<()> {
        let spelled: String = keys.bytes().map(|byte| format!("{byte:02x}")).collect();
        let name = format!("NativeOperator_{spelled}");
        self.function(&name, 1..=1, &format!("The 'operatorfunc' of {keys}."), move |host, arguments| {
            let kind = match &*arguments[0].text() {
                "line" => RegionKind::Lines,
                "block" => RegionKind::Block,
                _ => RegionKind::Characters,
            };
            let region = Region { kind, first: host.mark('[')?, last: host.mark(']')? };
            run(host, region)
        })?;
        self.map_expression(Mapping::new("nx", keys), move |host| {
            host.set_option(Scope::Global, "operatorfunc", &name)?;
            Ok("g@".into())
        })
    }

    /// Adds a text object. The closure finds it from the cursor, or gives `None` where there is none.
    pub fn text_object(
        &mut self,
        keys: &str,
        find: impl Fn(&mut Host) -> Result<Option<Region>> + 'static,
    ) -> Result<()> {
        self.map(Mapping::new("xo", keys), move |host| find(host)?.map_or(Ok(()), |region| host.select(region)))
    }

    /// Makes `region` the Visual area.
    pub fn select(&mut self, region: Region) -> Result<()> {
        if matches!(&*self.call("mode", ())?.text(), "v" | "V" | "\x16") {
            self.execute("normal! \x1b")?;
        }
        Window::CURRENT.set_cursor(self, region.first)?;
        self.execute(match region.kind {
            RegionKind::Characters => "normal! v",
            RegionKind::Lines => "normal! V",
            RegionKind::Block => "normal! \x16",
        })?;
        Window::CURRENT.set_cursor(self, region.last)
    }

    /// Where a mark is; on line 0 if it is not set.
    pub fn mark(&mut self, name: char) -> Result<Position> {
        let place = self.call("getpos", (format!("'{name}"),))?;
        Ok(Position::new(place[1].size(), place[2].size().saturating_sub(1)))
    }
}
