//! Management strategy evaluation: harvest rules are tested on simulated stocks, through the real yearly cycle.
//!
//! A `Future` is all that chance decides in one replicate. A `Truth` lives through it under one `Candidate`, while a
//! `Manager` sets each TAC from a `Belief`: the truth with an error, or a refit to simulated data. A `Trial` deals the
//! work out in chunks, and a `Tally` turns their records into an `Evaluation`.

mod candidate;
mod course;
mod effort;
mod evaluation;
mod feedback;
mod future;
mod index_rule;
mod manager;
mod performance;
mod rule_keys;
mod sampling;
mod settings;
#[cfg(test)]
mod tests;
#[doc(hidden)]
pub mod trial;
mod truth;

#[doc(hidden)]
pub use candidate::Candidate;
#[doc(hidden)]
pub use course::Record;
#[doc(hidden)]
pub use evaluation::Evaluation;
pub use index_rule::Growth;
#[doc(hidden)]
pub use performance::{Performance, Period, YearSpread};
pub use rule_keys::{Choices, HarvestRule};
#[doc(hidden)]
pub use sampling::{Gauge, Sampler};
pub use settings::{Alternative, Knowledge, Strategy};

use super::forecast::Evidence;
use super::reference_points::Measure;
use crate::error::Faults;
use crate::{Error, Result};
use rule_keys::Givens;

/// A larger grid is more likely a slip than a wish.
const MOST_CANDIDATES: usize = 5000;

impl Strategy {
    /// Finds the faults that do not depend on a fit.
    #[doc(hidden)]
    pub fn check(&self, evidence: &Evidence) -> Result<()> {
        let mut faults = Faults::default();
        faults.keep(self.check_keys());
        faults.keep(self.resolved().candidates(evidence, 1.0));
        faults.finish()
    }

    /// Blim, and every rule with each of its targets and triggers.
    fn candidates(&self, evidence: &Evidence, index_trigger: f64) -> Result<(f64, Vec<Candidate>)> {
        let blim = evidence.value(&self.blim, Measure::Biomass).map_err(|error| error.in_keys(["blim"]))?;
        let (givens, mut faults, mut all) = (Givens { evidence, blim, index_trigger }, Faults::default(), Vec::new());
        for (name, rule) in &self.rules {
            let own = rule.candidates(name, &givens).map_err(|error| error.in_keys(["rules", name]));
            all.extend(faults.keep(own).into_iter().flatten());
            if all.len() > MOST_CANDIDATES {
                return Err(Error::setting("rules", format!("expected {MOST_CANDIDATES} combinations at most")));
            }
        }
        faults.finish()?;
        if all.is_empty() { Err(Error::setting("rules", "there is no rule to test")) } else { Ok((blim, all)) }
    }
}
