//! From the keys and the data to the terms of a rule, and its catch.

use super::lengths::LengthIndicator;
use super::settings::{AdviceRule, HarvestRate, LastAdvice, Trigger};
use crate::analysis::advice_rule::{Outcome, Rule, TRIGGER_MULTIPLIER, Terms, index_means};
use crate::error::list_some;
use crate::numerics::statistics::mean;
use crate::stock::{ProductionData, SeriesType, Span, Year, YearSeries};
use crate::{Error, Result};

/// What a rule works from.
pub struct Evidence<'a> {
    pub keys: &'a AdviceRule,
    pub data: ProductionData,
    /// From its first value to its last. A zero is a value, since a survey can find no fish.
    pub index: YearSeries,
    pub lengths: Option<LengthIndicator>,
}

pub struct Calculation {
    pub terms: Terms,
    pub outcome: Outcome,
    /// The means whose ratio is r: the recent and the earlier.
    pub index_means: [f64; 2],
    /// The whole of the last advice, and of this one, with the discards that survive.
    pub last_advice: f64,
    pub catch: f64,
    pub years: Span,
}

/// The series that the keys name, or the only one.
pub fn index_of(keys: &AdviceRule, data: &ProductionData) -> Result<YearSeries> {
    let indices = data.series.iter().filter(|series| series.values.iter().any(|(_, value)| !value.is_nan()));
    let names = indices.clone().map(|series| &series.name);
    let series = match (&keys.index, &indices.clone().collect::<Vec<_>>()[..]) {
        (_, []) => return Err(Error::new("the index has no values")),
        (None, [only]) => *only,
        (None, _) => {
            return Err(Error::new(format!("a rule has one index; set `index` to one of {}", list_some(names))));
        }
        (Some(name), all) => *all
            .iter()
            .find(|series| series.name == *name)
            .ok_or_else(|| Error::setting("index", format!("there is no index `{name}`")).suggest(name, names))?,
    };
    let value = |year| if series.kind == SeriesType::CE { series.abundance(year) } else { series.values.get(year) };
    let mut years = series.values.years().iter().filter(|&year| value(year).is_some());
    let first = years.next().ok_or_else(|| Error::new("the index has no values"))?;
    Ok(YearSeries::from_fn(Span::new(first, years.next_back().unwrap_or(first)), |year| {
        value(year).unwrap_or(f64::NAN)
    }))
}

