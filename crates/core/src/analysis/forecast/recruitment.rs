//! Where the projected years' recruits come from.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::rct3::Rct3;
use crate::analysis::stock_recruit::Shape;
use crate::numerics::statistics::{geometric_mean, median, quantile};
use crate::numerics::{exp, ln};
use crate::stock::{Span, Stock, YearSeries};
use crate::{Error, Result};

/// Where the projected years' recruits come from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Recruitment {
    /// The geometric mean of the recruitment in these years.
    GeometricMean(Span),
    /// These numbers (thousands), from the year after the base year on. The last goes on for the years after.
    Values(#[schemars(length(min = 1), inner(range(min = 0, max = 1e18)))] Vec<f64>),
    /// Drawn from these years in each replicate. The point forecast takes their geometric mean.
    Resample(Span),
    /// From this stock-recruit curve, as a `stock_recruit` step before the forecast fitted it, or else fitted to
    /// all years.
    Curve(Shape),
    /// The median of the recruitment in these years.
    Median(Span),
    /// A quantile of ln recruitment.
    Quantile {
        /// The years that it is taken from.
        years: Span,
        /// The share of them below it, such as 0.75 for the upper quartile.
        #[schemars(range(min = 0, max = 1))]
        probability: f64,
    },
    /// A weighted mean of ln recruitment.
    WeightedMean {
        /// The years that it is taken from.
        years: Span,
        /// A weight for each of them. Default: 1 / variance, from a fit that has standard errors.
        #[schemars(inner(range(min = 0, max = 1e18)))]
        weights: Option<Vec<f64>>,
    },
    /// Predicted from the surveys by calibration regressions, as in the program RCT3.
    Rct3(Rct3),
}

impl Recruitment {
    /// The assessed years that it draws on, where it names them.
    pub(super) fn years(&self) -> Option<Span> {
        match self {
            Self::GeometricMean(years)
            | Self::Resample(years)
            | Self::Median(years)
            | Self::Quantile { years, .. }
            | Self::WeightedMean { years, .. } => Some(*years),
            Self::Rct3(rct3) => rct3.years,
            Self::Values(_) | Self::Curve(_) => None,
        }
    }

    /// `replaced` of the `assessed` recruitments give way to it, and the scenarios run for `years`.
    pub(super) fn check(&self, stock: &Stock, assessed: Span, replaced: u32, years: u32) -> Result<()> {
        let most = stock.true_ages().len().min(stock.years().len()).saturating_sub(1);
        if replaced as usize > most {
            return Err(Error::setting("replace_recruits", format!("this stock allows {most} at most")));
        }
        self.years().map_or(Ok(()), |years| assessed.require(years, "recruitment", "the assessed years"))?;
        let projected = years as usize + 2;
        match self {
            Self::Values(_) if replaced > 0 => {
                let error = Error::setting("replace_recruits", "the given recruitments start in the intermediate year");
                Err(error.help("replace the youngest ages with `intermediate_numbers`"))
            }
            Self::Values(values) if !(1..=projected).contains(&values.len()) => {
                let message = format!("expected 1 to {projected} values, one a year, found {}", values.len());
                Err(Error::setting("recruitment.values", message))
            }
            Self::WeightedMean { years, weights: Some(weights) } if weights.len() != years.len() => {
                let message = format!("expected {} weights, for {years}, found {}", years.len(), weights.len());
                Err(Error::setting("recruitment.weighted_mean.weights", message))
            }
            Self::Rct3(rct3) => rct3.check(stock).map_err(|error| error.in_keys(["recruitment", "rct3"])),
            _ => Ok(()),
        }
    }

    /// The same with any weights that are left to the fit, from the standard errors of its ln recruitment.
    pub(super) fn weighted_by(self, log_se: Option<&YearSeries>) -> Result<Self> {
        let Self::WeightedMean { years, weights: None } = self else { return Ok(self) };
        let weight = |year| log_se?.get(year).filter(|&se| se > 0.0).map(|se| 1.0 / (se * se));
        let weights = years.iter().map(weight).collect::<Option<Vec<f64>>>().ok_or_else(|| {
            Error::setting(
                "recruitment.weighted_mean",
                format!("the fit has no standard errors of recruitment in {years}"),
            )
            .help("give `weights`")
        })?;
        Ok(Self::WeightedMean { years, weights: Some(weights) })
    }

    /// The recruitments above zero in the years that it names.
    pub(super) fn past(&self, recruitment: &YearSeries) -> Vec<f64> {
        self.years().into_iter().flatten().map(|year| recruitment[year]).filter(|&number| number > 0.0).collect()
    }

    /// The one number that stands for every year, or 0 if there is none.
    pub(super) fn typical(&self, recruitment: &YearSeries) -> f64 {
        let mut past = self.past(recruitment);
        match self {
            _ if past.is_empty() => 0.0,
            Self::Median(_) => median(&mut past),
            Self::Quantile { probability, .. } => {
                past.sort_unstable_by(f64::total_cmp);
                exp(quantile(&past.into_iter().map(ln).collect::<Vec<_>>(), *probability))
            }
            Self::WeightedMean { years, weights: Some(weights) } => {
                let known = years.iter().zip(weights).filter(|&(year, _)| recruitment[year] > 0.0);
                let (sum, total) = known.fold((0.0, 0.0), |(sum, total), (year, weight)| {
                    (sum + weight * ln(recruitment[year]), total + weight)
                });
                if total > 0.0 { exp(sum / total) } else { 0.0 }
            }
            _ => geometric_mean(past),
        }
    }

    /// `by_medians` says that the table shows the medians of draws.
    #[doc(hidden)]
    pub fn in_words(&self, by_medians: bool) -> String {
        match self {
            Self::GeometricMean(years) => format!("Geometric mean of {years}"),
            Self::Resample(years) if by_medians => format!("Median of draws from {years}"),
            Self::Resample(years) => format!("Geometric mean of {years}, from which replicates draw"),
            Self::Values(_) => "Given".to_owned(),
            Self::Curve(shape) => format!("{} curve", shape.label()),
            Self::Median(years) => format!("Median of {years}"),
            Self::Quantile { years, probability } => format!("The {probability} quantile of {years}"),
            Self::WeightedMean { years, .. } => format!("Weighted geometric mean of {years}"),
            Self::Rct3(_) => "RCT3".to_owned(),
        }
    }
}
