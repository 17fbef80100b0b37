//! Whether the data say anything about each parameter.

use super::{Problem, Role};
use crate::models::isvpa::{Procedure, ZeroCatches};
use crate::{Error, Result};

/// The unconstrained procedure's time can grow with the cube of its parameters.
const MOST_UNCONSTRAINED: usize = 300;

/// What a year or an age holds.
#[derive(PartialEq)]
enum Evidence {
    NoCatch,
    /// Only catches that any effort or selection would fit exactly.
    OnlyTerminal,
    Enough,
}

impl Problem<'_> {
    fn evidence(&self, mut cells: impl Iterator<Item = usize> + Clone) -> Evidence {
        if cells.clone().any(|cell| self.roles[cell] == Role::Inner) {
            Evidence::Enough
        } else if cells.any(|cell| self.roles[cell] == Role::Terminal) {
            Evidence::OnlyTerminal
        } else {
            Evidence::NoCatch
        }
    }

    /// The years without catches. Refuses a year whose effort cannot be found.
    pub(super) fn idle_years(&self) -> Result<Vec<usize>> {
        let mut idle = Vec::new();
        for year in (0..self.years).rev() {
            let (name, last) = (self.place(self.cell(year, 0)).0, year + 1 == self.years);
            let why = match self.evidence(self.cell(year, 0)..self.cell(year, self.ages)) {
                Evidence::NoCatch if self.zeros_are_real() && !last => {
                    idle.push(year);
                    continue;
                }
                Evidence::NoCatch => "it has no catch at a true age",
                Evidence::OnlyTerminal if !last => "none of the cohorts caught in it is caught again",
                _ => continue,
            };
            let help = "leave the year out with `years` in the load step; a survey after the last catch is still used";
            return Err(Error::new(format!("ISVPA cannot find the effort of {name}: {why}")).help(help));
        }
        Ok(idle)
    }

    /// The selections of ages without catches. Refuses an age whose selection cannot be found.
    pub(super) fn idle_ages(&self) -> Result<Vec<usize>> {
        let mut idle = Vec::new();
        for (period, years) in self.periods.iter().enumerate() {
            // The oldest age takes the selection of the one before.
            for age in 0..self.ages - 1 {
                let may_idle = age + 2 < self.ages && self.settings.zero_catches != ZeroCatches::Reconstruct;
                let why = match self.evidence(years.clone().map(|year| self.cell(year, age))) {
                    Evidence::Enough => continue,
                    Evidence::NoCatch if may_idle => {
                        idle.push(period * self.ages + age);
                        continue;
                    }
                    Evidence::NoCatch => "it has no catch",
                    Evidence::OnlyTerminal => "no cohort caught at that age is caught again at a true age",
                };
                let [(first, age), (last, _)] = [years.start, years.end - 1].map(|y| self.place(self.cell(y, age)));
                let message = format!("ISVPA cannot find the selection of age {age} in {first} to {last}: {why}");
                return Err(Error::new(message).help("leave the age out in the load step, or lower `plus_group`"));
            }
        }
        Ok(idle)
    }

    /// The efforts, selections and cohort factors that the core estimates.
    fn inner_parameters(&self) -> usize {
        let cohorts = self.window.as_ref().map_or(0, |window| window.estimated().count().saturating_sub(1));
        let selections = (self.periods.len() * (self.ages - 2)).saturating_sub(self.idle_ages.len());
        self.years - 1 - self.idle_years.len() + selections + cohorts
    }

    /// The catches that are not fitted exactly.
    fn catch_residuals(&self) -> usize {
        self.roles.iter().filter(|&&role| role == Role::Inner).count()
    }

    /// The residuals of the sources that have weight, less the parameters of the core that they pay for.
    pub fn degrees_of_freedom(&self) -> usize {
        let of_catches = self.catch_residuals().saturating_sub(self.inner_parameters());
        let of_indices = self.indices.iter().filter(|index| index.weight > 0.0).map(|index| index.readings.len());
        of_indices.sum::<usize>() + if self.settings.catch_weight > 0.0 { of_catches } else { 0 }
    }

    pub(super) fn require_enough_data(&self) -> Result<()> {
        let (settings, residuals) = (self.settings, self.catch_residuals());
        let tuned = self.indices.iter().any(|index| index.weight > 0.0);
        let outer = if tuned { 0 } else { self.axes.iter().filter(|axis| axis.is_free()).count() };
        let (inner, scored) = (self.inner_parameters(), self.true_cells().filter(|&cell| self.is_scored(cell)).count());
        if residuals < inner + outer {
            let message = format!(
                "too few years or ages for this model: it has {} parameters, and the catches give {residuals} \
                 residuals, since each cohort's last is fitted exactly",
                inner + outer
            );
            return Err(Error::new(message).help("use more years or ages, or estimate less"));
        }
        if settings.loss.is_median() && settings.catch_weight > 0.0 && 2 * residuals <= scored {
            let message = format!(
                "too few years or ages for a median: {} of the {scored} residuals are zero whatever the fit, being \
                 those of zero catches and of each cohort's last",
                scored - residuals
            );
            return Err(Error::setting("loss", message).help("use `loss = \"sse\"`"));
        }
        if settings.catch_weight == 0.0 && outer > 0 {
            return Err(Error::setting("catch_weight", "nothing is left to fit: no fleet or index has weight either"));
        }
        if settings.procedure == Procedure::Unconstrained && inner > MOST_UNCONSTRAINED {
            let message = format!("it can fit {MOST_UNCONSTRAINED} parameters, and this model has {inner}");
            return Err(Error::setting("procedure", message).help("use fewer years, or another procedure"));
        }
        Ok(())
    }
}
