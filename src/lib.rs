#![allow(dead_code)]
mod constellation;
mod coverage;
mod error;
mod limits;
pub mod mission;
mod numeric;
mod orbit;
mod place;
mod sensor;
mod study;
mod table;
mod text;
mod units;
pub use error::{Error, ErrorKind, Result};
pub use study::{Study, evaluation::Evaluation};

/// Property tests that try the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
