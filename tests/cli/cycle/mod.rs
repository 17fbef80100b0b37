//! The annual cycle: exploring, comparing, locking and starting.

mod exploring;

use serde_json::Value;

use crate::project::Project;

/// A step's `result.json`.
fn result(project: &Project, step: &str) -> Value {
    serde_json::from_str(&project.output(&format!("{step}/result.json"))).unwrap()
}
