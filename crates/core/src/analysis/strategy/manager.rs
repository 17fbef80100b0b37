//! The yearly decision. In the intermediate year, with data up to the year before, the manager sets next year's TAC.

use std::borrow::Cow;

use super::candidate::{Candidate, Control};
use super::effort::fbar_for;
use super::future::{Origin, numbers_after_catches};
use super::index_rule::{INDEX_YEARS, IndexRule, Signs};
use super::truth::Truth;
use crate::analysis::advice_rule::Terms;
use crate::dynamics::{Engine, Pattern};
use crate::models::Fit;
use crate::numerics::{exp, ln, statistics::mean};
use crate::stock::Stock;
use crate::{Error, Result};

/// The forecast's recruitment is the geometric mean of this many last years.
const RECRUITMENT_YEARS: usize = 10;

/// The forecast's selection is the mean of this many last years of a fit.
const SELECTION_YEARS: u32 = 3;

/// What the manager believes at the start of the intermediate year.
#[derive(Clone)]
pub struct Belief<'a> {
    pub n: Vec<f64>,
    /// In the years to come.
    pub recruits: f64,
    pub pattern: Cow<'a, Pattern>,
}

fn recent_recruitment(logs: &[f64]) -> f64 {
    if logs.is_empty() { 0.0 } else { exp(mean(logs.iter().rev().take(RECRUITMENT_YEARS).copied())) }
}

impl<'a> Belief<'a> {
    /// The short cut: the survivors with an error, in the year that `truth` has just been through. Its recruits have
    /// not been seen yet.
    pub fn of_truth(origin: &'a Origin, truth: &Truth) -> Self {
        let elapsed = truth.years.len() - 1;
        let (year, factor) = (&truth.years[elapsed], truth.future.stock_factors[elapsed]);
        let seen = truth.ln_recruitment.len() - usize::from(year.n[0] > 0.0);
        let recruits = recent_recruitment(&truth.ln_recruitment[..seen]);
        let n = [recruits].into_iter().chain(year.n[1..].iter().map(|n| n * factor)).collect();
        Self { n, recruits, pattern: Cow::Borrowed(&origin.conditions.mean_pattern) }
    }

    /// What a fit to `data` says, unless it has failed.
    pub fn of_fit(origin: &'a Origin, data: &Stock, fit: &Fit) -> Result<Self> {
        if let Some(why) = &fit.failure {
            return Err(Error::new(format!("the fit has failed: {why}")));
        }
        let assessment = fit.assessment.as_ref().ok_or_else(|| Error::new("the fit has no numbers at age"))?;
        let recruitments = data.years().iter().map(|year| assessment.recruitment(year));
        let recruits = recent_recruitment(&recruitments.filter(|&number| number > 0.0).map(ln).collect::<Vec<_>>());
        let mut n = numbers_after_catches(data, &assessment.n, &assessment.f, fit.natural_mortality.as_deref());
        if n[0] <= 0.0 {
            n[0] = recruits;
        }
        // After a closure there is no recent selection.
        let pattern = Pattern::averaged(&assessment.f, data.years().tail(SELECTION_YEARS), data.fbar_ages);
        let pattern = pattern.map_or(Cow::Borrowed(&origin.conditions.mean_pattern), Cow::Owned);
        let is_finite = n.iter().all(|n| n.is_finite());
        is_finite.then_some(Self { n, recruits, pattern }).ok_or_else(|| Error::new("the fit diverged"))
    }

    pub fn engine<'b>(&'b self, origin: &'b Origin) -> Engine<'b> {
        Engine::new(&origin.conditions.mean_biology, &self.pattern)
    }
}

/// One replicate's manager.
pub struct Manager<'a> {
    origin: &'a Origin<'a>,
    candidate: &'a Candidate,
    tac: f64,
    /// What the fishery may take: the TAC after banking and borrowing.
    pub allowed: f64,
    /// The weight that was borrowed from next year's TAC. It is negative if it was banked.
    borrowed: f64,
    /// The last Fbar that was advised, from which searches start.
    fbar: f64,
}

