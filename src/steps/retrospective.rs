use super::draft::Draft;
use super::fitted::Fitted;
use super::role::Role;
use crate::Result;
use crate::analysis::given::GivenPeels;
use crate::analysis::{Peel, Peels, Retrospective};
use crate::models::{Fit, Quantity};
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::report::{Cell, Format, Table};
use crate::stock::{Span, Stock, Year};

/// The figure shows this many years before those that the peels remove.
const SHOWN_BEFORE: u32 = 10;

impl Product for Peels {
    const NAME: &str = "a retrospective";
}

impl Step for Retrospective {
    const KIND: &str = "retrospective";
    const ROLE: Declared = &Role::Retrospective;
    const TAKES: Takes = Takes::One(&[Fitted::NAME]);
    const GIVES: &[&str] = &[Peels::NAME];

    fn check(&self, context: &Context) -> Result<()> {
        context.input()?.find::<Stock>().map_or(Ok(()), |stock| Retrospective::check(self, stock.years()))
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let input = context.input()?;
        let fitted: Fitted = input.find()?;
        let (result, fits) = match input.find::<GivenPeels>() {
            Ok(given) => given.retrospective(self, fitted.by_age()?.0, &fitted.fit)?,
            Err(_) => fitted.model_in(input)?.retrospective(self, &fitted.fit)?,
        };
        let mut draft = Draft::default();
        draft.give(&result)?;
        draft.check(&result.checks);
        draft.note("peels", &result.warnings);
        draft.result("peels", result.peels.len() - 1);
        let quantities: Vec<Quantity> = result.peels[0].trends.iter().map(|trend| trend.quantity).collect();
        let fits: Vec<(i32, &Fit)> = result.peels.iter().map(|peel| peel.peel).zip(&fits).collect();
        draft.csv("peels", &peel_table(&fits, &quantities));
        add_rho(&mut draft, &result, &quantities);
        add_details(&mut draft, &fits);
        let first = fitted.data.years().tail(self.peels + SHOWN_BEFORE).first;
        let panel = |&quantity: &Quantity| {
            let title = format!("{}: rho = {}", quantity.label(), shown_rho(&result, quantity));
            Panel::new(title, Axis::years(), Axis::from_zero(quantity.heading())).with_all(
                result.peels.iter().flat_map(|peel| lines(peel, quantity, first, result.year(peel, quantity))),
            )
        };
        let caption =
            format!("Retrospective analysis, from {first}. A dot marks the year in which each fit is compared.");
        draft.figure("peels", Figure::new(caption, quantities.iter().map(panel)));
        draft.finish()
    }
}

fn shown_rho(result: &Peels, quantity: Quantity) -> String {
    Format::Decimals(2).show(result.rho(quantity).unwrap_or(f64::NAN))
}

fn add_rho(draft: &mut Draft, result: &Peels, quantities: &[Quantity]) {
    let caption = "Mohn's rho: the mean relative difference between each peel and the full fit, in the years compared.";
    let years = |quantity| result.peels[1..].iter().filter_map(move |peel| result.year(peel, quantity));
    let mohn = Table::of(caption, quantities)
        .column("quantity", "Quantity", |quantity| Cell::named(quantity.name(), quantity.label()))
        .column("rho", "Rho", |&&quantity| result.rho(quantity));
    let mohn = mohn
        .shown_as(Format::Decimals(3))
        .column("first_year", "First year compared", |&&quantity| years(quantity).min())
        .column("last_year", "Last year compared", |&&quantity| years(quantity).max());
    let mohn = Table::from(mohn);
    draft.lock_table("mohn", &mohn, Some("quantity"), &["rho"]);
    draft.table("mohn", mohn);
    let caption = "The terms of rho: each peel's last estimate, relative to the full fit's for the same year.";
    let mut bias = Table::of(caption, &result.peels[1..]).column("peel", "Years removed", |peel| peel.peel);
    for &quantity in quantities {
        bias = bias
            .column(quantity.name(), quantity.label(), |peel| result.bias(peel, quantity))
            .shown_as(Format::Percent(1));
    }
    for &quantity in quantities {
        let (name, heading) = (format!("{}_year", quantity.name()), format!("Year of {}", quantity.label()));
        bias = bias.column(&name, &heading, |peel| result.year(peel, quantity)).csv_only();
    }
    draft.table("bias", bias);
    let rhos = quantities.iter().map(|&quantity| (quantity, result.rho(quantity)));
    draft.result("rho", rhos.collect::<indexmap::IndexMap<_, _>>());
    let listed: Vec<String> =
        quantities.iter().map(|&quantity| format!("{} {}", quantity.label(), shown_rho(result, quantity))).collect();
    draft.headlines.push(format!("Mohn's rho: {}", listed.join(", ")));
}

