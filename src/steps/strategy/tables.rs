//! The tables of a strategy's test.

use crate::analysis::strategy::{Candidate, Evaluation, Performance, Period};
use crate::numerics::statistics::mean;
use crate::report::{Cell, Format, Rows, Table};
use crate::steps::draft::Draft;
use crate::stock::Span;

/// A report lists every candidate if there are no more than this.
const LISTED: usize = 12;

/// One candidate in one period of one operating model.
#[derive(Clone, Copy)]
struct Row<'a> {
    model: &'a str,
    candidate: &'a Candidate,
    performance: &'a Performance,
    period: &'a Period,
}

/// A candidate in a few words.
pub fn described(candidate: &Candidate) -> String {
    let shown = |value| Format::Significant.show(value);
    let target = match candidate.target_heading() {
        "Fbar" => format!("F {}", shown(candidate.target)),
        "Multiplier" => format!("multiplier {}", shown(candidate.target)),
        _ => format!("{} t", shown(candidate.target)),
    };
    let trigger = candidate.trigger.map(|trigger| format!(", trigger {} t", shown(trigger)));
    format!("{} ({target}{})", candidate.rule, trigger.unwrap_or_default())
}

/// The calendar years of a period.
pub fn calendar(found: &Evaluation, period: Span) -> Span {
    Span::new(found.intermediate_year + period.first, found.intermediate_year + period.last)
}

/// The names of the rules, in their order.
pub fn rule_names(found: &Evaluation) -> impl Iterator<Item = &str> {
    found.candidates.chunk_by(|a, b| a.rule == b.rule).map(|own| own[0].rule.as_str())
}

pub fn add(draft: &mut Draft, found: &Evaluation) {
    let rows = |model: usize, place: usize| {
        let (model, performances) = &found.models[model];
        let (candidate, performance) = (&found.candidates[place], &performances[place]);
        performance.periods.iter().map(move |period| Row { model, candidate, performance, period })
    };
    let (models, foremost) = (0..found.models.len(), found.foremost(None));
    let all = models.clone().flat_map(|model| found.places(None).flat_map(move |place| rows(model, place)));
    draft.csv("performance", &whole_table(found, all));

    let (listed, which): (Vec<usize>, _) = match found.candidates.len() <= LISTED {
        true => (found.places(None).collect(), "The rules"),
        false => (
            rule_names(found).map(|rule| found.foremost(Some(rule))).collect(),
            "The best form of each rule, or else the least risky,",
        ),
    };
    let years = calendar(found, found.base()[0].long_term().years);
    let caption = format!("{which} in {years}. Catch, SSB and Fbar are medians.");
    let rules = named(Table::of(caption, listed.into_iter().filter_map(|place| rows(0, place).next_back())));
    draft.exhibit(
        "rules",
        statistics(rules).column("precautionary", "Precautionary", |row| found.is_precautionary(row.performance)),
    );

    let caption = format!("The rule {} by period and operating model.", described(&found.candidates[foremost]));
    let periods = Table::of(caption, models.flat_map(|model| rows(model, foremost)))
        .column("model", "Model", |row| row.model)
        .column("years", "Years", |row| calendar(found, row.period.years).to_string());
    draft.exhibit("periods", statistics(periods));

    draft.quantities("best", best_table(found));
    draft.csv("trajectories", &trajectory_table(found));
    if !found.samplers.is_empty() {
        draft.table("observations", observation_table(found));
    }
}

fn named(rows: Rows<Row>) -> Rows<Row> {
    rows.column("rule", "Rule", |row| &row.candidate.rule)
        .column("target", "Target", |row| row.candidate.target)
        .shown_as(Format::Significant)
        .column("trigger", "Trigger (t)", |row| row.candidate.trigger)
        .shown_as(Format::Significant)
}

