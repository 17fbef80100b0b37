//! Reports and templates.
