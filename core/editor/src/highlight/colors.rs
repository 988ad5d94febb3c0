//! Colour names, and the terminal's palette.

/// The names that `ctermfg` takes, with their numbers on a terminal of 256 colours.
const TERMINAL_NAMES: [(&str, u8); 23] = [
    ("black", 0),
    ("darkred", 1),
    ("darkgreen", 2),
    ("darkyellow", 3),
    ("darkblue", 4),
    ("darkmagenta", 5),
    ("darkcyan", 6),
    ("lightgray", 7),
    ("red", 9),
    ("green", 10),
    ("yellow", 11),
    ("blue", 12),
    ("magenta", 13),
    ("cyan", 14),
    ("white", 15),
    ("lightblue", 81),
    ("lightgreen", 121),
    ("brown", 130),
    ("lightcyan", 159),
    ("lightred", 224),
    ("lightmagenta", 225),
    ("darkgray", 242),
    ("gray", 248),
];

/// Where Vim's names differ from those of CSS, or go beyond them.
const VIM_NAMES: [(&str, u32); 11] = [
    ("green", 0x00ff00),
    ("gray", 0xbebebe),
    ("maroon", 0xb03060),
    ("purple", 0xa020f0),
    ("darkyellow", 0x8b8b00),
    ("lightred", 0xff8b8b),
    ("lightmagenta", 0xff8bff),
    ("lightgoldenrod", 0xeedd82),
    ("lightslateblue", 0x8470ff),
    ("navyblue", 0x000080),
    ("violetred", 0xd02090),
];

/// Where Neovim's differ from Vim's.
const NEOVIM_VALUES: &str =
    "DarkYellow:bbbb00 Gray:808080 Green:008000 LightMagenta:ffbbff LightRed:ffbbbb Maroon:800000 Purple:800080";

/// Names that say which of the two values of a colour is meant, and the palette of Neovim's default scheme.
pub const QUALIFIED_COLORS: &str = "\
    NvimDarkBlue:004c73 NvimDarkCyan:007373 NvimDarkGray1:07080d NvimDarkGray2:14161b NvimDarkGray3:2c2e33 \
    NvimDarkGray4:4f5258 NvimDarkGreen:005523 NvimDarkMagenta:470045 NvimDarkRed:590008 NvimDarkYellow:6b5300 \
    NvimLightBlue:a6dbff NvimLightCyan:8cf8f7 NvimLightGray1:eef1f8 NvimLightGray2:e0e2ea NvimLightGray3:c4c6cd \
    NvimLightGray4:9b9ea4 NvimLightGreen:b3f6c0 NvimLightMagenta:ffcaff NvimLightRed:ffc0b9 NvimLightYellow:fce094 \
    WebGray:808080 WebGreen:008000 WebMaroon:800000 WebPurple:800080 X11Gray:bebebe X11Green:00ff00 X11Maroon:b03060 \
    X11Purple:a020f0";

/// X11's colours that have four shades, with the first and brightest.
pub const SHADED_COLORS: &str = "\
    AntiqueWhite:ffefdb Aquamarine:7fffd4 Azure:f0ffff Bisque:ffe4c4 Blue:0000ff Brown:ff4040 Burlywood:ffd39b \
    CadetBlue:98f5ff Chartreuse:7fff00 Chocolate:ff7f24 Coral:ff7256 Cornsilk:fff8dc Cyan:00ffff \
    DarkGoldenrod:ffb90f DarkOliveGreen:caff70 DarkOrange:ff7f00 DarkOrchid:bf3eff DarkSeaGreen:c1ffc1 \
    DarkSlateGray:97ffff DeepPink:ff1493 DeepSkyBlue:00bfff DodgerBlue:1e90ff Firebrick:ff3030 Gold:ffd700 \
    Goldenrod:ffc125 Green:00ff00 Honeydew:f0fff0 HotPink:ff6eb4 IndianRed:ff6a6a Ivory:fffff0 Khaki:fff68f \
    LavenderBlush:fff0f5 LemonChiffon:fffacd LightBlue:bfefff LightCyan:e0ffff LightGoldenrod:ffec8b \
    LightPink:ffaeb9 LightSalmon:ffa07a LightSkyBlue:b0e2ff LightSteelBlue:cae1ff LightYellow:ffffe0 Magenta:ff00ff \
    Maroon:ff34b3 MediumOrchid:e066ff MediumPurple:ab82ff MistyRose:ffe4e1 NavajoWhite:ffdead OliveDrab:c0ff3e \
    Orange:ffa500 OrangeRed:ff4500 Orchid:ff83fa PaleGreen:9aff9a PaleTurquoise:bbffff PaleVioletRed:ff82ab \
    PeachPuff:ffdab9 Pink:ffb5c5 Plum:ffbbff Purple:9b30ff Red:ff0000 RosyBrown:ffc1c1 RoyalBlue:4876ff \
    Salmon:ff8c69 SeaGreen:54ff9f Seashell:fff5ee Sienna:ff8247 SkyBlue:87ceff SlateBlue:836fff SlateGray:c6e2ff \
    Snow:fffafa SpringGreen:00ff7f SteelBlue:63b8ff Tan:ffa54f Thistle:ffe1ff Tomato:ff6347 Turquoise:00f5ff \
    VioletRed:ff3e96 Wheat:ffe7ba Yellow:ffff00";

