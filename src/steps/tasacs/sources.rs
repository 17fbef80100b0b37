//! How well each source is fitted: Skagen & Skålevik (2009), §5.2.2 and §5.2.3.

use super::super::draft::Draft;
use crate::models::tasacs::diagnostics::{PointFit, SourceFit};
use crate::numerics::statistics::mean;
use crate::report::plot::{Axis, AxisKind, Colour, Figure, Mark, Panel};
use crate::report::{Cell, Format, Table};

pub fn add(draft: &mut Draft, sources: &[SourceFit]) {
    if sources.is_empty() {
        return;
    }
    draft.table("sources", overview(sources));
    draft.csv("residuals", &residuals(sources));
    draft.csv("quantiles", &quantiles(sources));
    add_bubbles(draft, sources);
    let counted = || sources.iter().filter(|source| source.counted().next().is_some());
    draft.figure(
        "qq",
        Figure::new("Q-Q plots: the sorted observations against the sorted fitted values.", counted().map(qq)),
    );
    let caption = "Kolmogorov plots: for each fitted value in ascending order, the number of observations up to it.";
    draft.figure("kolmogorov", Figure::new(caption, counted().map(kolmogorov)));
    draft.result("evenly_weighted", sources.iter().flat_map(|source| &source.points).all(|point| point.weight == 1.0));
}

fn overview(sources: &[SourceFit]) -> Table {
    let root_mean_square = |source: &SourceFit| {
        mean(source.counted().map(|point| point.residual * point.residual).filter(|square| square.is_finite())).sqrt()
    };
    Table::of("The sources of data and their parts of the loss. RMS is the root mean square log residual.", sources)
        .column("source", "Source", |s| &s.name)
        .column("measure", "Measures", |s| s.measure)
        .column("years", "Years", |s| s.years.to_string())
        .column("ages", "Ages", |s| s.ages.map(|ages| ages.to_string()).unwrap_or_default())
        .column("points", "Points", |s| s.counted().count())
        .column("function", "Function", |s| Cell::named(s.loss.words().0, s.loss.words().1))
        .column("epsilon", "ε", |s| s.epsilon)
        .csv_only()
        .column("weight", "Weight", |s| s.weight)
        .shown_as(Format::Significant)
        .column("loss", "Loss", |s| s.total)
        .shown_as(Format::Significant)
        .column("rms", "RMS", |s| root_mean_square(s))
        .shown_as(Format::Decimals(2))
        .column("kolmogorov_d", "Kolmogorov D", |s| s.kolmogorov())
        .shown_as(Format::Decimals(2))
        .into()
}

/// The residual whose square is the point's term in a sum of log squares.
fn weighted_residual(point: &PointFit) -> f64 {
    point.weight.sqrt() * point.residual
}

/// NaN, which is not drawn, for a value that the model reproduces by construction, such as a cohort's last catch.
fn drawn_residual(point: &PointFit) -> f64 {
    if point.residual.abs() < 1e-12 { f64::NAN } else { point.residual }
}

fn residuals(sources: &[SourceFit]) -> Table {
    Table::of("", sources.iter().flat_map(|source| source.points.iter().map(move |point| (source, point))))
        .column("source", "Source", |(source, _)| &source.name)
        .column("year", "Year", |(_, point)| point.year)
        .column("age", "Age", |(_, point)| point.age)
        .column("residual", "Residual", |(_, point)| point.residual)
        .column("observed", "Observed", |(_, point)| point.observed)
        .column("fitted", "Fitted", |(_, point)| point.fitted)
        .column("weight", "Weight", |(_, point)| point.weight)
        .column("weighted_residual", "Weighted residual", |(_, point)| weighted_residual(point))
        .column("phi", "φ", |(_, point)| point.phi)
        .column("contribution", "Contribution", |(_, point)| point.contribution)
        .into()
}

