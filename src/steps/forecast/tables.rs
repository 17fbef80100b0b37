//! The forecast year by year, and what went into it.

use crate::analysis::Interval;
use crate::analysis::forecast::{AgeInput, Outcome, Outlook, Projection, Spread, SsbSpread};
use crate::analysis::reference_points::{Measure, NamedPoint};
use crate::report::{Cell, Format, Table};
use crate::steps::draft::Draft;
use crate::steps::per_recruit::heading;
use crate::steps::uncertainty::percentage;
use crate::stock::Stock;

/// A scenario, with its title in the report.
type Titled<'a> = (String, &'a Projection);

/// `level` is that of the intervals, in a stochastic forecast.
pub fn add(draft: &mut Draft, stock: &Stock, outlook: &Outlook, level: Option<f64>) {
    draft.csv("trajectories", &trajectories(outlook, outlook.scenarios.keys()));
    if outlook.advised().years.len() > 1 {
        draft.exhibit("trajectory", trajectories(outlook, [&outlook.advice]));
    }
    draft.csv(
        "options",
        &outcomes("The advice year over a range of F.", outlook.options.iter().map(|o| (None, o)), outlook),
    );
    draft.table("inputs", inputs(stock, outlook));
    if !outlook.sources.is_empty() {
        draft.table("reference_points", reference_points(&outlook.sources));
    }
    let Some(level) = level else { return };
    draft.limits("intervals", &intervals(outlook));
    let titled = |(name, projection): (&String, _)| (super::advice::title(outlook, name, projection), projection);
    let rows: Vec<Titled> = outlook.scenarios.iter().map(titled).collect();
    draft.exhibit("intervals", advice_year_intervals(outlook, &rows, level));
    if outlook.reference_points.blim.is_some() {
        draft.csv("risk", &risks(outlook));
        draft.exhibit("risk", risks_by_year(outlook, &rows));
    }
}

fn trajectories<'a>(outlook: &'a Outlook, names: impl IntoIterator<Item = &'a String>) -> Table {
    let years = |name: &'a String| outlook.years(&outlook.scenarios[name]).map(move |outcome| (Some(name), outcome));
    outcomes("The advised scenario, year by year.", names.into_iter().flat_map(years), outlook)
}

fn outcomes<'a>(
    caption: &str,
    rows: impl Iterator<Item = (Option<&'a String>, &'a Outcome)>,
    outlook: &Outlook,
) -> Table {
    let rows: Vec<_> = rows.collect();
    let mut table = Table::of(caption, &rows);
    if rows.iter().any(|row| row.0.is_some()) {
        table = table.column("scenario", "Scenario", |row| row.0).csv_only();
    }
    table = table
        .column("year", "Year", |row| row.1.year)
        .column("recruitment", "Recruitment (thousands)", |row| row.1.recruitment)
        .column("fbar", "Fbar", |row| row.1.fbar)
        .column("catch", "Catch (t)", |row| row.1.catch);
    if outlook.has_discards {
        table = table.column("landings", "Landings (t)", |row| row.1.landings);
        table = table.column("discards", "Discards (t)", |row| row.1.discards());
    }
    table.column("ssb", "SSB (t)", |row| row.1.ssb).column("ssb_next", "SSB a year on (t)", |row| row.1.ssb_next).into()
}

fn inputs(stock: &Stock, outlook: &Outlook) -> Table {
    let caption = format!("What the forecast takes at each age. N is at the start of {}.", outlook.advice_year - 1);
    type Value = fn(&AgeInput) -> f64;
    let columns: [(&str, &str, Value); 9] = [
        ("n", "N (thousands)", |input| input.n),
        ("f", "Status quo F", |input| input.f),
        ("natural_mortality", "M", |input| input.m),
        ("maturity", "Maturity", |input| input.maturity),
        ("f_before_spawning", "F before spawning", |input| input.f_before_spawning),
        ("m_before_spawning", "M before spawning", |input| input.m_before_spawning),
        ("stock_weight", "Stock weight (kg)", |input| input.stock_weight),
        ("catch_weight", "Catch weight (kg)", |input| input.catch_weight),
        ("discard_rate", "Discard rate", |input| 1.0 - input.landed),
    ];
    let mut table = Table::of(caption, &outlook.inputs).column("age", "Age", |input| stock.age_label(input.age));
    for (name, heading, value) in
        columns.into_iter().filter(|column| outlook.has_discards || column.0 != "discard_rate")
    {
        table = table.column(name, heading, |input| value(input));
    }
    table.into()
}

