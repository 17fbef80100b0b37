//! What is new, what is gone and what was revised in a stock's data.

use std::cmp::Ordering;

use serde::Serialize;

use super::{Dataset, NO_AGE, Renaming, Sheet, fleets, known_years, renamed, renamings, sheets};
use crate::stock::{Age, Span, Year};

/// Smaller relative differences come from the order of a sum, not from the data.
const ROUNDING: f64 = 1e-12;

#[derive(Default, Serialize)]
pub struct DataChanges {
    /// The step that reads the data.
    pub step: String,
    pub new_fleets: Vec<String>,
    pub removed_fleets: Vec<String>,
    /// Such a fleet has its new name in all that follows.
    pub renamed_fleets: Vec<Renaming>,
    pub added: Vec<Extent>,
    pub removed: Vec<Extent>,
    /// The largest first.
    pub revisions: Vec<Revision>,
}

/// Years or ages that only one side has of a table.
#[derive(Serialize)]
pub struct Extent {
    pub table: &'static str,
    pub fleet: Option<String>,
    pub years: Span,
    /// `None` for every age.
    pub ages: Option<Span>,
}

/// A value within the years and ages that both sides have. It may be missing on one.
#[derive(Serialize)]
pub struct Revision {
    pub table: &'static str,
    pub fleet: Option<String>,
    pub year: Option<Year>,
    pub age: Option<Age>,
    pub old: Option<f64>,
    pub new: Option<f64>,
}

impl Revision {
    /// The difference over the larger value, so that a halving equals a doubling; then the difference itself.
    fn size(&self) -> (f64, f64) {
        let (old, new) = (self.old.unwrap_or(0.0), self.new.unwrap_or(0.0));
        let gap = (new - old).abs();
        match (gap > 0.0, self.old.is_some() == self.new.is_some()) {
            (true, _) => (gap / old.abs().max(new.abs()), gap),
            (false, same) => (if same { 0.0 } else { 2.0 * ROUNDING }, 0.0),
        }
    }

    pub fn larger_first(&self, other: &Self) -> Ordering {
        let (own, other) = (self.size(), other.size());
        other.0.total_cmp(&own.0).then(other.1.total_cmp(&own.1))
    }

    /// As a share of the old value.
    pub fn relative(&self) -> Option<f64> {
        Some(self.new? / self.old? - 1.0).filter(|change| change.is_finite())
    }
}

/// The parts of `own` that lie outside `other`.
fn outside(own: Span, other: Option<Span>) -> Vec<Span> {
    let Some(shared) = other.and_then(|other| own.overlap(other)) else { return vec![own] };
    let ends = [Span::new(own.first, shared.first - 1), Span::new(shared.last + 1, own.last)];
    ends.into_iter().filter(|end| !end.is_empty()).collect()
}

impl Sheet {
    fn among<'a>(&self, sheets: &'a [Sheet]) -> Option<&'a Sheet> {
        sheets.iter().find(|other| other.name == self.name && other.fleet == self.fleet)
    }

    fn shared_years(&self, other: &Sheet) -> Option<Span> {
        known_years(&self.values)?.overlap(known_years(&other.values)?)
    }

    fn beyond(&self, other: Option<&Sheet>) -> Vec<Extent> {
        let extent = |years, ages| Extent { table: self.name, fleet: self.fleet.clone(), years, ages };
        let Some(own) = known_years(&self.values) else { return Vec::new() };
        let shared = other.and_then(|other| self.shared_years(other));
        let known = |years| known_years(&self.values.window(years, self.values.ages()));
        let mut extents: Vec<Extent> =
            outside(own, shared).into_iter().filter_map(known).map(|years| extent(years, None)).collect();
        if let Some((other, years)) = other.zip(shared) {
            let ages = outside(self.values.ages(), Some(other.values.ages()));
            extents.extend(ages.into_iter().map(|ages| extent(years, Some(ages))));
        }
        extents
    }

    fn revisions_of(&self, old: &Sheet) -> Vec<Revision> {
        let Some((years, ages)) = self.shared_years(old).zip(self.values.ages().overlap(old.values.ages())) else {
            return Vec::new();
        };
        let revision = |year, age| Revision {
            table: self.name,
            fleet: self.fleet.clone(),
            year: Some(year),
            age: (ages != NO_AGE).then_some(age),
            old: old.values.get(year, age),
            new: self.values.get(year, age),
        };
        let cells = years.iter().flat_map(|year| ages.iter().map(move |age| (year, age)));
        let differing = cells.filter(|&(year, age)| old.values.get(year, age) != self.values.get(year, age));
        differing.map(|(year, age)| revision(year, age)).collect()
    }
}

