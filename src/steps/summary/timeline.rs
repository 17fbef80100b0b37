//! The stock year by year, however it was assessed. The summary, the sheet and the upload all show this.

use std::collections::BTreeMap;

use super::indicators::{Indicator, Indicators};
use super::status::{Level, Standing, Status, levels};
use crate::analysis::forecast::Outlook;
use crate::analysis::reference_points::ReferencePoints;
use crate::analysis::{Interval, Uncertainty};
use crate::models::{Dataset, Quantity};
use crate::numerics::exp;
use crate::report::Format;
use crate::steps::fitted::Fitted;
use crate::stock::{AgeTable, Span, Stock, Year, YearSeries};

/// One quantity in the years that have it.
#[derive(Default)]
pub struct Track {
    /// Its name in CSV files.
    pub name: &'static str,
    pub label: String,
    /// The label with its unit.
    pub heading: String,
    pub values: BTreeMap<Year, f64>,
    pub limits: BTreeMap<Year, [f64; 2]>,
    /// Its reference points.
    pub levels: Vec<Level>,
}

/// A quantity that the assessment lacks has an empty track.
#[derive(Default)]
pub struct Timeline {
    pub recruitment: Track,
    pub total_biomass: Track,
    pub stock_size: Track,
    pub catch: Track,
    pub landings: Track,
    pub discards: Track,
    pub fishing_pressure: Track,
    /// That of the intervals, if there are any.
    pub level: Option<f64>,
    /// The year whose recruitment and SSB come from the forecast, if one does.
    pub forecast_year: Option<Year>,
}

impl Track {
    fn new(name: &'static str, label: &str, heading: &str, values: impl Iterator<Item = (Year, f64)>) -> Self {
        let values = values.filter(|(_, value)| value.is_finite()).collect();
        Self { name, label: label.to_owned(), heading: heading.to_owned(), values, ..Self::default() }
    }

    fn in_tonnes(name: &'static str, label: &str, values: impl Iterator<Item = (Year, f64)>) -> Self {
        Self::new(name, label, &format!("{label} (t)"), values)
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub fn get(&self, year: Year) -> Option<f64> {
        self.values.get(&year).copied()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Year, f64)> + Clone {
        self.values.iter().map(|(&year, &value)| (year, value))
    }

    pub fn years(&self) -> Option<Span> {
        Some(Span::new(*self.values.first_key_value()?.0, *self.values.last_key_value()?.0))
    }

    pub fn status(&self, year: Year) -> Option<Status> {
        let status = Status::against(year, self.get(year)?, &self.levels);
        Some(Status { interval: self.limits.get(&year).copied(), ..status })
    }

    /// In its last year.
    pub fn latest(&self) -> Option<Status> {
        self.status(self.years()?.last)
    }

    /// Rates and ratios are rounded as ICES does, and amounts are not.
    pub fn format(&self) -> Format {
        match self.name {
            "fbar" | "f_fmsy" | "b_bmsy" | "fishing_pressure" => Format::Ices,
            _ => Format::suiting(self.values.values().copied()),
        }
    }

    /// 95% limits, from the standard errors of the logarithms.
    fn add_normal_limits(&mut self, errors: &YearSeries) {
        let ends = |(year, value): (Year, f64)| {
            Some((year, errors.get(year).map(|error| [-1.96, 1.96].map(|z| value * exp(z * error)))?))
        };
        self.limits = self.iter().filter_map(ends).collect();
    }

    /// In years where a VPA has converged, the replicates differ from the estimate only by the solver's tolerance. An
    /// end that close is the estimate, so that a low value does not come out above it.
    fn add_limits(&mut self, interval: &Interval) {
        let is_apart = |end: f64| (end - interval.estimate).abs() > 1e-6 * interval.estimate;
        let ends = [interval.lower, interval.upper];
        if self.values.contains_key(&interval.year) && ends.iter().all(|end| end.is_finite()) {
            self.limits.insert(interval.year, ends.map(|end| if is_apart(end) { end } else { interval.estimate }));
        }
    }
}

impl Timeline {
    /// Fishing ends with the last catch. The stock goes on to the year after, if the fit or a forecast has it.
    pub fn of_fit(
        fitted: &Fitted,
        uncertainty: Option<&Uncertainty>,
        outlook: Option<&Outlook>,
        points: &ReferencePoints,
    ) -> Self {
        let last = fitted.data.years().last;
        let track = |quantity: Quantity, until: Year| {
            let values = fitted.fit.trend(quantity).into_iter().flat_map(YearSeries::iter);
            let values = values.filter(|&(year, _)| year <= until);
            let mut track = Track::new(quantity.name(), quantity.label(), &quantity.heading(), values);
            let intervals = uncertainty.iter().flat_map(|uncertainty| &uncertainty.intervals);
            intervals.filter(|interval| interval.quantity == quantity).for_each(|interval| track.add_limits(interval));
            let trend = fitted.fit.trends.iter().find(|trend| trend.quantity == quantity);
            if let Some(errors) = trend.and_then(|trend| trend.log_se.as_ref()).filter(|_| uncertainty.is_none()) {
                track.add_normal_limits(errors);
            }
            Track { levels: levels(quantity, points), ..track }
        };
        let mut timeline = Self { level: uncertainty.map(|uncertainty| uncertainty.level), ..Self::default() };
        match &fitted.data {
            Dataset::ByAge(stock) => {
                timeline.recruitment = track(Quantity::Recruitment, last + 1);
                timeline.total_biomass = track(Quantity::Tsb, last + 1);
                timeline.stock_size = track(Quantity::Ssb, last + 1);
                timeline.fishing_pressure = track(Quantity::Fbar, last);
                timeline.catch = Track { limits: BTreeMap::new(), ..track(Quantity::Catch, last) };
                timeline.share_out_catch(stock);
                if let Some(outlook) = outlook {
                    timeline.add_year_after(last, outlook);
                    if outlook.premises.is_topped_up {
                        timeline.landings =
                            Track::in_tonnes("landings", "Landings", std::mem::take(&mut timeline.catch).iter());
                    }
                }
            }
            Dataset::Yearly(data) => {
                timeline.stock_size = track(Quantity::BBmsy, last + 1);
                timeline.fishing_pressure = track(Quantity::FFmsy, last);
                let catches = data.years.iter().filter_map(|year| Some((year, data.total_catch(year)?)));
                timeline.catch = Track::new("catch", "Catch", "Catch", catches);
            }
        }
        timeline.level = timeline.level.or((!timeline.stock_size.limits.is_empty()).then_some(0.95));
        timeline
    }

