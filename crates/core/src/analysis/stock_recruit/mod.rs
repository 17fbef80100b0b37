//! Stock-recruit curves, and the equilibrium reference points that follow from them.

mod curve;
mod doubts;
mod equilibrium;
#[cfg(test)]
mod tests;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use curve::{Curve, Shape};
pub use equilibrium::{Balance, Equilibrium, Msy};

use super::per_recruit::{PerRecruit, Yield};
use super::reference_points::{Measure, NamedPoint};
use crate::dynamics::DiscardRate;
use crate::error::{Faults, list_some};
use crate::stock::{Assessment, Span, Stock, Year};
use crate::{Check, Error, Result, Warning};
use doubts::bound_warning;

/// One more than a curve has parameters.
const MIN_PAIRS: usize = 4;

/// Fits stock-recruit curves, and finds FMSY, MSY and BMSY at equilibrium.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct StockRecruit {
    /// The curves to fit.
    #[schemars(length(min = 1), extend("uniqueItems" = true))]
    pub curves: Vec<Shape>,
    /// The curve behind the reference points. Default: the one with the lowest AIC.
    pub curve: Option<Shape>,
    /// The years of recruitment to fit. Default: all whose parents' SSB is known.
    pub years: Option<Span>,
    /// The years from spawning to recruitment. Default: the first age.
    #[schemars(range(max = 100))]
    pub lag: Option<u32>,
    /// Whether equilibria use the mean recruitment, exp(σ²/2) times the curve's median.
    pub bias_correction: bool,
    /// F at age, weights, M and maturity are means over this many last years.
    #[schemars(range(min = 1))]
    pub average_years: u32,
    /// What counts as yield.
    #[serde(rename = "yield")]
    pub yield_of: Yield,
    /// The share of the catch's weight that is discarded: a number, or a list by age. Default: as in the data.
    pub discard_rate: Option<DiscardRate>,
}

impl Default for StockRecruit {
    fn default() -> Self {
        Self {
            curves: vec![Shape::BevertonHolt, Shape::Ricker, Shape::Segmented],
            curve: None,
            years: None,
            lag: None,
            bias_correction: false,
            average_years: 3,
            yield_of: Yield::Catch,
            discard_rate: None,
        }
    }
}

/// A year's recruits beside the SSB that spawned them.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pair {
    /// The year of recruitment.
    pub year: Year,
    /// The parents' SSB.
    pub ssb: f64,
    /// Numbers at the first age.
    pub recruitment: f64,
}

/// The curves fitted to a stock.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Relationship {
    /// The years from spawning to recruitment.
    pub lag: u32,
    /// What was fitted.
    pub pairs: Vec<Pair>,
    /// Each curve.
    pub curves: Vec<Curve>,
    /// The one behind the reference points.
    pub chosen: Curve,
}

impl Relationship {
    /// The curve of this shape, if it was fitted.
    pub fn curve(&self, shape: Shape) -> Option<&Curve> {
        self.curves.iter().find(|curve| curve.shape == shape)
    }
}

/// The result of a stock-recruit analysis.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StockRecruitPoints {
    /// The curves.
    pub relationship: Relationship,
    /// The equilibria under the chosen curve.
    pub equilibrium: Equilibrium,
    /// `fmsy`, `msy`, `bmsy`, `fmsy_lower`, `fmsy_upper`, `fcrash`, and a segmented regression's `breakpoint`.
    pub points: Vec<NamedPoint>,
    /// What the user should know.
    pub warnings: Vec<String>,
    /// The checks on the chosen curve and on its FMSY. Those that do not pass are among `warnings`.
    pub checks: Vec<Check>,
    /// The rest of `warnings`, with their names.
    pub notes: Vec<Warning>,
}

impl StockRecruit {
    /// A choice of one curve, with the other defaults.
    pub(super) fn only(shape: Shape) -> Self {
        Self { curves: vec![shape], ..Self::default() }
    }

    fn per_recruit(&self) -> PerRecruit {
        let (average_years, yield_of, discard_rate) = (self.average_years, self.yield_of, self.discard_rate.clone());
        PerRecruit { average_years, yield_of, discard_rate, ..PerRecruit::default() }
    }

    pub(super) fn lag(&self, stock: &Stock) -> u32 {
        self.lag.unwrap_or(stock.ages().first.max(0) as u32)
    }

    fn years_with_parents(&self, stock: &Stock) -> Span {
        Span::new(stock.years().first + self.lag(stock) as i32, stock.years().last)
    }

    pub(super) fn fitted_years(&self, stock: &Stock) -> Span {
        self.years.unwrap_or(self.years_with_parents(stock))
    }

    #[doc(hidden)]
    pub fn resolved(&self, stock: &Stock, chosen: Shape) -> Self {
        Self { years: Some(self.fitted_years(stock)), lag: Some(self.lag(stock)), curve: Some(chosen), ..self.clone() }
    }

    #[doc(hidden)]
    pub fn check(&self, stock: &Stock) -> Result<()> {
        let mut faults = Faults::default();
        faults.keep(self.per_recruit().check(stock));
        faults.keep(self.check_pairs(stock));
        faults.finish()
    }

