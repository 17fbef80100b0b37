//! The bootstrap's tables and figures.

use crate::analysis::bootstrap::{Around, Population, Replicates, Sample, Treatment, Values};
use crate::analysis::ensemble::ParameterInterval;
use crate::analysis::{Interval, Uncertainty};
use crate::models::{Fit, Quantity};
use crate::numerics::statistics::{mean, quantile};
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::report::{Cell, Format, Table};
use crate::steps::draft::Draft;
use crate::steps::uncertainty::{self, percentage};
use crate::stock::Stock;

/// The most replicates that a figure shows one by one.
const SHOWN: usize = 2000;

pub fn add(draft: &mut Draft, sample: &Sample, fit: &Fit, stock: Option<&Stock>) {
    let (uncertainty, level) = (&sample.uncertainty, percentage(sample.uncertainty.level));
    uncertainty::add_tables(draft, uncertainty);
    draft.table("sources", source_table(&sample.treatments));
    if sample.treatments.iter().any(|treatment| treatment.cv_by_age.is_some()) {
        draft.table("cv_by_age", age_table(&sample.treatments));
    }
    sample.values.iter().for_each(|values| draft.csv("replicate_values", &value_table(values)));
    if !sample.parameters.is_empty() {
        draft.table(
            "parameters",
            parameter_table(format!("{level} intervals of the model's parameters."), &sample.parameters),
        );
    }
    draft.figure("trends", trends(uncertainty));
    if let (Some(replicates), Some(stock)) = (&sample.replicates, stock) {
        draft.file("replicates.csv", replicate_file(replicates, stock));
        let panels = [status_panel(replicates, stock, fit), loss_panel(replicates, fit)];
        let caption = format!("The replicates in {}.", stock.years().last);
        draft.figure("spread", Figure::new(caption, panels.into_iter().flatten()));
    }
}

fn parameter_table(caption: String, parameters: &[ParameterInterval]) -> Table {
    let name = |parameter: &&ParameterInterval| Cell::named(&parameter.name, parameter.name.replace('_', " "));
    let mut table = Table::of(caption, parameters).column("parameter", "Parameter", name);
    table = table.column("estimate", "Estimate", |parameter| parameter.estimate).shown_as(Format::Significant);
    for (position, heading) in ["Lower", "Median", "Upper"].into_iter().enumerate() {
        table = table.column(&heading.to_lowercase(), heading, |parameter| parameter.limits[position]);
        table = table.shown_as(Format::Significant);
    }
    table.into()
}

fn source_table(treatments: &[Treatment]) -> Table {
    let around = |around| if around == Around::Fitted { "fitted" } else { "observed" };
    let table = Table::of("How each source of data was perturbed.", treatments)
        .column("source", "Source", |treatment| &treatment.source)
        .column("scheme", "Scheme", |treatment| treatment.scheme.words())
        .column("around", "Around", |treatment| treatment.around.map(around))
        .column("cv", "CV", |treatment| treatment.cv);
    let has_cv = treatments.iter().any(|treatment| treatment.cv.is_some());
    let table = if has_cv { table.shown_as(Format::Decimals(2)) } else { table.csv_only() };
    table.column("observations", "Observations", |treatment| treatment.observations).into()
}

fn age_table(treatments: &[Treatment]) -> Table {
    let rows =
        treatments.iter().flat_map(|treatment| treatment.cv_by_age.iter().flatten().map(move |own| (treatment, own)));
    Table::of("The CV of the noise at each age, in place of the source's pooled CV.", rows)
        .column("source", "Source", |(treatment, _)| &treatment.source)
        .column("age", "Age", |(_, own)| own.0)
        .column("cv", "CV", |(_, own)| own.1)
        .shown_as(Format::Decimals(2))
        .into()
}

fn value_table(values: &Values) -> Table {
    let mut table = Table::of("", &values.rows).column("replicate", "", |row| row.0);
    for (position, name) in values.names.iter().enumerate() {
        table = table.column(name, "", |row| row.1.get(position).copied());
    }
    table.into()
}

