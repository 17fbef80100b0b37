//! What every model reports.

use serde::{Deserialize, Serialize};

use super::precision::ProcessNoise;
use super::{Covariance, FittedParameter, Quantity, Source, Trend};
use crate::stock::{Age, AgeTable, Assessment, Stock, Year, YearSeries};
use crate::{Check, Error, Result, Verdict, Warning};

/// The checks that can fail a fit whose model has found its solution.
const SHARED_FAILURES: [&str; 2] = ["light_fishing", "shrinkage"];

/// A fitted model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fit {
    /// The yearly summary. A trend may run past the last catch.
    pub trends: Vec<Trend>,
    /// N and F at age, from an age-structured model.
    pub assessment: Option<Assessment>,
    /// Observed and fitted values.
    pub sources: Vec<Source>,
    /// The minimised objective, where the model has one, or XSA's weighted sum of squared residuals.
    pub loss: Option<f64>,
    /// The model's own parameters and benchmarks.
    pub parameters: Vec<FittedParameter>,
    /// How the estimates vary together, where the model says.
    pub covariance: Option<Covariance>,
    /// The yearly random changes, from a state-space model.
    pub process: Option<ProcessNoise>,
    /// M by age, where the model estimated it.
    pub natural_mortality: Option<Vec<f64>>,
    /// Why the estimates cannot be trusted, if the fit did not converge or failed another check. It is among the
    /// warnings too.
    pub failure: Option<String>,
    /// Everything that the user should know about the fit.
    pub warnings: Vec<String>,
    /// Every check that the fit went through.
    pub checks: Vec<Check>,
    /// Those of `warnings` that have names.
    pub(crate) named: Vec<Warning>,
    /// Parameter values from which the same model can start a refit.
    pub(crate) start: Vec<f64>,
}

impl Fit {
    /// The fit that an estimated population amounts to. It may run past the last catch, as far as the stock's
    /// biology does. Refuses one that has overflowed.
    pub fn of_population(stock: &Stock, assessment: Assessment) -> Result<Self> {
        let years = assessment.n.years();
        let holds = |table: &AgeTable| table.years().covers(years) && table.ages() == stock.ages();
        if !(years.covers(stock.years()) && holds(&assessment.n) && holds(&assessment.f)) {
            return Err(Error::new(format!("expected N and F at ages {} in {}", stock.ages(), stock.years())));
        }
        let biology = [
            &stock.stock_weights,
            &stock.natural_mortality,
            &stock.maturity,
            &stock.f_before_spawning,
            &stock.m_before_spawning,
        ];
        if !biology.into_iter().all(holds) {
            return Err(Error::new(format!("the population covers {years}, and the stock's biology does not")));
        }
        for year in years {
            let broken = |&age: &Age| !(assessment.n[(year, age)].is_finite() && assessment.f[(year, age)].is_finite());
            if let Some(age) = stock.ages().iter().find(broken) {
                return Err(Error::new(format!("the fit diverged: it has no finite N and F at age {age} in {year}")));
            }
        }
        let trend = |quantity, value: &dyn Fn(Year) -> f64| Trend::new(quantity, YearSeries::from_fn(years, value));
        let catch = |year| stock.landings.get(year).unwrap_or_else(|| stock.sum_of_products(year));
        let trends = vec![
            trend(Quantity::Recruitment, &|year| assessment.recruitment(year)),
            trend(Quantity::Tsb, &|year| assessment.tsb(stock, year)),
            trend(Quantity::Ssb, &|year| assessment.ssb(stock, year)),
            Trend::new(Quantity::Catch, YearSeries::from_fn(stock.years(), catch)),
            trend(Quantity::Fbar, &|year| assessment.fbar(stock, year)),
        ];
        Ok(Self { trends, assessment: Some(assessment), ..Self::default() })
    }

    /// The estimates of one quantity, if the model has it.
    pub fn trend(&self, quantity: Quantity) -> Option<&YearSeries> {
        self.trends.iter().find(|trend| trend.quantity == quantity).map(|trend| &trend.values)
    }

    /// One of the model's own parameters. A production model has `msy`, `k`, `fmsy`, `bmsy`, `b1_k` and `phi`.
    pub fn parameter(&self, name: &str) -> Option<&FittedParameter> {
        self.parameters.iter().find(|parameter| parameter.name == name)
    }

    /// The trends by which status is judged, without those that the data cannot give.
    #[doc(hidden)]
    pub fn status_trends(&self) -> impl Iterator<Item = &Trend> {
        let known = |trend: &Trend| trend.values.iter().any(|(_, value)| !value.is_nan());
        self.trends.iter().filter(move |trend| trend.quantity.is_status() && known(trend))
    }

    /// Marks the fit as one that cannot be trusted.
    pub fn fail(&mut self, reason: String) {
        self.check(Check::unless("convergence", Some(reason)).fatal());
    }

    /// Records a check. One that does not pass is a warning too.
    pub fn check(&mut self, check: Check) {
        if check.outcome == Verdict::Failed {
            self.failure.get_or_insert_with(|| check.message.clone());
        }
        check.warning().into_iter().for_each(|warning| self.warn(warning));
        self.checks.push(check);
    }

    /// Adds a warning with its name.
    pub fn warn(&mut self, warning: Warning) {
        self.warnings.push(warning.text.clone());
        self.named.push(warning);
    }

    /// Adds a note for each of `texts`, all under one name.
    pub(crate) fn note(&mut self, name: &str, texts: impl IntoIterator<Item = String>) {
        texts.into_iter().for_each(|text| self.warn(Warning::note(name, text)));
    }

    /// Why it failed, if the model itself broke down. One that only the shared checks fail can still be refitted.
    pub(crate) fn breakdown(&self) -> Option<&String> {
        let mut failed = self.checks.iter().filter(|check| check.outcome == Verdict::Failed).peekable();
        let is_only_judged = failed.peek().is_some() && failed.all(|check| SHARED_FAILURES.contains(&&*check.name));
        self.failure.as_ref().filter(|_| !is_only_judged)
    }

    /// The worst outcome of its checks.
    pub fn verdict(&self) -> Verdict {
        if self.failure.is_some() { Verdict::Failed } else { Verdict::of(&self.checks) }
    }

    /// Each of `warnings` with its name. One that was added as plain text is a note named `model`.
    pub fn named_warnings(&self) -> Vec<Warning> {
        let named = |text: &String| self.named.iter().find(|warning| warning.text == *text).cloned();
        self.warnings.iter().map(|text| named(text).unwrap_or_else(|| Warning::note("model", text))).collect()
    }
}
