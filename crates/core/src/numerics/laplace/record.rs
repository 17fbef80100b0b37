//! What a tape holds: nodes, each a function of a linear combination of earlier nodes.

use std::ops::Range;

use super::function::Function;
use super::scalars::{ONE, Scalar, Scalars};

/// One part of a linear combination: a number, times a scalar, times a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub weight: f64,
    pub scalar: u32,
    pub node: u32,
}

/// A linear combination, as a stretch of [`Record::edges`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Form(u32, u32);

impl Form {
    fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }
}

/// One part of the objective.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub edge: Edge,
    /// If not, it shapes the mode and the Hessian, but its value is left out.
    pub counted: bool,
}

/// How much had been recorded at some moment. That much is a model of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Extent {
    pub nodes: usize,
    pub states: usize,
    pub terms: usize,
}

#[derive(Debug, Default)]
pub(super) struct Record {
    pub scalars: Scalars,
    pub edges: Vec<Edge>,
    /// The constant 1 comes first. It and the states are the identity of an empty form.
    pub nodes: Vec<(Function, Form)>,
    pub terms: Vec<Term>,
    /// The node and the starting value of each state.
    pub states: Vec<(u32, f64)>,
    pub parameters: Vec<f64>,
    pub quantities: Vec<u32>,
    /// Up to the last term.
    pub objective: Extent,
    /// Just before the first observation, and then just after each.
    pub marks: Vec<Extent>,
}

impl Record {
    /// With only the constant 1.
    pub fn new() -> Self {
        Self { nodes: vec![(Function::Identity, Form::default())], ..Self::default() }
    }

    pub fn extent(&self) -> Extent {
        Extent { nodes: self.nodes.len(), states: self.states.len(), terms: self.terms.len() }
    }

    pub fn edges(&self, form: Form) -> &[Edge] {
        &self.edges[form.range()]
    }

    pub fn form(&mut self, edges: impl IntoIterator<Item = Edge>) -> Form {
        let start = self.edges.len() as u32;
        self.edges.extend(edges);
        Form(start, self.edges.len() as u32)
    }

    pub fn single(&mut self, weight: f64, scalar: u32, node: u32) -> Form {
        self.form((weight != 0.0).then_some(Edge { weight, scalar, node }))
    }

    pub fn node(&mut self, function: Function, form: Form) -> u32 {
        self.nodes.push((function, form));
        self.nodes.len() as u32 - 1
    }

    pub fn parameter(&mut self, start: f64) -> Form {
        let scalar = self.scalars.insert(Scalar::Parameter(self.parameters.len()));
        self.parameters.push(start);
        self.single(1.0, scalar, ONE)
    }

    /// A weighted sum of forms, with like parts gathered.
    pub fn combine(&mut self, parts: &[(f64, Form)]) -> Form {
        let start = self.edges.len();
        for &(multiple, form) in parts.iter().filter(|part| part.0 != 0.0) {
            for index in form.range() {
                let edge = Edge { weight: multiple * self.edges[index].weight, ..self.edges[index] };
                match self.edges[start..].iter_mut().find(|like| (like.scalar, like.node) == (edge.scalar, edge.node)) {
                    Some(like) => like.weight += edge.weight,
                    None => self.edges.push(edge),
                }
            }
        }
        Form(start as u32, self.edges.len() as u32)
    }

    fn is_free_of_states(&self, form: Form) -> bool {
        self.edges(form).iter().all(|edge| edge.node == ONE)
    }

    fn scalar(&mut self, function: Function, form: Form) -> u32 {
        let sum = self.edges(form).iter().map(|edge| (edge.weight.to_bits(), edge.scalar)).collect();
        self.scalars.insert(Scalar::Of(function, sum))
    }

    pub fn apply(&mut self, function: Function, form: Form) -> Form {
        if !self.is_free_of_states(form) {
            let node = self.node(function, form);
            self.single(1.0, ONE, node)
        } else if self.edges(form).iter().all(|edge| edge.scalar == ONE) {
            let [value, ..] = function.at(self.edges(form).iter().map(|edge| edge.weight).sum());
            self.single(value, ONE, ONE)
        } else {
            let scalar = self.scalar(function, form);
            self.single(1.0, scalar, ONE)
        }
    }

    pub fn multiply(&mut self, a: Form, b: Form) -> Form {
        match (self.is_free_of_states(a), self.is_free_of_states(b)) {
            (true, true) if a.range().len() < b.range().len() => self.scale(b, a),
            (_, true) => self.scale(a, b),
            (true, _) => self.scale(b, a),
            // ab = ((a + b)² − (a − b)²)/4 keeps every node a function of one variable.
            (false, false) => {
                let parts = [1.0, -1.0].map(|sign| {
                    let sum = self.combine(&[(1.0, a), (sign, b)]);
                    (0.25 * sign, self.apply(Function::Square, sum))
                });
                self.combine(&parts)
            }
        }
    }

    /// `by` must be free of states.
    fn scale(&mut self, form: Form, by: Form) -> Form {
        let (weight, scalar) = match *self.edges(by) {
            [] => return Form::default(),
            [edge] => (edge.weight, edge.scalar),
            _ => (1.0, self.scalar(Function::Identity, by)),
        };
        let start = self.edges.len() as u32;
        for index in form.range() {
            let edge = self.edges[index];
            let scalar = self.scalars.product(edge.scalar, scalar);
            self.edges.push(Edge { weight: weight * edge.weight, scalar, node: edge.node });
        }
        Form(start, self.edges.len() as u32)
    }
}
