//! The data, laid out for the core.
//!
//! Years, ages and cohorts are counted from 0. A table is a flat slice, year by year, with the plus group.

mod estimable;
mod indices;
mod window;
mod zeros;

pub(super) use window::Window;

pub use indices::{Index, Reading};

use super::axis::Axis;
use super::{Isvpa, ZeroCatches};
use crate::error::list_some;
use crate::stock::{Age, AgeTable, Stock, Year};
use crate::{Result, Warning};

/// The part that a cell plays in its cohort, by the rules for zero catches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A catch before the cohort's last.
    Inner,
    /// The cohort's last catch, which the separable model fits exactly.
    Terminal,
    /// No catch, before the cohort's last.
    Gap,
    /// After the cohort's last catch, or in the plus group.
    Beyond,
}

impl Role {
    pub fn has_catch(self) -> bool {
        matches!(self, Self::Inner | Self::Terminal)
    }
}

pub(super) struct Problem<'a> {
    pub settings: &'a Isvpa,
    pub stock: &'a Stock,
    pub years: usize,
    /// The true ages.
    pub ages: usize,
    /// The ages with the plus group.
    pub width: usize,
    /// Zero where it is missing.
    pub catch: Vec<f64>,
    pub roles: Vec<Role>,
    /// Whether a cell holds the survivors of the year before, where the catches do not give its N.
    pub carried: Vec<bool>,
    /// The years of each selection pattern.
    pub periods: Vec<std::ops::Range<usize>>,
    /// The years, and the positions among the selections, that have no catch at all.
    pub idle_years: Vec<usize>,
    pub idle_ages: Vec<usize>,
    pub window: Option<Window>,
    pub indices: Vec<Index>,
    /// For the terminal effort, M and M's rise with age.
    pub axes: [Axis; 3],
    pub warnings: Vec<Warning>,
}

impl<'a> Problem<'a> {
    pub fn new(settings: &'a Isvpa, stock: &'a Stock) -> Result<Self> {
        settings.check_settings(stock)?;
        let (years, ages, width) = (stock.years().len(), stock.true_ages().len(), stock.ages().len());
        let row = |year| stock.ages().iter().map(move |age| stock.catch_numbers.get(year, age).unwrap_or(0.0));
        let catch: Vec<f64> = stock.years().iter().flat_map(row).collect();
        let change = settings.selection_changes_after.map_or(years, |year| stock.years().offset(year) + 1);
        let mut problem = Self {
            settings,
            stock,
            years,
            ages,
            width,
            roles: roles(&catch, ages, width),
            catch,
            carried: Vec::new(),
            periods: [0..change, change..years].into_iter().filter(|period| !period.is_empty()).collect(),
            idle_years: Vec::new(),
            idle_ages: Vec::new(),
            window: None,
            indices: Vec::new(),
            axes: [settings.effort_axis(stock), settings.mortality_axis(), settings.rise_axis()],
            warnings: Vec::new(),
        };
        (problem.idle_years, problem.idle_ages) = (problem.idle_years()?, problem.idle_ages()?);
        problem.carried = (0..problem.catch.len()).map(|cell| problem.is_carried(cell)).collect();
        problem.window = Window::new(&problem)?;
        let mut warnings = problem.zero_warnings();
        problem.indices = Index::all(&problem, &mut warnings)?;
        problem.warnings = warnings;
        problem.require_enough_data()?;
        Ok(problem)
    }

    pub fn cell(&self, year: usize, age: usize) -> usize {
        year * self.width + age
    }

    /// The real year and age of a cell.
    pub fn place(&self, cell: usize) -> (Year, Age) {
        (self.stock.years().first + (cell / self.width) as Year, self.stock.ages().first + (cell % self.width) as Age)
    }

    /// The cells of the catch years and true ages.
    pub fn true_cells(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.years).flat_map(|year| self.cell(year, 0)..self.cell(year, self.ages))
    }

    pub fn cohorts(&self) -> usize {
        self.years + self.ages - 1
    }

    /// The oldest cohort is 0.
    pub fn cohort(&self, year: usize, age: usize) -> usize {
        year + self.ages - 1 - age
    }

    /// The year in which a cohort was born.
    pub fn year_class(&self, cohort: usize) -> Year {
        self.stock.years().first - self.stock.true_ages().last + cohort as Year
    }

    pub fn period(&self, year: usize) -> usize {
        usize::from(year >= self.periods[0].end)
    }

    /// Whether a zero is a catch that happened, not one that is unknown.
    pub fn zeros_are_real(&self) -> bool {
        self.settings.zero_catches == ZeroCatches::Zero
    }

    /// Whether a cell's residual enters the catches' loss. That of a real zero does, as zero.
    pub fn is_scored(&self, cell: usize) -> bool {
        self.zeros_are_real() || self.roles[cell].has_catch()
    }

    pub fn name_cells(&self, cells: impl IntoIterator<Item = usize>) -> String {
        let name = |(year, age)| format!("{year} age {}", self.stock.age_label(age));
        list_some(cells.into_iter().map(|cell| name(self.place(cell))))
    }
}

fn roles(catch: &[f64], ages: usize, width: usize) -> Vec<Role> {
    let mut roles = vec![Role::Beyond; catch.len()];
    for cell in (0..catch.len()).rev().filter(|cell| cell % width < ages) {
        let goes_on = cell % width + 1 < ages && roles.get(cell + width + 1).is_some_and(|&next| next != Role::Beyond);
        roles[cell] = match (catch[cell] > 0.0, goes_on) {
            (true, true) => Role::Inner,
            (true, false) => Role::Terminal,
            (false, true) => Role::Gap,
            (false, false) => Role::Beyond,
        };
    }
    roles
}

/// A table's value. In the year after the catches, the last catch year's stands in for one that is missing.
pub(super) fn latest(problem: &Problem, table: &AgeTable, (year, age): (Year, Age)) -> f64 {
    table.get(year, age).or_else(|| table.get(year.min(problem.stock.years().last), age)).unwrap_or(f64::NAN)
}
