//! One source's replicates: the schemes of Skagen & Skålevik's TASACS manual, §4.3, and the resampling of whole years.

use std::collections::BTreeSet;

use super::settings::{Around, DataSet, Scheme, Treatment};
use crate::error::list_some;
use crate::models::{Observation, Source};
use crate::numerics::{exp, exp_m1, random::Stream, statistics::mean};
use crate::stock::{Age, Year};
use crate::{Error, Result};

/// The fewest residuals that give an age a variance of its own.
const FEWEST_RESIDUALS: usize = 3;

/// A source, with all that can be worked out before the first draw.
pub struct Resampler {
    pub source: Source,
    pub treatment: Treatment,
    cells: Vec<Cell>,
    noise: Noise,
}

/// An observation that is perturbed.
struct Cell {
    /// Among the source's observations.
    position: usize,
    /// Among the years, and the ages, that have such cells.
    year: usize,
    age: usize,
    /// The value that the noise multiplies.
    centre: f64,
    log_residual: f64,
}

/// Residuals are held as the factors that they come to.
enum Noise {
    None,
    Residuals {
        by_age: Vec<Vec<f64>>,
    },
    Years {
        by_year: Vec<Vec<Option<f64>>>,
        by_age: Vec<Vec<f64>>,
    },
    Shuffle(Vec<f64>),
    Lognormal {
        sigma_by_age: Vec<f64>,
    },
    /// A value for every observation, in each data set.
    File(Vec<Vec<f64>>),
}

fn is_perturbed(point: &Observation) -> bool {
    point.weight > 0.0 && point.observed > 0.0 && point.fitted > 0.0 && point.log_residual().is_finite()
}

impl Resampler {
    pub fn new(source: Source, mut treatment: Treatment, sets: &[DataSet], warnings: &mut Vec<String>) -> Result<Self> {
        let cells = cells(&source, treatment.around);
        let noise = match treatment.scheme {
            Scheme::File => Noise::File(lay_out(&source, sets, warnings)?),
            Scheme::None => Noise::None,
            _ if cells.is_empty() => Noise::None,
            Scheme::Residuals => Noise::Residuals { by_age: by_age(&cells, &centred_factors(&cells)) },
            Scheme::Years => {
                let factors = centred_factors(&cells);
                Noise::Years { by_year: by_year(&cells, &factors), by_age: by_age(&cells, &factors) }
            }
            Scheme::Shuffle => Noise::Shuffle(cells.iter().map(|cell| exp(cell.log_residual)).collect()),
            Scheme::Lognormal => {
                let variance = treatment.cv.map_or_else(|| residual_variance(cells.iter()), |cv| libm::log1p(cv * cv));
                treatment.cv.get_or_insert(exp_m1(variance).sqrt());
                let mut variances = vec![variance; extent(&cells, |cell| cell.age)];
                if let Some(by_age) = &mut treatment.cv_by_age {
                    variances = variances_by_age(&cells, variance);
                    let ages: BTreeSet<Age> =
                        cells.iter().filter_map(|cell| source.observations[cell.position].age).collect();
                    by_age.extend(ages.into_iter().zip(variances.iter().map(|&variance| exp_m1(variance).sqrt())));
                }
                Noise::Lognormal { sigma_by_age: variances.into_iter().map(f64::sqrt).collect() }
            }
        };
        treatment.observations = match noise {
            Noise::None => 0,
            Noise::File(_) => source.observations.len(),
            _ => cells.len(),
        };
        Ok(Self { source, treatment, cells, noise })
    }

    /// The value of each of the source's observations in replicate `number`.
    pub fn draw(&self, number: usize, random: &mut Stream) -> Vec<f64> {
        match &self.noise {
            Noise::None => self.observed(),
            Noise::File(sets) => sets[number % sets.len()].clone(),
            Noise::Residuals { by_age } => self.perturbed(|cell| *random.pick(&by_age[cell.age])),
            Noise::Years { by_year, by_age } => {
                let donors: Vec<_> = by_year.iter().map(|_| random.pick(by_year)).collect();
                self.perturbed(|cell| donors[cell.year][cell.age].unwrap_or_else(|| *random.pick(&by_age[cell.age])))
            }
            Noise::Shuffle(factors) => {
                let mut left = factors.clone();
                self.perturbed(|_| left.swap_remove((random.uniform() * left.len() as f64) as usize))
            }
            Noise::Lognormal { sigma_by_age } => self.perturbed(|cell| {
                let sigma = sigma_by_age[cell.age];
                exp(sigma * random.normal() - sigma * sigma / 2.0)
            }),
        }
    }

    fn observed(&self) -> Vec<f64> {
        self.source.observations.iter().map(|point| point.observed).collect()
    }

    fn perturbed(&self, mut factor: impl FnMut(&Cell) -> f64) -> Vec<f64> {
        let mut values = self.observed();
        self.cells.iter().for_each(|cell| values[cell.position] = cell.centre * factor(cell));
        values
    }
}

fn cells(source: &Source, around: Option<Around>) -> Vec<Cell> {
    let points: Vec<_> = source.observations.iter().enumerate().filter(|(_, point)| is_perturbed(point)).collect();
    let years: BTreeSet<Year> = points.iter().map(|(_, point)| point.year).collect();
    let ages: BTreeSet<Option<Age>> = points.iter().map(|(_, point)| point.age).collect();
    let cell = |&(position, point): &(usize, &Observation)| Cell {
        position,
        year: years.range(..point.year).count(),
        age: ages.range(..point.age).count(),
        centre: if around == Some(Around::Fitted) { point.fitted } else { point.observed },
        log_residual: point.log_residual(),
    };
    points.iter().map(cell).collect()
}

