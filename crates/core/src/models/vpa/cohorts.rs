//! Works each cohort back from its last year: Appendix 5, with the rule of §7.2 for zero catches.

use super::OldestAgeRule;
use crate::error::{Faults, list_some};
use crate::models::catch_equation::fit_with_plus_group;
use crate::models::{CatchEquation, Fit};
use crate::numerics::exp;
use crate::stock::{Age, AgeTable, Assessment, Stock, Year};
use crate::{Error, Result, Warning};

/// Stands in for a backwards extension of zero while no cohort has been started.
const STAND_IN_F: f64 = 0.5;

/// The F that starts each cohort.
#[derive(Clone, Debug)]
pub struct TerminalF {
    /// By true age. It may lack the oldest.
    pub last_year: Vec<f64>,
    /// Resolved, so never the file.
    pub oldest_age: OldestAgeRule,
}

impl TerminalF {
    /// The F that is given for a cohort's last cell, with the key that gives it.
    fn given(&self, stock: &Stock, (year, age): (Year, Age)) -> Option<(f64, &'static str)> {
        let in_last_year = self.last_year.get(stock.ages().offset(age)).filter(|_| year == stock.years().last);
        match (in_last_year, &self.oldest_age) {
            (Some(&f), _) => Some((f, "last_year_f")),
            (None, OldestAgeRule::Constant(f)) => Some((*f, "oldest_age_f")),
            (None, OldestAgeRule::ByYear(by_year)) => Some((by_year[stock.years().offset(year)], "oldest_age_f")),
            (None, _) => None,
        }
    }

    /// The F for a cohort's last cell, once `f` holds that of the younger cohorts.
    pub fn at(&self, stock: &Stock, f: &AgeTable, cell: (Year, Age)) -> f64 {
        match (self.given(stock, cell), &self.oldest_age) {
            (Some((given, _)), _) => given,
            (None, OldestAgeRule::Extension(rule)) => rule.extend(f, cell.0, cell.1),
            (None, _) => f64::NAN,
        }
    }

    /// Refuses a given F of zero for a cohort with catches, which no population could yield.
    pub fn require_positive(&self, stock: &Stock) -> Result<()> {
        let mut faults = Faults::default();
        for key in ["last_year_f", "oldest_age_f"] {
            let zero = |&cell: &(Year, Age)| {
                self.given(stock, cell).is_some_and(|(f, from)| from == key && f <= 0.0)
                    && last_catch(stock, cell).is_some()
            };
            let cells: Vec<String> = terminal_cells(stock).filter(zero).map(describe).collect();
            if !cells.is_empty() {
                let message = format!("a cohort with catches needs an F above zero, at {}", list_some(cells));
                faults.add(
                    Error::setting(key, message)
                        .help("where the catch is zero, this F is used at the cohort's last age with a catch"),
                );
            }
        }
        faults.finish()
    }
}

/// Each cohort's last year and age, youngest cohort first.
pub fn terminal_cells(stock: &Stock) -> impl Iterator<Item = (Year, Age)> + Clone + use<> {
    let (years, ages) = (stock.years(), stock.true_ages());
    let last_year = ages.iter().map(move |age| (years.last, age));
    last_year.chain(years.iter().rev().skip(1).map(move |year| (year, ages.last)))
}

/// A cohort's cells, from `last` back to its first.
fn back_from(stock: &Stock, (year, age): (Year, Age)) -> impl Iterator<Item = (Year, Age)> + use<> {
    let earlier = (year - stock.years().first).min(age - stock.ages().first);
    (0..=earlier).map(move |back| (year - back, age - back))
}

/// The last cell with a catch in the cohort that ends at `last`.
pub fn last_catch(stock: &Stock, last: (Year, Age)) -> Option<(Year, Age)> {
    back_from(stock, last).find(|&cell| stock.catch_numbers[cell] > 0.0)
}

fn describe((year, age): (Year, Age)) -> String {
    format!("age {age} in {year}")
}

