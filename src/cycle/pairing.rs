//! Which step of the old pipeline each step of the new one continues.

use std::collections::{BTreeMap, BTreeSet};

use super::settings::differences;
use crate::pipeline::{Node, Pipeline};

/// How many unmatched steps of its kind a step is weighed against, which keeps the work linear.
const MAX_CANDIDATES: usize = 200;

pub struct Pairing<'a> {
    /// By the new step's name.
    old_of: BTreeMap<&'a str, &'a Node>,
    taken: BTreeSet<&'a str>,
}

impl<'a> Pairing<'a> {
    /// Pairs steps of the same name and kind. Of the others it pairs those that differ only in name, then those that
    /// are much alike, and last those that share a name and not a kind.
    pub fn new(old: &'a Pipeline, new: &'a Pipeline) -> Self {
        let mut pairing = Self { old_of: BTreeMap::new(), taken: BTreeSet::new() };
        let namesake = |node: &Node| old.steps.get(&node.name);
        pairing.pair_by(new, |_, node| namesake(node).filter(|other| other.kind.name == node.kind.name));
        let (leaving, coming) = (pairing.removed(old), pairing.added(new));
        let of_kind = |nodes: &[&'a Node], node: &Node| -> Vec<&'a Node> {
            nodes.iter().copied().filter(|other| other.kind.name == node.kind.name).take(MAX_CANDIDATES).collect()
        };
        for exact in [true, false] {
            pairing.pair_by(new, |pairing, node| {
                let candidates = of_kind(&leaving, node);
                let alone = candidates.len() == 1 && of_kind(&coming, node).len() == 1;
                let most = if exact { 0 } else { node.settings.as_object().map_or(0, |keys| keys.len().div_ceil(2)) };
                let free = candidates.into_iter().filter(|other| !pairing.taken.contains(&*other.name));
                let (distance, nearest) =
                    free.map(|other| (pairing.distance(other, node), other)).min_by_key(|candidate| candidate.0)?;
                (alone || distance <= most).then_some(nearest)
            });
        }
        pairing.pair_by(new, |_, node| namesake(node));
        pairing
    }

    fn pair_by(&mut self, new: &'a Pipeline, choose: impl Fn(&Self, &'a Node) -> Option<&'a Node>) {
        for node in self.added(new) {
            if let Some(old) = choose(self, node).filter(|old| self.taken.insert(&old.name)) {
                self.old_of.insert(&node.name, old);
            }
        }
    }

    fn distance(&self, old: &Node, new: &Node) -> usize {
        differences(&old.settings, &new.settings).len() + usize::from(!self.same_inputs(old, new))
    }

    pub fn old_of(&self, new: &str) -> Option<&'a Node> {
        self.old_of.get(new).copied()
    }

    /// Whether two steps take the same steps, whatever those are called. In a list of inputs, a step that only one
    /// pipeline has does not count, since it is reported as added or removed.
    pub fn same_inputs(&self, old: &Node, new: &Node) -> bool {
        let now: BTreeSet<&str> = new.inputs.iter().filter_map(|input| Some(&*self.old_of(input)?.name)).collect();
        let before = old.inputs.iter().map(String::as_str);
        if new.kind.takes_many() {
            return before.filter(|input| self.taken.contains(input)).collect::<BTreeSet<_>>() == now;
        }
        old.inputs.len() == new.inputs.len() && before.eq(now)
    }

    /// Each old step with the new one, in the new pipeline's order.
    pub fn pairs(&self, new: &'a Pipeline) -> Vec<(&'a Node, &'a Node)> {
        new.steps.values().filter_map(|node| Some((self.old_of(&node.name)?, node))).collect()
    }

    pub fn added(&self, new: &'a Pipeline) -> Vec<&'a Node> {
        new.steps.values().filter(|node| !self.old_of.contains_key(&*node.name)).collect()
    }

    pub fn removed(&self, old: &'a Pipeline) -> Vec<&'a Node> {
        old.steps.values().filter(|node| !self.taken.contains(&*node.name)).collect()
    }
}
