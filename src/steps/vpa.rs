use super::age_fit;
use super::draft::Draft;
use super::fitted::Fitted;
use super::role::{Method, Role};
use crate::Result;
use crate::models::vpa::OldestAgeRule;
use crate::models::{Model, Vpa};
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::stock::{Assessment, Span, Stock};

impl Step for Vpa {
    const KIND: &str = "vpa";
    const ROLE: Declared = &Role::Fit(Method::of::<Self>());
    const TAKES: Takes = Takes::One(&[Stock::NAME]);
    const GIVES: &[&str] = age_fit::GIVES;

    fn check(&self, context: &Context) -> Result<()> {
        self.terminal_f(&context.input()?.get()?).map(drop)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let stock: Stock = context.input()?.get()?;
        let fit = self.fit(&stock)?;
        let fitted = Fitted::new("an untuned VPA", self, stock, fit);
        let (stock, assessment) = fitted.by_age()?;
        let mut draft = age_fit::draft(&fitted, context)?;
        draft.resolved(&self.resolved(stock)?);
        draft.result("last_year_f_source", if self.last_year_f.is_some() { "pipeline" } else { "file" });
        draft.result(
            "oldest_age_f_source",
            match self.oldest_age_rule(stock) {
                OldestAgeRule::File(_) => "file",
                OldestAgeRule::Extension(_) => "extension",
                _ => "pipeline",
            },
        );
        add_terminal_f(&mut draft, stock, assessment);
        draft.finish()
    }
}

/// Sets the assumed Fs beside their neighbours, which the catches have more say in.
fn add_terminal_f(draft: &mut Draft, stock: &Stock, Assessment { f, .. }: &Assessment) {
    let (years, ages) = (stock.years(), stock.true_ages());
    let (earlier, younger) =
        (Span::new(years.first, years.last - 1).tail(5), Span::new(ages.first, ages.last - 1).tail(3));
    let of_year = |year| Mark::line(ages.iter().map(|age| (age, f[(year, age)])));
    let of_age = |age| Mark::line(years.iter().map(|year| (year, f[(year, age)])));
    let (other_years, other_ages) =
        (earlier.to_string(), format!("Age{} {younger}", if younger.len() > 1 { "s" } else { "" }));
    let panels = [
        Panel::new("F in the last year", Axis::ages(), Axis::from_zero("F"))
            .with_all(earlier.iter().map(|year| of_year(year).colour(Colour::Grey).label(&other_years)))
            .with(of_year(years.last).label(years.last.to_string())),
        Panel::new("F at the oldest true age", Axis::years(), Axis::from_zero("F"))
            .with_all(younger.iter().map(|age| of_age(age).colour(Colour::Grey).label(&other_ages)))
            .with(of_age(ages.last).label(format!("Age {}", ages.last))),
    ];
    draft.figure("terminal_f", Figure::new("The terminal Fs, with those of the years and ages before.", panels));
}
