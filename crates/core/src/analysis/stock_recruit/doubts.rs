//! The checks on the chosen curve and on its FMSY.

use super::{Curve, Msy, Pair, Relationship};
use crate::dynamics::MAX_FBAR;
use crate::{Check, Warning};

/// Returns the checks, and adds to `notes` what casts no doubt on the reference points.
pub fn review(found: &Relationship, msy: Option<Msy>, fcrash: Option<f64>, notes: &mut Vec<Warning>) -> Vec<Check> {
    let others = found.curves.iter().filter(|curve| curve.shape != found.chosen.shape);
    let on_bounds = others.filter_map(|curve| bound_warning(curve, &found.pairs));
    notes.extend(on_bounds.map(|text| Warning::note("other_curve_on_bound", text)));
    let on_bound = bound_warning(&found.chosen, &found.pairs);
    let at_collapse = msy.zip(fcrash).is_some_and(|(msy, fcrash)| msy.balance.fbar > 0.999 * fcrash);
    if !at_collapse && msy.is_some_and(|msy| msy.upper.is_none()) {
        let text = format!("the FMSY range has no upper end: an Fbar of {MAX_FBAR} gives 95% of MSY");
        notes.push(Warning::note("open_range", text));
    }
    let no_peak = format!(
        "there is no FMSY: the equilibrium yield has no peak at an Fbar up to {MAX_FBAR}; take a proxy from `per_recruit`"
    );
    let collapse = "FMSY equals Fcrash: the yield rises until the stock collapses, so it is no safe target; an \
                    `equilibrium` step caps it by the risk to Blim";
    vec![
        Check::unless("curve_on_bound", on_bound.map(|text| text + "; choose another `curve`, or use it knowingly")),
        Check::unless("no_fmsy", msy.is_none().then_some(no_peak)),
        Check::unless("fmsy_at_collapse", at_collapse.then(|| collapse.to_owned())),
    ]
}

pub fn bound_warning(curve: &Curve, pairs: &[Pair]) -> Option<String> {
    let finding = match pairs.iter().any(|pair| pair.ssb > 1.001 * curve.b) {
        true => "recruitment does not fall at the lowest SSB seen, so the slope at the origin is unknown",
        false => "recruitment does not level off at the highest SSB seen, so the stock's capacity is unknown",
    };
    curve.on_bound.then(|| format!("the {} curve ends on a bound: {finding}", curve.shape.name()))
}
