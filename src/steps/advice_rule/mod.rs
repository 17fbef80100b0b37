//! The `advice_rule` step.

mod calculation;
mod checks;
mod figures;
mod lengths;
mod settings;
mod tables;

use self::calculation::{Evidence, index_of};
use self::lengths::LengthIndicator;
pub use self::settings::AdviceRule;
use super::advised::Advice;
use super::draft::Draft;
use super::role::Role;
use super::series::{IndexKeys, YearlySeries, outlook};
use super::summary::Indicators;
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::stock::ProductionData;
use crate::{Result, Warning};

impl Step for AdviceRule {
    const KIND: &str = "advice_rule";
    const ROLE: Declared = &Role::Forecast;
    const TAKES: Takes = Takes::OneOrNone(&[ProductionData::NAME]);
    const GIVES: &[&str] = &[Indicators::NAME, Advice::NAME];

    fn check(&self, context: &Context) -> Result<()> {
        self.read(context)?.0.calculate().map(drop)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let (evidence, notes) = self.read(context)?;
        let calculation = evidence.calculate()?;
        let mut draft = Draft::default();
        draft.give(&evidence.data)?;
        draft.warnings = notes;
        draft.note("unused_setting", self.unused());
        draft.check(&checks::all(&evidence, &calculation));
        tables::add(&mut draft, &evidence, &calculation);
        figures::add(&mut draft, &evidence, &calculation);

        let (basis, years, catch) = (format!("the {} rule", self.rule.name()), calculation.years, calculation.catch);
        let (size, pressure) =
            (figures::stock_size(&evidence, &calculation), figures::fishing_pressure(&evidence, &calculation));
        draft.give(&outlook::indicators(&basis, &evidence.data, size, pressure))?;
        draft.result("advice_year", years.first);
        draft.result("advice_sentence_years", tables::advised_years(years));
        draft.result("advised_catch", catch);
        draft.result("advised_landings", self.discard_rate.map(|rate| catch * (1.0 - rate)));
        Advice { basis, year: years.first, catch, ssb: None, withheld: None }.add_to(&mut draft, context)?;
        draft.finish()
    }
}

impl AdviceRule {
    fn read(&self, context: &Context) -> Result<(Evidence<'_>, Vec<Warning>)> {
        let series = self
            .index
            .iter()
            .filter(|_| self.data.is_some())
            .map(|name| (name.clone(), IndexKeys::default()))
            .collect();
        let Self { data, sheet, decimal_mark, years, .. } = self.clone();
        let decimal_mark = decimal_mark.filter(|_| data.is_some());
        let keys = YearlySeries { data, sheet, decimal_mark, years, series, ..YearlySeries::default() };
        let (data, mut notes) = keys.for_step(context, 0.5)?;
        let (index, lengths) = (index_of(self, &data)?, LengthIndicator::new(self, context, &mut notes)?);
        Ok((Evidence { keys: self, data, index, lengths }, notes))
    }
}