/// One past the highest of the cells' years or ages.
fn extent(cells: &[Cell], place: impl Fn(&Cell) -> usize) -> usize {
    cells.iter().map(place).max().map_or(0, |last| last + 1)
}

fn by_age(cells: &[Cell], values: &[f64]) -> Vec<Vec<f64>> {
    let mut pools = vec![Vec::new(); extent(cells, |cell| cell.age)];
    cells.iter().zip(values).for_each(|(cell, &value)| pools[cell.age].push(value));
    pools
}

fn by_year(cells: &[Cell], values: &[f64]) -> Vec<Vec<Option<f64>>> {
    let mut rows = vec![vec![None; extent(cells, |cell| cell.age)]; extent(cells, |cell| cell.year)];
    cells.iter().zip(values).for_each(|(cell, &value)| rows[cell.year][cell.age] = Some(value));
    rows
}

/// The mean squared log residual, without the cells that a model fits exactly by construction.
fn residual_variance<'a>(cells: impl Iterator<Item = &'a Cell> + Clone) -> f64 {
    let squares = cells.map(|cell| cell.log_residual * cell.log_residual).filter(|&square| square > 0.0);
    Some(mean(squares)).filter(|variance| variance.is_finite()).unwrap_or(0.0)
}

/// An age with too few residuals takes the variance of the nearest that has enough, or else the `pooled` one.
fn variances_by_age(cells: &[Cell], pooled: f64) -> Vec<f64> {
    let at = |age: usize| cells.iter().filter(move |cell| cell.age == age && cell.log_residual != 0.0);
    let ages = 0..extent(cells, |cell| cell.age);
    let known: Vec<usize> = ages.clone().filter(|&age| at(age).count() >= FEWEST_RESIDUALS).collect();
    let nearest = |age: usize| known.iter().copied().min_by_key(|other| other.abs_diff(age));
    ages.map(|age| nearest(age).map_or(pooled, |age| residual_variance(at(age)))).collect()
}

/// Each residual about its age's mean, widened by √(n / (n − 1)) so that draws have the sample's variance.
fn centred_factors(cells: &[Cell]) -> Vec<f64> {
    let pools = by_age(cells, &cells.iter().map(|cell| cell.log_residual).collect::<Vec<_>>());
    let factor = |cell: &Cell| {
        let (pool, count) = (&pools[cell.age], pools[cell.age].len() as f64);
        exp((cell.log_residual - mean(pool.iter().copied())) * (count / (count - 1.0).max(1.0)).sqrt())
    };
    cells.iter().map(factor).collect()
}

/// Puts each data set in the order of the source's observations. A cell that a set lacks stays as observed.
fn lay_out(source: &Source, sets: &[DataSet], warnings: &mut Vec<String>) -> Result<Vec<Vec<f64>>> {
    let name = &source.name;
    let used: BTreeSet<_> = source.observations.iter().map(|point| (point.year, point.age)).collect();
    let given: BTreeSet<_> = sets.iter().flat_map(DataSet::keys).copied().collect();
    let describe = |&(year, age): &(Year, Option<Age>)| age.map_or(year.to_string(), |age| format!("{year} age {age}"));
    if used.is_disjoint(&given) {
        let error =
            Error::new(format!("no value in these replicates is for a year and age that the fit uses of {name}"));
        return Err(error.help(format!("it uses {}", list_some(used.iter().map(describe)))));
    }
    let lacking: Vec<_> = used.iter().filter(|cell| !sets.iter().all(|set| set.contains_key(cell))).collect();
    if !lacking.is_empty() {
        let cells = list_some(lacking.into_iter().map(describe));
        warnings.push(format!("some replicates of {name} have no value for {cells}, which stay as observed"));
    }
    if !given.is_subset(&used) {
        let cells = list_some(given.difference(&used).map(describe));
        warnings.push(format!("the replicates of {name} have values for {cells}, which the fit does not use"));
    }
    let values = |set: &DataSet| {
        let value = |point: &Observation| set.get(&(point.year, point.age)).copied().unwrap_or(point.observed);
        source.observations.iter().map(value).collect()
    };
    Ok(sets.iter().map(values).collect())
}

#[cfg(test)]
mod tests {
    use super::super::Bootstrap;
    use super::*;
    use crate::models::SourceKind;
    use crate::numerics::{ln, statistics::standard_deviation};

    #[test]
    fn each_age_can_have_its_own_noise() {
        // The third age is fitted exactly, as the oldest is in ISVPA, and borrows from the second.
        let point =
            |(age, residual): (Age, f64)| (0..4).map(move |year| Observation::new(year, Some(age), exp(residual), 1.0));
        let source =
            Source::new("s", SourceKind::Catch, [(1, 0.8), (2, -0.1), (3, 0.0)].into_iter().flat_map(point).collect());
        let treatment = Bootstrap { cv_by_age: true, ..Bootstrap::default() }.treatment("s", false, false).unwrap();
        let (resampler, mut random) =
            (Resampler::new(source, treatment, &[], &mut Vec::new()).unwrap(), Stream::new(1, 0));
        let draws: Vec<Vec<f64>> = (0..2000).map(|number| resampler.draw(number, &mut random)).collect();
        for (position, sigma) in [(0, 0.8), (4, 0.1), (8, 0.1)] {
            assert!((standard_deviation(draws.iter().map(|draw| ln(draw[position]))) / sigma - 1.0).abs() < 0.05);
        }
    }
}
