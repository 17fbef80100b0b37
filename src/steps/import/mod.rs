//! The `import` step: another program's fit.

mod files;
mod settings;

pub use settings::Import;

use super::age_fit;
use super::bootstrap::{SsbLogSd, interval_table, percentage};
use super::draft::Draft;
use super::fitted::Fitted;
use super::role::{Method, Role};
use crate::Result;
use crate::analysis::ensemble::Findings;
use crate::analysis::given;
use crate::models::{Fit, Imported};
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes, typed};
use crate::stock::Stock;
use files::Estimates;

impl Step for Import {
    const KIND: &str = "import";
    const ROLE: Declared = &Role::Fit(Method {
        restore: |settings, _| Err(typed::<Imported>(settings)?.refusal()),
        ..Method::of::<Imported>()
    });
    const TAKES: Takes = Takes::One(&[Stock::NAME]);
    const GIVES: &[&str] = age_fit::GIVES;

    fn check(&self, context: &Context) -> Result<()> {
        let stock = context.input()?.get()?;
        let mut estimates = Estimates::read(self, context, &stock)?;
        let fit = self.adopt(&stock, &estimates)?;
        self.findings(context, &stock, &fit, &mut estimates).map(drop)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let stock: Stock = context.input()?.get()?;
        let mut estimates = Estimates::read(self, context, &stock)?;
        let fit = self.adopt(&stock, &estimates)?;
        let findings = self.findings(context, &stock, &fit, &mut estimates)?;
        let fitted = Fitted::new(&self.program, &Imported::new(&self.program), stock, fit);
        let mut draft = age_fit::draft(&fitted, context)?;
        draft.warnings.extend(estimates.warnings);
        draft.result("program", &self.program);
        draft.result("replicates", estimates.replicates.len());
        findings.map_or(Ok(()), |findings| add_uncertainty(&mut draft, findings))?;
        draft.finish()
    }
}

impl Import {
    fn adopt(&self, stock: &Stock, Estimates { point, .. }: &Estimates) -> Result<Fit> {
        let fit = Imported::new(&self.program).adopt(stock, &point.n, &point.f);
        if self.flr.is_some() { fit.map_err(|error| error.in_keys(["flr"])) } else { fit }
    }

    /// What the program says of its uncertainty, if anything.
    fn findings(&self, context: &Context, stock: &Stock, fit: &Fit, read: &mut Estimates) -> Result<Option<Findings>> {
        let given = self
            .intervals
            .as_ref()
            .map(|path| files::read_intervals(context, path, fit, &mut read.warnings))
            .transpose()?;
        let given = given.map(|intervals| given::of_intervals(self.level, intervals));
        if read.replicates.is_empty() {
            return Ok(given);
        }
        let drawn = given::of_replicates(stock, fit, self.level, &read.replicates)?;
        Ok(Some(match given {
            Some(given) => Findings { uncertainty: given.uncertainty, ..drawn },
            None => drawn,
        }))
    }
}

fn add_uncertainty(draft: &mut Draft, findings: Findings) -> Result<()> {
    let Findings { uncertainty, replicates, ssb_log_sd, .. } = findings;
    draft.give(&uncertainty)?;
    replicates.iter().try_for_each(|replicates| draft.give(replicates))?;
    ssb_log_sd.into_iter().try_for_each(|sd| draft.give(&SsbLogSd(sd)))?;
    draft.note("replicates", &uncertainty.warnings);
    draft.result("level", uncertainty.level);
    draft.result("ssb_log_sd", ssb_log_sd);
    let level = percentage(uncertainty.level);
    draft.limits("intervals", &interval_table(format!("{level} intervals."), &uncertainty.intervals));
    let caption = format!("{level} intervals in the last year.");
    draft.exhibit("last_year", interval_table(caption, uncertainty.last_year()));
    Ok(())
}