fn statistics(rows: Rows<Row>) -> Rows<Row> {
    let share = |share| Cell::Shown(share, Format::Percent(1));
    rows.column("risk_1", "Risk 1", |row| share(row.period.risk_1))
        .column("risk_2", "Risk 2", |row| share(row.period.risk_2))
        .column("risk_3", "Risk 3", |row| share(row.period.risk_3))
        .column("risk_3_error", "Its error", |row| share(row.period.risk_3_error))
        .column("catch", "Catch (t)", |row| row.period.catch)
        .column("catch_variability", "Yearly change", |row| share(row.period.catch_variability))
        .column("ssb", "SSB (t)", |row| row.period.ssb)
        .column("fbar", "Fbar", |row| row.period.fbar)
}

fn whole_table<'a>(found: &Evaluation, rows: impl Iterator<Item = Row<'a>>) -> Table {
    let rows = named(Table::of("Every rule's performance.", rows).column("model", "Model", |row| row.model))
        .column("first_year", "From", |row| calendar(found, row.period.years).first)
        .column("last_year", "To", |row| calendar(found, row.period.years).last);
    statistics(rows)
        .column("closed", "Years closed", |row| row.period.closed)
        .column("out_of_reach", "Years at the largest F", |row| row.period.out_of_reach)
        .column("assessed_over_true", "Assessed over true", |row| row.period.assessed_over_true)
        .column("failed_refits", "Failed refits, in all years", |row| row.performance.failed_refits as usize)
        .column("precautionary", "Precautionary", |row| found.is_precautionary(row.performance))
        .into()
}

/// Its cells are empty if no rule is precautionary.
fn best_table(found: &Evaluation) -> Table {
    let best = found.best(None).map(|place| (&found.candidates[place], found.base()[place].long_term()));
    let of =
        |value: fn(&Candidate, &Period) -> f64| best.map_or(f64::NAN, |(candidate, period)| value(candidate, period));
    let rows = [
        ("target", of(|candidate, _| candidate.target)),
        ("trigger", of(|candidate, _| candidate.trigger.unwrap_or(f64::NAN))),
        ("risk_3", of(|_, period| period.risk_3)),
        ("risk_3_error", of(|_, period| period.risk_3_error)),
        ("catch", of(|_, period| period.catch)),
        ("catch_variability", of(|_, period| period.catch_variability)),
        ("ssb", of(|_, period| period.ssb)),
        ("fbar", of(|_, period| period.fbar)),
    ];
    Table::quantities("The best precautionary rule, in the last period.", rows)
}

fn trajectory_table(found: &Evaluation) -> Table {
    let courses =
        found.models.iter().flat_map(|(model, all)| found.candidates.iter().zip(all).map(move |own| (model, own)));
    let rows = courses.flat_map(|(model, (candidate, performance))| {
        (found.intermediate_year..).zip(&performance.years).map(move |(year, spread)| (model, candidate, year, spread))
    });
    let mut table = Table::of("Every rule's course.", rows)
        .column("model", "Model", |row| row.0)
        .column("rule", "Rule", |row| &row.1.rule)
        .column("target", "Target", |row| row.1.target)
        .column("trigger", "Trigger", |row| row.1.trigger)
        .column("year", "Year", |row| row.2)
        .column("risk", "Risk", |row| row.3.risk);
    for (quantity, name) in ["ssb", "catch", "fbar"].into_iter().enumerate() {
        for (level, suffix) in [(1, ""), (0, "_5th_percentile"), (2, "_95th_percentile")] {
            let name = format!("{name}{suffix}");
            table = table.column(&name, &name, |row| [row.3.ssb, row.3.catch, row.3.fbar][quantity][level]);
        }
    }
    table.into()
}

fn observation_table(found: &Evaluation) -> Table {
    Table::of(
        "The simulated data. The noise is the standard deviation of the log, as a mean over the ages.",
        &found.samplers,
    )
    .column("source", "Source", |sampler| &sampler.name)
    .column("first_age", "First age", |sampler| sampler.gauges.first()?.age)
    .column("last_age", "Last age", |sampler| sampler.gauges.last()?.age)
    .column("noise", "Noise", |sampler| mean(sampler.gauges.iter().map(|gauge| gauge.noise)))
    .shown_as(Format::Decimals(2))
    .column("correlation", "Correlation between ages", |sampler| sampler.correlation)
    .shown_as(Format::Decimals(2))
    .column("in_intermediate_year", "In the intermediate year", |sampler| sampler.is_early)
    .into()
}