fn quantiles(sources: &[SourceFit]) -> Table {
    let rows = sources.iter().flat_map(|source| {
        (1_usize..)
            .zip(source.quantiles())
            .zip(source.ranks())
            .map(move |((rank, pair), below)| (source, rank, pair, below))
    });
    Table::of("", rows)
        .column("source", "Source", |row| &row.0.name)
        .column("rank", "Rank", |row| row.1)
        .column("observed", "Observed", |row| row.2.0)
        .column("fitted", "Fitted", |row| row.2.1)
        .column("observations_up_to_fitted", "Observations up to the fitted value", |row| row.3)
        .into()
}

/// Bubbles by year and age, or bars by year for a source without ages.
fn panel(source: &SourceFit, title: &str, label: &str, value: impl Fn(&PointFit) -> f64) -> Panel {
    let points = source.points.iter();
    match source.ages {
        Some(_) => Panel::new(title, Axis::years(), Axis::ages())
            .with(Mark::bubbles(points.filter_map(|point| Some((point.year, point.age?, value(point)))))),
        None => Panel::new(title, Axis::years(), Axis::from_zero(label))
            .with(Mark::bars(points.map(|point| (point.year, value(point))))),
    }
}

fn add_bubbles(draft: &mut Draft, sources: &[SourceFit]) {
    let mut add = |name, caption: &str, label, value: fn(&PointFit) -> f64| {
        draft
            .figure(name, Figure::new(caption, sources.iter().map(|source| panel(source, &source.name, label, value))));
    };
    add("residuals", "Residuals: ln observed minus ln fitted.", "Residual", drawn_residual);
    add("weighted_residuals", "Log residuals times the square root of their weight.", "Residual", |point| {
        point.weight.sqrt() * drawn_residual(point)
    });
    add("contributions", "Each observation's contribution to the loss.", "Contribution", |point| point.contribution);
    add("weights", "The weight of each observation.", "Weight", |point| point.weight);
    let pair = |source: &SourceFit| {
        let Some(ages) = source.ages else { return Vec::new() };
        let at_age =
            |age| mean(source.points.iter().filter(|point| point.age == Some(age)).map(|point| point.observed));
        let means: Vec<f64> = ages.iter().map(at_age).collect();
        let usual = |point: &PointFit| point.age.map_or(f64::NAN, |age| means[ages.offset(age)]);
        vec![
            panel(source, &format!("Observed: {}", source.name), "", |point| point.observed / usual(point)),
            panel(source, &format!("Fitted: {}", source.name), "", |point| point.fitted / usual(point)),
        ]
    };
    let caption = "Observed and fitted values, relative to the mean observation at their age.";
    draft.figure("observed_fitted", Figure::new(caption, sources.iter().flat_map(pair)));
}

fn diagonal(from: f64, to: f64) -> Mark {
    Mark::line([(from, from), (to, to)]).colour(Colour::Grey).dashed()
}

fn qq(source: &SourceFit) -> Panel {
    let pairs: Vec<(f64, f64)> = source.quantiles().into_iter().filter(|pair| pair.0 > 0.0 && pair.1 > 0.0).collect();
    let ends = pairs.first().zip(pairs.last()).map(|(low, high)| diagonal(low.0.min(low.1), high.0.max(high.1)));
    Panel::new(&source.name, Axis::new("Fitted", AxisKind::Log), Axis::new("Observed", AxisKind::Log))
        .with_all(ends)
        .with(Mark::points(pairs.iter().map(|&(observed, fitted)| (fitted, observed))))
}

fn kolmogorov(source: &SourceFit) -> Panel {
    let (ranks, title) = (source.ranks(), format!("{} (D = {:.2})", source.name, source.kolmogorov()));
    Panel::new(title, Axis::from_zero("Rank of the fitted value"), Axis::from_zero("Observations up to it"))
        .with(diagonal(0.0, ranks.len() as f64))
        .with(Mark::line((1..).zip(ranks).map(|(rank, below): (i32, usize)| (rank, below as f64))))
}
