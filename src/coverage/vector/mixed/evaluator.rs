//! The vector model for any number of orbits, behind the interface that all evaluators share.

use std::sync::Arc;

use super::factor::{FactorCache, FactorKey};
use super::grouping::{self, OrbitGroup};
use super::product::{Factor, ProductGaps};
use crate::Result;
use crate::coverage::evaluator::{Evaluator, PreparedCoverage};
use crate::coverage::period::Period;
use crate::coverage::scatter::ErrorSampler;
use crate::coverage::survey::GapSource;
use crate::coverage::variation::{Conditions, Variation, WantedGaps, WorstFleet};
use crate::coverage::vector::evaluator::{KernelPath, TracedFleet, VectorEvaluator};
use crate::coverage::view::View;
use crate::fleet::{Constellation, Fleet, Member, Shell};
use crate::ordering::OrderBy;
use crate::place::Sites;
use crate::units::Duration;

/// What is kept of the orbit that one shell of the fleet brings.
struct OrbitMemory {
    evaluator: VectorEvaluator,
    cache: FactorCache,
}

pub struct MixedEvaluator {
    conditions: Conditions,
    /// For fleets of one orbit.
    single: VectorEvaluator,
    /// By the number of the first shell on the orbit, so that a shell finds its own again.
    memories: Vec<Option<OrbitMemory>>,
}

impl MixedEvaluator {
    pub fn new(sites: Arc<Sites>, conditions: &Conditions) -> Self {
        Self {
            conditions: conditions.clone(),
            single: VectorEvaluator::new(KernelPath::Tuned, sites, conditions),
            memories: Vec::new(),
        }
    }

    fn trace(
        &mut self,
        fleet: &Fleet,
        groups: Vec<OrbitGroup>,
        view: View,
    ) -> Result<MixedFleet<'_>> {
        let families = grouping::families(&groups);
        self.memories.resize_with(fleet.shells.len(), || None);
        let mut memories = self.memories.iter_mut().enumerate();
        let mut orbits = Vec::with_capacity(groups.len());
        for (index, mut group) in groups.into_iter().enumerate() {
            if self.conditions.light.is_none() {
                group.take_out_place();
            }
            let Some((_, memory)) = memories.find(|(shell, _)| *shell == group.first_shell) else {
                continue;
            };
            let memory = memory.get_or_insert_with(|| OrbitMemory {
                evaluator: self.single.blank(),
                cache: FactorCache::default(),
            });
            orbits.push(TracedOrbit {
                traced: memory.evaluator.trace(&group.fleet, view)?,
                cache: &memory.cache,
                family: families
                    .iter()
                    .position(|family| family.contains(&index))
                    .unwrap_or(0),
                group,
            });
        }
        orbits.order_by_key(|orbit| orbit.family);
        Ok(MixedFleet {
            conditions: &self.conditions,
            view,
            orbits,
            family_sizes: families.iter().map(Vec::len).collect(),
            sampler: ErrorSampler::new(fleet),
        })
    }
}

impl Evaluator for MixedEvaluator {
    fn prepare(&mut self, fleet: &Fleet, view: View) -> Result<Box<dyn PreparedCoverage + '_>> {
        if fleet.shells.len() == 1 {
            return self.single.prepare(fleet, view);
        }
        let groups = grouping::by_orbit(fleet)?;
        match &groups[..] {
            [] => {
                let shells = fleet.shells[..1].to_vec();
                self.single.prepare(&Fleet { shells, ..*fleet }, view)
            }
            [only] => self.single.prepare(&only.fleet, view),
            _ => Ok(Box::new(self.trace(fleet, groups, view)?)),
        }
    }

    fn fork(&self) -> Box<dyn Evaluator> {
        Box::new(Self {
            conditions: self.conditions.clone(),
            single: self.single.blank(),
            memories: Vec::new(),
        })
    }
}

struct TracedOrbit<'a> {
    group: OrbitGroup,
    traced: TracedFleet<'a>,
    cache: &'a FactorCache,
    family: usize,
}

impl TracedOrbit<'_> {
    /// The most satellites that may share a plane.
    fn most_in_plane(&self) -> usize {
        let own = |shell: &Shell| match shell.designed().map(|designed| &designed.constellation) {
            Some(Constellation::Equidistant(structure)) => structure.per_plane as usize,
            _ => shell.satellite_count(),
        };
        self.group.fleet.shells.iter().map(own).sum()
    }
}

/// A fleet with the traces of each of its orbits, of which there are at least two.
struct MixedFleet<'a> {
    conditions: &'a Conditions,
    view: View,
    /// Family by family.
    orbits: Vec<TracedOrbit<'a>>,
    family_sizes: Vec<usize>,
    sampler: Option<ErrorSampler>,
}

