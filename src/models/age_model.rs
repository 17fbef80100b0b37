//! Any age-structured model, in a form that can be stored and refitted later.

use serde::{Deserialize, Serialize};

use super::{Fit, Model};
use crate::Result;
use crate::stock::Stock;

macro_rules! age_models {
    ($($variant:ident($model:ty),)+) => {
        #[derive(Clone, Debug, Serialize, Deserialize)]
        pub enum AgeModel {
            $($variant(Box<$model>),)+
        }

        $(impl From<$model> for AgeModel {
            fn from(model: $model) -> Self {
                Self::$variant(Box::new(model))
            }
        })+

        impl Model for AgeModel {
            type Data = Stock;

            fn fit(&self, stock: &Stock) -> Result<Fit> {
                match self { $(Self::$variant(model) => model.fit(stock),)+ }
            }

            fn refit(&self, stock: &Stock, near: &Fit) -> Result<Fit> {
                match self { $(Self::$variant(model) => model.refit(stock, near),)+ }
            }

            fn refit_many(&self, stocks: &[Stock], near: &Fit) -> Vec<Result<Fit>> {
                match self { $(Self::$variant(model) => model.refit_many(stocks, near),)+ }
            }

            fn has_parametric_bootstrap(&self) -> bool {
                match self { $(Self::$variant(model) => model.has_parametric_bootstrap(),)+ }
            }

            fn using_only(&self, names: &[String]) -> Self {
                match self { $(Self::$variant(model) => model.using_only(names).into(),)+ }
            }

            fn peeled(&self, stock: &Stock, years: i32) -> Self {
                match self { $(Self::$variant(model) => model.peeled(stock, years).into(),)+ }
            }
        }
    };
}

age_models! {
    Separable(super::Separable),
    Vpa(super::Vpa),
    AdHoc(super::AdHoc),
    Xsa(super::Xsa),
    Isvpa(super::Isvpa),
    Tasacs(super::Tasacs),
}
