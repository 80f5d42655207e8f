//! The vector model behind the interface that both evaluators share.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::gaps::VectorGaps;
use super::lattice::position_key;
use super::light::Daylight;
use super::one_lost::{OneLostGaps, worst_of_one_lost};
use super::one_orbit::{self, JoinedShells};
use super::plain::PlainGaps;
use super::site_order::SiteOrder;
use super::trace_table::TraceTable;
use super::worst::WorstGapSearch;
use crate::Result;
use crate::coverage::evaluator::{Evaluator, PreparedCoverage};
use crate::coverage::metric::Metric;
use crate::coverage::period::Period;
use crate::coverage::scatter::ErrorSampler;
use crate::coverage::survey::{self, GapSource};
use crate::coverage::variation::{Conditions, Variation, WantedGaps, WorstFleet};
use crate::coverage::view::{Passes, View};
use crate::fleet::{Constellation, DesignedShell, Fleet, Member, Tolerance};
use crate::orbit::sun::Sun;
use crate::place::Sites;
use crate::sensor::Sensor;
use crate::units::{Angle, Duration};

/// While the satellites of all losses together are no more than this, scoring each loss is quicker
/// than scoring all at once. It changes only the speed.
const FEW_SURVIVORS: usize = 100;
/// Up to so many satellites, a list of those that survive one loss is quicker to score than the
/// change to the whole fleet's gaps. It changes only the speed.
const FEW_LISTED: usize = 32;

/// Which code finds the gaps. Runs use the first; the others measure it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KernelPath {
    Tuned,
    /// The scalar reference, for one look with `crossing`, in any light, on an orbit that does not
    /// repeat.
    Plain,
    /// The tuned code without its sampling of crowded skies.
    FullListing,
}

pub fn evaluator_by(
    path: KernelPath,
    sites: Arc<Sites>,
    conditions: &Conditions,
) -> Box<dyn Evaluator> {
    Box::new(VectorEvaluator::new(path, sites, conditions))
}

pub struct VectorEvaluator {
    path: KernelPath,
    sites: Arc<Sites>,
    order: Arc<SiteOrder>,
    conditions: Conditions,
    /// The Sun on each of the conditions' dates.
    suns: Vec<Sun>,
    /// The last fleet's traces, which serve until the orbit or the view changes.
    table: Option<TraceTable>,
    /// The same narrowed by the last tolerance.
    narrowed: Option<TraceTable>,
    /// The last one, while the table keeps no traces. It starts to once another shell needs them.
    last_shell: Option<DesignedShell>,
}

impl VectorEvaluator {
    pub fn new(path: KernelPath, sites: Arc<Sites>, conditions: &Conditions) -> Self {
        Self {
            path,
            order: Arc::new(SiteOrder::new(&sites)),
            sites,
            conditions: conditions.clone(),
            suns: conditions.dates.iter().copied().map(Sun::at).collect(),
            table: None,
            narrowed: None,
            last_shell: None,
        }
    }

    pub fn trace(&mut self, fleet: &Fleet, view: View) -> Result<TracedFleet<'_>> {
        let JoinedShells {
            shell,
            sensors,
            carried,
        } = one_orbit::join(&fleet.shells, view)?;
        let view = View {
            sensor: sensors[0],
            ..view
        };
        let is_stale = |table: &TraceTable| {
            table.orbit != shell.orbit || table.view != view || table.other_sensors != sensors[1..]
        };
        self.table.take_if(|table| is_stale(table));
        let table = match &mut self.table {
            Some(table) => table,
            empty => {
                let mut table = TraceTable::in_order(
                    shell.orbit,
                    view,
                    self.sites.clone(),
                    self.order.clone(),
                )?;
                table.other_sensors = sensors[1..].to_vec();
                empty.insert(table)
            }
        };
        if !table.keeps_traces() {
            let last = self.last_shell.replace(shell.clone());
            if last.is_some_and(|last| last.orbit == shell.orbit && last != shell) {
                table.keep_traces();
            }
        }
        let sampler = ErrorSampler::new(fleet);
        let sway_turns = fleet.tolerance.node.turns()
            + table.track.spacing_turns * fleet.tolerance.phase.turns();
        self.narrowed
            .take_if(|old| is_stale(old) || old.margin_turns != sway_turns);
        if sampler.is_some() && self.narrowed.is_none() {
            self.narrowed = Some(table.narrowed(sway_turns));
        }
        Ok(TracedFleet {
            sampler,
            narrowed: self.narrowed.as_ref(),
            has_given_up: AtomicBool::new(false),
            path: self.path,
            table,
            conditions: &self.conditions,
            suns: &self.suns,
            shell,
            sensors,
            carried,
        })
    }

    /// One with the same sites and conditions, and no traces yet.
    pub fn blank(&self) -> Self {
        Self {
            path: self.path,
            sites: self.sites.clone(),
            order: self.order.clone(),
            conditions: self.conditions.clone(),
            suns: self.suns.clone(),
            table: None,
            narrowed: None,
            last_shell: None,
        }
    }
}

