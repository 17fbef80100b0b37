//! Data as people keep them.
