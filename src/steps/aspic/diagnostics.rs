//! How well a production model fits, as tables.

use crate::models::production::{Estimate, Solution};
use crate::numerics::{ln, statistics::mean};
use crate::report::{Format, Rows, Table};
use crate::steps::draft::Draft;
use crate::steps::series::correlations;

pub fn add(draft: &mut Draft, solution: &Solution) {
    draft.table("series", series(solution));
    draft.table("loss", loss(solution));
    draft.csv("residuals", &residuals(solution));
    draft.table("correlations", correlations(solution.data));
    draft.result("overlaps", solution.data.correlations().iter().filter(|pair| pair.years > 0).count());
    let minima = Table::of(
        "The distinct minima that the search found, best first.",
        solution.minima.estimates.iter().zip(1u32..),
    );
    draft.table("minima", outcomes(minima.column("rank", "Rank", |row| row.1), solution, |row| Some(row.0)));
    if !solution.minima.grid.is_empty() {
        let grid = Table::of("The best fit at each shape.", &solution.minima.grid)
            .column("phi", "Bmsy/K", |row| row.0)
            .column("exponent", "Exponent", |row| row.1.as_ref().ok().map(|fit| fit.exponent));
        draft.table("grid", outcomes(grid, solution, |row| row.1.as_ref().ok()));
    }
}

/// Each observation's abundance, observed and fitted.
fn pairs(solution: &Solution, index: usize) -> Vec<(f64, f64)> {
    let series = &solution.data.series[index];
    solution.fitted(index).iter().filter_map(|(year, fitted)| Some((series.abundance(year)?, fitted))).collect()
}

/// The share of a series' variance that the fit explains, on the scale of the data. It can be negative.
pub fn r_squared(solution: &Solution, index: usize) -> f64 {
    let pairs = pairs(solution, index);
    let centre = mean(pairs.iter().map(|pair| pair.0));
    let squares = |from: &dyn Fn(f64) -> f64| {
        pairs.iter().map(|&(observed, fitted)| (observed - from(fitted)) * (observed - from(fitted))).sum::<f64>()
    };
    1.0 - squares(&|fitted| fitted) / squares(&|_| centre)
}

fn series(solution: &Solution) -> Table {
    let (weights, losses) = (solution.model.scaled_weights(solution.data), solution.breakdown().series);
    let rmse = |index| {
        mean(pairs(solution, index).iter().map(|pair| ln(pair.0 / pair.1)).map(|residual| residual * residual)).sqrt()
    };
    let caption =
        "The fit of each series. Weights are as rescaled, and RMSE is the root mean square of the log residuals.";
    Table::of(caption, solution.data.series.iter().enumerate())
        .column("series", "Series", |row| &row.1.name)
        .column("type", "Type", |row| row.1.kind.code())
        .column("observations", "Observations", |row| pairs(solution, row.0).len())
        .column("weight", "Weight", |row| weights[row.0])
        .column("q", "q", |row| solution.q(row.0))
        .shown_as(Format::Significant)
        .column("loss", "Loss", |row| losses[row.0])
        .column("rmse", "RMSE", |row| rmse(row.0))
        .column("r_squared", "R²", |row| r_squared(solution, row.0))
        .into()
}

fn loss(solution: &Solution) -> Table {
    let parts = solution.breakdown();
    let rows = [
        ("series", parts.series.iter().sum()),
        ("penalty", parts.penalty),
        ("priors", parts.priors),
        ("total", solution.best().loss),
    ];
    Table::quantities("The parts of the objective.", rows)
}

/// Every year has a fitted value, so the table also estimates what is missing.
fn residuals(solution: &Solution) -> Table {
    let (data, best) = (solution.data, solution.best());
    let rows = (0..data.series.len()).flat_map(|index| {
        solution
            .fitted(index)
            .iter()
            .map(|(year, fitted)| (index, &data.series[index], year, fitted))
            .collect::<Vec<_>>()
    });
    Table::of("", rows)
        .column("series", "Series", |row| &row.1.name)
        .column("year", "Year", |row| row.2)
        .column("residual", "Residual", |row| row.1.abundance(row.2).map(|observed| ln(observed / row.3)))
        .column("observed", "Observed", |row| row.1.abundance(row.2))
        .column("fitted", "Fitted", |row| row.3)
        .column("weight", "Weight", |row| solution.weight(row.0, row.2))
        .column("f", "F", |row| solution.partial_f(row.0, row.2))
        .column("catch", "Catch", |row| row.1.catch.get(row.2))
        .column("fitted_catch", "Fitted catch", |row| {
            Some(solution.partial_f(row.0, row.2)? * best.average_biomass[data.years.offset(row.2)])
        })
        .into()
}

/// Adds what each of several fits says.
fn outcomes<'a, R>(rows: Rows<R>, solution: &Solution, fit: impl Fn(&R) -> Option<&'a Estimate>) -> Rows<R> {
    type Figure = (&'static str, &'static str, fn(&Estimate) -> f64);
    let figures: [Figure; 6] = [
        ("msy", "MSY", |e| e.msy),
        ("k", "K", |e| e.k),
        ("fmsy", "Fmsy", |e| e.fmsy),
        ("b1_k", "B1/K", |e| e.b1_k),
        ("b_bmsy", "B/Bmsy", Estimate::b_bmsy),
        ("f_fmsy", "F/Fmsy", Estimate::f_fmsy),
    ];
    let rows = rows.column("objective", "Objective", |row| fit(row).map(|fit| fit.loss)).shown_as(Format::Decimals(4));
    let rows = rows
        .column("deviance", "Deviance", |row| fit(row).map(|fit| solution.deviance(fit)))
        .shown_as(Format::Decimals(2));
    let add = |rows: Rows<R>, (name, heading, figure): Figure| {
        rows.column(name, heading, |row| fit(row).map(figure)).shown_as(Format::Significant)
    };
    figures
        .into_iter()
        .fold(rows, add)
        .column("on_bound", "On a bound", |row| fit(row).map(|fit| !fit.bounded.is_empty()))
}
