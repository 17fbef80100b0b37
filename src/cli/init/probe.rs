//! Builds a pipeline for a user's data step by step, keeping only the steps that run.

use camino::{Utf8Path, Utf8PathBuf};

use crate::catalogue::CATALOGUE;
use crate::cli::terminal::say;
use crate::pipeline::value::show;
use crate::pipeline::{Disk, Executor, Files, Memory, Pipeline, Product, Run};
use crate::{Error, Result};

/// A pipeline in the making. It is tried out from the data's own folder, since its own may not exist yet.
pub struct Probe {
    /// The data's folder, from here and from the pipeline.
    folder: Utf8PathBuf,
    from_pipeline: String,
    pub files: Files,
    /// So that no attempt repeats the steps of an earlier one.
    memory: Memory,
    /// The steps so far, as they are tried.
    tried: String,
    /// The same, as they are written out.
    pub text: String,
}

/// The name of the bootstrap step.
pub const BOOTSTRAP: &str = "uncertainty";

/// How many of a folder's files are looked at.
const MAX_FILES: usize = 200;

/// Stands for the data's folder in the paths of a step's text.
const FOLDER: &str = "\"\u{1}";

impl Probe {
    /// `from_pipeline` is the path from the pipeline to `data_folder`.
    pub fn new(data_folder: &Utf8Path, from_pipeline: String) -> Self {
        Self {
            folder: data_folder.to_owned(),
            from_pipeline,
            files: Files::new(Disk(data_folder.to_owned())),
            memory: Memory::default(),
            tried: "format = 1\n".to_owned(),
            text: String::new(),
        }
    }

    pub fn read(&self, name: &str) -> Result<String> {
        Ok(self.files.find(name.into())?.ok_or_else(|| self.files.missing(name.into()))?.text())
    }

    pub fn has(&self, name: &str) -> bool {
        matches!(self.files.find(name.into()), Ok(Some(_)))
    }

    /// The files in the data's folder whose name and text pass a test.
    pub fn files_that(&self, test: impl Fn(&str, &str) -> bool) -> Vec<String> {
        let passes = |name: &String| self.read(name).is_ok_and(|text| test(name, &text));
        self.files.list("".into()).into_iter().take(MAX_FILES).filter(passes).collect()
    }

    /// A file beside the data, or with `.` their folder, as a value in a step's text.
    pub fn path(name: &str) -> String {
        format!("{FOLDER}{}", &show(&name.into())[1..])
    }

    /// Runs the pipeline with one more step.
    pub fn attempt(&self, step: &str) -> Result<Run> {
        let text = format!("{}{}", self.tried, step.replace(FOLDER, "\""));
        let pipeline = Pipeline::parse("", &text, &CATALOGUE)?;
        let run = Executor { pipeline: &pipeline, files: &self.files, cache: None, observer: &() }
            .run_remembering(&self.memory);
        let explain = |error: Error| {
            error.each(|fault| match fault.file.take().filter(|file| !file.as_str().is_empty()) {
                Some(file) => fault.file = Some(self.folder.join(file)),
                None => (fault.line, fault.key) = (None, Vec::new()),
            })
        };
        run.result().map_err(explain).map(|()| run)
    }

    /// The same, for the product of the last step.
    pub fn attempt_for<P: Product>(&self, step: &str) -> Result<P> {
        self.attempt(step)?.finished().last().ok_or_else(|| Error::new("no step ran"))?.get()
    }

    /// Adds a step on which later ones rest.
    pub fn add(&mut self, step: &str) {
        self.add_as(step, step);
    }

    /// The same, with a cheaper form of it for later attempts.
    pub fn add_as(&mut self, step: &str, quick: &str) {
        self.tried += &quick.replace(FOLDER, "\"");
        self.write(step);
    }

    /// Adds text that later steps are tried without.
    pub fn write(&mut self, text: &str) {
        let quoted = show(&self.from_pipeline.clone().into());
        let start =
            if self.from_pipeline == "." { "\"".to_owned() } else { format!("{}/", &quoted[..quoted.len() - 1]) };
        self.text += &format!("\n{}", text.replace(&format!("{FOLDER}.\""), &quoted).replace(FOLDER, &start));
    }

    /// Adds a step if `quick`, a cheaper form of it, runs. Otherwise it goes in as a comment, with the reason.
    pub fn offer(&mut self, step: &str, quick: &str) -> bool {
        let Err(error) = self.attempt(quick) else {
            self.write(step);
            return true;
        };
        let name = step.lines().find(|line| line.starts_with('[')).unwrap_or_default();
        let why = crate::error::excerpt(&error.brief(), 300);
        say(&format!("note: {name} is commented out: {why}"));
        let comment = |line: &str| if line.starts_with('#') { format!("{line}\n") } else { format!("# {line}\n") };
        self.write(&format!("# This cannot run yet: {why}\n{}", step.lines().map(comment).collect::<String>()));
        false
    }

    /// Offers a retrospective of `fit`, with as many peels as its years allow.
    pub fn offer_retrospective(&mut self, fit: &str, years: usize) {
        let step = format!(
            "# Refits without the last years, to show whether new data keep revising the estimates one way.\n\
             [steps.retro]\nkind = \"retrospective\"\ninput = \"{fit}\"\npeels = {}\n",
            (years / 3).clamp(1, 5)
        );
        self.offer(&step, &step);
    }

    pub fn write_fleet_runs(&mut self, fit: &str) {
        self.write(&format!(
            "# Shows how much each fleet matters.\n[steps.fleets]\nkind = \"compare\"\ninputs = [\"{fit}\"]\n\
             fleet_runs = \"leave_one_out\"\npeels = 0\n"
        ));
    }

    /// Offers a bootstrap of `fit`, which later steps can take if it runs.
    pub fn offer_bootstrap(&mut self, fit: &str) -> bool {
        let step = |replicates| {
            format!("[steps.{BOOTSTRAP}]\nkind = \"bootstrap\"\ninput = \"{fit}\"\nreplicates = {replicates}\n")
        };
        let runs = self.offer(&step(500), &step(20));
        if runs {
            self.tried += &step(20);
        }
        runs
    }
}
