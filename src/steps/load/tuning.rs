//! The fleets and biomass indices, from all their files, with what the pipeline says of them.

use super::frame::Frame;
use super::optional::read_optional_places;
use super::roles;
use super::settings::Load;
use super::sources::{Found, origin};
use crate::error::{Faults, list_some};
use crate::formats::lowestoft::Tuning;
use crate::formats::{limits, text};
use crate::stock::{Stock, Timing};
use crate::{Error, Result};

/// A table of one fleet is named after the sheet that the pipeline chose, or else after its file.
pub fn read_tuning(found: &Found) -> Result<Tuning> {
    let (path, content) = (&found.file.path, found.open()?);
    let (sheet, request) = (content.sheet.clone(), &found.request);
    let chosen = request.column.as_deref().or(sheet.as_deref().filter(|_| request.options.sheet.is_some()));
    let name = text::tidy(chosen.or(path.file_stem()).unwrap_or("survey"));
    let mut tuning = content.tuning(request, &name).map_err(|error| error.in_file(path))?;
    // Western names have few accented letters in a row; other scripts, misread, have nothing else.
    let is_western = |run: &str| run.chars().count() < 3 && run.chars().all(|c| ('À'..='ÿ').contains(&c) || c == '–');
    let is_garbled = |name: &&String| !name.split(|c: char| c.is_ascii()).all(is_western);
    let garbled = tuning.names().find(is_garbled).cloned();
    if let Some(name) = garbled.filter(|_| sheet.is_none() && text::is_guessed(&found.file.bytes)) {
        let warning =
            format!("it is read as Windows-1252, which gives the name {name}; if that is wrong, save it as UTF-8");
        tuning.warnings.push(warning);
    }
    tuning
        .warnings
        .iter_mut()
        .for_each(|warning| warning.insert_str(0, &format!("{}: ", origin(path, sheet.as_deref()))));
    Ok(tuning)
}

impl Load {
    pub(super) fn add_tuning(&self, frame: &mut Frame, stock: &mut Stock) -> Result<()> {
        let listed = read_optional_places(frame, stock, self.tuning.is_none());
        let mut tuning = match (&self.tuning, &frame.sources.index) {
            (Some(_), _) => self.own_tuning(frame)?,
            (None, Some(_)) => listed.unwrap_or_default(),
            (None, None) => {
                frame.sources.find(roles::TUNING, None)?.as_ref().map(read_tuning).transpose()?.unwrap_or_default()
            }
        };
        let mut faults = Faults::default();
        for (name, &[start, end]) in self.timing.iter().flatten() {
            let set = Timing::checked(start, end).and_then(|timing| set_timing(&mut tuning, name, timing));
            faults.keep(set.map_err(|error| error.in_keys(["timing", name])));
        }
        for (name, &kind) in self.biomass_indices.iter().flatten() {
            match tuning.biomass_indices.iter().position(|index| index.name == *name) {
                Some(position) => tuning.biomass_indices[position].kind = kind,
                None => faults.add(
                    Error::new(format!("the stock has no biomass index `{name}`"))
                        .suggest(name, tuning.biomass_indices.iter().map(|index| &index.name))
                        .in_keys(["biomass_indices", name]),
                ),
            }
        }
        frame.warnings.append(&mut tuning.warnings);
        if !tuning.untimed.is_empty() {
            let names = list_some(&tuning.untimed);
            frame
                .warnings
                .push(format!("no time of year is given for {names}, so all year is assumed; set it with `timing`"));
        }
        (stock.fleets, stock.biomass_indices) = (tuning.fleets, tuning.biomass_indices);
        faults.finish()
    }

    fn own_tuning(&self, frame: &Frame) -> Result<Tuning> {
        let mut all = Tuning::default();
        for source in self.tuning.iter().flat_map(|files| files.tables()) {
            let found = frame.sources.own(roles::TUNING, source)?;
            let one = read_tuning(&found)?;
            if let Some(name) = one.names().find(|&name| all.names().any(|known| known == name)) {
                return Err(Error::new(format!("the fleet {name} is in an earlier file too")).in_file(&found.file.path));
            }
            if all.names().count() + one.names().count() > limits::FLEETS {
                return Err(Error::setting(
                    "tuning",
                    format!("the files are past the limit of {} fleets", limits::FLEETS),
                ));
            }
            all.fleets.extend(one.fleets);
            all.biomass_indices.extend(one.biomass_indices);
            all.untimed.extend(one.untimed);
            all.warnings.extend(one.warnings);
        }
        Ok(all)
    }
}

fn set_timing(tuning: &mut Tuning, name: &str, timing: Timing) -> Result<()> {
    let fleets = tuning.fleets.iter_mut().map(|fleet| (&fleet.name, &mut fleet.timing));
    let indices = tuning.biomass_indices.iter_mut().map(|index| (&index.name, &mut index.timing));
    match fleets.chain(indices).find(|(own, _)| *own == name) {
        Some((_, own)) => *own = timing,
        None => {
            return Err(Error::new(format!("the stock has no fleet or index `{name}`")).suggest(name, tuning.names()));
        }
    }
    tuning.untimed.retain(|own| own != name);
    Ok(())
}