    /// A fit without ages may know its catch's parts and its own reference points.
    pub fn refine(&mut self, indicators: &Indicators) {
        let own = Self::of_indicators(indicators);
        (self.landings, self.discards) = (own.landings, own.discards);
        self.stock_size.levels = own.stock_size.levels;
        self.fishing_pressure.levels = own.fishing_pressure.levels;
    }

    pub fn of_indicators(indicators: &Indicators) -> Self {
        let track = |name, indicator: &Indicator, is_floor| {
            let level =
                |(name, value): (String, f64)| Level { name, value, beyond: Standing::Caution, is_floor, unit: "" };
            let track = Track::new(name, &indicator.label, &indicator.label, indicator.values.iter());
            Track { levels: Vec::from_iter(indicator.point.clone().map(level)), ..track }
        };
        let weight = |name, label, values: &Option<YearSeries>| {
            Track::in_tonnes(name, label, values.iter().flat_map(YearSeries::iter))
        };
        let pressure =
            indicators.fishing_pressure.as_ref().map(|indicator| track("fishing_pressure", indicator, false));
        let mut stock_size = track("stock_size", &indicators.stock_size, true);
        let blim = |value| Level { name: "Blim".to_owned(), value, beyond: Standing::Bad, is_floor: true, unit: "" };
        stock_size.levels.extend(indicators.blim.map(blim));
        Self {
            stock_size,
            fishing_pressure: pressure.unwrap_or_default(),
            catch: weight("catch", "Catch", &indicators.catch),
            landings: weight("landings", "Landings", &indicators.landings),
            discards: weight("discards", "Discards", &indicators.discards),
            ..Self::default()
        }
    }

    /// From the first year of any track to the last.
    pub fn years(&self) -> Option<Span> {
        let tracks = [&self.recruitment, &self.stock_size, &self.catch, &self.landings, &self.fishing_pressure];
        tracks.into_iter().filter_map(Track::years).reduce(|a, b| Span::new(a.first.min(b.first), a.last.max(b.last)))
    }

    /// The reported catch is shared out by the sums of products, so that the parts add up to it.
    fn share_out_catch(&mut self, stock: &Stock) {
        let parts = self.catch.iter().filter_map(|(year, catch)| Some((year, catch, landed_share(stock, year)?)));
        self.landings =
            Track::in_tonnes("landings", "Landings", parts.clone().map(|(year, all, share)| (year, all * share)));
        self.discards =
            Track::in_tonnes("discards", "Discards", parts.map(|(year, all, share)| (year, all * (1.0 - share))));
    }

    /// The forecast's first year, unless it starts from the fit's own estimates of that year.
    fn add_year_after(&mut self, last: Year, outlook: &Outlook) {
        let year = last + 1;
        let Some(outcome) = outlook.intermediate.years.iter().find(|outcome| outcome.year == year) else { return };
        if !outlook.premises.starts_as_assessed {
            self.forecast_year = Some(year);
            for track in [&mut self.recruitment, &mut self.total_biomass, &mut self.stock_size] {
                track.values.remove(&year);
                track.limits.remove(&year);
            }
            self.recruitment.values.insert(year, outcome.recruitment);
            self.stock_size.values.insert(year, outcome.ssb);
            let intervals = outlook.intermediate.spreads.iter().map(|spread| &spread.ssb.interval);
            intervals
                .filter(|interval| interval.year == year)
                .for_each(|interval| self.stock_size.add_limits(interval));
        }
    }
}

fn landed_share(stock: &Stock, year: Year) -> Option<f64> {
    let parts = stock.catch_parts.as_ref()?;
    let weight = |numbers: &AgeTable, weights: &AgeTable| -> f64 {
        let caught = stock.ages().iter().map(|age| (year, age)).filter(|&cell| numbers[cell] != 0.0);
        caught.map(|cell| numbers[cell] * weights[cell]).fold(0.0, |sum, weight| sum + weight)
    };
    let landed = weight(&parts.landing_numbers, &parts.landing_weights);
    Some(landed / (landed + weight(&parts.discard_numbers, &parts.discard_weights)))
}

#[cfg(test)]
mod tests {
    use serde_json::{from_value, json};

    use super::*;

    #[test]
    fn an_end_that_differs_from_the_estimate_only_by_rounding_is_the_estimate() {
        let mut track = Track::new("ssb", "", "", (2001..2004).map(|year| (year, 100.0)));
        for (year, lower) in [(2001, 100.0 + 1e-9), (2002, 90.0), (2003, 101.0)] {
            let interval = json!({ "quantity": "ssb", "year": year, "estimate": 100, "lower": lower, "median": 105, "upper": 110 });
            track.add_limits(&from_value(interval).unwrap());
        }
        assert_eq!(track.limits.values().map(|ends| ends[0]).collect::<Vec<_>>(), [100.0, 90.0, 101.0]);
    }
}