    pub(super) fn check_pairs(&self, stock: &Stock) -> Result<()> {
        let (possible, mut faults) = (self.years_with_parents(stock), Faults::default());
        if let Some(years) = self.years.filter(|_| !possible.is_empty()) {
            faults.keep(possible.require(years, "years", "the years of recruitment whose parents' SSB is known"));
        }
        if let Some(shape) = self.curve.filter(|shape| !self.curves.contains(shape)) {
            faults.add(Error::setting("curve", format!("`{}` is not among `curves`", shape.name())));
        }
        faults.keep(enough(self.years.filter(|_| !possible.is_empty()).unwrap_or(possible).len()));
        faults.finish()
    }

    /// The pairs to fit. A warning names those that are left out.
    pub(super) fn pairs(
        &self,
        stock: &Stock,
        population: &Assessment,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Pair>> {
        let pair = |year| Pair {
            year,
            ssb: population.ssb(stock, year - self.lag(stock) as i32),
            recruitment: population.recruitment(year),
        };
        let all = self.fitted_years(stock).iter().map(pair);
        let (pairs, unusable): (Vec<_>, Vec<_>) = all.partition(|pair| pair.ssb > 0.0 && pair.recruitment > 0.0);
        enough(pairs.len())?;
        if !unusable.is_empty() {
            let years = list_some(unusable.iter().map(|pair| pair.year));
            warnings
                .push(format!("the recruits of {years} are left out: they or their parents' SSB are zero or missing"));
        }
        Ok(pairs)
    }

    /// Fits the curves, and warns of the pairs that are left out and of the curves that end on a bound.
    pub(super) fn fit(
        &self,
        stock: &Stock,
        population: &Assessment,
        warnings: &mut Vec<String>,
    ) -> Result<Relationship> {
        let found = self.fit_to(self.pairs(stock, population, warnings)?, stock)?;
        warnings.extend(found.curves.iter().filter_map(|curve| bound_warning(curve, &found.pairs)));
        Ok(found)
    }

    fn fit_to(&self, pairs: Vec<Pair>, stock: &Stock) -> Result<Relationship> {
        let points: Vec<(f64, f64)> = pairs.iter().map(|pair| (pair.ssb, pair.recruitment)).collect();
        let curves: Vec<Curve> = self.curves.iter().map(|&shape| Curve::fit(shape, &points)).collect();
        let allowed = curves.iter().filter(|curve| self.curve.is_none_or(|shape| curve.shape == shape));
        let chosen = allowed.min_by(|a, b| a.aic.total_cmp(&b.aic)).copied();
        let chosen = chosen.ok_or_else(|| Error::setting("curves", "there is no curve to fit"))?;
        Ok(Relationship { lag: self.lag(stock), pairs, curves, chosen })
    }

    /// Fits the curves, and finds the reference points of the chosen one.
    pub fn run(&self, stock: &Stock, assessment: &Assessment) -> Result<StockRecruitPoints> {
        self.check(stock)?;
        let mut left_out = Vec::new();
        let relationship = self.fit_to(self.pairs(stock, assessment, &mut left_out)?, stock)?;
        let curve = if self.bias_correction { relationship.chosen.through_mean() } else { relationship.chosen };
        let equilibrium = Equilibrium { cohort: self.per_recruit().cohort(stock, assessment)?, curve };
        let (msy, fcrash) = (equilibrium.msy(), equilibrium.fcrash());
        let mut notes = self.per_recruit().notes(stock);
        notes.extend(left_out.into_iter().map(|text| Warning::note("pairs_left_out", text)));
        let checks = doubts::review(&relationship, msy, fcrash, &mut notes);
        let warnings =
            notes.iter().cloned().chain(checks.iter().filter_map(Check::warning)).map(|own| own.text).collect();
        let points = self.points(msy, fcrash, relationship.curve(Shape::Segmented).map(|curve| curve.b));
        Ok(StockRecruitPoints { relationship, equilibrium, points, warnings, checks, notes })
    }

    /// The points that a run looks for, without values.
    #[doc(hidden)]
    pub fn sought(&self) -> Vec<NamedPoint> {
        self.points(None, None, None)
    }

    fn points(&self, msy: Option<Msy>, fcrash: Option<f64>, breakpoint: Option<f64>) -> Vec<NamedPoint> {
        let mut points = vec![
            NamedPoint::new("fmsy", Measure::F, msy.map(|msy| msy.balance.fbar)),
            NamedPoint::new("msy", Measure::Catch, msy.map(|msy| msy.balance.annual_yield)),
            NamedPoint::new("bmsy", Measure::Biomass, msy.map(|msy| msy.balance.ssb)),
            NamedPoint::new("fmsy_lower", Measure::F, msy.and_then(|msy| msy.lower)),
            NamedPoint::new("fmsy_upper", Measure::F, msy.and_then(|msy| msy.upper)),
            NamedPoint::new("fcrash", Measure::F, fcrash),
        ];
        if self.curves.contains(&Shape::Segmented) {
            points.push(NamedPoint::new("breakpoint", Measure::Biomass, breakpoint));
        }
        points
    }
}

fn enough(pairs: usize) -> Result<()> {
    if pairs >= MIN_PAIRS {
        return Ok(());
    }
    Err(Error::new(format!("a stock-recruit curve needs {MIN_PAIRS} pairs of SSB and recruitment, and has {pairs}")))
}
