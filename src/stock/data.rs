use serde::{Deserialize, Serialize};

use super::{Age, AgeTable, BiomassIndex, CatchParts, Fleet, Span, Year, YearSeries};
use crate::error::list_some;
use crate::numerics::statistics::mean;
use crate::{Error, Result};

/// Everything observed about one stock.
///
/// Every table by age has the ages and the first year of the catches. The biology may run on past the
/// last catch year. A table that was not given is blank.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stock {
    /// Whether the last age gathers all older fish.
    pub plus_group: bool,
    /// The ages over which mean F is taken.
    pub fbar_ages: Span,
    /// The reported weight of the catch, discards included.
    pub landings: YearSeries,
    /// Catch in numbers.
    pub catch_numbers: AgeTable,
    /// Mean weight of a fish in the catch.
    pub catch_weights: AgeTable,
    /// Mean weight of a fish in the sea.
    pub stock_weights: AgeTable,
    /// M, per year.
    pub natural_mortality: AgeTable,
    /// The proportion mature.
    pub maturity: AgeTable,
    /// The proportion of the year's F that comes before spawning.
    pub f_before_spawning: AgeTable,
    /// The proportion of the year's M that comes before spawning.
    pub m_before_spawning: AgeTable,
    /// Tuning fleets with ages.
    pub fleets: Vec<Fleet>,
    /// Surveys without ages.
    pub biomass_indices: Vec<BiomassIndex>,
    /// The catch as landings and discards, where they were given apart.
    pub catch_parts: Option<CatchParts>,
    /// F at each age in the last year, from the index's file 10. Its one row is the last catch year.
    pub(crate) last_year_f: Option<AgeTable>,
    /// F at the oldest true age in each year, from the index's file 9.
    pub(crate) oldest_age_f: Option<YearSeries>,
    /// Why a file in the index that may have held the fleets could not be used.
    pub(crate) unusable_tuning: Option<Error>,
}

impl Stock {
    /// A stock with only what every model needs. It has no plus group, and spawns on 1 January.
    pub fn new(catch_numbers: AgeTable, natural_mortality: AgeTable) -> Self {
        let (years, ages) = (catch_numbers.years(), catch_numbers.ages());
        let filled = |value| AgeTable::filled(years, ages, value);
        Self {
            plus_group: false,
            fbar_ages: ages,
            landings: YearSeries::from_fn(years, |_| f64::NAN),
            catch_numbers,
            catch_weights: filled(f64::NAN),
            stock_weights: filled(f64::NAN),
            natural_mortality,
            maturity: filled(f64::NAN),
            f_before_spawning: filled(0.0),
            m_before_spawning: filled(0.0),
            fleets: Vec::new(),
            biomass_indices: Vec::new(),
            catch_parts: None,
            last_year_f: None,
            oldest_age_f: None,
            unusable_tuning: None,
        }
    }

    /// The years with catches.
    pub fn years(&self) -> Span {
        self.catch_numbers.years()
    }

    /// All ages, with the plus group.
    pub fn ages(&self) -> Span {
        self.catch_numbers.ages()
    }

    /// The ages without the plus group.
    pub fn true_ages(&self) -> Span {
        Span::new(self.ages().first, self.ages().last - Age::from(self.plus_group))
    }

    /// An age as tables show it: `7+` for the plus group.
    pub(crate) fn age_label(&self, age: Age) -> String {
        if self.plus_group && age == self.ages().last { format!("{age}+") } else { age.to_string() }
    }

