//! Everything about a fit that neither the iterations nor the values of the catches and indices change.

use super::Xsa;
use super::lattice::Lattice;
use crate::error::list_some;
use crate::models::tuning::ChosenFleet;
use crate::stock::{Age, Fleet, Span, Stock, Year, YearSeries};
use crate::{Error, Result, Warning};

/// One observation of a fleet.
pub struct Point {
    pub year: Year,
    pub cell: usize,
    /// The position of its cohort.
    pub cohort: usize,
    pub taper: f64,
}

/// One fleet at one age.
pub struct Series<'a> {
    pub fleet: &'a Fleet,
    /// The fleet's position in the stock.
    pub fleet_position: usize,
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

/// A year class, at the last year and age in which it is seen.
pub struct Cohort {
    pub year: Year,
    pub age: Age,
    pub cell: usize,
    /// The cells of the mean F towards which it is shrunk.
    pub mean_f_cells: Vec<usize>,
    pub shrinks_to_population: bool,
}

pub struct Problem<'a> {
    pub settings: &'a Xsa,
    pub stock: &'a Stock,
    pub taper: YearSeries,
    /// Fleet by fleet, youngest age first.
    pub series: Vec<Series<'a>>,
    pub lattice: Lattice,
    /// Oldest first.
    pub cohorts: Vec<Cohort>,
    pub warnings: Vec<Warning>,
}

impl<'a> Problem<'a> {
    pub fn new(settings: &'a Xsa, stock: &'a Stock) -> Result<Self> {
        settings.check(stock)?;
        let (years, ages) = (stock.years(), stock.true_ages());
        let lattice = Lattice::new(stock);
        let year_classes = years.first - ages.last..=years.last - ages.first;
        let mut problem = Self {
            settings,
            stock,
            taper: YearSeries::from_fn(years, |year| {
                settings.taper.on().map_or(1.0, |taper| taper.weight(years.last - year))
            }),
            series: Vec::new(),
            cohorts: year_classes.map(|year_class| Cohort::new(settings, &lattice, stock, year_class)).collect(),
            lattice,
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
            let text = "the oldest true age has its own catchability, which the data barely determine";
            problem.warnings.push(Warning::note("no_plateau", text));
        }
        Ok(problem)
    }

    fn add_fleet(&mut self, chosen: &ChosenFleet<'a>) {
        let (settings, fleet) = (self.settings, chosen.fleet);
        let (mut plateau, mut left_out, mut constant) = (None, Vec::new(), Vec::new());
        let fleet_position = self.stock.fleets.iter().take_while(|other| !std::ptr::eq(*other, fleet)).count();
        for age in chosen.ages {
            let point = |year| Point {
                year,
                cell: self.lattice.cell(year, age),
                cohort: self.cohort_at(year, age),
                taper: self.taper[year],
            };
            let observed = chosen.years.iter().filter(|&year| fleet.cpue(year, age).is_some());
            let points: Vec<Point> = observed.map(point).collect();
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
            self.series.push(Series {
                fleet,
                fleet_position,
                age,
                prior_weight: chosen.weight,
                points,
                count,
                weight,
                power,
                plateau,
            });
            if age == settings.plateau_age(self.stock) {
                plateau = Some(self.series.len() - 1);
            }
        }
        for (name, ages, fate) in [
            ("short_series", left_out, "is left out"),
            ("no_regression", constant, "has constant catchability, not a regression,"),
        ] {
            if !ages.is_empty() {
                let text = format!("{} {fate} at age {}: too few points have weight", fleet.name, list_some(ages));
                self.warnings.push(Warning::note(name, text));
            }
        }
    }

    /// Leaves out the points that the taper gives no weight. They change no estimate, and only have residuals.
    pub fn without_weightless_points(mut self) -> Self {
        self.series.iter_mut().for_each(|series| series.points.retain(|point| point.taper > 0.0));
        self
    }

    /// The position of the cohort that is of `age` in `year`.
    pub fn cohort_at(&self, year: Year, age: Age) -> usize {
        self.lattice.years.offset(year) + (self.lattice.ages.last - age) as usize
    }

    /// Whether `other` poses this same problem, with other catches and indices.
    pub fn is_also_of(&self, other: &Stock) -> bool {
        let alike = |(ours, theirs): (&Fleet, &Fleet)| {
            let (years, ages) = (ours.catch.years(), ours.catch.ages());
            let same_gaps =
                |year| ages.iter().all(|age| ours.cpue(year, age).is_some() == theirs.cpue(year, age).is_some());
            (&ours.name, ours.timing, years, ages)
                == (&theirs.name, theirs.timing, theirs.catch.years(), theirs.catch.ages())
                && years.iter().all(same_gaps)
        };
        let shape = |stock: &Stock| (stock.years(), stock.ages(), stock.plus_group, stock.fleets.len());
        shape(self.stock) == shape(other)
            && self.stock.natural_mortality == other.natural_mortality
            && self.stock.fleets.iter().zip(&other.fleets).all(alike)
            && self.settings.check(other).is_ok()
    }
}

impl Cohort {
    fn new(settings: &Xsa, lattice: &Lattice, stock: &Stock, year_class: Year) -> Self {
        let (years, ages) = (lattice.years, lattice.ages);
        let age = (years.last - year_class).min(ages.last);
        let year = year_class + age;
        let mean_f_cells = match settings.f_shrinkage.on() {
            None => Vec::new(),
            Some(mean) if age == ages.last => {
                Span::new(ages.first, age - 1).tail(mean.ages).iter().map(|age| lattice.cell(year, age)).collect()
            }
            Some(mean) => {
                Span::new(years.first, year - 1).tail(mean.years).iter().map(|year| lattice.cell(year, age)).collect()
            }
        };
        let shrinks_to_population =
            settings.population_shrinkage && year == years.last && age < settings.power_below_age(stock);
        Self { year, age, cell: lattice.cell(year, age), mean_f_cells, shrinks_to_population }
    }
}
