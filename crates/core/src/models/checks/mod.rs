//! The checks that need only a fit and its data.
