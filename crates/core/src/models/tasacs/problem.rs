//! The objective as a function of the free parameters.

use super::by_cell::Cell;
use super::check::{check_data, check_frame, check_settings};
use super::dual::{Dual, add_term};
use super::frame::Frame;
use super::gather::gather;
use super::loss::gamma_shape_slopes;
use super::parameters::{Parameters, Slot, Values};
use super::population::Population;
use super::population::equations::at_survey;
use super::rules::Family;
use super::series::{Measure, Series};
use super::{Loss, PopulationModel, Tasacs, unused};
use crate::numerics::marquardt::Slopes;
use crate::numerics::minimum::Bounds;
use crate::numerics::{exp, ln, pow};
use crate::stock::Stock;
use crate::{Error, Result, Warning};

pub struct Problem<'a> {
    pub frame: Frame<'a>,
    pub series: Vec<Series>,
    pub parameters: Parameters,
    pub warnings: Vec<Warning>,
}

/// The model at one point of the search.
pub struct State<'a> {
    pub values: Values<'a>,
    pub population: Population,
    /// For each point of each source.
    pub fitted: Vec<Vec<Dual>>,
}

/// For each source, a weight for each counted point.
pub type Weights = Vec<Vec<f64>>;

impl<'a> Problem<'a> {
    pub fn new(model: &'a Tasacs, stock: &'a Stock) -> Result<Self> {
        let mut warnings = Vec::new();
        check_data(model, stock, &mut warnings)?;
        if !model.data_were_cut {
            check_settings(model, stock)?;
        }
        let (series, last_year) = gather(model, stock, &mut warnings)?;
        let frame = Frame::new(model, stock, last_year);
        check_frame(&frame)?;
        warnings.extend(unused::warnings(&frame, &series));
        let problem = Self { parameters: Parameters::new(&frame, &series)?, frame, series, warnings };
        problem.check_tuning()?;
        Ok(problem)
    }

    /// Whether the search has any say in N and F.
    pub fn estimates_population(&self) -> bool {
        self.frame.model.optimise && self.parameters.free().any(|slot| slot.key.0.shapes_population())
    }

    /// A source's place among the stock's: the catches, then the fleets, then the biomass indices.
    pub fn place(&self, source: usize) -> Option<usize> {
        let (stock, series) = (self.frame.stock, &self.series[source]);
        let mut names =
            stock.fleets.iter().map(|fleet| &fleet.name).chain(stock.biomass_indices.iter().map(|index| &index.name));
        names.position(|name| series.measure != Measure::Catch && *name == series.name)
    }

    /// The sources in the stock's order.
    pub fn sources_in_order(&self) -> Vec<usize> {
        let mut sources: Vec<usize> = (0..self.series.len()).collect();
        sources.sort_by_key(|&source| self.place(source));
        sources
    }

    fn check_tuning(&self) -> Result<()> {
        let (model, stock) = (self.frame.model, self.frame.stock);
        if !self.estimates_population() || self.series.iter().any(|series| series.counted().next().is_some()) {
            return Ok(());
        }
        if stock.biomass_indices.is_empty() && model.population == PopulationModel::Vpa {
            stock.require_fleets("the VPA of TASACS")?;
        }
        Err(Error::new("no observation has any weight, so there is nothing to fit")
            .help("check `fleets` and the weights, or set `optimise = false`"))
    }

