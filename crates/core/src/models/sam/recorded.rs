//! A problem on its tape, with the quantities that a fit reports.

use super::joint::{Joint, Point};
use super::parameters::{Id, Parameters};
use super::population::Population;
use super::problem::Problem;
use crate::models::Variable;
use crate::numerics::laplace::{Laplace, Quantity, Tape};

/// The logarithms of one year's summary.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub recruitment: Quantity,
    pub tsb: Quantity,
    pub ssb: Quantity,
    pub fbar: Quantity,
    pub weighted_fbar: Quantity,
    pub catch: Quantity,
}

pub(super) struct Recorded {
    /// The estimated parameters in the tape's order, each with a guess of its curvature.
    pub estimated: Vec<(Id, f64)>,
    /// Their positions, in the order of SAM's table.
    pub order: Vec<usize>,
    pub points: Vec<Point<Quantity>>,
    /// By year. It and `variables` are empty unless standard errors are wanted.
    pub summaries: Vec<Summary>,
    /// The parameters, and then N and F in the last two years.
    pub variables: Vec<(Variable, Quantity)>,
}

impl Recorded {
    /// `values` are the catalogue's starting values, and `states` those of the states.
    pub fn new(problem: &Problem, values: &[f64], states: &[f64], with_errors: bool) -> (Self, Laplace) {
        let tape = Tape::new();
        let recorded = Self::on(&tape, problem, values, states, with_errors);
        (recorded, Laplace::new(tape))
    }

    fn on(tape: &Tape, problem: &Problem, values: &[f64], states: &[f64], with_errors: bool) -> Self {
        let (parameters, catalogue) = (Parameters::new(tape, values, &problem.fixed), &problem.catalogue);
        let joint = Joint::record(problem, tape, &parameters, states);
        let estimated = parameters.estimated(catalogue);
        let mut order: Vec<usize> = (0..estimated.len()).collect();
        order.sort_by_key(|&position| (catalogue.sort(estimated[position].0), estimated[position].0));
        let points = joint.points.iter();
        let points = points.map(|own| Point {
            cell: own.cell,
            predicted: tape.report(own.predicted),
            log_sd: tape.report(own.log_sd),
        });
        let mut recorded =
            Self { estimated, order, points: points.collect(), summaries: Vec::new(), variables: Vec::new() };
        if !with_errors {
            return recorded;
        }
        let summary = |population: &Population| Summary {
            recruitment: tape.report(population.ln_n(problem.ages.first)),
            tsb: tape.report(population.ln_biomass(0.0)),
            ssb: tape.report(population.ln_ssb()),
            fbar: tape.report(population.ln_fbar()),
            weighted_fbar: tape.report(population.ln_weighted_fbar()),
            catch: tape.report(population.ln_catch_weight()),
        };
        recorded.summaries = joint.history.iter().map(summary).collect();
        let parameter = |id| (Variable::Parameter(catalogue.name(id).to_owned()), tape.report(parameters.get(id)));
        recorded.variables = recorded.order.iter().map(|&position| parameter(recorded.estimated[position].0)).collect();
        for population in &joint.history[joint.history.len() - 2..] {
            let (year, ages) = (population.year, problem.ages.iter());
            let n = ages.clone().map(|age| (Variable::LogN(year, age), tape.report(population.ln_n(age))));
            let fished = ages.filter(|&age| population.fishing(age).next().is_some());
            let f = fished.map(|age| (Variable::LogF(year, age), tape.report(population.f(age).ln())));
            recorded.variables.extend(n.chain(f));
        }
        recorded
    }
}
