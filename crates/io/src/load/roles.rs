//! Each quantity that a stock's files hold, and where it is looked for.

use crate::formats::tables::is_among;

#[derive(Clone, Copy)]
pub struct Role {
    /// What a sheet or a column with it may be called. The first is its key.
    pub names: &'static [&'static str],
    /// Its place in an index file, from 1.
    pub place: Option<usize>,
    /// Its file in a SAM folder.
    pub sam: Option<&'static str>,
}

impl Role {
    pub fn key(self) -> &'static str {
        self.names[0]
    }

    /// Whether it describes the fish that were caught, and not those in the sea.
    pub fn is_of_catch(self) -> bool {
        [CATCH_WEIGHTS, LANDED_FRACTION, LANDING_WEIGHTS, DISCARD_WEIGHTS].iter().any(|role| role.key() == self.key())
    }
}

const fn role(names: &'static [&'static str], place: Option<usize>, sam: Option<&'static str>) -> Role {
    Role { names, place, sam }
}

pub const LANDINGS: Role = role(&["landings", "caton"], Some(1), None);
pub const CATCH_NUMBERS: Role = role(&["catch_numbers", "catch.n", "canum", "cn"], Some(2), Some("cn.dat"));
pub const CATCH_WEIGHTS: Role =
    role(&["catch_weights", "catch_weight", "catch.wt", "weca", "cw"], Some(3), Some("cw.dat"));
pub const STOCK_WEIGHTS: Role =
    role(&["stock_weights", "stock_weight", "stock.wt", "west", "sw"], Some(4), Some("sw.dat"));
pub const NATURAL_MORTALITY: Role = role(&["natural_mortality", "natmor", "nm", "m"], Some(5), Some("nm.dat"));
pub const MATURITY: Role = role(&["maturity", "matprop", "mat", "mo"], Some(6), Some("mo.dat"));
pub const F_BEFORE_SPAWNING: Role =
    role(&["f_before_spawning", "harvest.spwn", "fprop", "pf"], Some(7), Some("pf.dat"));
pub const M_BEFORE_SPAWNING: Role = role(&["m_before_spawning", "m.spwn", "mprop", "pm"], Some(8), Some("pm.dat"));
pub const OLDEST_AGE_F: Role = role(&["oldest_age_f"], Some(9), None);
pub const LAST_YEAR_F: Role = role(&["last_year_f"], Some(10), None);
pub const TUNING: Role = role(&["tuning", "fleets", "surveys", "survey"], Some(11), Some("survey.dat"));
pub const DISCARDS: Role = role(&["discards", "diston"], None, None);
pub const LANDING_NUMBERS: Role = role(&["landing_numbers", "landings.n", "lanum"], None, None);
pub const DISCARD_NUMBERS: Role = role(&["discard_numbers", "discards.n", "disnum"], None, None);
pub const LANDED_FRACTION: Role = role(&["landed_fraction", "lf"], None, Some("lf.dat"));
pub const LANDING_WEIGHTS: Role = role(&["landing_weights", "landings.wt", "weland", "lw"], None, Some("lw.dat"));
pub const DISCARD_WEIGHTS: Role = role(&["discard_weights", "discards.wt", "wedis", "dw"], None, Some("dw.dat"));

/// The eight that an index must have places for.
pub const STANDARD: [Role; 8] = [
    LANDINGS,
    CATCH_NUMBERS,
    CATCH_WEIGHTS,
    STOCK_WEIGHTS,
    NATURAL_MORTALITY,
    MATURITY,
    F_BEFORE_SPAWNING,
    M_BEFORE_SPAWNING,
];

/// The key of the load step for a sheet or a file with this name, such as `catch_numbers` for `CANUM`.
pub fn key_named(name: &str) -> Option<&'static str> {
    let parts = [DISCARDS, LANDING_NUMBERS, DISCARD_NUMBERS, LANDED_FRACTION, LANDING_WEIGHTS, DISCARD_WEIGHTS];
    STANDARD.into_iter().chain([TUNING]).chain(parts).find(|role| is_among(name, role.names)).map(Role::key)
}
