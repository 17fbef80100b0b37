//! The `forecast` step.

mod advice;
mod assumptions;
pub mod evidence;
mod figures;
mod tables;

use super::advised::Advice;
use super::draft::Draft;
use super::fitted::{BY_AGE, Fitted};
use super::role::Role;
use crate::Result;
use crate::analysis::forecast::{Forecast, Outlook, TargetsMet};
use crate::analysis::reference_points::ReferencePoints;
use crate::error::Faults;
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes, without_nulls};
use crate::report::Format;

use advice::Row;

impl Product for Outlook {
    const NAME: &str = "a forecast";
}

impl Product for ReferencePoints {
    const NAME: &str = "the reference points in force";
}

impl Step for Forecast {
    const KIND: &str = "forecast";
    const ROLE: Declared = &Role::Forecast;
    const TAKES: Takes = Takes::One(&[BY_AGE]);
    const GIVES: &[&str] = &[Outlook::NAME];
    const USES: &[&str] = &["reference_points", "seed"];

    fn check(&self, context: &Context) -> Result<()> {
        let (stock, mut faults) = (context.input()?.find()?, Faults::default());
        faults.keep(Forecast::check(self, &stock));
        faults.keep(self.check_scenarios(&stock, &evidence::foreseen(context)?));
        faults.finish()
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let fitted: Fitted = context.input()?.find()?;
        let (stock, assessment) = fitted.by_age()?;
        let evidence = evidence::gathered(context, &fitted.fit)?;
        let outlook = Forecast::run(self, stock, assessment, &evidence)?;
        let level = outlook.replicates.map(|_| evidence.level());
        let mut draft = Draft::default();
        draft.warnings.clone_from(&outlook.named_warnings);
        let mut settings = self.clone();
        (settings.recruitment, settings.advice) =
            (Some(outlook.premises.recruitment.clone()), Some(outlook.advice.clone()));
        draft.resolved(&settings);
        let advised = outlook.advised().first();
        let is_baseless = outlook.sources.is_empty() && evidence.estimated.is_empty();
        let withheld = is_baseless.then(|| "the pipeline has no reference point".to_owned());
        Advice {
            basis: outlook.advice.clone(),
            year: outlook.advice_year,
            catch: advised.catch,
            ssb: Some(advised.ssb),
            withheld,
        }
        .add_to(&mut draft, context)?;
        draft.give(&outlook)?;
        draft.give(&outlook.reference_points)?;
        advice::add_tables(&mut draft, self, &outlook);
        draft.quantities("assumptions", assumptions::table(self, stock, &outlook));
        tables::add(&mut draft, stock, &outlook, level);
        figures::add(&mut draft, stock, &fitted.fit, context.input()?.find().ok().as_ref(), &outlook);
        add_results(&mut draft, self, &outlook);
        draft.finish()
    }
}

fn add_results(draft: &mut Draft, settings: &Forecast, outlook: &Outlook) {
    let rows = advice::rows(settings, outlook);
    let advised: &Row = &rows[outlook.advice.as_str()];
    draft.result("advice_year", outlook.advice_year);
    draft.result("advice", &outlook.advice);
    draft.result("advice_basis", &advised.basis);
    draft.result("advised_catch", advised.catch);
    draft.result("advised_landings", advised.landings);
    draft.result("advised_discards", advised.discards);
    draft.result("advised_fbar", advised.fbar);
    draft.result("advised_risk", advised.risk);
    draft.result("ssb_change", advised.ssb_change);
    draft.result("tac_change", advised.tac_change);
    draft.result("advice_change", advised.advice_change);
    draft.result("stochastic", outlook.replicates.is_some());
    draft.result("medians", outlook.premises.targets_met != TargetsMet::ByPoint);
    draft.result("base_year", outlook.premises.assessed.last);
    draft.result("replicates", outlook.replicates);
    draft.result("recruitment_varies", outlook.recruitment_varies);
    draft.result("reference_points", without_nulls(&outlook.reference_points));
    draft.result("scenarios", &rows);
    let year = outlook.advice_year;
    if let Some(risk) = advised.risk {
        draft.headlines.push(format!("risk that SSB is below Blim in {}: {}", year + 1, Format::Percent(1).show(risk)));
    }
}