impl Evidence<'_> {
    pub fn calculate(&self) -> Result<Calculation> {
        let (keys, last) = (self.keys, self.index.years().last);
        let survival = self.survival()?;
        let (last_advice, reference_catch) = self.last_advice()?;
        let index_means = index_means(std::array::from_fn(|back| self.index.get(last - 4 + back as Year)));
        if keys.rule != Rule::Chr && !index_means[1].is_normal() {
            let message = format!(
                "the {} rule needs an index above zero in {}, to set the last two years against",
                keys.rule.name(),
                Span::new(last - 4, last - 2)
            );
            return Err(Error::new(message));
        }
        let terms = Terms {
            reference_catch,
            index_ratio: index_means[0] / index_means[1],
            length_ratio: self
                .lengths
                .as_ref()
                .and_then(|lengths| lengths.ratio(lengths.last_year))
                .unwrap_or(f64::NAN),
            harvest_rate: if keys.rule == Rule::Chr { self.harvest_rate()? } else { f64::NAN },
            index: mean(self.present_years().iter().filter_map(|year| self.index.get(year))),
            index_trigger: self.trigger()?,
            multiplier: keys.multiplier.unwrap_or(keys.rule.multiplier(keys.growth_rate)),
        };
        let outcome = keys.rule.apply(&terms);
        let catch = outcome.catch / (1.0 - keys.discard_rate.unwrap_or(0.0) * survival);
        Ok(Calculation { terms, outcome, index_means, last_advice, catch, years: self.advice_years()? })
    }

    /// The years whose mean is I.
    pub fn present_years(&self) -> Span {
        self.index.years().tail(self.keys.index_years.unwrap_or(1))
    }

    fn advice_years(&self) -> Result<Span> {
        let last = self.data.years.last.max(self.index.years().last);
        let lengths = self.lengths.as_ref().filter(|_| self.keys.rule == Rule::Rfb);
        let last = lengths.map_or(last, |lengths| last.max(lengths.last_year));
        let first = self.keys.year.unwrap_or((self.data.years.last + 2).max(last + 1));
        if first <= last {
            return Err(Error::setting(
                "year",
                format!("the data run to {last}, so the advice must be for a later year"),
            ));
        }
        Ok(Span::new(first, first + self.keys.rule.years() - 1))
    }

    fn survival(&self) -> Result<f64> {
        match self.keys.discard_survival {
            Some(_) if self.keys.rule != Rule::Chr => {
                Err(Error::setting("discard_survival", "only the chr rule allows for it"))
            }
            Some(_) if self.keys.discard_rate.is_none() => {
                Err(Error::setting("discard_survival", "it needs `discard_rate`"))
            }
            Some(_) if self.data.discards.is_none() => {
                Err(Error::setting("discard_survival", "it needs the discards of each year")
                    .help("add the column `discards`"))
            }
            survival => Ok(survival.unwrap_or(0.0)),
        }
    }

    /// The catch less the discards that survive. A year without an estimate of discards has none in its catch.
    fn dead_catch(&self, year: Year) -> Option<f64> {
        let discards = self.data.discards.as_ref().and_then(|discards| discards.get(year)).unwrap_or(0.0);
        Some(self.data.total_catch(year)? - self.keys.discard_survival.unwrap_or(0.0) * discards)
    }

    /// The dead catch over the index.
    pub fn harvest(&self, year: Year) -> Option<f64> {
        Some(self.dead_catch(year)? / self.index.get(year).filter(|&index| index > 0.0)?)
    }

    /// The whole of it, and A, which is without the discards that survive.
    fn last_advice(&self) -> Result<(f64, f64)> {
        match (self.keys.last_advice, self.keys.discard_survival, self.keys.last_advice_discards) {
            (LastAdvice::Given(catch), None, _) => Ok((catch, catch)),
            (LastAdvice::Given(catch), Some(survival), Some(discards)) if discards < catch => {
                Ok((catch, catch - survival * discards))
            }
            (LastAdvice::Given(_), ..) => Err(Error::setting(
                "discard_survival",
                "it needs `last_advice_discards`, which must be less than `last_advice`",
            )),
            (LastAdvice::Mean { mean_catch: years }, ..) => {
                let missing = list_some(years.iter().filter(|&year| self.data.total_catch(year).is_none()));
                let whole = mean(years.iter().filter_map(|year| self.data.total_catch(year)));
                if !missing.is_empty() || whole == 0.0 {
                    let years = if missing.is_empty() { years.to_string() } else { missing };
                    return Err(Error::setting("last_advice", format!("there is no catch in {years}")));
                }
                Ok((whole, mean(years.iter().filter_map(|year| self.dead_catch(year)))))
            }
        }
    }

    fn trigger(&self) -> Result<f64> {
        let (year, multiplier) = match self.keys.index_trigger {
            Some(Trigger::Given(trigger)) => return Ok(trigger),
            Some(Trigger::Multiple { year, multiplier }) => (year, multiplier),
            None => (None, None),
        };
        let candidates = self.index.iter().filter(|&(own, value)| value > 0.0 && year.is_none_or(|year| year == own));
        let lowest = candidates.map(|point| point.1).reduce(f64::min).ok_or_else(|| {
            let years = year.map_or(self.index.years(), Span::from);
            Error::setting("index_trigger", format!("the index has no value above zero in {years}"))
        })?;
        Ok(lowest * multiplier.unwrap_or(TRIGGER_MULTIPLIER))
    }

    /// The years whose harvest rates make up H, unless that is given.
    pub fn harvest_years(&self) -> Vec<Year> {
        let counts = |&year: &Year| match self.keys.harvest_rate {
            Some(HarvestRate::Given(_)) => false,
            Some(HarvestRate::Multiple { years: Some(years), .. }) => years.contains(year),
            _ => self.lengths.as_ref().is_some_and(|lengths| lengths.ratio(year) >= Some(1.0)),
        };
        self.index.years().iter().filter(counts).filter(|&year| self.harvest(year).is_some()).collect()
    }

    fn harvest_rate(&self) -> Result<f64> {
        let (years, multiplier) = match self.keys.harvest_rate {
            Some(HarvestRate::Given(rate)) => return Ok(rate),
            Some(HarvestRate::Multiple { years, multiplier }) => (years, multiplier),
            None => (None, None),
        };
        years.map_or(Ok(()), |years| self.index.years().require(years, "harvest_rate", "the years of the index"))?;
        match (mean(self.harvest_years().into_iter().filter_map(|year| self.harvest(year))), years) {
            (rate, _) if rate > 0.0 => Ok(rate * multiplier.unwrap_or(1.0)),
            (_, Some(years)) => {
                Err(Error::setting("harvest_rate", format!("no year of {years} has both a catch and an index")))
            }
            (_, None) => Err(Error::new(
                "no year with a catch and an index has a mean length of at least L(F=M), so chr has no harvest rate",
            )
            .help("give a `harvest_rate` that simulations support, or use another rule")),
        }
    }
}