impl<'a> Manager<'a> {
    pub fn new(origin: &'a Origin, candidate: &'a Candidate, tac: f64) -> Self {
        Self { origin, candidate, tac, allowed: tac, borrowed: 0.0, fbar: origin.conditions.mean_pattern.status_quo }
    }

    /// Sets the TAC for the year after the one that `truth` has just been through. A rule that needs a `belief` and
    /// has none keeps the last TAC.
    pub fn decide(&mut self, truth: &Truth, belief: Option<Belief>) {
        let elapsed = truth.years.len() - 1;
        let (tac, is_low) = match (self.candidate.control, belief) {
            (Control::Catch, _) => (self.candidate.target, false),
            (Control::Index(rule), _) if elapsed.is_multiple_of(rule.rule.years() as usize) => {
                (self.by_index(&rule, truth), false)
            }
            (_, Some(belief)) => self.by_forecast(belief, truth.future.advice_factors[elapsed]),
            (_, None) => (self.tac, false),
        };
        let turn = if elapsed.is_multiple_of(2) { -1.0 } else { 1.0 };
        let borrowed = if is_low { 0.0 } else { turn * self.candidate.banking * tac };
        (self.tac, self.allowed, self.borrowed) = (tac, (tac + borrowed - self.borrowed).max(0.0), borrowed);
    }

    /// The TAC, and whether SSB is expected below the trigger. Every F that is advised becomes `error` times as much.
    fn by_forecast(&mut self, mut belief: Belief, error: f64) -> (f64, bool) {
        let (candidate, most, mut n) = (self.candidate, self.origin.settings.max_fbar, std::mem::take(&mut belief.n));
        let engine = belief.engine(self.origin);
        let intermediate = fbar_for(self.allowed, |fbar| engine.harvest(&n, fbar).catch, self.fbar, most);
        engine.advance(&mut n, intermediate);
        n[0] = belief.recruits;

        // Where fishing comes before spawning, the rule reads the SSB under its own F.
        let ruled = |fbar| candidate.fbar_at(engine.ssb(&n, fbar));
        let unfished = ruled(0.0);
        let fbar = match ruled(unfished) == unfished {
            true => unfished,
            false => fbar_for(unfished, |fbar| fbar + unfished - ruled(fbar), unfished, unfished),
        };
        let (ssb, catch_at) = (engine.ssb(&n, fbar), |fbar: f64| engine.harvest(&n, fbar * error).catch);
        let aimed = catch_at(fbar);
        let mut tac = candidate.limit.map_or(aimed, |limit| limit.hold(aimed, self.tac, ssb));
        self.fbar = fbar * error;

        // The Blim clause has the last word, as in the forecast.
        if let Control::AdviceRule { blim } = candidate.control {
            let ssb_next = |fbar| engine.harvest(&n, fbar).surviving_ssb + n[0] * engine.spawning_weight(0, fbar);
            let held = if tac == aimed { fbar } else { fbar_for(tac, catch_at, fbar, most) };
            if ssb_next(held) < blim {
                let untouched = ssb_next(0.0);
                tac = catch_at(fbar_for(untouched - blim, |fbar| untouched - ssb_next(fbar), held, held));
            }
        }
        (tac, candidate.is_below_trigger(ssb))
    }

    /// The index and the lengths end in the year before the intermediate year.
    fn by_index(&self, rule: &IndexRule, truth: &Truth) -> f64 {
        let (stock, elapsed) = (self.origin.stock, truth.years.len() - 1);
        let catch_numbers = match elapsed.checked_sub(1) {
            Some(last) => truth.years[last].catch_numbers(),
            None => {
                stock.ages().iter().map(|age| stock.catch_numbers.get(stock.years().last, age).unwrap_or(0.0)).collect()
            }
        };
        let signs = Signs {
            ssb: &truth.ssb[truth.ssb.len() - 1 - INDEX_YEARS..][..INDEX_YEARS],
            draws: &truth.future.index_draws[elapsed..][..INDEX_YEARS],
            ages: stock.ages(),
            catch_numbers: &catch_numbers,
        };
        let (index_trigger, multiplier) = (self.candidate.trigger.unwrap_or(0.0), self.candidate.target);
        rule.advice(Terms { reference_catch: self.tac, index_trigger, multiplier, ..Terms::default() }, &signs)
    }
}
