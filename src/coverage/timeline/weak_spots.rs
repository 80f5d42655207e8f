//! Finds places, between the sampled ones, that no satellite sees at some instant.
//!
//! The *cover* of a place at an instant is the visibility margin of the satellite that sees it
//! best, once the best that may be lost are left out. A hole is where that is negative. Snapshots
//! of the sampled points show where and when the cover is thinnest, and a descent in place and time
//! goes on from each of those.

use std::sync::Arc;

use nalgebra::Vector3;
use rayon::prelude::*;

use super::ephemeris::{earth_fixed, segment_length_s};
use super::evaluator::lightings;
use super::ground_point::{GroundPoint, VisibilityTest, is_on, out_of_sight_rad};
use super::ground_points::GroundPoints;
use super::lighting::Lighting;
use crate::Result;
use crate::coverage::period::Period;
use crate::coverage::variation::Conditions;
use crate::coverage::view::{Observer, View};
use crate::orbit::EARTH_SPIN;
use crate::orbit::propagate::Trajectory;
use crate::ordering::OrderBy;
use crate::place::{Ground, Site, Sites};
use crate::sensor::Sensor;
use crate::units::Angle;

/// The snapshots from which a descent starts. Each costs about a millisecond.
const DESCENTS: usize = 96;
/// A descent's first step, about the spacing of a belt's points.
const FIRST_STEP_DEG: f64 = 2.0;
/// Its last step, about 10 m.
const LAST_STEP_DEG: f64 = 1e-4;
/// The most rings of steps in one descent: the halvings between those two, and as many moves again
/// three times over.
const MOST_RINGS: u32 = 60;
/// Halvings of the step in time. Ten leave a tenth of a second under a low orbit.
const TIME_HALVINGS: u32 = 10;
/// Besides those that may be lost, a descent heeds so many of the best placed satellites.
const NEIGHBOURS: usize = 16;
/// Turning each ring of steps by the golden angle tries a new direction every time.
const GOLDEN_ANGLE_DEG: f64 = 137.507_764;

/// A place and an instant, with the cover there.
#[derive(Clone)]
struct WeakSpot {
    site: Site,
    time_s: f64,
    cover: f64,
}

/// Places that seem to be unseen at some instant. Only evaluating them tells for sure, as a pass
/// counts here by its heading at the instant, and a descent takes no notice of the Sun.
pub fn uncovered_spots(
    satellites: &[Observer],
    conditions: &Conditions,
    period: Period,
    sampled: Arc<Sites>,
    is_inside: &(dyn Fn(&Site) -> bool + Sync),
) -> Result<Vec<Site>> {
    let points = GroundPoints::new(sampled);
    let lightings = lightings(&points, conditions, &period);
    let shortest_segment_s = satellites
        .iter()
        .map(|one| segment_length_s(&one.satellite.orbit()))
        .fold(period.duration.seconds(), f64::min);
    let step_s = shortest_segment_s / 2.0;
    // To have k in view is to have one after losing any k − 1.
    let lose = conditions.lose + satellites.first().map_or(0, |one| one.view.in_view - 1);
    let new_search = || HoleSearch::new(satellites, lose, period, is_inside);

    let snapshots = (period.duration.seconds() / step_s) as usize;
    let weakest: Vec<Option<WeakSpot>> = (0..=snapshots)
        .into_par_iter()
        .map_init(new_search, |search, index| {
            let search = search.as_ref().map_err(Clone::clone)?;
            Ok(search.weakest_sample(&points, &lightings, index as f64 * step_s))
        })
        .collect::<Result<_>>()?;
    let mut starts: Vec<WeakSpot> = weakest.into_iter().flatten().collect();
    starts.order_by(|a, b| a.cover.total_cmp(&b.cover));
    starts.truncate(DESCENTS);

    let ends: Vec<WeakSpot> = starts
        .into_par_iter()
        .map_init(new_search, |search, start| {
            let search = search.as_ref().map_err(Clone::clone)?;
            Ok(search.descend(start, step_s))
        })
        .collect::<Result<_>>()?;
    let holes = ends.into_iter().filter(|spot| spot.cover < 0.0);
    Ok(holes.map(|spot| spot.site).collect())
}

/// What one thread needs to measure the cover.
struct HoleSearch<'a> {
    paths: Vec<(Trajectory<'a>, View)>,
    lose: usize,
    period: Period,
    is_inside: &'a (dyn Fn(&Site) -> bool + Sync),
}

/// Where a satellite is at one instant, and what it sees from there.
struct Vantage {
    position: Vector3<f64>,
    sensor: Sensor,
    test: VisibilityTest,
}

impl Vantage {
    fn margin(&self, point: &GroundPoint) -> f64 {
        point.margin(self.test, &self.position)
    }
}

fn ground_point(site: &Site) -> GroundPoint {
    GroundPoint::new(site, Ground::at(site.latitude.degrees()))
}

/// Puts a margin into a list of the greatest ones, which is in falling order.
fn rank(greatest: &mut [f64], mut margin: f64) {
    for held in greatest {
        if margin > *held {
            std::mem::swap(held, &mut margin);
        }
    }
}

impl<'a> HoleSearch<'a> {
    fn new(
        satellites: &'a [Observer],
        lose: u32,
        period: Period,
        is_inside: &'a (dyn Fn(&Site) -> bool + Sync),
    ) -> Result<Self> {
        Ok(Self {
            paths: satellites
                .iter()
                .map(|one| Ok((one.satellite.path()?, one.view)))
                .collect::<Result<_>>()?,
            lose: satellites.len().min(lose as usize),
            period,
            is_inside,
        })
    }

