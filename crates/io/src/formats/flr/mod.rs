//! FLR's stocks and indices (Kell et al. 2007), in the files that R's `save` and `saveRDS` write.
//!
//! Errors and warnings name the slot; the caller adds the file.

mod indices;
mod object;
mod quant;
mod serialised;
mod stock;
#[cfg(test)]
pub(crate) mod tests;
mod units;

use std::rc::Rc;

use object::{Named, Object};
pub use stock::{FlrEstimates, FlrStock};

use super::lowestoft::Tuning;
use super::text::tidy;
pub use super::unpack::is_saved_by_r;
use crate::error::list_some;
use crate::{Error, Result};

/// How deep in lists an object is looked for.
const LIST_DEPTH: usize = 3;

/// Whether `bytes` are a file from R with an FLStock in it.
pub fn holds_stock(bytes: &[u8]) -> bool {
    Workspace::read(bytes).is_ok_and(|workspace| workspace.all(stock::is_stock).next().is_some())
}

/// The FLR objects in a file, by the names that R would give them: `cod`, or `stocks$cod` within a list.
pub struct Workspace {
    objects: Vec<Named>,
}

impl Workspace {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let mut workspace = Self { objects: Vec::new() };
        for (name, object) in serialised::read(bytes)? {
            workspace.gather(tidy(&name), &object, LIST_DEPTH);
        }
        Ok(workspace)
    }

    fn gather(&mut self, name: String, object: &Rc<Object>, depth: usize) {
        if stock::is_stock(object) || indices::is_index(object) || indices::is_indices(object) {
            self.objects.push((name, object.clone()));
        } else if depth > 0 {
            for (position, item) in object.items().iter().enumerate() {
                let own = object.names().get(position).map(|own| tidy(own)).filter(|own| !own.is_empty());
                let own = own.unwrap_or_else(|| (position + 1).to_string());
                self.gather(if name.is_empty() { own } else { format!("{name}${own}") }, item, depth - 1);
            }
        }
    }

    fn all(&self, is_wanted: fn(&Object) -> bool) -> impl Iterator<Item = &Named> {
        self.objects.iter().filter(move |(_, object)| is_wanted(object))
    }

    /// The object `asked` for, or else the only one, of those that are `what`. `key` is the key that chooses.
    fn choose(
        &self,
        asked: Option<&str>,
        is_wanted: fn(&Object) -> bool,
        what: &str,
        key: &str,
    ) -> Result<Option<&Named>> {
        let names = || self.all(is_wanted).map(|(name, _)| name);
        match asked {
            Some(asked) => self
                .all(is_wanted)
                .find(|(name, _)| name == asked)
                .map(Some)
                .ok_or_else(|| Error::new(format!("the file has no {what} `{asked}`")).suggest(asked, names())),
            None if names().count() > 1 => {
                let found = list_some(names().map(|name| format!("`{name}`")));
                let first = names().next().map_or("", String::as_str);
                Err(Error::new(format!("expected one {what}, found {found}"))
                    .help(format!("choose one, as in {{ file = \"stock.RData\", {key} = \"{first}\" }}")))
            }
            None => Ok(self.all(is_wanted).next()),
        }
    }

    fn stock_object(&self, asked: Option<&str>) -> Result<&Object> {
        let found = self.choose(asked, stock::is_stock, "FLStock", "stock")?;
        found.map(|(_, stock)| &**stock).ok_or_else(|| Error::new("expected an FLStock, found none"))
    }

    /// The data of the FLStock `asked` for, or else of the only one.
    pub fn stock(&self, asked: Option<&str>) -> Result<FlrStock> {
        stock::data(self.stock_object(asked)?)
    }

    /// The N and F of that stock.
    pub fn estimates(&self, asked: Option<&str>) -> Result<FlrEstimates> {
        stock::estimates(self.stock_object(asked)?)
    }

    /// The FLIndices or FLIndex `asked` for, or else the only FLIndices, or else every FLIndex. `key` is the key that
    /// chooses.
    pub fn tuning(&self, asked: Option<&str>, key: &str) -> Result<Tuning> {
        let has_list = self.all(indices::is_indices).next().is_some();
        let is_either = |object: &Object| indices::is_index(object) || indices::is_indices(object);
        let chosen: Vec<&Named> = match asked.is_some() || has_list {
            true => self.choose(asked, is_either, "FLIndices or FLIndex", key)?.into_iter().collect(),
            false => self.all(indices::is_index).collect(),
        };
        let mut listed = Vec::new();
        for (name, object) in chosen {
            if indices::is_index(object) {
                listed.push((if object.text("name").is_empty() { name.as_str() } else { "" }, &**object));
            }
            let name_at = |position: usize| object.names().get(position).map_or("", String::as_str);
            listed.extend(object.items().iter().enumerate().map(|(position, index)| (name_at(position), &**index)));
        }
        indices::tuning(&listed)
    }
}
