//! 'highlight', which gives the editor's own groups other looks.

use super::{Attributes, GroupId, Style};
use crate::Editor;
use crate::options::{opt, split_list};

/// Each group after the character that stands for it.
const OCCASIONS: &str = "8SpecialKey ~EndOfBuffer @NonText dDirectory eErrorMsg iIncSearch yCurSearch lSearch mMoreMsg \
    MModeMsg gMsgArea hComplMatchIns nLineNr aLineNrAbove bLineNrBelow NCursorLineNr rQuestion sStatusLine \
    SStatusLineNC tTitle cWinSeparator vVisual VVisualNOS wWarningMsg WWildMenu fFolded FFoldColumn ADiffAdd \
    CDiffChange DDiffDelete TDiffText EDiffTextAdd >SignColumn -Conceal BSpellBad PSpellCap RSpellRare LSpellLocal \
    +Pmenu =PmenuSel [PmenuKind ]PmenuKindSel {PmenuExtra }PmenuExtraSel xPmenuSbar XPmenuThumb kPmenuMatch \
    <PmenuMatchSel jPmenuBorder pPopup JPopupBorder QPopupTitle *TabLine #TabLineSel _TabLineFill !CursorColumn \
    .CursorLine oColorColumn qQuickFixLine";

#[derive(Clone, Copy)]
pub(super) enum Look {
    Group(GroupId),
    Attributes(Attributes),
}

fn attribute(letter: &u8) -> Attributes {
    match letter {
        b'r' => Attributes::REVERSE,
        b'i' => Attributes::ITALIC,
        b'b' => Attributes::BOLD,
        b's' => Attributes::STANDOUT,
        b'u' => Attributes::UNDERLINE,
        b'c' => Attributes::UNDERCURL,
        b'2' => Attributes::UNDERDOUBLE,
        b'd' => Attributes::UNDERDOTTED,
        b'=' => Attributes::UNDERDASHED,
        b't' => Attributes::STRIKETHROUGH,
        _ => Attributes::empty(),
    }
}

/// Whether an item of 'highlight' names an occasion, and then a group or attributes.
pub(crate) fn is_occasion(item: &[u8]) -> bool {
    /// Those of Vim that have no look here.
    const IGNORED: &[u8] = b"GOzZ%^&HI|";
    let Some((occasion, how)) = item.split_first() else { return false };
    let is_known =
        IGNORED.contains(occasion) || OCCASIONS.split_whitespace().any(|entry| entry.as_bytes()[0] == *occasion);
    let is_attribute = |letter: &u8| b" -n".contains(letter) || !attribute(letter).is_empty();
    is_known && (how.starts_with(b":") || how.iter().all(is_attribute))
}

impl Editor {
    pub(crate) fn parse_occasions(&mut self) {
        let items = split_list(&self.string(opt::highlight));
        let parsed = items.iter().rev().filter_map(|item| {
            let (&occasion, how) = item.split_first()?;
            let name = OCCASIONS.split(' ').find_map(|entry| entry.strip_prefix(char::from(occasion)))?;
            let look = match how.strip_prefix(b":") {
                Some(group) => Look::Group(self.group_named(group).ok()?),
                None => Look::Attributes(how.iter().map(attribute).collect()),
            };
            Some((self.highlights.find(name.as_bytes())?, look))
        });
        self.highlights.occasions = parsed.collect();
    }

    /// The style of a group outside any window. It is not yet laid [over](Style::over) `Normal`.
    pub fn style(&self, id: GroupId) -> Style {
        match self.highlights.occasions.iter().find(|(own, _)| *own == id).map_or(Look::Group(id), |found| found.1) {
            Look::Group(id) => self.style_in_namespace(self.highlights.active, id),
            Look::Attributes(attributes) => Style { attributes, ..Style::default() },
        }
    }
}
