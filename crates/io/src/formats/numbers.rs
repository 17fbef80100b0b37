//! Numbers as people write them: with a decimal point or comma, and perhaps with thousands marked.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Warning;
use crate::formats::text::number;

/// The mark between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum DecimalMark {
    /// `1.5`. A comma then marks thousands.
    Point,
    /// `1,5`. A point then marks thousands.
    Comma,
}

use DecimalMark::{Comma, Point};

impl DecimalMark {
    fn other(self) -> Self {
        if self == Point { Comma } else { Point }
    }

    fn symbol(self) -> char {
        if self == Point { '.' } else { ',' }
    }

    /// The value of `text` if this is its decimal mark.
    fn read(self, text: &str) -> Option<f64> {
        if let Some(value) = (self == Point).then(|| number(text)).flatten() {
            return Some(value);
        }
        let (text, exponent) = text.strip_suffix('%').map_or((text, ""), |share| (share.trim_end(), "e-2"));
        let (digits, sign) = text.strip_prefix(['-', '−']).map_or((text, ""), |digits| (digits, "-"));
        if !digits.starts_with(|c: char| c.is_ascii_digit() || c == self.symbol()) {
            return None;
        }
        let (whole, fraction) = digits.split_at(digits.find([self.symbol(), 'e', 'E']).unwrap_or(digits.len()));
        let groups: Vec<&str> = whole.split([self.other().symbol(), ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
        let in_threes = (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
            && !fraction.starts_with(['e', 'E']);
        if (groups.len() > 1 && !in_threes) || fraction.contains(self.other().symbol()) {
            return None;
        }
        number(&format!("{sign}{}{}{exponent}", groups.concat(), fraction.replace(',', ".")))
    }
}

/// Why a text gives no number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unreadable {
    NotANumber,
    /// As `1,234`, whose mark may be either kind.
    Ambiguous,
}

/// What the marks mean in one table, as its own numbers show.
#[derive(Clone, Copy, Debug)]
pub struct NumberStyle {
    /// By mark, what it means in a number such as `1,234`: a fraction, thousands, or it is unknown.
    is_decimal: [Option<bool>; 2],
    stated: Option<DecimalMark>,
}

impl NumberStyle {
    pub fn stated(mark: DecimalMark) -> Self {
        Self { is_decimal: [None; 2], stated: Some(mark) }
    }

    /// Learns from the texts that can be read in only one way. Where none can, the `usual` mark is a decimal one.
    pub fn of<'a>(texts: impl Iterator<Item = &'a str>, usual: DecimalMark) -> Self {
        let (mut as_decimal, mut as_thousands) = ([false; 2], [false; 2]);
        for text in texts.filter(|text| text.contains(['.', ','])) {
            let mark = match (Point.read(text), Comma.read(text)) {
                (Some(_), None) => Point,
                (None, Some(_)) => Comma,
                _ => continue,
            };
            as_decimal[mark as usize] |= text.contains(mark.symbol());
            as_thousands[mark.other() as usize] |= text.contains(mark.other().symbol());
        }
        let meaning = |mark: DecimalMark| match (as_decimal[mark as usize], as_thousands[mark as usize]) {
            (false, false) => (mark == usual && !as_decimal[mark.other() as usize]).then_some(true),
            (true, true) => None,
            (decimal, _) => Some(decimal),
        };
        Self { is_decimal: [meaning(Point), meaning(Comma)], stated: None }
    }

    pub fn read(self, text: &str) -> Result<f64, Unreadable> {
        if let Some(mark) = self.stated {
            return mark.read(text).ok_or(Unreadable::NotANumber);
        }
        let mark = if text.contains(',') { Comma } else { Point };
        match (mark.read(text), text.contains(mark.symbol()).then(|| mark.other().read(text)).flatten()) {
            (Some(fraction), Some(thousands)) => match self.is_decimal[mark as usize] {
                Some(is_decimal) => Ok(if is_decimal { fraction } else { thousands }),
                None => Err(Unreadable::Ambiguous),
            },
            (one, other) => one.or(other).ok_or(Unreadable::NotANumber),
        }
    }
}

/// Warns if a mark that is read as a decimal one may mark thousands instead. `values` are the texts of one table's
/// values, each with its line. They look so if every mark stands before three digits, among whole numbers that would
/// need no mark. Zero and one-digit numbers say nothing, since they stand among true fractions too.
pub fn thousands_doubt<'a>(values: impl Iterator<Item = (usize, &'a str)>, style: NumberStyle) -> Option<Warning> {
    let (mut first, mut has_whole) = (None, false);
    for (line, text) in values.filter(|_| style.stated.is_none()) {
        match (Point.read(text), Comma.read(text)) {
            (None, None) => {}
            (Some(one), Some(other)) if one != other => {
                first = first.or(Some((line, text, style.read(text).ok()?, one.max(other))));
            }
            (Some(whole), Some(_)) if whole < 1000.0 => has_whole |= whole >= 10.0,
            _ => return None,
        }
    }
    let (line, text, _, thousands) = first.filter(|&(.., read, thousands)| has_whole && read < thousands)?;
    let message = format!(
        "`{text}` on line {line} is read as a fraction, but it stands among whole numbers, so the mark may part \
         thousands ({thousands}); if it does, save the file without such marks"
    );
    Some(Warning::note("thousands_mark", message))
}

/// Whether `text` is a number with either decimal mark.
pub fn is_number(text: &str) -> bool {
    Point.read(text).or_else(|| Comma.read(text)).is_some()
}

/// Whether `text` is one of the ways in which people and programs write a missing value.
pub fn is_missing(text: &str) -> bool {
    ["", "NA", "N/A", "#N/A", "NaN", "-", "–", "—", "."].iter().any(|word| word.eq_ignore_ascii_case(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first(texts: &[&str], usual: DecimalMark) -> Result<f64, Unreadable> {
        NumberStyle::of(texts.iter().copied(), usual).read(texts[0])
    }

    #[test]
    fn a_number_that_has_one_reading_gets_it() {
        for text in ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1'234.5", "1,2345E+03", "123450%"] {
            assert_eq!(first(&[text], Point), Ok(1234.5), "{text}");
        }
        assert_eq!(first(&["−0,125"], Point), Ok(-0.125));
        for text in ["1O5", "1,2,3", "12 34", "1.2.3", "inf", "(1)", "1-", "--1", "%", "1.234,5.6"] {
            assert_eq!(first(&[text], Point), Err(Unreadable::NotANumber), "{text}");
        }
    }

    #[test]
    fn the_rest_of_the_table_settles_a_number_that_has_two() {
        assert_eq!(first(&["1,234", "0,5"], Point), Ok(1.234));
        assert_eq!(first(&["1,234", "2,345.6"], Point), Ok(1234.0));
        assert_eq!(first(&["1.234", "2.345,6"], Comma), Ok(1234.0));
        assert_eq!(first(&["1.234", "7"], Point), Ok(1.234));
        assert_eq!(NumberStyle::stated(Comma).read("1.234"), Ok(1234.0));
        for (texts, usual) in [(["1,234", "7"], Point), (["1,234", "0.5"], Comma), (["1.234", "7"], Comma)] {
            assert_eq!(first(&texts, usual), Err(Unreadable::Ambiguous), "{texts:?}");
        }
    }
}
