//! The leg of a production model. Its step reads settings and data from one file, so the model is mixed and fitted
//! directly.

use std::ops::Range;

use serde_json::Value;

use super::causes::Causes;
use crate::Result;
use crate::compare::settings::{Difference, Settings, changed};
use crate::compare::stage::Half;
use crate::models::production::{Production, ProductionData};
use crate::models::{Fit, Model};
use crate::pipeline::value::set;
use crate::pipeline::{typed, without_nulls};
use crate::steps::aspic::ProductionFit;

pub struct ProductionLeg {
    /// The old and the new model.
    models: [Value; 2],
    choices: Vec<Difference>,
    causes: Range<usize>,
}

impl ProductionLeg {
    pub fn new(old: Half, new: Half, causes: &mut Causes) -> Result<Self> {
        let model = |half: Half| half.finished.get::<ProductionFit>().map(|fitted| without_nulls(&fitted.model));
        let models = [model(old)?, model(new)?];
        let mut choices = changed(
            Settings { resolved: &models[0], ..old.settings() },
            Settings { resolved: &models[1], ..new.settings() },
        );
        // The settings of a series that only one side has come and go with its data.
        choices.retain(|choice| choice.path[0] != "series" || choice.path.len() > 2);
        Ok(Self { causes: causes.add_settings(Some(&new.node.name), &choices), models, choices })
    }

    /// First guesses and bounds that were left to the data are those of the new data once they have any change.
    pub fn fit(&self, mixture: &[bool], data: &ProductionData, data_changed: bool) -> Result<Fit> {
        let (own, other) = (&self.models[usize::from(data_changed)], &self.models[usize::from(!data_changed)]);
        let mut settings = own.clone();
        let used = |name: &String| Some((name.clone(), own["series"].get(name).or(other["series"].get(name))?.clone()));
        settings["series"] = data.series.iter().filter_map(|series| used(&series.name)).collect();
        for (choice, &made) in self.choices.iter().zip(&mixture[self.causes.clone()]) {
            set(&mut settings, &choice.path, choice.value(made).cloned());
        }
        typed::<Production>(&settings)?.fit(data)
    }
}
