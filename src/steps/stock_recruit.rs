//! The `stock_recruit` step.

use indexmap::IndexMap;

use super::draft::Draft;
use super::fitted::{BY_AGE, Fitted};
use super::per_recruit::{Estimates, add_estimates, f_range, headline, status_quo_mark};
use super::role::Role;
use super::uncertainty::SsbLogSd;
use crate::Result;
pub use crate::analysis::StockRecruit;
use crate::analysis::reference_points::{DEFAULT_SSB_LOG_SD, ReferencePoints, bpa};
use crate::analysis::stock_recruit::{Balance, Curve, Equilibrium, Relationship, Shape, StockRecruitPoints};
use crate::models::Quantity;
use crate::numerics::ln;
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes, typed};
use crate::report::plot::{self, Axis, Colour, Figure, Mark, Panel};
use crate::report::{Cell, Format, Table};

impl Product for Relationship {
    const NAME: &str = "stock-recruit curves";
}

impl Step for StockRecruit {
    const KIND: &str = "stock_recruit";
    const ROLE: Declared =
        &Role::ReferencePoints(|settings| typed::<Self>(settings).map(|own| own.sought()).unwrap_or_default());
    const TAKES: Takes = Takes::One(&[BY_AGE]);
    const GIVES: &[&str] = &[Estimates::NAME, Relationship::NAME];
    const PASSES_ON: bool = true;
    const USES: &[&str] = &["reference_points"];

    fn check(&self, context: &Context) -> Result<()> {
        StockRecruit::check(self, &context.input()?.find()?)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let fitted: Fitted = context.input()?.find()?;
        let (stock, assessment) = fitted.by_age()?;
        let found = StockRecruit::run(self, stock, assessment)?;
        let (relationship, mut draft) = (&found.relationship, Draft::default());
        draft.check(&found.checks);
        draft.warnings.extend(found.notes.clone());
        let shape = relationship.chosen.shape;
        draft.resolved(&self.resolved(stock, shape));
        draft.give(&Estimates(found.points.clone()))?;
        draft.give(relationship)?;
        draft.result("curve", shape);
        draft.result("curve_label", shape.label());
        draft.result("pairs", relationship.pairs.len());
        add_points(&mut draft, &found, context)?;
        draft.table("curves", curve_table(relationship));
        draft.csv("pairs", &pair_table(relationship));
        draft.figure("curves", curve_figure(relationship));
        add_equilibria(&mut draft, &found.equilibrium);
        draft.headlines.push(format!("{}: {}", shape.label(), headline(&found.points[..3])));
        draft.finish()
    }
}

/// The estimates, with Bpa from the agreed Blim or else from the breakpoint.
fn add_points(draft: &mut Draft, found: &StockRecruitPoints, context: &Context) -> Result<()> {
    let agreed = context.global::<ReferencePoints>("reference_points").blim;
    let blim = agreed.or(found.relationship.curve(Shape::Segmented).map(|curve| curve.b));
    let measured = context.input()?.find::<SsbLogSd>().ok().map(|sd| sd.0);
    let sd = measured.unwrap_or(DEFAULT_SSB_LOG_SD);
    let others = [
        ("blim", if agreed.is_some() { "Blim, as agreed (t)" } else { "Blim, taken as the breakpoint (t)" }, blim),
        (
            "ssb_log_sd",
            if measured.is_some() { "σ of ln SSB, from the bootstrap" } else { "σ of ln SSB, by default" },
            Some(sd),
        ),
        ("bpa", "Bpa = Blim × exp(1.645σ) (t)", blim.map(|blim| bpa(blim, sd))),
    ];
    let caption = format!(
        "Estimates of the reference points at equilibrium ({}). Agreed values may differ.",
        found.relationship.chosen.shape.label()
    );
    add_estimates(draft, &caption, &found.points, if blim.is_some() { &others } else { &[] });
    Ok(())
}

fn curve_table(relationship: &Relationship) -> Table {
    let best = relationship.curves.iter().map(|curve| curve.aic).fold(f64::INFINITY, f64::min);
    Table::of("The fitted curves. Each starts with the slope a, and bends at about the SSB b.", &relationship.curves)
        .column("curve", "Curve", |curve| Cell::named(curve.shape.name(), curve.shape.label()))
        .column("a", "a (thousands per t)", |curve| curve.a)
        .shown_as(Format::Significant)
        .column("b", "b (t)", |curve| curve.b)
        .column("sigma", "σ", |curve| curve.sigma)
        .column("aic", "AIC", |curve| curve.aic)
        .shown_as(Format::Decimals(1))
        .column("delta_aic", "ΔAIC", |curve| curve.aic - best)
        .shown_as(Format::Decimals(1))
        .column("on_bound", "On a bound", |curve| curve.on_bound)
        .into()
}

