//! The `import` step: another program's fit.

mod files;
mod settings;

pub use settings::Import;

use super::age_fit;
use super::uncertainty;

use super::fitted::Fitted;
use super::role::{Method, Role};
use crate::Result;
use crate::analysis::ensemble::Findings;
use crate::analysis::given::{self, GivenPeels};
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
        self.read(context, &context.input()?.get()?).map(drop)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let stock: Stock = context.input()?.get()?;
        let Given { estimates, fit, findings, peels } = self.read(context, &stock)?;
        let fitted = Fitted::new(&self.program, &Imported::new(&self.program), stock, fit);
        let mut draft = age_fit::draft(&fitted, context)?;
        draft.warnings.extend(estimates.warnings);
        draft.result("program", &self.program);
        draft.result("replicates", estimates.replicates.len());
        peels.iter().try_for_each(|peels| draft.give(peels))?;
        if let Some(Findings { uncertainty, replicates, ssb_log_sd, .. }) = findings {
            draft.note("replicates", &uncertainty.warnings);
            draft.result("level", uncertainty.level);
            uncertainty::give(&mut draft, &uncertainty, replicates.as_ref(), ssb_log_sd)?;
            uncertainty::add_tables(&mut draft, &uncertainty);
        }
        draft.finish()
    }
}

impl Product for GivenPeels {
    const NAME: &str = "another program's peels";
}

/// All that the program's files hold.
struct Given {
    estimates: Estimates,
    fit: Fit,
    findings: Option<Findings>,
    peels: Option<GivenPeels>,
}

impl Import {
    fn read(&self, context: &Context, stock: &Stock) -> Result<Given> {
        let (model, mut estimates) = (Imported::new(&self.program), Estimates::read(self, context, stock)?);
        let fit = model.adopt(stock, &estimates.point.n, &estimates.point.f);
        let fit = fit.map_err(|error| if self.flr.is_some() { error.in_keys(["flr"]) } else { error })?;
        let findings = self.findings(context, stock, &fit, &mut estimates)?;
        let peels = self.peels.as_ref().map(|path| files::read_peels(context, path, &model, stock, &mut estimates));
        Ok(Given { peels: peels.transpose()?, estimates, fit, findings })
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
