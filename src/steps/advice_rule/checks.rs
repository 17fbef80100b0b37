//! Whether a rule suits the stock and its data.

use super::calculation::{Calculation, Evidence};
use super::lengths::LengthIndicator;
use crate::Check;
use crate::analysis::advice_rule::{Rule, TRIGGER_MULTIPLIER};
use crate::error::list_some;
use crate::report::Format;
use crate::stock::Span;

/// A mean length needs this many classes, and this many fish where they were counted and not raised.
const CLASSES: f64 = 5.0;
const FISH: f64 = 100.0;
/// No fishery moves the mean length further than this factor from L(F=M).
const LENGTH_FACTOR: f64 = 2.0;
/// The lowest of fewer years than this says little about where the stock is at risk.
const INDEX_YEARS: f64 = 7.0;
/// Data are stale if they end more than this many years before the advice.
const OLDEST: f64 = 3.0;

pub fn all(evidence: &Evidence, calculation: &Calculation) -> Vec<Check> {
    let mut checks = vec![growth_rate(evidence), recent_index(evidence), recent_data(evidence, calculation)];
    if evidence.keys.index_trigger.is_none() {
        checks.extend(default_trigger(evidence));
    }
    if let Some(lengths) = evidence.lengths.as_ref().filter(|_| evidence.keys.needs_lengths()) {
        checks.extend([few_lengths(lengths), length_ratio(calculation.terms.length_ratio)]);
    }
    checks
}

fn growth_rate(Evidence { keys, .. }: &Evidence) -> Check {
    let unsuited = keys.growth_rate.filter(|&k| keys.rule != Rule::Rb && Rule::suiting(k) != Some(keys.rule));
    let fault = unsuited.map(|k| {
        let better = Rule::suiting(k)
            .map_or("has no such rule for so fast a stock".to_owned(), |rule| format!("uses {}", rule.name()));
        format!("the {} rule does not suit a growth rate of {k}, for which ICES {better}", keys.rule.name())
    });
    Check::unless("growth_rate", fault)
}

/// One missing year is left out of its mean, but the rest then carry more noise.
fn recent_index(evidence: &Evidence) -> Check {
    let last = evidence.index.years().last;
    let years = if evidence.keys.rule == Rule::Chr { evidence.present_years() } else { Span::new(last - 4, last) };
    let poor = list_some(years.iter().filter(|&year| evidence.index.get(year).is_none_or(|value| value == 0.0)));
    let fault = format!(
        "the index is missing or zero in {poor}, so the advice rests on fewer values than the rule was tested with"
    );
    Check::unless("index_gaps", (!poor.is_empty()).then_some(fault))
}

fn recent_data(evidence: &Evidence, calculation: &Calculation) -> Check {
    let lengths = evidence.lengths.as_ref().filter(|_| evidence.keys.rule == Rule::Rfb);
    let (what, last) = match (lengths, evidence.index.years().last) {
        (Some(lengths), last) if lengths.last_year < last => ("lengths end", lengths.last_year),
        (_, last) => ("index ends", last),
    };
    let first = calculation.years.first;
    Check::at_most("stale_data", f64::from(first - last), OLDEST, || {
        format!("the {what} in {last}, long before the advice for {first}; add the later years")
    })
}

fn default_trigger(evidence: &Evidence) -> [Check; 2] {
    let values = evidence.index.iter().map(|point| point.1).filter(|&value| value > 0.0);
    let (count, range) =
        (values.clone().count(), values.clone().fold(0.0, f64::max) / values.fold(f64::INFINITY, f64::min));
    [
        Check::at_least("short_series", count as f64, INDEX_YEARS, || {
            format!("the lowest of only {count} index values is a weak basis for the trigger; set `index_trigger`")
        }),
        Check::at_least("contrast", range, TRIGGER_MULTIPLIER, || {
            "the index has so little contrast that it has never reached its default trigger, and every advice will be cut; set `index_trigger`".to_owned()
        }),
    ]
}

fn few_lengths(lengths: &LengthIndicator) -> Check {
    let (last, year) = (&lengths.last, lengths.last_year);
    let fault = |what: String| {
        format!("the lengths of {year} are too few for a mean: only {what} from Lc up; consider the rb rule")
    };
    if last.0.iter().all(|class| class.1.fract() == 0.0) && last.total() < FISH {
        return Check::at_least("few_lengths", last.total(), FISH, || fault(format!("{} fish", last.total())));
    }
    Check::at_least("few_lengths", last.0.len() as f64, CLASSES, || fault(format!("{} classes", last.0.len())))
}

fn length_ratio(ratio: f64) -> Check {
    Check::at_most("length_ratio", ratio.max(1.0 / ratio), LENGTH_FACTOR, || {
        let ratio = Format::Significant.show(ratio);
        format!(
            "the mean length is {ratio} times L(F=M), which is not credible; check that the keys are in the unit of the lengths"
        )
    })
}
