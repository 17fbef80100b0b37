//! Files that hold no text. They are refused by what they are, and their bytes never reach a message.

use super::{text, unpack};
use crate::{Error, Result};

/// How many bytes show what a file is.
const START: usize = 4096;

/// Refuses a binary file, and the pointer that Git LFS leaves in place of a file.
pub fn require_text(bytes: &[u8]) -> Result<()> {
    refuse_pointer(bytes)?;
    let save = "give the data as a Lowestoft file, a CSV table or a workbook";
    let (what, help) = match bytes {
        _ if unpack::is_saved_by_r(bytes) => ("an R data file", "name an FLStock with `flr` in a load step"),
        _ if unpack::is_compressed(bytes) => ("a compressed file", "unpack it first"),
        [b'%', b'P', b'D', b'F', b'-', ..] => ("a PDF document", save),
        _ if has_many_controls(&bytes[..bytes.len().min(START)]) => ("a binary file", save),
        _ => return Ok(()),
    };
    Err(Error::new(format!("expected text, found {what}")).help(help))
}

/// Refuses the few lines that stand for a file which Git LFS has not fetched.
pub fn refuse_pointer(bytes: &[u8]) -> Result<()> {
    if bytes.starts_with(b"version https://git-lfs.") {
        return Err(
            Error::new("it is a Git LFS pointer, not the file itself").help("fetch the file with `git lfs pull`")
        );
    }
    Ok(())
}

/// A tenth of random bytes are control characters. Old text has a page break or an escape here and there.
fn has_many_controls(start: &[u8]) -> bool {
    let text = text::decode(start);
    let is_odd = |c: char| (c.is_ascii_control() && !c.is_whitespace() && c != '\x1a') || c == '\u{fffd}';
    let odd = text.matches(is_odd).count();
    odd > 2 && 50 * odd > text.chars().count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn says_what_a_file_is_without_its_bytes() {
        let noise: Vec<u8> = (0..2000_u32).map(|at| (at.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
        for (bytes, expected) in [
            (&b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\n"[..], "Git LFS pointer"),
            (b"RDX3\nX\n\0\0\0\x03", "an R data file"),
            (b"\x1f\x8b\x08\0", "a compressed file"),
            (b"%PDF-1.7\n", "a PDF document"),
            (&noise, "a binary file"),
        ] {
            let message = require_text(bytes).unwrap_err().to_string();
            assert!(message.contains(expected) && message.is_ascii(), "{message}");
        }
        let utf16: Vec<u8> = "year,1\n2001,5\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert!(require_text(&utf16).is_ok() && require_text(b"cod\x0c\n1 2\r\n\x1a\x1a\x1a\0\0\0\0").is_ok());
    }
}
