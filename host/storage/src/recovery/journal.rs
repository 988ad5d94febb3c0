//! The content of a journal: whose it is, the text at its first unsaved change, and each change since.

use crate::format::{Bytes, Format, Unreadable, take_record};
use crate::undo::StoredEdit;
use serde::{Deserialize, Serialize};
use tenon_text::{Edit, Text, TextBuilder};

pub const FORMAT: Format = Format { kind: "recovery", version: 1 };

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Origin {
    /// Empty for a buffer with no name.
    pub file: Bytes,
    pub process: u32,
}

/// How the text is to be written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileFormat {
    pub encoding: Bytes,
    pub line_ending: Bytes,
    pub mark: bool,
    pub last_ending: bool,
}

/// An [`Origin`] comes before these.
#[derive(Serialize, Deserialize)]
pub enum Record {
    /// The next lines of a whole text.
    Lines(Bytes),
    /// The lines since the last of these are the text.
    Text(FileFormat),
    Edit(StoredEdit),
    /// This text was recovered from that journal, which is of no more use once it is saved.
    Continues(Bytes),
}

pub struct Journal {
    pub origin: Origin,
    /// `None` when nothing was unsaved.
    pub work: Option<(Text, FileFormat)>,
    pub continues: Vec<Bytes>,
    /// Whether something unreadable followed the whole records.
    pub is_cut: bool,
}

impl Journal {
    /// As far as its records are whole.
    pub fn parse(bytes: &[u8]) -> Result<Journal, Unreadable> {
        let mut rest = FORMAT.records(bytes)?;
        let origin = take_record(&mut rest).ok_or(Unreadable::Damaged)?;
        let (mut work, mut continues, mut lines) = (None::<(Text, FileFormat)>, Vec::new(), TextBuilder::default());
        while let Some(record) = take_record(&mut rest) {
            match (record, &mut work) {
                (Record::Lines(block), _) => lines.push(&block),
                (Record::Text(format), _) => work = Some((std::mem::take(&mut lines).finish(), format)),
                (Record::Continues(journal), _) => continues.push(journal),
                (Record::Edit(edit), Some((text, _))) => {
                    let mut edit = Edit::from(edit);
                    text.clamp(&mut edit);
                    text.apply(&edit);
                }
                (Record::Edit(_), None) => {}
            }
        }
        Ok(Journal { origin, work, continues, is_cut: !rest.is_empty() })
    }
}
