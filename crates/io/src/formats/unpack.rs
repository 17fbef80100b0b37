//! The compression around a file that R saved.

use std::borrow::Cow;
use std::io::Read;

use crate::formats::limits::UNPACKED_BYTES;
use crate::{Error, Result};

/// A reader of what `bytes` hold, if they are compressed in one of R's three ways.
fn decoder(bytes: &[u8]) -> Option<Box<dyn Read + '_>> {
    let kilobytes = (UNPACKED_BYTES >> 10) as u32;
    match bytes {
        [0x1f, 0x8b, ..] => Some(Box::new(flate2::read::MultiGzDecoder::new(bytes))),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Box::new(bzip2::read::MultiBzDecoder::new(bytes))),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            Some(Box::new(lzma_rust2::XzReader::new_mem_limit(bytes, true, kilobytes)))
        }
        _ => None,
    }
}

/// Whether `bytes` start as a gzip, bzip2 or xz file does.
pub fn is_compressed(bytes: &[u8]) -> bool {
    decoder(bytes).is_some()
}

/// Whether `bytes` start as a file from R's `save` or `saveRDS` does.
pub fn is_saved_by_r(bytes: &[u8]) -> bool {
    let mut start = [0; 5];
    let mut reader = decoder(bytes).unwrap_or_else(|| Box::new(bytes));
    reader.read_exact(&mut start).is_ok()
        && matches!(start, [b'R', b'D', b'X' | b'A' | b'B', b'2' | b'3', b'\n'] | [b'X', b'\n', 0, 0, 0])
}

pub fn unpacked(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    let Some(decoder) = decoder(bytes) else { return Ok(bytes.into()) };
    let mut plain = Vec::new();
    match decoder.take(UNPACKED_BYTES + 1).read_to_end(&mut plain) {
        Ok(size) if size as u64 <= UNPACKED_BYTES => Ok(plain.into()),
        Ok(_) => Err(Error::new(format!("the file unpacks to more than the limit of {} MB", UNPACKED_BYTES >> 20))
            .help("save the stock and its indices in a file of their own")),
        Err(_) => Err(Error::new("the file is damaged, and cannot be unpacked")),
    }
}
