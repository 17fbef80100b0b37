//! A step's output in the making.

use std::ops::{Deref, DerefMut};

use crate::Result;
use crate::pipeline::{Output, Product};
use crate::report::plot::Figure;
use crate::report::{Exhibits, Table};

impl Product for Exhibits {
    const NAME: &str = "tables and figures";
}

/// An [`Output`] that also gathers tables and figures.
#[derive(Default)]
pub struct Draft {
    output: Output,
    exhibits: Exhibits,
}

impl Draft {
    /// Writes `name.csv`, and offers the table to reports.
    pub fn table(&mut self, name: &str, table: impl Into<Table>) {
        let table = table.into();
        self.csv(name, &table);
        self.exhibit(name, table);
    }

    /// Only writes `name.csv`: for a table too long to read.
    pub fn csv(&mut self, name: &str, table: &Table) {
        self.output.file(format!("{name}.csv"), table.to_csv());
    }

    /// Only offers the table to reports: for a second view of figures that a CSV file holds.
    pub fn exhibit(&mut self, name: &str, table: impl Into<Table>) {
        self.exhibits.tables.insert(name.to_owned(), table.into());
    }

    /// Offers the figure to reports, unless it has no panels.
    pub fn figure(&mut self, name: &str, figure: Figure) {
        if !figure.panels.is_empty() {
            self.exhibits.figures.insert(name.to_owned(), figure);
        }
    }

    pub fn finish(mut self) -> Result<Output> {
        self.output.give(&self.exhibits)?;
        Ok(self.output)
    }
}

impl Deref for Draft {
    type Target = Output;

    fn deref(&self) -> &Output {
        &self.output
    }
}

impl DerefMut for Draft {
    fn deref_mut(&mut self) -> &mut Output {
        &mut self.output
    }
}
