//! The bootstrap's keys, and what they come to for each source of data.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::analysis::ensemble::IntervalMethod;
use crate::error::Faults;

use crate::stock::{Age, Year};
use crate::{Error, Result};

/// Refits the model to perturbed data, for intervals around its estimates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Bootstrap {
    /// How many times to perturb the data and refit.
    #[schemars(range(min = 1, max = 1_000_000))]
    pub replicates: u32,
    /// The share of replicates that an interval holds.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub level: f64,
    /// How an interval is read from the replicates. Default: `percentile`, but `bias_corrected` for a production
    /// model.
    pub intervals: Option<IntervalMethod>,
    /// How the sources that the model fits are perturbed. Default: `years`, but `lognormal` for ISVPA or where
    /// `cv` or `cv_by_age` is given.
    pub scheme: Option<Scheme>,
    /// The values to which the noise is added. Default: `fitted`.
    pub around: Option<Around>,
    /// The coefficient of variation of lognormal noise. Default: from each source's residuals.
    #[schemars(range(min = 0, max = 10))]
    pub cv: Option<f64>,
    /// Gives each age its own lognormal noise, from its own residuals, in every source that has no `cv`. Use it where
    /// some ages are much noisier than others.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub cv_by_age: bool,
    /// Other choices for single sources, by the name of the fleet or index, or `catch`.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub source: BTreeMap<String, SourceScheme>,
}

impl Default for Bootstrap {
    fn default() -> Self {
        let source = BTreeMap::new();
        Self {
            replicates: 1000,
            level: 0.95,
            intervals: None,
            scheme: None,
            around: None,
            cv: None,
            cv_by_age: false,
            source,
        }
    }
}

/// Where a replicate's noise comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Scheme {
    /// Whole years of log residuals, drawn with replacement, which keeps the errors that ages share.
    Years,
    /// Single log residuals, drawn with replacement within each age.
    Residuals,
    /// All the source's log residuals in a new order, as in TASACS.
    Shuffle,
    /// Lognormal noise with a mean of 1.
    Lognormal,
    /// Ready-made data sets, from `file`.
    File,
    /// The source stays as observed.
    None,
}

/// The values to which noise is added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Around {
    /// What the model expects.
    Fitted,
    /// The data.
    Observed,
}

/// One ready-made replicate of a source: values in the data's units, by year and, if the source has them, age.
pub type DataSet = BTreeMap<(Year, Option<Age>), f64>;

/// How one source is perturbed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct SourceScheme {
    /// How this source is perturbed. Default: `file` or `lognormal` where `file` or `cv` is given, and otherwise the
    /// step's scheme.
    pub scheme: Option<Scheme>,
    /// The values to which its noise is added. Default: the step's choice, but `observed` for catches that the model
    /// takes as exact.
    pub around: Option<Around>,
    /// The coefficient of variation of lognormal noise. Default: the step's, or else from the residuals.
    #[schemars(range(min = 0, max = 10))]
    pub cv: Option<f64>,
    /// A CSV file of replicates, with the columns `replicate`, `year`, `age` and `value`.
    pub file: Option<String>,
    /// The replicates of the `file` scheme. A pipeline reads them from `file`.
    #[serde(skip)]
    pub data_sets: Vec<DataSet>,
}

impl SourceScheme {
    /// The scheme that this source's own keys ask for.
    fn own_scheme(&self) -> Option<Scheme> {
        let from_file = self.file.is_some() || !self.data_sets.is_empty();
        self.scheme.or(from_file.then_some(Scheme::File)).or(self.cv.map(|_| Scheme::Lognormal))
    }

    /// Refuses keys that `scheme` would ignore or cannot do without.
    fn suits(&self, scheme: Scheme) -> Result<()> {
        let from_file = self.file.is_some() || !self.data_sets.is_empty();
        let unused = |key, why| Err(Error::setting(key, format!("`{key}` has no effect {why}")).help("remove it"));
        match scheme {
            Scheme::File if !from_file => Err(Error::setting("scheme", "the `file` scheme needs the key `file`")),
            _ if from_file && scheme != Scheme::File => unused("file", "unless the scheme is `file`"),
            _ if self.cv.is_some() && scheme != Scheme::Lognormal => unused("cv", "unless the scheme is `lognormal`"),
            Scheme::File | Scheme::None if self.around.is_some() => unused("around", "where no noise is drawn"),
            _ => Ok(()),
        }
    }
}

