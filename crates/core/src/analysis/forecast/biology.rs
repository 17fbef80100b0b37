//! The weights, M, maturity and discards of each projected year.

use super::practice::DiscardSplit;
use super::settings::Forecast;
use crate::dynamics::{Biology, Input};
use crate::error::list_some;
use crate::numerics::statistics::mean;
use crate::stock::{Age, AgeTable, CatchParts, Span, Stock, Year};
use crate::{Result, Warning};

/// Where each year's biology comes from.
pub struct Sources<'a> {
    settings: &'a Forecast,
    stock: &'a Stock,
    pub averaged: Span,
    pub discard_years: Span,
    pub uses_observed: bool,
}

/// The mean of the values that `table` has in `years`. A year after the catches may have no catch weights, and if it
/// is the only year, the `last` catch year stands in.
fn average(table: &AgeTable, years: Span, age: Age, last: Year) -> f64 {
    Some(mean(years.iter().filter_map(|year| table.get(year, age))))
        .filter(|mean| !mean.is_nan())
        .or(table.get(last, age))
        .unwrap_or(0.0)
}

impl<'a> Sources<'a> {
    pub fn new(settings: &'a Forecast, stock: &'a Stock, assessed: Span) -> Result<Self> {
        let averaged = settings.averaged("biology_years", settings.biology_years, assessed)?;
        for (input, years) in Input::ALL.into_iter().filter_map(|input| Some((input, averaged.overlap(stock.years())?)))
        {
            stock.require(input.of(stock), years, input.words(), "a projection")?;
        }
        let discard_years = settings.averaged("discard_years", settings.discard_years, assessed)?;
        let usual = settings.draws.is_some() || assessed.last > stock.years().last;
        Ok(Self {
            settings,
            stock,
            averaged,
            discard_years: discard_years.overlap(stock.years()).unwrap_or(stock.years().tail(1)),
            uses_observed: settings.observed_biology.unwrap_or(usual),
        })
    }

    fn given(&self, input: Input, year: Year) -> Option<&[f64]> {
        self.settings.biology.as_ref()?.get(input, year)
    }

    fn given_landing_weights(&self, year: Year) -> Option<&[f64]> {
        self.settings.biology.as_ref()?.landing_weights(year)
    }

    fn mean(&self, input: Input, age: Age) -> f64 {
        average(input.of(self.stock), self.averaged, age, self.stock.years().last)
    }

    fn value(&self, input: Input, year: Year, age: Age) -> f64 {
        let given = self.given(input, year).map(|values| values[self.stock.ages().offset(age)]);
        let observed = input.of(self.stock).get(year, age).filter(|_| self.uses_observed);
        given.or(observed).unwrap_or_else(|| self.mean(input, age))
    }

    /// Whether the year has anything but the means.
    fn is_own(&self, year: Year) -> bool {
        let is_observed = |input: Input| self.uses_observed && input.of(self.stock).years().contains(year);
        self.given_landing_weights(year).is_some()
            || Input::ALL.into_iter().any(|input| self.given(input, year).is_some() || is_observed(input))
    }

    /// That of each of `years`, as far as they differ. The last stands for all the years after it.
    pub fn of_years(&self, years: Span) -> Vec<Biology> {
        let last = years.iter().rfind(|&year| self.is_own(year)).map_or(years.first, |year| year + 1);
        (years.first..=last).map(|year| self.of_year(year)).collect()
    }

    fn of_year(&self, year: Year) -> Biology {
        let mut biology = Biology::from_fn(self.stock, |input, age| self.value(input, year, age));
        biology.split_by_weight(self.stock, self.discard_years, self.settings.discard_rate.as_ref());
        match (self.settings.discard_split.unwrap_or_default(), &self.stock.catch_parts) {
            (DiscardSplit::ByNumber, Some(parts)) => self.split_by_number(&mut biology, parts, year),
            (DiscardSplit::ByTotal, Some(parts)) => {
                let landed = self.landed_share_of_total(parts);
                biology.ages.iter_mut().for_each(|age| age.landed = landed);
            }
            _ => {}
        }
        biology
    }

