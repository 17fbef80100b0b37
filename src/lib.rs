//! Fish stock assessment: age-structured and production models, and the analyses built on them.
//!
//! Most people use the `otolith` command, which runs a pipeline file. The library offers the same
//! models as pure functions:
//!
//! ```
//! use otolith::analysis::Retrospective;
//! use otolith::models::{Model, Quantity, Xsa};
//!
//! let (stock, _warnings) = otolith::read_index("pipelines/data/index.dat")?;
//! let model = Xsa::default();
//! let fit = model.fit(&stock)?;
//! let ssb = fit.trend(Quantity::Ssb).expect("an age-structured fit has SSB");
//! assert!(ssb[stock.years().last] > 0.0);
//!
//! let retrospective = Retrospective::default().run(&model, &stock, &fit)?;
//! assert!(retrospective.rho(Quantity::Ssb).is_some());
//! # Ok::<(), otolith::Error>(())
//! ```

mod catalogue;
#[doc(hidden)]
pub mod cli;
mod cycle;
mod pipeline;
mod report;
mod steps;

#[doc(inline)]
pub use otolith_core::{Check, Error, Fault, Result, Switch, Verdict, Warning, analysis, dynamics, stock};
use otolith_core::{error, numerics};
use otolith_io::formats;
#[doc(inline)]
pub use otolith_io::{read_folder, read_index};

pub mod models {
    //! The assessment models, as pure functions from data to a fit.
    //!
    //! A model's struct holds its settings, which are also its keys in a pipeline. The types of those settings are in
    //! the model's module.

    #[doc(inline)]
    pub use otolith_core::models::*;

    pub mod production {
        //! Surplus production models, after Prager (1994) and the guide to ASPIC 7 (Prager 2015).
        //!
        //! ```
        //! use otolith::models::{Model, Quantity, production::read_aspic};
        //!
        //! // Simulated data, with only q estimated: a stock at Bmsy that yields MSY stays there.
        //! let file = "ASPIC-V7\n\"Balance\"\nFIT 2\nLOGISTIC YLD SSE\n4 1\n0 100\n1d-8 3d-8 1d-4\n8d0 8\n77\n\
        //!     B1K 0.5 0\nMSY 20 0\nFMSY 0.2 0\nq 0.01 1 1.0 1d-4 1\nDATA\n\
        //!     \"Trawl\"\nCC\n2001 1.0 20\n2002 1.1 20\n2003 0.9 20\n2004 1.0 20\n";
        //! let (model, data, _warnings) = read_aspic(file.as_bytes())?;
        //! let fit = model.fit(&data)?;
        //! assert!((fit.trend(Quantity::BBmsy).unwrap()[2004] - 1.0).abs() < 1e-6);
        //! assert_eq!(fit.parameter("k").map(|k| k.value.round()), Some(200.0));
        //! # Ok::<(), otolith::Error>(())
        //! ```

        #[doc(inline)]
        pub use otolith_core::models::production::*;
        #[doc(inline)]
        pub use otolith_io::read_aspic;
    }
}
