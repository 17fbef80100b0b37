//! The results of all the rules, the best of them, and the checks.

use super::candidate::Candidate;
use super::performance::Performance;
use super::sampling::Sampler;
use crate::error::list_some;
use crate::stock::Year;
use crate::{Check, Warning};

/// With fewer replicates, a risk of 5% has a standard error above one percentage point.
const FEWEST_REPLICATES: f64 = 475.0;

/// The largest share of one rule's refits that may fail.
const MOST_FAILURES: f64 = 0.05;

/// The result of a strategy's test.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// Every rule with each of its targets and triggers.
    pub candidates: Vec<Candidate>,
    /// Each operating model's name, with a performance for each candidate. The first is the fit's own.
    pub models: Vec<(String, Vec<Performance>)>,
    /// The year before the rule's first.
    pub intermediate_year: Year,
    /// The TAC in that year.
    pub first_tac: f64,
    /// The SSB against which risk is measured.
    pub blim: f64,
    /// The largest risk 3 that is precautionary.
    pub max_risk: f64,
    /// With full feedback, how the data were simulated.
    pub samplers: Vec<Sampler>,
    /// Every check that the test went through.
    pub checks: Vec<Check>,
    /// What else the user should know.
    pub notes: Vec<Warning>,
}

impl Evaluation {
    /// The candidates' performances under the fit's own assumptions.
    pub fn base(&self) -> &[Performance] {
        &self.models[0].1
    }

    /// Whether risk 3 in the last period is within the limit.
    pub fn is_precautionary(&self, performance: &Performance) -> bool {
        performance.long_term().risk_3 <= self.max_risk
    }

    /// The position of the precautionary candidate with the highest long-term catch, of one rule or of all.
    pub fn best(&self, rule: Option<&str>) -> Option<usize> {
        let catch = |place: &usize| self.base()[*place].long_term().catch;
        let safe = self.places(rule).filter(|&place| self.is_precautionary(&self.base()[place]));
        safe.min_by(|a, b| catch(b).total_cmp(&catch(a)))
    }

    /// The best candidate, or else the least risky.
    pub fn foremost(&self, rule: Option<&str>) -> usize {
        let risk = |place: &usize| self.base()[*place].long_term().risk_3;
        self.best(rule).or_else(|| self.places(rule).min_by(|a, b| risk(a).total_cmp(&risk(b)))).unwrap_or(0)
    }

    /// The positions of the candidates of one rule, or of all.
    pub fn places(&self, rule: Option<&str>) -> impl Iterator<Item = usize> {
        (0..self.candidates.len()).filter(move |&place| rule.is_none_or(|rule| self.candidates[place].rule == rule))
    }

    pub(super) fn review(&mut self, replicates: u32, has_ensemble: bool) {
        let certain = "every replicate starts from the point estimate, so the early risks are too low; put a bootstrap \
                       before this step";
        self.checks.push(Check::unless("no_ensemble", (!has_ensemble).then(|| certain.to_owned())));
        self.checks.push(Check::at_least("few_replicates", replicates.into(), FEWEST_REPLICATES, || {
            let error = 100.0 * (0.05 * 0.95 / f64::from(replicates)).sqrt();
            format!(
                "with {replicates} replicates a risk of 5% has a standard error of {error:.1} points, and risk 3 is \
                 biased upwards; take 1,000 `replicates`"
            )
        }));
        self.review_refits();
        self.notes.extend(self.remarks());
    }

    fn review_refits(&mut self) {
        let all = || self.models.iter().flat_map(|model| &model.1).filter(|own| own.refits > 0);
        let Some(worst) = all().map(|own| own.failed_refits as f64 / own.refits as f64).reduce(f64::max) else {
            return;
        };
        let (failed, refits) = all().fold((0, 0), |sum, own| (sum.0 + own.failed_refits, sum.1 + own.refits));
        let first = all().find_map(|own| own.first_failure.as_deref()).unwrap_or_default();
        let counted =
            format!("{failed} of {refits} refits failed, and the last TAC was then kept (in the first, {first})");
        let check = Check::at_most("failed_refits", worst, MOST_FAILURES, || {
            format!("{counted}; that is {:.0}% under one rule, so try steadier settings of the model", 100.0 * worst)
        });
        if check.passes() && failed > 0 {
            self.notes.push(Warning::note("some_failed_refits", counted));
        }
        self.checks.push(check);
    }

    fn remarks(&self) -> Vec<Warning> {
        let Some(best) = self.best(None) else {
            let text = "no rule is precautionary in the last period; try lower targets or higher triggers";
            return vec![Warning::note("no_precautionary_rule", text)];
        };
        let (own, mut notes) = (&self.candidates[best], Vec::new());
        let targets: Vec<f64> = self.places(Some(&own.rule)).map(|place| self.candidates[place].target).collect();
        if targets.iter().all(|&target| target <= own.target) && targets.iter().any(|&target| target < own.target) {
            let text = format!("the best rule has the highest target of `{}`, so a higher one may do better", own.rule);
            notes.push(Warning::note("best_at_edge", text));
        }
        let broken =
            list_some(self.models.iter().filter(|model| !self.is_precautionary(&model.1[best])).map(|model| &model.0));
        if !broken.is_empty() {
            notes.push(Warning::note("not_robust", format!("the best rule is not precautionary under {broken}")));
        }
        notes
    }
}
