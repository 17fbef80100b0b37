//! What qualifies a bridge, in words.

use super::Cause;
use super::mixer::{Estimates, Mixer};
use super::shapley::Method;
use crate::Error;
use crate::error::list_some;
use crate::report::Format;

/// How a split falls short of the mean over all orders. `few` says that the causes were few enough for that, and
/// `failure` is a mixture that could not be fitted.
pub fn caveat(causes: &[Cause], method: &Method, few: bool, failure: Option<(Vec<bool>, Error)>) -> Option<String> {
    let names = |positions: &[usize]| list_some(positions.iter().map(|&cause| &causes[cause].name));
    let mut sentences = Vec::new();
    match method {
        Method::AllOrders => return None,
        Method::SomeOrders { used, of } => sentences
            .push(format!("the parts are means over the {used} of {of} orders in which every mixture can be fitted.")),
        Method::OneOrder { order, together } => {
            let why =
                if few { "no order can be fitted throughout" } else { "there are too many causes for all orders" };
            let turns = if order.is_sorted() { "as listed".to_owned() } else { names(order) };
            sentences.push(format!("{why}, so the parts are those of one order ({turns}) and depend on it."));
            for group in together {
                sentences
                    .push(format!("These can act only together, and share their change equally: {}.", names(group)));
            }
        }
    }
    if let Some((mixture, why)) = failure {
        let acted: Vec<usize> = (0..mixture.len()).filter(|&cause| mixture[cause]).collect();
        let (acted, why) = (names(&acted), why.brief());
        sentences.push(format!("For example, the old assessment with only {acted} changed cannot be fitted: {why}."));
    }
    Some(sentences.join(" "))
}

pub fn lone_advice(mixer: &Mixer) -> Option<String> {
    let (word, advice) = match (&mixer.old.advice, &mixer.new.advice) {
        (Some(advice), None) => ("old", advice),
        (None, Some(advice)) => ("new", advice),
        _ => return None,
    };
    let catch = Format::Significant.show(advice.catch);
    Some(format!("Only the {word} fit has a forecast. It advises {catch} t for {}.", advice.year))
}

pub fn failures(mixer: &Mixer) -> Vec<String> {
    let failure =
        |(word, end): (&str, &Estimates)| Some(format!("the {word} fit cannot be trusted: {}", end.failure.as_ref()?));
    [("old", &mixer.old.estimates), ("new", &mixer.new.estimates)].into_iter().filter_map(failure).collect()
}
