//! Everything about a fit that the iterations do not change.

use super::AdHoc;
use crate::error::list_some;
use crate::models::tuning::ChosenFleet;
use crate::models::vpa::TerminalF;
use crate::numerics::ln;
use crate::stock::{Age, Fleet, Span, Stock, Year, YearSeries};
use crate::{Error, Result, Warning};

const STARTING_F: f64 = 0.5;

/// A year in which both a fleet and the whole fishery caught an age.
pub struct Point {
    pub year: Year,
    pub cpue: f64,
    /// The log of the CPUE over the total catch. By equations 1 and 2, ln q is this plus ln F.
    pub ln_share: f64,
    pub weight: f64,
}

/// One fleet at one age.
pub struct Series<'a> {
    pub fleet: &'a Fleet,
    pub age: Age,
    pub prior_weight: f64,
    pub has_trend: bool,
    pub points: Vec<Point>,
    /// The `ln_share` of the last year, without which the fleet gives no F.
    pub last_ln_share: Option<f64>,
}

impl Series<'_> {
    /// Whether it has a say in the last year's F.
    pub fn tunes(&self) -> bool {
        self.prior_weight > 0.0 && self.last_ln_share.is_some()
    }
}

pub struct Problem<'a> {
    pub settings: &'a AdHoc,
    pub stock: &'a Stock,
    /// The true ages but the oldest.
    pub ages: Span,
    pub weights: YearSeries,
    /// Fleet by fleet, youngest age first.
    pub series: Vec<Series<'a>>,
    pub start: TerminalF,
    pub warnings: Vec<Warning>,
}

impl<'a> Problem<'a> {
    pub fn new(settings: &'a AdHoc, stock: &'a Stock) -> Result<Self> {
        settings.check_keys(stock)?;
        let ages = Span::new(stock.ages().first, stock.true_ages().last - 1);
        let start = TerminalF {
            last_year: match &settings.last_year_f {
                Some(given) => given[..ages.len()].to_vec(),
                None => vec![STARTING_F; ages.len()],
            },
            oldest_age: settings.oldest_age_f.resolved(stock, false)?,
        };
        start.require_positive(stock)?;
        let weights = settings.weights(stock);
        let mut problem = Self { settings, stock, ages, weights, series: Vec::new(), start, warnings: Vec::new() };
        for chosen in settings.fleet_choice().apply(stock, &mut problem.warnings) {
            problem.add_fleet(&chosen);
        }
        problem.warn_of_ended_fleets();
        problem.require_tuning()?;
        problem.warn_of_weak_ages();
        Ok(problem)
    }

    fn note(&mut self, name: &str, text: String) {
        self.warnings.push(Warning::note(name, text));
    }

    fn add_fleet(&mut self, chosen: &ChosenFleet<'a>) {
        let (fleet, last_year) = (chosen.fleet, self.stock.years().last);
        let Some(ages) = chosen.ages.overlap(self.ages) else {
            let text = format!("{} is left out: it has only the oldest age, which is not tuned", fleet.name);
            return self.note("unused_survey", text);
        };
        let (mut short, mut ended, mut uncaught) = (Vec::new(), Vec::new(), Vec::new());
        for age in ages {
            let points = self.points(chosen, age);
            if points.iter().filter(|point| point.weight > 0.0).count() < self.least_points() {
                short.push(age.to_string());
                continue;
            }
            let lost = |&year: &Year| {
                self.stock.catch_numbers[(year, age)] == 0.0
                    && self.weights[year] > 0.0
                    && fleet.cpue(year, age).is_some()
            };
            uncaught.extend(chosen.years.iter().filter(lost).map(|year| format!("{age} in {year}")));
            let last_ln_share = points.last().filter(|point| point.year == last_year).map(|point| point.ln_share);
            if last_ln_share.is_none() {
                ended.push(age.to_string());
            }
            let has_trend = self.settings.trend_fleets.contains(&fleet.name);
            self.series.push(Series { fleet, age, prior_weight: chosen.weight, has_trend, points, last_ln_share });
        }
        if self.has_ended(&fleet.name) {
            ended.clear();
        }
        for (name, which, fate, why) in [
            (
                "short_series",
                short,
                "is left out",
                format!("fewer than {} points have both weight and a total catch", self.least_points()),
            ),
            ("ended_series", ended, "gives no F", format!("its catch or the total catch is missing in {last_year}")),
            ("uncaught_survey_values", uncaught, "is left out", "the total catch is zero".to_owned()),
        ] {
            if !which.is_empty() {
                self.note(name, format!("{} {fate} at age {}: {why}", fleet.name, list_some(which)));
            }
        }
    }

