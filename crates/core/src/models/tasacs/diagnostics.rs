//! A fit's details, as plain data: Skagen & Skålevik (2009), §5.

use super::Loss;
use super::by_cell::Cell;
use super::dual::Dual;
use super::parameters::{Link, Linked, Role};
use super::rules::{Family, Status};
use super::series::{Measure, Point};
pub use super::solution::{Determination, Ending};
use super::solution::{Solution, table};
use crate::models::SourceKind;
use crate::numerics::pow;
use crate::stock::{Age, AgeTable, Span, Year};

pub struct Diagnostics {
    pub iterations: u32,
    pub converged: bool,
    /// How many parameters the search moved.
    pub estimated: usize,
    pub sources: Vec<SourceFit>,
    pub parameters: Vec<ParameterValue>,
    /// N, F and M over all model years.
    pub n: AgeTable,
    pub f: AgeTable,
    pub m: AgeTable,
    pub years: Vec<YearEstimates>,
    pub undefined_f: Vec<Cell>,
    /// Of each start of a median's search, lowest first.
    pub endings: Vec<Ending>,
}

pub struct SourceFit {
    pub name: String,
    pub kind: SourceKind,
    /// What it measures, in words.
    pub measure: &'static str,
    pub loss: Loss,
    pub weight: f64,
    pub epsilon: f64,
    pub years: Span,
    pub ages: Option<Span>,
    /// Its part of the objective.
    pub total: f64,
    pub points: Vec<PointFit>,
}

pub struct PointFit {
    pub year: Year,
    pub age: Option<Age>,
    pub observed: f64,
    pub fitted: f64,
    /// The source's weight times the point's own.
    pub weight: f64,
    /// On the log scale, with ε.
    pub residual: f64,
    /// The weighted φ.
    pub phi: f64,
    /// What it adds to the objective: φ, unless a median passes over it.
    pub contribution: f64,
    /// The N at the start of the year that would reproduce it; NaN without an age.
    pub implied_n: f64,
}

pub struct ParameterValue {
    pub family: Family,
    pub source: Option<String>,
    pub year: Year,
    pub age: Option<Age>,
    pub status: Status,
    /// Whether it is held to give selection a scale.
    pub sets_scale: bool,
    pub value: f64,
    pub cv: f64,
    pub verdict: Option<Determination>,
}

/// A year's status, each figure with its CV.
pub struct YearEstimates {
    pub year: Year,
    pub recruitment: (f64, f64),
    pub ssb: (f64, f64),
    pub fbar: (f64, f64),
}

impl SourceFit {
    pub fn counted(&self) -> impl Iterator<Item = &PointFit> + Clone {
        self.points.iter().filter(|point| point.weight > 0.0)
    }

    /// The observed and the fitted values, each in ascending order: §5.2.3.
    pub fn quantiles(&self) -> Vec<(f64, f64)> {
        let sorted = |of: fn(&PointFit) -> f64| {
            let mut values: Vec<f64> = self.counted().map(of).collect();
            values.sort_by(f64::total_cmp);
            values
        };
        sorted(|point| point.observed).into_iter().zip(sorted(|point| point.fitted)).collect()
    }

    /// For each fitted value in ascending order, how many observations do not exceed it.
    pub fn ranks(&self) -> Vec<usize> {
        let quantiles = self.quantiles();
        quantiles.iter().map(|&(_, fitted)| quantiles.partition_point(|&(observed, _)| observed <= fitted)).collect()
    }

    /// Kolmogorov's D: the largest gap between the distributions of the observed and the fitted values.
    pub fn kolmogorov(&self) -> f64 {
        let quantiles = self.quantiles();
        let gap = |x: f64| {
            quantiles.partition_point(|pair| pair.0 <= x).abs_diff(quantiles.partition_point(|pair| pair.1 <= x))
        };
        let widest = quantiles.iter().flat_map(|&(observed, fitted)| [gap(observed), gap(fitted)]).max();
        widest.map_or(f64::NAN, |widest| widest as f64 / quantiles.len() as f64)
    }
}

