//! The `bootstrap` step.

mod data_sets;
mod exhibits;

use serde::{Deserialize, Serialize};

use super::any_fit::{Analysis, FITS, analyse};
use super::aspic::Aspic;
use super::draft::Draft;
use crate::analysis::bootstrap::{IntervalMethod, Replicates, Sample, Scheme, Treatment};
use crate::analysis::{Bootstrap, Uncertainty, reference_points::bpa};
use crate::error::Faults;
use crate::models::{Fit, Model, Quantity};
use crate::pipeline::{Context, Finished, Output, Product, Step, Takes};
use crate::report::Format;
use crate::stock::Stock;
use crate::{Error, Result};

impl Product for Uncertainty {
    const NAME: &str = "a bootstrap";
}

impl Product for Replicates {
    const NAME: &str = "a bootstrap's replicates";
}

/// The standard deviation of ln SSB in the last year.
#[derive(Serialize, Deserialize)]
pub struct SsbLogSd(pub f64);

impl Product for SsbLogSd {
    const NAME: &str = "the uncertainty of SSB";
}

impl Step for Bootstrap {
    const KIND: &str = "bootstrap";
    const TAKES: Takes = Takes::One(FITS);
    const GIVES: &[&str] = &[Uncertainty::NAME];
    const PASSES_ON: bool = true;
    const USES: &[&str] = &["seed"];

    fn check(&self, context: &Context) -> Result<()> {
        self.suits_production(context)?;
        let mut faults = Faults::default();
        faults.keep(Bootstrap::check(self));
        faults.keep(data_sets::read_all(self, context, &mut Vec::new()));
        if let Ok(stock) = context.input()?.find::<Stock>() {
            let fleets = stock.fleets.iter().map(|fleet| fleet.name.as_str());
            let indices = stock.biomass_indices.iter().map(|index| index.name.as_str());
            faults.keep(self.check_names(&fleets.chain(indices).chain(["catch"]).collect::<Vec<_>>()));
        }
        faults.finish()
    }

    fn run(&self, context: &Context) -> Result<Output> {
        self.suits_production(context)?;
        if let Some(output) = super::aspic::bootstrap(self, context) {
            return output;
        }
        analyse(context.input()?, (self, context))
    }
}

impl Bootstrap {
    /// A production model has a scheme of its own. Refuses the keys that it would ignore.
    fn suits_production(&self, context: &Context) -> Result<()> {
        if !context.input()?.lineage().any(|step| step.kind.name == Aspic::KIND) {
            return Ok(());
        }
        let keys = [
            ("scheme", self.scheme.is_some()),
            ("around", self.around.is_some()),
            ("cv", self.cv.is_some()),
            ("source", !self.source.is_empty()),
            ("intervals", self.intervals == Some(IntervalMethod::Percentile)),
        ];
        let mut faults = Faults::default();
        for (key, _) in keys.into_iter().filter(|key| key.1) {
            let why = "a production model is bootstrapped as in ASPIC, with pooled residuals and bias-corrected limits";
            faults.add(Error::setting(key, why).help(format!("remove `{key}`")));
        }
        faults.finish()
    }
}

impl Analysis for (&Bootstrap, &Context<'_>) {
    type Result = Output;

    fn analyse<M: Model>(self, model: &M, data: &M::Data, fit: &Fit) -> Result<Output> {
        let ((settings, context), mut draft) = (self, Draft::default());
        let mut settings = data_sets::read_all(settings, context, &mut draft.warnings)?;
        let sample = settings.sample(model, data, fit, context.seed(), context.progress(settings.replicates.into()))?;
        settings.intervals.get_or_insert_default();
        settings.scheme = Some(settings.general_scheme(model.has_parametric_bootstrap()));
        draft.resolved(&settings);
        draft
            .warnings
            .extend(sample.uncertainty.warnings.iter().cloned().chain(bias_warning(&settings, &sample.uncertainty)));
        draft.warnings.extend(no_spread_warning(&settings, &sample));
        add_results(&mut draft, &settings, &sample)?;
        let shrinks = |step: &Finished| step.output.settings.get("f_shrinkage").is_some_and(|own| own.is_object());
        draft.result("f_shrinkage", context.input()?.lineage().any(shrinks));
        exhibits::add(&mut draft, &sample, fit, context.input()?.find::<Stock>().ok().as_ref());
        draft.finish()
    }
}

fn add_results(draft: &mut Draft, settings: &Bootstrap, sample: &Sample) -> Result<()> {
    let uncertainty = &sample.uncertainty;
    draft.give(uncertainty)?;
    sample.replicates.iter().try_for_each(|replicates| draft.give(replicates))?;
    sample.ssb_log_sd.into_iter().try_for_each(|sd| draft.give(&SsbLogSd(sd)))?;
    draft.result("replicates", settings.replicates);
    draft.result("failed", uncertainty.failed);
    draft.result("level", uncertainty.level);
    draft.result("ssb_log_sd", sample.ssb_log_sd);
    draft.result("bpa_over_blim", sample.ssb_log_sd.map(|sd| bpa(1.0, sd)));
    let is_noisy = |treatment: &Treatment| treatment.source == "catch" && treatment.scheme != Scheme::None;
    draft.result("catches_perturbed", sample.treatments.iter().any(is_noisy));
    let last_year = uncertainty.last_year().map(|interval| (interval.quantity, interval));
    draft.result("last_year", last_year.collect::<indexmap::IndexMap<_, _>>());
    for interval in uncertainty.last_year().filter(|interval| interval.quantity.is_status()) {
        let [lower, upper] = [interval.lower, interval.upper].map(|value| Format::Significant.show(value));
        let (what, level) = (interval.quantity.heading(), percentage(uncertainty.level));
        draft.headlines.push(format!("{what} in {}: {level} interval {lower} to {upper}", interval.year));
    }
    Ok(())
}

/// A level such as 95% or 97.5%.
pub fn percentage(level: f64) -> String {
    format!("{}%", (level * 1e6).round() / 1e4)
}

/// Data that changed while nothing in the fit did.
fn no_spread_warning(settings: &Bootstrap, sample: &Sample) -> Option<String> {
    let is_noisy = sample.treatments.iter().any(|treatment| treatment.observations > 0 && treatment.cv != Some(0.0));
    let is_fixed = sample.uncertainty.intervals.iter().all(|interval| interval.lower == interval.upper);
    (is_noisy && is_fixed && settings.replicates > 1).then(|| {
        "the replicates are all the same, so the intervals say nothing: the perturbed data do not move the fit"
            .to_owned()
    })
}

/// An estimate outside its own interval shows bias, unless the interval is narrow by choice or by chance.
fn bias_warning(settings: &Bootstrap, uncertainty: &Uncertainty) -> Option<String> {
    if settings.level < 0.8 || settings.replicates < 100 {
        return None;
    }
    let judged = uncertainty.last_year().filter(|i| matches!(i.quantity, Quantity::Ssb | Quantity::Fbar));
    let outside = judged.filter(|i| i.lower < i.upper && !(0.99 * i.lower..=1.01 * i.upper).contains(&i.estimate));
    let names: Vec<&str> = outside.map(|interval| interval.quantity.label()).collect();
    (!names.is_empty()).then(|| {
        format!(
            "the last year's estimate of {} lies outside its interval, so the replicates are biased; strong \
             shrinkage is a common cause",
            names.join(" and of ")
        )
    })
}
