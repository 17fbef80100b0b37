//! The same stock over fewer years or fewer ages.

use super::{Age, AgeTable, CatchFleet, CatchParts, Span, Stock};
use crate::Result;
use crate::numerics::statistics::mean;

impl Stock {
    fn biology_mut(&mut self) -> [&mut AgeTable; 6] {
        [
            &mut self.catch_weights,
            &mut self.stock_weights,
            &mut self.natural_mortality,
            &mut self.maturity,
            &mut self.f_before_spawning,
            &mut self.m_before_spawning,
        ]
    }

    /// The stock as it was known when the catches covered `years`. A series that runs past the last
    /// catch keeps its lead, so a survey in the year after the catches stays one.
    pub fn in_years(&self, years: Span) -> Self {
        let last_catch = self.years().last;
        let keep = |own: Span| Span::new(years.first, years.last + (own.last - last_catch).max(0));
        let cut = |table: &AgeTable| table.window(years, self.ages());
        let mut stock = self.clone();
        stock.landings = self.landings.window(years);
        stock.catch_numbers = cut(&self.catch_numbers);
        for table in stock.biology_mut() {
            *table = table.window(keep(table.years()), table.ages());
        }
        stock.fleets = self.fleets.iter().filter_map(|fleet| fleet.in_years(keep(fleet.catch.years()))).collect();
        stock.biomass_indices =
            self.biomass_indices.iter().filter_map(|index| index.in_years(keep(index.values.years()))).collect();
        stock.catch_parts = self.catch_parts.as_ref().map(|parts| CatchParts {
            landing_numbers: cut(&parts.landing_numbers),
            landing_weights: cut(&parts.landing_weights),
            discard_numbers: cut(&parts.discard_numbers),
            discard_weights: cut(&parts.discard_weights),
        });
        let cut_fleet = |fleet: &CatchFleet| {
            let cut = |table: &AgeTable| table.window(keep(table.years()), table.ages());
            let numbers = fleet.numbers.window(fleet.numbers.years().overlap(years)?, fleet.numbers.ages());
            Some(CatchFleet::new(&fleet.name, numbers, cut(&fleet.weights), cut(&fleet.f_before_spawning)))
        };
        stock.catch_fleets = self.catch_fleets.iter().filter_map(cut_fleet).collect();
        stock.oldest_age_f = self.oldest_age_f.as_ref().map(|f| f.window(years));
        stock.last_year_f.take_if(|f| f.years().last != years.last);
        stock
    }

    /// Gathers `age` and older into a plus group, summing the catches and taking catch-weighted means of
    /// the rest: Darby & Flatman (1994), §6.3.
    pub fn with_plus_group(mut self, age: Age) -> Result<Self> {
        let possible = Span::new(self.ages().first + 1, self.ages().last);
        possible.require(age.into(), "plus_group", "the ages that can be a plus group")?;
        if age - 1 != self.true_ages().last {
            // It belongs to an age that is no longer the oldest true one.
            self.oldest_age_f = None;
        }
        self.plus_group = true;
        for fleet in &mut self.fleets {
            // From the stock's plus group on, a fleet's ages are all one to a model.
            fleet.plus_group &= fleet.catch.ages().last < age;
        }
        self.uncaught_ages = self.uncaught_ages.min(age - self.ages().first);
        if age == self.ages().last {
            return Ok(self);
        }
        let catch = self.catch_numbers.clone();
        self.catch_numbers = summed(&catch, age);
        for table in self.biology_mut() {
            *table = averaged(table, &catch, age);
        }
        self.catch_parts = self.catch_parts.map(|parts| CatchParts {
            landing_numbers: summed(&parts.landing_numbers, age),
            landing_weights: averaged(&parts.landing_weights, &parts.landing_numbers, age),
            discard_numbers: summed(&parts.discard_numbers, age),
            discard_weights: averaged(&parts.discard_weights, &parts.discard_numbers, age),
        });
        for fleet in &mut self.catch_fleets {
            let (own, numbers) = (fleet.numbers.ages(), fleet.numbers_over(catch.years(), catch.ages()));
            fleet.weights = averaged(&fleet.weights, &numbers, age);
            fleet.f_before_spawning = averaged(&fleet.f_before_spawning, &numbers, age);
            let ages = Span::new(own.first.min(age), own.last.min(age));
            fleet.numbers = summed(&numbers, age).window(fleet.numbers.years(), ages);
        }
        self.last_year_f = self.last_year_f.map(|f| f.window(f.years(), self.catch_numbers.ages()));
        Ok(self)
    }
}