    /// `None` where the population model has no solution.
    pub fn state(&self, point: &[f64], with_slopes: bool) -> Option<State<'_>> {
        let values = self.parameters.at(point, with_slopes);
        let population = Population::new(&self.frame, &values)?;
        let fitted = (0..self.series.len()).map(|source| self.fitted(source, &values, &population)).collect();
        Some(State { values, population, fitted })
    }

    /// The model's value for each of a source's points: Skagen & Skålevik (2009), §3.3.
    pub fn fitted(&self, source: usize, values: &Values, population: &Population) -> Vec<Dual> {
        let (series, one) = (&self.series[source], Dual::constant(1.0));
        let [q, factor, power] =
            [Family::Catchability, Family::YearFactor, Family::Power].map(|family| values.of(family, Some(source)));
        let fitted = |cell: Cell| {
            let abundance = self.abundance(series, population, cell);
            let Some(q) = q.get(cell) else { return abundance };
            index(q, factor.get((cell.0, 0)).unwrap_or(&one), &abundance, power.get(cell).unwrap_or(&one))
        };
        series.points.iter().map(|point| fitted(point.cell)).collect()
    }

    fn abundance(&self, series: &Series, population: &Population, cell: Cell) -> Dual {
        let numbers = |when, cell| at_survey(when, &population.n[cell], &population.f[cell], &population.m[cell]);
        match series.measure {
            Measure::Catch => population.catch(cell),
            Measure::Numbers(when) if series.group_age == Some(cell.1) => {
                Dual::sum((cell.1..=self.frame.stock.ages().last).map(|age| numbers(when, (cell.0, age))))
            }
            Measure::Numbers(when) => numbers(when, cell),
            Measure::Ssb => population.ssb(&self.frame, cell.0),
            Measure::TotalBiomass(when) => {
                let (stock, mut biomass) = (self.frame.stock, Dual::default());
                for cell in stock.ages().iter().map(|age| (cell.0, age)) {
                    biomass.add(self.frame.biology(&stock.stock_weights, cell), &numbers(when, cell));
                }
                biomass
            }
        }
    }

    /// A source's gamma shape, if its loss has one.
    pub fn shape<'v>(&self, source: usize, values: &'v Values) -> Option<&'v Dual> {
        values.of(Family::Shape, Some(source)).get((self.series[source].years.first, 0))
    }

    pub fn shape_value(&self, source: usize, values: &Values) -> f64 {
        self.shape(source, values).map_or(1.0, |shape| shape.value)
    }

    /// Each source's part of the objective.
    pub fn losses(&self, state: &State) -> Vec<f64> {
        let loss =
            |source: usize| self.series[source].total(&state.fitted[source], self.shape_value(source, &state.values));
        (0..self.series.len()).map(loss).collect()
    }

    /// The objective, which is infinite where the model has no solution.
    pub fn loss(&self, point: &[f64]) -> f64 {
        self.state(point, false).map_or(f64::INFINITY, |state| self.losses(&state).iter().sum())
    }

    /// The weights that the user gave.
    pub fn weights(&self) -> Weights {
        self.series.iter().map(|series| series.counted().map(|point| series.weight * point.weight).collect()).collect()
    }

    /// The objective under `weights`, with log squares in place of the medians.
    pub fn smooth_loss(&self, state: &State, weights: &Weights) -> f64 {
        let mut sum = 0.0;
        for (source, series) in self.series.iter().enumerate() {
            let shape = self.shape_value(source, &state.values);
            for ((point, fitted), weight) in series.compared(&state.fitted[source]).zip(&weights[source]) {
                sum += weight * series.term(point, fitted.value, shape).value;
            }
        }
        sum
    }

    /// The slopes of [`smooth_loss`](Self::smooth_loss), from a state that has its own.
    pub fn slopes(&self, state: &State, weights: &Weights) -> Slopes {
        let mut sums = Slopes::zero(state.values.free);
        for (source, series) in self.series.iter().enumerate() {
            let (shape, k) = (self.shape(source, &state.values), self.shape_value(source, &state.values));
            for ((point, fitted), weight) in series.compared(&state.fitted[source]).zip(&weights[source]) {
                let term = series.term(point, fitted.value, k);
                add_term(&mut sums, weight * term.first, weight * term.second, fitted.slopes());
                if let (Loss::Gamma, Some(shape)) = (series.loss, shape) {
                    let (first, second) =
                        gamma_shape_slopes(point.observed + series.epsilon, fitted.value + series.epsilon, k);
                    add_term(&mut sums, weight * first, weight * second, shape.slopes());
                }
            }
        }
        sums
    }

    /// The range of each free parameter. All lie far outside what a real stock can have.
    pub fn bounds(&self) -> Vec<Bounds> {
        let largest = self.frame.stock.catch_numbers.cells().fold(0.0, |largest, (.., catch)| catch.max(largest));
        let bounds = |slot: &Slot| match slot.key.0 {
            Family::Survivors => {
                // Room for an F of 9 in the year of the cohort's last catch, and for a Z of 3 in each year since.
                let catches = self.frame.back_from(slot.cell).map(|cell| self.frame.catch(cell));
                let least = (0..)
                    .zip(catches)
                    .find(|(_, catch)| *catch > 0.0)
                    .map(|(since, catch)| catch * exp(-9.0 - 3.0 * f64::from(since)));
                slot.bounds(least.unwrap_or(1e-9 * largest), 1e7 * largest)
            }
            Family::Recruits => slot.bounds(1e-9 * largest, 1e7 * largest),
            Family::FLevel => slot.bounds(1e-6, 10.0),
            Family::Selection | Family::YearFactor => slot.bounds(1e-8, 1e4),
            Family::NaturalMortality => slot.bounds(1e-3, 5.0),
            Family::Catchability => slot.bounds(1e-80, 1e80),
            Family::Power => slot.bounds(0.05, 5.0),
            Family::Shape => slot.bounds(0.01, 1e6),
        };
        self.parameters.free().map(bounds).collect()
    }

    /// A parameter in words: "catchability at age 3 in 2001 of Survey".
    pub fn describe(&self, slot: &Slot) -> String {
        let own = match self.parameters.find(slot.key) {
            Some(linked) if slot.key.0 != Family::Shape => linked.block.describe(slot.cell),
            _ => slot.key.0.label().to_owned(),
        };
        slot.key.1.map_or(own.clone(), |source| format!("{own} of {}", self.series[source].name))
    }
}

/// I = q × year factor × V^b.
#[inline]
fn index(q: &Dual, factor: &Dual, abundance: &Dual, power: &Dual) -> Dual {
    let (v, b) = (abundance.value, power.value);
    if v <= 0.0 {
        return Dual::default();
    }
    let value = q.value * factor.value * if b == 1.0 { v } else { pow(v, b) };
    let by_power = if power.slopes().is_empty() { 0.0 } else { value * ln(v) };
    Dual::of(
        value,
        [(value / q.value, q), (value / factor.value, factor), (by_power, power), (value * b / v, abundance)],
    )
}