/// The brightest channel of the shades `red1` to `red4`.
const SHADES: [u32; 4] = [255, 238, 205, 139];

/// `name` is normalized.
fn listed(table: &str, name: &str) -> Option<u32> {
    let mut entries = table.split(' ').filter_map(|entry| entry.split_once(':'));
    u32::from_str_radix(entries.find(|(own, _)| own.eq_ignore_ascii_case(name))?.1, 16).ok()
}

/// As [`rgb_color`], with Neovim's value where the two editors differ.
pub fn neovim_color(name: &str) -> Option<u32> {
    listed(NEOVIM_VALUES, &normalized(name)).or_else(|| rgb_color(name))
}

fn normalized(name: &str) -> String {
    name.to_ascii_lowercase().replace(' ', "").replace("grey", "gray")
}

/// A number, or a name such as `DarkBlue`.
pub fn terminal_color(name: &str) -> Option<u8> {
    name.parse().ok().or_else(|| {
        let name = normalized(name);
        let found = TERMINAL_NAMES.iter().find(|(own, _)| *own == name).map(|&(_, number)| number);
        found.or((name == "lightyellow").then_some(229))
    })
}

/// `#rrggbb`, or an X11 name. The darker shades are computed, so a channel may be off by one.
pub fn rgb_color(name: &str) -> Option<u32> {
    if let Some(digits) = name.strip_prefix('#') {
        let is_whole = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        return u32::from_str_radix(digits, 16).ok().filter(|_| is_whole);
    }
    let name = normalized(name);
    if name.starts_with(['n', 'w', 'x'])
        && let Some(rgb) = listed(QUALIFIED_COLORS, &name)
    {
        return Some(rgb);
    }
    let (base, number) = name.split_at(name.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(name.len()));
    if number.is_empty() {
        return plain_color(base);
    }
    match (base, number.parse::<u32>().ok()?) {
        ("gray", percent @ 0..=100) => Some((percent * 255 + 49) / 100 * 0x010101),
        (_, shade @ 1..=4) => {
            let dim = |channel: u8| (u32::from(channel) * SHADES[shade as usize - 1] + 127) / 255;
            Some(listed(SHADED_COLORS, base)?.to_be_bytes().into_iter().fold(0, |rgb, channel| rgb << 8 | dim(channel)))
        }
        _ => None,
    }
}

fn plain_color(name: &str) -> Option<u32> {
    VIM_NAMES.iter().find(|(own, _)| *own == name).map(|&(_, rgb)| rgb).or_else(|| {
        let rgba = color::parse_color(name).ok()?.to_alpha_color::<color::Srgb>().to_rgba8();
        (rgba.a > 0).then(|| u32::from_be_bytes([0, rgba.r, rgba.g, rgba.b]))
    })
}

/// The closest of the terminal's colours 16 to 255, whose values are fixed.
pub fn nearest_indexed(rgb: u32) -> u8 {
    const CUBE_LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    const FIRST_CUBE: u8 = 16;
    const FIRST_GRAY: u8 = 232;
    let [_, wanted @ ..] = rgb.to_be_bytes();
    let channels = |index: u8| match index.checked_sub(FIRST_GRAY) {
        Some(step) => [8 + 10 * step; 3],
        None => [36, 6, 1].map(|weight| CUBE_LEVELS[usize::from((index - FIRST_CUBE) / weight % 6)]),
    };
    let level = |wanted: u8| (0..6).min_by_key(|&level| CUBE_LEVELS[usize::from(level)].abs_diff(wanted)).unwrap_or(0);
    let in_cube = FIRST_CUBE + wanted.into_iter().fold(0, |index, channel| 6 * index + level(channel));
    let mean = wanted.into_iter().map(u32::from).sum::<u32>() / 3;
    let gray = FIRST_GRAY + (mean.saturating_sub(3) / 10).min(23) as u8;
    let distance = |&index: &u8| -> u32 {
        channels(index).iter().zip(wanted).map(|(own, wanted)| u32::from(own.abs_diff(wanted)).pow(2)).sum()
    };
    std::cmp::min_by_key(in_cube, gray, distance)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_follow_x11() {
        assert_eq!(rgb_color("Sea Green"), Some(0x2e8b57));
        assert_eq!(rgb_color("Green"), Some(0x00ff00));
        assert_eq!(rgb_color("Grey90"), Some(0xe5e5e5));
        assert_eq!(rgb_color("red3"), Some(0xcd0000));
        assert_eq!([rgb_color("#12345"), rgb_color("nothing"), rgb_color("red9")], [None; 3]);
    }

    #[test]
    fn true_colours_map_to_the_palette() {
        assert_eq!([0xff0000, 0x87afd7, 0x303030].map(nearest_indexed), [196, 110, 236]);
    }
}