impl Evaluator for VectorEvaluator {
    fn prepare(&mut self, fleet: &Fleet, view: View) -> Result<Box<dyn PreparedCoverage + '_>> {
        Ok(Box::new(self.trace(fleet, view)?))
    }

    fn fork(&self) -> Box<dyn Evaluator> {
        Box::new(self.blank())
    }
}

/// A fleet with the traces of its orbit.
pub struct TracedFleet<'a> {
    path: KernelPath,
    table: &'a TraceTable,
    conditions: &'a Conditions,
    suns: &'a [Sun],
    shell: DesignedShell,
    /// These two are those of [`JoinedShells`].
    sensors: Vec<Sensor>,
    carried: Vec<usize>,
    sampler: Option<ErrorSampler>,
    narrowed: Option<&'a TraceTable>,
    has_given_up: AtomicBool,
}

impl TracedFleet<'_> {
    pub fn tuned_gaps(&self, variation: &Variation) -> VectorGaps<'_> {
        self.gaps_on(self.table, variation)
    }

    /// `None` unless many equidistant satellites have lost one, and the rest are in place.
    fn one_lost_gaps(&self, variation: &Variation) -> Option<OneLostGaps<'_>> {
        let (Constellation::Equidistant(structure), &[lost], []) = (
            &self.shell.constellation,
            &variation.lost[..],
            &variation.errors[..],
        ) else {
            return None;
        };
        if self.satellite_count() <= FEW_LISTED {
            return None;
        }
        let whole_fleet = self.tuned_gaps(&Variation::default());
        whole_fleet.gives_losses().then(|| OneLostGaps {
            whole_fleet,
            plane: (lost / structure.per_plane as usize) as i32,
            survivors: self.tuned_gaps(variation),
        })
    }

    /// With footprints that are narrowed by the tolerance, if there is one.
    pub fn gaps_within_margin(&self, variation: &Variation) -> Option<VectorGaps<'_>> {
        Some(self.gaps_on(self.narrowed?, variation))
    }

    fn gaps_on<'s>(&'s self, table: &'s TraceTable, variation: &Variation) -> VectorGaps<'s> {
        let constellation = self.working(variation);
        let daylight = self.daylight(variation);
        let mut sensors_of = Vec::new();
        if !self.carried.is_empty() {
            let carried = variation.survivors(self.carried.iter().copied());
            // Among several in view, satellites that coincide each count with their own sensor.
            sensors_of = if table.view.in_view > 1 {
                carried.iter().map(|&own| vec![own]).collect()
            } else {
                one_orbit::sensors_at_places(
                    &constellation.members(),
                    &carried,
                    &self.sensors,
                    &table.orbit,
                )
            };
        }
        let mut gaps = VectorGaps::new(table, constellation, daylight, self.conditions.looks);
        gaps.sensors_of = sensors_of;
        if self.path == KernelPath::FullListing {
            gaps.chain_budget = f64::INFINITY;
        }
        gaps
    }

    fn working(&self, variation: &Variation) -> Cow<'_, Constellation> {
        let whole = &self.shell.constellation;
        if variation.lost.is_empty() && variation.errors.is_empty() {
            return Cow::Borrowed(whole);
        }
        let mut members = whole.members();
        variation.displace(&mut members);
        Cow::Owned(Constellation::Members(variation.survivors(members)))
    }

    /// How many satellites in a row fill a plane evenly.
    pub fn interchangeable(&self) -> usize {
        match &self.shell.constellation {
            Constellation::Equidistant(structure) => structure.per_plane as usize,
            Constellation::Members(_) => 1,
        }
    }

    /// If one satellite may be lost, how many of the first planes give every distribution of gaps
    /// that a loss can. The Sun and the dates tell all planes apart.
    fn unlike_losses(&self) -> Option<usize> {
        let Constellation::Equidistant(structure) = &self.shell.constellation else {
            return None;
        };
        let conditions = self.conditions;
        if conditions.lose != 1 || conditions.light.is_some() || conditions.dates.len() > 1 {
            return None;
        }
        let key = |plane| position_key(structure.leader(plane), structure.per_plane);
        // In a pattern that closes, as a Walker delta does, every plane has the same neighbours.
        if key(structure.planes as i32) == key(0) {
            return Some(1);
        }
        // Run backwards in time and mirrored in longitude, the first plane becomes the last.
        (self.table.view.passes == Passes::Both).then_some(structure.planes.div_ceil(2) as usize)
    }

    fn worst_gap_search(&self, variation: &Variation, tolerance: Tolerance) -> WorstGapSearch<'_> {
        let in_place = self.working(&variation.with_errors(Vec::new()));
        WorstGapSearch::new(self.table, &in_place, tolerance, self.daylight(variation))
    }

    fn search_worst(
        &self,
        variation: &Variation,
        tolerance: Tolerance,
        sites: &[(usize, f64)],
        enough: Duration,
    ) -> Result<WorstFleet> {
        let search = self.worst_gap_search(variation, tolerance);
        let floor = Duration::default();
        let worst = search.run(sites, WantedGaps { floor, enough })?;
        let count = self.satellite_count();
        // Rounding must not take an error past its limit.
        let limited = |error: Angle, limit: Angle| {
            Angle::from_degrees(error.degrees().min(limit.degrees()).max(-limit.degrees()) + 0.0)
        };
        let mut errors = vec![Member::default(); count];
        for (number, error) in variation.survivors(0..count).into_iter().zip(worst.errors) {
            errors[number] = Member {
                node: limited(error.node, tolerance.node),
                phase: limited(error.phase, tolerance.phase),
            };
        }
        let mut fleet =
            WorstFleet::new(variation.with_errors(errors), count, worst.gap, worst.site);
        if worst.was_given_up {
            self.has_given_up.store(true, Relaxed);
            // These errors may leave a longer gap than the one that they were chosen for.
            let plain = survey::profile(&mut self.tuned_gaps(&fleet.variation), &[])?;
            for &(site, _) in sites {
                if plain[site].longest_h > fleet.gap.hours() {
                    fleet.gap = Duration::from_hours(plain[site].longest_h);
                    fleet.site = site;
                }
            }
        }
        Ok(fleet)
    }

    fn daylight(&self, variation: &Variation) -> Option<Daylight> {
        Some(Daylight {
            light: self.conditions.light?,
            sun: *self.suns.get(variation.date.unwrap_or(0))?,
            node_time_h: self.shell.node_time.map_or(12.0, Duration::hours),
        })
    }
}

