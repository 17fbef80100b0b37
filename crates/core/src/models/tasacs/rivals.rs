//! Whether another start would have given another answer.

use super::problem::Problem;
use super::solution::{Ending, Purpose, Solution};
use crate::Check;

/// Another minimum is a rival if its loss is above the least by no more than this share.
const RIVAL: f64 = 0.2;
/// The largest ratios in the last year's SSB that count as the same answer: between a median's minima, between its fit
/// and that of reweighted least squares, and between fits from two starts.
const BETWEEN_MINIMA: f64 = 1.3;
const FROM_ROBUST: f64 = 1.4;
const BETWEEN_STARTS: f64 = 1.1;

impl Ending {
    /// The greater SSB over the smaller. Fbar stands in for a stock that has no SSB.
    fn ratio_to(self, other: Self) -> f64 {
        let ratio = [self.ssb / other.ssb, self.fbar / other.fbar].into_iter().find(|ratio| ratio.is_normal());
        ratio.map_or(1.0, |ratio| ratio.max(1.0 / ratio))
    }

    fn describe(self) -> String {
        let ssb = if self.ssb.is_finite() { format!("SSB {:.0} t and ", self.ssb) } else { String::new() };
        format!("{ssb}Fbar {:.3}", self.fbar)
    }
}

impl Solution<'_> {
    /// For a median: whether a start that ended almost as low as the best has another stock.
    pub fn rival_minima(&self) -> Option<Check> {
        let (own, lowest) = (self.ending(), self.endings.first()?.loss);
        let ceiling = lowest + RIVAL * self.problem.of_medians(&self.problem.losses(&self.state));
        let rivals = self.endings.iter().filter(|other| other.loss <= ceiling);
        let farthest = rivals.max_by(|a, b| own.ratio_to(**a).total_cmp(&own.ratio_to(**b)))?;
        Some(Check::at_most("rival_minima", own.ratio_to(*farthest), BETWEEN_MINIMA, || {
            format!(
                "the median has rival minima: one with {} in the last year fits almost as well as the chosen one, with \
                 {}; raise `central`, or use `log_squares` and give the outliers a weight of 0",
                farthest.describe(),
                own.describe()
            )
        }))
    }

    /// A median can fall by fitting half of the data closely and ignoring the rest.
    pub fn median_drift(&self) -> Option<Check> {
        let (own, robust) = (self.ending(), self.robust?);
        Some(Check::at_most("median_drift", own.ratio_to(robust), FROM_ROBUST, || {
            format!(
                "the median is least with {} in the last year, but a fit that only gives outliers less weight has {}, \
                 so it may be following half of the data; raise `central`, or use `log_squares`",
                own.describe(),
                robust.describe()
            )
        }))
    }

    /// For a search from the user's own values: whether one from otolith's guesses finds another stock that is as good.
    pub fn start_dependence(&self) -> Option<Check> {
        let frame = Some(&self.problem.frame).filter(|_| self.problem.has_given_start())?;
        let mut unprompted = Problem::new(frame.model, frame.stock).ok()?;
        unprompted.forget_start();
        unprompted.prepare(None).ok()?;
        let (own, other) = (self.ending(), Solution::find(&unprompted, Purpose::Fit).ok()?.ending());
        let is_rival = other.loss <= own.loss + RIVAL * own.loss.abs() + 1e-9;
        Some(Check::at_most(
            "start_dependence",
            if is_rival { own.ratio_to(other) } else { 1.0 },
            BETWEEN_STARTS,
            || {
                format!(
                    "the answer depends on the start: the given values lead to {} in the last year, at a loss of {:.4}, \
                 and without them it is {}, at a loss of {:.4}; remove them, or estimate fewer parameters",
                    own.describe(),
                    own.loss,
                    other.describe(),
                    other.loss
                )
            },
        ))
    }
}
