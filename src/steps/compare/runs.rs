//! The runs that one fit brings to a comparison: itself, and its refits with fewer fleets.

use rayon::prelude::*;

use super::{Compare, FleetRuns};
use crate::Result;
use crate::analysis::{Peels, Retrospective};
use crate::models::production::ProductionData;
use crate::models::{Data, Fit, Model, Quantity, SourceKind, Trend};
use crate::pipeline::Finished;
use crate::steps::age_fit::AgeFit;
use crate::steps::aspic::ProductionFit;
use crate::stock::{Stock, Year};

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

/// Data that can do without some of their fleets.
trait Fleets: Data {
    fn using_only(&self, names: &[String]) -> Self;
}

impl Fleets for Stock {
    fn using_only(&self, names: &[String]) -> Self {
        let mut stock = self.clone();
        stock.fleets.retain(|fleet| names.contains(&fleet.name));
        stock.biomass_indices.retain(|index| names.contains(&index.name));
        stock
    }
}

impl Fleets for ProductionData {
    /// A series stays for its catches. The model's `fleets` leaves its index out.
    fn using_only(&self, _names: &[String]) -> Self {
        self.clone()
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
        if self.step.has::<ProductionFit>() {
            let ProductionFit { model, data, fit } = self.step.get()?;
            return Ok(self.runs_of(&model, &data, &fit));
        }
        let AgeFit { model, stock, fit } = self.step.find()?;
        Ok(self.runs_of(&model, &stock, &fit))
    }

    fn runs_of<M: Model<Data: Fleets>>(&self, model: &M, data: &M::Data, fit: &Fit) -> Runs {
        let label = &self.step.label;
        let mut own = self.run(label.clone(), model, data, fit, self.peels.clone());
        let Some(wanted) = self.settings.fleet_runs else { return own };
        let fleets = fleets_used(fit);
        if fleets.len() < 2 {
            own.warnings.push(format!("{label} has no runs with fewer fleets, since it uses {}", fleets.len()));
            return own;
        }
        let refit = |(words, names): &(String, Vec<String>)| {
            let (label, model, data) = (format!("{label}, {words}"), model.using_only(names), data.using_only(names));
            match model.fit(&data) {
                Ok(fit) => self.run(label, &model, &data, &fit, None),
                Err(error) => Runs::warning(format!("{label} is left out: {}", error.brief())),
            }
        };
        [own].into_iter().chain(subsets(&fleets, wanted).par_iter().map(refit).collect::<Vec<_>>()).collect()
    }

    fn run<M: Model>(&self, label: String, model: &M, data: &M::Data, fit: &Fit, peels: Option<Peels>) -> Runs {
        let mut warnings: Vec<String> = fit.failure.iter().map(|why| format!("{label}: {why}")).collect();
        let peels = peels.or_else(|| self.retrospective(&label, model, data, fit, &mut warnings));
        let trends: Vec<Trend> = fit.status_trends().cloned().collect();
        let rho = |trend: &Trend| Some((trend.quantity, peels.as_ref()?.rho(trend.quantity)?));
        let run = Run {
            label,
            step: self.step.name.clone(),
            is_varied: self.step.is_varied(),
            model: self.step.kind.name,
            last_year: data.years().last,
            trustworthy: fit.failure.is_none(),
            peels: peels.as_ref().map_or(0, |peels| peels.peels.len().saturating_sub(1)),
            rho: trends.iter().filter_map(rho).collect(),
            trends,
        };
        Runs { runs: vec![run], warnings }
    }

    fn retrospective<M: Model>(
        &self,
        label: &str,
        model: &M,
        data: &M::Data,
        fit: &Fit,
        warnings: &mut Vec<String>,
    ) -> Option<Peels> {
        let peels = Some(self.settings.peels).filter(|&peels| peels > 0)?;
        let result = Retrospective { peels, ..Retrospective::default() }.run(model, data, fit);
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