impl PreparedCoverage for TracedFleet<'_> {
    fn variations(&self) -> Box<dyn Iterator<Item = Variation>> {
        let all = (self.conditions).variations(self.satellite_count(), self.interchangeable());
        match self.unlike_losses() {
            Some(count) => Box::new(all.take(count)),
            None => Box::new(all),
        }
    }

    fn worst_at_once(&self, metrics: &[Metric], ceilings: &[f64]) -> Result<Option<Vec<f64>>> {
        if self.conditions.lose != 1 || self.sampler.is_some() || self.path != KernelPath::Tuned {
            return Ok(None);
        }
        let losses = self
            .unlike_losses()
            .unwrap_or(self.satellite_count() / self.interchangeable());
        if losses * self.satellite_count() <= FEW_SURVIVORS {
            return Ok(None);
        }
        worst_of_one_lost(&self.tuned_gaps(&Variation::default()), metrics, ceilings)
    }

    fn gaps(&self, variation: &Variation) -> Box<dyn GapSource + '_> {
        match self.path {
            KernelPath::Plain => Box::new(PlainGaps::new(self.table, &self.working(variation))),
            KernelPath::Tuned if let Some(gaps) = self.one_lost_gaps(variation) => Box::new(gaps),
            KernelPath::Tuned | KernelPath::FullListing => Box::new(self.tuned_gaps(variation)),
        }
    }

    fn satellite_count(&self) -> usize {
        self.shell.constellation.satellite_count()
    }

    fn error_sampler(&self) -> Option<&ErrorSampler> {
        self.sampler.as_ref()
    }

    fn worst_case_is_exact(&self) -> bool {
        let waits_for_one = self.conditions.looks == 1 && self.table.view.in_view == 1;
        self.sampler.is_none() || (waits_for_one && self.carried.is_empty())
    }

    fn has_given_up_a_search(&self) -> bool {
        self.has_given_up.load(Relaxed)
    }

    fn exact_worst(
        &self,
        variation: &Variation,
        site: Option<usize>,
        enough: Duration,
    ) -> Result<Option<WorstFleet>> {
        let Some(sampler) = self.sampler.as_ref().filter(|_| self.worst_case_is_exact()) else {
            return Ok(None);
        };
        let worst = match site {
            Some(site) => self.search_worst(variation, sampler.tolerance, &[(site, 1.0)], enough),
            None => self.search_worst(
                variation,
                sampler.tolerance,
                self.tuned_gaps(variation).order(),
                enough,
            ),
        };
        worst.map(Some)
    }

    fn exact_worst_in(
        &self,
        variation: &Variation,
        site: Option<usize>,
        range: WantedGaps,
    ) -> Result<Option<Duration>> {
        let Some(sampler) = self.sampler.as_ref().filter(|_| self.worst_case_is_exact()) else {
            return Ok(None);
        };
        let search = self.worst_gap_search(variation, sampler.tolerance);
        let worst = match site {
            Some(site) => search.run(&[(site, 1.0)], range)?,
            None => search.run(self.tuned_gaps(variation).order(), range)?,
        };
        Ok(Some(worst.gap))
    }

    fn narrowed_gaps(&self, variation: &Variation) -> Option<Box<dyn GapSource + '_>> {
        Some(Box::new(self.gaps_within_margin(variation)?))
    }

    fn period(&self) -> Option<Period> {
        None
    }

    fn counting_bound(&self, metric: Metric, satellites: usize) -> Option<f64> {
        // A daylight clock leaves the night out of every gap, which the bound does not allow for.
        let light = self.conditions.light;
        if light.is_some_and(|light| light.daylight_clock) || !self.carried.is_empty() {
            return None;
        }
        self.table.lower_bound(metric, satellites as f64)
    }
}
