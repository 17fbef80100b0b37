//! A second opinion on any age-structured fit: one step of weighted least squares from it, on the last year's
//! survivors alone, with no shrinkage and each series weighted by its own scatter.
//!
//! The step says how far the data pull the last SSB away from the fit, and its standard error how well they know it.

use std::collections::BTreeMap;

use ndarray::{Array1, Array2};

use super::residuals::has_say;
use super::sensitivity::Sensitivity;
use crate::models::{Fit, Observation, Source, SourceKind, Taper};
use crate::numerics::{exp, linear::solve_positive};
use crate::stock::{Age, Assessment, BiomassKind, Fleet, Stock, Timing, Year};

/// No series counts as more exact than this, in logs.
const LEAST_SD: f64 = 0.02;
/// A short series borrows this many points' worth of scatter from its whole source.
const BORROWED_POINTS: f64 = 3.0;
/// Where the data are silent, the log survivors have this variance in common, and 1 each on their own.
const SCALE_VARIANCE: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct Retuning {
    /// The change in the log of the last year's SSB that the data ask for.
    pub shift: f64,
    /// The standard error of that log.
    pub se: f64,
    /// Whether the fit used surveys. If not, it is compared with all that the stock has.
    pub is_tuned: bool,
}

/// One observation, in logs.
struct Row {
    year: Year,
    age: Option<Age>,
    weight: f64,
    residual: f64,
    /// Of the fitted value, on the log survivors.
    slopes: Array1<f64>,
    /// The scatter of its series.
    sd: f64,
}

impl Retuning {
    /// `None` if there is no survey to judge by.
    pub fn new(fit: &Fit, population: &Assessment, stock: &Stock) -> Option<Self> {
        if stock.true_ages().len() < 2 {
            return None;
        }
        let is_tuned = surveys(&fit.sources).flat_map(|source| &source.observations).any(has_say);
        let unused = stock.fleets.iter().filter(|_| !is_tuned);
        let unused: Vec<Source> = unused.map(|fleet| compare(fleet, population, stock)).collect();
        let sensitivity = Sensitivity::new(population, stock);
        let sources = sources_as_rows(if is_tuned { &fit.sources } else { &unused }, &sensitivity, population, stock)?;

        let last = stock.years().last;
        let ssb = sensitivity.of_total(last, 0.0, |age| population.spawning_biomass(stock, last, age));
        let fished = |age| population.n[(last, age)] * f64::from(stock.fbar_ages.contains(age));
        let ssb = ssb.or_else(|| sensitivity.of_total(last, 0.0, fished))?;
        let direction = Array1::from(solve_positive(information(&sources, sensitivity.size()), ssb.to_vec())?);
        // How far an error of one standard deviation in an observation moves ln SSB.
        let influence = |row: &Row| row.weight / row.sd * dot(&row.slopes, &direction);
        let shift: f64 = sources.iter().flatten().map(|row| influence(row) * row.residual / row.sd).sum();
        let shared: f64 = sources.iter().map(|rows| year_correlation(rows) * pairs_in_a_year(rows, influence)).sum();
        let se = (dot(&ssb, &direction) + shared.max(0.0)).sqrt();
        (shift.is_finite() && se.is_finite()).then_some(Self { shift, se, is_tuned })
    }
}

fn surveys(sources: &[Source]) -> impl Iterator<Item = &Source> {
    sources.iter().filter(|source| source.kind != SourceKind::Catch)
}

/// In a fixed order on every machine.
fn dot(a: &Array1<f64>, b: &Array1<f64>) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A fleet that the fit did not use, beside the numbers that it would have seen.
fn compare(fleet: &Fleet, population: &Assessment, stock: &Stock) -> Source {
    let observation = |(year, age, numbers): (Year, Age, f64)| {
        let observed = fleet.cpue(year, age).filter(|_| stock.years().contains(year))?;
        let z = population.f[(year, age)] + stock.natural_mortality[(year, age)];
        let fitted = numbers * exp(fleet.timing.ln_averaging_factor(z));
        let weight = Taper::default().weight(stock.years().last - year);
        Some(Observation { weight, ..Observation::new(year, Some(age), observed, fitted) })
    };
    let cells = population.n.cells().filter(|cell| stock.true_ages().contains(cell.1));
    Source::new(&fleet.name, SourceKind::Fleet, cells.filter_map(observation).collect())
}

