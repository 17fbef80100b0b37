//! The keys of the stochastic equilibrium.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::analysis::forecast::Point;
use crate::analysis::per_recruit::Yield;
use crate::analysis::stock_recruit::{Shape, StockRecruit};
use crate::dynamics::DiscardRate;
use crate::error::Faults;
use crate::stock::{Span, Stock};
use crate::{Error, Result};

/// The last years of a projection, which are taken to be at equilibrium.
pub(super) const KEPT_YEARS: usize = 50;

/// The smoother needs five points in each fifth of the grid.
const FEWEST_POINTS: usize = 25;
const MOST_POINTS: usize = 1001;

/// FMSY and its range, Fp.05, Flim, Bpa and MSY Btrigger as ICES sets them, from long projections with variable
/// recruitment, biology and selection, and with error in the advice.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Equilibrium {
    /// The stock-recruit curves. Each replicate resamples the pairs, and keeps the curve that fits them best.
    #[schemars(length(min = 1), extend("uniqueItems" = true))]
    pub curves: Vec<Shape>,
    /// The years of recruitment to fit. Default: all whose parents' SSB is known.
    pub years: Option<Span>,
    /// The years from spawning to recruitment. Default: the first age.
    #[schemars(range(max = 100))]
    pub lag: Option<u32>,
    /// The SSB at which the segmented curve breaks: a number, or a name such as `"blim"`. Default: estimated.
    pub breakpoint: Option<Point>,
    /// What counts as yield.
    #[serde(rename = "yield")]
    pub yield_of: Yield,
    /// The share of the catch's weight that is discarded: a number, or a list by age. Default: as in the data.
    pub discard_rate: Option<DiscardRate>,
    /// How many stocks are projected at each F.
    #[schemars(range(min = 10, max = 100_000))]
    pub replicates: u32,
    /// The length of a projection. Only its last 50 years count.
    #[schemars(range(min = 60, max = 2000))]
    pub projection_years: u32,
    /// The years from which weights, maturity and M are drawn. Default: the five before the last.
    pub biology_years: Option<Span>,
    /// The years from which the selection is drawn. Default: the five before the last.
    pub selection_years: Option<Span>,
    /// Whether every year has the mean of `biology_years`, and not one of them.
    pub average_biology: bool,
    /// Whether every year has the mean of `selection_years`, and not one of them.
    pub average_selection: bool,
    /// The values of Fbar to try, at least 25 of them. Default: 40 values from 0 to 2.
    pub fbar_grid: Option<Steps>,
    /// The correlation between the log residuals of two years running: `true` to estimate it, `false`, or its value.
    pub recruitment_autocorrelation: Autocorrelation,
    /// No year's log residual of recruitment is larger than this many standard deviations.
    #[schemars(range(min = 0, max = 10))]
    pub recruitment_limit: f64,
    /// How the F that is realised differs from the one that was advised.
    pub advice_error: Noise,
    /// The standard deviation of the error in the ln SSB to which the advice rule is applied.
    #[schemars(range(min = 0, max = 3))]
    pub ssb_error: f64,
    /// A number, or a name such as `"breakpoint"` or `"bloss"`. Default: that under `[reference_points]`.
    pub blim: Option<Point>,
    /// A number or a name. Default: that under `[reference_points]`, or else from Blim and the uncertainty of SSB.
    pub bpa: Option<Point>,
    /// A number or a name. Default: that under `[reference_points]`, or else Bpa.
    pub msy_btrigger: Option<Point>,
}

impl Default for Equilibrium {
    fn default() -> Self {
        Self {
            curves: StockRecruit::default().curves,
            years: None,
            lag: None,
            breakpoint: None,
            yield_of: Yield::Landings,
            discard_rate: None,
            replicates: 1000,
            projection_years: 200,
            biology_years: None,
            selection_years: None,
            average_biology: false,
            average_selection: false,
            fbar_grid: None,
            recruitment_autocorrelation: Autocorrelation::Estimated(true),
            recruitment_limit: 3.0,
            advice_error: Noise::OF_ADVICE,
            ssb_error: 0.0,
            blim: None,
            bpa: None,
            msy_btrigger: None,
        }
    }
}

/// Numbers at even steps, with both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Steps {
    /// The first.
    #[schemars(range(min = 0))]
    pub from: f64,
    /// The last.
    #[schemars(range(min = 0))]
    pub to: f64,
    /// The distance between two.
    #[schemars(range(min = 0))]
    pub step: f64,
}

impl Steps {
    /// The numbers, rounded to ten decimals.
    pub fn values(self) -> Result<Vec<f64>> {
        let count = (self.to - self.from) / self.step;
        if !(self.step > 0.0 && self.step.is_finite() && (0.0..MOST_POINTS as f64).contains(&count)) {
            let message = format!("expected `from` to rise to `to` in at most {} steps", MOST_POINTS - 1);
            return Err(Error::new(message));
        }
        if (count - count.round()).abs() > 1e-6 {
            let Self { from, to, step } = self;
            return Err(Error::new(format!("steps of {step} from {from} do not end at {to}")));
        }
        Ok((0..=count.round() as u32).map(|place| rounded(self.from + f64::from(place) * self.step)).collect())
    }
}

