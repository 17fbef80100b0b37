//! Which file of an index holds what. The Lowestoft suite goes by a file's place, and FLR by its index number.
//!
//! Index numbers are often wrong, so they overrule the places only if all of them make sense together.

use std::collections::BTreeMap;

use super::found::{Found, Loaded};
use super::settings::Load;
use super::slots::{Slots, Supply};
use crate::error::excerpt;
use crate::formats::lowestoft::{IndexEntry, Layout};
use crate::{Result, Warning};

/// FLR's slot for each index number. The first eight are the places too.
const SLOTS: [(usize, &str); 14] = [
    (1, "landings"),
    (2, "landings.n"),
    (3, "landings.wt"),
    (4, "stock.wt"),
    (5, "m"),
    (6, "mat"),
    (7, "harvest.spwn"),
    (8, "m.spwn"),
    (21, "discards"),
    (22, "discards.n"),
    (23, "discards.wt"),
    (24, "catch"),
    (25, "catch.n"),
    (26, "catch.wt"),
];
const STANDARD: usize = 8;
const TUNING_PLACE: usize = 11;

type Places = Vec<Option<IndexEntry>>;
type Open<'a> = &'a dyn Fn(&IndexEntry) -> Result<Found>;

pub struct Arranged {
    pub slots: Slots,
    /// The files in the guide's order, without the discards and the whole catch.
    pub places: Places,
    pub warnings: Vec<Warning>,
}

pub fn arrange(load: &Load, mut places: Places, open: Open) -> Arranged {
    let mut warnings = pass_over_prose(&mut places, open);
    // A file that a key overrides is opened only if the others show that the places cannot be trusted.
    let wanted = (1..).zip(&places).zip(overridden(load)).filter(|(_, is_overridden)| !is_overridden);
    let front: Vec<(usize, Loaded)> =
        wanted.filter_map(|((place, entry), _)| Some((place, peek(entry.as_ref()?, open)?))).collect();
    let numbers: Option<Vec<usize>> = front.iter().map(|(_, file)| number(file)).collect();
    let disagrees = |numbers: &Vec<usize>| numbers.iter().zip(&front).any(|(number, (place, _))| number != place);
    let is_distinct = |numbers: &Vec<usize>| (0..numbers.len()).all(|at| !numbers[..at].contains(&numbers[at]));
    if let Some(numbers) = numbers.filter(|numbers| disagrees(numbers) && is_distinct(numbers))
        && let Some(arranged) = by_number(&places, open)
    {
        places = arranged;
        let text = "its files are not in the usual order, so each is placed by its index number";
        let is_in_order = numbers.iter().filter(|&&number| number <= STANDARD).is_sorted();
        warnings.extend((!is_in_order).then(|| Warning::note("index_number", text)));
    } else if lacks_landings(&front) {
        places.insert(0, None);
    }
    let mut slots: Slots = SLOTS[..STANDARD]
        .iter()
        .zip(&places)
        .filter_map(|((_, slot), entry)| Some((*slot, Supply::Listed(entry.clone()?))))
        .collect();
    take_parts(&mut places, &mut slots, load, open);
    Arranged { slots, places, warnings }
}

/// Removes the lines that are words and name no file, since they would push the others out of their places.
fn pass_over_prose(places: &mut Places, open: Open) -> Vec<Warning> {
    let is_prose = |entry: &IndexEntry| entry.path.contains(' ') && !entry.has_extension() && open(entry).is_err();
    let note = |entry: IndexEntry| {
        let text =
            format!("line {} (`{}`) names no file, and is taken for a comment", entry.line, excerpt(&entry.path, 30));
        Warning::note("ignored_values", text)
    };
    places.extract_if(.., |place| place.as_ref().is_some_and(is_prose)).flatten().map(note).collect()
}

/// For each standard place, whether a key names another file.
fn overridden(load: &Load) -> [bool; STANDARD] {
    [
        load.landings.is_some(),
        load.names_catch(),
        load.catch_weights.is_some() || (load.landing_weights.is_some() && load.discard_weights.is_some()),
        load.stock_weights.is_some(),
        load.natural_mortality.is_some(),
        load.maturity.is_some(),
        load.f_before_spawning.is_some(),
        load.m_before_spawning.is_some(),
    ]
}

/// A fault in the file is reported when it is read for use.
fn peek(entry: &IndexEntry, open: Open) -> Option<Loaded> {
    open(entry).and_then(|found| found.load()).ok()
}

/// The file's index number, if it is one that FLR knows and the file has the shape for it.
fn number(file: &Loaded) -> Option<usize> {
    let number = usize::try_from(file.data.index_number?).ok()?;
    let fits = match number {
        1 | 21 | 24 => file.is_ageless(),
        2 | 22 | 25 => matches!(file.data.layout, Layout::Table(_)),
        3..=10 | 23 | 26 => true,
        _ => false,
    };
    fits.then_some(number)
}

/// The files by their numbers, with all others from the tuning file's place on. Each file in a standard place must
/// hold fleets or have a number of its own, and the catches and M must be among them.
fn by_number(places: &Places, open: Open) -> Option<Places> {
    let (mut numbered, mut others) = (BTreeMap::new(), Vec::new());
    for (place, entry) in (1..).zip(places).filter_map(|(place, entry)| Some((place, entry.as_ref()?))) {
        match peek(entry, open).as_ref().and_then(number).filter(|number| !numbered.contains_key(number)) {
            Some(number) => _ = numbered.insert(number, entry.clone()),
            None if place > STANDARD
                || open(entry).and_then(|file| file.open()).is_ok_and(|file| file.has_fleets()) =>
            {
                others.push(Some(entry.clone()));
            }
            None => return None,
        }
    }
    let has = |number| numbered.contains_key(&number);
    if !(has(5) && (has(2) || has(25))) {
        return None;
    }
    let standard: Places = (1..TUNING_PLACE).map(|place| numbered.remove(&place)).collect();
    others.resize(others.len().max(1), None);
    Some(standard.into_iter().chain(others).chain(numbered.into_values().map(Some)).collect())
}

/// Whether the index starts with the catch at age, and has no file left over for the eighth place.
fn lacks_landings(front: &[(usize, Loaded)]) -> bool {
    let at = |wanted| front.iter().find(|(place, _)| *place == wanted).map(|(_, file)| file);
    let is_catch = |file: &Loaded| matches!(file.data.layout, Layout::Table(_)) && !file.is_ageless();
    at(1).is_some_and(is_catch)
        && at(2).is_none_or(|file| !matches!(file.data.layout, Layout::ByYear(_)) && file.data.index_number != Some(1))
        && at(STANDARD).is_none_or(|file| file.data.index_number == Some(9))
}

/// Moves the discards and the whole catch, which FLR lists last, from `places` to `slots`. It writes them even if they
/// are all missing or zero.
fn take_parts(places: &mut Places, slots: &mut Slots, load: &Load, open: Open) {
    let mut has_parts = false;
    for (position, place) in places.iter_mut().enumerate().skip(STANDARD).rev() {
        let is_overridden = position + 1 == TUNING_PLACE && load.tuning.is_some() && !has_parts;
        let Some(file) = place.as_ref().filter(|_| !is_overridden).and_then(|entry| peek(entry, open)) else {
            continue;
        };
        if let Some((_, slot)) = SLOTS[STANDARD..].iter().find(|(own, _)| Some(*own) == number(&file)) {
            slots.extend(place.take().filter(|_| file.has_amounts()).map(|entry| (*slot, Supply::Listed(entry))));
            has_parts = true;
        }
    }
}
