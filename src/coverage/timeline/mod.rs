//! The timeline evaluator: propagates each satellite over a period and finds its looks at ground points.

mod days;
mod ephemeris;
mod fleet;
mod looks;
mod station;
mod tree;

use std::sync::Arc;

pub use fleet::Fleet;
pub use looks::Look;

use super::{Light, View};
use crate::limits::PASSES;
use crate::orbit::propagate::Satellite;
use crate::orbit::{EARTH_RADIUS_KM, sun::Sun, time::Epoch};
use crate::place::Sites;
use crate::{Error, Result};
use days::Days;
use station::Station;
use tree::Tree;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Period {
    pub start: Epoch,
    pub seconds: f64,
    /// It is one cycle of a repeat orbit, so its end runs on into its start.
    pub cyclic: bool,
}

/// One satellite's looks at each site, before the Sun is considered.
pub type Looks = Arc<Vec<Vec<Look>>>;

/// A look with the greatest elevation reached during it.
pub struct Overpass {
    pub site: usize,
    pub look: Look,
    pub max_elevation: f64,
}

/// Ground points made ready for any satellite.
pub struct Stations {
    sites: Arc<Sites>,
    stations: Vec<Station>,
    tree: Tree,
}

/// When each site is lit.
pub struct Lighting {
    days: Vec<Days>,
    daylight_clock: bool,
}

impl Stations {
    pub fn new(sites: Arc<Sites>) -> Self {
        let stations: Vec<Station> =
            sites.all.iter().zip(&sites.grounds).map(|(site, ground)| Station::new(site, *ground)).collect();
        Self { tree: Tree::new(stations.iter().map(|station| station.direction)), stations, sites }
    }

    /// Refuses at once a job whose passes would not fit in memory.
    pub fn check_size<'a>(
        &self,
        fleet: impl Iterator<Item = &'a Satellite>,
        view: &View,
        period: &Period,
    ) -> Result<()> {
        let passes = |satellite: &Satellite| {
            let orbit = satellite.orbit();
            let share = view.sensor.reach(EARTH_RADIUS_KM, orbit.semi_major_km).sin();
            (period.seconds / orbit.nodal_period_s() * share + 1.0) * self.stations.len() as f64
        };
        let passes: f64 = fleet.map(passes).sum();
        if passes > PASSES {
            return Err(Error::input(format!("this needs about {passes:.0e} passes, above the limit of {PASSES:.0e}"))
                .cure("shorten the `period`, use a larger `latitude_step`, or give fewer targets"));
        }
        Ok(())
    }

    pub fn looks(&self, satellite: &Satellite, view: &View, period: &Period) -> Result<Looks> {
        let arcs = ephemeris::arcs(satellite, period.start, period.seconds)?;
        Ok(Arc::new(looks::find(&arcs, &self.stations, &self.tree, view)))
    }

    pub fn lighting(&self, light: &Light, period: &Period, frozen: Option<Sun>) -> Lighting {
        let days = self.sites.all.iter().map(|site| Days::new(site, period, light.min_elevation, frozen)).collect();
        Lighting { days, daylight_clock: light.daylight_clock }
    }

    pub fn overpasses(
        &self,
        satellite: &Satellite,
        view: &View,
        period: &Period,
        lighting: Option<&Lighting>,
    ) -> Result<Vec<Overpass>> {
        let arcs = ephemeris::arcs(satellite, period.start, period.seconds)?;
        let mut all = Vec::new();
        for (site, found) in looks::find(&arcs, &self.stations, &self.tree, view).into_iter().enumerate() {
            let lit = match lighting {
                Some(lighting) => found.into_iter().flat_map(|look| lighting.days[site].clip(look)).collect(),
                None => found,
            };
            let sine = |time: f64| self.stations[site].sin_elevation(&looks::arc_at(&arcs, time).position(time));
            all.extend(lit.into_iter().map(|look| Overpass {
                site,
                look,
                max_elevation: peak(look, sine).min(1.0).asin(),
            }));
        }
        Ok(all)
    }
}

/// The greatest value of `f`, by sampling ever closer round the best sample.
fn peak((mut start, mut end): Look, f: impl Fn(f64) -> f64) -> f64 {
    while end - start > 0.01 {
        let step = (end - start) / 8.0;
        let samples = (0..=8).map(|index| start + step * f64::from(index)).map(|time| (f(time), time));
        let (_, best) =
            samples.fold((f64::NEG_INFINITY, start), |best, next| if next.0 > best.0 { next } else { best });
        (start, end) = ((best - step).max(start), (best + step).min(end));
    }
    f((start + end) / 2.0)
}
