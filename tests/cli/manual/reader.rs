//! What a reader of the manual does in a folder: edit the pipeline, save files and type commands. It needs no shell.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Output;

use toml::{Table, Value};

use crate::cycle::git;
use crate::project::{Project, files_under, repository};

pub struct Reader {
    project: Project,
    /// The folder to which `cd` has led.
    here: PathBuf,
}

impl Reader {
    /// Starts with the example's `data/`, the pipelines in `pipelines/`, and the files that only the manual names.
    pub fn new() -> Self {
        let project = Project::new(&[]);
        let reader = Self { here: project.path(""), project };
        reader.copy(&repository().join("tests/fixtures/manual/files"), "");
        for path in fs::read_dir(repository().join("pipelines")).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_file() {
                reader.copy(&path, Path::new("pipelines").join(path.file_name().unwrap()));
            }
        }
        reader
    }

    pub fn add_to_pipeline(&self, text: &str) -> Result<(), String> {
        let addition: Table = toml::from_str(text).map_err(|error| error.to_string())?;
        edit(&self.here.join("pipeline.toml"), |pipeline| merge(pipeline, addition));
        Ok(())
    }

    /// Saves a file, which the pipeline must read.
    pub fn save_input(&self, file: &str, text: &str) -> Result<(), String> {
        self.project.write(self.here.join(file), text);
        let is_named = fs::read_to_string(self.here.join("pipeline.toml")).unwrap().contains(&format!("\"{file}\""));
        is_named.then_some(()).ok_or_else(|| format!("the pipeline does not name `{file}`"))
    }

    /// The run must succeed, and no step may have the verdict `failed`.
    pub fn run_pipeline(&self) -> Result<(), String> {
        let output = self.otolith(&["run", "pipeline.toml", "--json"])?;
        let run: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let has_failed = run["steps"].as_array().unwrap().iter().any(|step| step["verdict"] == "failed");
        if has_failed { Err(String::from_utf8_lossy(&output.stderr).into_owned()) } else { Ok(()) }
    }

    pub fn execute(&mut self, command: &str) -> Result<(), String> {
        match words(command)[..] {
            [] => {}
            ["otolith", ref arguments @ ..] | ["cargo", "run", "--", ref arguments @ ..] => {
                self.otolith(arguments)?;
            }
            ["git", ref arguments @ ..] => {
                git(&self.project, &[&["-C", self.here.to_str().unwrap()], arguments].concat());
            }
            ["cd", folder] => self.here.push(folder),
            ["cp", from, to] => self.copy(&self.here.join(from), to),
            ["rm", file] => fs::remove_file(self.here.join(file)).unwrap(),
            _ => return Err(format!("the command `{command}` is neither known nor excused")),
        }
        Ok(())
    }

    fn otolith(&self, arguments: &[&str]) -> Result<Output, String> {
        let pipelines = arguments.iter().filter(|word| word.ends_with(".toml")).map(|word| self.here.join(word));
        pipelines.filter(|path| path.is_file()).for_each(|path| edit(&path, make_quick));
        let output = self.project.command(arguments).current_dir(&self.here).output().unwrap();
        if output.status.success() {
            return Ok(output);
        }
        Err(format!("otolith {}\n{}", arguments.join(" "), String::from_utf8_lossy(&output.stderr)))
    }

    /// Copies a file, or all that a folder holds.
    fn copy(&self, from: &Path, to: impl AsRef<Path>) {
        let to = self.here.join(to);
        if from.is_dir() {
            files_under(from).into_iter().for_each(|(path, bytes)| self.project.write(to.join(path), bytes));
        } else {
            self.project.write(to, fs::read(from).unwrap());
        }
    }
}

/// A command's words, up to a comment or a redirection. Double quotes keep words together.
fn words(command: &str) -> Vec<&str> {
    let parts = command.split('"').enumerate();
    let words =
        parts.flat_map(|(number, part)| if number % 2 == 1 { vec![part] } else { part.split_whitespace().collect() });
    words.take_while(|word| !["#", ">"].contains(word)).collect()
}

fn edit(pipeline: &Path, change: impl FnOnce(&mut Table)) {
    let mut table = toml::from_str(&fs::read_to_string(pipeline).unwrap()).unwrap();
    change(&mut table);
    fs::write(pipeline, table.to_string()).unwrap();
}

/// A whole pipeline or a whole step replaces the old one. Any other table is merged into it, key by key.
fn merge(old: &mut Table, new: Table) {
    if new.contains_key("format") || new.contains_key("kind") {
        old.clear();
    }
    for (key, value) in new {
        match (old.get_mut(&key), value) {
            (Some(Value::Table(old)), Value::Table(new)) => merge(old, new),
            (_, value) => drop(old.insert(key, value)),
        }
    }
}

/// Cuts the replicates, and turns off Word documents, whose pictures are slow to draw.
fn make_quick(pipeline: &mut Table) {
    let steps = pipeline.get_mut("steps").and_then(Value::as_table_mut).into_iter().flatten();
    for step in steps.filter_map(|(_, step)| step.as_table_mut()) {
        if matches!(step.get("kind").and_then(Value::as_str), Some("bootstrap" | "equilibrium" | "strategy")) {
            step.insert("replicates".to_owned(), 20.into());
        }
        if let Some(docx) = step.get_mut("docx") {
            *docx = false.into();
        }
    }
}
