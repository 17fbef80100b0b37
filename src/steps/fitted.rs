//! What the step of any model hands on.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::draft::Draft;
use super::role::{Role, fit_of};
use crate::analysis::Refitter;
use crate::models::{Dataset, Fit};
use crate::numerics::statistics::mean;
use crate::pipeline::{Finished, Product};
use crate::stock::{Assessment, Stock};
use crate::{Error, Result};

/// What a step gives, beside [`Fitted`], if that has numbers at age.
pub const BY_AGE: &str = "an age-structured fit";

/// A fit, with all that is needed to make it again.
#[derive(Clone, Serialize, Deserialize)]
pub struct Fitted {
    /// The method as a sentence names it: "a separable VPA".
    pub label: String,
    /// The model's settings.
    #[serde(with = "crate::pipeline::value::as_text")]
    pub model: Value,
    pub data: Dataset,
    pub fit: Fit,
    /// Whether the model pulls the last year's F towards that of the years before.
    pub shrinks_f: bool,
}

impl Product for Fitted {
    const NAME: &str = "a fit";
}

impl Fitted {
    pub fn new(label: &str, model: &impl Serialize, data: impl Into<Dataset>, fit: Fit) -> Self {
        let model = serde_json::to_value(model).unwrap_or_default();
        Self { label: label.to_owned(), model, data: data.into(), fit, shrinks_f: false }
    }

    /// The fit of `step`, or of the nearest step before it that has one, with its model.
    pub fn with_model(step: &Finished) -> Result<(Self, Refitter)> {
        let fitted: Self = step.find()?;
        let refitter = fitted.model_in(step)?;
        Ok((fitted, refitter))
    }

    /// The model of this fit, which was found from `step`.
    pub fn model_in(&self, step: &Finished) -> Result<Refitter> {
        let method = fit_of(step).and_then(|fit| Role::of(fit.kind).method());
        let method = method.ok_or_else(|| Error::setting("input", format!("`{}` fits no model", step.name)))?;
        (method.restore)(&self.model, self.data.clone())
    }

    pub fn by_age(&self) -> Result<(&Stock, &Assessment)> {
        match (&self.data, &self.fit.assessment) {
            (Dataset::ByAge(stock), Some(assessment)) => Ok((stock, assessment)),
            _ => Err(Error::new("the fit has no numbers at age")),
        }
    }

    /// A draft with the product and its warnings. A lock gets each quantity in the last year, and its mean over all
    /// years, which a change to the history would move.
    pub fn draft(&self) -> Result<Draft> {
        let (mut draft, years) = (Draft::default(), self.data.years());
        draft.give(self)?;
        draft.warnings = self.fit.named_warnings();
        draft.record_checks(&self.fit.checks);
        draft.lock("last_year", years.last);
        for trend in self.fit.status_trends() {
            let name = trend.quantity.name();
            draft.lock(name, trend.values.get(years.last));
            draft.lock(format!("mean_{name}"), mean(years.iter().filter_map(|year| trend.values.get(year))));
        }
        Ok(draft)
    }
}
