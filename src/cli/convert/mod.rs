//! `otolith convert`: an ASPIC input file to version 7 or to a pipeline, and SAM's `model.cfg` to a pipeline.

mod sam;
mod text;

use camino::{Utf8Path, Utf8PathBuf};
use indexmap::IndexMap;

use self::text::{parse, section};
use super::terminal::say;
use crate::formats::aspic::{Control, Input, read_control, read_input, write_version7};
use crate::models::production::Series;
use crate::pipeline::atomic;
use crate::pipeline::value::{show, show_key};
use crate::report::Table;
use crate::steps::aspic::{Aspic, Cv, SeriesKeys};
use crate::steps::aspic_projection::AspicProjection;
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Convert {
    /// An ASPIC input file (.inp or .a7inp), or SAM's settings (.cfg)
    file: Utf8PathBuf,
    /// What to write [default: by the output's extension, or else a7inp for version 5 and pipeline for version 7]
    #[arg(long, value_enum)]
    to: Option<Target>,
    /// The file to write [default: beside the input]. A pipeline's table goes beside it, as .csv
    #[arg(short, long, visible_alias = "out")]
    output: Option<Utf8PathBuf>,
    /// An ASPICP control file, to add to the pipeline as a step
    #[arg(long, value_name = "CTL")]
    projection: Option<Utf8PathBuf>,
    /// The SAM folder whose fleets a .cfg file is for [default: the file's own folder]
    #[arg(long, value_name = "FOLDER")]
    data: Option<Utf8PathBuf>,
    /// Leave the comments out of a version 7 file
    #[arg(long)]
    no_comments: bool,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Target {
    /// The input file of ASPIC 7
    A7inp,
    /// A pipeline, with the series in a CSV file
    Pipeline,
}

impl Convert {
    pub fn execute(self) -> Result<()> {
        if self.data.is_some() || self.file.extension().is_some_and(|own| own.eq_ignore_ascii_case("cfg")) {
            if self.projection.is_some() || self.to == Some(Target::A7inp) {
                return Err(Error::new("SAM's settings can only become a pipeline, without an ASPIC projection"));
            }
            let path = self.path("toml");
            let text = sam::pipeline(&self.file, self.data.as_deref(), &path)?;
            return self.write(&[(path, text.into_bytes())]);
        }
        let input = parse(&self.file, read_input)?;
        input.warnings.iter().for_each(|warning| say(&format!("warning: {}: {warning}", self.file)));
        let files = match self.target(&input) {
            Target::A7inp if self.projection.is_some() => {
                return Err(Error::new("only a pipeline can hold a projection"));
            }
            Target::A7inp => {
                let text = version7(input, !self.no_comments).map_err(|error| error.in_file(&self.file))?;
                vec![(self.path("a7inp"), text.into_bytes())]
            }
            Target::Pipeline => {
                let control = self.projection.as_ref().map(|path| parse(path, read_control)).transpose()?;
                let (path, table) = (self.path("toml"), self.path("toml").with_extension("csv"));
                if path == table {
                    return Err(Error::new(format!("`{path}` is the name of the pipeline's table"))
                        .help("end the output in .toml"));
                }
                let text = pipeline(&input, table.file_name().unwrap_or_default(), control);
                vec![(table, series_table(&input).to_csv()), (path, text.into_bytes())]
            }
        };
        self.write(&files)
    }

    fn target(&self, input: &Input) -> Target {
        self.to.unwrap_or(match self.output.as_deref().and_then(Utf8Path::extension) {
            Some("toml") => Target::Pipeline,
            Some("a7inp") => Target::A7inp,
            _ if input.version == 7 || self.projection.is_some() => Target::Pipeline,
            _ => Target::A7inp,
        })
    }

    fn path(&self, extension: &str) -> Utf8PathBuf {
        self.output.clone().unwrap_or_else(|| self.file.with_extension(extension))
    }

    fn write(&self, files: &[(Utf8PathBuf, Vec<u8>)]) -> Result<()> {
        for (path, _) in files.iter().filter(|(path, _)| path.exists()) {
            if path.canonicalize().ok() == self.file.canonicalize().ok() {
                return Err(Error::new(format!("`{path}` is the input")).help("name another file with --output"));
            }
            if !self.force {
                return Err(Error::new(format!("`{path}` exists"))
                    .help("replace it with --force, or name another with --output"));
            }
        }
        for (path, bytes) in files {
            let folder = path.parent().filter(|folder| !folder.as_str().is_empty()).unwrap_or(".".into());
            atomic::write(path, folder, bytes)
                .map_err(|error| Error::new(format!("cannot write `{path}`: {error}")))?;
            say(&format!("wrote {path}"));
        }
        Ok(())
    }
}

fn version7(mut input: Input, with_comments: bool) -> Result<String> {
    input.model = input.model.resolved(&input.data)?;
    write_version7(&input, with_comments)
}

/// The series' type, and its columns in the table.
fn columns(number: usize, series: &Series) -> SeriesKeys {
    SeriesKeys {
        kind: Some(series.kind),
        column: Some(format!("{}_{number}", series.kind.measure())),
        catch: series.kind.is_fishery().then(|| format!("catch_{number}")),
        cv: series.cv.iter().any(|(_, cv)| !cv.is_nan()).then(|| Cv::Column(format!("cv_{number}"))),
        ..SeriesKeys::default()
    }
}

fn series_table(input: &Input) -> Table {
    let mut table = Table::of("", input.data.years).column("year", "", |&year| year);
    for (number, series) in (1..).zip(&input.data.series) {
        let SeriesKeys { column, catch, cv, .. } = columns(number, series);
        let cv = if let Some(Cv::Column(heading)) = cv { Some(heading) } else { None };
        for (heading, values) in [(column, &series.values), (catch, &series.catch), (cv, &series.cv)] {
            if let Some(heading) = heading {
                table = table.column(&heading, "", |&year| values[year]);
            }
        }
    }
    table.into()
}

fn pipeline(input: &Input, table: &str, control: Option<Control>) -> String {
    let series = (1..).zip(&input.data.series).map(|(number, series)| (series.name.clone(), columns(number, series)));
    let keys = Aspic { data: Some(table.into()), series: series.collect(), ..Aspic::default() };
    let mut keys = keys.with_bootstrap_of(input).stating(&input.model);
    let series: IndexMap<String, SeriesKeys> = std::mem::take(&mut keys.series);
    let mut text = format!("format = 1\ntitle = {}\n", show(&input.title.as_str().into()));
    text += &section("steps.aspic", "kind = \"aspic\"\n", &keys);
    for (name, keys) in &series {
        text += &section(&format!("steps.aspic.series.{}", show_key(name)), "", keys);
    }
    if let Some(control) = control {
        let opening = "kind = \"aspic_projection\"\ninput = \"aspic\"\n";
        text += &section("steps.projection", opening, &AspicProjection::default().over(control));
    }
    text + "\n[steps.report]\nkind = \"report\"\n"
}
