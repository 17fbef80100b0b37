//! Decoding of text as editors and spreadsheets save it.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
pub use encoding_rs::Encoding;
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How many bytes the detector of code pages is shown.
const SAMPLE: usize = 1 << 16;

/// The text in `bytes`, with LF line ends and without a byte-order mark or a DOS end-of-file mark.
pub fn decode(bytes: &[u8]) -> String {
    let mut text = match encoding_of(bytes) {
        encoding if encoding == UTF_8 => mostly_utf8(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)),
        encoding => encoding.decode_with_bom_removal(bytes).0.into_owned(),
    };
    let end = match text.split_once('\x1a') {
        Some((before, after)) if after.chars().all(|c| c.is_whitespace() || c.is_control()) => before,
        _ => &text,
    };
    text.truncate(end.trim_end_matches('\0').len());
    if text.contains('\r') { with_line_feeds(text) } else { text }
}

/// The encoding in which `decode` reads `bytes`. Stray bytes amid UTF-8 are taken as Windows-1252.
pub fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    if let Some(encoding) = utf16(bytes) {
        return encoding;
    }
    if std::str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    let letters: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().matches(|c: char| !c.is_ascii()).count()).sum();
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    if 2 * letters >= strays { UTF_8 } else { code_page(bytes) }
}

/// The code page of bytes that are not Unicode. A few accented letters are too little for a detector to go by, so
/// they stay Windows-1252 wherever they make sense in it.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.flatten().copied().take(SAMPLE).collect();
    if is_western(&WINDOWS_1252.decode_without_bom_handling(&sample).0) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < SAMPLE);
    detector.guess(None, Utf8Detection::Deny)
}

/// Western words have few accented letters in a row. Other scripts, misread, have nothing else.
pub fn is_western(text: &str) -> bool {
    let is_usual = |c: char| ('À'..='ÿ').contains(&c) || "–—‘’“”…°µ²±€£§½·\u{a0}".contains(c);
    text.split(|c: char| c.is_ascii()).all(|run| run.chars().count() < 3 && run.chars().all(is_usual))
}

/// In place, since the text may be large.
fn with_line_feeds(text: String) -> String {
    let (mut bytes, mut previous) = (text.into_bytes(), 0);
    bytes.retain_mut(|byte| {
        let follows_return = std::mem::replace(&mut previous, *byte) == b'\r';
        let is_kept = !(follows_return && *byte == b'\n');
        if *byte == b'\r' {
            *byte = b'\n';
        }
        is_kept
    });
    // Only ASCII bytes have changed.
    String::from_utf8(bytes).unwrap_or_default()
}

/// Whether `decode` has to guess the code page of some of the bytes.
pub fn is_guessed(bytes: &[u8]) -> bool {
    utf16(bytes).is_none() && std::str::from_utf8(bytes).is_err()
}

fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, _, ..] => Some(UTF_16BE),
        _ => None,
    }
}

fn mostly_utf8(bytes: &[u8]) -> String {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.into();
    }
    let pieces = bytes
        .utf8_chunks()
        .flat_map(|chunk| [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
    pieces.collect::<String>()
}

/// A name on one line: trimmed, with a plain space for each control character or unusual space.
pub fn tidy(name: &str) -> String {
    tidy_with_tabs(name).replace('\t', " ")
}

/// As `tidy`, but a tab within the name stays: other programs only trim a fleet's name.
pub fn tidy_with_tabs(name: &str) -> String {
    let kept = name.trim_matches(is_blank).chars();
    kept.map(|c| if is_blank(c) && c != '\t' { ' ' } else { c }).collect()
}

fn is_blank(c: char) -> bool {
    c.is_control() || c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}'
}

/// The values in a word. Fortran reads `3*1.0` as three.
pub fn repeated(word: &str) -> impl Iterator<Item = &str> {
    let repeat = word.split_once('*').and_then(|(count, value)| Some((value, count.parse::<u8>().ok()?)));
    let (value, count) = repeat.filter(|&(_, count)| count > 0).unwrap_or((word, 1));
    std::iter::repeat_n(value, count.into())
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
    fn a_stray_windows_byte_leaves_the_rest_as_utf8() {
        assert_eq!(decode(b"\xc3\x86r\xf8"), "Ærø");
    }

    #[test]
    fn only_finite_numbers_are_numbers() {
        assert_eq!([".10", "1d-2", "inf", "nan", "1O5"].map(number), [Some(0.1), Some(0.01), None, None, None]);
    }
}
