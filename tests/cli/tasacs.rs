//! The TASACS toolbox.
