use super::draft::Draft;
use crate::Result;
use crate::models::Separable;
use crate::pipeline::{Context, Output, Product, Step, Takes};
use crate::report::Table;
use crate::report::plot::{Axis, Figure, Mark, Panel};
use crate::stock::Stock;

impl Step for Separable {
    const KIND: &str = "separable";
    const TAKES: Takes = Takes::One(&[Stock::NAME]);

    fn check(&self, context: &Context) -> Result<()> {
        Separable::check(self, &context.input()?.get()?)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let stock: Stock = context.input()?.get()?;
        let pattern = self.pattern(&stock)?;
        let (years, ages, mut draft) = (stock.years(), stock.true_ages(), Draft::default());
        draft.warnings.clone_from(&pattern.warnings);
        draft.result("ssq", pattern.ssq());
        draft.result("iterations", pattern.iterations);
        draft.table(
            "estimates",
            Table::quantities("The unweighted sum of squared residuals.", [("ssq", pattern.ssq())]),
        );
        draft.table(
            "year_effects",
            Table::of("F at the reference age, and the weight of the ratios that start in each year.", years)
                .column("year", "Year", |&year| year)
                .column("f", "F", |&year| pattern.year_effects[year])
                .column("weight", "Weight", |&year| pattern.year_weights.get(years.offset(year)).copied()),
        );
        draft.table(
            "selection",
            Table::of("Selection, and the weight of the ratios that start at each age.", ages)
                .column("age", "Age", |&age| age)
                .column("selection", "Selection", |&age| pattern.selection[ages.offset(age)])
                .column("weight", "Weight", |&age| pattern.age_weights.get(ages.offset(age)).copied()),
        );
        let caption = "Residuals of the log catch ratios, each under its first year and age.";
        let residuals = Table::of(caption, pattern.residuals.cells())
            .column("year", "Year", |cell| cell.0)
            .column("age", "Age", |cell| cell.1)
            .column("residual", "Residual", |cell| cell.2);
        draft.csv("residuals", &residuals.into());
        let bubbles =
            Panel::new("Log catch ratios", Axis::years(), Axis::ages()).with(Mark::bubbles(pattern.residuals.cells()));
        draft.figure("residuals", Figure::new(caption, [bubbles]));
        let panels = [
            Panel::new("Year effect", Axis::years(), Axis::from_zero(format!("F at age {}", self.reference_age)))
                .with(Mark::line(pattern.year_effects.iter())),
            Panel::new("Selection", Axis::ages(), Axis::from_zero("Relative F"))
                .with(Mark::line(ages.iter().zip(pattern.selection))),
        ];
        draft.figure("pattern", Figure::new("The separable pattern of fishing mortality.", panels));
        draft.finish()
    }
}
