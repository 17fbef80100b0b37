//! The joint density at one point, with its gradient and its Hessian in the states.
//!
//! Node k has the value f(a), where a is linear in earlier nodes. With λ the derivative of the density by that value,
//! the Hessian is the sum over nodes of λ·f″(a)·∇a·∇aᵀ.

use super::graph::Graph;
use super::record::{Edge, Extent};
use crate::numerics::band::Band;

/// The numbers that the parameters put on a graph's edges, or their derivatives.
#[derive(Clone, Debug, Default)]
pub(super) struct Coefficients {
    pub links: Vec<f64>,
    /// By node.
    pub offsets: Vec<f64>,
    pub terms: Vec<f64>,
}

impl Coefficients {
    pub fn new(graph: &Graph, scalar: impl Fn(usize) -> f64) -> Self {
        let of = |edge: &Edge| edge.weight * scalar(edge.scalar as usize);
        let mut offsets = vec![0.0; graph.nodes.len()];
        graph.offsets.iter().for_each(|edge| offsets[edge.node as usize] += of(edge));
        let terms = graph.terms.iter().map(|term| of(&term.edge)).collect();
        Self { links: graph.links.iter().map(of).collect(), offsets, terms }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Sweep {
    pub coefficients: Coefficients,
    /// For each node, f(a) and its three derivatives.
    pub jets: Vec<[f64; 4]>,
    /// λ, by node.
    pub adjoints: Vec<f64>,
    /// ∇a, by slot.
    pub slopes: Vec<f64>,
}

impl Sweep {
    pub fn new(graph: &Graph) -> Self {
        let count = graph.nodes.len();
        let (jets, adjoints) = (vec![[1.0, 1.0, 0.0, 0.0]; count], vec![0.0; count]);
        Self { coefficients: Coefficients::default(), jets, adjoints, slopes: vec![0.0; graph.slots.len()] }
    }

    /// Computes the nodes of `extent`, and gives the joint negative log density.
    pub fn evaluate(&mut self, graph: &Graph, extent: Extent, states: &[f64]) -> f64 {
        let (jets, Coefficients { links, offsets, terms }) = (&mut self.jets[..], &self.coefficients);
        graph.states.iter().zip(states).for_each(|(&node, &state)| jets[node][0] = state);
        for (index, node) in graph.nodes[..extent.nodes].iter().enumerate().skip(1) {
            if !node.is_state() {
                let parts = graph.links[node.links()].iter().zip(&links[node.links()]);
                let argument = parts.fold(offsets[index], |sum, (link, by)| sum + by * jets[link.node as usize][0]);
                jets[index] = node.function.at(argument);
            }
        }
        graph.terms[..extent.terms].iter().zip(terms).map(|(term, by)| by * jets[term.edge.node as usize][0]).sum()
    }

    /// The gradient in the states, at the point last evaluated.
    pub fn gradient(&mut self, graph: &Graph, extent: Extent) -> Vec<f64> {
        let (adjoints, Coefficients { links, terms, .. }) = (&mut self.adjoints[..extent.nodes], &self.coefficients);
        adjoints.fill(0.0);
        graph.terms[..extent.terms].iter().zip(terms).for_each(|(term, by)| adjoints[term.edge.node as usize] += by);
        for (index, node) in graph.nodes[..extent.nodes].iter().enumerate().rev() {
            let adjoint = adjoints[index] * self.jets[index][1];
            for (link, by) in graph.links[node.links()].iter().zip(&links[node.links()]) {
                adjoints[link.node as usize] += by * adjoint;
            }
        }
        graph.states[..extent.states].iter().map(|&node| adjoints[node]).collect()
    }

    /// Computes ∇a for the nodes of `extent`, at the point last evaluated.
    pub fn differentiate(&mut self, graph: &Graph, extent: Extent) {
        let slopes = &mut self.slopes[..graph.nodes[extent.nodes - 1].slots().end];
        slopes.fill(0.0);
        graph.states[..extent.states].iter().for_each(|&node| slopes[graph.nodes[node].slots().start] = 1.0);
        for chain in &graph.chains[..graph.chain_starts[extent.nodes]] {
            let by = self.coefficients.links[chain.link as usize] * self.jets[chain.source as usize][1];
            slopes[chain.to as usize] += by * slopes[chain.from as usize];
        }
    }

    /// Fills `band` with the Hessian, after [`Sweep::gradient`] and [`Sweep::differentiate`].
    /// With `convex`, the nodes that bend downwards are left out, so that a step along it always leads down.
    pub fn hessian(&self, graph: &Graph, extent: Extent, convex: bool, band: &mut Band) {
        band.clear(extent.states);
        for ((node, jet), adjoint) in graph.nodes[..extent.nodes].iter().zip(&self.jets).zip(&self.adjoints) {
            let bend = adjoint * jet[2];
            if bend == 0.0 || (convex && bend < 0.0) {
                continue;
            }
            let (states, slopes) = (&graph.slots[node.slots()], &self.slopes[node.slots()]);
            for (first, (&column, slope)) in states.iter().zip(slopes).enumerate() {
                let by = bend * slope;
                for (&row, slope) in states[first..].iter().zip(&slopes[first..]) {
                    band.add(row as usize, column as usize, by * slope);
                }
            }
        }
    }

    /// How each node's argument and value change when the states change by `states`, and each argument is also
    /// `pushed` directly.
    pub fn tangents(
        &self,
        graph: &Graph,
        extent: Extent,
        states: &[f64],
        pushed: impl Fn(usize) -> f64,
    ) -> Vec<[f64; 2]> {
        let mut tangents = vec![[0.0; 2]; extent.nodes];
        graph.states.iter().zip(states).for_each(|(&node, &change)| tangents[node][0] = change);
        for (index, node) in graph.nodes[..extent.nodes].iter().enumerate().skip(1) {
            let parts = graph.links[node.links()].iter().zip(&self.coefficients.links[node.links()]);
            let own = tangents[index][0] + pushed(index);
            let argument = parts.fold(own, |sum, (link, by)| sum + by * tangents[link.node as usize][1]);
            tangents[index] = [argument, argument * self.jets[index][1]];
        }
        tangents
    }
}
