//! Fleets that kept their data and changed their name, as one does whose name holds its years.

use serde::Serialize;

use super::kinship::agreement;
use super::{Dataset, column};
use crate::stock::{AgeTable, Stock};

#[derive(Clone, Serialize)]
pub struct Renaming {
    pub from: String,
    pub to: String,
}

type Observations<'a> = Vec<(&'a String, AgeTable)>;

fn observations(stock: &Stock) -> Observations<'_> {
    let fleets = stock.fleets.iter().map(|fleet| (&fleet.name, fleet.catch.clone()));
    fleets.chain(stock.biomass_indices.iter().map(|index| (&index.name, column(&index.values)))).collect()
}

fn only_in<'a>(own: &'a Stock, other: &Stock) -> Observations<'a> {
    let (mut own, other) = (observations(own), observations(other));
    own.retain(|(name, _)| other.iter().all(|(other, _)| other != name));
    own
}

/// Each fleet that is gone and new one whose common values mostly agree. A fleet that was split, or joined to
/// another, has no one successor, and is not among them.
pub fn renamings(old: &Dataset, new: &Dataset) -> Vec<Renaming> {
    let (Dataset::ByAge(old), Dataset::ByAge(new)) = (old, new) else { return Vec::new() };
    let (gone, come) = (only_in(old, new), only_in(new, old));
    let pairs = gone.iter().flat_map(|old| come.iter().map(move |new| (old, new)));
    let agree = |old, new| matches!(agreement(old, new), (agreeing, total) if 2 * agreeing > total);
    let alike: Vec<_> = pairs.filter(|(old, new)| agree(&old.1, &new.1)).map(|(old, new)| (old.0, new.0)).collect();
    let rivals = |from, to| alike.iter().filter(|other| other.0 == from || other.1 == to).count();
    let sole = alike.iter().filter(|&&(from, to)| rivals(from, to) == 1);
    sole.map(|&(from, to)| Renaming { from: from.clone(), to: to.clone() }).collect()
}

impl Renaming {
    pub fn undone(&self) -> Self {
        Self { from: self.to.clone(), to: self.from.clone() }
    }
}

pub fn renamed(mut dataset: Dataset, renamings: &[Renaming]) -> Dataset {
    if let Dataset::ByAge(stock) = &mut dataset {
        rename(stock, renamings);
    }
    dataset
}

pub fn rename(stock: &mut Stock, renamings: &[Renaming]) {
    let fleets = stock.fleets.iter_mut().map(|fleet| &mut fleet.name);
    for name in
        fleets.chain(stock.biomass_indices.iter_mut().map(|index| &mut index.name)).chain(&mut stock.survey_order)
    {
        if let Some(renaming) = renamings.iter().find(|renaming| renaming.from == *name) {
            name.clone_from(&renaming.to);
        }
    }
}
