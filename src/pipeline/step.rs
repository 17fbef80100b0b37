//! What a kind of step must tell the pipeline.

use std::any::Any;

use schemars::JsonSchema;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

use super::{Context, Output, schema_of, without_nulls};
use crate::{Error, Result};

/// What a kind of step declares to the rest of the program. The engine only carries it.
pub type Declared = &'static (dyn Any + Sync);

/// A kind of step. The type holds its settings, and its doc comments become the schema's descriptions.
pub trait Step: Serialize + DeserializeOwned + JsonSchema {
    const KIND: &str;
    const ROLE: Declared;
    const TAKES: Takes;
    /// The names of the products that other steps may take it for.
    const GIVES: &[&str] = &[];
    /// Whether it can stand wherever its input can.
    const PASSES_ON: bool = false;
    /// The top-level keys that it may see. They are part of its cache key. `file_name` stands for the name of the
    /// pipeline's file, and `steps` opens [`Context::pipeline`].
    const USES: &[&str] = &[];
    /// Whether it only supplies data, so that `otolith check` runs it.
    const SUPPLIES_DATA: bool = false;
    /// Whether it is usually run only to screen the data.
    const SCREENS: bool = false;
    /// Whether its default `inputs` pass over steps that screen, unless another step takes them or nothing else suits.
    const PASSES_OVER_SCREENS: bool = false;
    /// Whether its [`Context::chunks`] can take so long that `run --part` shares them out.
    const IS_LONG: bool = false;

    /// Finds what it can without fitting. Of its inputs, only those that supply data have products.
    fn check(&self, _context: &Context) -> Result<()> {
        Ok(())
    }

    fn run(&self, context: &Context) -> Result<Output>;
}

/// A step's inputs. Each must give one of the named products; an empty list accepts any step.
#[derive(Clone, Copy)]
pub enum Takes {
    Nothing,
    /// `input`.
    One(&'static [&'static str]),
    /// `input`, or none.
    OneOrNone(&'static [&'static str]),
    /// `inputs`, by default every step of another kind that gives one of the products.
    Many(&'static [&'static str]),
}

impl Takes {
    pub(super) fn products(self) -> &'static [&'static str] {
        match self {
            Self::Nothing => &[],
            Self::One(products) | Self::OneOrNone(products) | Self::Many(products) => products,
        }
    }
}

/// A [`Step`] without its type.
pub struct Kind {
    pub name: &'static str,
    pub role: Declared,
    pub takes: Takes,
    pub gives: &'static [&'static str],
    pub passes_on: bool,
    pub uses: &'static [&'static str],
    pub supplies_data: bool,
    pub screens: bool,
    pub passes_over_screens: bool,
    pub is_long: bool,
    pub settings_schema: fn() -> Value,
    /// The settings with their defaults filled in.
    pub resolve: fn(&Value) -> Result<Value>,
    pub check: fn(&Value, &Context) -> Result<()>,
    pub run: fn(&Value, &Context) -> Result<Output>,
}

impl Kind {
    pub const fn of<S: Step>() -> Self {
        Self {
            name: S::KIND,
            role: S::ROLE,
            takes: S::TAKES,
            gives: S::GIVES,
            passes_on: S::PASSES_ON,
            uses: S::USES,
            supplies_data: S::SUPPLIES_DATA,
            screens: S::SCREENS,
            passes_over_screens: S::PASSES_OVER_SCREENS,
            is_long: S::IS_LONG,
            settings_schema: schema_of::<S>,
            resolve: |settings| Ok(without_nulls(&typed::<S>(settings)?)),
            check: |settings, context| typed::<S>(settings)?.check(context),
            run: |settings, context| typed::<S>(settings)?.run(context),
        }
    }

    pub fn takes_many(&self) -> bool {
        matches!(self.takes, Takes::Many(_))
    }

    /// Whether it gives one of `products` itself.
    pub fn gives_any(&self, products: &[&str]) -> bool {
        self.gives.iter().any(|gift| products.contains(gift))
    }
}

/// Settings as their type, or a fault at the key that does not fit it.
pub fn typed<S: DeserializeOwned>(settings: &Value) -> Result<S> {
    serde_path_to_error::deserialize(settings).map_err(|error| {
        let keys = error.path().iter().map(|key| key.to_string().trim_matches(['[', ']']).to_owned());
        Error::new(error.inner().to_string()).in_keys(keys.filter(|key| key != "?"))
    })
}

/// Everything that a pipeline may hold.
pub struct Catalogue {
    pub kinds: &'static [Kind],
    /// The schema of the top-level keys other than `format`, `seed` and `steps`.
    pub globals_schema: fn() -> Value,
}

impl Catalogue {
    pub fn kind(&self, name: &str) -> Option<&'static Kind> {
        self.kinds.iter().find(|kind| kind.name == name)
    }
}