    /// Of the satellites that have not decayed and are on a pass that counts.
    fn vantages(&self, time_s: f64) -> Vec<Vantage> {
        let greenwich_rad = self.period.start.sidereal_angle() + EARTH_SPIN * time_s;
        self.paths
            .iter()
            .filter_map(|(path, view)| {
                let inertial = path(self.period.start.plus(time_s)).ok()?;
                let state = earth_fixed(inertial, greenwich_rad);
                is_on(view.passes, &state).then(|| Vantage {
                    position: state.position,
                    sensor: view.sensor,
                    test: view.sensor.into(),
                })
            })
            .collect()
    }

    /// Of the sampled points that are lit on some date, the one with the least cover.
    fn weakest_sample(
        &self,
        points: &GroundPoints,
        lightings: &[Lighting],
        time_s: f64,
    ) -> Option<WeakSpot> {
        let depth = self.lose + 1;
        let mut greatest = vec![f64::NEG_INFINITY; points.all.len() * depth];
        for vantage in self.vantages(time_s) {
            let position = vantage.position;
            let angle_rad = out_of_sight_rad(vantage.sensor, position.norm());
            points.tree.near(position.normalize(), angle_rad, |index| {
                let margin = vantage.margin(&points.all[index]);
                rank(&mut greatest[index * depth..][..depth], margin);
            });
        }
        let cover = |index: usize| greatest[index * depth + self.lose];
        let counts = |&index: &usize| {
            lightings.is_empty() || lightings.iter().any(|it| it.sites[index].is_lit(time_s))
        };
        let weakest = (0..points.all.len())
            .filter(counts)
            .min_by(|&a, &b| cover(a).total_cmp(&cover(b)))?;
        Some(WeakSpot {
            site: points.sites.all[weakest].clone(),
            time_s,
            cover: cover(weakest),
        })
    }

    /// A hole moves with the satellites, so each step in time is followed by a descent in place.
    fn descend(&self, start: WeakSpot, mut step_s: f64) -> WeakSpot {
        let mut best = self.descend_in_place(&start.site, start.time_s);
        for _ in 0..TIME_HALVINGS {
            let centre = best.clone();
            for time_s in [centre.time_s - step_s, centre.time_s + step_s] {
                let time_s = time_s.clamp(0.0, self.period.duration.seconds());
                let next = self.descend_in_place(&centre.site, time_s);
                if next.cover < best.cover {
                    best = next;
                }
            }
            step_s /= 2.0;
        }
        best
    }

    /// Tries a ring of steps around the best place so far, and halves them if none is better.
    fn descend_in_place(&self, start: &Site, time_s: f64) -> WeakSpot {
        let neighbours = self.neighbours(start, time_s);
        let mut greatest = vec![0.0; self.lose + 1];
        let mut spot_at = |site: Site| {
            let point = ground_point(&site);
            greatest.fill(f64::NEG_INFINITY);
            for vantage in &neighbours {
                rank(&mut greatest, vantage.margin(&point));
            }
            WeakSpot {
                site,
                time_s,
                cover: greatest[self.lose],
            }
        };
        let mut best = spot_at(start.clone());
        let mut step_deg = FIRST_STEP_DEG;
        for ring in 0..MOST_RINGS {
            let centre = best.clone();
            for spoke in 0..6 {
                let azimuth_deg = GOLDEN_ANGLE_DEG * f64::from(ring) + 60.0 * f64::from(spoke);
                let azimuth = Angle::from_degrees(azimuth_deg);
                let next = spot_at(moved(&centre.site, Angle::from_degrees(step_deg), azimuth));
                if next.cover < best.cover && (self.is_inside)(&next.site) {
                    best = next;
                }
            }
            if best.cover == centre.cover {
                step_deg /= 2.0;
            }
            if step_deg < LAST_STEP_DEG {
                break;
            }
        }
        best
    }

    fn neighbours(&self, site: &Site, time_s: f64) -> Vec<Vantage> {
        let point = ground_point(site);
        let mut vantages = self.vantages(time_s);
        let count = NEIGHBOURS + self.lose;
        if vantages.len() > count {
            let margin = |vantage: &Vantage| vantage.margin(&point);
            vantages.select_nth_unstable_by(count, |a, b| margin(b).total_cmp(&margin(a)));
            vantages.truncate(count);
        }
        vantages
    }
}

/// The point at a `distance` along the great circle that leaves a site at `azimuth` from north.
pub fn moved(site: &Site, distance: Angle, azimuth: Angle) -> Site {
    let (sin_latitude, cos_latitude) = site.latitude.sin_cos();
    let (sin_distance, cos_distance) = distance.sin_cos();
    let (sin_azimuth, cos_azimuth) = azimuth.sin_cos();
    let outward = cos_latitude * cos_distance - sin_latitude * sin_distance * cos_azimuth;
    let east = sin_distance * sin_azimuth;
    let north = sin_latitude * cos_distance + cos_latitude * sin_distance * cos_azimuth;
    let longitude_deg =
        site.longitude.map_or(0.0, Angle::degrees) + east.atan2(outward).to_degrees();
    Site::point(
        north.atan2(outward.hypot(east)).to_degrees(),
        (longitude_deg + 180.0).rem_euclid(360.0) - 180.0,
        1.0,
    )
}