fn peel_table(fits: &[(i32, &Fit)], quantities: &[Quantity]) -> Table {
    let years = |fit: &Fit| fit.status_trends().map(|trend| trend.values.years()).max_by_key(|years| years.len());
    let rows = fits.iter().flat_map(|&(peel, fit)| years(fit).into_iter().flatten().map(move |year| (peel, year, fit)));
    let mut table = Table::of("The estimates of each peel.", rows);
    table = table.column("peel", "Peel", |row| row.0).column("year", "Year", |row| row.1);
    // An age-structured fit keeps its SSB column even when the stock has no weights.
    let by_age = [Quantity::Recruitment, Quantity::Ssb, Quantity::Fbar];
    for &quantity in if quantities.contains(&Quantity::Recruitment) { &by_age } else { quantities } {
        table = table.column(quantity.name(), quantity.label(), |&(_, year, fit)| fit.trend(quantity)?.get(year));
    }
    table.into()
}

/// Each peel's N, F and residuals, where the model has them: Darby & Flatman (1994), §12.3.
fn add_details(draft: &mut Draft, fits: &[(i32, &Fit)]) {
    if fits[0].1.assessment.is_some() {
        let populations = fits.iter().filter_map(|&(peel, fit)| Some((peel, fit.assessment.as_ref()?)));
        let cells = populations.flat_map(|(peel, all)| all.n.cells().map(move |cell| (peel, cell, &all.f)));
        let table = Table::of("Each peel's numbers and F at age.", cells)
            .column("peel", "Peel", |row| row.0)
            .column("year", "Year", |(_, cell, _)| cell.0)
            .column("age", "Age", |(_, cell, _)| cell.1)
            .column("n", "N", |(_, cell, _)| cell.2)
            .column("f", "F", |(_, cell, f)| f[(cell.0, cell.1)]);
        draft.csv("at_age", &table.into());
    }
    if !fits[0].1.sources.is_empty() {
        let sources = fits.iter().flat_map(|&(peel, fit)| fit.sources.iter().map(move |source| (peel, source)));
        let points =
            sources.flat_map(|(peel, source)| source.observations.iter().map(move |point| (peel, source, point)));
        let table = Table::of("Each peel's log residuals.", points.filter(|row| row.2.weight > 0.0))
            .column("peel", "Peel", |row| row.0)
            .column("source", "Source", |row| &row.1.name)
            .column("year", "Year", |row| row.2.year)
            .column("age", "Age", |row| row.2.age)
            .column("residual", "Residual", |row| row.2.log_residual());
        draft.csv("residuals", &table.into());
    }
}

fn lines(peel: &Peel, quantity: Quantity, first: Year, compared: Option<Year>) -> Vec<Mark> {
    let Some(trend) = peel.trends.iter().find(|trend| trend.quantity == quantity) else { return Vec::new() };
    let values = trend.compared().window(Span::new(first, trend.compared().years().last));
    let (colour, label) = match peel.peel {
        0 => (Colour::Black, "Full fit".to_owned()),
        1 => (Colour::Series(0), "Less 1 year".to_owned()),
        years => (Colour::Series(years as usize - 1), format!("Less {years} years")),
    };
    let line = Mark { on_top: peel.peel == 0, ..Mark::line(values.iter()) };
    vec![
        line.colour(colour).label(label),
        Mark::points(values.iter().filter(|point| Some(point.0) == compared)).colour(colour),
    ]
}
