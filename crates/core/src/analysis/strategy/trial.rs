//! A test that is ready to run, as numbered chunks that depend on nothing but their number.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::course::Course;
use super::evaluation::Evaluation;
use super::feedback::Feedback;
use super::future::{Future, Origin};
use super::manager::Belief;
use super::performance::Performance;
use super::settings::{Alternative, BASE, Knowledge, Strategy};
use super::truth::Truth;
use crate::analysis::advice_rule::TRIGGER_MULTIPLIER;
use crate::analysis::ensemble::{Population, Replicates};
use crate::analysis::equilibrium::{Equilibrium, conditions::Conditions, recruits::Parentage};
use crate::analysis::forecast::Evidence;
use crate::analysis::reference_points::Measure;
use crate::models::{AnyModel, Fit};
use crate::stock::Stock;
use crate::{Error, Result, Warning};

/// No more simulated years are held at once, over all the rules. Each takes 16 bytes.
const MOST_HELD: usize = 8_000_000;

/// What a test starts from.
#[derive(Clone, Copy)]
pub struct Basis<'a> {
    pub stock: &'a Stock,
    pub fit: &'a Fit,
    /// The model behind `fit`, which full feedback needs.
    pub model: Option<&'a AnyModel<Stock>>,
    /// How recruitment, biology and selection vary.
    pub variation: &'a Equilibrium,
    pub ensemble: Option<&'a Replicates>,
    /// The points that may be named.
    pub evidence: &'a Evidence,
    pub seed: u64,
}

pub struct Trial<'a> {
    origin: Origin<'a>,
    estimate: Population,
    ensemble: Option<&'a Replicates>,
    feedback: Option<Feedback<'a>>,
    alternatives: Vec<Alternative>,
    /// The result without its performances.
    blank: Evaluation,
}

/// The courses of some replicates under some rules.
#[derive(Serialize, Deserialize)]
pub struct Chunk(Vec<Course>);

/// Which work a chunk is.
struct Work {
    model: usize,
    candidates: Range<usize>,
    replicates: Range<usize>,
}

impl<'a> Trial<'a> {
    pub fn new(settings: &Strategy, basis: Basis<'a>) -> Result<Self> {
        let Basis { stock, fit, variation, evidence, seed, .. } = basis;
        let settings = settings.resolved();
        settings.check_keys()?;
        variation.check(stock)?;
        let (Some(assessment), Some(estimate)) = (&fit.assessment, Population::of(fit)) else {
            return Err(Error::new("the fit has no numbers at age"));
        };
        let mut left_out = Vec::new();
        let origin = Origin {
            conditions: Conditions::new(variation, stock, assessment)?,
            parentage: Parentage::new(variation, stock, assessment, &mut left_out)?,
            breakpoint: variation.breakpoint.as_ref().map(|own| evidence.value(own, Measure::Biomass)).transpose()?,
            survival_sd: fit.process.as_ref().map_or(&[], |process| &process.survival_sd),
            settings,
            stock,
            seed,
        };
        let settings = &origin.settings;
        if let Some(year) =
            stock.years().tail(origin.parentage.lag.max(1)).iter().find(|&y| estimate.ssb.get(y).is_none())
        {
            return Err(Error::new(format!("the first recruits need the SSB of {year}, and the fit has none")));
        }
        let belief = Belief::of_fit(&origin, stock, fit)?;
        let status_quo = belief.engine(&origin).harvest(&belief.n, assessment.fbar(stock, stock.years().last)).catch;
        let lowest_ssb = estimate.ssb.iter().map(|own| own.1).filter(|&ssb| ssb > 0.0).fold(f64::INFINITY, f64::min);
        let (blim, candidates) = settings.candidates(evidence, TRIGGER_MULTIPLIER * lowest_ssb)?;
        let names = [BASE].into_iter().chain(settings.alternatives.keys().map(String::as_str));
        let blank = Evaluation {
            candidates,
            models: names.map(|name| (name.to_owned(), Vec::new())).collect(),
            intermediate_year: stock.years().last + 1,
            first_tac: settings.last_tac.unwrap_or(status_quo),
            blim,
            max_risk: settings.max_risk,
            samplers: Vec::new(),
            checks: Vec::new(),
            notes: left_out.iter().map(|text| Warning::note("pairs_left_out", text)).collect(),
        };
        let alternatives =
            [Alternative::default()].into_iter().chain(settings.alternatives.values().copied()).collect();
        let ensemble = basis.ensemble.filter(|own| !own.numbers().is_empty());
        let mut trial = Self { origin, estimate, ensemble, feedback: None, alternatives, blank };
        if trial.origin.settings.assessment == Knowledge::FullFeedback {
            let model =
                basis.model.ok_or_else(|| Error::setting("assessment", "full feedback needs the fit's model"))?;
            trial.close_the_loop(Feedback::new(&trial.origin, model, fit)?)?;
        }
        Ok(trial)
    }

