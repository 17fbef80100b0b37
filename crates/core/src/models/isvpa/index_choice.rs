//! Which fleets and indices the settings choose, and whether the stock has them.

use super::{BiomassIndexUse, Comparison, FleetIndexUse, Isvpa, Loss};
use crate::error::Faults;
use crate::models::Model;
use crate::stock::{BiomassIndex, Fleet, Span, Stock};
use crate::{Error, Result};

fn names(stock: &Stock) -> impl Iterator<Item = &String> {
    stock.fleets.iter().map(|fleet| &fleet.name).chain(stock.biomass_indices.iter().map(|index| &index.name))
}

impl Isvpa {
    fn wants(&self, name: &String) -> bool {
        self.fleets.as_ref().is_none_or(|only| only.contains(name))
    }

    /// The chosen fleets, each with its `loss` filled in.
    pub(super) fn chosen_fleets<'s>(&self, stock: &'s Stock) -> impl Iterator<Item = (&'s Fleet, FleetIndexUse)> {
        let general = if self.loss == Loss::SseAdditive { Loss::Sse } else { self.loss };
        stock.fleets.iter().filter(|fleet| self.wants(&fleet.name)).map(move |fleet| {
            let used = self.fleet.get(&fleet.name).copied().unwrap_or_default();
            (fleet, FleetIndexUse { loss: used.loss.or(Some(general)), ..used })
        })
    }

    pub(super) fn chosen_indices<'s>(
        &self,
        stock: &'s Stock,
    ) -> impl Iterator<Item = (&'s BiomassIndex, BiomassIndexUse)> {
        let chosen = stock.biomass_indices.iter().filter(|index| self.wants(&index.name));
        chosen.map(|index| (index, self.biomass_index.get(&index.name).copied().unwrap_or_default()))
    }

    /// The years and the ages that the settings choose of a fleet or an index.
    pub(super) fn chosen_ranges(&self, name: &str) -> (Option<Span>, Option<Span>) {
        let of_index = (self.biomass_index.get(name).and_then(|used| used.years), None);
        self.fleet.get(name).map_or(of_index, |used| (used.years, used.ages))
    }

    /// Whether any source is measured by a median.
    pub(super) fn takes_medians(&self) -> bool {
        let fleets = self.fleet.values().filter_map(|used| used.loss);
        fleets.chain(self.biomass_index.values().map(|used| used.loss)).chain([self.loss]).any(Loss::is_median)
    }

    /// The settings with the names of the fleets and indices written out.
    pub(super) fn with_every_index(&self, stock: &Stock) -> Self {
        Self { fleets: Some(names(stock).filter(|name| self.wants(name)).cloned().collect()), ..self.clone() }
    }

    /// The settings cut to the fleets, indices and years that a peeled stock still has.
    pub(super) fn with_indices_of(&self, stock: &Stock) -> Self {
        let mut model = self.clone();
        let mut remaining = Vec::new();
        let mut keep = |name: &String, own: Span, asked: Option<&mut Option<Span>>| {
            match asked.and_then(Option::as_mut).map(|asked| (asked.overlap(own), asked)) {
                Some((None, _)) => return,
                Some((Some(shared), asked)) => *asked = shared,
                None => (),
            }
            remaining.push(name.clone());
        };
        for Fleet { name, catch, .. } in &stock.fleets {
            keep(name, catch.years(), model.fleet.get_mut(name).map(|used| &mut used.years));
        }
        for BiomassIndex { name, values, .. } in &stock.biomass_indices {
            keep(name, values.years(), model.biomass_index.get_mut(name).map(|used| &mut used.years));
        }
        remaining.retain(|name| self.wants(name));
        Self { fleets: Some(remaining.clone()), ..model.using_only(&remaining) }
    }

    /// Refuses names, years and ages that the stock's fleets and indices do not have.
    pub(super) fn check_indices(&self, stock: &Stock) -> Result<()> {
        let mut faults = Faults::default();
        for name in self.fleets.iter().flatten().filter(|name| !names(stock).any(|known| known == *name)) {
            let message = format!("the stock has no fleet or biomass index named `{name}`");
            faults.add(Error::setting("fleets", message).suggest(name, names(stock)));
        }
        for (name, used) in &self.fleet {
            faults.keep(check_fleet(stock, name, used).map_err(|error| error.in_keys(["fleet", name])));
        }
        for (name, used) in &self.biomass_index {
            faults.keep(check_index(stock, name, used).map_err(|error| error.in_keys(["biomass_index", name])));
        }
        faults.finish()
    }
}

fn check_fleet(stock: &Stock, name: &str, used: &FleetIndexUse) -> Result<()> {
    let Some(fleet) = stock.fleets.iter().find(|fleet| fleet.name == name) else {
        let error = Error::new(format!("the stock has no fleet with ages named `{name}`"));
        return Err(error.suggest(name, stock.fleets.iter().map(|fleet| &fleet.name)));
    };
    let (years, ages) = (fleet.catch.years(), fleet.catch.ages());
    years.require(used.years.unwrap_or(years), "years", "the fleet's years")?;
    ages.require(used.ages.unwrap_or(ages), "ages", "the fleet's ages")?;
    if used.compare != Comparison::Numbers && used.ages.unwrap_or(ages).len() < 2 {
        return Err(Error::setting("compare", "proportions at age need at least two ages"));
    }
    Ok(())
}

fn check_index(stock: &Stock, name: &str, used: &BiomassIndexUse) -> Result<()> {
    let Some(index) = stock.biomass_indices.iter().find(|index| index.name == name) else {
        let error = Error::new(format!("the stock has no biomass index named `{name}`"));
        return Err(error.suggest(name, stock.biomass_indices.iter().map(|index| &index.name)));
    };
    let years = index.values.years();
    years.require(used.years.unwrap_or(years), "years", "the index's years")
}
