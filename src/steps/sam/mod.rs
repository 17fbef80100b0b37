//! The `sam` step.

mod estimates;
mod residuals;
mod trials;

use camino::Utf8PathBuf;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::age_fit;
use super::draft::Draft;
use super::export::SettingsFile;
use super::fitted::{BY_AGE, Fitted};
use super::role::{Method, Role};
use super::uncertainty;
use crate::analysis::Uncertainty;
use crate::analysis::ensemble::{Findings, drawn};

use crate::formats::binary::require_text;
use crate::formats::sam::{read_configuration, read_weights, write_configuration};
use crate::models::Quantity;
use crate::models::sam::{self, Outcome};
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::report::Format;
use crate::stock::Stock;
use crate::{Result, Warning};

/// The state-space assessment model, SAM: N and F are random processes, of which catches and surveys are noisy
/// observations.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Sam {
    /// SAM's `model.cfg`. A key of this step replaces what the file says.
    #[schemars(with = "Option<String>")]
    pub configuration: Option<Utf8PathBuf>,
    /// A table with the columns `fleet`, `year`, `age` and `weight`. A weight divides that observation's variance.
    #[schemars(with = "Option<String>")]
    pub weights: Option<Utf8PathBuf>,
    #[serde(flatten)]
    pub model: sam::Sam,
    /// Whether to compute one-step-ahead residuals, which take longer than the fit.
    pub residuals: bool,
    /// How many populations to draw from the covariance, for the steps that take replicates.
    #[schemars(range(min = 2, max = 100_000))]
    pub replicates: u32,
    /// How many times to fit again from jittered starting values.
    #[schemars(range(max = 1000))]
    pub jitter: u32,
    /// How many sets of observations to simulate from the fit, and fit again.
    #[schemars(range(max = 10_000))]
    pub self_test: u32,
}

impl Default for Sam {
    fn default() -> Self {
        let model = sam::Sam::default();
        Self { configuration: None, weights: None, model, residuals: true, replicates: 1000, jitter: 0, self_test: 0 }
    }
}

impl Step for Sam {
    const KIND: &str = "sam";
    const ROLE: Declared = &Role::Fit(Method { ices_name: "SAM", ..Method::of::<sam::Sam>() });
    const TAKES: Takes = Takes::One(&[Stock::NAME]);
    const GIVES: &[&str] = &[Fitted::NAME, BY_AGE, Uncertainty::NAME];
    const USES: &[&str] = &["seed"];

    fn check(&self, context: &Context) -> Result<()> {
        let stock = context.input()?.get()?;
        self.read(context, &stock)?.0.check(&stock)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let (stock, seed): (Stock, u64) = (context.input()?.get()?, context.seed());
        let (model, notes) = self.read(context, &stock)?;
        let (Outcome { mut fit, catch, weighted_fbar }, mut solution) = model.solve(&stock)?;
        let (model, is_usable) = (model.resolved(&stock), fit.failure.is_none());
        let one_step = if self.residuals && is_usable { solution.one_step_residuals() } else { Vec::new() };
        sam::check_residuals(&mut fit, &one_step);
        let fitted = Fitted::new("the state-space assessment model (SAM)", &model, stock.clone(), fit);
        let (mut draft, fit) = (age_fit::draft(&fitted, context)?, &fitted.fit);
        draft.warnings.extend(notes);
        let (name, holds) = ("model.cfg".to_owned(), "The settings of SAM".to_owned());
        draft.give(&SettingsFile { name, holds, text: write_configuration(&model, &stock) })?;
        let mut shown = model.clone();
        shown.observation_weights.clear();
        draft.resolved(&Self { model: shown, ..self.clone() });
        add_uncertainty(&mut draft, &drawn::findings(fit, self.replicates, seed, &solution.sampler()?)?)?;
        estimates::add(&mut draft, &stock, fit, &catch, &weighted_fbar);
        residuals::add(&mut draft, &stock, &fit.sources, &one_step, &solution.process_residuals(seed)?);
        if is_usable && self.jitter + self.self_test > 0 {
            let finished = context.progress((self.jitter + self.self_test).into());
            trials::add_jitter(&mut draft, fit, &solution.jittered(self.jitter, seed, &*finished));
            trials::add_self_test(&mut draft, fit, &solution.self_test(fit, self.self_test, seed, &*finished));
        }
        draft.finish()
    }
}

impl Sam {
    /// The model with what its files say, and their notes.
    fn read(&self, context: &Context, stock: &Stock) -> Result<(sam::Sam, Vec<Warning>)> {
        let (mut model, mut notes) = (self.model.clone(), Vec::new());
        let mut keep = |own: Vec<Warning>, path: &Utf8PathBuf| {
            notes.extend(own.iter().map(|note| Warning::note(&note.name, format!("{path}: {}", note.text))));
        };
        if let Some(path) = &self.configuration {
            let file = context.read(path).map_err(|error| error.in_keys(["configuration"]))?;
            require_text(&file.bytes).map_err(|error| error.in_file(&file.path))?;
            let (base, own) = read_configuration(&file.text(), stock).map_err(|error| error.in_file(&file.path))?;
            model = model.over(base);
            keep(own, path);
        }
        if let Some(path) = &self.weights {
            let file = context.read(path).map_err(|error| error.in_keys(["weights"]))?;
            let (weights, own) = read_weights(&file.bytes, stock).map_err(|error| error.in_file(&file.path))?;
            model.observation_weights = weights;
            keep(own, path);
        }
        Ok((model, notes))
    }
}

/// Gives the products of a bootstrap, so that the steps after this one need none.
fn add_uncertainty(draft: &mut Draft, Findings { uncertainty, replicates, ssb_log_sd, .. }: &Findings) -> Result<()> {
    uncertainty::give(draft, uncertainty, replicates.as_ref(), *ssb_log_sd)?;
    draft.lock("ssb_log_sd", *ssb_log_sd);
    for interval in uncertainty.last_year().filter(|interval| interval.quantity == Quantity::Ssb) {
        let [estimate, lower, upper] =
            [interval.estimate, interval.lower, interval.upper].map(|value| Format::Significant.show(value));
        draft.headlines.push(format!("SSB in {}: {estimate} t, 95% interval {lower} to {upper}", interval.year));
    }
    Ok(())
}
