//! The tables and figures of what SAM estimates.

use crate::analysis::ensemble::Interval;
use crate::analysis::ensemble::drawn::intervals;
use crate::models::{Fit, Quantity, Trend, Variable};
use crate::numerics::exp;
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::report::{Format, Table};
use crate::steps::draft::Draft;
use crate::stock::{AgeTable, Assessment, Stock};

/// Pairs of parameters are shown if their correlation is at least this far from 0.
const STRONG: f64 = 0.7;

pub fn add(draft: &mut Draft, stock: &Stock, fit: &Fit, catch: &Trend, weighted_fbar: &Trend) {
    let (loss, count) = (fit.loss.unwrap_or(f64::NAN), fit.parameters.len() as f64);
    let observations = fit.sources.iter().map(|source| source.observations.len()).sum::<usize>() as f64;
    let rows = [
        ("negative_log_likelihood", loss),
        ("parameters", count),
        ("aic", 2.0 * (loss + count)),
        ("observations", observations),
    ];
    draft.quantities("estimates", Table::quantities("The likelihood, and Akaike's information criterion.", rows));
    rows.into_iter().for_each(|(name, value)| draft.result(name, value));
    add_intervals(draft, stock, fit, catch, weighted_fbar);
    add_parameters(draft, fit);
    if let Some(assessment) = &fit.assessment {
        add_fishing(draft, stock, assessment);
    }
}

fn table(caption: &str, intervals: impl IntoIterator<Item = Interval>) -> Table {
    Table::of(caption, intervals)
        .column("quantity", "Quantity", |row| row.quantity.name())
        .csv_only()
        .column("year", "Year", |row| row.year)
        .column("estimate", "Estimate", |row| row.estimate)
        .column("lower", "Lower", |row| row.lower)
        .column("upper", "Upper", |row| row.upper)
        .into()
}

fn panel(trend: &Trend) -> Panel {
    let band = Mark::band(intervals(trend).into_iter().map(|row| (row.year, row.lower, row.upper)));
    let axis = Axis::from_zero(trend.quantity.heading());
    Panel::new(trend.quantity.label(), Axis::years(), axis).with(band).with(Mark::line(trend.values.iter()))
}

fn add_intervals(draft: &mut Draft, stock: &Stock, fit: &Fit, catch: &Trend, weighted_fbar: &Trend) {
    draft.csv("intervals", &table("", fit.trends.iter().flat_map(intervals)));
    draft
        .table("modelled_catch", table("The weight of the modelled catch (t), with its 95% limits.", intervals(catch)));
    let caption = format!("Mean F over ages {}, weighted by numbers, with its 95% limits.", stock.fbar_ages);
    draft.table("weighted_fbar", table(&caption, intervals(weighted_fbar)));
    let status = || {
        [Quantity::Recruitment, Quantity::Ssb, Quantity::Fbar]
            .into_iter()
            .filter_map(|own| fit.trends.iter().find(|trend| trend.quantity == own))
    };
    let years = catch.values.years();
    let mut summary = Table::of("Stock summary, with 95% limits.", years).column("year", "Year", |&year| year);
    for trend in status() {
        let (own, name) = (intervals(trend), trend.quantity.name());
        let of = |year| own.iter().find(|row| row.year == year);
        summary = summary
            .column(name, &trend.quantity.heading(), |&year| trend.values.get(year))
            .column(&format!("{name}_lower"), "Low", |&year| of(year).map(|row| row.lower))
            .column(&format!("{name}_upper"), "High", |&year| of(year).map(|row| row.upper));
    }
    draft.exhibit("summary_with_limits", summary);
    let reported =
        Mark::points(stock.years().iter().map(|year| (year, stock.sum_of_products(year)))).colour(Colour::Black);
    let catch =
        (!intervals(catch).is_empty()).then(|| panel(catch).with(reported.label("Reported numbers times weights")));
    draft.figure("summary", Figure::new("Estimates with their 95% intervals.", status().map(panel).chain(catch)));
}

