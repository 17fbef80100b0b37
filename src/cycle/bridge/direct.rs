//! The leg of a fit whose step reads its settings and its data together, so that the model is mixed and fitted directly.

use std::ops::Range;

use serde_json::Value;

use super::causes::Causes;
use crate::cycle::data::fleets;
use crate::cycle::settings::{Difference, Settings, changed};
use crate::cycle::stage::Half;
use crate::models::{Dataset, Fit};
use crate::pipeline::value::set;
use crate::pipeline::without_nulls;
use crate::steps::fitted::Fitted;
use crate::steps::role::{Method, Role};
use crate::{Error, Result};

pub struct DirectLeg {
    method: &'static Method,
    /// The key under which each series has its settings.
    series: &'static str,
    /// The old and the new model.
    models: [Value; 2],
    choices: Vec<Difference>,
    causes: Range<usize>,
}

impl DirectLeg {
    pub fn new(old: Half, new: Half, causes: &mut Causes) -> Result<Self> {
        let declared =
            Role::of(new.node.kind).method().zip(new.own_data()).filter(|_| old.node.kind.name == new.node.kind.name);
        let (method, own) = declared
            .ok_or_else(|| Error::new("a fit that reads its own data can be bridged only to one of its own kind"))?;
        let model = |half: Half| half.finished.get::<Fitted>().map(|fitted| without_nulls(&fitted.model));
        let (models, series) = ([model(old)?, model(new)?], own.series_key);
        let mut choices = changed(
            Settings { resolved: &models[0], ..old.settings() },
            Settings { resolved: &models[1], ..new.settings() },
        );
        // The settings of a series that only one side has come and go with its data.
        choices.retain(|choice| choice.path[0] != series || choice.path.len() > 2);
        Ok(Self { method, series, causes: causes.add_settings(Some(&new.node.name), &choices), models, choices })
    }

    /// First guesses and bounds that were left to the data are those of the new data once they have any change.
    pub fn fit(&self, mixture: &[bool], data: &Dataset, data_changed: bool) -> Result<Fit> {
        let (own, other) = (&self.models[usize::from(data_changed)], &self.models[usize::from(!data_changed)]);
        let mut settings = own.clone();
        let used =
            |name: &str| Some((name.to_owned(), own[self.series].get(name).or(other[self.series].get(name))?.clone()));
        settings[self.series] = fleets(data).into_iter().filter_map(|(name, _)| used(name)).collect();
        for (choice, &made) in self.choices.iter().zip(&mixture[self.causes.clone()]) {
            set(&mut settings, &choice.path, choice.value(made).cloned());
        }
        (self.method.restore)(&settings, data.clone())?.fit()
    }
}
