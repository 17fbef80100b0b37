//! A code page that the user states, for text that is not Unicode.

use encoding_rs::Encoding;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::text;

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

#[cfg(test)]
mod tests {
    use encoding_rs::{IBM866, KOI8_R, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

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
