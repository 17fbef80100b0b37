//! The `equilibrium` step.

mod figures;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::draft::Draft;
use super::fitted::{BY_AGE, Fitted};
use super::forecast::evidence;
use super::per_recruit::{Estimates, heading, headline};
use super::role::Role;
use crate::Result;
pub use crate::analysis::equilibrium::Equilibrium;
use crate::analysis::equilibrium::{EquilibriumPoints, Finding};
use crate::analysis::stock_recruit::Curve;
use crate::error::Faults;
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes, without_nulls};
use crate::report::{Cell, Format, Table};

/// The step's settings with its names turned into numbers, so that a strategy can meet the same futures.
#[derive(Serialize, Deserialize)]
pub struct Variation(#[serde(with = "crate::pipeline::value::as_text")] pub Value);

impl Product for Variation {
    const NAME: &str = "the variation of recruitment, biology and selection";
}

impl Step for Equilibrium {
    const KIND: &str = "equilibrium";
    const ROLE: Declared = &Role::ReferencePoints(|_| Self::sought());
    const TAKES: Takes = Takes::One(&[BY_AGE]);
    const GIVES: &[&str] = &[Estimates::NAME];
    const PASSES_ON: bool = true;
    const USES: &[&str] = &["reference_points", "seed"];

    fn check(&self, context: &Context) -> Result<()> {
        let mut faults = Faults::default();
        faults.keep(Equilibrium::check(self, &context.input()?.find()?));
        faults.keep(self.check_names(&evidence::foreseen(context)?));
        faults.finish()
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let fitted: Fitted = context.input()?.find()?;
        let (stock, assessment) = fitted.by_age()?;
        let found =
            Equilibrium::run(self, stock, assessment, &evidence::gathered(context, &fitted.fit)?, context.seed())?;

        let mut draft = Draft::default();
        draft.check(&found.checks);
        draft.warnings.extend(found.notes.clone());
        draft.resolved(&self.resolved(stock));
        draft.give(&Variation(without_nulls(&self.with_points_of(&found))))?;
        let points: Vec<_> = found.findings.iter().chain(&found.candidates).map(|own| own.point.clone()).collect();
        points.iter().for_each(|point| draft.result(&point.name, point.value));
        draft.result("pairs", found.pairs.len());
        draft.result("recruitment_autocorrelation", found.autocorrelation);
        draft.headlines.push(format!("estimated {}", headline(&points[..4])));
        draft.give(&Estimates(points))?;

        add_points(&mut draft, &found);
        add_curves(&mut draft, &found);
        add_scan(&mut draft, &found);
        draft.figure("curves", figures::curves(&found));
        draft.figure("equilibrium", figures::scan(&found));
        draft.finish()
    }
}

fn add_points(draft: &mut Draft, found: &EquilibriumPoints) {
    let name = |finding: &&Finding| Cell::named(&finding.point.name, heading(&finding.point));
    let caption = "Estimated reference points. The Monte Carlo error is the standard deviation between seeds.";
    let estimates = Table::of(caption, &found.findings)
        .column("quantity", "Quantity", name)
        .column("value", "Value", |finding| finding.point.value)
        .shown_as(Format::Significant)
        .column("monte_carlo_error", "Monte Carlo error", |finding| match finding.monte_carlo_error {
            Some(error) => Cell::Shown(error, Format::Decimals(if error < 1.0 { 4 } else { 0 })),
            None => Cell::from(None::<f64>),
        })
        .column("basis", "Basis", |finding| &finding.basis);
    draft.quantities("estimates", estimates);
    let candidates = Table::of("Candidates for Blim, by ICES's types of stock.", &found.candidates)
        .column("candidate", "Candidate", name)
        .column("value", "Value", |finding| finding.point.value)
        .shown_as(Format::Significant)
        .column("basis", "Suits", |finding| &finding.basis);
    draft.table("blim_candidates", candidates);
}

fn add_curves(draft: &mut Draft, found: &EquilibriumPoints) {
    let name = |curve: &&Curve| Cell::named(curve.shape.name(), curve.shape.label());
    let weight = |curve: &&Curve| {
        let won = found.replicate_curves.iter().filter(|own| own.shape == curve.shape).count();
        won as f64 / found.replicate_curves.len() as f64
    };
    let caption =
        "The curves, fitted to the original pairs. The weight is the share of replicates that a curve fits best.";
    let curves = Table::of(caption, &found.curves)
        .column("curve", "Curve", name)
        .column("a", "a (thousands per t)", |curve| curve.a)
        .shown_as(Format::Significant)
        .column("b", "b (t)", |curve| curve.b)
        .column("sigma", "σ", |curve| curve.sigma)
        .column("weight", "Weight", weight)
        .shown_as(Format::Decimals(2));
    draft.table("curves", curves);
    let weights = Table::of("The curves' weights.", &found.curves).column("curve", "Curve", name);
    draft.csv("weights", &weights.column("weight", "Weight", weight).into());
}

fn add_scan(draft: &mut Draft, found: &EquilibriumPoints) {
    let rows = found.scan.iter().enumerate().map(|(place, settled)| (settled, found.risks_with_rule.get(place)));
    let table = Table::of("The stock at equilibrium, with the errors.", rows)
        .column("fbar", "Fbar", |row| row.0.fbar)
        .column("yield", "Median yield", |row| row.0.yields[1])
        .column("ssb", "Median SSB", |row| row.0.ssb[1])
        .column("ssb_5th_percentile", "SSB, 5th percentile", |row| row.0.ssb[0])
        .column("risk", "Risk", |row| found.value("blim").and(Some(row.0.risk)))
        .column("risk_with_rule", "Risk under the advice rule", |row| row.1.map(|risk| risk.1))
        .column("ssb_95th_percentile", "SSB, 95th percentile", |row| row.0.ssb[2])
        .column("yield_5th_percentile", "Yield, 5th percentile", |row| row.0.yields[0])
        .column("yield_95th_percentile", "Yield, 95th percentile", |row| row.0.yields[2]);
    draft.csv("equilibrium", &table.into());
}
