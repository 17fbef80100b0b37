//! ICES's rules for data-limited stocks.
