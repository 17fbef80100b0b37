//! The keys of a `spict` step.

use camino::Utf8PathBuf;
use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Switch;
use crate::formats::tables::DecimalMark;
use crate::models::production::MsyRule;
use crate::models::spict::{self as model, IndexPriors, Lognormal, MsyType, Priors};
use crate::steps::series::{Column, IndexKeys, YearlySeries};
use crate::stock::{Span, Year};

/// SPiCT, a surplus production model in which biomass and F are random processes, with ICES's advice from it. Give it a
/// `series` step as `input`, a table of `data`, or lists.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Spict {
    /// A CSV file or workbook with a column `year`.
    #[schemars(with = "Option<String>")]
    pub data: Option<Utf8PathBuf>,
    /// The sheet of `data`, in a workbook with several.
    pub sheet: Option<String>,
    /// The decimal mark of `data`, where the file leaves it in doubt.
    pub decimal_mark: Option<DecimalMark>,
    /// The years to use. Default: all.
    pub years: Option<Span>,
    /// The year of the first value in each list.
    #[schemars(range(min = 0, max = 9999))]
    pub first_year: Option<Year>,
    /// The whole catch. Default: the column `catch`.
    pub catch: Option<Column>,
    /// How uncertain each catch is, as a multiple of the usual standard deviation. Default: 1.
    pub catch_sd_factors: Option<Column>,
    /// The indices, by name. With `input`, only the timing and the priors apply. Default: the column `index`, `cpue` or
    /// `survey`.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub series: IndexMap<String, SpictIndex>,
    /// The names of the indices to fit. Default: all.
    #[schemars(length(min = 1))]
    pub fleets: Option<Vec<String>>,
    /// Fixes the exponent of the production curve: 2 is Schaefer's curve, and 1 is Fox's. Default: estimated.
    #[schemars(range(min = 0.01, max = 100))]
    pub n: Option<f64>,
    /// The priors. Each is lognormal, and `false` turns off one that is there by default.
    pub priors: Priors,
    /// The number of time steps in a year.
    #[schemars(range(min = 1, max = 64))]
    pub steps_per_year: u32,
    /// Which reference points the status is measured against.
    pub msy_type: MsyType,
    /// Whether a few catches may lie far from the others without pulling the fit.
    pub robust_catches: bool,
    /// The number of jittered starts, beside the usual one.
    #[schemars(range(max = 1000))]
    pub starts: u32,
    /// For how many of the last years the indices are predicted by a fit that has not seen them.
    #[schemars(range(max = 100))]
    pub hindcasts: u32,
    /// The advice rule, or `false` for no advice.
    pub advice: Switch<MsyRule>,
}

/// One index of biomass.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct SpictIndex {
    /// Its values. Default: the column of its name.
    pub values: Option<Column>,
    /// How uncertain each value is, as a multiple of the usual standard deviation. Default: 1.
    pub sd_factors: Option<Column>,
    /// The fraction of the year at which it is observed; use 0.5 for a year's CPUE. Default: 0, or that of `input`.
    #[schemars(range(min = 0, max = 1))]
    pub timing: Option<f64>,
    /// The prior on the standard deviation of its logarithm.
    pub sd_prior: Option<Lognormal>,
    /// The prior on its catchability.
    pub q_prior: Option<Lognormal>,
}

impl Default for Spict {
    fn default() -> Self {
        let model::Spict { n, priors, steps_per_year, msy_type, robust_catches, starts, .. } = model::Spict::default();
        Self {
            data: None,
            sheet: None,
            decimal_mark: None,
            years: None,
            first_year: None,
            catch: None,
            catch_sd_factors: None,
            series: IndexMap::new(),
            fleets: None,
            n,
            priors,
            steps_per_year,
            msy_type,
            robust_catches,
            starts,
            hindcasts: 0,
            advice: Switch::On(MsyRule::default()),
        }
    }
}

impl Spict {
    pub(super) fn data_keys(&self) -> YearlySeries {
        let Self { data, sheet, decimal_mark, years, first_year, catch, catch_sd_factors, series, .. } = self.clone();
        let index = |SpictIndex { values, sd_factors, timing, .. }| IndexKeys {
            values,
            sd_factors,
            timing,
            ..IndexKeys::default()
        };
        let series = series.into_iter().map(|(name, keys)| (name, index(keys))).collect();
        YearlySeries {
            data,
            sheet,
            decimal_mark,
            years,
            first_year,
            catch,
            catch_sd_factors,
            series,
            ..YearlySeries::default()
        }
    }

    pub(super) fn model(&self) -> model::Spict {
        let mut model = model::Spict::default();
        let priors = |&SpictIndex { sd_prior, q_prior, .. }: &SpictIndex| IndexPriors { sd_prior, q_prior };
        model.series = self.series.iter().map(|(name, keys)| (name.clone(), priors(keys))).collect();
        (model.n, model.priors, model.fleets) = (self.n, self.priors.clone(), self.fleets.clone());
        (model.steps_per_year, model.msy_type) = (self.steps_per_year, self.msy_type);
        (model.robust_catches, model.starts) = (self.robust_catches, self.starts);
        model
    }
}
