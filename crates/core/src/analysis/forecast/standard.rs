//! The catch scenarios of an ICES advice sheet.

use indexmap::IndexMap;

use super::scenario::{Amount, Scenario};
use crate::analysis::reference_points::ReferencePoints;
use crate::stock::Year;

/// The plain F = FMSY, which is shown only where the advice rule departs from it.
pub const UNREDUCED: &str = "fmsy_unreduced";

/// The ends of the FMSY range times SSB / MSY Btrigger, each with the plain row that it departs from.
pub const REDUCED: [(&str, &str); 2] = [("fmsy_lower_reduced", "fmsy_lower"), ("fmsy_upper_reduced", "fmsy_upper")];

/// Those that the points allow, in the sheet's order. `intermediate` is that year and its Fbar.
pub fn scenarios(
    points: &ReferencePoints,
    has_tac: bool,
    reduces: bool,
    intermediate: (Year, f64),
) -> IndexMap<String, Scenario> {
    let named = |name: &str| Some(Amount::Name(name.to_owned()));
    let (number, blank) = (|value| Some(Amount::Number(value)), Scenario::default);
    let at_f = |name, point: Option<f64>| (name, point.is_some(), Scenario { fbar: named(name), ..blank() });
    let at_ssb = |name, point: Option<f64>| (name, point.is_some(), Scenario { ssb_next: named(name), ..blank() });
    let has_rule = points.fmsy.is_some() && points.msy_btrigger.is_some();
    let same_f =
        Scenario { fbar: number(intermediate.1), label: Some(format!("F = F({})", intermediate.0)), ..blank() };
    let reduced = |(name, plain), point: Option<f64>| {
        (name, reduces && has_rule && point.is_some(), Scenario { fbar: named(plain), reduced: true, ..blank() })
    };
    let rows = [
        ("fmsy", has_rule, Scenario { advice_rule: named("fmsy"), ..blank() }),
        (if has_rule { UNREDUCED } else { "fmsy" }, points.fmsy.is_some(), Scenario { fbar: named("fmsy"), ..blank() }),
        reduced(REDUCED[0], points.fmsy_lower),
        reduced(REDUCED[1], points.fmsy_upper),
        at_f("fmsy_lower", points.fmsy_lower),
        at_f("fmsy_upper", points.fmsy_upper),
        ("no_fishing", true, Scenario { fbar: number(0.0), ..blank() }),
        at_f("fpa", points.fpa),
        at_f("flim", points.flim),
        at_ssb("blim", points.blim),
        ("same_tac", has_tac, Scenario { tac_multiplier: number(1.0), ..blank() }),
        at_ssb("bpa", points.bpa),
        at_ssb("msy_btrigger", points.msy_btrigger.filter(|_| points.msy_btrigger != points.bpa)),
        ("same_ssb", true, Scenario { ssb_multiplier: number(1.0), ..blank() }),
        ("same_f", true, same_f),
    ];
    rows.into_iter().filter(|row| row.1).map(|(name, _, scenario)| (name.to_owned(), scenario)).collect()
}
