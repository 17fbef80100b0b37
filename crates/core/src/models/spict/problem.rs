//! The observations, placed on the grid of time steps.

use std::ops::Range;

use super::{IndexPriors, Spict};
use crate::error::list_some;
use crate::numerics::{ln, statistics::mean};
use crate::stock::{ProductionData, Series, Span, Year, YearSeries};
use crate::{Error, Result, Warning};

/// With fewer catches or index values than this, the priors alone would set the answer.
const FEWEST: usize = 5;
/// Times that differ by less than this many steps are one.
const ROUNDING: f64 = 1e-6;
/// The limit on the size of the band matrix, in numbers.
const LARGEST: usize = 20_000_000;

#[derive(Clone, Copy)]
pub struct Grid {
    /// The time of the first point.
    pub start: f64,
    pub steps: usize,
}

#[derive(Clone)]
pub struct Reading {
    /// The position of its index, or `None` for a catch.
    pub index: Option<usize>,
    pub year: Year,
    /// That of a catch is the start of its year.
    pub time: f64,
    /// The points that it sums over. An index has one.
    pub points: Range<usize>,
    pub ln_value: f64,
    pub sd_factor: f64,
}

#[derive(Clone)]
pub struct Index {
    pub name: String,
    pub priors: IndexPriors,
}

#[derive(Clone)]
pub struct Problem {
    pub model: Spict,
    pub grid: Grid,
    pub indices: Vec<Index>,
    /// In the order in which one-step residuals take them.
    pub readings: Vec<Reading>,
    /// About the data that are left out.
    pub notes: Vec<Warning>,
}

impl Grid {
    pub fn step(self) -> f64 {
        1.0 / self.steps as f64
    }

    fn position(self, time: f64) -> f64 {
        (time - self.start) * self.steps as f64
    }

    /// The first point on or after 1 January.
    pub fn new_year(self, year: Year) -> usize {
        (self.position(year.into()) - ROUNDING).ceil() as usize
    }

    pub fn year(self, year: Year) -> Range<usize> {
        self.new_year(year)..self.new_year(year + 1)
    }

    /// The earlier point wins a tie.
    pub fn nearest(self, time: f64) -> usize {
        (self.position(time) - 0.5 - ROUNDING).ceil() as usize
    }

    pub fn time(self, point: usize) -> f64 {
        self.start + point as f64 * self.step()
    }
}

impl Reading {
    /// Those of the first year only tie the states down, and get no residual.
    pub fn is_early(&self, grid: Grid) -> bool {
        self.time < grid.start + 1.0 - ROUNDING
    }

    /// A catch is known just before the end of its year.
    fn known_at(&self) -> f64 {
        if self.index.is_some() { self.time } else { self.time + 1.0 - ROUNDING }
    }
}

impl Problem {
    pub fn new(model: &Spict, data: &ProductionData) -> Result<Self> {
        check_settings(model, data)?;
        let (mut readings, mut unweighted) = (Vec::new(), Vec::new());
        let mut add = |index, name: &str, (year, value): (Year, f64), fraction: f64, factors: Option<&YearSeries>| {
            let sd_factor = factors.map_or(Some(1.0), |factors| factors.get(year)).unwrap_or_else(|| {
                unweighted.push(format!("{name} in {year}"));
                1.0
            });
            if sd_factor <= 0.0 {
                return Err(Error::new(format!(
                    "{name} has a CV or a factor of 0 for its standard deviation in {year}"
                )));
            }
            let time = f64::from(year) + fraction;
            readings.push(Reading { index, year, time, points: 0..0, ln_value: ln(value), sd_factor });
            Ok::<(), Error>(())
        };
        for year in data.years {
            if let Some(catch) = data.total_catch(year).filter(|&catch| catch > 0.0) {
                add(None, "the catch", (year, catch), 0.0, data.catch_sd_factors.as_ref())?;
            }
        }
        let used = data.series.iter().filter(|series| model.fits(&series.name) && series.abundances().count() > 1);
        for (position, series) in used.clone().enumerate() {
            let (name, factors) = (format!("series `{}`", series.name), sd_factors(series));
            for point in series.abundances() {
                add(Some(position), &name, point, series.fraction(), factors.as_ref())?;
            }
        }
        require_enough(&readings)?;

        let index = |series: &Series| Index {
            name: series.name.clone(),
            priors: model.series.get(&series.name).copied().unwrap_or_default(),
        };
        let start = readings.iter().map(|reading| reading.time).fold(f64::INFINITY, f64::min);
        let grid = Grid { start, steps: model.steps_per_year as usize };
        readings.sort_by(|a, b| b.is_early(grid).cmp(&a.is_early(grid)).then(a.known_at().total_cmp(&b.known_at())));
        let (indices, mut notes) = (used.map(index).collect(), left_out(model, data));
        if !unweighted.is_empty() {
            let text =
                format!("these have no CV or factor, and take the usual standard deviation: {}", list_some(unweighted));
            notes.push(Warning::note("missing_sd_factors", text));
        }
        let problem = Self { model: model.clone(), grid, indices, readings, notes }.with_steps(grid.steps);
        if 4 * problem.points() * grid.steps > LARGEST {
            return Err(Error::setting(
                "steps_per_year",
                format!("{} steps are too many for so many years", grid.steps),
            ));
        }
        Ok(problem)
    }

    /// The same on a grid with this many steps a year.
    pub fn with_steps(mut self, steps: usize) -> Self {
        self.grid.steps = steps;
        for reading in &mut self.readings {
            let nearest = self.grid.nearest(reading.time);
            reading.points = if reading.index.is_some() { nearest..nearest + 1 } else { self.grid.year(reading.year) };
        }
        self
    }

