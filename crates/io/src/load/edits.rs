//! Small changes that a pipeline makes to the data. Each is reported.

use super::settings::{LeftOut, Load, SopCorrection};
use crate::error::{Faults, list_some};
use crate::formats::text::tidy;
use crate::stock::{AgeTable, BiomassIndex, Fleet, Span, Stock, YearSeries};
use crate::{Error, Result, Warning};

impl Load {
    /// This comes before `years` cuts the stock, so that a shorter run can keep the list as it is.
    pub(super) fn leave_out(&self, stock: &mut Stock) -> Result<Vec<Warning>> {
        let mut faults = Faults::default();
        let apply = |(position, edit): (usize, &LeftOut)| {
            faults.keep(edit.apply(stock).map_err(|error| error.in_keys(["leave_out", &position.to_string()])))
        };
        let notes = self.leave_out.iter().flatten().enumerate().filter_map(apply).collect();
        faults.finish().map(|()| notes)
    }

    /// Scales each year's weights so that the sum of products is the reported catch.
    pub(super) fn correct_weights(&self, stock: &mut Stock) -> Result<Option<Warning>> {
        let Some(correction) = self.correct_by_sop else { return Ok(None) };
        let factors = YearSeries::from_fn(stock.years(), |year| {
            Some(stock.landings[year] / stock.sum_of_products(year))
                .filter(|factor| factor.is_normal())
                .unwrap_or(f64::NAN)
        });
        let known = factors.years().iter().filter_map(|year| factors.get(year));
        let Some((least, most)) = known.clone().reduce(f64::min).zip(known.reduce(f64::max)) else {
            return Err(Error::setting("correct_by_sop", "no year has both a reported catch and a sum of products")
                .help("give `landings` and `catch_weights`"));
        };
        let mut tables = vec![&mut stock.catch_weights];
        tables.extend(
            stock.catch_parts.iter_mut().flat_map(|parts| [&mut parts.landing_weights, &mut parts.discard_weights]),
        );
        tables.extend(stock.catch_fleets.iter_mut().map(|fleet| &mut fleet.weights));
        tables.extend((correction == SopCorrection::AllWeights).then_some(&mut stock.stock_weights));
        for table in tables {
            *table = AgeTable::from_fn(table.years(), table.ages(), |year, age| {
                table[(year, age)] * factors.get(year).unwrap_or(1.0)
            });
        }
        let which = if correction == SopCorrection::AllWeights { "catch and stock" } else { "catch" };
        let mut text = format!(
            "the {which} weights are corrected by the sum of products, with factors from {least:.3} to {most:.3}"
        );
        let others = list_some(factors.years().iter().filter(|&year| factors.get(year).is_none()));
        if !others.is_empty() {
            text += &format!("; those of {others} are not, for want of a reported catch or a sum");
        }
        Ok(Some(Warning::note("corrected_weights", text)))
    }
}

impl LeftOut {
    fn apply(&self, stock: &mut Stock) -> Result<Warning> {
        let (name, names) =
            (&self.fleet, stock.surveys().iter().map(|survey| survey.name().to_owned()).collect::<Vec<_>>());
        if self.years.is_none() && self.ages.is_none() {
            return Err(Error::new("give `years`, `ages` or both").help("a model's `fleets` leaves out a whole fleet"));
        }
        let fleet = stock.fleets.iter_mut().find(|fleet| fleet.name == *name);
        let count = match (fleet, stock.biomass_indices.iter_mut().find(|index| index.name == *name)) {
            (Some(fleet), _) => self.blank_fleet(fleet)?,
            (_, Some(index)) => self.blank_index(index)?,
            _ => {
                return Err(
                    Error::setting("fleet", format!("the stock has no fleet or index `{name}`")).suggest(name, names)
                );
            }
        };
        let years = self.years.map(|years| format!(" in {years}")).unwrap_or_default();
        let ages = self
            .ages
            .map(|ages| format!(" at age{} {ages}", if ages.len() > 1 { "s" } else { "" }))
            .unwrap_or_default();
        let reason = self.reason.as_deref().map(|reason| format!(": {}", tidy(reason))).unwrap_or_default();
        let values = if count == 1 { "1 value".to_owned() } else { format!("{count} values") };
        Ok(Warning::note("left_out_by_pipeline", format!("{name} is left out{years}{ages} ({values}){reason}")))
    }

    /// The years or ages that are `asked` for, which must lie within the fleet's `own`.
    fn within(&self, own: Span, asked: Option<Span>, key: &str) -> Result<Span> {
        let asked = asked.unwrap_or(own);
        own.require(asked, key, &format!("the {key} of {}", self.fleet)).map(|()| asked)
    }

    /// Returns how many values it had there.
    fn blank_fleet(&self, fleet: &mut Fleet) -> Result<usize> {
        let (years, ages) = (
            self.within(fleet.catch.years(), self.years, "years")?,
            self.within(fleet.catch.ages(), self.ages, "ages")?,
        );
        let cells: Vec<_> = fleet.catch.window(years, ages).cells().collect();
        cells.iter().for_each(|&(year, age, _)| fleet.catch[(year, age)] = f64::NAN);
        fleet.zeros.retain(|&(year, age)| !(years.contains(year) && ages.contains(age)));
        Ok(cells.len())
    }

    fn blank_index(&self, index: &mut BiomassIndex) -> Result<usize> {
        if self.ages.is_some() {
            return Err(Error::setting("ages", format!("{} is a biomass index, and has no ages", self.fleet)));
        }
        let years = self.within(index.values.years(), self.years, "years")?;
        let count = years.iter().filter_map(|year| index.values.get(year)).count();
        years.iter().for_each(|year| index.values[year] = f64::NAN);
        index.zeros.retain(|&year| !years.contains(year));
        Ok(count)
    }
}
