//! The words with which people head their columns and label their years and ages.

use super::grid::simplified;
use crate::formats::text::number;
use crate::stock::{Age, BiomassKind, Year};

pub const YEAR: &[&str] = &[
    "year",
    "years",
    "yr",
    "år",
    "jahr",
    "jaar",
    "année",
    "annee",
    "año",
    "ano",
    "anno",
    "год",
    "годы",
    "года",
    "год промысла",
];
pub const AGE: &[&str] = &[
    "age",
    "ages",
    "age_group",
    "age_class",
    "winter_rings",
    "wr",
    "alder",
    "alter",
    "leeftijd",
    "âge",
    "edad",
    "idade",
    "età",
    "возраст",
    "возрастная группа",
    "возрастные группы",
];
pub const FLEET: &[&str] =
    &["fleet", "fleet_name", "survey", "survey_name", "series", "name", "qname", "флот", "съемка", "съёмка"];
pub const EFFORT: &[&str] = &["effort", "усилие"];
pub const START: &[&str] = &["start", "alpha", "startf", "timing", "начало"];
pub const END: &[&str] = &["end", "beta", "endf", "timing", "конец"];
/// A column that says which quantity each row holds.
pub const QUANTITY: &[&str] = &["slot", "quantity", "variable"];
pub const VALUE: &[&str] = &["value", "data", "значение"];
/// Columns that describe a value and are never one, as FLR writes them.
pub const DESCRIPTIVE: &[&str] = &["unit", "units", "season", "area", "iter", "id", "cohort", "year_class"];

pub fn is_among(text: &str, names: &[&str]) -> bool {
    let text = simplified(text);
    names.iter().any(|name| simplified(name) == text)
}

/// What stands in the place of an age.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AgeLabel {
    Exact(Age),
    /// `7+`.
    Plus(Age),
    /// `>7`: from age 8 on, or from 7 on in a table that has no age 7.
    Above(Age),
    /// `+gp`: one above the oldest age that has a number.
    PlusGroup,
    /// A fleet's row of efforts, in a table of ages by years.
    Effort,
    /// A biomass index's value.
    Biomass(Option<BiomassKind>),
}

