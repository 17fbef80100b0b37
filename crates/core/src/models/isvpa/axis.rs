//! The axes along which the minimum is sought.

use super::{Isvpa, Search, SearchRange};
use crate::numerics::{exp, ln, statistics::mean};
use crate::stock::Stock;
use crate::{Error, Result};

/// A range with its defaults. The search works in *places*, which are logs on a logarithmic axis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    pub min: f64,
    pub max: f64,
    points: u32,
    logarithmic: bool,
    asked: SearchRange,
}

impl Axis {
    fn new(asked: Option<SearchRange>, (min, max, points): (f64, f64, u32), logarithmic: bool) -> Self {
        let asked = asked.unwrap_or_default();
        let (min, max) = (asked.min.unwrap_or(min), asked.max.unwrap_or(max));
        Self { min, max, points: asked.points.unwrap_or(points), logarithmic, asked }
    }

    fn fixed(value: f64) -> Self {
        Self::new(None, (value, value, 1), false)
    }

    pub fn is_free(self) -> bool {
        self.points > 1
    }

    pub fn range(self) -> SearchRange {
        SearchRange { min: Some(self.min), max: Some(self.max), points: Some(self.points), ..self.asked }
    }

    pub fn place(self, value: f64) -> f64 {
        if self.logarithmic { ln(value) } else { value }
    }

    /// The value at `place`, or at the end of the range that it has passed.
    pub fn value(self, place: f64) -> f64 {
        (if self.logarithmic { exp(place) } else { place }).clamp(self.min, self.max)
    }

    /// Between the scan's places.
    pub fn spacing(self) -> f64 {
        (self.place(self.max) - self.place(self.min)) / f64::from(self.points.max(2) - 1)
    }

    /// The scan's values, ascending.
    pub fn values(self) -> impl DoubleEndedIterator<Item = f64> {
        (0..self.points).map(move |point| self.value(self.place(self.min) + f64::from(point) * self.spacing()))
    }

    pub fn start(self) -> f64 {
        self.asked.start.unwrap_or_else(|| self.value(0.5 * (self.place(self.min) + self.place(self.max))))
    }

    /// In places.
    pub fn first_step(self) -> f64 {
        self.asked.step.map_or(self.spacing(), |step| self.place(self.start() + step) - self.place(self.start()))
    }

    /// Whether `value` lies on `end`, one of the two ends, as nearly as a search can tell.
    pub fn touches(self, value: f64, end: f64) -> bool {
        self.is_free() && (self.place(value) - self.place(end)).abs() < 1e-4
    }

    pub fn check(self, search: Search, most: f64) -> Result<()> {
        let Self { min, max, .. } = self;
        if self.logarithmic && min < 1e-6 {
            return Err(Error::setting("min", "the scan is logarithmic, so it cannot start below 0.000001"));
        }
        if !(min >= 0.0 && min < max && max <= most && self.points >= 3) {
            let message = format!("the range from {min} to {max} must rise, end by {most}, and have 3 points or more");
            return Err(Error::new(message));
        }
        if search != Search::Precise && self.asked.start.or(self.asked.step).is_some() {
            let key = if self.asked.start.is_some() { "start" } else { "step" };
            let error = Error::setting(key, format!("`{key}` has no effect unless `search = \"precise\"`"));
            return Err(error.help("the scan's step is set by `points`"));
        }
        if !(min..=max).contains(&self.start()) {
            return Err(Error::setting("start", format!("{} is outside the range, {min} to {max}", self.start())));
        }
        Ok(())
    }
}

impl Isvpa {
    pub(super) fn effort_axis(&self, stock: &Stock) -> Axis {
        let ages = stock.true_ages().len() as f64;
        // A fishery that has all but closed has an effort below the usual range.
        let floor = ages / 200.0 * (4.0 * last_catch_ratio(stock)).clamp(1e-3, 1.0);
        let free = || Axis::new(self.effort_search, (floor, 9.0 * ages / 10.0, 40), true);
        self.terminal_effort.map_or_else(free, Axis::fixed)
    }

    pub(super) fn mortality_axis(&self) -> Axis {
        if self.estimates_mortality() {
            Axis::new(self.mortality_search, (0.0, 1.0, 21), false)
        } else {
            Axis::fixed(0.0)
        }
    }

    /// For how much a quadratic M exceeds its least value, at the age farthest from that.
    pub(super) fn rise_axis(&self) -> Axis {
        match self.natural_mortality {
            super::NaturalMortality::Quadratic => Axis::new(None, (0.0, 2.0, 21), false),
            _ => Axis::fixed(0.0),
        }
    }
}

/// The last year's catch in numbers, over the mean of the three years before. It is 1 where they have none.
fn last_catch_ratio(stock: &Stock) -> f64 {
    let total = |year| stock.true_ages().iter().filter_map(|age| stock.catch_numbers.get(year, age)).sum::<f64>();
    let last = stock.years().last;
    let before = mean(stock.years().tail(4).iter().filter(|&year| year < last).map(total));
    if before > 0.0 { total(last) / before } else { 1.0 }
}
