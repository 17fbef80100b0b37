//! The points of biomass, which are chosen and not simulated: Blim and its candidates, Bpa and MSY Btrigger.

use super::Equilibrium;
use crate::analysis::forecast::{Evidence, Point};
use crate::analysis::reference_points::{DEFAULT_SSB_LOG_SD, Measure, NamedPoint, bpa, label};
use crate::analysis::stock_recruit::{Curve, Shape};
use crate::numerics::statistics::quantile;
use crate::stock::{Assessment, Stock};
use crate::{Error, Result};

/// The name of each candidate for Blim, and the kind of stock that ICES's guidelines take it for.
const CANDIDATES: [(&str, &str); 4] = [
    ("large_year_class", "Type 1, spasmodic recruitment: the lowest SSB that gave a year class in the top quarter."),
    ("breakpoint", "Type 2, recruitment impaired at low SSB: the estimated breakpoint of a segmented regression."),
    ("highest_ssb", "Type 3, recruitment impaired, with no plateau: the highest SSB among the pairs."),
    ("bloss", "Type 5, no sign of impaired recruitment: the lowest SSB in the assessment."),
];

/// A reference point, with how it was reached.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// Its name and value.
    pub point: NamedPoint,
    /// The standard error that comes from the number of replicates alone.
    pub monte_carlo_error: Option<f64>,
    /// One sentence.
    pub basis: String,
}

impl Finding {
    fn chosen(name: &str, value: Option<f64>, basis: impl Into<String>) -> Self {
        Self { point: NamedPoint::new(name, Measure::Biomass, value), monte_carlo_error: None, basis: basis.into() }
    }
}

/// The candidates for Blim, with these values.
pub fn named_candidates(values: [Option<f64>; 4]) -> Vec<Finding> {
    CANDIDATES.into_iter().zip(values).map(|((name, basis), value)| Finding::chosen(name, value, basis)).collect()
}

/// From the `(ssb, recruitment)` pairs.
pub fn candidates(stock: &Stock, assessment: &Assessment, pairs: &[(f64, f64)]) -> Vec<Finding> {
    let mut recruitments: Vec<f64> = pairs.iter().map(|pair| pair.1).collect();
    recruitments.sort_by(f64::total_cmp);
    let large = quantile(&recruitments, 0.75);
    named_candidates([
        pairs.iter().filter(|pair| pair.1 >= large).map(|pair| pair.0).reduce(f64::min),
        Some(Curve::fit(Shape::Segmented, pairs).b),
        pairs.iter().map(|pair| pair.0).reduce(f64::max),
        stock.years().iter().map(|year| assessment.ssb(stock, year)).filter(|&ssb| ssb > 0.0).reduce(f64::min),
    ])
}

/// What the settings and the pipeline make of the points of biomass.
pub struct Limits {
    pub blim: Finding,
    pub bpa: Finding,
    pub trigger: Finding,
    /// That of the segmented curve, if it is fixed.
    pub breakpoint: Option<f64>,
}

impl Limits {
    pub fn new(settings: &Equilibrium, candidates: &[Finding], evidence: &Evidence) -> Result<Self> {
        // Each point can be named by those that are settled after it.
        let mut known = Evidence { agreed: evidence.agreed, ssb_log_sd: evidence.ssb_log_sd, ..Evidence::default() };
        known.estimated = candidates.iter().map(|own| &own.point).chain(&evidence.estimated).cloned().collect();
        let blim = stated("blim", &settings.blim, known.agreed.blim, &known)?;
        let blim = blim.unwrap_or_else(|| Finding::chosen("blim", None, "None was given."));
        known.agreed.blim = blim.point.value;
        let bpa = stated("bpa", &settings.bpa, known.agreed.bpa, &known)?.unwrap_or_else(|| {
            let sigma = known.ssb_log_sd.unwrap_or(DEFAULT_SSB_LOG_SD);
            let whence = if known.ssb_log_sd.is_some() { "from the fit's replicates" } else { "by default" };
            let basis = format!("Blim × exp(1.645σ), with σ = {sigma:.3} {whence}.");
            Finding::chosen("bpa", blim.point.value.map(|blim| bpa(blim, sigma)), basis)
        });
        known.agreed.bpa = bpa.point.value;
        let trigger = stated("msy_btrigger", &settings.msy_btrigger, known.agreed.msy_btrigger, &known)?;
        let trigger = trigger.unwrap_or_else(|| Finding::chosen("msy_btrigger", bpa.point.value, "Equal to Bpa."));
        known.agreed.msy_btrigger = trigger.point.value;
        let breakpoint = stated("breakpoint", &settings.breakpoint, None, &known)?.and_then(|fixed| fixed.point.value);
        Ok(Self { blim, bpa, trigger, breakpoint })
    }
}

/// The point that the step's `key` gives, or else the agreed one.
fn stated(key: &str, own: &Option<Point>, agreed: Option<f64>, known: &Evidence) -> Result<Option<Finding>> {
    let (value, basis) = match (own, agreed) {
        (Some(Point::Number(value)), _) => (*value, "Set in this step.".to_owned()),
        (Some(point @ Point::Name(name)), _) => {
            let value = known.value(point, Measure::Biomass).map_err(|error| error.in_keys([key]))?;
            (value, format!("Set to {}.", label(name)))
        }
        (None, Some(value)) => (value, "As agreed.".to_owned()),
        (None, None) => return Ok(None),
    };
    if value > 0.0 && value.is_finite() {
        return Ok(Some(Finding::chosen(key, Some(value), basis)));
    }
    Err(Error::setting(key, format!("expected a biomass above 0, found {value}")))
}
