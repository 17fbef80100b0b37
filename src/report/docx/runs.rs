//! Paragraphs, runs of text and fields.

use crate::report::escape;

/// The look of a run of text.
#[derive(Clone, Copy, Default)]
pub struct Look {
    pub bold: bool,
    pub italic: bool,
    pub struck: bool,
    pub underlined: bool,
    pub code: bool,
    pub link: bool,
    pub raised: bool,
    pub lowered: bool,
}

pub const LINE_BREAK: &str = "<w:r><w:br/></w:r>";
pub const KEEP_WITH_NEXT: &str = "<w:keepNext/>";
pub const FIELD_END: &str = r#"<w:r><w:fldChar w:fldCharType="end"/></w:r>"#;

impl Look {
    /// A run of prose, in which a line never parts a number from its sign or its unit.
    pub fn run(self, text: &str) -> String {
        // In the order that the format demands.
        let properties = [
            (self.code, r#"<w:rStyle w:val="Code"/>"#),
            (self.link && !self.code, r#"<w:rStyle w:val="Hyperlink"/>"#),
            (self.bold, r#"<w:b/>"#),
            (self.italic, "<w:i/>"),
            (self.struck, "<w:strike/>"),
            (self.underlined, r#"<w:u w:val="single"/>"#),
            (self.raised, r#"<w:vertAlign w:val="superscript"/>"#),
            (self.lowered && !self.raised, r#"<w:vertAlign w:val="subscript"/>"#),
        ];
        let properties: String = properties.iter().filter(|property| property.0).map(|property| property.1).collect();
        format!("<w:r><w:rPr>{properties}</w:rPr>{}</w:r>", unbroken(text))
    }
}

/// A run that is exactly `text`, for a cell whose column is wide enough for it.
pub fn plain(text: &str) -> String {
    format!("<w:r>{}</w:r>", words(text))
}

fn words(text: &str) -> String {
    format!(r#"<w:t xml:space="preserve">{}</w:t>"#, escape::xml(text))
}

fn unbroken(text: &str) -> String {
    let is_digit = |c: char| c.is_ascii_digit();
    let starts_with_unit = |rest: &str| {
        let word = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
        ["t", "tonnes", "thousand", "million", "kg", "cm"].contains(&word)
    };
    let (mut xml, mut piece) = (String::new(), String::new());
    for (at, c) in text.char_indices() {
        match c {
            '-' if text[at + 1..].starts_with(is_digit) => {
                xml.extend([&words(&std::mem::take(&mut piece)), "<w:noBreakHyphen/>"]);
            }
            ' ' if text[..at].ends_with(is_digit) && starts_with_unit(&text[at + 1..]) => piece.push('\u{a0}'),
            c => piece.push(c),
        }
    }
    xml + &words(&piece)
}

/// `properties` follow the style, in the order that the format demands.
pub fn paragraph(style: &str, properties: &str, runs: &str) -> String {
    format!(r#"<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{runs}</w:p>"#)
}

/// What the field shows goes between this and [`FIELD_END`].
pub fn field_start(instruction: &str) -> String {
    format!(
        "<w:r><w:fldChar w:fldCharType=\"begin\"/></w:r>\
         <w:r><w:instrText xml:space=\"preserve\"> {} </w:instrText></w:r>\
         <w:r><w:fldChar w:fldCharType=\"separate\"/></w:r>",
        escape::xml(instruction)
    )
}

/// A field, with the text that it shows until Word updates it.
pub fn field(instruction: &str, shown: &str) -> String {
    field_start(instruction) + &plain(shown) + FIELD_END
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_keeps_its_sign_and_its_unit() {
        let xml = unbroken("from -3 to 1,200 t, in 2 tows");
        assert!(xml.contains("from </w:t><w:noBreakHyphen/>") && xml.contains(">3 to 1,200\u{a0}t, in 2 tows<"));
    }
}
