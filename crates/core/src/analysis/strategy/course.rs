//! The yearly cycle: fish, assess, forecast, and set the next TAC.

use serde::{Deserialize, Serialize};

use super::candidate::Candidate;
use super::feedback::{Assessors, Feedback};
use super::future::{Future, Origin};
use super::manager::{Belief, Manager};
use super::truth::Truth;

/// One year of one replicate. Single precision halves the memory.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// The true SSB.
    pub ssb: f32,
    /// The catch that was taken.
    pub catch: f32,
    /// The true Fbar.
    pub fbar: f32,
    /// The spawning biomass of the survivors as assessed, over the true one. It is NaN without an assessment.
    pub assessed_over_true: f32,
}

/// What became of some replicates under one rule.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Course {
    /// Replicate by replicate, from the intermediate year on.
    pub records: Vec<Record>,
    pub refits: u64,
    pub failed_refits: u64,
    pub first_failure: Option<String>,
}

impl Course {
    pub fn append(&mut self, mut other: Self) {
        self.records.append(&mut other.records);
        self.refits += other.refits;
        self.failed_refits += other.failed_refits;
        self.first_failure = self.first_failure.take().or(other.first_failure);
    }

    /// Follows `futures` under one rule, from an intermediate year with `first_tac`.
    pub fn follow(
        origin: &Origin,
        futures: &[Future],
        candidate: &Candidate,
        first_tac: f64,
        feedback: Option<&Feedback>,
    ) -> Self {
        let (years, mut course) = (origin.settings.years as usize, Self::default());
        let mut truths: Vec<Truth> = futures.iter().map(|future| Truth::new(origin, future)).collect();
        let mut managers: Vec<Manager> = futures.iter().map(|_| Manager::new(origin, candidate, first_tac)).collect();
        let mut assessors = feedback.map(|feedback| Assessors::new(feedback, origin, &truths));
        let mut ratios = vec![f64::NAN; futures.len() * (years + 1)];
        for elapsed in 0..=years {
            for (truth, manager) in truths.iter_mut().zip(&managers) {
                truth.fish(manager.allowed * truth.future.implementation_factors[elapsed]);
            }
            let beliefs = match &mut assessors {
                _ if elapsed == years => break,
                _ if !candidate.control.needs_assessment() => vec![None; truths.len()],
                None => truths.iter().map(|truth| Some(Belief::of_truth(origin, truth))).collect(),
                Some(assessors) => {
                    let beliefs = assessors.assess(origin, &truths);
                    course.refits += if elapsed > 0 { beliefs.len() as u64 } else { 0 };
                    for error in beliefs.iter().filter_map(|belief| belief.as_ref().err()) {
                        course.failed_refits += 1;
                        course.first_failure.get_or_insert_with(|| error.brief());
                    }
                    beliefs.into_iter().map(Result::ok).collect()
                }
            };
            for (place, ((truth, manager), belief)) in truths.iter().zip(&mut managers).zip(beliefs).enumerate() {
                if let Some(belief) = &belief {
                    let weighed = |n: &[f64]| belief.engine(origin).older_ssb(n, 0.0);
                    ratios[place * (years + 1) + elapsed] = weighed(&belief.n) / weighed(&truth.years[elapsed].n);
                }
                manager.decide(truth, belief);
            }
        }
        for (year, ratio) in truths.iter().flat_map(|truth| &truth.years).zip(ratios) {
            let [ssb, catch, fbar, assessed_over_true] = [year.ssb, year.catch, year.fbar, ratio].map(|own| own as f32);
            course.records.push(Record { ssb, catch, fbar, assessed_over_true });
        }
        course
    }
}
