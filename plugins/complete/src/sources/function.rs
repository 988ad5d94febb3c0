//! Functions as sources: 'completefunc' and its kin, and `F` and `o` in 'complete'.

use tenon_sdk::{BString, Host, Result, Value, list};

use super::{Group, Search};
use crate::item::Item;
use crate::settings;

/// What a function answers, in place of a column, to give no matches this time, or none any more.
const NOT_NOW: i64 = -2;
const NOT_AGAIN: i64 = -3;

#[derive(Clone)]
pub struct Callback {
    option: &'static str,
    /// The part of the option's value that names the function, if it is not all of it.
    part: BString,
}

impl Callback {
    pub fn of_option(option: &'static str) -> Callback {
        Callback { option, part: BString::default() }
    }

    /// The function that an entry of 'complete' stands for.
    pub fn of_place(host: &mut Host, place: &[u8]) -> Result<Option<Callback>> {
        let option = match place {
            b"F" => "completefunc",
            b"o" => "omnifunc",
            [b'F', part @ ..] => return Ok(Some(Callback { option: "complete", part: part.into() })),
            _ => return Ok(None),
        };
        Ok((!settings::text(host, option)?.is_empty()).then(|| Callback::of_option(option)))
    }

    fn call(&self, host: &mut Host, finds_start: i64, base: &[u8]) -> Result<Value> {
        host.call("call_option", (self.option, list![finds_start, base], &self.part))
    }

    fn start(&self, host: &mut Host) -> Result<i64> {
        Ok(self.call(host, 1, b"")?.as_number().unwrap_or(0))
    }

    /// The matches from the column that the function has `asked` for, or from `latest` if that is earlier.
    fn matches(self, host: &mut Host, line: &[u8], asked: i64, latest: usize) -> Result<Group> {
        let start = usize::try_from(asked).unwrap_or(latest).min(latest).min(line.len());
        let answer = self.call(host, 0, &line[start..])?;
        let mut items = std::mem::take(&mut host.state::<Search>().borrow_mut().added);
        items.extend(Item::from_list(answer.get("words").unwrap_or(&answer))?);
        Ok(Group { refresh: (answer["refresh"].bytes() == "always").then_some(self), ..Group::listed(start, items) })
    }

    pub fn ask_alone(self, host: &mut Host, line: &[u8]) -> Result<Option<Vec<Group>>> {
        match self.start(host)? {
            NOT_NOW | NOT_AGAIN => Ok(None),
            asked => Ok(Some(vec![self.matches(host, line, asked, line.len())?])),
        }
    }

    /// Beside other sources, its matches replace at least the keyword, which starts at `keyword`.
    pub fn ask_among_others(self, host: &mut Host, line: &[u8], keyword: usize) -> Result<Group> {
        match self.start(host)? {
            NOT_NOW => Ok(Group { refresh: Some(self), ..Group::listed(keyword, []) }),
            NOT_AGAIN => Ok(Group::listed(keyword, [])),
            asked => self.matches(host, line, asked, keyword),
        }
    }
}
