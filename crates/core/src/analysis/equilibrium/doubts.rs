//! The checks on a set of reference points.

use super::limits::{Finding, Limits};
use super::procedure::Points;
use crate::{Check, Warning};

/// With fewer steps of the grid below FMSY, the smoother cannot follow the yield to its peak.
const FEWEST_STEPS: f64 = 4.0;

/// The largest Monte Carlo error of FMSY or Fp.05, as a share of it.
const LARGEST_ERROR: f64 = 0.05;

pub fn checks(points: &Points, findings: &[Finding], limits: &Limits, grid: &[f64]) -> Vec<Check> {
    let no_blim = "there is no Blim, so FMSY is not checked against the risk to it; set `blim`, perhaps to one of the \
                   candidates such as \"breakpoint\" or \"bloss\"";
    let never_safe = format!(
        "even at an Fbar of {} the risk to Blim is 5% or more, so no FMSY is precautionary; review Blim, the curves \
         and the years of recruitment",
        grid[0]
    );
    let disordered = limits.blim.point.value.zip(limits.bpa.point.value.zip(limits.trigger.point.value));
    let disordered = disordered.is_some_and(|(blim, (bpa, trigger))| blim > bpa.min(trigger));
    let mut checks = vec![
        Check::unless("no_blim", limits.blim.point.value.is_none().then(|| no_blim.to_owned())),
        Check::unless(
            "points_out_of_order",
            disordered.then(|| "Blim is above Bpa or MSY Btrigger; set `bpa` and `msy_btrigger` to suit it".to_owned()),
        ),
        Check::unless("no_safe_f", points.is_never_safe.then_some(never_safe)),
        Check::unless("short_grid", short_grid(points, limits, grid)),
    ];
    checks.extend(points.unconstrained.map(|fmsy| coarse_grid(fmsy, grid)));
    checks.push(monte_carlo(findings));
    checks
}

fn short_grid(points: &Points, limits: &Limits, grid: &[f64]) -> Option<String> {
    let (first, last) = (grid[0], grid[grid.len() - 1]);
    let is_at_an_end = |fbar: Option<f64>| fbar.is_some_and(|fbar| fbar <= first + 1e-9 || fbar >= last - 1e-9);
    let fault = if points.unconstrained.is_none() {
        "no F gives any yield"
    } else if is_at_an_end(points.unconstrained) {
        "the yield is highest at an end"
    } else if points.capped_range.into_iter().any(is_at_an_end) {
        "the FMSY range runs to an end"
    } else if limits.blim.point.value.is_some() && points.fp05.is_none() && !points.is_never_safe {
        "the risk under the advice rule never reaches 5%, so there is no Fp.05"
    } else {
        return None;
    };
    Some(format!("on the grid of Fbar from {first} to {last}, {fault}; widen `fbar_grid`"))
}

fn coarse_grid(fmsy: f64, grid: &[f64]) -> Check {
    let step = grid[1] - grid[0];
    Check::at_least("coarse_grid", fmsy / step, FEWEST_STEPS, || {
        format!(
            "steps of {step:.3} are too coarse to place an FMSY near {fmsy:.2}; give `fbar_grid` a smaller `step` \
             and a lower `to`"
        )
    })
}

fn monte_carlo(findings: &[Finding]) -> Check {
    let judged = findings.iter().filter(|finding| ["fmsy", "fp05"].contains(&finding.point.name.as_str()));
    let shares = judged.filter_map(|finding| Some(finding.monte_carlo_error? / finding.point.value?));
    let largest = shares.fold(0.0, f64::max);
    Check::at_most("monte_carlo_error", largest, LARGEST_ERROR, || {
        format!("another seed would move FMSY or Fp.05 by about {:.0}%; raise `replicates`", 100.0 * largest)
    })
}

/// Points that are missing or cut short, but that no advice rests on.
pub fn notes(points: &Points, limits: &Limits, grid: &[f64]) -> Vec<Warning> {
    let (has_blim, last) = (limits.blim.point.value.is_some(), grid[grid.len() - 1]);
    let is_cut = points.range[1].is_some_and(|upper| upper >= last - 1e-9) && points.range[1] != points.capped_range[1];
    let notes = [
        (has_blim && points.flim.is_none(), "no_flim", "the risk does not pass 50% on the grid, so there is no Flim"),
        (
            has_blim && points.fp05_without_rule.is_none() && points.fp05.is_some(),
            "no_fp05_without_rule",
            "without the advice rule, the risk does not pass 5% on the grid",
        ),
        (is_cut, "open_range", "the unconstrained FMSY range runs to the end of the grid, but Fp.05 caps it"),
        (
            points.fmsy.is_some() && points.range[1].is_none(),
            "no_fmsy_range",
            "the smoothed yield never reaches 95% of the largest median, so there is no FMSY range; take a finer grid",
        ),
    ];
    notes.into_iter().filter(|note| note.0).map(|(_, name, text)| Warning::note(name, text)).collect()
}
