//! The `bootstrap` step.

mod data_sets;
mod exhibits;

use super::draft::Draft;
use super::fitted::Fitted;
use super::role::{OwnBootstrap, Role, fit_of};
use super::uncertainty::{self, percentage};
use crate::analysis::bootstrap::{IntervalMethod, Sample, Scheme, Treatment};
use crate::analysis::{Bootstrap, Uncertainty};
use crate::error::Faults;

use crate::pipeline::{Context, Declared, Finished, Output, Product, Step, Takes};
use crate::report::Format;
use crate::stock::Stock;
use crate::{Check, Error, Result};

impl Step for Bootstrap {
    const KIND: &str = "bootstrap";
    const ROLE: Declared = &Role::Uncertainty;
    const TAKES: Takes = Takes::One(&[Fitted::NAME]);
    const GIVES: &[&str] = &[Uncertainty::NAME];
    const PASSES_ON: bool = true;
    const USES: &[&str] = &["seed"];

    fn check(&self, context: &Context) -> Result<()> {
        own_scheme(self, context)?;
        let mut faults = Faults::default();
        faults.keep(Bootstrap::check(self));
        faults.keep(data_sets::read_all(self, context, &mut Vec::new()));
        if let Ok(stock) = context.input()?.find::<Stock>() {
            faults.keep(self.require_room(stock.years()));
            let fleets = stock.fleets.iter().map(|fleet| fleet.name.as_str());
            let indices = stock.biomass_indices.iter().map(|index| index.name.as_str());
            faults.keep(self.check_names(&fleets.chain(indices).chain(["catch"]).collect::<Vec<_>>()));
        }
        faults.finish()
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let (own, mut draft) = (own_scheme(self, context)?, Draft::default());
        if let Some((step, own)) = own {
            (own.check)(step, self.replicates)?;
        }
        let (fitted, model) = Fitted::with_model(context.input()?)?;
        let mut notes = Vec::new();
        let mut settings = data_sets::read_all(self, context, &mut notes)?;
        draft.note("reading", notes);
        let sample =
            model.bootstrap(&settings, &fitted.fit, context.seed(), &*context.progress(self.replicates.into()))?;
        if let Some((step, own)) = own {
            return (own.present)(step, self, &sample);
        }

        settings.intervals.get_or_insert_default();
        settings.scheme = Some(settings.general_scheme(model.has_parametric_bootstrap()));
        draft.resolved(&settings);
        draft.note("replicates", &sample.uncertainty.warnings);
        draft.check(&sample.checks(self.replicates));
        draft.check(&[Check::unless("no_spread", no_spread_warning(&settings, &sample))]);
        add_results(&mut draft, &settings, &sample)?;
        draft.result("f_shrinkage", fitted.shrinks_f);
        exhibits::add(&mut draft, &sample, &fitted.fit, fitted.by_age().ok().map(|(stock, _)| stock));
        draft.finish()
    }
}

/// The step of the fit and its model's own scheme, if that has one. Refuses the keys that such a scheme would ignore.
fn own_scheme<'a>(settings: &Bootstrap, context: &'a Context) -> Result<Option<(&'a Finished, &'static OwnBootstrap)>> {
    let own =
        fit_of(context.input()?).and_then(|step| Some((step, Role::of(step.kind).method()?.own_bootstrap.as_ref()?)));
    let mut faults = Faults::default();
    if let Some((_, own)) = own {
        let percentile = (settings.intervals == Some(IntervalMethod::Percentile)).then_some("intervals");
        for key in settings.scheme_keys().into_iter().chain(percentile) {
            faults.add(Error::setting(key, own.why).help(format!("remove `{key}`")));
        }
    }
    faults.finish().map(|()| own)
}

fn add_results(draft: &mut Draft, settings: &Bootstrap, sample: &Sample) -> Result<()> {
    let uncertainty = &sample.uncertainty;
    draft.result("replicates", settings.replicates);
    draft.result("failed", uncertainty.failed);
    draft.result("level", uncertainty.level);
    uncertainty::give(draft, uncertainty, sample.replicates.as_ref(), sample.ssb_log_sd)?;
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

/// Data that changed while nothing in the fit did.
fn no_spread_warning(settings: &Bootstrap, sample: &Sample) -> Option<String> {
    let is_noisy = sample.treatments.iter().any(|treatment| treatment.observations > 0 && treatment.cv != Some(0.0));
    let is_fixed = sample.uncertainty.intervals.iter().all(|interval| interval.lower == interval.upper);
    (is_noisy && is_fixed && settings.replicates > 1).then(|| {
        "the replicates are all the same, so the intervals say nothing: the perturbed data do not move the fit"
            .to_owned()
    })
}