/// The numbers with `plus` and older added up.
fn summed(numbers: &AgeTable, plus: Age) -> AgeTable {
    let ages = numbers.ages();
    AgeTable::from_fn(numbers.years(), Span::new(ages.first, plus), |year, age| match age < plus {
        true => numbers[(year, age)],
        false => (plus..=ages.last).map(|age| numbers[(year, age)]).sum(),
    })
}

/// The table with `plus` and older averaged by `numbers`, or plainly where there are none. A year past the numbers
/// takes their last.
fn averaged(table: &AgeTable, numbers: &AgeTable, plus: Age) -> AgeTable {
    let older = Span::new(plus, numbers.ages().last);
    AgeTable::from_fn(table.years(), Span::new(numbers.ages().first, plus), |year, age| {
        if age < plus || older.iter().all(|age| table[(year, age)] == table[(year, plus)]) {
            return table[(year, age)];
        }
        let number = |age| numbers[(year.min(numbers.years().last), age)];
        let total: f64 = older.iter().map(number).sum();
        if total > 0.0 {
            let with_fish = older.iter().filter(|&age| number(age) > 0.0);
            with_fish.map(|age| number(age) * table[(year, age)]).sum::<f64>() / total
        } else {
            mean(older.iter().filter_map(|age| table.get(year, age)))
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stock::{Fleet, Timing, YearSeries};

    const YEARS: Span = Span::new(2001, 2002);
    const AGES: Span = Span::new(1, 3);

    fn stock() -> Stock {
        let catch = AgeTable::from_fn(YEARS, AGES, |year, age| if year == 2001 { f64::from(age * 10) } else { 0.0 });
        let mut stock = Stock::new(catch, AgeTable::filled(YEARS, AGES, 0.2));
        stock.stock_weights = AgeTable::from_fn(YEARS, AGES, |_, age| f64::from(age));
        stock
    }

    #[test]
    fn a_plus_group_sums_catches_and_weights_the_rest_by_them() {
        let stock = stock().with_plus_group(2).unwrap();
        assert_eq!(stock.catch_numbers[(2001, 2)], 50.0);
        assert_eq!(stock.stock_weights[(2001, 2)], (20.0 * 2.0 + 30.0 * 3.0) / 50.0);
        assert_eq!(stock.stock_weights[(2002, 2)], 2.5, "a plain mean without catches");
        assert_eq!(stock.true_ages(), Span::new(1, 1));
    }

    #[test]
    fn a_survey_keeps_its_lead_over_the_catches() {
        let mut stock = stock();
        let cpue = AgeTable::filled(Span::new(2001, 2003), Span::new(1, 2), 1.0);
        stock.fleets.push(Fleet::new("spring", Timing { start: 0.0, end: 0.0 }, cpue));
        assert_eq!(stock.in_years(2001.into()).fleets[0].catch.years(), Span::new(2001, 2002));
    }

    #[test]
    fn each_part_of_the_catch_is_weighted_by_its_own_numbers() {
        let mut stock = stock();
        let by_age = |values: [f64; 3]| AgeTable::from_fn(YEARS, AGES, |_, age| values[AGES.offset(age)]);
        stock.catch_parts = Some(CatchParts {
            landing_numbers: by_age([0.0, 10.0, 30.0]),
            landing_weights: by_age([1.0, 2.0, 4.0]),
            discard_numbers: by_age([10.0, 10.0, 0.0]),
            discard_weights: by_age([0.5, 1.0, f64::NAN]),
        });
        let parts = stock.in_years(2001.into()).with_plus_group(2).unwrap().catch_parts.unwrap();
        assert_eq!((parts.landing_numbers[(2001, 2)], parts.landing_weights[(2001, 2)]), (40.0, 3.5));
        assert_eq!((parts.discard_numbers[(2001, 2)], parts.discard_weights[(2001, 2)]), (10.0, 1.0));
        assert_eq!(parts.discard_weights.years(), 2001.into());
    }

    #[test]
    fn terminal_fs_go_when_their_year_or_age_does() {
        let mut stock = stock().with_plus_group(3).unwrap();
        stock.oldest_age_f = Some(YearSeries::from_fn(YEARS, |_| 0.5));
        stock.last_year_f = Some(AgeTable::filled(2002.into(), AGES, 0.4));
        let (earlier, later) = (stock.in_years(2001.into()), stock.in_years(2002.into()));
        assert!(earlier.last_year_f.is_none() && later.last_year_f.is_some());
        assert_eq!(earlier.oldest_age_f.unwrap().years(), 2001.into());
        assert!(stock.clone().with_plus_group(3).unwrap().oldest_age_f.is_some());
        let younger = stock.with_plus_group(2).unwrap();
        assert!(younger.oldest_age_f.is_none());
        assert_eq!(younger.last_year_f.unwrap().ages(), Span::new(1, 2));
    }
}