    /// Whether a fleet gives no F at any age.
    fn has_ended(&self, name: &str) -> bool {
        self.series.iter().all(|series| series.fleet.name != name || series.last_ln_share.is_none())
    }

    /// Old tuning files hold many such fleets, so one warning names them all.
    fn warn_of_ended_fleets(&mut self) {
        let mut names: Vec<&str> = self.series.iter().map(|series| series.fleet.name.as_str()).collect();
        names.dedup();
        names.retain(|name| self.has_ended(name));
        if !names.is_empty() {
            let (year, names) = (self.stock.years().last, names.join(", "));
            self.note("ended_series", format!("no F comes from a fleet without a usable catch in {year}: {names}"));
        }
    }

    /// A line and its scatter need three points.
    fn least_points(&self) -> usize {
        self.settings.min_regression_points.max(3) as usize
    }

    fn points(&self, chosen: &ChosenFleet, age: Age) -> Vec<Point> {
        let point = |year| {
            let (cpue, total) = (chosen.fleet.cpue(year, age)?, self.stock.catch_numbers[(year, age)]);
            (total > 0.0).then(|| Point { year, cpue, ln_share: ln(cpue) - ln(total), weight: self.weights[year] })
        };
        chosen.years.iter().filter_map(point).collect()
    }

    fn require_tuning(&self) -> Result<()> {
        let mut tuning = self.series.iter().filter(|series| series.tunes()).peekable();
        if tuning.peek().is_none() {
            return Err(Error::new(format!(
                "no fleet has both a catch in {} and {} weighted points at any of the ages {}, so there is nothing to \
                 tune to",
                self.stock.years().last,
                self.least_points(),
                self.ages
            ))
            .help("check the fleets' years, ages and weights, the taper and `min_regression_points`"));
        }
        if tuning.all(|series| series.has_trend) {
            let message = "every fleet that gives an F has a trend, and the Hybrid method needs one that is constant";
            return Err(Error::setting("trend_fleets", message)
                .help("without one, a trend in catchability cannot be told from a trend in F"));
        }
        Ok(())
    }

    fn warn_of_weak_ages(&mut self) {
        let tuning = |age| self.series.iter().filter(move |series| series.age == age && series.tunes());
        let (untuned, trending): (Vec<Age>, Vec<Age>) =
            self.ages.iter().filter(|&age| tuning(age).all(|s| s.has_trend)).partition(|&age| tuning(age).count() == 0);
        if !untuned.is_empty() {
            let source = if self.mean_years().is_some() { "the mean F of the years before" } else { "`last_year_f`" };
            let year = self.stock.years().last;
            let text = format!("no fleet tunes age {} in {year}, so its terminal F is {source}", list_some(untuned));
            self.note("untuned_ages", text);
        }
        if !trending.is_empty() {
            let text =
                format!("only fleets with a trend tune age {}, so its F is poorly determined", list_some(trending));
            self.note("trending_ages", text);
        }
    }

    /// The years of the mean F that shrinkage and untuned ages use, unless those ages keep a given F.
    pub fn mean_years(&self) -> Option<Span> {
        let fallback = self.settings.last_year_f.is_none().then(super::Shrinkage::default);
        let (count, years) = (self.settings.f_shrinkage.on().copied().or(fallback)?.years, self.stock.years());
        Some(Span::new(years.first, years.last - 1).tail(count))
    }
}
