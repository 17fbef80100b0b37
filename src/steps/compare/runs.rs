//! The runs that one fit brings to a comparison: itself, and its refits with fewer fleets.

use rayon::prelude::*;

use super::{Compare, FleetRuns};
use crate::analysis::{Peels, Refitter, Retrospective};
use crate::models::{Fit, Quantity, SourceKind, Trend};
use crate::pipeline::Finished;
use crate::steps::fitted::Fitted;
use crate::stock::Year;
use crate::{Error, Result};

pub struct Run {
    pub label: String,
    /// The name of the step that it is, or is a refit of.
    pub step: String,
    pub is_varied: bool,
    pub model: &'static str,
    pub last_year: Year,
    /// Those by which status is judged.
    pub trends: Vec<Trend>,
    pub trustworthy: bool,
    /// How many peels its rho rests on.
    pub peels: usize,
    pub rho: Vec<(Quantity, f64)>,
}

#[derive(Default)]
pub struct Runs {
    pub runs: Vec<Run>,
    pub warnings: Vec<String>,
}

impl FromIterator<Runs> for Runs {
    fn from_iter<I: IntoIterator<Item = Runs>>(parts: I) -> Self {
        let (runs, warnings): (Vec<_>, Vec<_>) = parts.into_iter().map(|part| (part.runs, part.warnings)).unzip();
        Self { runs: runs.into_iter().flatten().collect(), warnings: warnings.concat() }
    }
}

impl Runs {
    fn warning(warning: String) -> Self {
        Self { runs: Vec::new(), warnings: vec![warning] }
    }
}

/// A fit among the inputs.
pub struct Entrant<'a> {
    pub step: &'a Finished,
    /// From a `retrospective` step.
    pub peels: Option<Peels>,
    pub settings: &'a Compare,
}

impl Entrant<'_> {
    pub fn runs(&self) -> Result<Runs> {
        let fitted: Fitted = self.step.find()?;
        let model = Fitted::with_model(self.step).map(|(_, model)| model);
        Ok(self.runs_of(model.as_ref(), &fitted.fit, fitted.data.years().last))
    }

    /// `model` is an error for a fit that cannot be made again.
    fn runs_of(&self, model: Result<&Refitter, &Error>, fit: &Fit, last_year: Year) -> Runs {
        let label = &self.step.label;
        let mut own = self.run(label.clone(), model, fit, last_year, self.peels.clone());
        let Some(wanted) = self.settings.fleet_runs else { return own };
        let fleets = fleets_used(fit);
        let Some(model) = model.ok().filter(|_| fleets.len() >= 2) else {
            own.warnings.push(format!("{label} has no runs with fewer fleets, since it uses {}", fleets.len()));
            return own;
        };
        let refit = |(words, names): &(String, Vec<String>)| {
            let (label, model) = (format!("{label}, {words}"), model.using_only(names));
            match model.fit() {
                Ok(fit) => self.run(label, Ok(&model), &fit, last_year, None),
                Err(error) => Runs::warning(format!("{label} is left out: {}", error.brief())),
            }
        };
        [own].into_iter().chain(subsets(&fleets, wanted).par_iter().map(refit).collect::<Vec<_>>()).collect()
    }

    fn run(
        &self,
        label: String,
        model: Result<&Refitter, &Error>,
        fit: &Fit,
        last_year: Year,
        peels: Option<Peels>,
    ) -> Runs {
        let mut warnings: Vec<String> = fit.failure.iter().map(|why| format!("{label}: {why}")).collect();
        let peels = peels.or_else(|| self.retrospective(&label, model, fit, &mut warnings));
        let trends: Vec<Trend> = fit.status_trends().cloned().collect();
        let rho = |trend: &Trend| Some((trend.quantity, peels.as_ref()?.rho(trend.quantity)?));
        let run = Run {
            label,
            step: self.step.name.clone(),
            is_varied: self.step.is_varied(),
            model: self.step.kind.name,
            last_year,
            trustworthy: fit.failure.is_none(),
            peels: peels.as_ref().map_or(0, |peels| peels.peels.len().saturating_sub(1)),
            rho: trends.iter().filter_map(rho).collect(),
            trends,
        };
        Runs { runs: vec![run], warnings }
    }

    fn retrospective(
        &self,
        label: &str,
        model: Result<&Refitter, &Error>,
        fit: &Fit,
        warnings: &mut Vec<String>,
    ) -> Option<Peels> {
        let peels = Some(self.settings.peels).filter(|&peels| peels > 0)?;
        let mut settings = Retrospective::default();
        settings.peels = peels;
        let result = model.map_err(Clone::clone).and_then(|model| Ok(model.retrospective(&settings, fit)?.0));
        match &result {
            Err(error) => warnings.push(format!("{label} has no rho: {}", error.brief())),
            Ok(peels) => warnings.extend(peels.warnings.split_first().map(|(first, others)| match others.len() {
                0 => format!("{label}: {first}"),
                more => format!("{label}: {first} (a `retrospective` step would show {more} more of its warnings)"),
            })),
        }
        result.ok()
    }
}

/// The fleets and indices that have a say in the fit.
fn fleets_used(fit: &Fit) -> Vec<String> {
    let used = fit.sources.iter().filter(|source| source.observations.iter().any(|point| point.weight > 0.0));
    used.filter(|source| source.kind != SourceKind::Catch).map(|source| source.name.clone()).collect()
}

/// Each set of fleets to refit with, and the words for it.
fn subsets(fleets: &[String], wanted: FleetRuns) -> Vec<(String, Vec<String>)> {
    let others = |left_out: &String| fleets.iter().filter(|name| *name != left_out).cloned().collect();
    let without = fleets.iter().map(|name| (format!("without {name}"), others(name)));
    let alone = fleets.iter().map(|name| (format!("only {name}"), vec![name.clone()]));
    match wanted {
        FleetRuns::LeaveOneOut => without.collect(),
        // With two fleets, the two sets of runs are the same.
        FleetRuns::Both if fleets.len() > 2 => without.chain(alone).collect(),
        FleetRuns::Single | FleetRuns::Both => alone.collect(),
    }
}
