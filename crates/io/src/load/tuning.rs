//! The fleets and biomass indices, from all their files, with what the pipeline says of them.

use super::frame::Frame;
use super::optional::read_optional_places;
use super::roles;
use super::settings::Load;
use super::sources::Sources;
use crate::error::{Faults, list_some};
use crate::formats::limits;
use crate::formats::lowestoft::Tuning;
use crate::stock::{Stock, Timing};
use crate::{Error, Result};

impl Load {
    pub(super) fn add_tuning(&self, frame: &mut Frame, stock: &mut Stock) -> Result<()> {
        let listed = read_optional_places(frame, stock, self.tuning.is_none());
        let mut tuning = listed.map_or_else(|| self.unlisted_tuning(&frame.sources), Ok)?;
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
        for name in self.plus_group_fleets.iter().flatten() {
            match tuning.fleets.iter().position(|fleet| fleet.name == *name) {
                Some(position) => tuning.fleets[position].plus_group = true,
                None => faults.add(
                    Error::setting("plus_group_fleets", format!("the stock has no fleet `{name}` with ages"))
                        .suggest(name, tuning.fleets.iter().map(|fleet| &fleet.name)),
                ),
            }
        }
        frame.warnings.append(&mut tuning.warnings);
        if !tuning.untimed.is_empty() {
            let names = list_some(&tuning.untimed);
            frame.warn(
                "assumed_timing",
                format!("no time of year is given for {names}, so all year is assumed; set it with `timing`"),
            );
        }
        if !tuning.names().eq(&tuning.order) {
            stock.survey_order = tuning.order;
        }
        (stock.fleets, stock.biomass_indices) = (tuning.fleets, tuning.biomass_indices);
        faults.finish()
    }

    /// The fleets that the pipeline names, or else those of the SAM folder or of the file from R.
    pub(super) fn unlisted_tuning(&self, sources: &Sources) -> Result<Tuning> {
        match (&self.tuning, &sources.flr) {
            (Some(_), _) => self.own_tuning(sources),
            (None, Some(flr)) => Ok(flr.tuning.clone()),
            (None, None) => {
                sources.in_folder(roles::TUNING)?.map_or_else(|| Ok(Tuning::default()), |file| file.tuning())
            }
        }
    }

    fn own_tuning(&self, sources: &Sources) -> Result<Tuning> {
        let mut all = Tuning::default();
        for source in self.tuning.iter().flat_map(|files| files.tables()) {
            let found = sources.own(roles::TUNING, source)?;
            let one = found.tuning()?;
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
            all.order.extend(one.order);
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
