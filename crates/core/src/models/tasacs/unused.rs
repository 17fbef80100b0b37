//! Settings that are valid, but have less effect than they seem to.

use super::frame::Frame;
use super::series::{Measure, Series};
use super::{CatchUse, Loss, PlusGroup, PopulationModel};
use crate::Warning;

pub fn warnings(frame: &Frame, series: &[Series]) -> Vec<Warning> {
    let of_sources = series.iter().filter_map(|series| central_without_median(frame, series));
    let texts = [unused_keys(frame), short_mean(frame)].into_iter().flatten().chain(of_sources);
    texts.map(|text| Warning::note("unused_keys", text)).collect()
}

/// Names the settings that the chosen model ignores.
fn unused_keys(frame: &Frame) -> Option<String> {
    let model = frame.model;
    let (vpa, no_later_years) = (model.population == PopulationModel::Vpa, frame.later_years().is_empty());
    let ignored = [
        ("catch", vpa && model.catch != CatchUse::default()),
        ("oldest_age_rule", !vpa && model.oldest_age_rule.is_some()),
        ("plus_group", !frame.stock.plus_group && model.plus_group == PlusGroup::Pool),
        ("selection_shifts", vpa && !model.selection_shifts.is_empty()),
        ("survivors", model.population.is_isvpa() && !model.survivors.is_empty()),
        ("f_level", vpa && no_later_years && !model.f_level.is_empty()),
        ("selection", model.population != PopulationModel::Separable && !model.selection.is_empty()),
        ("recruits", no_later_years && !model.recruits.is_empty()),
    ];
    let keys: Vec<String> = ignored.iter().filter(|key| key.1).map(|key| format!("`{}`", key.0)).collect();
    let (label, last) = (model.population.label(), frame.years.last);
    let ages = format!("ages {} to {}", frame.true_ages.first, frame.stock.age_label(frame.stock.ages().last));
    (!keys.is_empty()).then(|| format!("{label}, with {ages} and ending in {last}, has no use for {}", keys.join(", ")))
}

fn short_mean(frame: &Frame) -> Option<String> {
    let (asked, younger) = (frame.model.oldest_age_f?.ages, frame.true_ages.len() - 1);
    (asked as usize > younger).then(|| {
        format!("`oldest_age_f.ages` is {asked}, but the mean is over the {younger} before the oldest true age")
    })
}

fn central_without_median(frame: &Frame, series: &Series) -> Option<String> {
    let central = match series.measure {
        Measure::Catch => frame.model.catch.central,
        _ => frame.model.fleet.get(&series.name)?.central,
    };
    (central.is_some() && series.loss != Loss::Median)
        .then(|| format!("{} has no use for `central`, since its loss is not `median`", series.name))
}
