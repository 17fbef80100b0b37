//! A finished tape, laid out for speed, with the states on which each node depends.

use std::ops::Range;

use super::function::Function;
use super::record::{Edge, Extent, Record, Term};
use super::scalars::{ONE, Scalars};

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub function: Function,
    links: Range<u32>,
    slots: Range<u32>,
}

impl Node {
    /// Its stretch of [`Graph::links`]. A state has none.
    #[inline]
    pub fn links(&self) -> Range<usize> {
        self.links.start as usize..self.links.end as usize
    }

    #[inline]
    pub fn is_state(&self) -> bool {
        self.links.is_empty() && !self.slots.is_empty()
    }

    /// Its stretch of [`Graph::slots`].
    #[inline]
    pub fn slots(&self) -> Range<usize> {
        self.slots.start as usize..self.slots.end as usize
    }
}

/// One step of the chain rule: along `link`, from a slot of the node `source` to the slot of the same state.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chain {
    pub link: u32,
    pub source: u32,
    pub from: u32,
    pub to: u32,
}

#[derive(Debug, Default)]
pub(super) struct Graph {
    pub scalars: Scalars,
    pub nodes: Vec<Node>,
    /// The parts of each node's argument that depend on the states.
    pub links: Vec<Edge>,
    /// The other parts. Here `node` is the one whose argument they belong to.
    pub offsets: Vec<Edge>,
    /// For each node, in ascending order, the states that it depends on.
    pub slots: Vec<u32>,
    pub chains: Vec<Chain>,
    /// Where each node's chains start, and then where the last one's end.
    pub chain_starts: Vec<usize>,
    pub terms: Vec<Term>,
    /// The node of each state.
    pub states: Vec<usize>,
    pub parameters: Vec<f64>,
    pub quantities: Vec<u32>,
    pub objective: Extent,
    pub marks: Vec<Extent>,
}

impl Graph {
    pub fn new(record: Record) -> Self {
        let mut graph = Self { chain_starts: vec![0], ..Self::default() };
        for (index, &(function, form)) in record.nodes.iter().enumerate() {
            let is_state = record.states.get(graph.states.len()).is_some_and(|state| state.0 as usize == index);
            graph.push(function, record.edges(form), is_state);
        }
        let Record { scalars, terms, parameters, quantities, mut objective, marks, .. } = record;
        objective.nodes = objective.nodes.max(1);
        Self { scalars, terms, parameters, quantities, objective, marks, ..graph }
    }

    fn push(&mut self, function: Function, edges: &[Edge], is_state: bool) {
        let (node, first_link, first_slot) = (self.nodes.len(), self.links.len(), self.slots.len());
        let mut states = Vec::new();
        if is_state {
            states.push(self.states.len() as u32);
            self.states.push(node);
        }
        for &edge in edges {
            if edge.node == ONE {
                self.offsets.push(Edge { node: node as u32, ..edge });
            } else {
                self.links.push(edge);
                states.extend(&self.slots[self.nodes[edge.node as usize].slots()]);
            }
        }
        states.sort_unstable();
        states.dedup();
        for link in first_link..self.links.len() {
            let source = self.links[link].node;
            for from in self.nodes[source as usize].slots() {
                let to = first_slot + states.partition_point(|&state| state < self.slots[from]);
                self.chains.push(Chain { link: link as u32, source, from: from as u32, to: to as u32 });
            }
        }
        self.slots.extend(states);
        self.chain_starts.push(self.chains.len());
        let (links, slots) = (first_link as u32..self.links.len() as u32, first_slot as u32..self.slots.len() as u32);
        self.nodes.push(Node { function, links, slots });
    }

    /// The parts of a node's argument, as they were recorded.
    pub fn argument(&self, node: usize) -> impl Iterator<Item = Edge> {
        let offsets = &self.offsets[self.offsets.partition_point(|offset| (offset.node as usize) < node)..];
        let own = offsets.iter().take_while(move |offset| offset.node as usize == node);
        self.links[self.nodes[node].links()].iter().copied().chain(own.map(|&offset| Edge { node: ONE, ..offset }))
    }

    /// For each state, one past the last state that shares a nonlinear node of the objective with it.
    pub fn band_ends(&self) -> Vec<usize> {
        let mut ends = vec![0; self.objective.states];
        for node in self.nodes[..self.objective.nodes].iter().filter(|node| node.function != Function::Identity) {
            if let [first, .., last] = self.slots[node.slots()] {
                ends[first as usize] = ends[first as usize].max(last as usize + 1);
            }
        }
        ends
    }
}
