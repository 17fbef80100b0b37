//! Data that lie between the old and the new.

use super::{Dataset, NO_AGE, column, known_years};
use crate::models::production::{ProductionData, Series};
use crate::stock::{AgeTable, BiomassIndex, CatchFleet, CatchParts, Fleet, Span, Stock, YearSeries};

/// Which kinds of change have been made to the old data.
#[derive(Clone, Copy)]
pub struct Blend {
    pub revised: bool,
    pub added: bool,
    pub removed: bool,
}

/// Whether some changes can be made without the others. They cannot if the ages or the types of series differ.
pub fn can_blend(dataset: &Dataset, other: &Dataset) -> bool {
    match (dataset, other) {
        (Dataset::ByAge(old), Dataset::ByAge(new)) => {
            (old.ages(), old.plus_group) == (new.ages(), new.plus_group) && old.years().overlap(new.years()).is_some()
        }
        (Dataset::Yearly(old), Dataset::Yearly(new)) => {
            let keeps_type = |a: &Series| {
                new.series.iter().all(|b| a.name != b.name || a.kind == b.kind || a.timing.and(b.timing).is_some())
            };
            old.series.iter().all(keeps_type) && old.years.overlap(new.years).is_some()
        }
        _ => false,
    }
}

impl Blend {
    pub fn of(self, old: &Dataset, new: &Dataset) -> Option<Dataset> {
        match (old, new) {
            _ if !can_blend(old, new) => None,
            (Dataset::ByAge(old), Dataset::ByAge(new)) => Some(Dataset::ByAge(Box::new(self.stock(old, new)))),
            (Dataset::Yearly(old), Dataset::Yearly(new)) => Some(Dataset::Yearly(self.production(old, new))),
            _ => None,
        }
    }

    /// An end that moves outwards is an addition, and one that moves inwards a removal.
    fn span(self, old: Span, new: Span) -> Span {
        let end = |old, new, outwards| if [self.removed, self.added][usize::from(outwards)] { new } else { old };
        let span =
            Span::new(end(old.first, new.first, new.first < old.first), end(old.last, new.last, new.last > old.last));
        if span.is_empty() { new } else { span }
    }

    /// Whether a thing is taken from the new side, given which sides have it.
    fn takes_new(self, in_old: bool, in_new: bool) -> bool {
        match (in_old, in_new) {
            (false, true) => self.added,
            (true, false) => self.removed,
            _ => self.revised,
        }
    }

    fn table(self, old: &AgeTable, new: &AgeTable) -> AgeTable {
        let sides = [old, new].map(|table| (table, known_years(table)));
        AgeTable::from_fn(self.span(old.years(), new.years()), self.span(old.ages(), new.ages()), |year, age| {
            let [in_old, in_new] = sides
                .map(|(table, years)| years.is_some_and(|years| years.contains(year)) && table.ages().contains(age));
            (if self.takes_new(in_old, in_new) { new } else { old }).get(year, age).unwrap_or(f64::NAN)
        })
    }

    fn series(self, old: &YearSeries, new: &YearSeries) -> YearSeries {
        let table = self.table(&column(old), &column(new));
        YearSeries::from_fn(table.years(), |year| table[(year, NO_AGE.first)])
    }

    fn optional<T: Clone>(self, old: Option<&T>, new: Option<&T>, both: impl Fn(&T, &T) -> T) -> Option<T> {
        match (old, new) {
            (Some(old), Some(new)) => Some(both(old, new)),
            _ => (if self.takes_new(old.is_some(), new.is_some()) { new } else { old }).cloned(),
        }
    }

    /// Fleets or the like, matched by name.
    fn named<T: Clone>(self, old: &[T], new: &[T], name: fn(&T) -> &str, both: impl Fn(&T, &T) -> T) -> Vec<T> {
        let position = |list: &[T], item: &T| list.iter().position(|other| name(other) == name(item));
        let current = new.iter().map(|item| (position(old, item).map(|at| &old[at]), Some(item)));
        let gone = old.iter().filter(|item| position(new, item).is_none()).map(|item| (Some(item), None));
        current.chain(gone).filter_map(|(old, new)| self.optional(old, new, &both)).collect()
    }

    fn fleet(self, old: &Fleet, new: &Fleet) -> Fleet {
        let mut fleet = if self.revised { new } else { old }.clone();
        (fleet.effort, fleet.catch) = (self.series(&old.effort, &new.effort), self.table(&old.catch, &new.catch));
        fleet
    }

    fn index(self, old: &BiomassIndex, new: &BiomassIndex) -> BiomassIndex {
        let mut index = if self.revised { new } else { old }.clone();
        index.values = self.series(&old.values, &new.values);
        index
    }

