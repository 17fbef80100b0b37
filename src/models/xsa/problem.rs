//! Everything about a fit that the iterations do not change.

use super::Xsa;
use crate::error::list_some;
use crate::models::tuning::ChosenFleet;
use crate::numerics::ln;
use crate::stock::{Age, Fleet, Span, Stock, Year, YearSeries};
use crate::{Error, Result};

/// One observation of a fleet.
pub struct Point {
    pub year: Year,
    pub ln_cpue: f64,
    pub taper: f64,
}

/// One fleet at one age.
pub struct Series<'a> {
    pub fleet: &'a Fleet,
    pub age: Age,
    pub prior_weight: f64,
    pub points: Vec<Point>,
    /// How many points have weight.
    pub count: usize,
    /// The sum of the taper weights, W.
    pub weight: f64,
    /// Whether catchability depends on the size of the year class.
    pub power: bool,
    /// The position of the earlier series whose catchability this one takes.
    pub plateau: Option<usize>,
}

pub struct Problem<'a> {
    pub settings: &'a Xsa,
    pub stock: &'a Stock,
    pub taper: YearSeries,
    /// Fleet by fleet, youngest age first.
    pub series: Vec<Series<'a>>,
    /// The year classes, each the year in which the cohort was of age 0.
    pub cohorts: Span,
    pub warnings: Vec<String>,
}

impl<'a> Problem<'a> {
    pub fn new(settings: &'a Xsa, stock: &'a Stock) -> Result<Self> {
        settings.check(stock)?;
        let (years, ages) = (stock.years(), stock.true_ages());
        let mut problem = Self {
            settings,
            stock,
            taper: YearSeries::from_fn(years, |year| {
                settings.taper.on().map_or(1.0, |taper| taper.weight(years.last - year))
            }),
            series: Vec::new(),
            cohorts: Span::new(years.first - ages.last, years.last - ages.first),
            warnings: Vec::new(),
        };
        for chosen in settings.fleet_choice().apply(stock, &mut problem.warnings) {
            problem.add_fleet(&chosen);
        }
        if !problem.series.iter().any(|series| series.prior_weight > 0.0) {
            return Err(Error::new("no fleet has two weighted points at any true age, so there is nothing to tune to")
                .help("check the fleets' years, ages and weights, and the taper"));
        }
        if settings.plateau_age(stock) == ages.last {
            problem
                .warnings
                .push("the oldest true age has its own catchability, which the data barely determine".into());
        }
        Ok(problem)
    }

    fn add_fleet(&mut self, chosen: &ChosenFleet<'a>) {
        let (settings, fleet) = (self.settings, chosen.fleet);
        let (mut plateau, mut left_out, mut constant) = (None, Vec::new(), Vec::new());
        for age in chosen.ages {
            let point = |year| Some(Point { year, ln_cpue: ln(fleet.cpue(year, age)?), taper: self.taper[year] });
            let points: Vec<Point> = chosen.years.iter().filter_map(point).collect();
            let count = points.iter().filter(|point| point.taper > 0.0).count();
            let weight: f64 = points.iter().map(|point| point.taper).sum();
            if count < 2 || weight <= 1.0 {
                left_out.push(age);
                continue;
            }
            let recruiting = age < settings.power_below_age(self.stock);
            let power = recruiting && count >= settings.min_regression_points as usize && weight > 2.0;
            if recruiting && !power {
                constant.push(age);
            }
            self.series.push(Series { fleet, age, prior_weight: chosen.weight, points, count, weight, power, plateau });
            if age == settings.plateau_age(self.stock) {
                plateau = Some(self.series.len() - 1);
            }
        }
        for (ages, fate) in [(left_out, "is left out"), (constant, "has constant catchability, not a regression,")] {
            if !ages.is_empty() {
                self.warnings.push(format!(
                    "{} {fate} at age {}: too few points have weight",
                    fleet.name,
                    list_some(ages)
                ));
            }
        }
    }

    /// The last year and age in which a year class is seen.
    pub fn terminal_cell(&self, year_class: Year) -> (Year, Age) {
        let age = (self.stock.years().last - year_class).min(self.stock.true_ages().last);
        (year_class + age, age)
    }
}
