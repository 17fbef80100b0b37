//! The keys of an `aspic` step.

use camino::Utf8PathBuf;
use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::formats::tables::DecimalMark;
use crate::models::production::{Conditioning, Grid, MsyRule, Objective, Parameter, SeriesType, Shape};
use crate::stock::Span;

/// A surplus production model, fitted to catches and indices of abundance as ASPIC fits it. Give it an ASPIC
/// `file`, a table of `data`, or a `series` step as `input`. A key that is set overrides the file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[schemars(extend("x-alternatives" = ["k", "fmsy"]))]
pub struct Aspic {
    /// An ASPIC input file: `.a7inp`, or the `.inp` of version 5.
    #[schemars(with = "Option<String>")]
    pub file: Option<Utf8PathBuf>,
    /// A CSV file or workbook with a column `year`. Without `series`, it needs `catch`, and `cpue` or `effort`.
    #[schemars(with = "Option<String>")]
    pub data: Option<Utf8PathBuf>,
    /// The sheet of `data`, in a workbook with several.
    pub sheet: Option<String>,
    /// The decimal mark of `data`, where the file leaves it in doubt.
    pub decimal_mark: Option<DecimalMark>,
    /// The years to use. Default: all.
    pub years: Option<Span>,
    /// The column of a catch that has no index of its own. Default: `catch`, if no series is a fishery.
    pub catch: Option<String>,
    /// The form of the production curve. Default: logistic.
    pub shape: Option<Shape>,
    /// What is taken as known exactly. Default: yield.
    pub conditioning: Option<Conditioning>,
    /// What the fit minimises. Default: sse.
    pub objective: Option<Objective>,
    /// The first year's biomass over K: a number to fix it, or a table to estimate it. Default: estimated between
    /// 0.01 and 10.
    pub b1_k: Option<Parameter>,
    /// The weight of the penalty on a first biomass above K. Default: 0.
    #[schemars(range(min = 0))]
    pub b1_penalty: Option<f64>,
    /// The maximum sustainable yield. Default: estimated within a factor of 100 of the largest catch.
    pub msy: Option<Parameter>,
    /// The F that gives MSY. Default: estimated between 0.005 and 2.
    pub fmsy: Option<Parameter>,
    /// The carrying capacity, to fix or bound in place of Fmsy, as ASPIC 5 does.
    pub k: Option<Parameter>,
    /// Bmsy over K, for the generalised shape. Default: estimated between 0.2 and 0.8.
    pub phi: Option<Parameter>,
    /// The values of Bmsy over K for the shape `grid`.
    pub grid: Option<Grid>,
    /// Keeps MSY and Fmsy within this factor of the logistic fit's while the shape is sought. Default: 0, for no limit.
    #[schemars(range(min = 0))]
    pub logistic_multiple: Option<f64>,
    /// The highest F that may take a year's catch. Default: 8.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub max_f: Option<f64>,
    /// The number of bootstrap trials, as in BOT mode. Default: 0, for none.
    #[schemars(range(max = 100_000))]
    pub trials: Option<u32>,
    /// The share of trials within the second intervals, beside those of 80%. Default: 0.5.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub level: Option<f64>,
    /// Mixed into the pipeline's seed. Default: the file's, or 0.
    pub seed: Option<i64>,
    /// The names of the series whose indices are fitted. Every series' catch counts. Default: all.
    #[schemars(length(min = 1))]
    pub fleets: Option<Vec<String>>,
    /// Advises a catch by ICES's MSY rule; `{}` takes the rule's defaults. Its percentiles need `trials`. Default: no advice.
    pub advice: Option<MsyRule>,
    /// The series, by name. With `file` or `input`, the names are those given there, and only `weight`, `q` and a number for `cv` apply.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub series: IndexMap<String, SeriesKeys>,
}

/// One fishery, index or set of biomass estimates.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct SeriesKeys {
    /// What it holds. Default: CC if `catch` is set or it is the only series, and otherwise I1.
    #[serde(rename = "type")]
    pub kind: Option<SeriesType>,
    /// The column of its index, effort or biomass. Default: its name. A blank or negative value is missing.
    pub column: Option<String>,
    /// The column of its catch, for the types CC and CE. Default: `catch`.
    pub catch: Option<String>,
    /// The coefficient of variation of its observations, which `mle` and `map` need.
    pub cv: Option<Cv>,
    /// Its weight beside the other series. Default: 1.
    #[schemars(range(min = 0))]
    pub weight: Option<f64>,
    /// Its catchability. Default: estimated without bounds.
    pub q: Option<Parameter>,
}

/// One number for every year, or the name of a column.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Cv {
    Constant(#[schemars(extend("exclusiveMinimum" = 0))] f64),
    Column(String),
}
