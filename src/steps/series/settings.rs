//! The keys of a `series` step. Steps that read their own series pass theirs on in this form.

use camino::Utf8PathBuf;
use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::formats::tables::DecimalMark;
use crate::stock::{Span, Year};

/// Loads and screens yearly catches and indices of biomass, for `aspic`, `spict` and `advice_rule`. They come from a
/// table of `data`, from lists, from an ASPIC `file`, or from a stock given as `input`, which is summed over its ages.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct YearlySeries {
    /// A CSV file or workbook with a column `year`.
    #[schemars(with = "Option<String>")]
    pub data: Option<Utf8PathBuf>,
    /// An ASPIC input file, whose series are taken without its settings.
    #[schemars(with = "Option<String>")]
    pub file: Option<Utf8PathBuf>,
    /// The sheet of `data`, in a workbook with several.
    pub sheet: Option<String>,
    /// The decimal mark of `data`, where the file leaves it in doubt.
    pub decimal_mark: Option<DecimalMark>,
    /// The years to use. Default: all.
    pub years: Option<Span>,
    /// The year of the first value in each list.
    #[schemars(range(min = 0, max = 9999))]
    pub first_year: Option<Year>,
    /// The whole catch. Default: the column `catch` or `yield`, or else the sum of `landings` and `discards`.
    pub catch: Option<Column>,
    /// The part of the catch that was discarded. Default: the column `discards`, if there is one.
    pub discards: Option<Column>,
    /// How uncertain each catch is, as a multiple of the usual standard deviation. Default: 1.
    pub catch_sd_factors: Option<Column>,
    /// The indices, by name. Default: the column `index`, `cpue` or `survey`, or every series of a file or a stock.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub series: IndexMap<String, IndexKeys>,
    /// Values of the indices that no method may see.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub leave_out: Vec<LeftOutYears>,
}

/// Some years of one index.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LeftOutYears {
    /// The name of the index.
    pub series: String,
    /// The first and the last year to leave out.
    pub years: Span,
    /// Why, for the reader of the report.
    pub reason: Option<String>,
}

/// One index of biomass.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct IndexKeys {
    /// Its values, or with a stock the name of its fleet. Default: its own name.
    pub values: Option<Column>,
    /// The fraction of the year at which it is observed. Default: 0.5, or the middle of a fleet's season.
    #[schemars(range(min = 0, max = 1))]
    pub timing: Option<f64>,
    /// How uncertain each value is, as a multiple of the usual standard deviation. Default: each CV over their mean, or 1.
    pub sd_factors: Option<Column>,
    /// The coefficient of variation of each value.
    pub cv: Option<Column>,
    /// The ages of a stock's fleet to sum. Default: all that the stock has.
    pub ages: Option<Span>,
}

/// The name of a column of `data`, or a list with a value for each year from `first_year`. A negative value is missing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Column {
    Named(String),
    Listed(Vec<f64>),
}

impl YearlySeries {
    /// The path of the first key that only a table or lists can use, if one is set. `values` is left to the caller.
    pub(super) fn table_key(&self) -> Option<Vec<&str>> {
        let own = [
            ("data", self.data.is_some()),
            ("sheet", self.sheet.is_some()),
            ("decimal_mark", self.decimal_mark.is_some()),
            ("first_year", self.first_year.is_some()),
            ("catch", self.catch.is_some()),
            ("discards", self.discards.is_some()),
            ("catch_sd_factors", self.catch_sd_factors.is_some()),
        ];
        let of_series = self.series.iter().flat_map(|(name, keys)| {
            let is_listed = matches!(keys.values, Some(Column::Listed(_)));
            [("values", is_listed), ("sd_factors", keys.sd_factors.is_some()), ("cv", keys.cv.is_some())]
                .map(|(key, is_set)| (vec!["series", name, key], is_set))
        });
        own.into_iter().map(|(key, is_set)| (vec![key], is_set)).chain(of_series).find(|key| key.1).map(|key| key.0)
    }
}

/// Whether the key at `path`, in a step that reads its own series, says what the data are and not what to do with them.
pub fn is_data_key(path: &[String]) -> bool {
    match &path.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["series"] | ["series", _] => true,
        ["series", _, key, ..] => ["values", "sd_factors", "timing", "type", "column", "catch", "cv"].contains(key),
        [key, ..] => {
            ["data", "sheet", "decimal_mark", "years", "first_year", "catch", "catch_sd_factors", "index"].contains(key)
        }
        [] => false,
    }
}
