//! The annual cycle: start, explore, compare, lock and reproduce.
