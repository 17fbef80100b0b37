//! A pipeline that suits a user's data.

use camino::Utf8Path;

use super::probe::Probe;
use super::source::DataKind;
use super::{heading, path_from, production, stock};
use crate::{Error, Result};

const REPORT: &str = "\n[steps.report]\nkind = \"report\"\n# docx = true  # also a Word document\n\n\
                      # The advice sheet, for when the assessment is agreed.\n\
                      # [steps.advice_sheet]\n# kind = \"report\"\n# template = \"advice\"\n";

pub fn pipeline_for(data: &Utf8Path, folder: &Utf8Path) -> Result<String> {
    if !data.exists() {
        return Err(Error::new(format!("there is no file or folder `{data}`")));
    }
    let name = data.file_name().filter(|_| !data.is_dir());
    let data_folder = name.and(data.parent()).unwrap_or(data);

    let mut probe = Probe::new(data_folder, path_from(folder, data_folder)?);
    let source =
        name.map_or_else(|| DataKind::of_folder(&probe, data), |name| DataKind::of_file(&probe, data, name))?;
    let title = match source {
        DataKind::Production(name) => production::draft(&mut probe, &name)?,
        DataKind::Stock(files) => stock::draft(&mut probe, &files)?,
    };
    let own_name = || super::real(folder).ok()?.file_name().map(str::to_owned);
    let title = Some(title).filter(|title| !title.is_empty()).or_else(own_name).unwrap_or_default();
    Ok(heading(&title) + &probe.text + REPORT)
}
