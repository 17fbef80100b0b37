//! The exact gradient of the approximation in the parameters.
//!
//! With W = H⁻¹ held fixed, it is the gradient of T = J + ½·tr(W·H), the movement of the mode included. The trace obeys
//! a chain rule of its own: if m(x) = tr(W·∇²x), then m(f(a)) = f′·m(a) + f″·∇aᵀ·W·∇a. So one sweep forwards gives T,
//! and one backwards its derivatives by the states and by the coefficients, for all parameters at once.

use super::mode::Laplace;

/// Derivatives of T.
struct Adjoints {
    scalars: Vec<f64>,
    /// By each node's argument.
    arguments: Vec<f64>,
    /// By each link's coefficient.
    links: Vec<f64>,
}

impl Laplace {
    /// The negative log-likelihood and its gradient. `None` if the states have no mode.
    pub fn value_and_gradient(&mut self, parameters: &[f64]) -> Option<(f64, Vec<f64>)> {
        Some((self.value(parameters)?, self.gradient()))
    }

    /// At the mode just found.
    pub(super) fn gradient(&mut self) -> Vec<f64> {
        self.band.invert(&mut self.inverse);
        let graph = &self.graph;
        let mut adjoints = Adjoints {
            scalars: vec![0.0; self.scalars.len()],
            arguments: vec![0.0; graph.nodes.len()],
            links: vec![0.0; graph.nodes[self.extent.nodes - 1].links().end],
        };
        let (mut pulls, spreads) = self.spreads();
        let traces = self.traces(&spreads);
        let by_states = self.reverse_trace(&mut pulls, &spreads, &traces, &mut adjoints);
        // The mode moves by −H⁻¹·∂²J/∂u∂θ, so T changes as J's slope along −H⁻¹·∂T/∂u does.
        let direction: Vec<f64> = self.solved(&by_states).iter().map(|step| -step).collect();
        self.reverse_slope(&direction, &mut adjoints);
        for (link, adjoint) in graph.links.iter().zip(&adjoints.links) {
            adjoints.scalars[link.scalar as usize] += link.weight * adjoint;
        }
        for offset in &graph.offsets {
            adjoints.scalars[offset.scalar as usize] += offset.weight * adjoints.arguments[offset.node as usize];
        }
        graph.scalars.gradient(&self.scalars, adjoints.scalars, graph.parameters.len())
    }

    /// W·∇a by slot, and ∇aᵀ·W·∇a by node.
    fn spreads(&self) -> (Vec<f64>, Vec<f64>) {
        let nodes = &self.graph.nodes[..self.extent.nodes];
        let (mut pulls, mut spreads) = (vec![0.0; nodes[nodes.len() - 1].slots().end], vec![0.0; nodes.len()]);
        for ((node, jet), spread) in nodes.iter().zip(&self.sweep.jets).zip(&mut spreads) {
            if jet[2] == 0.0 && jet[3] == 0.0 {
                continue;
            }
            let parts = self.graph.slots[node.slots()].iter().zip(&self.sweep.slopes[node.slots()]);
            for (pull, (&column, slope)) in pulls[node.slots()].iter_mut().zip(parts.clone()) {
                *pull = parts.clone().map(|(&row, slope)| self.inverse.at(row as usize, column as usize) * slope).sum();
                *spread += *pull * slope;
            }
        }
        (pulls, spreads)
    }

    /// m of each node's argument and of its value.
    fn traces(&self, spreads: &[f64]) -> Vec<[f64; 2]> {
        let mut traces = vec![[0.0; 2]; spreads.len()];
        for (index, (node, spread)) in self.graph.nodes.iter().zip(spreads).enumerate() {
            let parts = self.graph.links[node.links()].iter().zip(&self.sweep.coefficients.links[node.links()]);
            let argument: f64 = parts.map(|(link, by)| by * traces[link.node as usize][1]).sum();
            let [_, first, second, _] = self.sweep.jets[index];
            traces[index] = [argument, first * argument + second * spread];
        }
        traces
    }

    /// Adds T's derivatives at fixed states to `adjoints`, and gives those by the states.
    fn reverse_trace(
        &self,
        pulls: &mut [f64],
        spreads: &[f64],
        traces: &[[f64; 2]],
        adjoints: &mut Adjoints,
    ) -> Vec<f64> {
        let (graph, sweep) = (&*self.graph, &self.sweep);
        // By each node's value, and by that value's gradient.
        let (mut by_values, mut by_slopes) = (vec![0.0; spreads.len()], vec![0.0; pulls.len()]);
        for (term, by) in graph.terms[..self.extent.terms].iter().zip(&sweep.coefficients.terms) {
            let (node, counted) = (term.edge.node as usize, f64::from(term.counted));
            by_values[node] += counted * by;
            adjoints.scalars[term.edge.scalar as usize] +=
                term.edge.weight * (counted * sweep.jets[node][0] + 0.5 * traces[node][1]);
        }
        for (index, node) in graph.nodes[..spreads.len()].iter().enumerate().rev() {
            if node.links().is_empty() {
                continue;
            }
            let ([_, first, second, third], lambda) = (sweep.jets[index], sweep.adjoints[index]);
            let mut by_argument =
                by_values[index] * first + 0.5 * lambda * (second * traces[index][0] + third * spreads[index]);
            // From here on, `pulls` holds the derivative by ∇a.
            let slots = by_slopes[node.slots()].iter().zip(&sweep.slopes[node.slots()]);
            for (pull, (by_slope, slope)) in pulls[node.slots()].iter_mut().zip(slots) {
                by_argument += second * by_slope * slope;
                *pull = lambda * second * *pull + first * by_slope;
            }
            adjoints.arguments[index] = by_argument;
            for link in node.links() {
                let source = graph.links[link].node as usize;
                by_values[source] += sweep.coefficients.links[link] * by_argument;
                adjoints.links[link] = by_argument * sweep.jets[source][0] + 0.5 * lambda * first * traces[source][1];
            }
            for chain in &graph.chains[graph.chain_starts[index]..graph.chain_starts[index + 1]] {
                let (link, from, pull) = (chain.link as usize, chain.from as usize, pulls[chain.to as usize]);
                by_slopes[from] += sweep.coefficients.links[link] * pull;
                adjoints.links[link] += pull * sweep.jets[chain.source as usize][1] * sweep.slopes[from];
            }
        }
        graph.states[..self.extent.states].iter().map(|&node| by_values[node]).collect()
    }

    /// Adds the derivatives of J's slope along a `direction` of the states.
    fn reverse_slope(&self, direction: &[f64], adjoints: &mut Adjoints) {
        let (graph, sweep) = (&*self.graph, &self.sweep);
        let tangents = sweep.tangents(graph, self.extent, direction, |_| 0.0);
        for term in &graph.terms[..self.extent.terms] {
            adjoints.scalars[term.edge.scalar as usize] += term.edge.weight * tangents[term.edge.node as usize][1];
        }
        let mut by_values = vec![0.0; tangents.len()];
        for (index, node) in graph.nodes[..tangents.len()].iter().enumerate().rev() {
            let ([_, first, second, _], lambda) = (sweep.jets[index], sweep.adjoints[index]);
            let by_argument = by_values[index] * first + lambda * second * tangents[index][0];
            adjoints.arguments[index] += by_argument;
            for link in node.links() {
                let source = graph.links[link].node as usize;
                by_values[source] += sweep.coefficients.links[link] * by_argument;
                adjoints.links[link] += by_argument * sweep.jets[source][0] + lambda * first * tangents[source][1];
            }
        }
    }
}
