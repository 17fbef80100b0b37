//! Recruitment from surveys of young fish: the calibration regressions of Shepherd (1997), as ICES's RCT3 has them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::models::Taper;
use crate::numerics::exp_m1;
use crate::stock::{Age, Fleet, Span, Stock, Year, YearSeries};
use crate::{Error, Result};

/// No prediction counts as more precise than this.
const LEAST_SE: f64 = 0.2;

/// Which surveys predict recruitment, and from which years they are calibrated.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Rct3 {
    /// The years of recruitment that calibrate the surveys. Default: all that are not replaced.
    pub years: Option<Span>,
    /// The names of the fleets. Default: all.
    #[schemars(length(min = 1))]
    pub fleets: Option<Vec<String>>,
    /// The ages of those fleets, each of which is an index of its year class. Default: all.
    pub ages: Option<Span>,
    /// Whether the mean recruitment is averaged with the surveys' predictions.
    pub shrink: bool,
}

impl Default for Rct3 {
    fn default() -> Self {
        Self { years: None, fleets: None, ages: None, shrink: true }
    }
}

/// An estimate of ln(R + 1).
struct Prediction {
    value: f64,
    variance: f64,
}

/// One earlier year class: ln(R + 1), ln(index + 1) and its weight.
type Point = [f64; 3];

fn weighted_mean(points: &[Point], value: impl Fn(&Point) -> f64) -> f64 {
    points.iter().map(|point| point[2] * value(point)).sum::<f64>() / points.iter().map(|point| point[2]).sum::<f64>()
}

/// The index is regressed on recruitment, and the line is read backwards. One that does not rise says nothing.
fn calibrate(points: &[Point], index: f64) -> Option<Prediction> {
    let total: f64 = points.iter().map(|point| point[2]).sum();
    let (x, y) = (weighted_mean(points, |point| point[0]), weighted_mean(points, |point| point[1]));
    let spread = weighted_mean(points, |point| (point[0] - x) * (point[0] - x));
    let slope = weighted_mean(points, |point| (point[0] - x) * (point[1] - y)) / spread;
    let residual = |point: &Point| (point[1] - y) / slope - (point[0] - x);
    let variance = weighted_mean(points, |point| residual(point) * residual(point)) * total / (total - 2.0);
    let distance = (index - y) / slope;
    let variance = variance * (1.0 + (1.0 + distance * distance / spread) / total);
    (total > 2.0 && slope > 0.0).then_some(Prediction { value: x + distance, variance })
}

impl Rct3 {
    pub(super) fn check(&self, stock: &Stock) -> Result<()> {
        let names = || stock.fleets.iter().map(|fleet| &fleet.name);
        if let Some(name) = self.fleets.iter().flatten().find(|&name| names().all(|known| known != name)) {
            return Err(Error::setting("fleets", format!("the stock has no fleet with ages named `{name}`"))
                .suggest(name, names()));
        }
        self.indices(stock).next().map(drop).ok_or_else(|| Error::new("no fleet has any of these ages"))
    }

    fn indices<'a>(&'a self, stock: &'a Stock) -> impl Iterator<Item = (&'a Fleet, Age)> {
        let fleets =
            stock.fleets.iter().filter(|fleet| self.fleets.as_ref().is_none_or(|names| names.contains(&fleet.name)));
        let wanted =
            move |age: &Age| *age <= stock.true_ages().last && self.ages.is_none_or(|ages| ages.contains(*age));
        fleets.flat_map(move |fleet| fleet.catch.ages().iter().filter(wanted).map(move |age| (fleet, age)))
    }

    /// The recruitment of `year`, from that of the years `known`. Without an index it is their weighted mean.
    pub(super) fn predict(&self, stock: &Stock, recruitment: &YearSeries, known: Span, year: Year) -> f64 {
        let known = self.years.unwrap_or(known);
        let earlier = Span::new(known.first, known.last.min(year - 1));
        let points = |index: &dyn Fn(Year) -> Option<f64>| -> Vec<Point> {
            let point = |year| {
                Some([libm::log1p(recruitment[year]), index(year)?, Taper::default().weight(earlier.last - year)])
            };
            earlier.iter().filter_map(point).filter(|point| point[0] > 0.0 && point[2] > 0.0).collect()
        };
        let survey = |(fleet, age): (&Fleet, Age)| {
            let index = |year| fleet.cpue(year - stock.ages().first + age, age).map(libm::log1p);
            calibrate(&points(&index), index(year)?)
        };
        let mut predictions: Vec<Prediction> = self.indices(stock).filter_map(survey).collect();
        if self.shrink || predictions.is_empty() {
            let all = points(&|_| Some(0.0));
            let (value, total) = (weighted_mean(&all, |point| point[0]), all.iter().map(|point| point[2]).sum::<f64>());
            let variance =
                weighted_mean(&all, |point| (point[0] - value) * (point[0] - value)) * total / (total - 1.0).max(1.0);
            predictions.push(Prediction { value, variance });
        }
        let weighted: Vec<Point> =
            predictions.iter().map(|one| [one.value, 0.0, 1.0 / one.variance.max(LEAST_SE * LEAST_SE)]).collect();
        exp_m1(weighted_mean(&weighted, |point| point[0])).max(0.0)
    }
}