fn reference_points(points: &[NamedPoint]) -> Table {
    let format = |point: &NamedPoint| if point.measure == Measure::F { Format::Ices } else { Format::Significant };
    Table::of("The reference points in force.", points)
        .column("quantity", "Reference point", |point| Cell::named(&point.name, heading(point)))
        .column("value", "Value", |point| point.value.map(|value| Cell::Shown(value, format(point))))
        .column("source", "Source", |point| &point.source)
        .into()
}

fn intervals(outlook: &Outlook) -> Table {
    let mut rows: Vec<(&String, &Interval)> = Vec::new();
    for (name, projection) in &outlook.scenarios {
        let of_years = |of: fn(&Spread) -> &Interval| outlook.spreads(projection).map(of);
        let ssb = outlook.ssb_spreads(projection).map(|spread| &spread.interval);
        let all = of_years(|s| &s.recruitment).chain(ssb).chain(of_years(|s| &s.catch)).chain(of_years(|s| &s.fbar));
        rows.extend(all.map(|interval| (name, interval)));
    }
    Table::of("", rows)
        .column("scenario", "", |row| row.0)
        .column("quantity", "", |row| row.1.quantity.name())
        .column("year", "", |row| row.1.year)
        .column("estimate", "", |row| row.1.estimate)
        .column("lower", "", |row| row.1.lower)
        .column("median", "", |row| row.1.median)
        .column("upper", "", |row| row.1.upper)
        .into()
}

fn advice_year_intervals(outlook: &Outlook, rows: &[Titled], level: f64) -> Table {
    let (year, tonnes) = (outlook.advice_year, super::advice::tonnes(outlook));
    let caption = format!("{} intervals of each scenario. Weights are in tonnes.", percentage(level));
    type Of = fn(&Spread) -> &Interval;
    let columns: [(&str, String, Of, Format); 3] = [
        ("catch", format!("Catch ({year})"), |spread| &spread.catch, tonnes),
        ("fbar", format!("F ({year})"), |spread| &spread.fbar, Format::Ices),
        ("ssb_next", format!("SSB ({})", year + 1), |spread| &spread.ssb_next.interval, tonnes),
    ];
    let mut table = Table::of(caption, rows).column("basis", "Basis", |row| &row.0);
    for (name, heading, of, format) in columns {
        let first = |row: &&Titled| row.1.spreads.first().map(|spread| of(spread).clone());
        table = table.column(&format!("{name}_lower"), &format!("{heading}, lower"), |row| first(row).map(|i| i.lower));
        table = table.shown_as(format).column(&format!("{name}_upper"), "upper", |row| first(row).map(|i| i.upper));
        table = table.shown_as(format);
    }
    table.into()
}

fn risks(outlook: &Outlook) -> Table {
    let years = |(name, projection)| outlook.ssb_spreads(projection).map(move |spread| (name, spread));
    let rows: Vec<(&String, &SsbSpread)> = outlook.scenarios.iter().flat_map(years).collect();
    Table::of("", rows)
        .column("scenario", "", |row| row.0)
        .column("year", "", |row| row.1.interval.year)
        .column("probability", "", |row| row.1.risk)
        .into()
}

fn risks_by_year(outlook: &Outlook, rows: &[Titled]) -> Table {
    let rows = rows.iter().map(|row| (&row.0, outlook.ssb_spreads(row.1).collect::<Vec<_>>()));
    let mut table = Table::of("The probability that SSB is below Blim.", rows).column("basis", "Basis", |row| row.0);
    for (position, spread) in outlook.ssb_spreads(outlook.advised()).enumerate() {
        let year = spread.interval.year.to_string();
        table = table.column(&year, &year, |row| row.1[position].risk).shown_as(Format::Percent(1));
    }
    table.into()
}
