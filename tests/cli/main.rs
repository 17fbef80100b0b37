//! The program as a user meets it.

mod errors;
mod generated;
mod project;
mod promises;
mod runs;
