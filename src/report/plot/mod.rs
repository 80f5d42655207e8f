//! The plots, one to a file, and what they are drawn with.

pub mod calculators;
mod chart;
pub mod diagram;
pub mod distribution;
pub mod figure;
pub mod latitude;
pub mod map;
pub mod pareto;
mod scale;
pub mod shifts;
