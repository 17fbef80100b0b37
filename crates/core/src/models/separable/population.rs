//! The separable population, and the VPA that starts from it: §8.2.6, §8.2.7 and A6.3.

use super::pattern::log_catches;
use super::{Pattern, Separable};
use crate::models::catch_equation::{caught_share, judge_plus_group, set_plus_group};
use crate::models::vpa::{Cohorts, judge_untuned, terminal_cells};
use crate::models::{CatchEquation, Fit, Observation, Source, SourceKind};
use crate::numerics::{exp, ln, statistics::mean};
use crate::stock::{Age, AgeTable, Assessment, Stock, Year};
use crate::{Check, Result};

impl Pattern {
    /// The separable F at the true ages, with the numbers that best fit each cohort's catches under it.
    pub fn population(&self, stock: &Stock) -> Assessment {
        let (years, ages, ln_catch) = (stock.years(), stock.true_ages(), log_catches(stock));
        let f = AgeTable::from_fn(years, ages, |year, age| self.f(year, age));
        let mut n = AgeTable::filled(years, ages, 0.0);
        for (last_year, last_age) in terminal_cells(stock) {
            // Each cell, with the log of its numbers over those of the cohort's last cell.
            let mut cohort = vec![((last_year, last_age), 0.0)];
            for back in 1..=(last_year - years.first).min(last_age - ages.first) {
                let cell = (last_year - back, last_age - back);
                cohort.push((cell, cohort[cohort.len() - 1].1 + f[cell] + stock.natural_mortality[cell]));
            }
            let ln_last = self.weighted_mean(cohort.iter().map(|&(cell, ln_relative)| {
                (cell, ln_catch[cell] - ln(caught_share(f[cell], stock.natural_mortality[cell])) - ln_relative)
            }));
            cohort.iter().for_each(|&(cell, ln_relative)| n[cell] = exp(ln_last + ln_relative));
        }
        Assessment::new(n, f)
    }

    /// The cells count equally if none has weight.
    fn weighted_mean(&self, values: impl Iterator<Item = ((Year, Age), f64)> + Clone) -> f64 {
        let total: f64 = values.clone().map(|(cell, _)| self.weight(cell)).sum();
        match total > 0.0 {
            true => values.map(|(cell, value)| self.weight(cell) * value).sum::<f64>() / total,
            false => mean(values.map(|(_, value)| value)),
        }
    }

    /// The guide weights ratios, not catches. Giving a year or an age the mean weight of the pairs that it belongs
    /// to reproduces its Appendix 11.
    fn weight(&self, (year, age): (Year, Age)) -> f64 {
        let of_pairs = |weights: &[f64], position: usize| {
            0.5 * (weights[position.saturating_sub(1)] + weights[position.min(weights.len() - 1)])
        };
        of_pairs(&self.year_weights, self.residuals.years().offset(year))
            * of_pairs(&self.age_weights, self.residuals.ages().offset(age))
    }

    /// The positive catches, beside those that the separable population would yield.
    fn catch_source(&self, stock: &Stock, separable: &Assessment) -> Source {
        let caught = separable.n.cells().filter(|&(year, age, _)| stock.catch_numbers[(year, age)] > 0.0);
        let observations = caught.map(|(year, age, numbers)| Observation {
            year,
            fraction: None,
            age: Some(age),
            observed: stock.catch_numbers[(year, age)],
            fitted: numbers * caught_share(separable.f[(year, age)], stock.natural_mortality[(year, age)]),
            weight: self.weight((year, age)),
        });
        Source { name: "catch".to_owned(), kind: SourceKind::Catch, observations: observations.collect() }
    }

    /// As in any VPA, but a year whose oldest true age has no catch lends the plus group its separable F.
    fn fill_plus_group(&self, stock: &Stock, assessment: &mut Assessment, carry: bool) {
        let oldest = stock.true_ages().last;
        for year in stock.years().iter().filter(|_| stock.plus_group) {
            let own = assessment.f[(year, oldest)];
            set_plus_group(stock, assessment, year, if own > 0.0 { own } else { self.f(year, oldest) }, carry);
        }
    }
}

impl Separable {
    /// The [`vpa`](Self::vpa), with the checks that a replicate does not need.
    #[doc(hidden)]
    pub fn checked_vpa(&self, stock: &Stock, pattern: &Pattern) -> Result<Fit> {
        let mut fit = self.vpa(stock, pattern)?;
        judge_untuned(&mut fit, stock, "`terminal_f`");
        Ok(fit)
    }

    /// The VPA of the real catches that leaves each cohort its separable survivors.
    #[doc(hidden)]
    pub fn vpa(&self, stock: &Stock, pattern: &Pattern) -> Result<Fit> {
        let (separable, mut cohorts) = (pattern.population(stock), Cohorts::new(stock, self.catch_equation));
        for cell in terminal_cells(stock) {
            let m = stock.natural_mortality[cell];
            let (numbers, f) =
                self.last_cell(stock.catch_numbers[cell], separable.n[cell] * exp(-separable.f[cell] - m), m);
            cohorts.start(cell, numbers, f);
        }
        pattern.fill_plus_group(stock, &mut cohorts.assessment, self.carry_plus_group);
        let mut fit = Fit::of_population(stock, cohorts.assessment)?;
        fit.sources.push(pattern.catch_source(stock, &separable));
        fit.loss = Some(pattern.ssq());
        let unsettled = (!pattern.converged).then(|| {
            format!(
                "separable VPA did not converge in {} iterations. Do not rely on these estimates; try another \
                 reference age, terminal F or terminal S",
                pattern.iterations
            )
        });
        fit.check(Check::unless("convergence", unsettled).fatal());
        fit.note("zero_catches", zero_catch_warning(stock));
        judge_plus_group(stock, &mut fit);
        Ok(fit)
    }

    /// A cohort's numbers and F in its last year.
    fn last_cell(&self, catch: f64, survivors: f64, m: f64) -> (f64, f64) {
        let equation = if self.pope_start { CatchEquation::Pope } else { self.catch_equation };
        let f = equation.f_from_survivors(catch, survivors, m);
        let numbers = survivors * exp(f + m);
        match equation == self.catch_equation {
            true => (numbers, f),
            false => (numbers, self.catch_equation.f_from_numbers(catch, numbers, m).unwrap_or(f)),
        }
    }
}

fn zero_catch_warning(stock: &Stock) -> Option<String> {
    let zeros = stock.cells_where(|cell| stock.catch_numbers[cell] == 0.0 && stock.true_ages().contains(cell.1))?;
    Some(format!("zero catches count as a tenth of the smallest catch, in {zeros}"))
}
