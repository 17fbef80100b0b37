//! The code pages of text that is not Unicode: detected, or stated by the user.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::text;

/// How many bytes the detector is shown.
const SAMPLE: usize = 1 << 16;

/// The name of a code page, such as `"windows-1251"`, `"cp866"` or `"iso-8859-2"`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
pub struct CodePage(String);

impl TryFrom<String> for CodePage {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        match Encoding::for_label_no_replacement(name.as_bytes()) {
            Some(_) => Ok(Self(name)),
            None => Err(format!("`{name}` is no known code page; write a name such as \"windows-1251\" or \"cp866\"")),
        }
    }
}

impl CodePage {
    /// The text in `bytes` as UTF-8, unless it is Unicode already.
    pub fn to_utf8(&self, bytes: &[u8]) -> Option<Vec<u8>> {
        let encoding = Encoding::for_label(self.0.as_bytes()).filter(|_| text::is_guessed(bytes))?;
        Some(encoding.decode_without_bom_handling(bytes).0.into_owned().into_bytes())
    }
}

/// The code page of bytes that are not Unicode. A few accented letters are too little for a detector to go by, so
/// they stay Windows-1252 wherever they make sense in it.
pub fn detect(bytes: &[u8]) -> &'static Encoding {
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

#[cfg(test)]
mod tests {
    use encoding_rs::{IBM866, KOI8_R, WINDOWS_1250, WINDOWS_1251};

    use super::*;

    #[test]
    fn text_comes_back_from_its_code_page() {
        let russian = "Год;Возраст;Улов\n2001;1;120\nТраловая съёмка трески\n";
        for (encoding, text) in [
            (WINDOWS_1251, russian),
            (IBM866, russian),
            (KOI8_R, russian),
            (WINDOWS_1250, "Połowy śledzia, Bałtyk południowy\n"),
            (WINDOWS_1252, "Færø høst, 5 °C\n"),
        ] {
            assert_eq!(text::decode(&encoding.encode(text).0), text);
        }
    }

    #[test]
    fn a_stated_code_page_settles_what_one_letter_cannot() {
        let page = CodePage::try_from("windows-1250".to_owned()).unwrap();
        assert_eq!(page.to_utf8(b"mo\xf8e").unwrap(), "moře".as_bytes());
        assert_eq!(page.to_utf8("moře".as_bytes()), None);
        assert!(CodePage::try_from("russian".to_owned()).is_err());
    }
}
