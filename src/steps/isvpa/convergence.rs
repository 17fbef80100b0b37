//! The table and the figure of the iteration's course.

use crate::models::isvpa::diagnostics::{Convergence, Iteration};
use crate::report::Table;
use crate::report::plot::{Axis, AxisKind, Figure, Mark, Panel};
use crate::steps::draft::Draft;

pub fn add(draft: &mut Draft, Convergence { year, age, iterations, .. }: &Convergence) {
    let caption = "The iteration from level selection and effort, at the fit's terminal effort and M.";
    let table = Table::of(caption, iterations.iter().enumerate())
        .column("iteration", "Iteration", |row| row.0)
        .column("sum_of_squares", "Sum of squares", |row| row.1.squares)
        .column("year", "Year", |_| *year)
        .column("age", "Age", |_| *age)
        .column("selection", "Selection", |row| row.1.selection)
        .column("effort", "Effort", |row| row.1.effort)
        .column("stock_numbers", "Stock (thousands)", |row| row.1.stock);
    draft.csv("convergence", &table.into());
    let panel = |title: String, label: &str, value: fn(&Iteration) -> f64| {
        Panel::new(title, Axis::new("Iteration", AxisKind::Whole), Axis::from_zero(label))
            .with(Mark::line((0_u32..).zip(iterations.iter().map(value))))
    };
    let panels = [
        panel("Squared log residuals of the catches".to_owned(), "Sum", |state| state.squares),
        panel(format!("Selection at age {age}"), "Selection", |state| state.selection),
        panel(format!("Effort in {year}"), "Effort", |state| state.effort),
        panel(format!("Stock in {year}"), "Numbers (thousands)", |state| state.stock),
    ];
    draft.figure("convergence", Figure::new(caption, panels));
}
