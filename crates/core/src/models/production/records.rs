//! The rules for missing and zero values in a production model's data.

use super::{Conditioning, Production};
use crate::stock::{Series, SeriesType, Year};
use crate::{Error, Result};

impl Series {
    /// Refuses a series without any CV once, rather than in every year.
    #[doc(hidden)]
    pub fn check_cv(&self, model: &Production) -> Result<()> {
        let is_observed = self.values.years().iter().any(|year| self.abundance(year).is_some());
        if model.objective.uses_cv() && is_observed && self.cv.iter().all(|(_, cv)| cv.is_nan()) {
            let error = Error::new(format!("series `{}` has no CV, which this objective needs", self.name));
            return Err(error.help("set its `cv`, under `series`"));
        }
        Ok(())
    }

    fn starts_after(&self, year: Year) -> bool {
        self.catch.iter().find(|(_, catch)| !catch.is_nan()).is_some_and(|(first, _)| year < first)
    }

    /// Refuses a year's record that `model` cannot use: the guide's Table 3.
    #[doc(hidden)]
    pub fn check(&self, year: Year, model: &Production) -> Result<()> {
        let (value, catch) = (self.values.get(year), self.catch.get(year));
        let (has_effort, on_yield) = (self.kind == SeriesType::CE, model.conditioning == Conditioning::Yield);
        let measure = self.kind.measure();
        let (fault, help) = match (value, catch) {
            (_, None) if self.kind.is_fishery() && on_yield && self.starts_after(year) => (
                "no catch".to_owned(),
                "the fit starts with the catches: leave out the years before them with `years`, or write 0 if there was no fishing",
            ),
            (_, None) if self.kind.is_fishery() && on_yield => (
                "no catch".to_owned(),
                "a fit conditioned on yield needs every catch; write 0 for a year without fishing",
            ),
            (None, _) if self.kind.is_fishery() && !on_yield => {
                (format!("no {measure}"), "a fit conditioned on effort needs every year's effort; condition on yield")
            }
            (Some(0.0), _) if !has_effort => {
                (format!("a zero {measure}"), "the stock is never extinct; write -1 for a missing value")
            }
            (Some(0.0), Some(catch)) if catch > 0.0 => {
                ("a catch but zero effort".to_owned(), "write -1 for a missing effort")
            }
            (Some(effort), Some(0.0)) if has_effort && effort > 0.0 => {
                ("effort but a zero catch".to_owned(), "that is a CPUE of zero, which is never allowed")
            }
            (_, None) if self.kind == SeriesType::CC => {
                ("no catch".to_owned(), "conditioned on effort, a CC series needs its catch to give the effort")
            }
            _ if model.objective.uses_cv() && self.abundance(year).is_some() && self.cv.get(year) <= Some(0.0) => {
                ("no CV above 0".to_owned(), "maximum likelihood and MAP need a CV for every observation")
            }
            _ => return Ok(()),
        };
        Err(Error::new(format!("series `{}` has {fault} in {year}", self.name)).help(help))
    }
}
