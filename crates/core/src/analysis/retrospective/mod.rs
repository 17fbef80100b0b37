//! Retrospective analysis: Darby & Flatman (1994), §12, with Mohn's rho as ICES computes it.

mod checks;
mod rho_year;
#[cfg(test)]
mod tests;

use indexmap::IndexMap;
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use rho_year::{RhoYear, RhoYears};

use crate::error::list_some;
use crate::models::checks::NAMES as SHARED;
use crate::models::{Data, Fit, Model, Quantity, SourceKind, Trend};
use crate::numerics::statistics::mean;
use crate::stock::{Span, Year, YearSeries};
use crate::{Check, Error, Result, Warning};

/// Refits the model without its last years, to show whether new data keep revising it in one direction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Retrospective {
    /// How many years to remove, one at a time.
    #[schemars(range(min = 1, max = 500))]
    pub peels: u32,
    /// The number of years of fleet data that every fit is tuned to, the full one too. They are its last years, so the
    /// window moves back with each peel. Default: each fit has all its years.
    #[schemars(range(min = 2))]
    pub tuning_window: Option<u32>,
    /// Judges rho by the wider range for short-lived stocks, −0.22 to 0.30, in place of −0.15 to 0.20.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub short_lived: bool,
    /// The year of each peel in which rho is taken, by quantity, such as `{ fbar = "last_catch" }`. It matters only
    /// where a fit runs past the last catch. Default: `last_estimate`.
    #[serde(skip_serializing_if = "RhoYears::is_default")]
    pub rho_year: RhoYears,
}

impl Default for Retrospective {
    fn default() -> Self {
        Self { peels: 5, tuning_window: None, short_lived: false, rho_year: RhoYears::default() }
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
        self.find(quantity).map(|trend| &trend.values)
    }

    fn find(&self, quantity: Quantity) -> Option<&Trend> {
        self.trends.iter().find(|trend| trend.quantity == quantity)
    }
}

/// The result of a retrospective analysis.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Peels {
    /// The full fit, then each peel that could be fitted.
    pub peels: Vec<Peel>,
    /// Which peels failed or warned, and why.
    pub warnings: Vec<String>,
    /// The checks of rho and of the peels.
    #[serde(default)]
    pub checks: Vec<Check>,
    /// The full fit's last catch year, for each quantity whose rho is taken there.
    #[serde(default)]
    ends: Vec<(Quantity, Year)>,
}

impl Retrospective {
    #[doc(hidden)]
    pub fn check(&self, years: Span) -> Result<()> {
        if (self.peels as usize) < years.len() {
            return Ok(());
        }
        Err(Error::setting("peels", format!("{} peels would leave none of the years {years}", self.peels)))
    }

    /// Peels `data`, to which `model` gave `fit`. A peel that fails is reported and left out.
    pub fn run<M: Model>(&self, model: &M, data: &M::Data, fit: &Fit) -> Result<Peels> {
        Ok(self.run_keeping_fits(model, data, fit)?.0)
    }

    /// Also gives the whole fit of each peel in the result.
    pub(crate) fn run_keeping_fits<M: Model>(&self, model: &M, data: &M::Data, fit: &Fit) -> Result<(Peels, Vec<Fit>)> {
        self.check(data.years())?;
        let last = data.years().last;
        let full = match self.tuning_window {
            Some(_) => Refit::new(model, &self.windowed(data.clone()), fit).map_err(|error| {
                Error::setting("tuning_window", format!("the full fit fails in this window: {}", error.brief()))
            })?,
            None => Refit { fit: fit.clone(), news: Vec::new() },
        };
        let refits: Vec<Result<Refit>> = (1..=self.peels as i32)
            .into_par_iter()
            .map(|peel| Refit::new(&model.peeled(data, peel), &self.windowed(data.peeled(peel)), &full.fit))
            .collect();
        let mut warnings = self.doubts(&full, last);
        let (mut kept, mut notes) = (vec![(0, full.fit)], IndexMap::<String, Vec<i32>>::new());
        for (peel, refit) in (1..).zip(refits) {
            let name = format!("peel {peel} (to {})", last - peel);
            match refit {
                Err(error) => warnings.push(format!("{name} failed and is left out: {}", error.brief())),
                Ok(Refit { fit, news }) => match fit.breakdown() {
                    Some(why) => warnings.push(format!("{name} is left out: {why}")),
                    None => {
                        news.into_iter().for_each(|note| notes.entry(note).or_default().push(peel));
                        kept.push((peel, fit));
                    }
                },
            }
        }
        let plural = |peels: &[i32]| if peels.len() > 1 { "peels" } else { "peel" };
        warnings.extend(notes.iter().map(|(note, peels)| format!("{} {}: {note}", plural(peels), list_some(peels))));
        let keep = |(peel, fit): (i32, Fit)| (Peel { peel, trends: fit.status_trends().cloned().collect() }, fit);
        let (peels, fits): (Vec<Peel>, _) = kept.into_iter().map(keep).unzip();
        let quantities = peels[0].trends.iter().map(|trend| trend.quantity);
        let ends = quantities.filter(|&quantity| self.rho_year.of(quantity) == RhoYear::LastCatch);
        let ends = ends.map(|quantity| (quantity, last)).collect();
        let mut peels = Peels { peels, warnings, checks: Vec::new(), ends };
        peels.warnings.extend(peels.uncompared());
        Ok((Peels { checks: checks::all(&peels, self.peels, self.short_lived), ..peels }, fits))
    }

