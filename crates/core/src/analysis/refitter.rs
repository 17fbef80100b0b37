//! The analyses of a model whose type is not known. They are compiled here, where the code is optimised.

use super::bootstrap::Sample;
use super::{Bootstrap, Peels, Retrospective};
use crate::Result;
use crate::models::{AnyModel, Data, Dataset, Fit, Model};
use crate::stock::{ProductionData, Stock};

/// Any model with its data.
#[derive(Clone)]
#[doc(hidden)]
pub enum Refitter {
    ByAge(AnyModel<Stock>, Box<Stock>),
    Yearly(AnyModel<ProductionData>, ProductionData),
}

/// Data that a [`Dataset`] can hold.
#[doc(hidden)]
pub trait Refittable: Data + Into<Dataset> {
    /// `None` if `data` are of another kind.
    fn refitter(model: AnyModel<Self>, data: Dataset) -> Option<Refitter>;
}

impl Refittable for Stock {
    fn refitter(model: AnyModel<Self>, data: Dataset) -> Option<Refitter> {
        if let Dataset::ByAge(stock) = data { Some(Refitter::ByAge(model, stock)) } else { None }
    }
}

impl Refittable for ProductionData {
    fn refitter(model: AnyModel<Self>, data: Dataset) -> Option<Refitter> {
        if let Dataset::Yearly(data) = data { Some(Refitter::Yearly(model, data)) } else { None }
    }
}

impl Refitter {
    pub fn fit(&self) -> Result<Fit> {
        match self {
            Self::ByAge(model, stock) => model.fit(stock),
            Self::Yearly(model, data) => model.fit(data),
        }
    }

    /// The same without the fleets and indices that are not in `names`.
    pub fn using_only(&self, names: &[String]) -> Self {
        match self {
            Self::ByAge(model, stock) => Self::ByAge(model.using_only(names), Box::new(stock.using_only(names))),
            Self::Yearly(model, data) => Self::Yearly(model.using_only(names), data.using_only(names)),
        }
    }

    pub fn has_parametric_bootstrap(&self) -> bool {
        match self {
            Self::ByAge(model, _) => model.has_parametric_bootstrap(),
            Self::Yearly(model, _) => model.has_parametric_bootstrap(),
        }
    }

    /// The peels of `fit`, with the whole fit of each.
    pub fn retrospective(&self, settings: &Retrospective, fit: &Fit) -> Result<(Peels, Vec<Fit>)> {
        match self {
            Self::ByAge(model, stock) => settings.run_keeping_fits(model, stock, fit),
            Self::Yearly(model, data) => settings.run_keeping_fits(model, data, fit),
        }
    }

    pub fn bootstrap(
        &self,
        settings: &Bootstrap,
        fit: &Fit,
        seed: u64,
        finished: &(dyn Fn() + Sync),
    ) -> Result<Sample> {
        match self {
            Self::ByAge(model, stock) => settings.sample(model, stock, fit, seed, finished),
            Self::Yearly(model, data) => settings.sample(model, data, fit, seed, finished),
        }
    }
}