/// `7`, `Age 7`, `X7`, `7+`, `7plus`, `7p`, `>=7`, `>7` or `+gp`.
pub fn age(text: &str) -> Option<AgeLabel> {
    let whole =
        |text: &str| number(&text.replace(',', ".")).filter(|age| age.fract() == 0.0 && (0.0..1000.0).contains(age));
    if let Some(age) = whole(text).filter(|_| !text.starts_with('+')) {
        return Some(AgeLabel::Exact(age as Age));
    }
    // A unit may follow in brackets.
    let text = text.split(['(', '[']).next().unwrap_or_default();
    let text: String = text.to_lowercase().chars().filter(|c| !matches!(c, ' ' | '_' | '\'')).collect();
    let start = text.find(|c: char| c.is_ascii_digit()).unwrap_or(text.len());
    let (before, rest) = text.split_at(start);
    let (digits, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
    let word = before.trim_end_matches(['.', '-', ':']);
    let is_plus = |word: &str| {
        ["+", "+gp", "+grp", "+group", "plus", "plusgp", "plusgroup", "plus-group", "gp+", "pg", "истарше"]
            .contains(&word)
            || ["older", "over", "above", "up"]
                .iter()
                .any(|more| word.strip_suffix(more).is_some_and(|link| ["", "and", "or", "&"].contains(&link)))
    };
    if digits.is_empty() {
        return (is_plus(word.strip_prefix("age").unwrap_or(word)) || word == "x.gp").then_some(AgeLabel::PlusGroup);
    }
    let age = digits.parse().ok().filter(|&age| age < 1000)?;
    let is_prefix = before.is_empty()
        || ["x", "a", "n"].contains(&word)
        || (is_among(word, AGE) && !word.contains(['<', '>', '+']));
    match after {
        "" if ["+", ">=", "≥"].contains(&before) => Some(AgeLabel::Plus(age)),
        "" if word.strip_suffix('>').is_some_and(|word| word.is_empty() || is_among(word, AGE)) => {
            Some(AgeLabel::Above(age))
        }
        "" | "wr" | "yr" | "years" | "-group" | "group" | "год" | "года" | "лет" if is_prefix => {
            Some(AgeLabel::Exact(age))
        }
        // R turns the heading `7+` into `X7.`.
        _ if is_prefix && (is_plus(after) || [".", "p", "pl"].contains(&after)) => Some(AgeLabel::Plus(age)),
        _ => None,
    }
}

/// An age, or what a fleet's table may have in its place.
pub fn age_or_other(text: &str) -> Option<AgeLabel> {
    age(text).or_else(|| match simplified(text).as_str() {
        "effort" | "усилие" => Some(AgeLabel::Effort),
        "ssb" => Some(AgeLabel::Biomass(Some(BiomassKind::Ssb))),
        "tsb" => Some(AgeLabel::Biomass(Some(BiomassKind::Total))),
        "biomass" | "all" | "na" => Some(AgeLabel::Biomass(None)),
        _ => (text.is_empty() || number(text) == Some(-1.0)).then_some(AgeLabel::Biomass(None)),
    })
}

/// `1991`, `X1991`, `Year 1991`, or one with a note: `1991*`, `1991p`, `1991 (prelim.)`.
pub fn year(text: &str) -> Option<Year> {
    let (before, rest) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
    let is_prefix = before.is_empty() || is_among(before, &["x", "y"]) || is_among(before, YEAR);
    let digits = rest.split_at_checked(4).filter(|(_, after)| is_note(after)).map_or(rest, |(digits, _)| digits);
    let year = number(&digits.replace(',', ".")).filter(|_| is_prefix)?;
    (year.fract() == 0.0 && (1000.0..3000.0).contains(&year)).then_some(year as Year)
}

/// Whether what follows a year is a footnote's mark or calls it provisional. A season or a quarter is neither.
fn is_note(after: &str) -> bool {
    const PROVISIONAL: &[&str] = &["prel", "prov", "est", "предв", "год", "forel", "vorl"];
    let is_mark = |c: char| " *^†‡()[].¹²³⁴⁵⁾⁽".contains(c);
    let word = after.trim_matches(is_mark).to_lowercase();
    let is_footnote =
        word.chars().count() == 1 && (word.starts_with(char::is_alphabetic) || after.ends_with([')', ']']));
    word.is_empty() || is_footnote || PROVISIONAL.iter().any(|start| word.starts_with(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_ages_however_they_are_labelled() {
        for (texts, expected) in [
            (
                &["7", "7.0", "7,0", "Age 7", "age_7", "AGE-7", "X7", "N7", "7 wr", "Age 7 (000s)"][..],
                Some(AgeLabel::Exact(7)),
            ),
            (
                &[
                    "7+",
                    "Age 7+",
                    "7 plus",
                    "+7",
                    ">=7",
                    "X7.",
                    "7+gp",
                    "7p",
                    "7 и старше",
                    "7 and older",
                    "Age 7+ [kg]",
                ],
                Some(AgeLabel::Plus(7)),
            ),
            (&[">7", "Age > 7"], Some(AgeLabel::Above(7))),
            (&["+gp", "+GP", "plus group", "+", "Age +gp"], Some(AgeLabel::PlusGroup)),
            (&["", "-7", "7.5", "<7", "age<7", "2-5", "1991", "F7", "total"], None),
        ] {
            texts.iter().for_each(|text| assert_eq!(age(text), expected, "{text}"));
        }
    }

    #[test]
    fn a_year_may_have_a_note() {
        for text in ["1991 (prelim.)", "1991**", "1991p", "1991 provisional", "1991¹", "1991 (2)", "1991 г.", "1991.0"]
        {
            assert_eq!(year(text), Some(1991), "{text}");
        }
        assert_eq!(["1991 Q1", "1991-1995", "1991 mean", "1991.5", "19911"].map(year), [None; 5]);
    }

    #[test]
    fn a_season_is_not_a_year() {
        assert_eq!(["X1991", "1991*", "1991/92", "91", "-1991"].map(year), [Some(1991), Some(1991), None, None, None]);
    }
}
