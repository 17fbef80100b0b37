//! A table as a reader sees it, in Markdown or HTML.

use super::table::Column;
use super::{Table, escape};

pub struct ShownTable<'a> {
    pub columns: Vec<Shown<'a>>,
    rows: usize,
}

pub struct Shown<'a> {
    pub heading: &'a str,
    pub cells: Vec<String>,
    pub is_text: bool,
}

/// A column of text wraps at about this many characters.
const LONGEST_LINE: usize = 28;
/// The widest table that is sure to fit a phone, in ems.
const PHONE: usize = 24;

impl<'a> Shown<'a> {
    fn of(column: &'a Column) -> Self {
        Self { heading: &column.heading, cells: column.shown(), is_text: column.is_text() }
    }

    /// The characters that it needs, once its heading and any long text have wrapped.
    fn width(&self) -> usize {
        let texts = self.heading.split(' ').chain(self.cells.iter().map(String::as_str));
        texts.map(|text| text.chars().count()).max().unwrap_or(0).clamp(1, LONGEST_LINE)
    }
}

impl<'a> ShownTable<'a> {
    pub fn of(table: &'a Table) -> Self {
        let columns = table.columns.iter().filter(|column| column.in_reports).map(Shown::of);
        let says_something =
            |column: &Shown| column.cells.is_empty() || column.cells.iter().any(|cell| !cell.is_empty());
        Self { columns: columns.filter(says_something).collect(), rows: table.row_count() }
    }

    pub fn to_markdown(&self) -> String {
        let mut text = String::new();
        let mut line = |cell: &dyn Fn(&Shown) -> String| {
            self.columns.iter().for_each(|column| text.extend(["| ", &cell(column), " "]));
            text += "|\n";
        };
        line(&|column| escape::markdown(column.heading));
        // Pandoc shares out a wide table's width by the lengths of these rules.
        line(&|column| {
            let rule = "-".repeat(column.width() + 1);
            if column.is_text { format!(":{rule}") } else { rule + ":" }
        });
        (0..self.rows).for_each(|row| line(&|column| escape::markdown(&column.cells[row])));
        text
    }

    /// If it `stacks`, each cell of a wide table has its heading, to show on a phone.
    pub fn to_html(&self, stacks: bool) -> String {
        // Its width in ems lets the print style shrink a wide table to the page.
        let ems: usize = self.columns.iter().map(|column| 57 * column.width() + 100).sum::<usize>().div_ceil(100);
        let class = |column: &Shown| match column.is_text {
            true if column.width() < LONGEST_LINE => " class=\"text\"",
            true => " class=\"text long\"",
            false => "",
        };
        let classes: Vec<&str> = self.columns.iter().map(class).collect();
        let stacks = stacks && ems > PHONE && self.columns.len() > 2;
        let label = |column: &Shown| match stacks {
            true => format!(" data-label=\"{}\"", escape::xml(column.heading)),
            false => String::new(),
        };
        let labels: Vec<String> = self.columns.iter().map(label).collect();
        let stacked = if stacks { " class=\"stacks\"" } else { "" };
        let mut html = format!("<table{stacked} style=\"--ems:{ems}\">\n<thead><tr>");
        for (column, class) in self.columns.iter().zip(&classes) {
            html.extend(["<th scope=\"col\"", class, ">", &escape::xml(column.heading), "</th>"]);
        }
        html += "</tr></thead>\n<tbody>\n";
        for row in 0..self.rows {
            html += "<tr>";
            for ((column, class), label) in self.columns.iter().zip(&classes).zip(&labels) {
                html.extend(["<td", class, label, ">", &escape::xml(&column.cells[row]), "</td>"]);
            }
            html += "</tr>\n";
        }
        html + "</tbody>\n</table>"
    }
}

impl Table {
    pub fn to_markdown(&self) -> String {
        ShownTable::of(self).to_markdown()
    }
}
