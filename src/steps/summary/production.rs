//! The summary of a production model, from its own results and figures.

use indexmap::IndexMap;
use serde::Deserialize;

use super::Summary;
use super::status::{Status, Verdict, side};
use crate::models::Quantity;
use crate::pipeline::Finished;
use crate::report::Exhibits;
use crate::report::plot::{Axis, Figure, Mark, Panel};
use crate::steps::aspic::ProductionFit;

/// The level of a production model's `limits`, as in ASPIC.
const LEVEL: f64 = 0.8;

pub struct Production<'a> {
    pub fitted: ProductionFit,
    /// The bootstrap if there is one, since it repeats the fit's exhibits with intervals, and otherwise the fit.
    pub step: &'a Finished,
    pub exhibits: &'a IndexMap<String, Exhibits>,
}

impl Production<'_> {
    pub fn add_to(&self, summary: &mut Summary) {
        summary.describe(&self.fitted.fit, self.fitted.data.years);
        let output = &mut summary.output;
        output.result("production", true);
        output.result("level", self.step.output.results.get("limits").map(|_| LEVEL));
        output.result("fishing", self.status(Quantity::FFmsy, "Fmsy", "above"));
        output.result("biomass", self.status(Quantity::BBmsy, "Bmsy", "below"));
        summary.exhibits.figures.insert("standard_plots".to_owned(), self.standard_plots());
    }

    fn status(&self, quantity: Quantity, benchmark: &str, wrong_side: &str) -> Option<Status> {
        let (year, value) = self.fitted.fit.trend(quantity)?.iter().last()?;
        let limits = self.step.output.results.get("limits").and_then(|limits| limits.get(quantity.name()));
        let verdict = match side(value, 1.0) {
            _ if self.fitted.fit.failure.is_some() => Verdict::Unknown,
            side if side == wrong_side => Verdict::Bad,
            _ => Verdict::Good,
        };
        let interval = limits.and_then(|limits| Deserialize::deserialize(limits).ok());
        Some(Status { year, value, interval, position: Some(format!("{} {benchmark}", side(value, 1.0))), verdict })
    }

    fn standard_plots(&self) -> Figure {
        let data = &self.fitted.data;
        let catches = data.years.iter().map(|year| (year, data.total_catch(year).unwrap_or(f64::NAN)));
        let catch =
            Panel::new("Catch", Axis::years(), Axis::from_zero("Catch (data's unit)")).with(Mark::bars(catches));
        let figures = &self.exhibits[&self.step.name].figures;
        let panels = |name: &str| figures.get(name).map(|figure| figure.panels.clone()).unwrap_or_default().into_iter();
        let kobe = panels("kobe").map(|panel| Panel { title: "Kobe plot".to_owned(), ..panel });
        let caption =
            "Summary of the stock assessment. The Kobe plot has each year's F against the biomass at its end.";
        Figure::new(caption, [catch].into_iter().chain(kobe).chain(panels("status").rev()))
    }
}
