//! Marks come by the thousand with a few looks. To share those saves time and memory, and lets a draw keep their rows.

use super::decoration;
use std::collections::VecDeque;
use std::rc::Rc;
use tenon_editor::extmarks::Decoration;
use tenon_editor::{Dict, Editor, Result, Value};

const KEPT: usize = 8;
/// The groups of a chunk of a virtual line are in so many lists.
const DEEPEST: usize = 4;

/// `None` for a mark that shows nothing.
type Look = Option<Rc<Decoration>>;

#[derive(Default)]
struct Recent {
    /// The newest first.
    decorations: VecDeque<Rc<Decoration>>,
    /// The spelling of the last options, and what they came to.
    last: Option<(Spelling, Look)>,
}

/// Bytes that are the same only for options that ask for the same look.
type Spelling = Vec<u8>;

/// The look that the options of `nvim_buf_set_extmark()` ask for.
pub fn of(ed: &mut Editor, options: &Dict) -> Result<Look> {
    let spelling = spelling_of(options, ed.highlights.revision());
    if let Some((earlier, look)) = &ed.state::<Recent>().last
        && spelling.as_ref() == Some(earlier)
    {
        return Ok(look.clone());
    }
    let look = decoration::parse(ed, options)?.map(|decoration| shared(ed, decoration));
    ed.state::<Recent>().last = spelling.map(|spelling| (spelling, look.clone()));
    Ok(look)
}

fn shared(ed: &mut Editor, decoration: Decoration) -> Rc<Decoration> {
    let recent = &mut ed.state::<Recent>().decorations;
    recent.iter().find(|known| known.looks_like(&decoration)).cloned().unwrap_or_else(|| {
        recent.truncate(KEPT - 1);
        recent.push_front(Rc::new(decoration));
        recent[0].clone()
    })
}

/// What the name of a group stands for holds only for one revision of the groups.
fn spelling_of(options: &Dict, revision_of_groups: usize) -> Option<Spelling> {
    const USUAL_BYTES: usize = 128;
    let mut spelling = Spelling::with_capacity(USUAL_BYTES);
    spelling.extend_from_slice(&revision_of_groups.to_le_bytes());
    for (key, value) in &options.borrow().entries {
        if !matches!(key.as_bytes(), b"id" | b"end_row" | b"end_line" | b"end_col") {
            spell_text(key, &mut spelling)?;
            spell(value, DEEPEST, &mut spelling)?;
        }
    }
    Some(spelling)
}

fn spell_text(text: &[u8], spelling: &mut Spelling) -> Option<()> {
    spelling.push(text.len().try_into().ok()?);
    spelling.extend_from_slice(text);
    Some(())
}

/// `None` for a value that is too long, too deep or of an unusual type.
fn spell(value: &Value, depth: usize, spelling: &mut Spelling) -> Option<()> {
    match value {
        Value::Bool(yes) => spelling.push(if *yes { b'y' } else { b'n' }),
        Value::Number(number) => {
            spelling.push(b'#');
            spelling.extend_from_slice(&number.to_le_bytes());
        }
        Value::String(text) => {
            spelling.push(b'"');
            spell_text(text, spelling)?;
        }
        Value::List(list) => {
            let inner = depth.checked_sub(1)?;
            spelling.push(b'[');
            list.borrow().items.iter().try_for_each(|item| spell(item, inner, spelling))?;
            spelling.push(b']');
        }
        _ => return None,
    }
    Some(())
}
