//! A run's results, and the exhibits that templates have picked from them.

use std::sync::Mutex;

use indexmap::IndexMap;
use minijinja::{Value, context};

use super::library::Library;
use super::lock;
use crate::report::exhibit::{Content, Exhibit};
use crate::report::marks::Mark;
use crate::report::picture::ImageFormat;
use crate::report::table::Column;
use crate::report::{Cell, Contents, Exhibits, Table, markdown};
use crate::{Error, Result};

/// More than any reader could use, and few enough to fit in memory.
const MOST_EXHIBITS: usize = 5000;

/// The part of a table to show.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Selection {
    /// Only so many of its last rows.
    pub last: Option<usize>,
    pub columns: Option<Vec<String>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Table(String, Selection),
    Figure(String),
    Picture(String),
}

pub struct Desk {
    contents: Contents,
    picked: Mutex<IndexMap<Key, Exhibit>>,
}

fn named<'a, T>(items: &'a IndexMap<String, T>, name: &str, lack: impl Fn() -> String) -> Result<&'a T> {
    items.get(name).ok_or_else(|| Error::new(format!("{} named `{name}`", lack())).suggest(name, items.keys()))
}

fn column<'a>(table: &'a Table, name: &str) -> Result<&'a Column> {
    let names = table.columns.iter().map(|column| &column.name);
    let found = table.columns.iter().find(|column| column.name == name);
    found.ok_or_else(|| Error::new(format!("the table has no column `{name}`")).suggest(name, names))
}

fn value_of(cell: &Cell) -> Value {
    match *cell {
        Cell::Text(ref text) | Cell::Named(ref text, _) => text.as_str().into(),
        Cell::Whole(whole) => whole.into(),
        Cell::Number(value) | Cell::Shown(value, _) => value.is_finite().then_some(value).into(),
    }
}

impl Selection {
    fn of(&self, table: &Table) -> Result<Table> {
        let shown = |name: &String| column(table, name).map(|column| Column { in_reports: true, ..column.clone() });
        let mut columns = match &self.columns {
            Some(names) => names.iter().take(table.columns.len()).map(shown).collect::<Result<_>>()?,
            None => table.columns.clone(),
        };
        let first = self.last.map_or(0, |last| table.row_count().saturating_sub(last));
        columns.iter_mut().for_each(|column| drop(column.cells.drain(..first)));
        Ok(Table { caption: table.caption.clone(), columns })
    }
}

impl Desk {
    pub fn new(contents: Contents) -> Self {
        Self { contents, picked: Mutex::default() }
    }

    pub fn variables(&self) -> Value {
        self.contents.variables.clone()
    }

    /// Text that is named after a step sees it as `step`.
    pub fn variables_for(&self, place: &str) -> Value {
        self.step(place).map_or(self.variables(), |step| context! { step, ..self.variables() })
    }

    pub fn step(&self, name: &str) -> Result<Value> {
        self.exhibits(name)?;
        let step = self.contents.variables.get_attr("steps").and_then(|steps| steps.get_attr(name)).ok();
        step.filter(|step| !step.is_undefined()).ok_or_else(|| Error::new(format!("`{name}` has no section")))
    }

    fn exhibits(&self, step: &str) -> Result<&Exhibits> {
        named(&self.contents.exhibits, step, || "the report has no step".to_owned())
    }

    fn whole_table(&self, step: &str, name: &str) -> Result<&Table> {
        named(&self.exhibits(step)?.tables, name, || format!("`{step}` has no table"))
    }

    pub fn cell_count(&self, step: &str, name: &str) -> Result<usize> {
        self.whole_table(step, name).map(|table| table.row_count() * table.columns.len())
    }

