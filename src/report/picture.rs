//! Image files: their formats and their sizes.

use super::plot::to_png;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub struct ImageFormat {
    pub extension: &'static str,
    pub media_type: &'static str,
}

impl ImageFormat {
    const PNG: Self = Self { extension: "png", media_type: "image/png" };
    const JPEG: Self = Self { extension: "jpg", media_type: "image/jpeg" };
    const GIF: Self = Self { extension: "gif", media_type: "image/gif" };
    const SVG: Self = Self { extension: "svg", media_type: "image/svg+xml" };
    pub const RASTERS: [Self; 3] = [Self::PNG, Self::JPEG, Self::GIF];

    /// By the file's first bytes, since its name may mislead.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x89, b'P', b'N', b'G', ..] => Some(Self::PNG),
            [0xff, 0xd8, 0xff, ..] => Some(Self::JPEG),
            [b'G', b'I', b'F', b'8', ..] => Some(Self::GIF),
            _ => bytes.windows(4).take(4096).any(|word| word == b"<svg").then_some(Self::SVG),
        }
    }
}

/// An image made of pixels, as Word needs it.
pub struct Raster {
    pub format: ImageFormat,
    pub bytes: Vec<u8>,
    /// Its width and height.
    pub pixels: [u32; 2],
    pub dots_to_the_inch: f64,
}

impl Raster {
    /// SVG is drawn. Any other picture is taken to be made for a screen.
    pub fn new(format: ImageFormat, bytes: &[u8]) -> Result<Self> {
        if format == ImageFormat::SVG {
            return Self::drawn(&String::from_utf8_lossy(bytes));
        }
        let pixels = size(format, bytes).ok_or_else(|| Error::new("the file is damaged: it does not give its size"))?;
        Ok(Self { format, bytes: bytes.to_vec(), pixels, dots_to_the_inch: 96.0 })
    }

    pub fn drawn(svg: &str) -> Result<Self> {
        Ok(Self { dots_to_the_inch: 240.0, ..Self::new(ImageFormat::PNG, &to_png(svg)?)? })
    }
}

fn size(format: ImageFormat, bytes: &[u8]) -> Option<[u32; 2]> {
    let number = |at: usize, length: usize| {
        Some(bytes.get(at..at + length)?.iter().fold(0, |number, &byte| number << 8 | u32::from(byte)))
    };
    match format {
        ImageFormat::PNG => Some([number(16, 4)?, number(20, 4)?]),
        ImageFormat::GIF => Some([number(6, 1)? | number(7, 1)? << 8, number(8, 1)? | number(9, 1)? << 8]),
        _ => {
            // A JPEG file is a chain of segments, and the one that starts the frame has the size.
            let mut at = 2;
            loop {
                match number(at + 1, 1)? {
                    0xff => at += 1,
                    0xc0..=0xc3 | 0xc5..=0xc7 | 0xc9..=0xcb => return Some([number(at + 7, 2)?, number(at + 5, 2)?]),
                    _ => at += 2 + number(at + 2, 2)? as usize,
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_from_the_headers() {
        let jpeg = b"\xff\xd8\xff\xe0\x00\x04ab\xff\xc0\x00\x11\x08\x01\x2c\x01\x90";
        assert_eq!(size(ImageFormat::JPEG, jpeg), Some([400, 300]));
        assert_eq!(size(ImageFormat::JPEG, &jpeg[..12]), None);
        assert_eq!(size(ImageFormat::GIF, b"GIF89a\x90\x01\x2c\x01"), Some([400, 300]));
    }
}
