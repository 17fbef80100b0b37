//! What templates can call: tables, figures, sections and the scientist's text.

use std::sync::{Arc, Mutex};

use indexmap::{IndexMap, IndexSet};
use minijinja::value::Kwargs;
use minijinja::{Environment, ErrorKind, State, UndefinedBehavior, Value, context};

use super::desk::{Desk, Selection};
use super::errors::wrap;
use super::lock;
use crate::Error;
use crate::error::Faults;
use crate::report::escape;
use crate::report::marks::Mark;

type Result<T> = std::result::Result<T, minijinja::Error>;

/// A step may be given as itself or by its name.
fn name_of(state: &mut State, step: Value) -> Result<String> {
    match (step.as_str(), step.get_attr("name")) {
        (Some(name), _) => Ok(name.to_owned()),
        (_, Ok(name)) if name.as_str().is_some() => Ok(name.to_string()),
        _ => Err(wrap(Error::new(format!(
            "expected a step, such as `fit` or `steps.xsa`, not `{}`",
            state.format(step)?
        )))),
    }
}

/// As [`name_of`], for a function that goes through one of the step's tables, and so must pay for its cells.
fn owner_of(table: &str, desk: &Desk, state: &mut State, step: Value) -> Result<String> {
    let step = name_of(state, step)?;
    state.consume_fuel(desk.cell_count(&step, table).map_err(wrap)? as u64 / 4).map(|()| step)
}

fn markdown(mark: Mark) -> Value {
    Value::from_safe_string(mark.to_string())
}

pub fn add_exhibits(environment: &mut Environment, desk: &Arc<Desk>) {
    let at = desk.clone();
    environment.add_function("table", move |state: &mut State, step: Value, name: &str, options: Kwargs| {
        let selection = Selection { last: options.get("last")?, columns: options.get("columns")? };
        let position =
            at.table(&owner_of(name, &at, state, step)?, name, selection, options.get("caption")?).map_err(wrap)?;
        options.assert_all_used().map(|()| markdown(Mark::Exhibit(position)))
    });
    let at = desk.clone();
    environment.add_function("figure", move |state: &mut State, step: Value, name: &str, options: Kwargs| {
        let position = at.figure(&name_of(state, step)?, name, options.get("caption")?).map_err(wrap)?;
        options.assert_all_used().map(|()| markdown(Mark::Exhibit(position)))
    });
    let at = desk.clone();
    environment.add_function("table_ref", move |state: &mut State, step: Value, name: &str| {
        let position = at.table(&owner_of(name, &at, state, step)?, name, Selection::default(), None);
        position.map(|position| markdown(Mark::Reference(position))).map_err(wrap)
    });
    let at = desk.clone();
    environment.add_function("figure_ref", move |state: &mut State, step: Value, name: &str| {
        at.figure(&name_of(state, step)?, name, None).map(|position| markdown(Mark::Reference(position))).map_err(wrap)
    });
    let at = desk.clone();
    environment.add_function("rows", move |state: &mut State, step: Value, name: &str| {
        at.rows(&owner_of(name, &at, state, step)?, name).map(Value::from).map_err(wrap)
    });
    let at = desk.clone();
    environment.add_function("cell", move |state: &mut State, step: Value, name: &str, row: Value, column: Value| {
        at.cell(&owner_of(name, &at, state, step)?, name, &row.to_string(), &column.to_string()).map_err(wrap)
    });
}

/// The scientist's text, as Markdown.
pub struct Passages {
    unplaced: IndexMap<String, String>,
    /// The places that the template has offered.
    places: IndexSet<String>,
}

impl Passages {
    pub fn new(unplaced: IndexMap<String, String>) -> Self {
        Self { unplaced, places: IndexSet::new() }
    }

    fn take(&mut self, place: &str) -> String {
        self.places.insert(place.to_owned());
        self.unplaced.shift_remove(place).map_or(String::new(), |text| format!("\n\n{text}\n\n"))
    }

    pub fn check_all_placed(&self) -> crate::Result<()> {
        let mut faults = Faults::default();
        for place in self.unplaced.keys() {
            let error = Error::new("the template has no place for this text").in_keys(["text", place]);
            faults.add(error.suggest(place, &self.places).help(format!("place it with `{{{{ text(\"{place}\") }}}}`")));
        }
        faults.finish()
    }
}

/// `sections` renders each step's own template. There, `if` may test for a result that a step left out.
pub fn add_layout(
    environment: &mut Environment,
    desk: &Arc<Desk>,
    passages: &Arc<Mutex<Passages>>,
    mut sections: Environment<'static>,
) {
    let own = passages.clone();
    environment.add_function("text", move |place: &str| Value::from_safe_string(lock(&own).take(place)));

    sections.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    add_exhibits(&mut sections, desk);
    let (desk, passages) = (desk.clone(), passages.clone());
    environment.add_function("section", move |state: &mut State, step: Value| -> Result<Value> {
        let step = desk.step(&name_of(state, step)?).map_err(wrap)?;
        let variables = context! { step => step.clone(), ..desk.variables() };
        let render = |names: &[&str]| section(state, &sections, &variables, names);
        let text = render(&[&format!("steps/{}.md", step.get_attr("kind")?), "steps/truth.md", "parts/checks.md"])?;
        let verdict = render(&["parts/verdict.md"])?;
        let (heading, body) = text.split_once('\n').filter(|_| text.starts_with('#')).unwrap_or(("", &text));
        let own = lock(&passages).take(&step.get_attr("base_name")?.to_string());
        Ok(Value::from_safe_string(format!("\n\n{}\n\n{verdict}{own}\n{body}", for_readers(heading, &step)?)))
    });
}

/// Those of the templates that exist, one after another.
fn section(state: &State, sections: &Environment, variables: &Value, names: &[&str]) -> Result<String> {
    let mut text = String::new();
    for name in names {
        let template = match sections.get_template(name) {
            Err(error) if error.kind() == ErrorKind::TemplateNotFound => continue,
            template => template?,
        };
        let rendered = template.render_captured(variables.clone());
        let rendered = rendered.map_err(|error| minijinja::Error::from(ErrorKind::BadInclude).with_source(error))?;
        state.consume_fuel(rendered.state().fuel_levels().unwrap_or_default().0)?;
        text.extend([rendered.output().trim_start(), "\n\n"]);
    }
    Ok(text)
}

/// A heading that ends in the step's name gets its label instead, or nothing if it needs none.
fn for_readers(heading: &str, step: &Value) -> Result<String> {
    let in_brackets = |field| step.get_attr(field).map(|words| format!(" ({})", escape::markdown(&words.to_string())));
    Ok(match heading.strip_suffix(&in_brackets("name")?) {
        Some(words) if step.get_attr("needs_name")?.is_true() => format!("{words}{}", in_brackets("label")?),
        Some(words) => words.to_owned(),
        None => heading.to_owned(),
    })
}
