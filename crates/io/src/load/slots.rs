//! From FLR's slots to the keys of the load step. An index that FLR wrote has the same slots, a file to each.
//!
//! FLR's `landings` are only a part of its `catch`, where the Lowestoft suite's are the whole.

use std::collections::BTreeMap;

use super::found::Loaded;
use super::roles::{self, Role};
use super::settings::Load;
use crate::formats::lowestoft::IndexEntry;

/// Where a quantity is to be had.
#[derive(Clone)]
pub enum Supply {
    /// A file of the index. It is opened only if it is wanted.
    Listed(IndexEntry),
    Slot(Box<Loaded>),
}

/// By the names of FLR's slots.
pub type Slots = BTreeMap<&'static str, Supply>;

/// By key, the slot that serves for it.
pub fn by_key(mut slots: Slots, load: &Load) -> BTreeMap<&'static str, Supply> {
    // A stock without discards has zeros for them, and a catch that was never summed may have too.
    slots.retain(|name, supply| match supply {
        Supply::Slot(slot) if name.starts_with("discards") || name.starts_with("catch") => slot.has_amounts(),
        _ => true,
    });
    let has = |name: &str| slots.contains_key(name);
    let is_split = has("discards.n") && !load.names_catch() && load.landed_fraction.is_none();
    let has_whole_weight = has("catch") && load.discards.is_none();
    let first = |names: &[&'static str]| names.iter().copied().find(|name| has(name));
    let only_if = |condition: bool, name| condition.then_some(name);
    let chosen: [(Role, Option<&str>); 13] = [
        (roles::CATCH_NUMBERS, first(&["catch.n"]).or(only_if(!is_split, "landings.n"))),
        (roles::LANDING_NUMBERS, only_if(is_split, "landings.n")),
        (roles::DISCARD_NUMBERS, only_if(is_split, "discards.n")),
        (roles::CATCH_WEIGHTS, first(&["catch.wt"]).or(only_if(!(is_split && has("discards.wt")), "landings.wt"))),
        (roles::LANDING_WEIGHTS, only_if(is_split, "landings.wt")),
        (roles::DISCARD_WEIGHTS, only_if(is_split, "discards.wt")),
        (roles::LANDINGS, only_if(has_whole_weight, "catch").or(Some("landings"))),
        (roles::DISCARDS, only_if(!has_whole_weight && has("landings") && load.landings.is_none(), "discards")),
        (roles::STOCK_WEIGHTS, Some("stock.wt")),
        (roles::NATURAL_MORTALITY, Some("m")),
        (roles::MATURITY, Some("mat")),
        (roles::F_BEFORE_SPAWNING, Some("harvest.spwn")),
        (roles::M_BEFORE_SPAWNING, Some("m.spwn")),
    ];
    chosen.into_iter().filter_map(|(role, name)| Some((role.key(), slots.get(name?)?.clone()))).collect()
}
