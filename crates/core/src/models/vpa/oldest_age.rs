//! Where F at the oldest true age comes from: §7.2 and §9.2.2.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::list_some;
use crate::numerics::statistics::mean;
use crate::stock::{Age, AgeTable, Span, Stock, Year};
use crate::{Error, Result};

/// Ties F at the oldest true age to the ages before it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct OldestAgeF {
    /// F at the oldest true age, as a multiple of the mean F of the ages before it.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub ratio: f64,
    /// The mean is over this many ages.
    #[schemars(range(min = 1))]
    pub ages: u32,
}

impl Default for OldestAgeF {
    fn default() -> Self {
        Self { ratio: 1.0, ages: 3 }
    }
}

impl OldestAgeF {
    /// F at the age `oldest` in `year`, from as many of the younger ages in `f` as exist.
    pub(crate) fn extend(self, f: &AgeTable, year: Year, oldest: Age) -> f64 {
        let younger = Span::new(f.ages().first, oldest - 1).tail(self.ages);
        self.ratio * mean(younger.iter().map(|age| f[(year, age)]))
    }
}

/// How F at the oldest true age is set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum OldestAgeRule {
    /// The same F in every year.
    Constant(#[schemars(range(min = 0, max = 20))] f64),
    /// An F for each catch year, oldest first.
    ByYear(#[schemars(inner(range(min = 0, max = 20)))] Vec<f64>),
    /// The index's file 9.
    File(IndexFile),
    /// Backwards extension from the younger ages.
    Extension(OldestAgeF),
}

/// The word that takes a setting's values from the stock's index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum IndexFile {
    /// The file that the index lists.
    File,
}

impl Default for OldestAgeRule {
    fn default() -> Self {
        Self::Extension(OldestAgeF::default())
    }
}

impl OldestAgeRule {
    /// The rule with the file's values in place of the file. The last year may be lacking if it is `given_apart`.
    pub(crate) fn resolved(&self, stock: &Stock, given_apart: bool) -> Result<Self> {
        let years = stock.years();
        let needed = Span::new(years.first, years.last - Year::from(given_apart));
        match self {
            Self::ByYear(given) if given.len() != years.len() && given.len() != needed.len() => Err(Error::new(
                format!("expected {} values, for the years {years}, found {}", years.len(), given.len()),
            )),
            Self::File(_) => from_file(stock, needed).map(Self::ByYear),
            _ => Ok(self.clone()),
        }
        .map_err(|error| error.in_keys(["oldest_age_f"]))
    }

    /// The rule without the last `years` years.
    pub(crate) fn peeled(mut self, years: i32) -> Self {
        if let Self::ByYear(given) = &mut self {
            given.truncate(given.len().saturating_sub(years as usize));
        }
        self
    }
}

fn from_file(stock: &Stock, years: Span) -> Result<Vec<f64>> {
    let help = "take it from the younger ages, as in `oldest_age_f = { ratio = 1.0, ages = 3 }`";
    let Some(file) = &stock.oldest_age_f else {
        return Err(Error::new(super::lacks_file(stock, 9)).help(help));
    };
    let gaps: Vec<Year> = years.iter().filter(|&year| file.get(year).is_none()).collect();
    if !gaps.is_empty() {
        return Err(Error::new(format!("the index's file 9 has no F in {}", list_some(gaps))).help(help));
    }
    Ok(years.iter().map(|year| file[year]).collect())
}
