//! The words with which people head their columns and label their years and ages.

use super::grid::simplified;
use crate::formats::text::number;
use crate::stock::{Age, BiomassKind, Year};

pub const YEAR: &[&str] = &["year", "years", "yr", "år", "jahr", "jaar", "année", "annee", "año", "ano", "anno"];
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
];
pub const FLEET: &[&str] = &["fleet", "fleet_name", "survey", "survey_name", "series", "name", "qname"];
pub const EFFORT: &[&str] = &["effort"];
pub const START: &[&str] = &["start", "alpha", "startf", "timing"];
pub const END: &[&str] = &["end", "beta", "endf", "timing"];
/// A column that says which quantity each row holds.
pub const QUANTITY: &[&str] = &["slot", "quantity", "variable"];
pub const VALUE: &[&str] = &["value", "data"];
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
    /// `+gp`: one above the oldest age that has a number.
    PlusGroup,
    /// A fleet's row of efforts, in a table of ages by years.
    Effort,
    /// A biomass index's value.
    Biomass(Option<BiomassKind>),
}

/// `7`, `Age 7`, `X7`, `7+`, `7plus`, `>=7` or `+gp`.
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
        ["+", "+gp", "+grp", "+group", "plus", "plusgp", "plusgroup", "plus-group", "gp+", "pg"].contains(&word)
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
        "" | "wr" | "yr" | "years" | "-group" | "group" if is_prefix => Some(AgeLabel::Exact(age)),
        // R turns the heading `7+` into `X7.`.
        _ if is_prefix && (is_plus(after) || after == ".") => Some(AgeLabel::Plus(age)),
        _ => None,
    }
}

/// An age, or what a fleet's table may have in its place.
pub fn age_or_other(text: &str) -> Option<AgeLabel> {
    age(text).or_else(|| match simplified(text).as_str() {
        "effort" => Some(AgeLabel::Effort),
        "ssb" => Some(AgeLabel::Biomass(Some(BiomassKind::Ssb))),
        "tsb" => Some(AgeLabel::Biomass(Some(BiomassKind::Total))),
        "biomass" | "all" | "na" => Some(AgeLabel::Biomass(None)),
        _ => (text.is_empty() || number(text) == Some(-1.0)).then_some(AgeLabel::Biomass(None)),
    })
}

/// `1991`, `X1991`, `Year 1991`, or `1991*` with a footnote's mark.
pub fn year(text: &str) -> Option<Year> {
    let (before, rest) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
    let is_prefix = before.is_empty() || is_among(before, &["x", "y"]) || is_among(before, YEAR);
    let year = number(&rest.trim_end_matches('*').replace(',', ".")).filter(|_| is_prefix)?;
    (year.fract() == 0.0 && (1000.0..3000.0).contains(&year)).then_some(year as Year)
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
                &["7+", "Age 7+", "7 plus", "+7", ">=7", "X7.", "7+gp", "7 and older", "Age 7+ [kg]"],
                Some(AgeLabel::Plus(7)),
            ),
            (&["+gp", "+GP", "plus group", "+", "Age +gp"], Some(AgeLabel::PlusGroup)),
            (&["", "-7", "7.5", ">7", "age<7", "2-5", "1991", "F7", "total"], None),
        ] {
            texts.iter().for_each(|text| assert_eq!(age(text), expected, "{text}"));
        }
    }

    #[test]
    fn a_season_is_not_a_year() {
        assert_eq!(["X1991", "1991*", "1991/92", "91", "-1991"].map(year), [Some(1991), Some(1991), None, None, None]);
    }
}
