//! Reads a pipeline file and runs it as a cached graph. Nothing here knows about fisheries: the kinds
//! of step come from a [`Catalogue`].

pub mod atomic;
mod budget;
mod cache;
mod chunks;
mod context;
mod document;
mod executor;
mod graph;
mod key;
mod like;
mod links;
mod name;
mod origin;
mod output;
mod plan;
mod publish;
mod read;
mod reading;
mod record;
mod remarks;
mod schema;
mod settings_schema;
mod step;
mod validate;
pub mod value;
mod vary;

pub use cache::{Cache, Entry};
pub use chunks::Part;
pub use context::{Context, Observer};
pub use document::Document;
pub use executor::{Effort, Executor, Memory, Run, run_alone};
pub use graph::{Node, Pipeline};
pub use otolith_io::files::{Disk, File, Files, Revision, split_revision};
pub use output::{Finished, Output, Product, Status};
pub use plan::plan;
pub use publish::{link_refused, publish};
pub use remarks::GUESSED;
pub use settings_schema::schema_of;
pub use step::{Catalogue, Declared, Kind, Step, Takes, typed};
pub use validate::describe;
pub use value::without_nulls;
