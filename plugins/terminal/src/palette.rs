//! Colours as red, green and blue.

use tenon_sdk::{Host, Result, Value};

/// The first 16 colours, where the user has chosen them.
pub type Palette = [Option<u32>; 16];

/// `None` for a name that is no colour.
pub fn named(host: &mut Host, name: &Value) -> Result<Option<u32>> {
    Ok(u32::try_from(host.call("nvim_get_color_by_name", (name.to_text()?,))?.number()?).ok())
}

/// One of the 256, with Vim's choice of the first 16.
pub fn indexed(palette: &Palette, index: u8) -> u32 {
    let rgb = |channel: &dyn Fn(u8) -> u8| u32::from_be_bytes([0, channel(0), channel(1), channel(2)]);
    let level = |channel: u8, off, on| if index >> channel & 1 == 0 { off } else { on };
    palette.get(usize::from(index)).copied().flatten().unwrap_or_else(|| match index {
        0..8 => rgb(&|channel| level(channel, 0, 0xe0)),
        8 => rgb(&|_| 0x80),
        9..16 => rgb(&|channel| level(channel, 0x40, 0xff)),
        16..232 => rgb(&|channel| match (index - 16) / [36, 6, 1][usize::from(channel)] % 6 {
            0 => 0,
            step => 55 + 40 * step,
        }),
        _ => rgb(&|_| 8 + 10 * (index - 232)),
    })
}

/// The foreground and the background of a terminal, which are those of the editor.
pub fn defaults(host: &mut Host) -> Result<[u32; 2]> {
    let normal = host.call("nvim_get_hl", (0, tenon_sdk::dict! { "name" => "Normal", "link" => false }))?;
    let is_dark = host.option(tenon_sdk::Scope::Global, "background")?.bytes() == "dark";
    let own =
        |key: &str, is_white| normal[key].as_number().map_or(if is_white { 0xff_ffff } else { 0 }, |rgb| rgb as u32);
    Ok([own("fg", is_dark), own("bg", !is_dark)])
}
