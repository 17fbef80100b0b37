//! Whether the peels give cause for doubt.

use super::{Peel, Peels};
use crate::Check;
use crate::models::Quantity;
use crate::numerics::ln;

/// The usual range of Mohn's rho, and that for short-lived stocks: Hurtado-Ferro et al. (2015).
const USUAL_RHO: (f64, f64) = (-0.15, 0.20);
const SHORT_LIVED_RHO: (f64, f64) = (-0.22, 0.30);
/// The quantities that are judged, each with the share of the peels that may lie outside the full fit's 95% limits.
const JUDGED: [(Quantity, f64); 3] = [(Quantity::Ssb, 0.4), (Quantity::BBmsy, 0.0), (Quantity::FFmsy, 0.0)];

/// `asked` is the number of peels that were tried.
pub fn all(peels: &Peels, asked: u32, short_lived: bool) -> Vec<Check> {
    let range = if short_lived { SHORT_LIVED_RHO } else { USUAL_RHO };
    let rhos = JUDGED.into_iter().filter_map(|(quantity, _)| rho(peels, quantity, range));
    let outside = JUDGED.into_iter().filter_map(|(quantity, most)| outside_limits(peels, quantity, most));
    rhos.chain([failed(peels, asked)]).chain(outside.max_by_key(|check| check.outcome)).collect()
}

fn rho(peels: &Peels, quantity: Quantity, (low, high): (f64, f64)) -> Option<Check> {
    let (rho, name) = (peels.rho(quantity)?, format!("rho_{}", quantity.name()));
    let message = |direction: &str| {
        format!(
            "Mohn's rho for {} is {rho:.3}, outside the usual range of {low:.2} to {high:.2}, so the last estimate \
             is probably too {direction}; look for a change in the catches, the stock's biology or a survey's catchability",
            quantity.label()
        )
    };
    Some(match rho < 0.0 {
        true => Check::at_least(&name, rho, low, || message("low")),
        false => Check::at_most(&name, rho, high, || message("high")),
    })
}

fn failed(peels: &Peels, asked: u32) -> Check {
    let failed = asked as usize + 1 - peels.peels.len();
    Check::at_most("failed_peels", failed as f64, 0.0, || {
        format!(
            "{failed} of {asked} peels failed, so rho rests on fewer and the fit may be unstable; steady the model, \
             or ask for fewer peels if the surveys are short"
        )
    })
}

/// `None` unless the full fit has standard errors.
fn outside_limits(peels: &Peels, quantity: Quantity, most: f64) -> Option<Check> {
    let (full, others) = peels.peels.split_first()?;
    let log_se = full.find(quantity)?.log_se.as_ref()?;
    let is_outside = |peel: &&Peel| {
        let terms = peels.bias(peel, quantity).zip(peels.year(peel, quantity).and_then(|year| log_se.get(year)));
        terms.is_some_and(|(bias, se)| ln(1.0 + bias).abs() > 1.96 * se)
    };
    let (outside, count) = (others.iter().filter(is_outside).count(), others.len());
    Some(Check::at_most("peels_outside_limits", outside as f64 / count.max(1) as f64, most, || {
        format!(
            "the last {} of {outside} of {count} peels lies outside the full fit's 95% limits, so those are too \
             narrow; look for a change that the model does not allow for",
            quantity.label()
        )
    }))
}
