//! Decoding of text as editors and spreadsheets save it.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text in `bytes`, with LF line ends and without a byte-order mark or a DOS end-of-file mark.
/// Bytes that are neither UTF-16 nor valid UTF-8 are taken as Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    let text = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding.decode_with_bom_removal(bytes).0,
        (None, [1..=255, 0, _, 0, ..]) => UTF_16LE.decode_without_bom_handling(bytes).0,
        (None, [0, 1..=255, 0, _, ..]) => UTF_16BE.decode_without_bom_handling(bytes).0,
        (None, _) => match std::str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        },
    };
    let text = match text.split_once('\x1a') {
        Some((before, after)) if after.chars().all(|c| c.is_whitespace() || c.is_control()) => before,
        _ => &text,
    };
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// A finite number, with Fortran's `1d-8` allowed.
pub fn number(word: &str) -> Option<f64> {
    let value: f64 = word.parse().or_else(|_| word.replace(['d', 'D'], "e").parse()).ok()?;
    value.is_finite().then_some(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let utf16: Vec<u8> = "\u{feff}sø\r\n1\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [&utf16[..], &utf16[2..], b"s\xf8\r1\r\x1a", "\u{feff}sø\n1\n".as_bytes()] {
            assert_eq!(decode(bytes), "sø\n1\n");
        }
    }

    #[test]
    fn only_finite_numbers_are_numbers() {
        assert_eq!([".10", "1d-2", "inf", "nan", "1O5"].map(number), [Some(0.1), Some(0.01), None, None, None]);
    }
}
