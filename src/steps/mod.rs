//! The kinds of step. Each takes its settings, calls the library, and gives tables and figures.

pub mod ad_hoc;
pub mod age_fit;
pub mod aspic;
pub mod aspic_projection;
pub mod bootstrap;
pub mod compare;
pub mod draft;
pub mod export;
pub mod fitted;
pub mod forecast;
pub mod isvpa;
pub mod load;
pub mod per_recruit;
pub mod principal;
pub mod report;
pub mod residuals;
pub mod retrospective;
pub mod role;
pub mod separable;
pub mod simulate;
pub mod standard_graphs;
pub mod stock_recruit;
pub mod summary;
pub mod tasacs;
pub mod vpa;
pub mod xsa;
