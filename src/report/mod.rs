//! Tables, figures and their rendering through templates.

mod document;
mod docx;
pub mod escape;
mod exhibit;
mod html;
mod markdown;
mod marks;
mod number;
mod own_tables;
mod picture;
pub mod plot;
mod shown_table;
mod table;
pub mod templates;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

pub use document::render;
pub use number::Format;
pub use table::{Cell, Rows, Table};
pub use templates::{Contents, Request, Warning};

/// The tables and figures that a step offers to reports, by name.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Exhibits {
    pub tables: IndexMap<String, Table>,
    pub figures: IndexMap<String, plot::Figure>,
}
