//! What a forecast finds.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::path::{Cause, Outcome};
use super::policy::is_below;
use super::start::Premises;
use super::stochastic::{Spread, SsbSpread};
use crate::Warning;
use crate::analysis::reference_points::{NamedPoint, ReferencePoints};
use crate::error::list_some;
use crate::stock::{Age, Year};

/// The result of a forecast.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outlook {
    /// The year after the intermediate year.
    pub advice_year: Year,
    /// The one year before the advice year.
    pub intermediate: Projection,
    /// Each scenario, from the advice year on.
    pub scenarios: IndexMap<String, Projection>,
    /// The name of the advised scenario.
    pub advice: String,
    /// The Fbar that a multiplier of 1 stands for.
    pub status_quo: f64,
    /// Whether landings and discards are told apart.
    pub has_discards: bool,
    /// How many replicates a stochastic forecast followed.
    pub replicates: Option<usize>,
    /// Whether their recruitment varies from year to year, and not only with the assessment.
    pub recruitment_varies: bool,
    /// The reference points in force.
    pub reference_points: ReferencePoints,
    /// The same, each with its source.
    pub sources: Vec<NamedPoint>,
    /// The advice year over a range of F.
    pub options: Vec<Outcome>,
    #[doc(hidden)]
    pub inputs: Vec<AgeInput>,
    /// What the user should know.
    pub warnings: Vec<String>,
    /// The same with their names.
    #[doc(hidden)]
    pub named_warnings: Vec<Warning>,
    #[doc(hidden)]
    pub premises: Premises,
}

/// Some years under one policy.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Projection {
    /// The policy in words.
    pub basis: String,
    /// The point forecast or the medians, year by year. It is never empty.
    pub years: Vec<Outcome>,
    /// The replicates in the same years; empty unless the forecast is stochastic.
    pub spreads: Vec<Spread>,
}

/// What the forecast takes one age to be.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[doc(hidden)]
pub struct AgeInput {
    pub age: Age,
    /// At the start of the intermediate year.
    pub n: f64,
    /// At the status quo.
    pub f: f64,
    pub m: f64,
    pub maturity: f64,
    pub stock_weight: f64,
    pub catch_weight: f64,
    pub landed: f64,
    pub f_before_spawning: f64,
    pub m_before_spawning: f64,
}

impl Outlook {
    /// The advised scenario.
    pub fn advised(&self) -> &Projection {
        &self.scenarios[&self.advice]
    }

    /// The intermediate year, and then a scenario's years.
    pub fn years<'a>(&'a self, scenario: &'a Projection) -> impl Iterator<Item = &'a Outcome> {
        self.intermediate.years.iter().chain(&scenario.years)
    }

    /// The replicates in those years.
    pub fn spreads<'a>(&'a self, scenario: &'a Projection) -> impl Iterator<Item = &'a Spread> {
        self.intermediate.spreads.iter().chain(&scenario.spreads)
    }

    /// The replicates' SSB in those years and the one after.
    pub fn ssb_spreads<'a>(&'a self, scenario: &'a Projection) -> impl Iterator<Item = &'a SsbSpread> {
        self.spreads(scenario).map(|spread| &spread.ssb).chain(scenario.spreads.last().map(|last| &last.ssb_next))
    }

    /// Names each target that is missed, and advice that leaves the stock below Blim.
    pub(super) fn misses(&self) -> Vec<Warning> {
        let named =
            self.scenarios.values().map(|projection| (format!("the scenario \"{}\"", projection.basis), projection));
        let all = [("the intermediate year".to_owned(), &self.intermediate)].into_iter().chain(named);
        let mut warnings: Vec<_> = all
            .filter_map(|(what, projection)| projection.miss(&what, self.replicates))
            .map(|text| Warning::note("out_of_reach", text))
            .collect();
        if self.reference_points.blim.is_some_and(|blim| is_below(self.advised().first().ssb_next, blim)) {
            let year = self.advice_year + 1;
            warnings.push(Warning::note("below_blim", format!("the advised scenario leaves SSB below Blim in {year}")));
        }
        warnings
    }

    /// Warns if the replicates start from another stock than the point forecast, by more than chance would have it.
    /// Their risks then do not go with the SSB beside them in the advice table.
    pub(super) fn off_centre(&self) -> Option<String> {
        let SsbSpread { interval, quartiles: [lower, upper], .. } = &self.intermediate.spreads.first()?.ssb;
        let gap = interval.median / interval.estimate - 1.0;
        let is_clear = self.replicates? >= 100 && !(*lower..=*upper).contains(&interval.estimate);
        let (side, risks) = if gap > 0.0 { ("above", "lower") } else { ("below", "higher") };
        (is_clear && gap.is_finite() && gap.abs() > 0.1).then(|| {
            format!(
                "the replicates' median SSB in {} is {:.0}% {side} the point forecast's, so the intervals are off \
                 centre, and any risks {risks} than the advice table's SSB implies",
                interval.year,
                100.0 * gap.abs()
            )
        })
    }
}

impl Projection {
    /// Its first year.
    pub fn first(&self) -> &Outcome {
        &self.years[0]
    }

    fn miss(&self, what: &str, replicates: Option<usize>) -> Option<String> {
        let missed: Vec<&Outcome> = self.years.iter().filter(|year| year.cause == Cause::OutOfReach).collect();
        if let Some(first) = missed.first() {
            return Some(format!(
                "the target of {what} cannot be reached in {}; the figures are for the nearest, at Fbar = {:.2}",
                list_some(missed.iter().map(|outcome| outcome.year)),
                first.fbar
            ));
        }
        let worst = self.spreads.iter().filter(|spread| spread.out_of_reach > 0).max_by_key(|s| s.out_of_reach)?;
        Some(format!(
            "the catch of {what} cannot be taken in {} in {} of {} replicates, which give what they can",
            worst.catch.year, worst.out_of_reach, replicates?
        ))
    }
}
