//! Survey data that a fit does not use, although the user did not ask for that.

use std::collections::BTreeSet;

use crate::Warning;
use crate::error::list_some;
use crate::models::{Fit, Source};
use crate::stock::{Age, BiomassIndex, Fleet, Span, Stock, Year};

/// The years and the ages of a survey that the user chose, where a key says.
type Choice = (Option<Span>, Option<Span>);

/// Adds a note for each kind of value that the fit's surveys have and its sources lack: zeros, years after the catches,
/// and ages that are no true age of the stock. `chosen` gives the user's choice for a survey, by its name.
pub fn left_out(fit: &mut Fit, stock: &Stock, chosen: impl Fn(&str) -> Choice) {
    let mut notes = Vec::new();
    for source in &fit.sources {
        let survey = Survey::new(source, stock, chosen(&source.name));
        if let Some(fleet) = stock.fleets.iter().find(|fleet| fleet.name == source.name) {
            notes.extend(survey.of_fleet(fleet));
        } else if let Some(index) = stock.biomass_indices.iter().find(|index| index.name == source.name) {
            notes.extend(survey.of_index(index));
        }
    }
    // Old tuning files hold many fleets, so one note of each kind names them all.
    for (name, what) in [ZEROS, LATE_YEARS, GROUPS, OTHER_AGES] {
        let places: Vec<&str> = notes.iter().filter(|note| note.0 == name).map(|note| note.1.as_str()).collect();
        if !places.is_empty() {
            fit.warn(Warning::note(name, format!("{what}: {}", places.join("; "))));
        }
    }
}

/// The name of a kind of note, and its opening words.
type Kind = (&'static str, &'static str);

const ZEROS: Kind = ("survey_zeros", "a zero has no logarithm, so these survey values are left out");
const LATE_YEARS: Kind = ("survey_after_catches", "these survey years come after the catches, and are left out");
const GROUPS: Kind = ("survey_plus_group", "these survey ages are of a plus group, and are left out");
const OTHER_AGES: Kind = ("survey_below_catches", "these survey ages are below the catches' first, and are left out");

struct Survey<'a> {
    name: &'a str,
    stock: &'a Stock,
    choice: Choice,
    used: BTreeSet<(Year, Option<Age>)>,
}

impl<'a> Survey<'a> {
    fn new(source: &'a Source, stock: &'a Stock, choice: Choice) -> Self {
        let used = source.observations.iter().map(|point| (point.year, point.age)).collect();
        Self { name: &source.name, stock, choice, used }
    }

    /// Whether the user left the value in, and the fit has not got it.
    fn is_lost(&self, year: Year, age: Option<Age>) -> bool {
        let (years, ages) = self.choice;
        years.is_none_or(|years| years.contains(year))
            && ages.zip(age).is_none_or(|(ages, age)| ages.contains(age))
            && !self.used.contains(&(year, age))
    }

    fn note(&self, kind: Kind, word: &str, places: String) -> Option<(&'static str, String)> {
        (!places.is_empty()).then(|| (kind.0, format!("{} {word} {places}", self.name)))
    }

    fn of_fleet(&self, fleet: &Fleet) -> impl Iterator<Item = (&'static str, String)> + use<> {
        let (years, ages) = (self.stock.years(), self.stock.true_ages());
        let cells = fleet.catch.cells().map(|(year, age, _)| (year, age));
        let lost = cells.filter(|&(year, age)| fleet.any_cpue(year, age).is_some() && self.is_lost(year, Some(age)));
        let is_used = |year: &Year| self.used.iter().any(|cell| cell.0 == *year);
        let late: BTreeSet<Year> = lost.clone().map(|cell| cell.0).filter(|&year| year > years.last).collect();
        // A model that fits the plus group counts all the older ages in one observation.
        let fits_group = self.used.iter().any(|cell| cell.1.is_some_and(|age| age > ages.last));
        let unused = |age: &Age| self.used.iter().all(|cell| cell.1 != Some(*age));
        let lost_ages: BTreeSet<Age> = lost.map(|cell| cell.1).collect();
        let lost_ages = lost_ages.iter().copied().filter(unused);
        let is_group = |&age: &Age| (age > ages.last && !fits_group) || Some(age) == fleet.group_age();
        let groups = lost_ages.clone().filter(is_group).map(|age| fleet.age_label(age));
        let counts = |&&(year, age): &&(Year, Age)| {
            let is_true_age = ages.contains(age) && Some(age) != fleet.group_age();
            (years.contains(year) || is_used(&year)) && (is_true_age || !unused(&age)) && self.is_lost(year, Some(age))
        };
        let zeros = fleet.zeros.iter().filter(counts).rev().map(|(year, age)| format!("{age} in {year}"));
        let notes = [
            self.note(ZEROS, "at age", list_some(zeros)),
            self.note(LATE_YEARS, "in", list_some(late.into_iter().filter(|year| !is_used(year)))),
            self.note(GROUPS, "at age", list_some(groups)),
            self.note(OTHER_AGES, "at age", list_some(lost_ages.filter(|&age| age < ages.first))),
        ];
        notes.into_iter().flatten()
    }

    fn of_index(&self, index: &BiomassIndex) -> impl Iterator<Item = (&'static str, String)> + use<> {
        let is_late = |year| year > self.stock.years().last && index.values.get(year).is_some();
        let late = index.values.years().iter().filter(|&year| is_late(year) && self.is_lost(year, None));
        let zeros = index.zeros.iter().rev().filter(|&&year| self.is_lost(year, None));
        [self.note(ZEROS, "in", list_some(zeros)), self.note(LATE_YEARS, "in", list_some(late))].into_iter().flatten()
    }
}