/// Each source's rows, free of what its catchability, or the catches' selection and effort, would take up.
fn sources_as_rows(
    sources: &[Source],
    sensitivity: &Sensitivity,
    population: &Assessment,
    stock: &Stock,
) -> Option<Vec<Vec<Row>>> {
    let mut all = Vec::new();
    let mut free = 0.0;
    for source in sources {
        // Weights keep their ratios among the surveys, and among the catches.
        let peers =
            sources.iter().filter(|peer| (peer.kind == SourceKind::Catch) == (source.kind == SourceKind::Catch));
        let heaviest = peers.flat_map(|peer| &peer.observations).map(|point| point.weight).fold(0.0, f64::max);
        let row = |point: &Observation| {
            let slopes = slopes(source, point, sensitivity, population, stock)?;
            let (weight, residual) = (point.weight / heaviest, point.log_residual());
            Some(Row { year: point.year, age: point.age, weight, residual, slopes, sd: 0.0 })
        };
        let points = source.observations.iter().filter(|point| has_say(point) && stock.years().contains(point.year));
        let mut rows: Vec<Row> = points.filter_map(row).collect();
        let mut means = centre(&mut rows, |row| row.age);
        if source.kind == SourceKind::Catch {
            means += centre(&mut rows, |row| Some(row.year));
            centre(&mut rows, |row| row.age);
        }
        if rows.len() > means {
            free += (rows.len() - means) as f64;
            set_scatter(&mut rows, means);
            all.push(rows);
        }
    }
    // The survivors have taken up some of the scatter.
    let widening = (free / (free - sensitivity.size() as f64).max(1.0)).sqrt();
    all.iter_mut().flatten().for_each(|row| row.sd = (row.sd * widening).max(LEAST_SD));
    (!all.is_empty()).then_some(all)
}

fn slopes(
    source: &Source,
    &Observation { year, age, .. }: &Observation,
    sensitivity: &Sensitivity,
    population: &Assessment,
    stock: &Stock,
) -> Option<Array1<f64>> {
    let middle = |timing: Timing| (timing.start + timing.end) / 2.0;
    match source.kind {
        SourceKind::Catch => age.filter(|&age| stock.true_ages().contains(age)).map(|a| sensitivity.of_catch(year, a)),
        SourceKind::Fleet => {
            let fleet = stock.fleets.iter().find(|fleet| fleet.name == source.name)?;
            Some(sensitivity.of_numbers(year, age?, middle(fleet.timing)))
        }
        SourceKind::Biomass => {
            let index = stock.biomass_indices.iter().find(|index| index.name == source.name)?;
            sensitivity.of_total(year, middle(index.timing), |age| match index.kind {
                BiomassKind::Ssb => population.spawning_biomass(stock, year, age),
                BiomassKind::Total => population.n[(year, age)] * stock.stock_weights[(year, age)],
            })
        }
    }
}

/// Takes each group's weighted mean out of its residuals and slopes, and gives the number of groups.
fn centre(rows: &mut [Row], group: impl Fn(&Row) -> Option<i32>) -> usize {
    let mut sums = BTreeMap::new();
    for row in &*rows {
        let sum = sums.entry(group(row)).or_insert_with(|| (0.0, 0.0, Array1::<f64>::zeros(row.slopes.len())));
        (sum.0, sum.1) = (sum.0 + row.weight, sum.1 + row.weight * row.residual);
        sum.2.zip_mut_with(&row.slopes, |sum, slope| *sum += row.weight * slope);
    }
    for row in rows {
        let (weight, residual, slopes) = &sums[&group(row)];
        row.residual -= residual / weight;
        row.slopes.zip_mut_with(slopes, |slope, sum| *slope -= sum / weight);
    }
    sums.len()
}

/// Gives each row the scatter at its age, in a source from which `means` means were taken.
fn set_scatter(rows: &mut [Row], means: usize) {
    let widening = rows.len() as f64 / (rows.len() - means) as f64;
    let mut sums = BTreeMap::<_, (f64, f64)>::new();
    for row in &*rows {
        let (squares, weight) = sums.entry(row.age).or_default();
        (*squares, *weight) = (*squares + widening * row.weight * row.residual * row.residual, *weight + row.weight);
    }
    let pooled = sums.values().map(|sum| sum.0).sum::<f64>() / sums.values().map(|sum| sum.1).sum::<f64>();
    for row in rows {
        let (squares, weight) = sums[&row.age];
        row.sd = ((squares + BORROWED_POINTS * pooled) / (weight + BORROWED_POINTS)).sqrt();
    }
}

/// The lower triangle of the inverse of the log survivors' covariance.
fn information(sources: &[Vec<Row>], size: usize) -> Array2<f64> {
    let shared = SCALE_VARIANCE / (1.0 + SCALE_VARIANCE * size as f64);
    let mut matrix = Array2::from_shape_fn((size, size), |(i, j)| f64::from(i == j) - shared);
    for row in sources.iter().flatten() {
        for (i, slope) in row.slopes.iter().enumerate() {
            let weighted = slope * row.weight / (row.sd * row.sd);
            (0..=i).for_each(|j| matrix[(i, j)] += weighted * row.slopes[j]);
        }
    }
    matrix
}

/// The sum of the products of `value` over every two different rows of one year.
fn pairs_in_a_year(rows: &[Row], value: impl Fn(&Row) -> f64) -> f64 {
    let (mut sums, mut squares) = (BTreeMap::<Year, f64>::new(), 0.0);
    for row in rows {
        let value = value(row);
        *sums.entry(row.year).or_default() += value;
        squares += value * value;
    }
    sums.values().map(|sum| sum * sum).sum::<f64>() - squares
}

/// The correlation between a source's errors at two ages in one year: its year effects.
fn year_correlation(rows: &[Row]) -> f64 {
    let pairs = pairs_in_a_year(rows, |row| row.weight.sqrt());
    let products = pairs_in_a_year(rows, |row| row.weight.sqrt() * row.residual / row.sd);
    if pairs > 1.0 { (products / pairs).clamp(0.0, 1.0) } else { 0.0 }
}
