//! What each kind of step declares of itself, so that no report, lock, bridge or upload needs to know its name.

use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::analysis::bootstrap::Sample;
use crate::analysis::reference_points::NamedPoint;
use crate::analysis::{Bootstrap, Refittable, Refitter};
use crate::models::{AnyModel, Dataset, Model};
use crate::pipeline::{Finished, Kind, Output, typed};
use crate::{Error, Result};

/// A step's part in an assessment.
pub enum Role {
    Data,
    Fit(Method),
    Retrospective,
    Comparison,
    /// It makes replicates of a fit, which the steps after it can do without.
    Uncertainty,
    /// From its settings, the function names the points that it will offer to a forecast.
    ReferencePoints(fn(&Value) -> Vec<NamedPoint>),
    /// It advises a catch, from a fit or straight from the data.
    Forecast,
    /// It follows the user's plan, and advises nothing.
    Projection,
    /// It tests harvest rules, and advises nothing.
    #[allow(dead_code)]
    Strategy,
    /// It compares the pipeline with its predecessor, which is no part of this year's assessment.
    Changes,
    /// It writes files for other programs.
    Files,
    Report,
}

/// What the step of a model declares.
pub struct Method {
    /// Makes the model again from its stored settings, ready to fit `Dataset`.
    pub restore: fn(&Value, Dataset) -> Result<Refitter>,
    /// Its ModelName in the ICES vocabulary, if that has one.
    pub ices_name: &'static str,
    pub own_bootstrap: Option<OwnBootstrap>,
    pub own_data: Option<OwnData>,
    /// Whether, with these keys, the step that fits also advises a catch.
    pub advises: fn(&Value) -> bool,
}

/// A model's own scheme of resampling, with tables of its own.
pub struct OwnBootstrap {
    /// Why the keys that choose a scheme are refused.
    pub why: &'static str,
    /// Refuses a number of replicates that the fit of this step cannot have.
    pub check: fn(&Finished, u32) -> Result<()>,
    /// The output of the bootstrap of this step's fit.
    pub present: fn(&Finished, &Bootstrap, &Sample) -> Result<Output>,
}

/// What a bridge must know of a model whose step reads its own data.
pub struct OwnData {
    /// The model's key under which each series has its settings.
    pub series_key: &'static str,
    /// Whether, with these keys, the file holds settings beside the data.
    pub file_has_settings: fn(&Value) -> bool,
}

impl Method {
    pub const fn of<M: Model<Data: Refittable> + DeserializeOwned + Send + 'static>() -> Self {
        Self {
            restore: |settings, data| {
                let refitter = M::Data::refitter(AnyModel::new(typed::<M>(settings)?), data);
                refitter.ok_or_else(|| Error::new("this model cannot be fitted to such data"))
            },
            ices_name: "",
            own_bootstrap: None,
            own_data: None,
            advises: |_| false,
        }
    }
}

impl Role {
    pub fn of(kind: &Kind) -> &'static Self {
        let declared: &dyn std::any::Any = kind.role;
        declared.downcast_ref().expect("every kind of step declares a `Role`")
    }

    pub fn method(&self) -> Option<&Method> {
        if let Self::Fit(method) = self { Some(method) } else { None }
    }

    pub fn is_fit(&self) -> bool {
        self.method().is_some()
    }

    /// Whether a step with these settings advises a catch.
    pub fn advises(&self, settings: &Value) -> bool {
        matches!(self, Self::Forecast) || self.method().is_some_and(|method| (method.advises)(settings))
    }

    pub fn looks_ahead(&self) -> bool {
        matches!(self, Self::Forecast | Self::Projection)
    }

    /// Whether it only presents what other steps found.
    pub fn presents(&self) -> bool {
        matches!(self, Self::Report | Self::Changes)
    }

    /// The part of a chapter that it goes in.
    pub fn part(&self) -> Option<&'static str> {
        Some(match self {
            Self::Data => "data",
            Self::Fit(_) => "models",
            Self::Retrospective => "retrospective",
            Self::Comparison => "comparison",
            Self::Uncertainty => "uncertainty",
            Self::ReferencePoints(_) => "reference_points",
            Self::Forecast | Self::Projection => "forecast",
            Self::Strategy => "strategy",
            Self::Changes => "changes",
            Self::Files => "files",
            Self::Report => return None,
        })
    }
}

/// The nearest fit in a step's lineage.
pub fn fit_of(step: &Finished) -> Option<&Finished> {
    step.lineage().find(|before| Role::of(before.kind).is_fit())
}
