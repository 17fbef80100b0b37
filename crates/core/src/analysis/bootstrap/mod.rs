//! The bootstrap: the model refitted to many perturbed copies of its data.

#[doc(hidden)]
pub mod checks;
mod resample;
mod settings;
mod values;

#[cfg(test)]
mod tests;

use std::any::Any;
use std::sync::Arc;

use rayon::prelude::*;

pub use super::ensemble::{Interval, IntervalMethod, Population, Replicates, Uncertainty};
#[doc(hidden)]
pub use settings::Treatment;
pub use settings::{Around, Bootstrap, DataSet, Scheme, SourceScheme};
#[doc(hidden)]
pub use values::Values;

use super::ensemble::{Ensemble, Findings, ParameterInterval};
use crate::error::Faults;
use crate::models::{Data, Fit, Model, OwnReplicates, Quantity, SourceKind};
use crate::numerics::random::Stream;

use crate::stock::Span;
use crate::{Check, Error, Result};
use resample::Resampler;

/// How many replicates a model is handed at once, to fit side by side.
const BATCH: usize = 16;
/// How many replicates are fitted before their results are packed away.
const WAVE: usize = 256 * BATCH;

/// What is kept of one year of one replicate: four trends in double precision, and recruitment in single.
const BYTES_A_YEAR: u64 = 36;

/// The most memory that the replicates may take.
const MOST_BYTES: u64 = 2_000_000_000;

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
    #[doc(hidden)]
    pub parameters: Vec<ParameterInterval>,
    #[doc(hidden)]
    pub treatments: Vec<Treatment>,
    /// Kept where the model's own program writes them.
    #[doc(hidden)]
    pub values: Option<Values>,
    /// What a model with a scheme of its own keeps of its replicates.
    #[doc(hidden)]
    pub details: Option<Arc<dyn Any + Send + Sync>>,
}

impl Sample {
    fn new(findings: Findings, treatments: Vec<Treatment>) -> Self {
        let Findings { uncertainty, replicates, ssb_log_sd, parameters } = findings;
        Self { uncertainty, replicates, ssb_log_sd, parameters, treatments, values: None, details: None }
    }

    /// The checks of the replicates, of which `total` were asked for, and of the last year's limits.
    pub fn checks(&self, total: u32) -> Vec<Check> {
        let Uncertainty { failed, level, .. } = self.uncertainty;
        let is_judged = |quantity: Quantity| quantity.is_status() && quantity != Quantity::Recruitment;
        let judged = self.uncertainty.last_year().filter(|interval| is_judged(interval.quantity));
        checks::all(failed, total as usize, level, &judged.map(Into::into).collect::<Vec<_>>())
    }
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
    ///
    /// A production model is resampled as in ASPIC, unless `scheme`, `around`, `cv` or `source` asks for another way.
    pub fn sample<M: Model>(
        &self,
        model: &M,
        data: &M::Data,
        fit: &Fit,
        seed: u64,
        finished: impl Fn() + Sync,
    ) -> Result<Sample> {
        self.check()?;
        if let Some(why) = fit.breakdown() {
            return Err(Error::new(format!("a failed fit cannot be bootstrapped: {why}")));
        }
        if self.scheme_keys().is_empty()
            && let Some(own) = model.own_replicates(data, fit, self.replicates, seed, &finished)
        {
            return self.of_own_replicates(fit, own?);
        }
        self.require_room(data.years())?;
        let mut warnings = Vec::new();
        let resamplers = self.resamplers(model, data, fit, &mut warnings)?;
        let active: Vec<_> = resamplers.iter().filter(|resampler| resampler.treatment.observations > 0).collect();
        let mut ensemble = Ensemble::new(fit, self.replicates as usize);
        let mut values = model.has_parametric_bootstrap().then(|| Values::new(fit));
        let last_kept = if values.is_some() { Values::MOST } else { 0 };
        for wave in (0..self.replicates).collect::<Vec<_>>().chunks(WAVE) {
            let refit = |copies: &mut Vec<M::Data>, numbers: &[u32]| -> Vec<_> {
                perturb(copies, data, &active, seed, numbers);
                let refits = model.refit_many(copies, fit).into_iter().inspect(|_| finished());
                let own = |refit: &Result<Fit>, number: u32| {
                    refit.as_ref().ok().filter(|_| number < last_kept).map(Values::of)
                };
                refits.zip(numbers).map(|(refit, &number)| (own(&refit, number), ensemble.record(refit))).collect()
            };
            let records: Vec<_> = wave.par_chunks(BATCH).map_init(Vec::new, refit).collect();
            for (number, (own, record)) in wave.iter().zip(records.into_iter().flatten()) {
                if let (Some(values), Some(own), Ok(_)) = (&mut values, own, &record) {
                    values.rows.push((number + 1, own));
                }
                ensemble.add(number + 1, record);
            }
        }
        let treatments = resamplers.into_iter().map(|resampler| resampler.treatment).collect();
        if values.is_some() && self.replicates > Values::MOST {
            warnings.push(format!("only the first {} replicates have their own values written", Values::MOST));
        }
        let findings = ensemble.finish(self.level, self.intervals.unwrap_or_default(), warnings)?;
        Ok(Sample { values, ..Sample::new(findings, treatments) })
    }

    /// Refuses more replicates of so many years than memory is likely to hold.
    #[doc(hidden)]
    pub fn require_room(&self, years: Span) -> Result<()> {
        let (asked, count) = (self.replicates, years.len());
        let most = MOST_BYTES / (BYTES_A_YEAR * count.max(1) as u64);
        if u64::from(asked) <= most {
            return Ok(());
        }
        let message = format!("{asked} replicates of {count} years would take more than 2 GB of memory");
        Err(Error::setting("replicates", message).help(format!("ask for at most {most}")))
    }

    fn of_own_replicates(&self, fit: &Fit, own: OwnReplicates) -> Result<Sample> {
        let mut ensemble = Ensemble::new(fit, self.replicates as usize);
        for (number, replicate) in (1..).zip(own.fits) {
            ensemble.add(number, ensemble.record(Ok(replicate)));
        }
        let warning =
            (own.failed > 0).then(|| format!("{} trial(s) found no acceptable refit, and are left out", own.failed));
        let method = self.intervals.unwrap_or(IntervalMethod::BiasCorrected);
        let mut findings = ensemble.finish(self.level, method, warning.into_iter().collect())?;
        findings.uncertainty.failed += own.failed;
        Ok(Sample { details: Some(own.details), ..Sample::new(findings, Vec::new()) })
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

/// Makes `copies` the replicates of `data` with these `numbers`. A new index overwrites the last one, so the copies
/// from an earlier batch serve again. New catches need new copies, since other data may be derived from them.
fn perturb<D: Data>(copies: &mut Vec<D>, data: &D, resamplers: &[&Resampler], seed: u64, numbers: &[u32]) {
    if resamplers.iter().any(|resampler| resampler.source.kind == SourceKind::Catch) {
        copies.clear();
    }
    copies.resize_with(numbers.len(), || data.clone());
    for (copy, &number) in copies.iter_mut().zip(numbers) {
        let mut random = Stream::new(seed, number.into());
        for resampler in resamplers {
            copy.replace(&resampler.source, &resampler.draw(number as usize, &mut random));
        }
    }
}
