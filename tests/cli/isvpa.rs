//! ISVPA, TISVPA and simulated stocks.
