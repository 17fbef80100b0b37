//! The reference points in force in a forecast, and the names that may stand for numbers.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Evidence;
use crate::analysis::reference_points::{DEFAULT_SSB_LOG_SD, Measure, NamedPoint, ReferencePoints, bpa, label};
use crate::{Error, Result};

/// A number, or the name of a reference point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Point {
    /// The value itself.
    Number(#[schemars(range(min = 0))] f64),
    /// As in `f01`, or `STEP.fmsy` for one step's estimate.
    Name(String),
}

/// Reference points that take the place of the pipeline's in one forecast.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Overrides {
    /// FMSY, or its proxy.
    pub fmsy: Option<Point>,
    /// The lower end of the FMSY range.
    pub fmsy_lower: Option<Point>,
    /// The upper end of the FMSY range.
    pub fmsy_upper: Option<Point>,
    /// The precautionary limit of Fbar.
    pub fpa: Option<Point>,
    /// The Fbar that brings the stock to Blim in the long run.
    pub flim: Option<Point>,
    /// The SSB below which recruitment is impaired.
    pub blim: Option<Point>,
    /// The precautionary limit of SSB. Default: the pipeline's, or else from Blim and the uncertainty of SSB.
    pub bpa: Option<Point>,
    /// The SSB below which the advice rule reduces F.
    pub msy_btrigger: Option<Point>,
}

impl Evidence {
    /// The number that `point` stands for, which must be a `measure`.
    #[doc(hidden)]
    pub fn value(&self, point: &Point, measure: Measure) -> Result<f64> {
        match point {
            Point::Number(value) => Ok(*value),
            Point::Name(name) => Names::new(None, [None; 2], self)?.value(name, measure),
        }
    }
}

/// Every name that a forecast knows.
#[derive(Clone, Debug, Default)]
pub struct Names {
    pub in_force: ReferencePoints,
    /// Those in force, in their usual order.
    pub sourced: Vec<NamedPoint>,
    /// Estimates, the nearest step's first, and the last TAC and advice.
    others: Vec<NamedPoint>,
}

impl Names {
    /// `catches` are the last TAC and the last advice.
    pub fn new(own: Option<&Overrides>, catches: [Option<f64>; 2], evidence: &Evidence) -> Result<Self> {
        let mut names = Self { others: evidence.estimated.clone(), ..Self::default() };
        for (name, value) in ["last_tac", "last_advice"].into_iter().zip(catches) {
            names.others.extend(value.map(|_| NamedPoint::new(name, Measure::Catch, value)));
        }
        let own = own.cloned().unwrap_or_default();
        let own = [own.fmsy, own.fmsy_lower, own.fmsy_upper, own.fpa, own.flim, own.blim, own.bpa, own.msy_btrigger];
        let (mut in_force, mut agreed) = (evidence.agreed, evidence.agreed);
        // While a point is settled, those after it can already be named if they are agreed.
        let stated = agreed.slots().into_iter().zip(&own).filter(|((.., value), own)| value.is_some() && own.is_none());
        names.others.splice(0..0, stated.map(|((name, measure, value), _)| NamedPoint::new(name, measure, *value)));
        // An estimated range belongs to the estimated FMSY, and to no other.
        let estimated_fmsy = own[0].is_none() && evidence.agreed.fmsy.is_none();
        for ((name, measure, slot), own) in in_force.slots().into_iter().zip(own) {
            let found = match (own, *slot) {
                (Some(Point::Number(value)), _) => Some((value, "Set for this forecast".to_owned())),
                (Some(Point::Name(other)), _) => {
                    let value = names.value(&other, measure).map_err(|e| e.in_keys(["reference_points", name]))?;
                    Some((value, format!("Set to {}", label(&other))))
                }
                (None, Some(value)) => Some((value, "Agreed".to_owned())),
                (None, None) => {
                    let derived = || names.derived_bpa(evidence.ssb_log_sd).filter(|_| name == "bpa");
                    names.estimate(name).filter(|_| estimated_fmsy).or_else(derived)
                }
            };
            *slot = found.as_ref().map(|found| found.0);
            names
                .sourced
                .extend(found.map(|(_, source)| NamedPoint { source, ..NamedPoint::new(name, measure, *slot) }));
        }
        Ok(Self { in_force, ..names })
    }