/// How a source was perturbed, with the defaults filled in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[doc(hidden)]
pub struct Treatment {
    pub source: String,
    pub scheme: Scheme,
    /// `None` where no noise is drawn.
    pub around: Option<Around>,
    /// Of lognormal noise.
    pub cv: Option<f64>,
    /// In place of that, for each age. It is `None` unless the ages are to differ.
    pub cv_by_age: Option<Vec<(Age, f64)>>,
    /// How many observations change.
    pub observations: usize,
}

impl Bootstrap {
    /// Refuses keys that contradict each other.
    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        let mut faults = Faults::default();
        if self.scheme == Some(Scheme::File) {
            let error = Error::setting("scheme", "each source needs a file of its own");
            faults.add(error.help("write `source.NAME.file = \"replicates.csv\"` for each"));
        }
        let lognormal = |own: &SourceScheme| own.scheme == Some(Scheme::Lognormal) && own.cv.is_none();
        let other_scheme = self.scheme.is_some_and(|scheme| scheme != Scheme::Lognormal);
        if self.cv.is_some() && other_scheme && !self.source.values().any(lognormal) {
            faults.add(Error::setting("cv", "`cv` has no effect unless the scheme is `lognormal`").help("remove it"));
        }
        if self.cv_by_age && (self.cv.is_some() || (other_scheme && !self.source.values().any(lognormal))) {
            let message = "`cv_by_age` has no effect unless the scheme is `lognormal` and `cv` is left out";
            faults.add(Error::setting("cv_by_age", message).help("remove it"));
        }
        for (name, own) in &self.source {
            let scheme = own.own_scheme().unwrap_or(self.general_scheme(false));
            faults.keep(own.suits(scheme).map_err(|error| error.in_keys(["source", name])));
        }
        faults.finish()
    }

    /// The keys that are set, of those that say how the data are perturbed.
    #[doc(hidden)]
    pub fn scheme_keys(&self) -> Vec<&'static str> {
        let keys = [
            ("scheme", self.scheme.is_some()),
            ("around", self.around.is_some()),
            ("cv", self.cv.is_some()),
            ("cv_by_age", self.cv_by_age),
            ("source", !self.source.is_empty()),
        ];
        keys.into_iter().filter(|key| key.1).map(|key| key.0).collect()
    }

    /// Refuses a `source` that is not among `names`.
    #[doc(hidden)]
    pub fn check_names(&self, names: &[&str]) -> Result<()> {
        let mut faults = Faults::default();
        for name in self.source.keys().filter(|name| !names.contains(&name.as_str())) {
            let error = Error::new(format!("the fit uses no source named `{name}`")).suggest(name, names);
            faults.add(error.in_keys(["source", name]));
        }
        faults.finish()
    }

    /// The scheme of a source that has none of its own. `parametric` is the model's preference.
    #[doc(hidden)]
    pub fn general_scheme(&self, parametric: bool) -> Scheme {
        self.scheme.unwrap_or(if parametric || self.cv.is_some() || self.cv_by_age {
            Scheme::Lognormal
        } else {
            Scheme::Years
        })
    }

    /// The choices for the source `name`, which has fitted values unless it is `exact`.
    pub(super) fn treatment(&self, name: &str, exact: bool, parametric: bool) -> Result<Treatment> {
        let own = self.source.get(name);
        let scheme = own.and_then(SourceScheme::own_scheme).unwrap_or(self.general_scheme(parametric));
        let general = if exact { Around::Observed } else { self.around.unwrap_or(Around::Fitted) };
        let draws = !matches!(scheme, Scheme::File | Scheme::None);
        let around = draws.then_some(own.and_then(|own| own.around).unwrap_or(general));
        let cv = own.and_then(|own| own.cv).or(self.cv).filter(|_| scheme == Scheme::Lognormal);
        if exact && draws && (cv.is_none() || around == Some(Around::Fitted)) {
            let error = Error::new("this model takes the catches as exact, so they have no fitted values or residuals");
            let error = error.help("give only a `cv`, for lognormal noise around the observed catches, or a `file`");
            return Err(error.in_keys(["source", name]));
        }
        let cv_by_age = (self.cv_by_age && scheme == Scheme::Lognormal && cv.is_none()).then(Vec::new);
        Ok(Treatment { source: name.to_owned(), scheme, around, cv, cv_by_age, observations: 0 })
    }
}

impl Scheme {
    /// Its name in tables, and in prose.
    #[doc(hidden)]
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Years => ("years", "Whole years of residuals"),
            Self::Residuals => ("residuals", "Residuals within each age"),
            Self::Shuffle => ("shuffle", "Shuffled residuals"),
            Self::Lognormal => ("lognormal", "Lognormal noise"),
            Self::File => ("file", "Read from a file"),
            Self::None => ("none", "Left as observed"),
        }
    }
}