fn rounded(value: f64) -> f64 {
    (value * 1e10).round() / 1e10
}

/// The correlation between two years running.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Autocorrelation {
    /// Estimated from the residuals, or else none.
    Estimated(bool),
    /// This value.
    Given(#[schemars(range(min = -0.99, max = 0.99))] f64),
}

/// A lognormal error that carries over from year to year. Its median is no error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Noise {
    /// The standard deviation of what is new in each year's log error.
    #[schemars(range(min = 0, max = 3))]
    pub sd: f64,
    /// The share of last year's log error that remains. Default: 0.
    #[serde(default)]
    #[schemars(range(min = -0.99, max = 0.99))]
    pub autocorrelation: f64,
}

impl Noise {
    /// ICES's default for the error in advised F.
    pub const OF_ADVICE: Self = Self { sd: 0.212, autocorrelation: 0.423 };

    /// Turns standard normal draws, one a year, into log errors that are as variable in the first year as in any.
    pub(crate) fn series(self, draws: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
        let (Self { sd, autocorrelation }, mut last) = (self, None);
        draws.map(move |draw| {
            let first = || sd * draw / (1.0 - autocorrelation * autocorrelation).sqrt();
            *last.insert(last.map_or_else(first, |last| autocorrelation * last + sd * draw))
        })
    }
}

impl Equilibrium {
    /// The choice of pairs and curves.
    pub(super) fn stock_recruit(&self) -> StockRecruit {
        StockRecruit { curves: self.curves.clone(), years: self.years, lag: self.lag, ..StockRecruit::default() }
    }

    /// The years of biology, and those of selection.
    pub(crate) fn drawn_years(&self, stock: &Stock) -> [Span; 2] {
        let usual = Span::new(stock.years().first, stock.years().last - 1).tail(5);
        [self.biology_years.unwrap_or(usual), self.selection_years.unwrap_or(usual)]
    }

    pub(super) fn grid(&self) -> Result<Vec<f64>> {
        let Some(steps) = self.fbar_grid else {
            return Ok((0..40).map(|place| rounded(2.0 * f64::from(place) / 39.0)).collect());
        };
        let grid = steps.values().map_err(|error| error.in_keys(["fbar_grid"]))?;
        if steps.to > 10.0 {
            return Err(Error::setting("fbar_grid.to", format!("expected an Fbar up to 10, found {}", steps.to)));
        }
        if grid.len() < FEWEST_POINTS {
            let message = format!("the smoother needs {FEWEST_POINTS} values of Fbar, and there are {}", grid.len());
            return Err(Error::setting("fbar_grid", message).help("take a smaller `step`"));
        }
        Ok(grid)
    }

    /// The settings with the defaults that depend on the stock filled in.
    #[doc(hidden)]
    pub fn resolved(&self, stock: &Stock) -> Self {
        let ([biology, selection], pairs) = (self.drawn_years(stock), self.stock_recruit());
        Self {
            years: Some(pairs.fitted_years(stock)),
            lag: Some(pairs.lag(stock)),
            biology_years: Some(biology),
            selection_years: Some(selection),
            ..self.clone()
        }
    }

    /// Finds the faults that do not depend on a fit.
    #[doc(hidden)]
    pub fn check(&self, stock: &Stock) -> Result<()> {
        let ([biology, selection], mut faults) = (self.drawn_years(stock), Faults::default());
        faults.keep(self.grid());
        faults.keep(self.stock_recruit().check_pairs(stock));
        faults.keep(stock.years().require(biology, "biology_years", "the catch years"));
        faults.keep(stock.years().require(selection, "selection_years", "the catch years"));
        for (table, years, what) in [
            (&stock.natural_mortality, biology, "natural mortalities"),
            (&stock.catch_weights, biology, "catch weights"),
            (&stock.stock_weights, biology, "stock weights"),
            (&stock.maturity, biology, "maturities"),
            (&stock.m_before_spawning, biology, "proportions of M before spawning"),
            (&stock.f_before_spawning, selection, "proportions of F before spawning"),
        ] {
            faults.keep(years.overlap(stock.years()).map_or(Ok(()), |y| stock.require(table, y, what, "a projection")));
        }
        faults.keep(self.check_sizes(stock));
        if self.breakpoint.is_some() && !self.curves.contains(&Shape::Segmented) {
            faults.add(Error::setting("breakpoint", "`segmented` is not among `curves`"));
        }
        faults.finish()
    }

    fn check_sizes(&self, stock: &Stock) -> Result<()> {
        let (ages, least) = (stock.ages(), KEPT_YEARS + 1 + self.stock_recruit().lag(stock) as usize);
        match &self.discard_rate {
            Some(DiscardRate::ByAge(rates)) if rates.len() != ages.len() => {
                let message = format!("expected {} rates, for ages {ages}, found {}", ages.len(), rates.len());
                Err(Error::setting("discard_rate", message))
            }
            _ if ages.len() < 2 => Err(Error::new("a projection needs two ages or more")),
            _ if self.replicates < 10 => Err(Error::setting("replicates", "expected 10 or more")),
            _ if (self.projection_years as usize) < least => {
                Err(Error::setting("projection_years", format!("with this lag, expected {least} or more")))
            }
            _ => Ok(()),
        }
    }
}
