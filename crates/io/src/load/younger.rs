//! Ages below the catches. In SAM a stock starts at the youngest age of any fleet, so a survey can add some.

use super::found::Loaded;
use super::roles;
use super::settings::{Biology, Load};
use super::sources::Sources;
use crate::formats::lowestoft::Layout;
use crate::stock::{Age, AgeTable, Span};

impl Load {
    /// The youngest age that both a survey and all the biology of a SAM folder have, if it is below `caught`. A fault
    /// in one of the files is reported when it is read for use.
    pub(super) fn younger_age(&self, sources: &Sources, caught: Age) -> Option<Age> {
        if sources.folder.is_none() || self.ages.is_some() || self.names_catch_parts() {
            return None;
        }
        let surveyed = self.unlisted_tuning(sources).ok()?.fleets.iter().map(|fleet| fleet.catch.ages().first).min();
        let (surveyed, mut known) = (surveyed.filter(|&age| age < caught)?, None);
        for (role, own) in [
            (roles::STOCK_WEIGHTS, &self.stock_weights),
            (roles::NATURAL_MORTALITY, &self.natural_mortality),
            (roles::MATURITY, &self.maturity),
            (roles::F_BEFORE_SPAWNING, &self.f_before_spawning),
            (roles::M_BEFORE_SPAWNING, &self.m_before_spawning),
        ] {
            let file = match own {
                Some(Biology::Value(_)) => None,
                Some(Biology::ByAge(_)) => return None,
                _ => sources.load(role, own.as_ref().and_then(Biology::table)).ok()?,
            };
            known = known.max(file.filter(|file| file.data.varies_by_age()).map(|file| file.data.ages.first));
        }
        Some(known?.max(surveyed)).filter(|&age| age < caught)
    }
}

/// Starts a table of catches at `youngest`, with nothing caught below its own ages.
pub fn add_uncaught_ages(catch: &mut Loaded, youngest: Age) {
    let (own, ages) = (catch.data.table(), Span::new(youngest, catch.data.ages.last));
    let table =
        AgeTable::from_fn(own.years(), ages, |year, age| if age < own.ages().first { 0.0 } else { own[(year, age)] });
    (catch.data.ages, catch.data.layout) = (ages, Layout::rows_of(&table));
}
