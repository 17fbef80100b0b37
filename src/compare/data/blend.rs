//! Data that lie between the old and the new.

use super::{Dataset, NO_AGE, column, known_years};
use crate::models::production::{ProductionData, Series};
use crate::stock::{AgeTable, BiomassIndex, CatchParts, Fleet, Span, Stock, YearSeries};

/// Which kinds of change have been made to the old data.
#[derive(Clone, Copy)]
pub struct Blend {
    pub revised: bool,
    pub added: bool,
    pub removed: bool,
}

impl Dataset {
    /// Whether some changes can be made without the others. They cannot if the ages or the types of series differ.
    pub fn blends_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::ByAge(old), Self::ByAge(new)) => {
                (old.ages(), old.plus_group) == (new.ages(), new.plus_group)
                    && old.years().overlap(new.years()).is_some()
            }
            (Self::Production(old), Self::Production(new)) => {
                let keeps_type = |a: &Series| new.series.iter().all(|b| a.name != b.name || a.kind == b.kind);
                old.series.iter().all(keeps_type) && old.years.overlap(new.years).is_some()
            }
            _ => false,
        }
    }
}

impl Blend {
    pub fn of(self, old: &Dataset, new: &Dataset) -> Option<Dataset> {
        match (old, new) {
            _ if !old.blends_with(new) => None,
            (Dataset::ByAge(old), Dataset::ByAge(new)) => Some(Dataset::ByAge(Box::new(self.stock(old, new)))),
            (Dataset::Production(old), Dataset::Production(new)) => {
                Some(Dataset::Production(self.production(old, new)))
            }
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
        let (effort, catch) = (self.series(&old.effort, &new.effort), self.table(&old.catch, &new.catch));
        Fleet { effort, catch, ..if self.revised { new } else { old }.clone() }
    }

    fn index(self, old: &BiomassIndex, new: &BiomassIndex) -> BiomassIndex {
        BiomassIndex { values: self.series(&old.values, &new.values), ..if self.revised { new } else { old }.clone() }
    }

    fn catch_parts(self, old: &CatchParts, new: &CatchParts) -> CatchParts {
        let table = |part: fn(&CatchParts) -> &AgeTable| self.table(part(old), part(new));
        CatchParts {
            landing_numbers: table(|parts| &parts.landing_numbers),
            landing_weights: table(|parts| &parts.landing_weights),
            discard_numbers: table(|parts| &parts.discard_numbers),
            discard_weights: table(|parts| &parts.discard_weights),
        }
    }

    fn production(self, old: &ProductionData, new: &ProductionData) -> ProductionData {
        let both = |old: &Series, new: &Series| Series {
            values: self.series(&old.values, &new.values),
            catch: self.series(&old.catch, &new.catch),
            cv: self.series(&old.cv, &new.cv),
            ..new.clone()
        };
        let years = self.span(old.years, new.years);
        ProductionData { years, series: self.named(&old.series, &new.series, |series| &series.name, both) }
            .window(years)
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
        Stock {
            landings: self.series(&old.landings, &new.landings).window(years),
            catch_numbers: table(|stock| &stock.catch_numbers),
            catch_weights: table(|stock| &stock.catch_weights),
            stock_weights: table(|stock| &stock.stock_weights),
            natural_mortality: table(|stock| &stock.natural_mortality),
            maturity: table(|stock| &stock.maturity),
            f_before_spawning: table(|stock| &stock.f_before_spawning),
            m_before_spawning: table(|stock| &stock.m_before_spawning),
            fleets: self.named(&old.fleets, &new.fleets, |fleet| &fleet.name, |a, b| self.fleet(a, b)),
            biomass_indices: self.named(
                &old.biomass_indices,
                &new.biomass_indices,
                |i| &i.name,
                |a, b| self.index(a, b),
            ),
            catch_parts: parts.filter(|parts| parts.landing_numbers.years() == years),
            oldest_age_f: self.optional(old.oldest_age_f.as_ref(), new.oldest_age_f.as_ref(), |a, b| self.series(a, b)),
            ..if ends_as_new { new } else { old }.clone()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::test_stock::simulated;

    #[test]
    fn each_kind_of_change_can_be_made_alone() {
        let (full, _) = simulated(0.1);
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