/// A VPA over the true ages.
pub struct Cohorts<'a> {
    stock: &'a Stock,
    equation: CatchEquation,
    pub assessment: Assessment,
    /// The years in which backwards extension gave zero.
    unextended: Vec<Year>,
}

impl<'a> Cohorts<'a> {
    /// With no fish yet.
    pub fn new(stock: &'a Stock, equation: CatchEquation) -> Self {
        let zeros = AgeTable::filled(stock.years(), stock.ages(), 0.0);
        Self { stock, equation, assessment: Assessment::new(zeros.clone(), zeros), unextended: Vec::new() }
    }

    pub fn from_terminal_f(stock: &'a Stock, equation: CatchEquation, terminal: &TerminalF) -> Self {
        let (mut cohorts, mut f) = (Self::new(stock, equation), STAND_IN_F);
        for last in terminal_cells(stock) {
            let Some(caught) = last_catch(stock, last) else { continue };
            match terminal.at(stock, &cohorts.assessment.f, last) {
                own if own > 0.0 => f = own,
                _ => cohorts.unextended.push(last.0),
            }
            let numbers = stock.catch_numbers[caught] / equation.caught_share(f, stock.natural_mortality[caught]);
            cohorts.start(caught, numbers, f);
            cohorts.carry_forward(caught, last.0);
        }
        cohorts
    }

    /// Gives a cell its numbers and F, and works its cohort back from there.
    pub fn start(&mut self, from: (Year, Age), mut numbers: f64, f: f64) {
        let Assessment { n: all_n, f: all_f, .. } = &mut self.assessment;
        (all_n[from], all_f[from]) = (numbers, f);
        for cell in back_from(self.stock, from).skip(1) {
            let m = self.stock.natural_mortality[cell];
            all_f[cell] = self.equation.f_from_survivors(self.stock.catch_numbers[cell], numbers, m);
            numbers *= exp(all_f[cell] + m);
            all_n[cell] = numbers;
        }
    }

    /// Follows a cohort through the years after its last catch.
    fn carry_forward(&mut self, (caught_year, caught_age): (Year, Age), last_year: Year) {
        let Assessment { n, f, .. } = &mut self.assessment;
        for (year, age) in (caught_year..last_year).zip(caught_age..) {
            n[(year + 1, age + 1)] = n[(year, age)] * exp(-f[(year, age)] - self.stock.natural_mortality[(year, age)]);
        }
    }

    /// The fit of a VPA from terminal Fs, with its plus group and its warnings.
    pub fn finish(self, carry_plus_group: bool) -> Result<Fit> {
        let warnings = self.zero_catch_warnings();
        let mut fit = fit_with_plus_group(self.stock, self.assessment, carry_plus_group)?;
        warnings.into_iter().for_each(|warning| fit.warn(warning));
        Ok(fit)
    }

    fn zero_catch_warnings(&self) -> Vec<Warning> {
        let (mut moved, mut empty, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for last in terminal_cells(self.stock) {
            match last_catch(self.stock, last) {
                None => empty.push(last.0 - last.1),
                Some(caught) if caught != last => moved.push(format!("{} (used at age {})", describe(last), caught.1)),
                Some(_) => {}
            }
        }
        if !moved.is_empty() {
            warnings.push(Warning::note("moved_terminal_f", format!("where a cohort ends in a zero catch, its terminal F is used at its last age with a catch, which that \
                 F may not suit: {}",
                list_some(moved))));
        }
        if !empty.is_empty() {
            let text = format!("year class {} has no catches, so its numbers are zero", list_some(empty.iter().rev()));
            warnings.push(Warning::note("uncaught_year_classes", text));
        }
        if !self.unextended.is_empty() {
            warnings.push(Warning::note("borrowed_terminal_f", format!("the ages behind `oldest_age_f` have no catches in {}, so the terminal F is that of the next younger \
                 cohort with catches, or {STAND_IN_F} if there is none",
                list_some(&self.unextended))));
        }
        warnings
    }
}
