//! The program as a user meets it.

mod advice;
mod aspic;
mod cycle;
mod data;
mod errors;
mod generated;
mod isvpa;
mod lowestoft;
mod project;
mod promises;
mod report;
mod runs;
mod tasacs;
