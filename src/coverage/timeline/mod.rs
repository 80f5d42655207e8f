//! The timeline evaluator: propagates each satellite over a period and finds its looks at ground
//! points.
//!
//! [`ephemeris`] turns a satellite into cubic segments, [`looks`] finds when each point is in view
//! of them, [`lighting`] cuts out the nights, and [`gaps`] joins the looks of a fleet. [`delivery`]
//! follows their images to the stations.

mod area_passes;
mod ball_tree;
mod cloudy;
mod contacts;
mod delivery;
mod ephemeris;
mod evaluator;
mod gaps;
mod ground_point;
mod ground_points;
mod lighting;
mod looks;
mod memo;
mod night_side;
mod overpass;
mod site_looks;
mod strayed;
mod time_span;
mod weak_spots;

pub use super::period::Period;
pub use area_passes::area_passes;
pub use contacts::ContactSchedule;
pub use delivery::DeliveryEvaluator;
pub use evaluator::{PeriodRule, TimelineEvaluator};
pub use overpass::overpasses;
pub use weak_spots::{moved, uncovered_spots};
