//! Revisit times of Earth-observation constellations.
//!
//! A [`Study`] is the YAML that the `revisit` command reads. [`Study::run`] searches it, and gives
//! [`Results`]. A study of one design can be scored, exported and put in stages, and its gaps and passes listed.
//! [`mission`] has
//! the calculators.
//!
//! ```
//! let study = revisit::Study::from_yaml(
//!     "orbit: {repeat: {revolutions: 143, days: 10}}\n\
//!      coverage: {land: {swath: 290 km, passes: descending, latitudes: [-56, 80]}}",
//! )?;
//! let pair = study.with("constellation.per_plane", 2)?.evaluate()?;
//! assert_eq!(pair.get("max_gap_h").map(f64::round), Some(120.0));
//! # Ok::<(), revisit::Error>(())
//! ```

#![warn(missing_docs)]

mod cluster;
mod coverage;
mod error;
mod export;
mod files;
mod fleet;
mod input;
mod library;
mod limits;
pub mod mission;
mod numeric;
mod orbit;
mod ordering;
mod parallel;
mod place;
mod printable;
mod report;
mod run;
mod search;
mod sensor;
mod study;
mod table;
mod text;
mod units;

// For this package's own binary, benchmarks and Python module; no promise covers them.
#[doc(hidden)]
pub mod bindings;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod measure;

pub use error::{Error, ErrorKind, Result};
pub use export::Export;
pub use input::StudyFile as Study;
pub use library::{ExportTimes, ListedPass as Pass, PassList};
pub use library::{FrontDesign, MetricColumn, PlaceGap, ProvedGroup, RunOptions};
pub use library::{RunResults as Results, StudyRun as Run};
pub use run::Progress;
pub use study::Evaluation;
pub use study::{AddedSatellite, BuildUp, Stage, StageOptions};

/// Property tests that try the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
