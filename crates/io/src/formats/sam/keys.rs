//! From numbered parameters to groups of ages and years.

use crate::models::sam::{AgeGroup, AgeGroups, GroupRule, YearGroup};
use crate::stock::{Age, Span, Year};

/// Neighbouring ages with one key.
type Run = (Span, usize);

/// The runs in one `row` of a matrix whose first column is the age `first`, within `ages`.
pub fn runs(row: &[Option<usize>], first: Age, ages: Span) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (age, key) in
        (first..).zip(row).filter_map(|(age, key)| key.filter(|_| ages.contains(age)).map(|key| (age, key)))
    {
        match runs.last_mut() {
            Some((span, own)) if *own == key && span.last + 1 == age => span.last = age,
            _ => runs.push((age.into(), key)),
        }
    }
    runs
}

/// The groups of each fleet, from its runs and its ages. A key that has several runs is shared under its number.
pub fn age_groups(fleets: &[(Vec<Run>, Span)]) -> Vec<AgeGroups> {
    let is_shared = |key| fleets.iter().flat_map(|fleet| &fleet.0).filter(|run| run.1 == key).count() > 1;
    let groups = |(runs, ages): &(Vec<Run>, Span)| {
        let group = |&(span, key): &Run| match is_shared(key) {
            true => AgeGroup::Shared { ages: (span != *ages).then(|| span.into()), shared: key.to_string() },
            false => AgeGroup::Ages(span.into()),
        };
        match runs[..] {
            [(span, key)] if span == *ages && !is_shared(key) => AgeGroups::Rule(GroupRule::All),
            _ => AgeGroups::List(runs.iter().map(group).collect()),
        }
    };
    fleets.iter().map(groups).collect()
}

/// The groups of each fleet, from its runs in each year. A run over `all` ages names none.
pub fn year_groups(fleets: Vec<Vec<(Year, Run)>>, all: Span) -> Vec<Vec<YearGroup>> {
    let merged = |runs: Vec<(Year, Run)>| {
        let mut blocks: Vec<(Span, Run)> = Vec::new();
        for (year, run) in runs {
            match blocks.iter_mut().find(|(years, own)| *own == run && years.last + 1 == year) {
                Some((years, _)) => years.last = year,
                None => blocks.push((year.into(), run)),
            }
        }
        blocks
    };
    let fleets: Vec<Vec<(Span, Run)>> = fleets.into_iter().map(merged).collect();
    let is_shared = |key| fleets.iter().flatten().filter(|(_, run)| run.1 == key).count() > 1;
    let group = |&(years, (ages, key)): &(Span, Run)| YearGroup {
        years: years.into(),
        ages: (ages != all).then(|| ages.into()),
        shared: is_shared(key).then(|| key.to_string()),
    };
    fleets.iter().map(|blocks| blocks.iter().map(group).collect()).collect()
}
