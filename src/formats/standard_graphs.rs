//! The ICES Standard Graphs file.
