//! Calculators for the questions that come before and after a constellation study.

mod imager;

pub use imager::{Imager, ImagerDesign, imager};

use crate::{Error, Result};

/// Refuses a value outside `low..=high`, and one that is not a number.
fn within(what: &str, value: f64, low: f64, high: f64) -> Result<()> {
    if (low..=high).contains(&value) {
        return Ok(());
    }
    Err(Error::input(format!("{what} cannot be {}", crate::text::rounded(value))).cure(format!("give {low} to {high}")))
}
