//! One step as two pipelines have it, and the settings that lie between.

use std::collections::BTreeMap;
use std::sync::Arc;

use camino::{Utf8Path, Utf8PathBuf};
use serde_json::{Map, Value};

use super::Side;
use super::data::dataset_of;
use super::settings::{Difference, Settings, changed, differences, names_years};
use crate::Result;
use crate::models::Dataset;
use crate::pipeline::value::{get, set};
use crate::pipeline::{Finished, Node, run_alone};
use crate::steps::role::{OwnData, Role};
use crate::steps::series::is_data_key;
use crate::stock::ProductionData;

/// A step on one side, which has been run or checked.
#[derive(Clone, Copy)]
pub struct Half<'a> {
    pub side: &'a Side,
    pub node: &'a Node,
    pub finished: &'a Arc<Finished>,
}

impl<'a> Half<'a> {
    pub fn settings(&self) -> Settings<'a> {
        let (given, resolved) = (&self.node.settings, &self.finished.output.settings);
        Settings { given, resolved, rest_from_data: self.own_data().is_some_and(|own| !(own.file_has_settings)(given)) }
    }

    /// What its model declares, if it is a fit that reads its own data.
    pub fn own_data(&self) -> Option<&'static OwnData> {
        Role::of(self.node.kind).method()?.own_data.as_ref()
    }

    /// Whether it reads yearly series itself.
    pub fn reads_series(&self) -> bool {
        self.node.inputs.is_empty() && (self.own_data().is_some() || self.finished.has::<ProductionData>())
    }

    /// The hash of each file that it read, but for one whose series are compared value by value.
    pub fn other_files(&self) -> BTreeMap<Utf8PathBuf, String> {
        let mut hashes = self.side.hashes(self.finished);
        let names = ["data", "file"].map(|key| &self.node.settings[key]);
        hashes.retain(|path, _| {
            !(self.reads_series() && names.iter().filter_map(|name| name.as_str()).any(|name| lies_under(path, name)))
        });
        hashes
    }

    /// Runs it again with other settings, top-level keys and inputs.
    pub fn rerun(
        &self,
        settings: &Value,
        globals: &Map<String, Value>,
        input: Option<Arc<Finished>>,
    ) -> Result<Arc<Finished>> {
        run_alone(self.node, settings, globals, &self.side.files, input.into_iter().collect())
    }

    /// Whether a value names a file that the step read, or its folder.
    fn names_file(&self, value: &Value) -> bool {
        match value {
            Value::String(text) => self.finished.output.files_read().any(|(path, _)| lies_under(path, text)),
            Value::Array(items) => items.iter().any(|item| self.names_file(item)),
            Value::Object(table) => table.values().any(|item| self.names_file(item)),
            _ => false,
        }
    }

    /// Whether the setting at `path` says where data are: it names a file, or is the sheet or the like beside one.
    fn locates_data(&self, path: &[String]) -> bool {
        let in_file_table = |depth| get(&self.node.settings, &path[..depth]).is_some_and(|at| at["file"].is_string());
        get(&self.node.settings, path).is_some_and(|value| self.names_file(value)) || (1..path.len()).any(in_file_table)
    }
}

/// Whether `path` is the file that a pipeline calls `name`, or in that folder.
fn lies_under(path: &Utf8Path, name: &str) -> bool {
    Utf8Path::new(&path.as_str().to_lowercase()).starts_with(name.replace('\\', "/").to_lowercase())
}

pub struct Stage<'a> {
    pub old: Half<'a>,
    pub new: Half<'a>,
    /// The changed settings that can be made one at a time. Those that say which data to read are not among them.
    pub choices: Vec<Difference>,
    /// Defaults that only one side spells out.
    spelt_out: Vec<Difference>,
}

impl<'a> Stage<'a> {
    pub fn new(old: Half<'a>, new: Half<'a>) -> Self {
        let mut stage = Self { old, new, choices: Vec::new(), spelt_out: Vec::new() };
        if old.node.kind.name != new.node.kind.name {
            return stage;
        }
        let is_choice = |difference: &Difference| {
            let is_years = new.node.kind.supplies_data && difference.key.ends_with("years");
            let is_series = (old.reads_series() || new.reads_series()) && is_data_key(&difference.path);
            !is_years && !is_series && !old.locates_data(&difference.path) && !new.locates_data(&difference.path)
        };
        let all = changed(old.settings(), new.settings());
        let is_idle = |given: &Difference| {
            !all.iter().any(|real| real.path.starts_with(&given.path) || given.path.starts_with(&real.path))
        };
        let given = differences(&old.node.settings, &new.node.settings);
        stage.spelt_out = given.into_iter().filter(is_choice).filter(is_idle).collect();
        stage.choices = all.into_iter().filter(is_choice).collect();
        stage
    }

    pub fn half(&self, new: bool) -> Half<'a> {
        if new { self.new } else { self.old }
    }

    /// The settings that read one side's files, with the new value of each choice that is `made`.
    pub fn settings(&self, new_files: bool, made: &[bool]) -> Value {
        let mut settings = self.half(new_files).node.settings.clone();
        for difference in &self.spelt_out {
            set(&mut settings, &difference.path, difference.values().next().cloned());
        }
        let mut values = Vec::new();
        for (choice, &made) in self.choices.iter().zip(made) {
            let (given, value) = (&self.half(made).node.settings, choice.value(made));
            let unwritten = (1..=choice.path.len()).find(|&depth| get(given, &choice.path[..depth]).is_none());
            match unwritten.filter(|_| value.is_none_or(|value| names_years(&choice.key, value))) {
                // Years that are left to the data must follow the data of the mixture.
                Some(depth) => set(&mut settings, &choice.path[..depth], None),
                None => values.push((&choice.path, value.cloned())),
            }
        }
        values.into_iter().for_each(|(path, value)| set(&mut settings, path, value));
        settings
    }

    /// The data that one side's files give under a mixture of the settings.
    pub fn load(&self, new_files: bool, made: &[bool]) -> Result<Option<Dataset>> {
        let half = self.half(new_files);
        if !half.node.kind.supplies_data || made.iter().all(|&made| made == new_files) {
            return dataset_of(half.finished);
        }
        dataset_of(&*half.rerun(&self.settings(new_files, made), &half.side.pipeline.globals, None)?)
    }

    /// The two sides' data, under the same settings if that can be, so that a new plus group is not taken for
    /// revised catches.
    pub fn datasets(&self) -> Result<Option<(Dataset, Dataset)>> {
        let all = |made| vec![made; self.choices.len()];
        let load = |old_made, new_made| Ok(self.load(false, &all(old_made))?.zip(self.load(true, &all(new_made))?));
        load(true, true).or_else(|_: crate::Error| load(false, false)).or_else(|_| load(false, true))
    }
}
