//! The keys of an `advice_rule` step.

use camino::Utf8PathBuf;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::analysis::advice_rule::Rule;
use crate::formats::tables::DecimalMark;
use crate::stock::{Span, Year};

/// Advises a catch by one of ICES's rules for stocks without a model. Give it a `series` step as `input`, or a table of
/// `data`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct AdviceRule {
    /// The rule.
    pub rule: Rule,
    /// A CSV file or workbook with the columns `year` and `index`, and `catch`, `landings` and `discards` where needed.
    #[schemars(with = "Option<String>")]
    pub data: Option<Utf8PathBuf>,
    /// The sheet of `data`, in a workbook with several.
    pub sheet: Option<String>,
    /// The decimal mark of the tables, where a file leaves it in doubt.
    pub decimal_mark: Option<DecimalMark>,
    /// The years of the series to use. Default: all.
    pub years: Option<Span>,
    /// The name of the index, or of its column. Default: the only one.
    pub index: Option<String>,
    /// A table of the catch's length frequencies, with the columns `year`, `length` and `numbers`.
    #[schemars(with = "Option<String>")]
    pub lengths: Option<Utf8PathBuf>,
    /// The sheet of `lengths`, in a workbook with several.
    pub lengths_sheet: Option<String>,
    /// The first year to advise for. Default: the second after the last catch.
    #[schemars(range(min = 0, max = 9999))]
    pub year: Option<Year>,
    /// The last advised catch, or `{ mean_catch = [first, last] }` where the catches were far from it.
    pub last_advice: LastAdvice,
    /// The discards within `last_advice`, which `discard_survival` needs.
    #[schemars(range(min = 0))]
    pub last_advice_discards: Option<f64>,
    /// Lc. Or `{ pool = [first, last] }` takes it from those years' lengths together, and `{ mean = [first, last] }` is
    /// the mean of its yearly values. Default: the last five years of lengths, pooled.
    pub first_capture_length: Option<FirstCapture>,
    /// Whether the mean length includes the class at Lc. Default: true.
    pub include_first_capture: Option<bool>,
    /// The von Bertalanffy L∞, in the unit of the lengths.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub asymptotic_length: Option<f64>,
    /// M/k. Default: 1.5.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub mortality_over_growth: Option<f64>,
    /// L(F=M), in place of `asymptotic_length`.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub reference_length: Option<f64>,
    /// The von Bertalanffy k. It chooses the multiplier of rfb, and shows whether the rule suits the stock.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub growth_rate: Option<f64>,
    /// The precautionary multiplier. Default: 0.5, but for rfb 0.9, or 0.95 if k is below 0.2.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub multiplier: Option<f64>,
    /// Itrigger, or `{ year, multiplier }` for a multiple of one year's index. Default: 1.4 times the lowest.
    pub index_trigger: Option<Trigger>,
    /// How many of the last years are averaged for the index's present value. Default: 1.
    #[schemars(range(min = 1, max = 100))]
    pub index_years: Option<u32>,
    /// For chr, the target catch over index, or `{ years = [first, last], multiplier }` for a multiple of its mean in those
    /// years. Default: its mean in the years whose mean length is at least L(F=M).
    pub harvest_rate: Option<HarvestRate>,
    /// The share of the advised catch that will be discarded.
    #[schemars(range(min = 0), extend("exclusiveMaximum" = 1))]
    pub discard_rate: Option<f64>,
    /// For chr, the share of the discards that survive.
    #[schemars(range(min = 0, max = 1))]
    pub discard_survival: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
pub enum LastAdvice {
    Given(#[schemars(extend("exclusiveMinimum" = 0))] f64),
    Mean {
        /// The years whose mean catch stands for it.
        mean_catch: Span,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
pub enum FirstCapture {
    Given(#[schemars(extend("exclusiveMinimum" = 0))] f64),
    Pooled {
        /// The years whose lengths are summed.
        pool: Span,
    },
    Mean {
        /// The years whose values are averaged.
        mean: Span,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
pub enum Trigger {
    Given(#[schemars(extend("exclusiveMinimum" = 0))] f64),
    Multiple {
        /// The year whose index is multiplied. Default: that of the lowest.
        year: Option<Year>,
        /// What that index is multiplied by. Default: 1.4.
        #[schemars(extend("exclusiveMinimum" = 0))]
        multiplier: Option<f64>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
pub enum HarvestRate {
    Given(#[schemars(extend("exclusiveMinimum" = 0))] f64),
    Multiple {
        /// The years whose rates are averaged. Default: those whose mean length is at least L(F=M).
        years: Option<Span>,
        /// What their mean is multiplied by. Default: 1.
        #[schemars(extend("exclusiveMinimum" = 0))]
        multiplier: Option<f64>,
    },
}

impl AdviceRule {
    /// Whether the lengths have a say in the catch.
    pub(super) fn needs_lengths(&self) -> bool {
        let has_own_rate =
            matches!(self.harvest_rate, Some(HarvestRate::Given(_) | HarvestRate::Multiple { years: Some(_), .. }));
        self.rule == Rule::Rfb || (self.rule == Rule::Chr && !has_own_rate)
    }

    /// The keys that are set but have no effect, each with what it needs.
    pub(super) fn unused(&self) -> Vec<String> {
        let (no_lengths, is_given) = (self.lengths.is_none(), self.reference_length.is_some());
        let keys = [
            (self.harvest_rate.is_some() && self.rule != Rule::Chr, "harvest_rate", "only chr has one"),
            (self.first_capture_length.is_some() && no_lengths, "first_capture_length", "there are no `lengths`"),
            (self.asymptotic_length.is_some() && no_lengths, "asymptotic_length", "there are no `lengths`"),
            (is_given && no_lengths, "reference_length", "there are no `lengths`"),
            (self.asymptotic_length.is_some() && is_given, "asymptotic_length", "`reference_length` is given"),
            (self.mortality_over_growth.is_some() && is_given, "mortality_over_growth", "`reference_length` is given"),
            (
                self.last_advice_discards.is_some() && self.discard_survival.is_none(),
                "last_advice_discards",
                "there is no `discard_survival`",
            ),
        ];
        keys.into_iter().filter(|key| key.0).map(|(_, key, why)| format!("`{key}` is not used, since {why}")).collect()
    }
}
