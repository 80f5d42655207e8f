//! Sweeps, the optimiser and the Pareto front. docs/search.md describes the method.

mod aim;
mod explore;
mod finish;
pub mod front;
pub mod grid;
mod groups;
pub mod job;
mod moves;
pub mod optimise;
mod refine;
mod repair;
pub mod review;
mod sample;
pub mod sweep;

/// A longest gap that grows by more than this share on a finer grid has slipped between two latitudes.
pub const GRID_TOLERANCE: f64 = 0.005;

/// A design's variables followed by its outputs.
pub type Row = Vec<f64>;

/// One of `count` parts of a run, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}
