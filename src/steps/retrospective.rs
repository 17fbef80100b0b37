use super::any_fit::{Analysis, FITS, analyse};
use super::draft::Draft;
use crate::Result;
use crate::analysis::{Peel, Peels, Retrospective};
use crate::models::{Fit, Model, Quantity};
use crate::pipeline::{Context, Output, Product, Step, Takes};
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::report::{Format, Table};
use crate::stock::Stock;

impl Product for Peels {
    const NAME: &str = "a retrospective";
}

impl Analysis for &Retrospective {
    type Result = Peels;

    fn analyse<M: Model>(self, model: &M, data: &M::Data, fit: &Fit) -> Result<Peels> {
        Retrospective::run(self, model, data, fit)
    }
}

impl Step for Retrospective {
    const KIND: &str = "retrospective";
    const TAKES: Takes = Takes::One(FITS);
    const GIVES: &[&str] = &[Peels::NAME];

    fn check(&self, context: &Context) -> Result<()> {
        context.input()?.find::<Stock>().map_or(Ok(()), |stock| Retrospective::check(self, stock.years()))
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let result = analyse(context.input()?, self)?;
        let mut draft = Draft::default();
        draft.give(&result)?;
        draft.warnings.clone_from(&result.warnings);
        let quantities: Vec<Quantity> = result.peels[0].trends.iter().map(|trend| trend.quantity).collect();
        draft.csv("peels", &peel_table(&result.peels, &quantities));
        draft.table(
            "mohn",
            Table::of(
                "Mohn's rho: the mean relative difference between each peel's last year and the full fit.",
                &quantities,
            )
            .column("quantity", "Quantity", |quantity| quantity.name())
            .column("rho", "Rho", |&&quantity| result.rho(quantity)),
        );
        let rho = |quantity| Format::Decimals(2).show(result.rho(quantity).unwrap_or(f64::NAN));
        let panel = |&quantity: &Quantity| {
            let title = format!("{}: rho = {}", quantity.label(), rho(quantity));
            Panel::new(title, Axis::years(), Axis::from_zero(quantity.heading()))
                .with_all(result.peels.iter().flat_map(|peel| lines(peel, quantity)))
        };
        draft.figure(
            "peels",
            Figure::new("Retrospective analysis. A dot marks the last year of each fit.", quantities.iter().map(panel)),
        );
        draft.result("peels", result.peels.len() - 1);
        draft.result(
            "rho",
            quantities.iter().map(|&quantity| (quantity, result.rho(quantity))).collect::<indexmap::IndexMap<_, _>>(),
        );
        let listed: Vec<String> =
            quantities.iter().map(|&quantity| format!("{} {}", quantity.label(), rho(quantity))).collect();
        draft.headlines.push(format!("Mohn's rho: {}", listed.join(", ")));
        draft.finish()
    }
}

fn peel_table(peels: &[Peel], quantities: &[Quantity]) -> Table {
    let years = |peel: &Peel| peel.trends.iter().map(|trend| trend.values.years()).max_by_key(|years| years.len());
    let rows = peels.iter().flat_map(|peel| years(peel).into_iter().flatten().map(move |year| (peel, year)));
    let mut table = Table::of("The estimates of each peel.", rows).column("peel", "Peel", |row| row.0.peel).column(
        "year",
        "Year",
        |row| row.1,
    );
    // An age-structured fit keeps its SSB column even when the stock has no weights.
    let by_age = [Quantity::Recruitment, Quantity::Ssb, Quantity::Fbar];
    for &quantity in if quantities.contains(&Quantity::Recruitment) { &by_age } else { quantities } {
        table = table.column(quantity.name(), quantity.label(), |(peel, year)| peel.trend(quantity)?.get(*year));
    }
    table.into()
}

fn lines(peel: &Peel, quantity: Quantity) -> Vec<Mark> {
    let Some(values) = peel.trend(quantity) else { return Vec::new() };
    let (colour, label) = match peel.peel {
        0 => (Colour::Black, "Full fit".to_owned()),
        1 => (Colour::Series(0), "Less 1 year".to_owned()),
        years => (Colour::Series(years as usize - 1), format!("Less {years} years")),
    };
    vec![Mark::line(values.iter()).colour(colour).label(label), Mark::points(values.iter().last()).colour(colour)]
}
