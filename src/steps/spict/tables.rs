//! The estimates and residuals of SPiCT, as tables.

use crate::models::Fit;
use crate::models::spict::{Estimate, Residuals, Solution, Yearly};
use crate::report::{Cell, Format, Rows, Table};
use crate::steps::draft::Draft;
use crate::steps::residuals;

/// The time of the status, as a sentence has it.
pub fn status_moment(solution: &Solution) -> String {
    let (time, last) = (solution.status_time(), solution.whole_years().last);
    match time - f64::from(last + 1) {
        ..0.0 => format!("the end of {last}"),
        0.0 => format!("the start of {}", last + 1),
        _ => format!("the last index, in {}", time.floor()),
    }
}

fn words(name: &str, moment: &str) -> String {
    match name {
        "m" => "Deterministic MSY, m",
        "k" => "K",
        "n" => "Exponent, n",
        "r" => "Intrinsic growth rate, r",
        "b1_k" => "First biomass over K",
        "biomass_sd" => "SD of the biomass process",
        "f_sd" => "SD of the F process",
        "catch_sd" => "SD of the catch",
        "bmsy" => "Bmsy",
        "fmsy" => "Fmsy",
        "msy" => "MSY",
        "phi" => "Deterministic Bmsy over K",
        "ordinary_share" => "Share of ordinary catches",
        "outlier_spread" => "Spread of the other catches, as a multiple",
        "b_bmsy" => return format!("B/Bmsy at {moment}"),
        "f_fmsy" => return format!("F/Fmsy at {moment}"),
        other => other,
    }
    .to_owned()
}

/// A column for an estimate and for each of its limits. `names` are theirs in the CSV file.
fn with_limits<R>(rows: Rows<R>, names: [&str; 3], heading: &str, estimate: impl Fn(&R) -> Estimate) -> Rows<R> {
    rows.column(names[0], heading, |row| estimate(row).value())
        .shown_as(Format::Significant)
        .column(names[1], "Lower", |row| estimate(row).limits()[0])
        .shown_as(Format::Significant)
        .column(names[2], "Upper", |row| estimate(row).limits()[1])
        .shown_as(Format::Significant)
}

pub fn add(draft: &mut Draft, solution: &Solution, fit: &Fit) {
    let (named, moment) = (&solution.estimates.named, status_moment(solution));
    let values = named.iter().map(|&(name, estimate)| (name, estimate.value()));
    draft.quantities(
        "estimates",
        Table::quantities("The estimates.", [("objective", solution.objective())].into_iter().chain(values)),
    );
    let caption = "Estimates with 95% limits. Biomass and MSY are in the unit of the catches, and F is per year.";
    let limits =
        Table::of(caption, named).column("quantity", "Quantity", |row| Cell::named(row.0, words(row.0, &moment)));
    let limits = with_limits(limits, ["estimate", "lower", "upper"], "Estimate", |row| row.1).into();
    draft.limits("limits", &limits);
    draft.exhibit("limits", limits);

    let rows = solution.index_names().zip(&solution.estimates.indices);
    let series = Table::of("Each index's catchability and standard deviation, with 95% limits.", rows).column(
        "series",
        "Series",
        |row| row.0,
    );
    let series = with_limits(series, ["q", "q_lower", "q_upper"], "q", |row| row.1[0]);
    draft.table("series", with_limits(series, ["sd", "sd_lower", "sd_upper"], "SD", |row| row.1[1]));

    let priors = Table::of("The priors, and the estimates with 95% limits.", &solution.estimates.priors)
        .column("quantity", "Quantity", |row| &row.0)
        .column("median", "Prior median", |row| row.2.median)
        .shown_as(Format::Significant)
        .column("sd", "Prior SD", |row| row.2.sd);
    draft.table("priors", with_limits(priors, ["estimate", "lower", "upper"], "Estimate", |row| row.1));
    draft.result("priors", solution.estimates.priors.len());
    draft.table("trajectory", trajectory(solution));
    draft.table("minima", minima(solution));
    draft.csv("fitted", &residuals::table(&fit.sources));
}

fn trajectory(solution: &Solution) -> Table {
    let caption = format!(
        "The stock on 1 January, with 95% limits, and each year's fitted catch. After {}, F stays as it is.",
        solution.whole_years().last
    );
    let rows = Table::of(caption, &solution.estimates.years).column("year", "Year", |row| row.year);
    let rows = with_limits(rows, ["b_bmsy", "b_bmsy_lower", "b_bmsy_upper"], "B/Bmsy", |row| row.b_bmsy);
    let mut rows = with_limits(rows, ["f_fmsy", "f_fmsy_lower", "f_fmsy_upper"], "F/Fmsy", |row| row.f_fmsy);
    type Figure = (&'static str, &'static str, fn(&Yearly) -> Estimate);
    let others: [Figure; 5] = [
        ("catch", "Catch", |row| row.catch),
        ("biomass", "Biomass", |row| row.biomass),
        ("f", "F", |row| row.f),
        ("mean_b_bmsy", "Mean B/Bmsy", |row| row.mean_b_bmsy),
        ("mean_f_fmsy", "Mean F/Fmsy", |row| row.mean_f_fmsy),
    ];
    for (name, heading, estimate) in others {
        rows = rows.column(name, heading, |row| estimate(row).value());
        rows = if name == "catch" { rows } else { rows.csv_only() };
    }
    rows.into()
}

fn minima(solution: &Solution) -> Table {
    Table::of(
        "The distinct minima that the starts led to, best first. Far poorer ones are not followed.",
        solution.minima(),
    )
    .column("objective", "Objective", |row| row.objective)
    .shown_as(Format::Decimals(3))
    .column("starts", "Starts", |row| row.starts)
    .column("m", "m", |row| row.m)
    .column("k", "K", |row| row.k)
    .column("n", "n", |row| row.n)
    .column("b_k", "Last B/K", |row| row.b_k)
    .into()
}

pub fn add_residuals(draft: &mut Draft, one_step: &[Residuals], process: &[Residuals]) {
    let listed = |all: &[Residuals]| {
        let rows = all.iter().flat_map(|series| series.values.iter().map(move |point| (&series.name, point)));
        let rows = Table::of("", rows).column("series", "Series", |row| row.0).column("year", "Year", |row| row.1.0);
        Table::from(rows.column("residual", "Residual", |row| row.1.1))
    };
    draft.csv("residuals", &listed(one_step));
    draft.csv("process_residuals", &listed(process));

    let rows = one_step.iter().map(|series| (&series.name, series.p_values()));
    let mut table =
        Table::of("The p-values of four tests of the one-step residuals.", rows)
            .column("series", "Series", |row| row.0);
    let tests = [
        ("bias_p", "Bias"),
        ("autocorrelation_p", "Autocorrelation"),
        ("box_pierce_p", "Box-Pierce"),
        ("normality_p", "Normality"),
    ];
    for (test, (name, heading)) in tests.into_iter().enumerate() {
        table = table.column(name, heading, |row| row.1[test]).shown_as(Format::Decimals(3));
    }
    draft.table("diagnostics", table);
}
