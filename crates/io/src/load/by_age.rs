//! Another program's estimates, read as a stock's data are.

use super::found::Found;
use super::settings::{FileSetting, FlrSetting};
use crate::files::Finder;
use crate::formats::about;
use crate::formats::flr::{FlrEstimates, Workspace};
use crate::stock::AgeTable;
use crate::{Result, Warning};

/// A table by year and age, from a Lowestoft file, a CSV table or a workbook, with the warnings that it earned.
/// `names` are what its sheet or its column may be called.
pub fn read_by_age(
    files: &dyn Finder,
    source: &FileSetting,
    names: &'static [&'static str],
) -> Result<(AgeTable, Vec<Warning>)> {
    let source = source.table();
    let file = files.read(source.file.as_ref()).map_err(|error| error.in_keys(names.first()))?;
    let file = Found::chosen(file, names, source).load()?;
    file.require_years_and_ages()?;
    Ok((file.data.table(), about(&file.origin(), &file.data.warnings)))
}

/// The N and F of an FLStock.
pub fn read_flr_estimates(files: &dyn Finder, source: &FlrSetting) -> Result<FlrEstimates> {
    let objects = source.objects();
    let file = files.read(objects.file.as_ref()).map_err(|error| error.in_keys(["flr"]))?;
    let estimates = Workspace::read(&file.bytes).and_then(|workspace| workspace.estimates(objects.stock.as_deref()));
    let estimates = estimates.map_err(|error| error.in_file(&file.path))?;
    Ok(FlrEstimates { warnings: about(file.path.as_str(), &estimates.warnings), ..estimates })
}
