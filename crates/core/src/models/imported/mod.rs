//! A fit that another program made.