    /// Names points in force that are the wrong way round, as after a slip in a unit or a decimal point.
    pub fn disorder(&self) -> impl Iterator<Item = String> {
        let value = |name| self.sourced.iter().find(|point| point.name == name)?.value;
        let rising = [
            ("fmsy_lower", "fmsy"),
            ("fmsy", "fmsy_upper"),
            ("fmsy", "flim"),
            ("fpa", "flim"),
            ("blim", "bpa"),
            ("blim", "msy_btrigger"),
        ];
        let falls = move |&(low, high): &(_, _)| value(low).zip(value(high)).is_some_and(|(low, high)| low > high);
        rising.into_iter().filter(falls).map(|(low, high)| format!("{} is above {}", label(low), label(high)))
    }

    fn estimate(&self, name: &str) -> Option<(f64, String)> {
        let point = self.others.iter().find(|point| point.name == name)?;
        Some((point.value?, format!("Estimated by {}", point.source)))
    }

    fn derived_bpa(&self, ssb_log_sd: Option<f64>) -> Option<(f64, String)> {
        let blim = self.sourced.iter().find(|point| point.name == "blim")?.value?;
        let sigma = ssb_log_sd.unwrap_or(DEFAULT_SSB_LOG_SD);
        let whence = if ssb_log_sd.is_some() { "from the assessment's uncertainty" } else { "by default" };
        Some((bpa(blim, sigma), format!("Blim × exp(1.645σ), with σ = {sigma:.3} {whence}")))
    }

    /// The value of `name`, or of `STEP.name`, which must be a `measure`.
    pub fn value(&self, name: &str, measure: Measure) -> Result<f64> {
        let all = || self.sourced.iter().chain(&self.others);
        let qualified = |point: &NamedPoint| name.split_once('.') == Some((&point.source, &point.name));
        let Some(point) = all().find(|point| point.name == name || qualified(point)) else {
            let error = Error::new(format!("no reference point is named `{name}`"));
            let mut known: Vec<_> = all().filter(|point| point.measure == measure).map(|point| &point.name).collect();
            known.sort_unstable();
            known.dedup();
            return Err(match where_to_get(name) {
                Some(help) => error.help(help),
                None => error.suggest(name, known).help("write a number"),
            });
        };
        if point.measure != measure {
            return Err(Error::new(format!("expected {}, and `{name}` is {}", measure.words(), point.measure.words())));
        }
        point
            .value
            .ok_or_else(|| Error::new(format!("`{}` found that this stock has no {}", point.source, label(name))))
    }
}

/// How to supply a well-known name that this forecast lacks.
fn where_to_get(name: &str) -> Option<String> {
    let chain = |kind| {
        format!(
            "a `{kind}` step estimates it. Make that step the forecast's `input`; it passes on the fit or bootstrap \
             that is its own input"
        )
    };
    let is_percentage = name.strip_prefix('f').is_some_and(|rest| rest.parse::<f64>().is_ok());
    Some(match name {
        "last_tac" | "last_advice" => format!("give `{name}` in this step"),
        "msy" | "bmsy" | "fcrash" | "breakpoint" => chain("stock_recruit"),
        "fmax" | "f01" => chain("per_recruit"),
        _ if is_percentage => format!("with that percentage among its `ssb_percentages`, {}", chain("per_recruit")),
        _ if ReferencePoints::default().slots().iter().any(|slot| slot.0 == name) => {
            format!("give `{name}` under `[reference_points]`")
        }
        _ if name.contains('.') => "that step must lie on the chain of inputs that leads to the forecast".to_owned(),
        _ => return None,
    })
}
