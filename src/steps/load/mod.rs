//! The `load` step.

mod biology;

mod screen;

mod tables;

pub use otolith_io::load::Load;
pub(super) use tables::stock_draft;

use super::role::Role;
use crate::Result;
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::stock::Stock;

impl Product for Stock {
    const NAME: &str = "a stock";
}

impl Step for Load {
    const KIND: &str = "load";
    const ROLE: Declared = &Role::Data;
    const TAKES: Takes = Takes::Nothing;
    const GIVES: &[&str] = &[Stock::NAME];
    const SUPPLIES_DATA: bool = true;

    fn run(&self, context: &Context) -> Result<Output> {
        let (stock, warnings) = self.read(context)?;
        let mut draft = stock_draft(&stock)?;
        warnings.into_iter().for_each(|warning| draft.note(&warning.name, [warning.text]));
        screen::add_screening(&mut draft, &stock);
        biology::add_biology(&mut draft, &stock);
        draft.resolved(&self.resolved(&stock));
        draft.finish()
    }
}
