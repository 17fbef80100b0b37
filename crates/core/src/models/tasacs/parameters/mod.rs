//! The parameters of a run: Skagen & Skålevik (2009), §3.2.1.
//!
//! Each fixed or estimated parameter owns a slot that holds its value, and a tied one points at another's. The
//! optimiser sees the free slots, by their logarithms.

mod block;
mod build;
mod defaults;

pub use block::Block;

use super::by_cell::{ByCell, Cell};
use super::dual::Dual;
use super::rules::Family;
use crate::numerics::minimum::Bounds;
use crate::numerics::{exp, ln};

/// A family of parameters, with the position of its source if it has one.
pub type Key = (Family, Option<usize>);

/// Where a parameter's value comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Link {
    /// The model has no such parameter.
    Absent,
    Slot(usize),
    /// The population model works it out.
    Derived,
    /// It is what the population had in the year before.
    Carried,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Fixed,
    Free,
    /// Selection is relative, so one value of each pattern is held.
    SetsScale,
    /// It would be estimated, but no weighted observation depends on it.
    Unobserved,
}

#[derive(Clone, Debug)]
pub struct Slot {
    pub key: Key,
    pub cell: Cell,
    pub role: Role,
    /// The fixed or the starting value.
    pub value: f64,
    /// Whether `value` is more than a guess.
    pub given: bool,
}

impl Slot {
    /// A power enters the log index linearly, so it is searched as it is.
    pub fn is_logged(&self) -> bool {
        self.key.0 != Family::Power
    }

    pub fn to_search(&self, value: f64) -> f64 {
        if self.is_logged() { ln(value) } else { value }
    }

    /// The range of the search, which always holds the starting value.
    pub fn bounds(&self, low: f64, high: f64) -> Bounds {
        Bounds { low: self.to_search(low.min(self.value)), high: self.to_search(high.max(self.value)) }
    }
}

/// A block with its ties followed.
pub struct Linked {
    pub key: Key,
    pub block: Block,
    pub links: ByCell<Link>,
}

pub struct Parameters {
    /// In ascending order of key.
    pub blocks: Vec<Linked>,
    pub slots: Vec<Slot>,
}

impl Parameters {
    pub fn find(&self, key: Key) -> Option<&Linked> {
        self.blocks.binary_search_by_key(&key, |linked| linked.key).ok().map(|position| &self.blocks[position])
    }

    pub fn free(&self) -> impl Iterator<Item = &Slot> + Clone {
        self.slots.iter().filter(|slot| slot.role == Role::Free)
    }

    /// The free slots' values, as the optimiser sees them.
    pub fn point(&self) -> Vec<f64> {
        self.free().map(|slot| slot.to_search(slot.value)).collect()
    }

    /// Every slot's value with the free ones at `point`.
    pub fn at(&self, point: &[f64], with_slopes: bool) -> Values<'_> {
        let mut coordinates = point.iter().enumerate();
        let value = |slot: &Slot| {
            let Some((position, &x)) = (slot.role == Role::Free).then(|| coordinates.next()).flatten() else {
                return Dual::constant(slot.value);
            };
            let (value, slope) = if slot.is_logged() { (exp(x), exp(x)) } else { (x, 1.0) };
            if with_slopes { Dual::new(value, vec![(position, slope)]) } else { Dual::constant(value) }
        };
        Values { parameters: self, slots: self.slots.iter().map(value).collect(), free: point.len() }
    }
}

/// The parameters at one point of the search.
pub struct Values<'a> {
    parameters: &'a Parameters,
    pub slots: Vec<Dual>,
    /// How many are free.
    pub free: usize,
}

impl Values<'_> {
    pub fn of(&self, family: Family, source: Option<usize>) -> View<'_> {
        View { links: self.parameters.find((family, source)).map(|linked| &linked.links), slots: &self.slots }
    }
}

/// One family's values.
#[derive(Clone, Copy)]
pub struct View<'a> {
    links: Option<&'a ByCell<Link>>,
    slots: &'a [Dual],
}

impl<'a> View<'a> {
    #[inline]
    pub fn link(self, cell: Cell) -> Link {
        self.links.and_then(|links| links.get(cell)).copied().unwrap_or(Link::Absent)
    }

    /// The value, unless the population model must work it out.
    #[inline]
    pub fn get(self, cell: Cell) -> Option<&'a Dual> {
        if let Link::Slot(slot) = self.link(cell) { Some(&self.slots[slot]) } else { None }
    }
}
