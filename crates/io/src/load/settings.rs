//! The keys of the `load` step.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Switch;
use crate::formats::code_page::CodePage;
use crate::formats::tables::DecimalMark;
use crate::stock::{Age, BiomassKind, Span, TableOptions};

/// Reads a stock's data and screens them. A key that names a file overrides `index`, `folder` and `flr`. Each file may
/// be a Lowestoft file, a CSV table or a workbook.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Load {
    /// A Lowestoft index file.
    pub(super) index: Option<String>,
    /// A SAM folder: `cn.dat`, `cw.dat`, `sw.dat`, `nm.dat`, `mo.dat`, `pf.dat`, `pm.dat` and `survey.dat`, with
    /// `lf.dat`, `lw.dat` and `dw.dat` where some of the catch is discarded. The names may share a prefix.
    pub(super) folder: Option<String>,
    /// A file from R's `save` or `saveRDS` with an FLStock, and perhaps its FLIndices.
    pub(super) flr: Option<FlrSetting>,
    /// The code page of the text files that are not Unicode, such as `"windows-1251"`. Default: detected in each.
    pub(super) encoding: Option<CodePage>,
    /// The file with the reported weight of the catch by year, in tonnes. It includes the discards, unless `discards`
    /// is given.
    pub(super) landings: Option<FileSetting>,
    /// The file with the reported weight of the discards by year, in tonnes. It is added to `landings`.
    pub(super) discards: Option<FileSetting>,
    /// The file with the catch at age, in thousands. Default, with `landing_numbers` and `discard_numbers`: their sum.
    pub(super) catch_numbers: Option<FileSetting>,
    /// Mean weights in the catch, in kg: a file, a number or a list by age. Default, with `landing_weights` and
    /// `discard_weights`: their mean by numbers.
    pub(super) catch_weights: Option<Biology>,
    /// The catch fleet by fleet, in place of `catch_numbers`. Models of one fleet fit their sum.
    #[schemars(length(min = 1, max = 100))]
    pub(super) catch_fleets: Option<Vec<FleetSource>>,
    /// The file with the landings at age, in thousands. It needs `discard_numbers` or `catch_numbers`.
    pub(super) landing_numbers: Option<FileSetting>,
    /// The file with the discards at age, in thousands. It needs `landing_numbers` or `catch_numbers`.
    pub(super) discard_numbers: Option<FileSetting>,
    /// The share of the catch in numbers that is landed, in place of `landing_numbers` and `discard_numbers`: a file,
    /// a number or a list by age.
    pub(super) landed_fraction: Option<Biology>,
    /// Mean weights in the landings, in kg: a file, a number or a list by age. Default: the catch weights.
    pub(super) landing_weights: Option<Biology>,
    /// Mean weights in the discards, in kg: a file, a number or a list by age. Default: the catch weights.
    pub(super) discard_weights: Option<Biology>,
    /// Mean weights in the stock, in kg: a file, a number or a list by age.
    pub(super) stock_weights: Option<Biology>,
    /// M, per year: a file, a number or a list by age.
    pub(super) natural_mortality: Option<Biology>,
    /// The proportion mature: a file, a number or a list by age.
    pub(super) maturity: Option<Biology>,
    /// The proportion of F before spawning: a file, a number or a list by age. Default: 0.
    pub(super) f_before_spawning: Option<Biology>,
    /// The proportion of M before spawning: a file, a number or a list by age. Default: 0.
    pub(super) m_before_spawning: Option<Biology>,
    /// The file with the tuning fleets and biomass indices, or a list of such files.
    pub(super) tuning: Option<OneOrMore>,
    /// By a fleet's or an index's name, the start and end of its fishing as fractions of the year. Default: what its
    /// file says, or else all year.
    pub(super) timing: Option<BTreeMap<String, [f64; 2]>>,
    /// By a biomass index's name, what it measures. Default: what its table says, or else `"ssb"`.
    pub(super) biomass_indices: Option<BTreeMap<String, BiomassKind>>,
    /// The tuning fleets whose oldest age gathers all older fish. Default: those that a table labels so, as in `4+`.
    pub(super) plus_group_fleets: Option<Vec<String>>,
    /// Values of fleets and biomass indices that no model is to see.
    pub(super) leave_out: Option<Vec<LeftOut>>,
    /// The weights to scale, year by year, by the reported catch over the sum of products. Default: none.
    pub(super) correct_by_sop: Option<SopCorrection>,
    /// The catch years to use. Default: all.
    pub(super) years: Option<Span>,
    /// The ages to use. Younger and older ones are dropped; to gather the older ones instead, use `plus_group`.
    /// Default: all.
    pub(super) ages: Option<Span>,
    /// The age that gathers all older fish, or `false` if the last age is a true age. Default: the last age, unless
    /// `ages` drops it.
    pub(super) plus_group: Option<Switch<Age>>,
    /// The ages over which mean F is taken. Default: all but the two youngest and the two oldest, or all
    /// if there are five or fewer.
    pub(super) fbar_ages: Option<Span>,
    /// The means in the tables of every age-structured fit, and which of those tables reports show.
    pub(super) tables: Option<TableOptions>,
}

