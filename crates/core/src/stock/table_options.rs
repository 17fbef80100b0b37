//! The choices of the Lowestoft suite's output menus: Darby & Flatman (1994), §6.4, §11 and Appendix 2.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::Faults;
use crate::stock::Span;
use crate::{Error, Result};

/// The means in the tables of every age-structured fit, and which of those tables reports show.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct TableOptions {
    /// The mean F that scales relative F and stands in tables 16 and 17. Everywhere else Fbar is the plain mean.
    pub(crate) reference_f: ReferenceF,
    /// More ranges of ages for a plain mean F, beside `fbar_ages`.
    #[doc(hidden)]
    pub other_fbar_ages: Vec<Span>,
    /// The ages of the weighted means FBARC, FBARP and FBARS. Default: all.
    #[doc(hidden)]
    pub weighted_f_ages: Option<Span>,
    /// The exploitation pattern of FBARS, with a value for each age. Default: the mean F of the last three years,
    /// scaled to a mean of 1 over `fbar_ages`.
    #[schemars(inner(range(min = 0)))]
    #[doc(hidden)]
    pub selection: Option<Vec<f64>>,
    /// The ranges of years for the means of F and relative F at each age. Default: the last three years.
    #[doc(hidden)]
    pub f_mean_years: Option<Vec<Span>>,
    /// The ranges of years for the geometric and arithmetic means of N at each age. Default: all but the last two.
    #[doc(hidden)]
    pub n_mean_years: Option<Vec<Span>>,
    /// The tables to add to each fit's section of a report, by their numbers in VPA 3.1. 18 stands for 1 to 7, and
    /// 19 for 8 to 17. All are written as CSV files in any case.
    #[schemars(inner(range(min = 1, max = 19)))]
    pub(crate) show: Vec<u32>,
}

/// The kind of mean that describes a year's F.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ReferenceF {
    /// The plain mean over `fbar_ages`.
    #[default]
    Fbar,
    /// The mean weighted by the catch per recruit.
    Fbarc,
}

impl TableOptions {
    /// Refuses ages and years outside the stock's `years` and `ages`.
    #[doc(hidden)]
    pub fn check(&self, years: Span, ages: Span) -> Result<()> {
        let mut faults = Faults::default();
        for (key, asked, own, what) in [
            ("other_fbar_ages", &self.other_fbar_ages[..], ages, "the stock's ages"),
            ("weighted_f_ages", self.weighted_f_ages.as_slice(), ages, "the stock's ages"),
            ("f_mean_years", self.f_mean_years.as_deref().unwrap_or_default(), years, "the catch years"),
            ("n_mean_years", self.n_mean_years.as_deref().unwrap_or_default(), years, "the catch years"),
        ] {
            for &span in asked {
                faults.keep(own.require(span, key, what));
            }
        }
        match &self.selection {
            Some(given) if given.len() != ages.len() => {
                let message = format!("expected {} values, for ages {ages}, found {}", ages.len(), given.len());
                faults.add(Error::setting("selection", message));
            }
            Some(given) if given.iter().all(|&value| value == 0.0) => {
                faults.add(Error::setting("selection", "at least one value must be above zero"));
            }
            _ => {}
        }
        faults.finish()
    }

    #[doc(hidden)]
    pub fn is_catch_weighted(&self) -> bool {
        self.reference_f == ReferenceF::Fbarc
    }

    /// Whether reports show the table with this number.
    #[doc(hidden)]
    pub fn shows(&self, number: u32) -> bool {
        self.show.contains(&number) || self.show.contains(&if number <= 7 { 18 } else { 19 })
    }
}
