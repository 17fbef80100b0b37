//! A step's output in the making.

use std::ops::{Deref, DerefMut};

use crate::pipeline::{Output, Product};
use crate::report::plot::{Figure, Panel};
use crate::report::{Cell, Exhibits, Format, Table};
use crate::{Check, Result, Verdict};

impl Product for Exhibits {
    const NAME: &str = "tables and figures";
}

/// An [`Output`] that also gathers tables and figures.
#[derive(Default)]
pub struct Draft {
    output: Output,
    exhibits: Exhibits,
    checks: Option<Vec<Check>>,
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

    /// Records `columns` of a table in locks, as `name.row.column`, or as `name.row` if there is one. The column `row`
    /// names the rows. Of rows with one name the last counts, so a table by year gives its last year.
    pub fn lock_table(&mut self, name: &str, table: &Table, row: Option<&str>, columns: &[&str]) {
        let cells =
            |wanted: &str| table.columns.iter().find(|column| column.name == wanted).map(|column| &column.cells);
        for position in 0..table.row_count() {
            let row = row.and_then(cells).map(|cells| cells[position].field());
            for &column in columns {
                let parts = [Some(name), row.as_deref(), (columns.len() > 1).then_some(column)];
                let value = cells(column).and_then(|cells| cells[position].number());
                self.output.lock(parts.into_iter().flatten().collect::<Vec<_>>().join("."), value);
            }
        }
    }

    /// Writes, offers and locks a table with the columns `quantity` and `value`.
    pub fn quantities(&mut self, name: &str, table: impl Into<Table>) {
        let table = table.into();
        self.lock_table(name, &table, Some("quantity"), &["value"]);
        self.table(name, table);
    }

    /// Writes and locks a table with the columns `quantity`, `lower` and `upper`.
    pub fn limits(&mut self, name: &str, table: &Table) {
        self.lock_table(name, table, Some("quantity"), &["lower", "upper"]);
        self.csv(name, table);
    }

    /// The panels of a figure that it has.
    pub fn panels(&self, figure: &str) -> Vec<Panel> {
        self.exhibits.figures.get(figure).map(|figure| figure.panels.clone()).unwrap_or_default()
    }

    /// Offers the figure to reports, unless it has no panels.
    pub fn figure(&mut self, name: &str, figure: Figure) {
        if !figure.panels.is_empty() {
            self.exhibits.figures.insert(name.to_owned(), figure);
        }
    }

    /// Adds checks to the step's verdict, with a warning for each that does not pass.
    pub fn check(&mut self, checks: &[Check]) {
        self.output.warnings.extend(checks.iter().filter_map(Check::warning));
        self.record_checks(checks);
    }

    /// The same for checks whose warnings the draft has already.
    pub fn record_checks(&mut self, checks: &[Check]) {
        self.checks.get_or_insert_default().extend_from_slice(checks);
    }

    pub fn finish(mut self) -> Result<Output> {
        if let Some(checks) = self.checks.take() {
            self.output.own_verdict = Some(Verdict::of(&checks));
            let table = Table::of("The checks. A limit is the value past which a check does not pass.", &checks)
                .column("check", "Check", |check| Cell::named(&check.name, check.name.replace('_', " ")))
                .column("value", "Value", |check| check.value)
                .shown_as(Format::Significant)
                .column("limit", "Limit", |check| check.limit)
                .shown_as(Format::Significant)
                .column("outcome", "Outcome", |check| check.outcome.name())
                .column("message", "Message", |check| &check.message)
                .csv_only();
            self.table("checks", table);
        }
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
