//! A figure as PNG. The font is built in, so the bytes do not depend on the machine's fonts.

use std::sync::Arc;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::Source;
use resvg::usvg::{FontResolver, Options, Tree};

use crate::{Error, Result};

/// Pixels to each unit of the drawing.
const ZOOM: f32 = 2.0;
const MOST_PIXELS: u64 = 50_000_000;
/// The chunk that states 240 dots to the inch, at which a full-width figure is 16 cm wide in Word.
const RESOLUTION: &[u8] = b"\x00\x00\x00\x09pHYs\x00\x00\x24\xe9\x00\x00\x24\xe9\x01\x50\x24\xe7\xf8";
/// The length of a PNG file's signature and header, which that chunk follows.
const HEADER: usize = 33;

/// Sets all text in DejaVu Sans Condensed, whose widths are close to Helvetica's.
fn use_built_in_font(options: &mut Options) {
    let [regular, bold] = [dejavu::sans_condensed::regular(), dejavu::sans_condensed::bold()]
        .map(|bytes| options.fontdb_mut().load_font_source(Source::Binary(Arc::new(bytes))).first().copied());
    options.font_resolver = FontResolver {
        select_font: Box::new(move |font, _| if font.weight() > 500 { bold } else { regular }),
        select_fallback: Box::new(|_, _, _| None),
    };
}

fn cannot(why: impl std::fmt::Display) -> Error {
    Error::setting("png", format!("cannot draw a figure as PNG: {why}"))
}

pub fn parse(svg: &str) -> Result<Tree> {
    let mut options = Options::default();
    use_built_in_font(&mut options);
    // A user's picture may link to other files, which a report must not read.
    options.image_href_resolver.resolve_string = Box::new(|_, _| None);
    Tree::from_str(svg, &options).map_err(cannot)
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
