//! The bootstrap: the model refitted to many perturbed copies of its data.

mod replicates;
mod resample;
mod settings;
mod tally;
#[cfg(test)]
mod tests;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub use replicates::{Population, Replicates};
pub(crate) use settings::Treatment;
pub use settings::{Around, Bootstrap, DataSet, IntervalMethod, Scheme, SourceScheme};

use crate::error::Faults;
use crate::models::{Data, Fit, Model, Quantity};
use crate::numerics::random::Stream;
use crate::stock::Year;
use crate::{Error, Result};
use resample::Resampler;
use tally::Tally;

/// How many replicates a model is handed at once, to fit side by side.
const BATCH: usize = 16;
/// How many replicates are fitted before their results are packed away.
const WAVE: usize = 256 * BATCH;

/// The spread of one quantity in one year.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Interval {
    /// What is estimated.
    pub quantity: Quantity,
    /// Its year.
    pub year: Year,
    /// The estimate from the real data.
    pub estimate: f64,
    /// The interval's lower end.
    pub lower: f64,
    /// The replicates' median.
    pub median: f64,
    /// The interval's upper end.
    pub upper: f64,
}

/// The intervals from a bootstrap.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Uncertainty {
    /// The share of replicates that each interval holds.
    pub level: f64,
    /// By quantity, then by year.
    pub intervals: Vec<Interval>,
    /// How many replicates could not be fitted, and are left out.
    pub failed: usize,
    /// What the user should know about the replicates.
    pub warnings: Vec<String>,
}

impl Uncertainty {
    /// Each quantity's interval in its last year.
    pub fn last_year(&self) -> impl Iterator<Item = &Interval> + Clone {
        self.intervals.chunk_by(|a, b| a.quantity == b.quantity).filter_map(<[Interval]>::last)
    }
}

/// All that a bootstrap finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// The intervals.
    pub uncertainty: Uncertainty,
    /// The replicates themselves, if the fit is age-structured.
    pub replicates: Option<Replicates>,
    /// The standard deviation of ln SSB in the last year, where it can be had.
    pub ssb_log_sd: Option<f64>,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) treatments: Vec<Treatment>,
}

/// The spread of one of a model's own parameters.
#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: String,
    pub estimate: f64,
    /// The lower end, the median and the upper end.
    pub limits: [f64; 3],
}

impl Bootstrap {
    /// The intervals of [`sample`](Self::sample).
    pub fn run<M: Model>(
        &self,
        model: &M,
        data: &M::Data,
        fit: &Fit,
        seed: u64,
        finished: impl Fn() + Sync,
    ) -> Result<Uncertainty> {
        Ok(self.sample(model, data, fit, seed, finished)?.uncertainty)
    }

    /// Perturbs `data`, to which `model` gave `fit`, and refits. `finished` is called once for each replicate,
    /// from any thread.
    pub fn sample<M: Model>(
        &self,
        model: &M,
        data: &M::Data,
        fit: &Fit,
        seed: u64,
        finished: impl Fn() + Sync,
    ) -> Result<Sample> {
        self.check()?;
        if let Some(why) = &fit.failure {
            return Err(Error::new(format!("a failed fit cannot be bootstrapped: {why}")));
        }
        let mut warnings = Vec::new();
        let resamplers = self.resamplers(model, data, fit, &mut warnings)?;
        let perturbed = |&number: &u32| {
            let (mut random, mut data) = (Stream::new(seed, number.into()), data.clone());
            for resampler in resamplers.iter().filter(|resampler| resampler.treatment.observations > 0) {
                data.replace(&resampler.source, &resampler.draw(number as usize, &mut random));
            }
            data
        };
        let refit = |numbers: &[u32]| model.refit_many(&numbers.iter().map(perturbed).collect::<Vec<_>>(), fit);
        let mut tally = Tally::new(fit, self.replicates as usize);
        for wave in (0..self.replicates).collect::<Vec<_>>().chunks(WAVE) {
            let refits = wave.par_chunks(BATCH).flat_map_iter(refit).inspect(|_| finished());
            let records: Vec<_> = refits.map(|refit| tally.record(refit)).collect();
            wave.iter().zip(records).for_each(|(number, record)| tally.add(number + 1, record));
        }
        let treatments = resamplers.into_iter().map(|resampler| resampler.treatment).collect();
        tally.into_sample(self, treatments, warnings)
    }

    /// One for each source that the model fits, and for exact catches if they are named.
    fn resamplers<M: Model>(
        &self,
        model: &M,
        data: &M::Data,
        fit: &Fit,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Resampler>> {
        let mut sources: Vec<_> = fit.sources.iter().map(|source| (source.clone(), false)).collect();
        let exact = data.catches().filter(|catches| fit.sources.iter().all(|source| source.name != catches.name));
        sources.extend(exact.map(|catches| (catches, true)));
        let mut faults = Faults::default();
        faults.keep(self.check_names(&sources.iter().map(|(source, _)| source.name.as_str()).collect::<Vec<_>>()));
        sources.retain(|(source, exact)| !exact || self.source.contains_key(&source.name));
        if sources.is_empty() && self.source.is_empty() {
            let error = Error::new("this fit has no residuals to resample");
            return Err(error.help("to add noise to the catches, write `source.catch.cv = 0.1` or the like"));
        }
        let mut resamplers = Vec::new();
        for (source, exact) in sources {
            let name = source.name.clone();
            let sets = self.source.get(&name).map_or(&[][..], |own| &own.data_sets);
            if (1..self.replicates as usize).contains(&sets.len()) {
                let (given, asked) = (sets.len(), self.replicates);
                warnings.push(format!("{name} has {given} data sets for {asked} replicates, so they are used again"));
            }
            let resampler = self.treatment(&name, exact, model.has_parametric_bootstrap()).and_then(|treatment| {
                Resampler::new(source, treatment, sets, warnings).map_err(|e| e.in_keys(["source", &name, "file"]))
            });
            resamplers.extend(faults.keep(resampler));
        }
        faults.finish().map(|()| resamplers)
    }
}