    /// Returns the exhibit's position. `caption` takes the place of its own.
    fn pick(&self, key: Key, caption: Option<String>, make: impl FnOnce(usize) -> Exhibit) -> Result<usize> {
        let mut picked = lock(&self.picked);
        let position = match picked.get_index_of(&key) {
            Some(position) => position,
            None if picked.len() < MOST_EXHIBITS => {
                let exhibit = make(picked.len());
                picked.insert_full(key, exhibit).0
            }
            None => return Err(Error::new(format!("a report holds at most {MOST_EXHIBITS} tables and figures"))),
        };
        match (&mut picked[position].content, caption) {
            (Content::Table(table), Some(caption)) => table.caption = caption,
            (Content::Figure(figure), Some(caption)) => figure.caption = caption,
            _ => {}
        }
        Ok(position)
    }

    pub fn table(&self, step: &str, name: &str, selection: Selection, caption: Option<String>) -> Result<usize> {
        let (stem, table) = (format!("{step}.{name}"), selection.of(self.whole_table(step, name)?)?);
        self.pick(Key::Table(stem.clone(), selection), caption, |_| Exhibit { stem, content: Content::Table(table) })
    }

    pub fn figure(&self, step: &str, name: &str, caption: Option<String>) -> Result<usize> {
        let figure = named(&self.exhibits(step)?.figures, name, || format!("`{step}` has no figure"))?;
        let stem = format!("{step}.{name}");
        self.pick(Key::Figure(stem.clone()), caption, |_| Exhibit { stem, content: Content::Figure(figure.clone()) })
    }

    /// Turns the text's images into numbered figures, whose bytes go into the report.
    pub fn with_pictures(&self, text: &str, library: &Library) -> Result<String> {
        let place = |markdown::Image { range, path, caption }| {
            if path.contains("://") {
                let error =
                    Error::new(format!("the picture `{path}` is on the web, and a report makes no network request"));
                return Err(error.help("save it beside the text"));
            }
            let file = library.file(&path.replace("%20", " "))?.ok_or_else(|| {
                Error::new(format!("there is no picture `{path}`")).help("its path is relative to the text's folder")
            })?;
            let format = ImageFormat::of(&file.bytes)
                .ok_or_else(|| Error::new(format!("the picture `{path}` is not a PNG, JPEG, GIF or SVG file")))?;
            let content = Content::Picture { caption, format, bytes: file.bytes };
            let exhibit = |position: usize| Exhibit { stem: format!("picture-{}", position + 1), content };
            Ok((range, Mark::Exhibit(self.pick(Key::Picture(file.path.into()), None, exhibit)?).to_string()))
        };
        Ok(markdown::edited(text, markdown::images(text).into_iter().map(place).collect::<Result<Vec<_>>>()?))
    }

    /// Each row, by the names of the CSV file's columns.
    pub fn rows(&self, step: &str, name: &str) -> Result<Vec<Value>> {
        let table = self.whole_table(step, name)?;
        let cells =
            |row: usize| table.columns.iter().map(move |column| (column.name.clone(), value_of(&column.cells[row])));
        Ok((0..table.row_count()).map(|row| Value::from_pairs(cells(row))).collect())
    }

    /// The value in the one row whose first cell is `key`.
    pub fn cell(&self, step: &str, name: &str, key: &str, column_name: &str) -> Result<Value> {
        let table = self.whole_table(step, name)?;
        let cells = &column(table, column_name)?.cells;
        let keys: Vec<String> = table.columns[0].cells.iter().map(|cell| value_of(cell).to_string()).collect();
        let mut found = keys.iter().zip(cells).filter(|(other, _)| *other == key);
        match (found.next(), found.next()) {
            (Some((_, cell)), None) => Ok(value_of(cell)),
            (None, _) => {
                let error = Error::new(format!("the table `{name}` of `{step}` has no row `{key}`"));
                Err(error.help(format!("its rows are {}", crate::error::list_some(&keys))))
            }
            _ => Err(Error::new(format!("the table `{name}` of `{step}` has several rows `{key}`"))
                .help("pick one from `rows(step, name)` with `selectattr`")),
        }
    }

    pub fn take_exhibits(&self) -> Vec<Exhibit> {
        std::mem::take(&mut *lock(&self.picked)).into_values().collect()
    }
}