impl MixedFleet<'_> {
    fn product(&self, variation: &Variation, is_narrowed: bool) -> ProductGaps<'_> {
        let mut factors = Vec::with_capacity(self.orbits.len());
        for orbit in &self.orbits {
            let group = &orbit.group;
            let own = group.share_of(variation);
            let narrowed = is_narrowed.then(|| orbit.traced.gaps_within_margin(&own));
            let source = narrowed
                .flatten()
                .unwrap_or_else(|| orbit.traced.tuned_gaps(&own));
            let key = FactorKey {
                fleet: group.fleet.clone(),
                view: self.view,
                variation: own,
                is_placed: self.family_sizes[orbit.family] > 1 || self.conditions.looks > 1,
                is_narrowed,
                window_h: None,
            };
            let revolutions_a_day = 1.0 / group.orbit.node_spacing();
            factors.push(Factor {
                cache: orbit.cache,
                key,
                known: None,
                offset_turns: group.reference_node.turns(),
                day_h: group.orbit.nodal_period().hours() * revolutions_a_day,
                passes_a_day: orbit.most_in_plane() as f64 * revolutions_a_day,
                has_durations: source.table.view.has_duration(),
                source,
            });
        }
        ProductGaps {
            factors,
            family_sizes: &self.family_sizes,
        }
    }

    /// Each orbit's worst errors at a site, and the shortest of their gaps. `None` once that is
    /// sure to be no longer than `known`.
    fn worst_at(
        &self,
        variation: &Variation,
        site: usize,
        known: Option<Duration>,
    ) -> Result<Option<WorstFleet>> {
        let mut errors = vec![Member::default(); self.satellite_count()];
        let mut gap = Duration::from_hours(f64::INFINITY);
        for orbit in &self.orbits {
            let own = orbit.group.share_of(variation);
            let Some(worst) = orbit.traced.exact_worst(&own, Some(site), gap)? else {
                return Ok(None);
            };
            if worst.gap < gap {
                gap = worst.gap;
            }
            if known.is_some_and(|known| gap <= known) {
                return Ok(None);
            }
            for (&number, error) in orbit.group.numbers.iter().zip(worst.errors) {
                errors[number] = error;
            }
        }
        let strayed = variation.with_errors(errors);
        Ok(Some(WorstFleet::new(
            strayed,
            self.satellite_count(),
            gap,
            site,
        )))
    }
}

impl PreparedCoverage for MixedFleet<'_> {
    fn variations(&self) -> Box<dyn Iterator<Item = Variation>> {
        let all = self.conditions.variations(self.satellite_count(), 1);
        if self.conditions.lose == 0 {
            return Box::new(all);
        }
        // Each orbit's planes may be turned by a satellite on their own.
        let orbits: Vec<(Vec<usize>, usize)> = self
            .orbits
            .iter()
            .map(|orbit| (orbit.group.numbers.clone(), orbit.traced.interchangeable()))
            .collect();
        Box::new(all.filter(move |variation| {
            orbits.iter().all(|(numbers, interchangeable)| {
                let mut lost = variation.lost.iter();
                let first = lost.find_map(|number| numbers.binary_search(number).ok());
                first.is_none_or(|first| first % interchangeable == 0)
            })
        }))
    }

    fn gaps(&self, variation: &Variation) -> Box<dyn GapSource + '_> {
        Box::new(self.product(variation, false))
    }

    fn satellite_count(&self) -> usize {
        self.orbits
            .iter()
            .map(|orbit| orbit.group.numbers.len())
            .sum()
    }

    fn error_sampler(&self) -> Option<&ErrorSampler> {
        self.sampler.as_ref()
    }

    /// In a family, the errors that are worst for each orbit alone need not be so together.
    fn worst_case_is_exact(&self) -> bool {
        let are_independent = self.family_sizes.len() == self.orbits.len();
        let mut orbits = self.orbits.iter();
        self.sampler.is_none()
            || (are_independent && orbits.all(|orbit| orbit.traced.worst_case_is_exact()))
    }

    fn has_given_up_a_search(&self) -> bool {
        (self.orbits.iter()).any(|orbit| orbit.traced.has_given_up_a_search())
    }

    fn exact_worst(
        &self,
        variation: &Variation,
        site: Option<usize>,
        enough: Duration,
    ) -> Result<Option<WorstFleet>> {
        if self.sampler.is_none() || !self.worst_case_is_exact() {
            return Ok(None);
        }
        if let Some(site) = site {
            return self.worst_at(variation, site, None);
        }
        let mut worst: Option<WorstFleet> = None;
        for &(site, _) in self.product(variation, false).order() {
            let known = worst.as_ref().map(|worst| worst.gap);
            if known.is_some_and(|gap| gap > enough || gap.hours().is_infinite()) {
                break;
            }
            worst = self.worst_at(variation, site, known)?.or(worst);
        }
        Ok(worst)
    }

    /// At each site it is the shortest of the orbits' own, as in [`Self::worst_at`].
    fn exact_worst_in(
        &self,
        variation: &Variation,
        site: Option<usize>,
        range: WantedGaps,
    ) -> Result<Option<Duration>> {
        if self.sampler.is_none() || !self.worst_case_is_exact() {
            return Ok(None);
        }
        let product = self.product(variation, false);
        let sites = product.order().iter().map(|&(site, _)| site);
        let sites: Vec<usize> = site.map_or_else(|| sites.collect(), |site| vec![site]);
        let mut longest = range.floor;
        for site in sites {
            let mut at_site = WantedGaps {
                floor: longest,
                enough: Duration::from_hours(f64::INFINITY),
            };
            for orbit in &self.orbits {
                let own = orbit.group.share_of(variation);
                let Some(gap) = orbit.traced.exact_worst_in(&own, Some(site), at_site)? else {
                    return Ok(None);
                };
                if gap < at_site.enough {
                    at_site.enough = gap;
                }
                if gap <= longest {
                    break;
                }
            }
            longest = at_site.enough;
            if longest > range.enough || longest.hours().is_infinite() {
                break;
            }
        }
        Ok(Some(longest))
    }

    fn narrowed_gaps(&self, variation: &Variation) -> Option<Box<dyn GapSource + '_>> {
        self.sampler.as_ref()?;
        Some(Box::new(self.product(variation, true)))
    }

    fn period(&self) -> Option<Period> {
        None
    }
}