    /// Landings are the landed numbers times their own weight, and discards are the rest of the catch.
    fn split_by_number(&self, biology: &mut Biology, parts: &CatchParts, year: Year) {
        for (own, age) in biology.ages.iter_mut().zip(self.stock.ages()) {
            let share = |year| {
                let (landed, discarded) =
                    (parts.landing_numbers.get(year, age)?, parts.discard_numbers.get(year, age)?);
                (landed + discarded > 0.0).then(|| landed / (landed + discarded))
            };
            let number = Some(mean(self.discard_years.iter().filter_map(share))).filter(|share| share.is_finite());
            let usual = average(&parts.landing_weights, self.averaged, age, self.stock.years().last);
            let over_catch_weight = match (self.given_landing_weights(year), self.given(Input::CatchWeights, year)) {
                (Some(given), _) => given[self.stock.ages().offset(age)] / own.catch_weight,
                (None, Some(_)) => usual / self.mean(Input::CatchWeights, age),
                (None, None) => usual / own.catch_weight,
            };
            own.landed_number = Some(number.unwrap_or(1.0));
            own.landed =
                number.map(|number| number * over_catch_weight).filter(|share| share.is_finite()).unwrap_or(1.0);
        }
    }

    /// Means of shares and of weights need not add up exactly, so only a clear excess counts.
    fn negative_discards(&self, biologies: &[Biology]) -> Option<Warning> {
        let is_negative = |&age: &Age| biologies.iter().any(|own| own.ages[self.stock.ages().offset(age)].landed > 1.1);
        let ages = list_some(self.stock.ages().iter().filter(is_negative));
        let text = format!(
            "the landings weigh more than the catch at age {ages}, so the discards there are negative; check the weights"
        );
        (!ages.is_empty()).then(|| Warning::note("negative_discards", text))
    }

    fn landed_share_of_total(&self, parts: &CatchParts) -> f64 {
        let share = |year| {
            let landed = parts.landing_numbers.weighed(&parts.landing_weights, year);
            Some(landed / (landed + parts.discard_numbers.weighed(&parts.discard_weights, year)))
                .filter(|share| share.is_finite())
        };
        Some(mean(self.discard_years.iter().filter_map(share))).filter(|share| share.is_finite()).unwrap_or(1.0)
    }

    /// Names doubtful means, and the data of `projected` years that the means take the place of unasked.
    /// `biologies` are those of these years.
    pub fn warnings(&self, projected: Span, biologies: &[Biology]) -> Vec<Warning> {
        let zeros = Biology::warnings(self.stock, self.averaged).into_iter();
        let mut warnings: Vec<Warning> = zeros.map(|text| Warning::note("zero_weight", text)).collect();
        warnings.extend(self.negative_discards(biologies));
        let is_dropped = |input: Input, year| {
            let differs = |age| {
                input
                    .of(self.stock)
                    .get(year, age)
                    .is_some_and(|own| (own - self.value(input, year, age)).abs() > 1e-9 * own)
            };
            self.given(input, year).is_none() && self.stock.ages().iter().any(differs)
        };
        let years =
            list_some(projected.iter().filter(|&year| Input::ALL.into_iter().any(|input| is_dropped(input, year))));
        let inputs = Input::ALL.into_iter().filter(|&input| projected.iter().any(|year| is_dropped(input, year)));
        if !years.is_empty() && self.settings.observed_biology.is_none() {
            let text = format!(
                "the data have {} for {years}, and the forecast takes the means of {} instead; set `observed_biology` to choose",
                list_some(inputs.map(Input::words)),
                self.averaged
            );
            warnings.push(Warning::note("unused_biology", text));
        }
        warnings
    }
}
