use super::age_fit::AgeFit;
use super::draft::Draft;
use crate::Result;
use crate::analysis::forecast::Forecast;
use crate::pipeline::{Context, Output, Product, Step, Takes};
use crate::report::{Format, Table};

impl Step for Forecast {
    const KIND: &str = "forecast";
    const TAKES: Takes = Takes::One(&[AgeFit::NAME]);

    fn check(&self, context: &Context) -> Result<()> {
        Forecast::check(self, &context.input()?.find()?)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let fitted: AgeFit = context.input()?.find()?;
        let outlook = Forecast::run(self, &fitted.stock, fitted.assessment()?)?;
        let (year, mut draft) = (outlook.advice_year, Draft::default());
        draft.resolved(&self.resolved(&fitted.stock));
        draft
            .warnings
            .extend(fitted.fit.failure.iter().map(|why| format!("this forecast starts from a failed fit: {why}")));
        draft.warnings.extend(outlook.warnings.iter().cloned());
        draft.table(
            "scenarios",
            Table::of(format!("Catch scenarios for {year}."), &outlook.scenarios)
                .column("scenario", "Scenario", |row| row.0)
                .column("catch", &format!("Catch {year} (t)"), |row| row.1.catch)
                .column("fbar", &format!("Fbar {year}"), |row| row.1.fbar)
                .column("ssb", &format!("SSB {year} (t)"), |row| row.1.ssb)
                .column("ssb_next", &format!("SSB {} (t)", year + 1), |row| row.1.ssb_next)
                .column("reached", "Target reached", |row| row.1.reached),
        );
        let assumptions = [
            ("recruitment", outlook.recruitment),
            ("intermediate_fbar", outlook.intermediate.fbar),
            ("intermediate_catch", outlook.intermediate.catch),
            ("intermediate_ssb", outlook.intermediate.ssb),
        ];
        let caption = format!("Assumptions: recruitment (thousands), and Fbar, catch (t) and SSB (t) in {}.", year - 1);
        draft.table("assumptions", Table::quantities(caption, assumptions));
        let advised = outlook.scenarios[&outlook.advice];
        draft.result("advice_year", year);
        draft.result("advice", &outlook.advice);
        draft.result("advised_catch", advised.catch);
        draft.result("scenarios", &outlook.scenarios);
        draft.headlines.push(format!(
            "catch in {year}: {} t ({})",
            Format::Significant.show(advised.catch),
            outlook.advice
        ));
        draft.finish()
    }
}