    fn catch_parts(self, old: &CatchParts, new: &CatchParts) -> CatchParts {
        let table = |part: fn(&CatchParts) -> &AgeTable| self.table(part(old), part(new));
        CatchParts::new(
            [table(|parts| &parts.landing_numbers), table(|parts| &parts.landing_weights)],
            [table(|parts| &parts.discard_numbers), table(|parts| &parts.discard_weights)],
        )
    }

    fn production(self, old: &ProductionData, new: &ProductionData) -> ProductionData {
        let optional = |old: &Option<YearSeries>, new: &Option<YearSeries>| {
            self.optional(old.as_ref(), new.as_ref(), |a, b| self.series(a, b))
        };
        let both = |old: &Series, new: &Series| {
            let mut series = if self.revised { new } else { old }.clone();
            series.values = self.series(&old.values, &new.values);
            series.catch = self.series(&old.catch, &new.catch);
            series.cv = self.series(&old.cv, &new.cv);
            series.sd_factors = optional(&old.sd_factors, &new.sd_factors);
            series
        };
        let years = self.span(old.all_years(), new.all_years());
        let mut data = ProductionData::new(years, self.named(&old.series, &new.series, |series| &series.name, both));
        data.discards = optional(&old.discards, &new.discards);
        data.catch_sd_factors = optional(&old.catch_sd_factors, &new.catch_sd_factors);
        data.window(years).ending_with_catches()
    }

    fn catch_fleet(self, old: &CatchFleet, new: &CatchFleet) -> CatchFleet {
        let table = |part: fn(&CatchFleet) -> &AgeTable| self.table(part(old), part(new));
        CatchFleet::new(
            &new.name,
            table(|own| &own.numbers),
            table(|own| &own.weights),
            table(|own| &own.f_before_spawning),
        )
    }

    fn stock(self, old: &Stock, new: &Stock) -> Stock {
        let years = self.span(old.years(), new.years());
        let table = |part: fn(&Stock) -> &AgeTable| {
            let table = self.table(part(old), part(new));
            table.window(Span::new(years.first, table.years().last.max(years.last)), table.ages())
        };
        // What belongs to the last year comes from the side whose last year this is.
        let ends_as_new = self.takes_new(years.last == old.years().last, years.last == new.years().last);
        let parts = self.optional(old.catch_parts.as_ref(), new.catch_parts.as_ref(), |a, b| self.catch_parts(a, b));
        let mut stock = if ends_as_new { new } else { old }.clone();
        stock.landings = self.series(&old.landings, &new.landings).window(years);
        stock.catch_numbers = table(|stock| &stock.catch_numbers);
        stock.catch_weights = table(|stock| &stock.catch_weights);
        stock.stock_weights = table(|stock| &stock.stock_weights);
        stock.natural_mortality = table(|stock| &stock.natural_mortality);
        stock.maturity = table(|stock| &stock.maturity);
        stock.f_before_spawning = table(|stock| &stock.f_before_spawning);
        stock.m_before_spawning = table(|stock| &stock.m_before_spawning);
        stock.fleets = self.named(&old.fleets, &new.fleets, |fleet| &fleet.name, |a, b| self.fleet(a, b));
        stock.biomass_indices =
            self.named(&old.biomass_indices, &new.biomass_indices, |i| &i.name, |a, b| self.index(a, b));
        stock.catch_fleets =
            self.named(&old.catch_fleets, &new.catch_fleets, |fleet| &fleet.name, |a, b| self.catch_fleet(a, b));
        stock.catch_parts = parts.filter(|parts| parts.landing_numbers.years() == years);
        stock.oldest_age_f =
            self.optional(old.oldest_age_f.as_ref(), new.oldest_age_f.as_ref(), |a, b| self.series(a, b));
        stock
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cycle::data::simulated;

    #[test]
    fn each_kind_of_change_can_be_made_alone() {
        let full = simulated();
        let revise = |mut stock: Stock| {
            stock.catch_numbers[(2010, 3)] *= 2.0;
            stock.fleets[0].catch[(2011, 2)] = f64::NAN;
            stock
        };
        let cut = |first, last| full.in_years(Span::new(first, last));
        let (old, new) = (cut(2001, 2019), revise(cut(2003, 2020)));
        let blend = |revised, added, removed| Blend { revised, added, removed }.stock(&old, &new);
        assert_eq!(blend(false, false, false), old);
        assert_eq!(blend(true, false, false), revise(cut(2001, 2019)));
        assert_eq!(blend(false, true, false), cut(2001, 2020));
        assert_eq!(blend(false, false, true), cut(2003, 2019));
        assert_eq!(blend(true, true, true), new);
    }
}
