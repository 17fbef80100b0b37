//! The recent part of a long model.
//!
//! A new observation hardly moves the states of long ago. Those can be held still, so that the work for each observation
//! does not grow with the length of the series.

use super::mode::Laplace;
use super::record::{Edge, Extent, Record, Term};
use super::scalars::ONE;

/// A state is held still if it follows less than this share of a move of the latest states.
const FORGOTTEN: f64 = 1e-4;

impl Laplace {
    /// The latest mark before which the states need not follow those at `mark`, judged at the mode just found.
    pub(super) fn horizon(&self, mark: Extent) -> Option<Extent> {
        let (first, marks) = (self.band.reach(mark.states, FORGOTTEN), &self.graph.marks);
        marks[..marks.partition_point(|mark| mark.states <= first)].last().copied()
    }

    /// The model up to the last of `marks`, which become its own. What comes before `horizon` is held at the point last
    /// evaluated, so the objective differs by a constant.
    pub(super) fn window(&self, horizon: Option<Extent>, marks: &[Extent]) -> Self {
        let (graph, to) = (&*self.graph, marks[marks.len() - 1]);
        let from = horizon.unwrap_or(Extent { nodes: 1, states: 0, terms: 0 });
        let dropped = from.nodes - 1;
        let moved = |edge: Edge| match edge.node as usize {
            node if node >= from.nodes => Edge { node: (node - dropped) as u32, ..edge },
            node => Edge { weight: edge.weight * self.sweep.jets[node][0], node: ONE, ..edge },
        };
        let shortened = |mark: &Extent| Extent {
            nodes: mark.nodes - dropped,
            states: mark.states - from.states,
            terms: mark.terms - from.terms,
        };
        let mut record = Record {
            scalars: graph.scalars.clone(),
            parameters: graph.parameters.clone(),
            terms: graph.terms[from.terms..to.terms]
                .iter()
                .map(|&term| Term { edge: moved(term.edge), ..term })
                .collect(),
            states: (from.states..to.states)
                .map(|state| ((graph.states[state] - dropped) as u32, self.states[state]))
                .collect(),
            objective: shortened(&to),
            marks: marks.iter().map(shortened).collect(),
            ..Record::new()
        };
        for node in from.nodes..to.nodes {
            let form = record.form(graph.argument(node).map(moved));
            record.node(graph.nodes[node].function, form);
        }
        Self::of_record(record)
    }
}
