//! The grid, the trade-offs and the trajectories.

use super::tables::{calendar, described, rule_names};
use crate::analysis::strategy::{Evaluation, Performance, Period, Record, YearSpread};
use crate::models::{Fit, Quantity};
use crate::report::plot::{Axis, Colour, Figure, Geometry, Mark, Panel};
use crate::steps::draft::Draft;

/// How many assessed years lead into the trajectories.
const PAST_YEARS: u32 = 15;

/// A candidate with this share of the best catch is as good as the best.
const NEARLY: f64 = 0.95;

pub fn add(draft: &mut Draft, found: &Evaluation, fit: &Fit) {
    let years = calendar(found, found.base()[0].long_term().years);
    let grids = rule_names(found).filter_map(|rule| grid(found, rule));
    draft.figure("grid", Figure::new(format!("Each target with each trigger, judged in {years}."), grids));
    if found.candidates.len() > 1 {
        let panels = [
            trade_off(found, "Catch and risk", "Risk 3 (%)", |period| period.risk_3).with(
                Mark::new(Geometry::Upright(100.0 * found.max_risk))
                    .colour(Colour::Grey)
                    .dashed()
                    .label("Largest risk allowed"),
            ),
            trade_off(found, "Catch and its variability", "Yearly change in the catch (%)", |period| {
                period.catch_variability
            }),
        ];
        draft.figure("trade_offs", Figure::new(format!("What each rule gives and costs in {years}."), panels));
    }
    draft.figure("trajectories", trajectories(found, fit));
}

/// The sides of the cell around `value`, half way to its neighbours among `all`, which are ascending and distinct.
fn sides(all: &[f64], value: f64) -> [f64; 2] {
    let place = all.partition_point(|&other| other < value);
    let gap = |right: usize| all[right] - all[right - 1];
    // A little less than half leaves a line between the cells.
    [value - 0.47 * gap(place.max(1)), value + 0.47 * gap((place + 1).min(all.len() - 1))]
}

/// `None` unless the rule has several targets and several triggers.
fn grid(found: &Evaluation, rule: &str) -> Option<Panel> {
    let point = |place: usize| (found.candidates[place].target, found.candidates[place].trigger.unwrap_or(0.0));
    let (mut targets, mut triggers): (Vec<f64>, Vec<f64>) = found.places(Some(rule)).map(point).unzip();
    for values in [&mut targets, &mut triggers] {
        values.sort_by(f64::total_cmp);
        values.dedup();
    }
    if targets.len() < 2 || triggers.len() < 2 {
        return None;
    }
    let (best, catch) = (found.best(Some(rule)), |place: usize| found.base()[place].long_term().catch);
    let colour = |place: usize| match best {
        _ if !found.is_precautionary(&found.base()[place]) => Colour::Bad,
        Some(best) if catch(place) >= NEARLY * catch(best) => Colour::Good,
        _ => Colour::Grey,
    };
    let cells = |(wanted, label): (Colour, &str)| {
        let places = found.places(Some(rule)).filter(|&place| colour(place) == wanted).map(point);
        let boxes: Vec<[f64; 4]> = places
            .map(|(target, trigger)| (sides(&targets, target), sides(&triggers, trigger)))
            .map(|([left, right], [bottom, top])| [left, right, bottom, top])
            .collect();
        (!boxes.is_empty()).then(|| Mark::new(Geometry::Boxes(boxes)).colour(wanted).label(label))
    };
    let kinds = [
        (Colour::Good, "Precautionary, with 95% of the best catch"),
        (Colour::Grey, "Precautionary, with less"),
        (Colour::Bad, "Not precautionary"),
    ];
    let heading = found.candidates[found.foremost(Some(rule))].target_heading();
    let panel = Panel::new(rule, Axis::free(format!("Target: {heading}")), Axis::free("Trigger (t)"))
        .with_all(kinds.into_iter().filter_map(cells))
        .with_all(best.map(|best| Mark::points([point(best)]).colour(Colour::Black).label("Best")));
    Some(panel)
}

fn trade_off(found: &Evaluation, title: &str, cost: &str, share: fn(&Period) -> f64) -> Panel {
    let point = |place: usize| {
        let period = found.base()[place].long_term();
        (100.0 * share(period), period.catch)
    };
    let of_rule = |(position, rule)| {
        Mark::points(found.places(Some(rule)).map(point)).colour(Colour::Series(position)).label(rule)
    };
    Panel::new(title, Axis::from_zero(cost), Axis::from_zero("Median catch (t)"))
        .with_all(rule_names(found).enumerate().map(of_rule))
        .with_all(
            found.best(None).map(|best| Mark::points([point(best)]).colour(Colour::Black).label("Best precautionary")),
        )
}

fn trajectories(found: &Evaluation, fit: &Fit) -> Figure {
    let place = found.foremost(None);
    let (candidate, performance, years) =
        (&found.candidates[place], &found.base()[place], || found.intermediate_year..);
    let panel = |quantity: Quantity, spread: fn(&YearSpread) -> [f64; 3], single: fn(&Record) -> f32| {
        let past = fit.trend(quantity).map(|all| all.window(all.years().tail(PAST_YEARS)));
        let past = past.iter().flat_map(|past| past.iter()).filter(|own| own.0 < found.intermediate_year);
        let spreads = || years().zip(performance.years.iter().map(spread));
        let replicate = |records: &Vec<Record>| {
            let line = Mark::line(years().zip(records.iter().map(|record| f64::from(single(record)))));
            line.colour(Colour::Grey).label("Single replicates")
        };
        Panel::new(quantity.label(), Axis::years(), Axis::from_zero(quantity.heading()))
            .with(
                Mark::band(spreads().map(|(year, [lower, _, upper])| (year, lower, upper))).label("90% of replicates"),
            )
            .with_all(performance.replicates.iter().map(replicate))
            .with(Mark::line(spreads().map(|(year, spread)| (year, spread[1]))).label("Median"))
            .with(Mark::line(past).colour(Colour::Black).label("Assessment"))
    };
    let risk = |(position, (model, all)): (usize, &(String, Vec<Performance>))| {
        let line = Mark::line(years().zip(all[place].years.iter().map(|year| 100.0 * year.risk)));
        line.colour(Colour::Series(position + 1)).label(format!("Risk: {model}"))
    };
    let panels = [
        panel(Quantity::Ssb, |year| year.ssb, |record| record.ssb)
            .with(Mark::level(found.blim).colour(Colour::Bad).label("Blim"))
            .with_all(candidate.trigger.map(|trigger| Mark::level(trigger).colour(Colour::Good).label("Trigger"))),
        panel(Quantity::Catch, |year| year.catch, |record| record.catch),
        panel(Quantity::Fbar, |year| year.fbar, |record| record.fbar),
        Panel::new("Risk to Blim", Axis::years(), Axis::from_zero("Replicates below Blim (%)"))
            .with_all(found.models.iter().enumerate().map(risk))
            .with(Mark::level(100.0 * found.max_risk).label("Largest risk allowed")),
    ];
    Figure::new(format!("The true stock under {}.", described(candidate)), panels)
}