fn pair_table(relationship: &Relationship) -> Table {
    let fitted = |ssb| relationship.chosen.recruitment(ssb);
    Table::of("Recruits and their parents.", &relationship.pairs)
        .column("year", "Year", |pair| pair.year)
        .column("ssb", "SSB", |pair| pair.ssb)
        .column("recruitment", "Recruitment", |pair| pair.recruitment)
        .column("fitted", "Fitted", |pair| fitted(pair.ssb))
        .column("residual", "Residual", |pair| ln(pair.recruitment / fitted(pair.ssb)))
        .into()
}

fn curve_figure(relationship: &Relationship) -> Figure {
    let (pairs, chosen) = (&relationship.pairs, &relationship.chosen);
    let most = 1.05 * pairs.iter().map(|pair| pair.ssb).fold(0.0, f64::max);
    let line = |curve: &Curve| {
        let points = (0..=200).map(|step| most * f64::from(step) / 200.0).map(|ssb| (ssb, curve.recruitment(ssb)));
        let line = Mark::line(points).colour(Colour::Series(curve.shape as usize)).label(curve.shape.label());
        if curve.shape == chosen.shape { line } else { line.dashed() }
    };
    let axes = [Quantity::Ssb, Quantity::Recruitment].map(|quantity| Axis::from_zero(quantity.heading()));
    let [ssb, recruitment] = axes;
    let fits = Panel::new("Recruits and their parents", ssb, recruitment)
        .with_all(relationship.curves.iter().map(line))
        .with(Mark::points(pairs.iter().map(|pair| (pair.ssb, pair.recruitment))).colour(Colour::Black))
        .with_all(year_labels(relationship));
    let residuals = pairs.iter().map(|pair| (pair.year, ln(pair.recruitment / chosen.recruitment(pair.ssb))));
    let residuals = Panel::new("Residuals of the chosen curve", Axis::years(), Axis::free("ln observed − ln fitted"))
        .with(Mark::bars(residuals).colour(Colour::Grey));
    Figure::new(
        "Stock and recruitment. The solid curve is the chosen one. Labels give the year of recruitment.",
        [fits, residuals],
    )
}

/// For the last, the first and the extreme pairs, and then for every fifth year as far as there is room.
fn year_labels(relationship: &Relationship) -> Vec<Mark> {
    let pairs = &relationship.pairs;
    let (least, most) = (
        pairs.iter().min_by(|a, b| a.ssb.total_cmp(&b.ssb)),
        pairs.iter().max_by(|a, b| a.recruitment.total_cmp(&b.recruitment)),
    );
    let marked = [pairs.last(), pairs.first(), least, most].into_iter().flatten();
    let marked = marked.chain(pairs.iter().filter(|pair| pair.year % 5 == 0));
    let places: IndexMap<_, _> = marked.map(|pair| (pair.year, [pair.ssb, pair.recruitment])).collect();
    places.into_iter().map(|(year, place)| Mark::new(plot::Geometry::Note(place, year.to_string()))).collect()
}

fn add_equilibria(draft: &mut Draft, equilibrium: &Equilibrium) {
    let msy = equilibrium.msy();
    let marked = [msy.map(|msy| msy.upper.unwrap_or(msy.balance.fbar)), Some(equilibrium.status_quo())];
    let curve: Vec<Balance> = f_range(marked.into_iter().flatten()).map(|fbar| equilibrium.at(fbar)).collect();
    let table = Table::of("The stock at equilibrium.", &curve)
        .column("fbar", "Fbar", |balance| balance.fbar)
        .column("yield", "Yield", |balance| balance.annual_yield)
        .column("ssb", "SSB", |balance| balance.ssb)
        .column("recruitment", "Recruitment", |balance| balance.recruitment);
    draft.csv("equilibrium", &table.into());
    let range = msy.and_then(|msy| Some([msy.lower?, msy.upper?, f64::NEG_INFINITY, f64::INFINITY]));
    let panel = |title: &str, value: fn(&Balance) -> f64| {
        Panel::new(title, Axis::from_zero("Fbar"), Axis::from_zero(format!("{title} (t)")))
            .with_all(
                range.map(|sides| Mark::new(plot::Geometry::Region(sides)).colour(Colour::Good).label("95% of MSY")),
            )
            .with(Mark::line(curve.iter().map(|balance| (balance.fbar, value(balance)))))
            .with_all(msy.map(|msy| {
                Mark::points([(msy.balance.fbar, value(&msy.balance))]).colour(Colour::Black).label("Estimated FMSY")
            }))
            .with(status_quo_mark(equilibrium.status_quo()))
    };
    let panels = [panel("Yield", |balance| balance.annual_yield), panel("SSB", |balance| balance.ssb)];
    draft.figure("equilibrium", Figure::new("Where the stock would settle at a constant F.", panels));
}
