//! The `forecast` step of a first assessment.

use super::probe::{BOOTSTRAP, Probe};
use crate::stock::{Span, Stock};

/// What a forecast starts from.
pub enum Basis<'a> {
    /// The point estimates of this step.
    Estimates(&'a str),
    Bootstrap,
    /// Draws from the uncertainty that this step's model estimates itself.
    Draws(&'a str),
}

const REFERENCE_POINTS: &str = "# No advice is given until you give the stock's agreed reference points, with biomass in \
    tonnes.\n# [reference_points]\n# fmsy = ...\n# msy_btrigger = ...\n# blim = ...\n";

/// `years` are those of the fit.
pub fn offer(probe: &mut Probe, basis: Basis, stock: &Stock, years: Span) {
    let last = (years.last - 2).max(years.first);
    let first = (last - 19).max(years.first);
    // With one recruitment for all replicates, the risks would be far too low.
    let (input, recruitment) = match basis {
        Basis::Estimates(fit) => (fit, "geometric_mean"),
        Basis::Bootstrap => (BOOTSTRAP, "resample"),
        Basis::Draws(fit) => (fit, "resample"),
    };
    let discards = match stock.catch_parts {
        Some(_) => "discard_split = \"by_number\"  # by the share of each age that is landed\n",
        None => "",
    };
    let step = |draws: u32| {
        format!(
            "# Catch options for the advice year.\n\
             [steps.forecast]\nkind = \"forecast\"\ninput = \"{input}\"\n{}average_years = {}\n\
             recruitment = {{ {recruitment} = [{first}, {last}] }}  # without the last two, least certain, year classes\n\
             observed_biology = true  # where the data reach into the forecast's years\n{discards}\
             intermediate_year = {{ f_multiplier = 1.0 }}\nstandard_scenarios = true\n\
             scenarios.same_f = {{ f_multiplier = 1.0 }}  # the advised scenario, until there is an FMSY\n",
            if matches!(basis, Basis::Draws(_)) { format!("draws = {draws}\n") } else { String::new() },
            years.len().min(3)
        )
    };
    if probe.offer(&step(1000), &step(100)) {
        probe.write(REFERENCE_POINTS);
    }
}