    /// The sum over ages of catch numbers times catch weights.
    pub(crate) fn sum_of_products(&self, year: Year) -> f64 {
        if self.ages().iter().all(|age| self.catch_weights.get(year, age).is_none()) {
            return f64::NAN;
        }
        let caught = self.ages().iter().filter(|&age| self.catch_numbers[(year, age)] != 0.0);
        caught.fold(0.0, |sum, age| sum + self.catch_numbers[(year, age)] * self.catch_weights[(year, age)])
    }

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
        let mut stock = self.clone();
        stock.landings = self.landings.window(years);
        stock.catch_numbers = self.catch_numbers.window(years, self.ages());
        for table in stock.biology_mut() {
            *table = table.window(keep(table.years()), table.ages());
        }
        stock.fleets = self.fleets.iter().filter_map(|fleet| fleet.in_years(keep(fleet.catch.years()))).collect();
        stock.biomass_indices =
            self.biomass_indices.iter().filter_map(|index| index.in_years(keep(index.values.years()))).collect();
        stock
    }

    /// Gathers `age` and older into a plus group, summing the catches and taking catch-weighted means of
    /// the rest: Darby & Flatman (1994), §6.3.
    pub fn with_plus_group(mut self, age: Age) -> Result<Self> {
        let possible = Span::new(self.ages().first + 1, self.ages().last);
        possible.require(age.into(), "plus_group", "the ages that can be a plus group")?;
        self.plus_group = true;
        let (ages, older) = (Span::new(self.ages().first, age), Span::new(age, self.ages().last));
        if older.len() == 1 {
            return Ok(self);
        }
        let catch = self.catch_numbers.clone();
        let total = |year| older.iter().map(|a| catch[(year, a)]).sum::<f64>();
        self.catch_numbers =
            AgeTable::from_fn(catch.years(), ages, |year, a| if a < age { catch[(year, a)] } else { total(year) });
        for table in self.biology_mut() {
            *table = AgeTable::from_fn(table.years(), ages, |year, a| {
                let catch_year = year.min(catch.years().last);
                if a < age || older.iter().all(|a| table[(year, a)] == table[(year, age)]) {
                    table[(year, a)]
                } else if total(catch_year) > 0.0 {
                    let caught = older.iter().filter(|&a| catch[(catch_year, a)] > 0.0);
                    caught.map(|a| catch[(catch_year, a)] * table[(year, a)]).sum::<f64>() / total(catch_year)
                } else {
                    mean(older.iter().filter_map(|a| table.get(year, a)))
                }
            });
        }
        Ok(self)
    }

    /// Refuses unless `table`, which `what` names, has a value at every age in `years`.
    pub(crate) fn require(&self, table: &AgeTable, years: Span, what: &str, method: &str) -> Result<()> {
        if table.is_blank() {
            return Err(Error::new(format!("{method} needs {what}, and the stock has none")));
        }
        let gaps: Vec<String> = years
            .iter()
            .filter_map(|year| {
                let missing: Vec<Age> = self.ages().iter().filter(|&age| table.get(year, age).is_none()).collect();
                match missing.len() {
                    0 => None,
                    all if all == self.ages().len() => Some(format!("{year} (all ages)")),
                    _ => Some(format!("{year} (age {})", list_some(missing))),
                }
            })
            .collect();
        if gaps.is_empty() {
            return Ok(());
        }
        Err(Error::new(format!("{method} needs {what} at every age, and they are missing in {}", list_some(gaps)))
            .help("fill the gaps in the data, or leave those years out with `years` in the load step"))
    }

    /// Refuses unless there are `years` years and `ages` true ages, with catches and M in every cell.
    pub(crate) fn require_catches(&self, years: usize, ages: usize, method: &str) -> Result<()> {
        if self.years().len() < years || self.true_ages().len() < ages {
            return Err(Error::new(format!(
                "{method} needs at least {years} years and {ages} true ages, and the stock has {} and {}",
                self.years().len(),
                self.true_ages().len()
            )));
        }
        self.ages().require(self.fbar_ages, "fbar_ages", "the stock's ages")?;
        self.require(&self.catch_numbers, self.years(), "catch numbers", method)?;
        self.require(&self.natural_mortality, self.years(), "natural mortalities", method)?;
        if self.catch_numbers.cells().all(|(_, age, catch)| catch == 0.0 || age > self.true_ages().last) {
            return Err(Error::new(format!("{method} needs catches, and every catch at a true age is zero")));
        }
        Ok(())
    }

    /// Refuses unless there is a fleet with ages.
    pub(crate) fn require_fleets(&self, method: &str) -> Result<()> {
        if !self.fleets.is_empty() {
            return Ok(());
        }
        let cause = self.unusable_tuning.as_ref().map(|error| format!(" ({})", error.brief())).unwrap_or_default();
        Err(Error::new(format!("{method} needs a tuning fleet with ages, and the stock has none{cause}"))
            .help("name the file of fleets with `tuning` in the load step"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stock::Timing;

    fn stock() -> Stock {
        let (years, ages) = (Span::new(2001, 2002), Span::new(1, 3));
        let catch = AgeTable::from_fn(years, ages, |year, age| if year == 2001 { f64::from(age * 10) } else { 0.0 });
        let mut stock = Stock::new(catch, AgeTable::filled(years, ages, 0.2));
        stock.stock_weights = AgeTable::from_fn(years, ages, |_, age| f64::from(age));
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
}
