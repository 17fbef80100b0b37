//! Derived quantities, with the uncertainty of both the states and the parameters (Kass & Steffey 1989).

use super::graph::Node;
use super::mode::Laplace;
use super::sweep::Coefficients;
use super::tape::Quantity;
use crate::numerics::linear::{correlated_normals, semidefinite_factor};
use crate::numerics::random::Stream;

/// The reported quantities at given parameters.
#[derive(Debug)]
pub struct Estimates<'a> {
    laplace: &'a Laplace,
    values: Vec<f64>,
    /// For each parameter, the derivative of every quantity, with the mode following.
    derivatives: Vec<Vec<f64>>,
    /// For each parameter, the derivative of the mode.
    shifts: Vec<Vec<f64>>,
    parameter_covariance: Vec<f64>,
    parameter_factor: Vec<f64>,
}

impl Laplace {
    /// The quantities at `parameters`, whose `covariance` is given row by row. With an empty one they count as known.
    pub fn estimates(&mut self, parameters: &[f64], covariance: &[f64]) -> Option<Estimates<'_>> {
        self.value(parameters)?;
        self.band.invert(&mut self.inverse);
        let (values, whole) = (self.quantities(), self.whole());
        self.sweep.differentiate(&self.graph, whole);
        let (derivatives, shifts) = (0..covariance.len().isqrt()).map(|parameter| self.derivatives(parameter)).unzip();
        let (parameter_covariance, parameter_factor) = (covariance.to_vec(), semidefinite_factor(covariance));
        Some(Estimates { laplace: self, values, derivatives, shifts, parameter_covariance, parameter_factor })
    }

    /// Of the quantities, and of the mode.
    fn derivatives(&self, parameter: usize) -> (Vec<f64>, Vec<f64>) {
        let (graph, sweep) = (&*self.graph, &self.sweep);
        let scalars = graph.scalars.tangents(&self.scalars, parameter);
        let changes = Coefficients::new(graph, |scalar| scalars[scalar]);
        let push = |(index, node): (usize, &Node)| {
            let parts = graph.links[node.links()].iter().zip(&changes.links[node.links()]);
            parts.fold(changes.offsets[index], |sum, (link, change)| sum + change * sweep.jets[link.node as usize][0])
        };
        let pushed: Vec<f64> = graph.nodes.iter().enumerate().map(push).collect();
        let at_fixed_states = sweep.tangents(graph, self.extent, &[], |node| pushed[node]);
        let shift: Vec<f64> = self.solved(&self.cross(&changes, &at_fixed_states)).iter().map(|step| -step).collect();
        let tangents = sweep.tangents(graph, self.whole(), &shift, |node| pushed[node]);
        (graph.quantities.iter().map(|&node| tangents[node as usize][1]).collect(), shift)
    }

    /// A column of ∂²J/∂u∂θ, from that parameter's `changes` to the coefficients and to the nodes.
    fn cross(&self, changes: &Coefficients, tangents: &[[f64; 2]]) -> Vec<f64> {
        let (graph, sweep) = (&*self.graph, &self.sweep);
        let mut adjoints = vec![0.0; tangents.len()];
        graph.terms.iter().zip(&changes.terms).for_each(|(term, change)| adjoints[term.edge.node as usize] += change);
        for (index, node) in graph.nodes[..tangents.len()].iter().enumerate().rev() {
            let ([_, first, second, _], lambda) = (sweep.jets[index], sweep.adjoints[index]);
            let change = adjoints[index] * first + lambda * second * tangents[index][0];
            for link in node.links() {
                adjoints[graph.links[link].node as usize] +=
                    sweep.coefficients.links[link] * change + changes.links[link] * lambda * first;
            }
        }
        graph.states[..self.extent.states].iter().map(|&node| adjoints[node]).collect()
    }
}

impl Estimates<'_> {
    pub fn value(&self, quantity: Quantity) -> f64 {
        self.values[quantity.index()]
    }

    /// The standard error.
    pub fn sd(&self, quantity: Quantity) -> f64 {
        self.covariance(&[quantity])[0].max(0.0).sqrt()
    }

    /// Row by row: φ_u·H⁻¹·φ_uᵀ + D·V·Dᵀ.
    pub fn covariance(&self, quantities: &[Quantity]) -> Vec<f64> {
        let states = || quantities.iter().flat_map(|&quantity| self.slopes(quantity)).map(|(state, _)| state);
        let in_band =
            states().max().zip(states().min()).is_none_or(|(last, first)| self.laplace.band.holds(last, first));
        let mut matrix = Vec::with_capacity(quantities.len() * quantities.len());
        for &one in quantities {
            let solved = (!in_band).then(|| self.solved(one));
            let pull = |row: usize| match &solved {
                Some(solved) => solved[row],
                None => self.slopes(one).map(|(column, slope)| self.laplace.inverse.at(row, column) * slope).sum(),
            };
            let rows = self.parameter_covariance.chunks(self.derivatives.len().max(1));
            let spread: Vec<f64> = rows.map(|row| self.along(one, row)).collect();
            for &other in quantities {
                let of_states: f64 = self.slopes(other).map(|(state, slope)| slope * pull(state)).sum();
                matrix.push(of_states + self.along(other, &spread));
            }
        }
        matrix
    }

    /// All the states, drawn from the normal distribution that has the mode and this covariance.
    pub fn draw_states(&self, random: &mut Stream) -> Vec<f64> {
        let mut states: Vec<f64> = self.laplace.states.iter().map(|_| random.normal()).collect();
        self.laplace.band.correlate(&mut states);
        for (shift, by) in self.shifts.iter().zip(correlated_normals(&self.parameter_factor, random)) {
            states.iter_mut().zip(shift).for_each(|(state, shift)| *state += by * shift);
        }
        states.iter().zip(&self.laplace.states).map(|(departure, mode)| mode + departure).collect()
    }

    /// The change in a quantity for a change in the parameters.
    fn along(&self, quantity: Quantity, change: &[f64]) -> f64 {
        self.derivatives.iter().zip(change).map(|(derivatives, change)| derivatives[quantity.index()] * change).sum()
    }

    /// The states that a quantity depends on, with its derivative by each.
    fn slopes(&self, quantity: Quantity) -> impl Iterator<Item = (usize, f64)> {
        let Laplace { graph, sweep, .. } = self.laplace;
        let slots = graph.nodes[graph.quantities[quantity.index()] as usize].slots();
        slots.map(|slot| (graph.slots[slot] as usize, sweep.slopes[slot]))
    }

    fn solved(&self, quantity: Quantity) -> Vec<f64> {
        let mut right = vec![0.0; self.laplace.states.len()];
        self.slopes(quantity).for_each(|(state, slope)| right[state] = slope);
        self.laplace.solved(&right)
    }
}