    /// How many points the observations reach over.
    pub fn points(&self) -> usize {
        self.readings.iter().map(|reading| reading.points.end).max().unwrap_or(1)
    }

    /// The readings of every index.
    pub fn of_indices(&self) -> impl Iterator<Item = &Reading> + Clone {
        self.readings.iter().filter(|reading| reading.index.is_some())
    }

    /// The readings of an index, or with `None` the catches.
    pub fn of(&self, index: Option<usize>) -> impl Iterator<Item = &Reading> + Clone {
        self.readings.iter().filter(move |reading| reading.index == index)
    }

    pub fn name(&self, index: Option<usize>) -> &str {
        index.map_or("catch", |index| &self.indices[index].name)
    }

    /// What may help a fit that the data do not determine.
    pub fn cure(&self) -> &'static str {
        match (self.model.n, self.model.priors.r, self.model.priors.b1_k) {
            (Some(_), Some(_), Some(_)) => "tighten the priors as far as you can justify, or try more `starts`",
            (Some(_), None, Some(_)) => "give `r` a prior",
            (Some(_), Some(_), None) => "give `b1_k` a prior",
            (Some(_), None, None) => "give priors for `r` and `b1_k`",
            (None, Some(_), Some(_)) => "fix `n = 2`",
            (None, ..) => "fix `n = 2`, and give priors for `r` and `b1_k`",
        }
    }

    /// The catch, then each index.
    pub fn sources(&self) -> impl Iterator<Item = Option<usize>> + use<> {
        std::iter::once(None).chain((0..self.indices.len()).map(Some))
    }

    pub fn last_catch_year(&self) -> Year {
        self.of(None).map(|reading| reading.year).max().unwrap_or_default()
    }

    /// The point at which the status is given: the last of the catches, or the one at or before a later index.
    pub fn last_observed(&self) -> usize {
        let point = |reading: &Reading| match reading.index {
            Some(_) => (self.grid.position(reading.time) + ROUNDING).floor() as usize,
            None => reading.points.end - 1,
        };
        self.readings.iter().map(point).max().unwrap_or_default()
    }

    /// The years that lie wholly between the first point and the last observed one.
    pub fn whole_years(&self) -> Span {
        let end = self.grid.time(self.last_observed() + 1) + ROUNDING;
        Span::new((self.grid.start - ROUNDING).ceil() as Year, end.floor() as Year - 1)
    }

    /// The first year that starts at or after the end of the data.
    pub fn next_year(&self) -> Year {
        self.readings.iter().map(Reading::known_at).fold(f64::NEG_INFINITY, f64::max).ceil() as Year
    }
}

/// ICES turns CVs into factors by dividing them by their mean.
fn sd_factors(series: &Series) -> Option<YearSeries> {
    let usual = mean(series.abundances().filter_map(|(year, _)| series.cv.get(year)));
    let from_cv = || (usual > 0.0).then(|| YearSeries::from_fn(series.cv.years(), |year| series.cv[year] / usual));
    series.sd_factors.clone().or_else(from_cv)
}

fn check_settings(model: &Spict, data: &ProductionData) -> Result<()> {
    if model.n.is_some_and(|n| !(0.01..=100.0).contains(&n)) {
        return Err(Error::setting("n", "the exponent must lie between 0.01 and 100"));
    }
    if model.steps_per_year == 0 {
        return Err(Error::setting("steps_per_year", "a year needs at least one step"));
    }
    let names = || data.series.iter().map(|series| &series.name);
    match model.fleets.iter().flatten().find(|&name| names().all(|known| known != name)) {
        Some(name) => Err(Error::setting("fleets", format!("there is no series `{name}`")).suggest(name, names())),
        None => Ok(()),
    }
}

fn require_enough(readings: &[Reading]) -> Result<()> {
    let catches = readings.iter().filter(|reading| reading.index.is_none()).count();
    let values = readings.len() - catches;
    if catches.min(values) >= FEWEST {
        return Ok(());
    }
    Err(Error::new(format!(
        "SPiCT needs at least {FEWEST} catches and {FEWEST} index values above zero, and there are {catches} and {values}"
    )))
}

fn left_out(model: &Spict, data: &ProductionData) -> Vec<Warning> {
    let mut notes = Vec::new();
    let mut zeros = |what: &str, years: String| {
        let text = format!("{what} is zero in {years}, which has no logarithm and counts as missing");
        notes.extend((!years.is_empty()).then(|| Warning::note("zeros_left_out", text)));
    };
    zeros("the catch", list_some(data.years.iter().filter(|&year| data.total_catch(year) == Some(0.0))));
    let fitted = || data.series.iter().filter(|series| model.fits(&series.name));
    for series in fitted() {
        let unusable = series.values.iter().filter(|&(year, value)| value >= 0.0 && series.abundance(year).is_none());
        zeros(&format!("series `{}`", series.name), list_some(unusable.map(|point| point.0)));
    }
    for series in fitted() {
        let (name, count) = (&series.name, series.abundances().count());
        if count == 1 || (count == 0 && !series.kind.is_fishery()) {
            notes.push(Warning::note(
                "series_left_out",
                format!("series `{name}` has fewer than two values, and is left out"),
            ));
        } else if series.kind.is_absolute() && model.series.get(name).is_none_or(|own| own.q_prior.is_none()) {
            let text =
                format!("series `{name}` holds biomass, but is fitted as an index; a `q_prior` near 1 ties its scale");
            notes.push(Warning::note("biomass_as_index", text));
        }
    }
    notes
}