impl Load {
    /// Whether a key says what the numbers in the catch are, so that the source's own are not wanted.
    pub(super) fn names_catch(&self) -> bool {
        self.catch_numbers.is_some() || self.catch_fleets.is_some() || self.names_catch_parts()
    }

    pub(super) fn names_catch_parts(&self) -> bool {
        self.landing_numbers.is_some() || self.discard_numbers.is_some()
    }
}

/// One fleet's catch.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct FleetSource {
    /// The fleet's name.
    pub name: String,
    /// The file with its catch at age, in thousands. It catches nothing in other years and at other ages.
    pub catch_numbers: FileSetting,
    /// Mean weights in its catch, in kg: a file, a number or a list by age. Default: the stock's `catch_weights`.
    pub catch_weights: Option<Biology>,
    /// The proportion of its F before spawning: a file, a number or a list by age. Default: the stock's.
    pub f_before_spawning: Option<Biology>,
}

/// Some of the values of one fleet or biomass index.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct LeftOut {
    /// The name of the fleet or the index.
    pub fleet: String,
    /// The years to leave out. Default: all.
    pub years: Option<Span>,
    /// The ages to leave out in those years. Default: all.
    pub ages: Option<Span>,
    /// Why, for the report.
    pub reason: Option<String>,
}

/// The weights that are corrected by the sum of products.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum SopCorrection {
    /// Those of the catch, with its landings, discards and fleets.
    CatchWeights,
    /// The stock weights too, as suits a stock whose weights are those of the catch.
    AllWeights,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum FlrSetting {
    Path(String),
    Objects(FlrObjects),
}

/// A file from R that holds several stocks or several lists of indices.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FlrObjects {
    /// The `.RData` or `.rds` file.
    pub file: String,
    /// The name of the FLStock, such as `"cod"` or `"stocks$cod"`. Default: the only one.
    pub stock: Option<String>,
    /// The name of the FLIndices or FLIndex. Default: the only FLIndices, or else every FLIndex.
    pub indices: Option<String>,
}

impl FlrSetting {
    pub fn objects(&self) -> FlrObjects {
        match self {
            Self::Path(file) => FlrObjects { file: file.clone(), ..FlrObjects::default() },
            Self::Objects(objects) => objects.clone(),
        }
    }
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum FileSetting {
    Path(String),
    Table(TableSource),
}

/// A table in a file that leaves a choice.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TableSource {
    /// The CSV file or workbook, or for `tuning` a file from R.
    pub file: String,
    /// The workbook's sheet. Default: the one named as the key, or else the only one with a table.
    pub sheet: Option<String>,
    /// The column of values, where each row has one year and age. Default: the one named as the key, or else the only
    /// one.
    pub column: Option<String>,
    /// Which mark is the decimal one, where the numbers do not show it.
    pub decimal_mark: Option<DecimalMark>,
    /// In a file from R, the name of the FLIndices or FLIndex. Default: the only FLIndices, or else every FLIndex.
    pub indices: Option<String>,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(super) enum Biology {
    Path(String),
    Value(#[schemars(range(min = 0, max = 1e30))] f64),
    ByAge(#[schemars(inner(range(min = 0, max = 1e30)))] Vec<f64>),
    Table(TableSource),
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(super) enum OneOrMore {
    Path(String),
    List(#[schemars(length(max = 100))] Vec<FileSetting>),
    Table(TableSource),
}

impl From<&String> for TableSource {
    fn from(file: &String) -> Self {
        Self { file: file.clone(), ..Self::default() }
    }
}

impl FileSetting {
    pub fn table(&self) -> TableSource {
        match self {
            Self::Path(path) => path.into(),
            Self::Table(table) => table.clone(),
        }
    }
}

impl Biology {
    /// Its file, if it names one.
    pub fn table(&self) -> Option<TableSource> {
        match self {
            Self::Path(path) => Some(path.into()),
            Self::Table(table) => Some(table.clone()),
            Self::Value(_) | Self::ByAge(_) => None,
        }
    }
}

impl OneOrMore {
    pub fn tables(&self) -> Vec<TableSource> {
        match self {
            Self::Path(path) => vec![path.into()],
            Self::List(sources) => sources.iter().map(FileSetting::table).collect(),
            Self::Table(table) => vec![table.clone()],
        }
    }
}