fn add_parameters(draft: &mut Draft, fit: &Fit) {
    let natural = |name: &str, value: f64| match name.split('_').next() {
        Some("log") => Some(exp(value)),
        Some("atanh") => Some(1.0 - 2.0 / (exp(2.0 * value) + 1.0)),
        _ => None,
    };
    let caption = "The parameters as they are estimated, and on their natural scale with 95% limits.";
    let mut table = Table::of(caption, &fit.parameters)
        .column("parameter", "Parameter", |own| &own.name)
        .column("estimate", "Estimate", |own| own.value)
        .shown_as(Format::Decimals(3))
        .column("se", "S.e.", |own| own.standard_error)
        .shown_as(Format::Decimals(3))
        .column("natural", "Natural", |own| natural(&own.name, own.value))
        .shown_as(Format::Significant);
    for (name, heading, by) in [("lower", "Low", -2.0), ("upper", "High", 2.0)] {
        table = table
            .column(name, heading, |own| natural(&own.name, own.value + by * own.standard_error?))
            .shown_as(Format::Significant);
    }
    draft.table("parameters", table);

    let known = fit
        .parameters
        .iter()
        .filter_map(|own| Some((&own.name, Variable::Parameter(own.name.clone()), own.standard_error?)));
    let (known, mut pairs) = (known.collect::<Vec<_>>(), Vec::new());
    for (position, (name, one, se)) in known.iter().enumerate() {
        for (other_name, other, other_se) in &known[position + 1..] {
            let covariance = fit.covariance.as_ref().and_then(|covariance| covariance.between(one, other));
            pairs.extend(covariance.map(|covariance| (*name, *other_name, covariance / (se * other_se))));
        }
    }
    let table = |pairs: &[(&String, &String, f64)]| -> Table {
        Table::of(format!("The pairs of parameters whose correlation is beyond ±{STRONG}."), pairs)
            .column("parameter", "Parameter", |pair| pair.0)
            .column("other", "With", |pair| pair.1)
            .column("correlation", "Correlation", |pair| pair.2)
            .shown_as(Format::Decimals(2))
            .into()
    };
    draft.csv("correlations", &table(&pairs));
    pairs.retain(|pair| pair.2.abs() >= STRONG);
    pairs.sort_by(|a, b| b.2.abs().total_cmp(&a.2.abs()));
    draft.result("strong_correlations", pairs.len());
    draft.exhibit("strong_correlations", table(&pairs));
}

fn add_fishing(draft: &mut Draft, stock: &Stock, assessment: &Assessment) {
    let (f, years) = (&assessment.f, assessment.f.years());
    let selection = AgeTable::from_fn(years, f.ages(), |year, age| f[(year, age)] / assessment.fbar(stock, year));
    let lines = |title: &str, axis: &str, table: &AgeTable| {
        let line = |(position, age)| {
            let line = Mark::line(years.iter().map(|year| (year, table[(year, age)])));
            line.colour(Colour::Series(position)).label(format!("Age {}", stock.age_label(age)))
        };
        Panel::new(title, Axis::years(), Axis::from_zero(axis)).with_all(f.ages().iter().enumerate().map(line))
    };
    let parts = assessment.partial_f.iter().map(|part| lines(&format!("F of {}", part.fleet), "F", &part.f));
    let panels = [lines("F at age", "F", f), lines("Selection", "F over Fbar", &selection)].into_iter().chain(parts);
    draft.figure("selection", Figure::new("Fishing mortality and selection by year.", panels));
    if !assessment.partial_f.is_empty() {
        let cells = assessment.partial_f.iter().flat_map(|part| part.f.cells().map(move |cell| (part, cell)));
        let table = Table::of("", cells)
            .column("fleet", "", |(part, _)| &part.fleet)
            .column("year", "", |(_, cell)| cell.0)
            .column("age", "", |(_, cell)| cell.1)
            .column("f", "", |(_, cell)| cell.2);
        draft.csv("f_by_fleet", &table.into());
    }
}