    fn close_the_loop(&mut self, mut feedback: Feedback<'a>) -> Result<()> {
        let future = self.future(0, 0);
        let mut truth = Truth::new(&self.origin, &future);
        // Any catch will do, but none might leave the model nothing to fit.
        let catch = future.engine(0).harvest(&future.start, self.origin.conditions.mean_pattern.status_quo).catch;
        (0..2).for_each(|_| truth.fish(catch));
        let notes = feedback.rehearse(&self.origin, &truth)?;
        self.blank.notes.extend(notes);
        self.blank.samplers.clone_from(&feedback.samplers);
        self.feedback = Some(feedback);
        Ok(())
    }

    /// The fit's replicates serve in turn, and again if there are too few.
    fn future(&self, model: usize, number: usize) -> Future<'_> {
        let drawn = self.ensemble.map(|ensemble| ensemble.population(number % ensemble.numbers().len()));
        Future::new(&self.origin, &self.alternatives[model], number, drawn.unwrap_or_else(|| self.estimate.clone()))
    }

    /// How many candidates and how many replicates a chunk holds. Full feedback takes as many as XSA has lanes.
    fn shape(&self) -> (usize, usize) {
        let each = self.origin.settings.replicates as usize * (self.origin.settings.years as usize + 1);
        if self.feedback.is_some() { (1, 8) } else { ((MOST_HELD / each).clamp(1, 50), 50) }
    }

    /// The number of groups of candidates, and of blocks of replicates.
    fn counts(&self) -> (usize, usize) {
        let (candidates, replicates) = self.shape();
        (
            self.blank.candidates.len().div_ceil(candidates),
            (self.origin.settings.replicates as usize).div_ceil(replicates),
        )
    }

    pub fn chunks(&self) -> usize {
        self.alternatives.len() * self.counts().0 * self.counts().1
    }

    /// The replicates change fastest, so that a rule is soon complete and its records can go.
    fn work(&self, chunk: usize) -> Work {
        let ((groups, blocks), (candidates, replicates)) = (self.counts(), self.shape());
        let part = |place: usize, size: usize, all: usize| place * size..all.min((place + 1) * size);
        Work {
            model: chunk / blocks / groups,
            candidates: part(chunk / blocks % groups, candidates, self.blank.candidates.len()),
            replicates: part(chunk % blocks, replicates, self.origin.settings.replicates as usize),
        }
    }

    pub fn compute(&self, chunk: usize) -> Chunk {
        let Work { model, candidates, replicates } = self.work(chunk);
        let futures: Vec<Future> = replicates.map(|number| self.future(model, number)).collect();
        let follow = |own| Course::follow(&self.origin, &futures, own, self.blank.first_tac, self.feedback.as_ref());
        Chunk(self.blank.candidates[candidates].iter().map(follow).collect())
    }

    pub fn tally(&self) -> Tally<'_> {
        Tally { trial: self, gathered: 0, open: Vec::new(), evaluation: self.blank.clone() }
    }
}

/// The results so far. It must be given every chunk, in order.
pub struct Tally<'a> {
    trial: &'a Trial<'a>,
    gathered: usize,
    /// The candidates that still lack replicates.
    open: Vec<Course>,
    evaluation: Evaluation,
}

impl Tally<'_> {
    pub fn add(&mut self, chunk: Chunk) {
        let (work, settings) = (self.trial.work(self.gathered), &self.trial.origin.settings);
        let room = settings.replicates as usize * (settings.years as usize + 1);
        self.open.resize_with(chunk.0.len(), || Course { records: Vec::with_capacity(room), ..Course::default() });
        self.open.iter_mut().zip(chunk.0).for_each(|(course, more)| course.append(more));
        if work.replicates.end == settings.replicates as usize {
            let blim = self.evaluation.blim;
            let done = self.open.par_drain(..).map(|course| Performance::new(settings, blim, &course));
            self.evaluation.models[work.model].1.par_extend(done);
        }
        self.gathered += 1;
    }

    pub fn finish(mut self) -> Evaluation {
        self.evaluation.review(self.trial.origin.settings.replicates, self.trial.ensemble.is_some());
        self.evaluation
    }
}
