//! The program as a user meets it.

mod advice;
mod aspic;
mod cycle;
mod data;
mod degenerate;
mod errors;
mod faults;
mod generated;
mod isvpa;
mod library;
mod lowestoft;
mod project;
mod promises;
mod report;
mod runs;
mod tasacs;
