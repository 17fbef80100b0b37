//! Retrospective analysis: Darby & Flatman (1994), §12, with Mohn's rho as ICES computes it.

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::models::{Data, Fit, Model, Quantity, Trend};
use crate::numerics::statistics::mean;
use crate::stock::{Span, YearSeries};
use crate::{Error, Result};

/// Refits the model without its last years, to show whether new data keep revising it in one direction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Retrospective {
    /// How many years to remove, one at a time.
    #[schemars(range(min = 1, max = 500))]
    pub peels: u32,
}

impl Default for Retrospective {
    fn default() -> Self {
        Self { peels: 5 }
    }
}

/// The fit without the last `peel` years.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Peel {
    /// The number of years removed; 0 is the full fit.
    pub peel: i32,
    /// Its estimates.
    pub trends: Vec<Trend>,
}

impl Peel {
    /// The estimates of one quantity, if the model has it.
    pub fn trend(&self, quantity: Quantity) -> Option<&YearSeries> {
        self.trends.iter().find(|trend| trend.quantity == quantity).map(|trend| &trend.values)
    }
}

/// The result of a retrospective analysis.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Peels {
    /// The full fit, then each peel that could be fitted.
    pub peels: Vec<Peel>,
    /// Which peels failed or warned, and why.
    pub warnings: Vec<String>,
}

impl Retrospective {
    pub(crate) fn check(&self, years: Span) -> Result<()> {
        if (self.peels as usize) < years.len() {
            return Ok(());
        }
        Err(Error::setting("peels", format!("{} peels would leave none of the years {years}", self.peels)))
    }

    /// Peels `data`, to which `model` gave `fit`. A peel that fails is reported and left out.
    pub fn run<M: Model>(&self, model: &M, data: &M::Data, fit: &Fit) -> Result<Peels> {
        self.check(data.years())?;
        let refit = |peel| model.peeled(data, peel).fit(&data.peeled(peel));
        let refits: Vec<Result<Fit>> = (1..=self.peels as i32).into_par_iter().map(refit).collect();
        let keep = |peel, fit: &Fit| Peel { peel, trends: fit.status_trends().cloned().collect() };
        let mut result = Peels { peels: vec![keep(0, fit)], warnings: Vec::new() };
        for (peel, refit) in (1..).zip(refits) {
            let name = format!("peel {peel} (to {})", data.years().last - peel);
            match refit {
                Err(error) => result.warnings.push(format!("{name} failed and is left out: {}", error.brief())),
                Ok(Fit { failure: Some(why), .. }) => result.warnings.push(format!("{name} is left out: {why}")),
                Ok(refit) => {
                    let new = refit.warnings.iter().filter(|warning| !fit.warnings.contains(warning));
                    result.warnings.extend(new.map(|warning| format!("{name}: {warning}")));
                    result.peels.push(keep(peel, &refit));
                }
            }
        }
        Ok(result)
    }
}

impl Peels {
    /// Mohn's rho: the mean over peels of (peel − full) / full, in each peel's last year. `None` if no
    /// peel has the quantity.
    pub fn rho(&self, quantity: Quantity) -> Option<f64> {
        let (full, peels) = self.peels.split_first()?;
        let full = full.trend(quantity)?;
        let bias = |peel: &Peel| {
            let year = full.years().last - peel.peel;
            Some(peel.trend(quantity)?.get(year)? / full.get(year)? - 1.0)
        };
        Some(mean(peels.iter().filter_map(bias).filter(|bias| bias.is_finite()))).filter(|rho| rho.is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::Xsa;
    use crate::models::test_stock::{AGES, simulated};

    /// The `shake` example of ICES's icesAdvice package.
    #[test]
    fn rho_matches_the_ices_example() {
        let columns: [&[f64]; 6] = [
            &[0.96, 0.72, 0.82, 0.80, 0.67, 0.74, 0.63, 0.57],
            &[0.95, 0.71, 0.79, 0.75, 0.62, 0.66, 0.52],
            &[0.94, 0.70, 0.78, 0.73, 0.61, 0.63],
            &[0.92, 0.67, 0.73, 0.66, 0.51],
            &[0.89, 0.63, 0.67, 0.54],
            &[0.86, 0.59, 0.60],
        ];
        let peel = |(peel, column): (i32, &[f64])| {
            let values = YearSeries::from_fn(Span::new(2009, 2016 - peel), |year| column[year as usize - 2009]);
            Peel { peel, trends: vec![Trend { quantity: Quantity::Fbar, values }] }
        };
        let mut peels = Peels { peels: (0..).zip(columns).map(peel).collect(), warnings: Vec::new() };
        assert!((peels.rho(Quantity::Fbar).unwrap() + 0.2310701).abs() < 1e-7);
        peels.peels.truncate(4);
        assert!((peels.rho(Quantity::Fbar).unwrap() + 0.1873526).abs() < 1e-7);
    }

    #[test]
    fn a_failed_peel_is_reported_and_the_others_go_on() {
        let (mut stock, _) = simulated(0.2);
        stock.fleets[0].catch = stock.fleets[0].catch.window(Span::new(2017, 2020), AGES);
        let model = Xsa::default();
        let result = Retrospective { peels: 3 }.run(&model, &stock, &model.fit(&stock).unwrap()).unwrap();
        assert_eq!(result.peels.iter().map(|peel| peel.peel).collect::<Vec<_>>(), [0, 1, 2]);
        assert!(result.warnings.iter().any(|warning| warning.starts_with("peel 3 (to 2017) failed")));
    }
}
