//! The popup that stands in for the preview window under 'previewpopup'.

use tenon_editor::options::{list_field, list_number};
use tenon_editor::services::PreviewPopup;
use tenon_editor::{BufferId, Editor, Result, WindowId, dict, list, opt};

pub struct Preview;

#[derive(Default)]
struct Open(Option<WindowId>);

pub fn find(ed: &mut Editor) -> Option<WindowId> {
    ed.state::<Open>().0.filter(|&id| ed.window(id).is_ok())
}

impl PreviewPopup for Preview {
    fn close(&self, ed: &mut Editor) -> Result<()> {
        find(ed).map_or(Ok(()), |id| ed.call("popup_close", &[id.into()]).map(drop))
    }

    fn show(&self, ed: &mut Editor, buffer: BufferId, line: usize) -> Result<()> {
        self.close(ed)?;
        let settings = ed.string(opt::previewpopup);
        let details = dict! {
            "firstline" => line, "moved" => "any", "drag" => 1, "close" => "button", "wrap" => 1,
            "title" => format!(" {} ", ed.buffer(buffer)?.display_name()),
        };
        if list_field(&settings, "border").is_none_or(|border| border != "off") {
            details.insert("border", list![]);
        }
        for (name, least, most) in [("height", "minheight", "maxheight"), ("width", "minwidth", "maxwidth")] {
            for key in [least, most] {
                details.insert(key, list_number(&settings, name).unwrap_or(0));
            }
        }
        list_field(&settings, "highlight").into_iter().for_each(|group| _ = details.insert("highlight", group));
        let popup = ed.call("popup_atcursor", &[buffer.into(), details.into()])?.to_number()?;
        ed.state::<Open>().0 = Some(WindowId(popup as usize));
        Ok(())
    }
}