impl Solution<'_> {
    pub fn diagnostics(&self) -> Diagnostics {
        let (problem, frame, population) = (self.problem, &self.problem.frame, &self.state.population);
        let with_cv = |quantity: &Dual| (quantity.value, self.cv(quantity));
        // The CV of an assumed recruitment would be that of the mean, not of the year class.
        let assumed = |year| {
            matches!(self.state.values.of(Family::Recruits, None).link((year, 0)), Link::Derived | Link::Carried)
        };
        let estimates = |year| YearEstimates {
            year,
            recruitment: match (with_cv(&population.n[(year, frame.true_ages.first)]), assumed(year)) {
                ((n, _), true) => (n, f64::NAN),
                (estimate, false) => estimate,
            },
            ssb: with_cv(&population.ssb(frame, year)),
            fbar: with_cv(&population.fbar(frame, year)),
        };
        let mut blocks: Vec<&Linked> = problem.parameters.blocks.iter().collect();
        blocks.sort_by_key(|linked| (linked.key.0, linked.key.1.map(|source| problem.place(source))));
        let parameters = blocks.into_iter().flat_map(|linked| linked.links.cells().map(move |cell| (linked, cell)));
        Diagnostics {
            iterations: self.minimum.iterations,
            converged: self.minimum.converged,
            estimated: self.state.values.free,
            sources: problem.sources_in_order().into_iter().map(|source| self.source_fit(source)).collect(),
            parameters: parameters.filter_map(|(linked, cell)| self.parameter(linked, cell)).collect(),
            n: table(&population.n, frame.years),
            f: table(&population.f, frame.years),
            m: table(&population.m, frame.years),
            years: frame.years.iter().map(estimates).collect(),
            undefined_f: self.undefined_f(),
            endings: self.endings.clone(),
        }
    }

    fn source_fit(&self, source: usize) -> SourceFit {
        let (series, fitted) = (&self.problem.series[source], &self.state.fitted[source]);
        let (shape, power) =
            (self.problem.shape_value(source, &self.state.values), self.state.values.of(Family::Power, Some(source)));
        let point_fit = |((point, fitted), (phi, contribution)): ((&Point, &Dual), (f64, f64))| {
            let of_one_age = series.ages.filter(|_| series.group_age != Some(point.cell.1));
            let n = of_one_age.map_or(f64::NAN, |_| self.state.population.n[point.cell].value);
            let power = power.get(point.cell).map_or(1.0, |power| power.value);
            PointFit {
                year: point.cell.0,
                age: series.ages.map(|_| point.cell.1),
                observed: point.observed,
                fitted: fitted.value,
                weight: series.weight * point.weight,
                residual: series.residual(point, fitted.value),
                phi,
                contribution,
                implied_n: n * pow(point.observed / fitted.value, 1.0 / power),
            }
        };
        SourceFit {
            name: series.name.clone(),
            kind: series.kind(),
            measure: match series.measure {
                Measure::Catch => "catch at age",
                Measure::Numbers(_) => "numbers at age",
                Measure::Ssb => "SSB",
                Measure::TotalBiomass(_) => "total biomass",
            },
            loss: series.loss,
            weight: series.weight,
            epsilon: series.epsilon,
            years: series.years,
            ages: series.ages,
            total: series.total(fitted, shape),
            points: series.points.iter().zip(fitted).zip(series.contributions(fitted, shape)).map(point_fit).collect(),
        }
    }

    /// `None` for what would only repeat the year before, the stock's M or a factor of 1.
    fn parameter(&self, linked: &Linked, cell: Cell) -> Option<ParameterValue> {
        let (setting, (family, source)) = (linked.block.setting(cell)?, linked.key);
        let (frame, population) = (&self.problem.frame, &self.state.population);
        if (family.lasts() && setting.status == Status::PreviousYear)
            || (setting.status == Status::Fixed && setting.rule.is_none())
        {
            return None;
        }
        let (value, slot) = match (linked.links[cell], family) {
            (Link::Slot(slot), _) => (self.state.values.slots[slot].clone(), Some(slot)),
            (_, Family::Survivors) => (population.survivors(cell), None),
            (_, Family::FLevel) => (population.fbar(frame, cell.0), None),
            (_, Family::Recruits) => (population.n[(cell.0, frame.true_ages.first)].clone(), None),
            _ => return None,
        };
        let own = slot.filter(|_| setting.status.holds_value());
        Some(ParameterValue {
            family,
            source: source.map(|source| self.problem.series[source].name.clone()),
            year: cell.0,
            age: linked.block.has_ages.then_some(cell.1),
            status: setting.status,
            sets_scale: own.is_some_and(|slot| self.problem.parameters.slots[slot].role == Role::SetsScale),
            value: value.value,
            cv: if value.slopes().is_empty() { f64::NAN } else { self.cv(&value) },
            verdict: own.and_then(|slot| self.verdicts[slot]),
        })
    }
}
