//! A figure as PNG. The font is built in, so the bytes do not depend on the machine's fonts.

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Font, FontData, FontKey, FontResolver, Options, Resolvers, Tree};

use crate::{Error, Result};

/// Pixels to each unit of the drawing.
const ZOOM: f32 = 2.0;
const MOST_PIXELS: u64 = 50_000_000;
/// The chunk that states 240 dots to the inch, at which a full-width figure is 16 cm wide in Word.
const RESOLUTION: &[u8] = b"\x00\x00\x00\x09pHYs\x00\x00\x24\xe9\x00\x00\x24\xe9\x01\x50\x24\xe7\xf8";
/// The length of a PNG file's signature and header, which that chunk follows.
const HEADER: usize = 33;

/// DejaVu Sans Condensed, whose widths are close to Helvetica's.
struct BuiltInFont;

impl FontResolver for BuiltInFont {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        Some(FontKey(u64::from(font.weight() > 500)))
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, FontKey(bold): FontKey) -> Option<FontData> {
        let bytes = if bold == 1 { dejavu::sans_condensed::bold() } else { dejavu::sans_condensed::regular() };
        Some(FontData::new(bytes, 0))
    }
}

fn cannot(why: impl std::fmt::Display) -> Error {
    Error::setting("png", format!("cannot draw a figure as PNG: {why}"))
}

pub fn parse(svg: &str) -> Result<Tree> {
    let mut resolvers = Resolvers { font: &BuiltInFont, ..Resolvers::default() };
    // A user's picture may link to other files, which a report must not read.
    resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
    Tree::from_str(svg, &Options::default(), &resolvers).map_err(cannot)
}

pub fn to_png(svg: &str) -> Result<Vec<u8>> {
    let tree = parse(svg)?;
    let [width, height] = [tree.size().width(), tree.size().height()].map(|length| (ZOOM * length).ceil() as u32);
    let pixmap = (u64::from(width) * u64::from(height) <= MOST_PIXELS).then(|| Pixmap::new(width, height)).flatten();
    let mut pixmap = pixmap.ok_or_else(|| cannot(format!("it would be {width} by {height} pixels")))?;
    resvg::render(&tree, Transform::from_scale(ZOOM, ZOOM), &mut pixmap.as_mut());
    let mut png = pixmap.encode_png().map_err(cannot)?;
    png.splice(HEADER..HEADER, RESOLUTION.iter().copied());
    Ok(png)
}
