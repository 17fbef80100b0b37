//! The files of the ASPIC suite.
