//! The files of the ASPIC suite (Prager 2015).

mod bio;
mod codes;
mod columns;
mod control;
mod input;
mod lines;
mod rdat;
mod surplus;
#[cfg(test)]
mod tests;
mod version5;
mod version7;
mod write_version7;

pub use bio::{read_bio, write_bio, write_prb};
pub use codes::codes;
pub use columns::{details, printout};
pub use control::{Control, IntervalKind, Period, read_control};
pub use input::Input;
pub use rdat::RValue;
pub use write_version7::write_version7;

use super::{binary, text};
use crate::Result;
use crate::models::production::{Production, ProductionData};
use lines::Lines;

/// Reads the model and the data of an ASPIC input file, of version 5 or 7, with the warnings that it earned.
pub fn read_aspic(bytes: &[u8]) -> Result<(Production, ProductionData, Vec<String>)> {
    read_input(&text::decode(bytes)).map(|input| (input.model, input.data, input.warnings))
}

/// Reads a file of version 5 or 7, which its first line tells apart.
pub fn read_input(text: &str) -> Result<Input> {
    binary::require_text(text.as_bytes())?;
    let mut lines = Lines::new(text);
    let mut first = lines.next("`ASPIC-V7`, or in a version 5 file the mode, FIT or BOT")?;
    if first.has("ASPIC-V7") {
        return version7::read(lines);
    }
    if first.has("ASPICP-V4") {
        let error = first.error("this is the control file of a projection");
        return Err(error.help("give it to an `aspic_projection` step"));
    }
    let bootstraps = input::mode(&mut first)?;
    version5::read(lines, bootstraps)
}
