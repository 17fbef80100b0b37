//! A scratch folder with the example's data and a pipeline.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// The start of a pipeline, with the example stock as the step `stock`.
pub const STOCK: &str = "format = 1\n[steps.stock]\nkind = 'load'\nindex = 'data/index.dat'\nfbar_ages = [3, 6]\n";
/// A fit of that stock, as the step `xsa`.
pub const XSA: &str = "[steps.xsa]\nkind = 'xsa'\ninput = 'stock'\nq_plateau_age = 5\n";

pub struct Project(TempDir);

pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Every file under `folder`, by its path there.
pub fn files_under(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            files.extend(files_under(&entry.path()).into_iter().map(|(path, bytes)| (name.join(path), bytes)));
        } else {
            files.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    files
}

impl Project {
    /// `parts`, joined, become `pipeline.toml`.
    pub fn new(parts: &[&str]) -> Self {
        let project = Self(TempDir::new().unwrap());
        for (path, bytes) in files_under(&repository().join("pipelines/data")) {
            project.write(Path::new("data").join(path), bytes);
        }
        project.write("pipeline.toml", parts.concat());
        project
    }

    /// One of the pipelines in `pipelines/`, with few replicates and no Word documents, to be quick.
    pub fn example(name: &str) -> Self {
        let text = fs::read_to_string(repository().join("pipelines").join(name)).unwrap();
        let quick = |line: &str| match line.split(" = ").next() {
            Some("replicates") => "replicates = 20\naccept = { few_replicates = 'a quick test' }\n".to_owned(),
            Some("docx") => String::new(),
            _ => format!("{line}\n"),
        };
        Self::new(&[&text.lines().map(quick).collect::<String>()])
    }

    pub fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(path)
    }

    pub fn write(&self, path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(&path).parent().unwrap()).unwrap();
        fs::write(self.path(path), bytes).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
    }

    /// Replaces the first `old` in a file.
    pub fn edit(&self, path: &str, old: &str, new: &str) {
        let text = self.read(path);
        assert!(text.contains(old), "{path} lacks {old}");
        self.write(path, text.replacen(old, new, 1));
    }

    /// A file that `run` wrote, as `step/file`.
    pub fn output(&self, path: &str) -> String {
        self.read(&format!("output/pipeline/{path}"))
    }

    /// A column of an output table, with NaN for what is not a number.
    pub fn column(&self, table: &str, name: &str) -> Vec<f64> {
        let text = self.output(table);
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let position = reader.headers().unwrap().iter().position(|header| header == name).expect(name);
        reader.records().map(|record| record.unwrap()[position].parse().unwrap_or(f64::NAN)).collect()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_otolith"));
        command.args(arguments).current_dir(self.0.path());
        command
    }

    pub fn otolith(&self, arguments: &[&str]) -> Outcome {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// Runs the pipeline, which must succeed.
    pub fn run(&self, options: &[&str]) -> Outcome {
        let outcome = self.otolith(&[&["run", "pipeline.toml"], options].concat());
        assert_eq!(outcome.code, Some(0), "{}", outcome.stderr);
        outcome
    }

    /// Runs the pipeline, which must be refused with each of `words`.
    pub fn refuses(&self, words: &[&str]) {
        let outcome = self.otolith(&["run", "pipeline.toml"]);
        assert_eq!(outcome.code, Some(1), "{}", outcome.stderr);
        outcome.says(words);
    }
}

impl Outcome {
    /// The steps that ran, sorted.
    pub fn ran(&self) -> Vec<&str> {
        let mut steps: Vec<&str> =
            self.stderr.lines().filter_map(|line| line.strip_prefix("ran ")?.split_whitespace().next()).collect();
        steps.sort_unstable();
        steps
    }

    #[track_caller]
    pub fn says(&self, words: &[&str]) {
        for words in words {
            assert!(
                self.stderr.contains(words) || self.stdout.contains(words),
                "no `{words}` in:\n{}{}",
                self.stdout,
                self.stderr
            );
        }
    }
}