fn trends(uncertainty: &Uncertainty) -> Figure {
    let level = percentage(uncertainty.level);
    let panel = |intervals: &[Interval]| {
        let quantity = intervals[0].quantity;
        Panel::new(quantity.label(), Axis::years(), Axis::from_zero(quantity.heading()))
            .with(Mark::band(intervals.iter().map(|i| (i.year, i.lower, i.upper))).label(format!("{level} interval")))
            .with(Mark::line(intervals.iter().map(|i| (i.year, i.median))).dashed().label("Median of the replicates"))
            .with(Mark::line(intervals.iter().map(|i| (i.year, i.estimate))).colour(Colour::Black).label("Estimate"))
    };
    let panels = uncertainty.intervals.chunk_by(|a, b| a.quantity == b.quantity).map(panel);
    Figure::new("The estimates and their bootstrap intervals.", panels)
}

/// SSB and Fbar in the last year.
fn status(population: &Population, stock: &Stock) -> (f64, f64) {
    let last = stock.years().last;
    (population.ssb[last], mean(stock.fbar_ages.iter().map(|age| population.f[(last, age)])))
}

/// Each replicate's last year. It is written in pieces, since one table of them all would take much memory.
fn replicate_file(replicates: &Replicates, stock: &Stock) -> Vec<u8> {
    let (last, mut file) = (stock.years().last, Vec::new());
    for positions in (0..replicates.numbers().len()).collect::<Vec<_>>().chunks(1000) {
        let rows = positions.iter().map(|&position| (position, replicates.population(position)));
        let mut table = Table::of("", rows)
            .column("replicate", "", |row| replicates.numbers()[row.0])
            .column("loss", "", |row| replicates.losses()[row.0])
            .column("ssb", "", |row| status(&row.1, stock).0)
            .column("fbar", "", |row| status(&row.1, stock).1);
        for age in stock.ages() {
            table = table.column(&format!("n_{}", stock.age_label(age)), "", |row| row.1.n[(last, age)]);
        }
        for age in stock.ages() {
            table = table.column(&format!("f_{}", stock.age_label(age)), "", |row| row.1.f[(last, age)]);
        }
        let piece = Table::from(table).to_csv();
        let header = if file.is_empty() { None } else { piece.iter().position(|&byte| byte == b'\n') };
        file.extend(&piece[header.map_or(0, |end| end + 1)..]);
    }
    file
}

fn status_panel(replicates: &Replicates, stock: &Stock, fit: &Fit) -> Option<Panel> {
    let estimate = |quantity| fit.trend(quantity)?.get(stock.years().last);
    let estimate = (estimate(Quantity::Ssb)?, estimate(Quantity::Fbar)?);
    let count = replicates.numbers().len();
    let cloud = (0..count.min(SHOWN)).map(|position| status(&replicates.population(position), stock));
    let label = if count > SHOWN { format!("The first {SHOWN} replicates") } else { "Replicates".to_owned() };
    let panel = Panel::new("F against SSB", Axis::free(Quantity::Ssb.heading()), Axis::free(Quantity::Fbar.heading()));
    Some(
        panel
            .with(Mark::points(cloud).label(label))
            .with(Mark::points([estimate]).colour(Colour::Bad).label("Estimate")),
    )
}

fn loss_panel(replicates: &Replicates, fit: &Fit) -> Option<Panel> {
    let mut losses: Vec<f64> = replicates.losses().iter().flatten().copied().collect();
    losses.sort_unstable_by(f64::total_cmp);
    let own = Mark::new(crate::report::plot::Geometry::Upright(fit.loss?)).colour(Colour::Bad).dashed();
    let shares = (0..=200).map(|step| f64::from(step) / 200.0);
    let panel = Panel::new("Spread of the loss", Axis::free("Loss"), Axis::from_zero("Share of replicates below"));
    Some(
        panel
            .with(Mark::line(shares.map(|share| (quantile(&losses, share), share))))
            .with(own.label("Loss of the fit")),
    )
}
