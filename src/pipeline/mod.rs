//! Reads a pipeline file and runs it as a cached graph. Nothing here knows about fisheries: the kinds
//! of step come from a [`Catalogue`].

pub mod atomic;
mod cache;
mod context;
mod document;
mod executor;
mod files;
mod graph;
mod key;
mod like;
mod links;
mod name;
mod output;
mod plan;
mod publish;
mod read;
mod record;
mod revision;
mod schema;
mod step;
mod validate;
pub mod value;
mod vary;

pub use cache::{Cache, Entry};
pub use context::Context;
pub use document::Document;
pub use executor::{Effort, Executor, Observer, Run, Status, run_alone};
pub use files::{Disk, File, Files};
pub use graph::{Node, Pipeline};
pub use output::{Finished, Output, Product};
pub use plan::plan;
pub use publish::publish;
pub use revision::{Revision, split_revision};
pub use schema::{schema_of, without_nulls};
pub use step::{Catalogue, Kind, Step, Takes, typed};
pub use validate::describe;
