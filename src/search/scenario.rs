//! The cases of a continuum that evaluations only sample.

use serde::{Deserialize, Serialize};

use super::scores::Scores;

/// One case of a continuum.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scenario {
    /// Which of the problem's continua the case belongs to.
    pub continuum: usize,
    pub position: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Verdict {
    /// The scores with the cases between the sampled ones taken in.
    pub scores: Scores,
    /// Cases that break a constraint or spoil an objective. With none, the solution holds.
    pub counterexamples: Vec<Scenario>,
}

pub enum Sampling {
    /// The usual cases and these.
    Adding(Vec<Scenario>),
    /// The usual cases, these, and many more close to each of these.
    Around(Vec<Scenario>),
    /// Many times the usual number of cases.
    Dense,
}
