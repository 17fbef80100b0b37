use super::any_fit::{Analysis, FITS, analyse};
use super::draft::Draft;
use crate::Result;
use crate::analysis::{Bootstrap, Interval, Uncertainty};
use crate::models::{Fit, Model};
use crate::pipeline::{Context, Output, Product, Step, Takes};
use crate::report::{Format, Table};

impl Product for Uncertainty {
    const NAME: &str = "a bootstrap";
}

impl Analysis for (&Bootstrap, &Context<'_>) {
    type Result = Uncertainty;

    fn analyse<M: Model>(self, model: &M, data: &M::Data, fit: &Fit) -> Result<Uncertainty> {
        let (bootstrap, context) = self;
        bootstrap.run(model, data, fit, context.seed(), context.progress(bootstrap.replicates.into()))
    }
}

impl Step for Bootstrap {
    const KIND: &str = "bootstrap";
    const TAKES: Takes = Takes::One(FITS);
    const GIVES: &[&str] = &[Uncertainty::NAME];
    const PASSES_ON: bool = true;
    const USES: &[&str] = &["seed"];

    fn run(&self, context: &Context) -> Result<Output> {
        if let Some(output) = super::aspic::bootstrap(self, context) {
            return output;
        }
        let result = analyse(context.input()?, (self, context))?;
        let mut draft = Draft::default();
        draft.give(&result)?;
        draft.warnings.clone_from(&result.warnings);
        draft.result("replicates", self.replicates);
        draft.result("failed", result.failed);
        let level = Format::Percent(0).show(self.level);
        draft.csv(
            "intervals",
            &table(format!("{level} intervals."), &result.intervals, |i| i.quantity.name().to_owned()),
        );
        let last = result.intervals.chunk_by(|a, b| a.quantity == b.quantity).filter_map(<[Interval]>::last);
        for interval in last.clone() {
            let [lower, upper] = [interval.lower, interval.upper].map(|value| Format::Significant.show(value));
            draft.headlines.push(format!(
                "{} in {}: {level} interval {lower} to {upper}",
                interval.quantity.heading(),
                interval.year
            ));
        }
        draft.exhibit(
            "last_year",
            table(format!("{level} intervals in the last year."), last, |i| i.quantity.heading()),
        );
        draft.finish()
    }
}

fn table<'a>(
    caption: String,
    intervals: impl IntoIterator<Item = &'a Interval>,
    name: fn(&Interval) -> String,
) -> Table {
    let mut table =
        Table::of(caption, intervals).column("quantity", "Quantity", |i| name(i)).column("year", "Year", |i| i.year);
    for (position, heading) in ["Estimate", "Lower", "Median", "Upper"].into_iter().enumerate() {
        let value = |i: &&Interval| [i.estimate, i.lower, i.median, i.upper][position];
        table = table.column(&heading.to_lowercase(), heading, value).shown_as(Format::Significant);
    }
    table.into()
}
