//! The `load` step.

mod assemble;
mod biology;
mod catch;
mod frame;
mod optional;
mod roles;
mod screen;
mod settings;
mod sources;
mod tables;
mod tuning;

use camino::Utf8Path;
pub use settings::Load;
pub(super) use tables::stock_draft;

use crate::pipeline::{Context, Disk, Files, Output, Product, Step, Takes};
use crate::stock::Stock;
use crate::{Result, Switch};

impl Product for Stock {
    const NAME: &str = "a stock";
}

/// Reads the stock that a Lowestoft index file describes, as a `load` step with no other key would.
/// Returns it with the warnings that its files earned.
pub fn read_index(path: impl AsRef<Utf8Path>) -> Result<(Stock, Vec<String>)> {
    read_alone(&Load { index: Some(path.as_ref().to_string()), ..Load::default() })
}

/// Reads the stock in a SAM folder, as a `load` step with no other key would. Returns it with the warnings that its
/// files earned.
pub fn read_folder(path: impl AsRef<Utf8Path>) -> Result<(Stock, Vec<String>)> {
    read_alone(&Load { folder: Some(path.as_ref().to_string()), ..Load::default() })
}

fn read_alone(load: &Load) -> Result<(Stock, Vec<String>)> {
    let files = Files::new(Disk(".".into()));
    load.stock(&Context::new("load", &[], serde_json::Map::new(), &files, &()))
}

impl Step for Load {
    const KIND: &str = "load";
    const TAKES: Takes = Takes::Nothing;
    const GIVES: &[&str] = &[Stock::NAME];
    const SUPPLIES_DATA: bool = true;

    fn run(&self, context: &Context) -> Result<Output> {
        let (stock, warnings) = self.stock(context)?;
        let mut draft = stock_draft(&stock)?;
        draft.warnings = warnings;
        screen::add_screening(&mut draft, &stock);
        biology::add_biology(&mut draft, &stock);
        draft.resolved(&Self {
            years: Some(stock.years()),
            plus_group: Some(if stock.plus_group { Switch::On(stock.ages().last) } else { Switch::Off }),
            fbar_ages: Some(stock.fbar_ages),
            ..self.clone()
        });
        draft.finish()
    }
}
