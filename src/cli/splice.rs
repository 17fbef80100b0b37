//! Edits a text file without decoding and encoding it, so that its code page, byte-order mark and line ends all stay.

use std::ops::Range;

use crate::formats::text;

/// New text for a range of the decoded text. The range begins and ends with a digit or a quote.
pub type Edit = (Range<usize>, String);

/// `bytes` with the edits made, unless the result would not read as the edited text.
pub fn splice(bytes: &[u8], edits: &[Edit]) -> Option<Vec<u8>> {
    let old = text::decode(bytes);
    let mut edits = edits.to_vec();
    edits.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
    if std::str::from_utf8(bytes).is_err() || bytes.contains(&0) {
        edits.iter_mut().for_each(|(_, new)| *new = escaped(new));
    }
    let mut expected = old.clone();
    edits.iter().for_each(|(range, new)| expected.replace_range(range.clone(), new));
    let attempts = [Unit::Byte, Unit::LittleEndian, Unit::BigEndian].into_iter();
    attempts.filter_map(|unit| unit.splice(bytes, &old, &edits)).find(|new| text::decode(new) == expected)
}

/// The inside of a TOML string in ASCII, which every code page has.
fn escaped(text: &str) -> String {
    text.chars().map(|c| if c.is_ascii() { c.into() } else { format!("\\U{:08X}", u32::from(c)) }).collect()
}

/// How an ASCII character is stored: in one byte, or in the two of UTF-16.
#[derive(Clone, Copy)]
enum Unit {
    Byte,
    LittleEndian,
    BigEndian,
}

impl Unit {
    fn encode(self, character: u8) -> Vec<u8> {
        match self {
            Self::Byte => vec![character],
            Self::LittleEndian => vec![character, 0],
            Self::BigEndian => vec![0, character],
        }
    }

    /// Where the character at `position` of `text` is stored. The fifth `7` of the text is the fifth `7` of the file.
    fn find(self, bytes: &[u8], text: &str, position: usize) -> Option<Range<usize>> {
        let character = *text.as_bytes().get(position)?;
        let (earlier, unit) = (text.bytes().take(position).filter(|&other| other == character), self.encode(character));
        let (index, _) =
            bytes.chunks(unit.len()).enumerate().filter(|(_, other)| *other == unit).nth(earlier.count())?;
        Some(index * unit.len()..(index + 1) * unit.len())
    }

    /// The edits come last first.
    fn splice(self, bytes: &[u8], text: &str, edits: &[Edit]) -> Option<Vec<u8>> {
        let mut edited = bytes.to_vec();
        for (range, new) in edits {
            let stored = self.find(bytes, text, range.start)?.start..self.find(bytes, text, range.end - 1)?.end;
            edited.get(stored.clone())?;
            edited.splice(stored, new.bytes().flat_map(|character| self.encode(character)));
        }
        Some(edited)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_other_byte_stays_in_any_encoding() {
        let utf16 = |text: String, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
        let forms = |year: i32| {
            let text = format!("\u{feff}# Треска 2024\r\na = {year}\r\n");
            let digits = year.to_string();
            let windows_1251 = [&b"# \xd2\xf0\xe5\xf1\xea\xe0 2024\ra = "[..], digits.as_bytes(), b"\r\x1a"];
            [
                utf16(text.clone(), u16::to_le_bytes),
                utf16(text.clone(), u16::to_be_bytes),
                text.into(),
                windows_1251.concat(),
            ]
        };
        for (old, new) in forms(2024).iter().zip(forms(2025)) {
            let start = text::decode(old).rfind("2024").unwrap();
            assert_eq!(splice(old, &[(start..start + 4, "2025".into())]), Some(new));
        }
    }
}