    fn windowed<D: Data>(&self, data: D) -> D {
        match self.tuning_window {
            Some(years) => data.with_tuning_window(years),
            None => data,
        }
    }

    /// What weakens `full` as the yardstick of the peels. Without a window it is the fit itself.
    fn doubts(&self, Refit { fit: full, news }: &Refit, last: Year) -> Vec<String> {
        let mut doubts = Vec::new();
        if let Some(why) = &full.failure {
            doubts.push(format!("the full fit itself failed, so rho and the comparison with it mean little: {why}"));
        }
        let Some(window) = self.tuning_window else { return doubts };
        let indices = full.sources.iter().filter(|source| source.kind != SourceKind::Catch);
        let first = indices.flat_map(|source| &source.observations).map(|point| point.year).min();
        if first.is_none_or(|first| i64::from(last - first) >= i64::from(window)) {
            doubts.push("`tuning_window` has no effect on this model".to_owned());
        }
        let new = news.iter().filter(|&note| full.failure.as_ref() != Some(note));
        doubts.extend(new.map(|note| format!("the full fit, in the window: {note}")));
        doubts
    }
}

/// A fit to less data.
struct Refit {
    fit: Fit,
    /// Its warnings that the fuller fit does not have, and the sources that it has lost.
    news: Vec<String>,
}

impl Refit {
    fn new<M: Model>(model: &M, data: &M::Data, fuller: &Fit) -> Result<Self> {
        let fit = model.fit_near(data, fuller)?;
        let lost = fuller
            .sources
            .iter()
            .map(|source| &source.name)
            .filter(|&name| fit.sources.iter().all(|source| source.name != *name));
        // A model says itself why it leaves out a source that it is offered.
        let unexplained = lost.filter(|name| !(data.has_source(name) && model.may_use(name)));
        // The checks that all models share judge the full fit, and rho judges the peels.
        // Nor is it news that a peel misses a check which the fuller fit misses too.
        let is_known = |name: &str| fuller.checks.iter().any(|check| check.name == name && !check.passes());
        let is_new = |warning: &Warning| !SHARED.contains(&&*warning.name) && !is_known(&warning.name);
        let own = fit.named_warnings().into_iter().filter(is_new);
        let warnings = own.map(|warning| warning.text).filter(|text| !fuller.warnings.contains(text));
        let news = warnings.chain(unexplained.map(|name| format!("{name} has no data left, and drops out"))).collect();
        Ok(Self { fit, news })
    }
}

impl Peels {
    /// Mohn's rho: the mean over peels of (peel − full) / full, in each peel's last year. `None` if no
    /// peel has the quantity.
    pub fn rho(&self, quantity: Quantity) -> Option<f64> {
        let biases = self.peels.iter().skip(1).filter_map(|peel| self.bias(peel, quantity));
        Some(mean(biases)).filter(|rho| rho.is_finite())
    }

    /// The year in which a peel is compared with the full fit. For B/Bmsy it is by default a year past its catches.
    pub fn year(&self, peel: &Peel, quantity: Quantity) -> Option<Year> {
        let last = self.peels.first()?.find(quantity)?.compared().years().last;
        let chosen = self.ends.iter().find(|end| end.0 == quantity);
        Some(chosen.map_or(last, |end| end.1.min(last)) - peel.peel)
    }

    /// Names the peels that end before the year in which they should be compared, as after a gap in the data.
    fn uncompared(&self) -> Option<String> {
        let is_short = |peel: &&Peel| {
            peel.trends.iter().any(|trend| self.year(peel, trend.quantity) > Some(trend.compared().years().last))
        };
        let short = list_some(self.peels.iter().filter(is_short).map(|peel| peel.peel));
        (!short.is_empty()).then(|| format!("peel {short} has no data in its last year, and is left out of rho"))
    }

    /// One term of rho.
    #[doc(hidden)]
    pub fn bias(&self, peel: &Peel, quantity: Quantity) -> Option<f64> {
        let year = self.year(peel, quantity)?;
        let value = |of: &Peel| of.find(quantity)?.compared().get(year);
        Some(value(peel)? / value(self.peels.first()?)? - 1.0).filter(|bias| bias.is_finite())
    }
}
