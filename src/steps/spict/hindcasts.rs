//! The hindcasts of SPiCT's indices.

use crate::error::list_some;
use crate::models::Fit;
use crate::models::spict::{Prediction, Solution, mase};
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::report::{Format, Table};
use crate::steps::draft::Draft;

pub fn add(draft: &mut Draft, solution: &Solution, fit: &Fit, count: u32) {
    let hindcasts = solution.hindcasts(count);
    let failed = list_some(hindcasts.iter().filter(|(_, predictions)| predictions.is_none()).map(|(year, _)| year));
    draft.note(
        "hindcasts_left_out",
        (!failed.is_empty()).then(|| format!("the hindcasts of {failed} do not converge, and are left out")),
    );
    let all: Vec<Prediction> = hindcasts.into_iter().filter_map(|(_, predictions)| predictions).flatten().collect();
    let of = |name: &String| all.iter().filter(|prediction| prediction.series == *name).collect::<Vec<_>>();
    let sources: Vec<_> =
        fit.sources.iter().map(|source| (source, of(&source.name))).filter(|own| !own.1.is_empty()).collect();

    let table = Table::of("", &all)
        .column("series", "Series", |row| &row.series)
        .column("year", "Year", |row| row.year)
        .column("observed", "Observed", |row| row.observed)
        .column("predicted", "Predicted", |row| row.predicted)
        .column("naive", "Previous value", |row| row.naive);
    draft.csv("hindcasts", &table.into());
    let caption = "The mean absolute scaled error of the hindcasts. Below 1, the model predicts an index better than its previous value does.";
    let table = Table::of(caption, &sources)
        .column("series", "Series", |row| &row.0.name)
        .column("predictions", "Predictions", |row| row.1.len())
        .column("mase", "MASE", |row| mase(row.1.iter().copied()));
    let table = Table::from(table.shown_as(Format::Decimals(2)));
    draft.lock_table("mase", &table, Some("series"), &["mase"]);
    draft.table("mase", table);

    let panels = sources.iter().map(|(source, own)| {
        let shown = source
            .observations
            .iter()
            .filter(|point| point.year >= own[0].year - 5)
            .map(|point| (point.year, point.observed));
        Panel::new(&source.name, Axis::years(), Axis::from_zero("Index"))
            .with(Mark::line(shown.clone()).colour(Colour::Grey))
            .with(Mark::points(shown).colour(Colour::Black).label("Observed"))
            .with(Mark::points(own.iter().map(|prediction| (prediction.year, prediction.predicted))).label("Predicted"))
    });
    draft.figure(
        "hindcasts",
        Figure::new("Each value as predicted from the catches and the indices of earlier years.", panels),
    );
    draft.result("hindcasts", all.len());
}
