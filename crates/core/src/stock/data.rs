use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{
    Age, AgeTable, BiomassIndex, CatchFleet, CatchParts, Fleet, Gap, Span, Survey, TableOptions, Year, YearSeries,
};
use crate::error::list_some;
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
    /// The catch by fleet, where it was given so. Their numbers add up to `catch_numbers`.
    pub catch_fleets: Vec<CatchFleet>,
    /// How many of the youngest ages are known only from surveys. Their catch is zero.
    #[doc(hidden)]
    pub uncaught_ages: Age,
    /// The names of the fleets and indices as their files order them, if an index comes before a fleet there.
    #[doc(hidden)]
    pub survey_order: Vec<String>,
    /// The means in the tables of its fits.
    #[doc(hidden)]
    pub table_options: TableOptions,
    /// F at each age in the last year, from the index's file 10. Its one row is the last catch year.
    #[doc(hidden)]
    pub last_year_f: Option<AgeTable>,
    /// F at the oldest true age in each year, from the index's file 9.
    #[doc(hidden)]
    pub oldest_age_f: Option<YearSeries>,
    /// Why a file in the index that may have held the fleets could not be used.
    #[doc(hidden)]
    pub unusable_tuning: Option<Error>,
    /// Why the index's file 9 or 10 could not be used.
    #[doc(hidden)]
    pub unusable_terminal_f: Option<Error>,
    /// Where the files lack values.
    #[doc(hidden)]
    pub gaps: Vec<Gap>,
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
            catch_fleets: Vec::new(),
            uncaught_ages: 0,
            survey_order: Vec::new(),
            table_options: TableOptions::default(),
            last_year_f: None,
            oldest_age_f: None,
            unusable_tuning: None,
            unusable_terminal_f: None,
            gaps: Vec::new(),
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

    /// The ages for which catches were recorded. A survey may add younger ones to the stock, with no catch.
    pub fn caught_ages(&self) -> Span {
        Span::new(self.ages().first + self.uncaught_ages, self.ages().last)
    }

    /// The ages without the plus group.
    pub fn true_ages(&self) -> Span {
        Span::new(self.ages().first, self.ages().last - Age::from(self.plus_group))
    }

    /// The fleets and the biomass indices together, in the order of their files.
    pub fn surveys(&self) -> Vec<Survey<'_>> {
        let fleets = self.fleets.iter().map(Survey::ByAge);
        let mut surveys: Vec<Survey> = fleets.chain(self.biomass_indices.iter().map(Survey::Biomass)).collect();
        surveys.sort_by_key(|survey| {
            self.survey_order.iter().position(|name| name == survey.name()).unwrap_or(usize::MAX)
        });
        surveys
    }

    /// An age as tables show it: `7+` for the plus group.
    #[doc(hidden)]
    pub fn age_label(&self, age: Age) -> String {
        if self.plus_group && age == self.ages().last { format!("{age}+") } else { age.to_string() }
    }

    /// The sum over ages of catch numbers times catch weights.
    #[doc(hidden)]
    pub fn sum_of_products(&self, year: Year) -> f64 {
        self.catch_numbers.weighed(&self.catch_weights, year)
    }

    /// Refuses unless `table`, which `what` names, has a value at every age in `years`.
    pub(crate) fn require(&self, table: &AgeTable, years: Span, what: &str, method: &str) -> Result<()> {
        if table.is_blank() {
            return Err(Error::new(format!("{method} needs {what}, and the stock has none")));
        }
        let gaps: Vec<String> = years
            .iter()
            .filter_map(|year| match self.missing_ages(table, year) {
                ages if ages.is_empty() => None,
                _ if self.ages().iter().all(|age| table.get(year, age).is_none()) => Some(format!("{year} (all ages)")),
                ages => Some(format!("{year} (age {})", list_some(ages))),
            })
            .collect();
        if gaps.is_empty() {
            return Ok(());
        }
        let error =
            Error::new(format!("{method} needs {what} at every age, and they are missing in {}", list_some(gaps)))
                .help("fill the gaps in the data, or leave those years out with `years` in the load step");
        Err(match self.first_gap(table, years) {
            Some(gap) if gap.line.0 == 0 => error.in_file(&gap.file),
            Some(gap) => error.in_file(&gap.file).at_line(gap.line.0, &gap.line.1),
            None => error,
        })
    }

    /// The ages at which `table` lacks a value in `year`. Those in the plus group are named as their file has them.
    pub(crate) fn missing_ages(&self, table: &AgeTable, year: Year) -> Vec<Age> {
        let mut missing: Vec<Age> = self.ages().iter().filter(|&age| table.get(year, age).is_none()).collect();
        let oldest = self.ages().last;
        if self.plus_group && missing.last() == Some(&oldest) {
            let gaps = self.gaps_of(table).filter(|gap| gap.year.is_none_or(|own| own == year));
            let in_group: BTreeSet<Age> = gaps.flat_map(|gap| gap.ages.clone()).filter(|&age| age >= oldest).collect();
            if !in_group.is_empty() {
                missing.pop();
                missing.extend(in_group);
            }
        }
        missing
    }

    /// The first line that lacks a value in `years`.
    fn first_gap(&self, table: &AgeTable, years: Span) -> Option<&Gap> {
        let lacks = |year| years.contains(year) && self.ages().iter().any(|age| table.get(year, age).is_none());
        self.gaps_of(table).find(|gap| gap.year.is_none_or(lacks))
    }

    /// The gaps in the files of `table`, if it is one of this stock's own.
    fn gaps_of(&self, table: &AgeTable) -> impl Iterator<Item = &Gap> + use<'_> {
        let keys = [
            (&["catch_numbers", "landing_numbers", "discard_numbers"][..], &self.catch_numbers),
            (&["catch_weights"], &self.catch_weights),
            (&["stock_weights"], &self.stock_weights),
            (&["natural_mortality"], &self.natural_mortality),
            (&["maturity"], &self.maturity),
            (&["f_before_spawning"], &self.f_before_spawning),
            (&["m_before_spawning"], &self.m_before_spawning),
        ]
        .into_iter()
        .find(|(_, own)| std::ptr::eq(*own, table))
        .map_or(&[][..], |(keys, _)| keys);
        self.gaps.iter().filter(move |gap| keys.contains(&gap.key.as_str()))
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