impl DataChanges {
    pub fn between(step: &str, old: &Dataset, new: &Dataset) -> Self {
        let renamed_fleets = renamings(old, new);
        let old = &renamed(old.clone(), &renamed_fleets);
        let (before, now) = (sheets(old), sheets(new));
        let only_in = |own: &[Sheet], other: &[Sheet]| -> Vec<Extent> {
            own.iter().flat_map(|sheet| sheet.beyond(sheet.among(other))).collect()
        };
        let revised = now.iter().filter_map(|sheet| Some(sheet.revisions_of(sheet.among(&before)?)));
        let mut revisions: Vec<Revision> = revised.flatten().chain(revised_facts(old, new)).collect();
        revisions.retain(|revision| revision.size().0 > ROUNDING);
        revisions.sort_by(Revision::larger_first);
        Self {
            step: step.to_owned(),
            new_fleets: fleets_only_in(new, old),
            removed_fleets: fleets_only_in(old, new),
            renamed_fleets,
            added: only_in(&now, &before),
            removed: only_in(&before, &now),
            revisions,
        }
    }

    pub fn has_additions(&self) -> bool {
        !self.added.is_empty() || !self.new_fleets.is_empty()
    }

    pub fn has_removals(&self) -> bool {
        !self.removed.is_empty() || !self.removed_fleets.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        !self.has_additions() && !self.has_removals() && self.revisions.is_empty() && self.renamed_fleets.is_empty()
    }
}

fn fleets_only_in(own: &Dataset, other: &Dataset) -> Vec<String> {
    let others = fleets(other);
    let names = fleets(own).into_iter().map(|fleet| fleet.0);
    names.filter(|name| !others.iter().any(|other| other.0 == *name)).map(str::to_owned).collect()
}

fn revised_facts(old: &Dataset, new: &Dataset) -> Vec<Revision> {
    let (before, mut revisions) = (fleets(old), Vec::new());
    for (name, facts) in fleets(new) {
        let Some((_, old_facts)) = before.iter().find(|fleet| fleet.0 == name) else { continue };
        for (&(table, new), &(_, old)) in facts.iter().zip(old_facts) {
            let fleet = Some(name.to_owned());
            revisions.push(Revision { table, fleet, year: None, age: None, old: Some(old), new: Some(new) });
        }
    }
    revisions
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cycle::data::simulated;

    #[test]
    fn new_years_stand_apart_from_revisions_and_the_largest_comes_first() {
        let mut new = simulated();
        let old = new.in_years(Span::new(2001, 2019));
        new.catch_numbers[(2005, 1)] *= 1.1;
        new.fleets[0].catch[(2019, 7)] *= 0.5;
        let changes = DataChanges::between("", &Dataset::ByAge(old.into()), &Dataset::ByAge(new.into()));
        let cells: Vec<_> = changes.revisions.iter().map(|cell| (cell.table, cell.year, cell.age)).collect();
        assert_eq!(cells, [("catch", Some(2019), Some(7)), ("catch_numbers", Some(2005), Some(1))]);
        assert!(changes.has_additions() && changes.added.iter().all(|extent| extent.years == 2020.into()));
        assert!(!changes.has_removals());
    }

    #[test]
    fn a_fleet_is_renamed_only_if_one_successor_has_its_data() {
        let old = simulated();
        let counts = |new: &crate::stock::Stock| {
            let [old, new] = [&old, new].map(|stock| Dataset::ByAge(stock.clone().into()));
            let changes = DataChanges::between("", &old, &new);
            [changes.renamed_fleets.len(), changes.new_fleets.len(), changes.removed_fleets.len()]
        };
        let mut new = old.clone();
        new.fleets[0].name = "Renamed".into();
        assert_eq!(counts(&new), [1, 0, 0]);
        let mut split = new.clone();
        split.fleets.push(new.fleets[0].clone());
        split.fleets[0].name = "Twin".into();
        assert_eq!(counts(&split), [0, 2, 1]);
        let catch = &old.fleets[0].catch;
        new.fleets[0].catch = crate::stock::AgeTable::from_fn(catch.years(), catch.ages(), |y, a| 2.0 * catch[(y, a)]);
        assert_eq!(counts(&new), [0, 1, 1]);
    }
}
