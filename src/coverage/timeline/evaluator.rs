//! The timeline evaluator behind the interface that both evaluators share.

use std::sync::{Arc, Mutex, OnceLock};

use super::gaps::{TimelineGaps, add_lit_looks};
use super::ground_points::{GroundPoints, Looks};
use super::lighting::Lighting;
use super::memo::Memo;
use super::night_side::NightSide;
use super::strayed::{StrayedGaps, StrayedLooks};
use super::time_span::TimeSpan;
use crate::Result;
use crate::coverage::error::CoverageError;
use crate::coverage::evaluator::{Evaluator, PreparedCoverage};
use crate::coverage::period::Period;
use crate::coverage::scatter::ErrorSampler;
use crate::coverage::survey::GapSource;
use crate::coverage::variation::{Conditions, Variation};
use crate::coverage::view::{Observer, View};
use crate::fleet::{Fleet, Role};
use crate::orbit::sun::Sun;
use crate::orbit::time::Epoch;
use crate::parallel;
use crate::place::Sites;

/// Where the period of a fleet comes from.
#[derive(Clone, Copy)]
pub enum PeriodRule {
    Fixed(Period),
    RepeatCycle { start: Epoch },
}

impl PeriodRule {
    /// `None` if a repeat cycle is wanted of a fleet that has none.
    pub fn period(self, fleet: &Fleet) -> Option<Period> {
        match self {
            Self::Fixed(period) => Some(period),
            Self::RepeatCycle { start } => Period::repeat_cycle(fleet, start),
        }
    }
}

/// All that it keeps is shared with its forks.
#[derive(Clone)]
pub struct TimelineEvaluator {
    rule: PeriodRule,
    conditions: Conditions,
    points: Arc<GroundPoints>,
    existing_looks: Arc<Memo<ExistingSatellites, ExistingLooks>>,
    lightings: Arc<Memo<Period, Vec<Lighting>>>,
}

/// What the looks of the satellites that fly already depend on.
#[derive(PartialEq)]
struct ExistingSatellites {
    period: Period,
    satellites: Vec<Observer>,
}

struct ExistingLooks {
    by_satellite: Vec<Looks>,
    /// For each lighting, the lit looks of all in one list a site. It serves while none is lost.
    lit_together: Vec<OnceLock<Vec<Vec<TimeSpan>>>>,
}

impl ExistingLooks {
    fn pool(&self, site_count: usize, lighting: Option<&Lighting>) -> Vec<Vec<TimeSpan>> {
        let at_site = |site: usize| {
            let mut looks = Vec::new();
            add_lit_looks(&self.by_satellite, site, lighting, &mut looks);
            looks.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
            looks
        };
        (0..site_count).map(at_site).collect()
    }
}

impl TimelineEvaluator {
    pub fn new(rule: PeriodRule, sites: Arc<Sites>, conditions: &Conditions) -> Self {
        Self {
            rule,
            conditions: conditions.clone(),
            points: Arc::new(GroundPoints {
                night: NightSide::new(conditions),
                ..GroundPoints::new(sites)
            }),
            existing_looks: Arc::new(Memo::new()),
            lightings: Arc::new(Memo::new()),
        }
    }

    /// Of several errors, the first satellite's is reported, whatever the threads do.
    fn find_looks(&self, all: &[Observer], period: &Period) -> Result<Vec<Looks>> {
        parallel::try_map(all, |one| {
            self.points.looks(&one.satellite, &one.view, period)
        })
    }
}

/// One for each date, or one that follows the calendar, or none if the Sun does not matter.
pub fn lightings(points: &GroundPoints, conditions: &Conditions, period: &Period) -> Vec<Lighting> {
    let Some(light) = &conditions.light else {
        return Vec::new();
    };
    if conditions.dates.is_empty() {
        return vec![points.lighting(light, period, None)];
    }
    let on_date = |&date| points.lighting(light, period, Some(Sun::at(date)));
    conditions.dates.iter().map(on_date).collect()
}

impl Evaluator for TimelineEvaluator {
    fn prepare(&mut self, fleet: &Fleet, view: View) -> Result<Box<dyn PreparedCoverage + '_>> {
        let period = self
            .rule
            .period(fleet)
            .ok_or(CoverageError::NoRepeatCycle)?;
        let satellites_of = |role: Role| -> Vec<Observer> {
            let shells = fleet.shells.iter().filter(|shell| shell.role == role);
            view.geometry().observers(shells, period.start)
        };
        let candidates = satellites_of(Role::Candidate);
        let existing = ExistingSatellites {
            period,
            satellites: satellites_of(Role::Existing),
        };
        let all = candidates.iter().chain(&existing.satellites);
        self.points.check_size(all, &period)?;

        let sampler = ErrorSampler::new(fleet);
        // Only errors need the satellites again.
        let satellites = match sampler {
            Some(_) => view.observers(&fleet.shells, period.start),
            None => Vec::new(),
        };
        let mut looks = self.find_looks(&candidates, &period)?;
        let existing_looks = self.existing_looks.get(existing, |existing| {
            Ok(ExistingLooks {
                by_satellite: self.find_looks(&existing.satellites, &period)?,
                lit_together: vec![OnceLock::new(); self.conditions.dates.len().max(1)],
            })
        })?;
        looks.extend(existing_looks.by_satellite.iter().cloned());
        let lightings = self.lightings.get(period, |period| {
            Ok(lightings(&self.points, &self.conditions, period))
        })?;
        Ok(Box::new(PropagatedFleet {
            evaluator: self,
            looks: StrayedLooks {
                points: &self.points,
                period,
                satellites,
                in_place: looks,
                kept: Mutex::default(),
            },
            existing_looks,
            view,
            sampler,
            lightings,
            period,
        }))
    }

    fn fork(&self) -> Box<dyn Evaluator> {
        Box::new(self.clone())
    }
}

/// Every satellite's looks, from which each variation takes those that it needs.
struct PropagatedFleet<'a> {
    evaluator: &'a TimelineEvaluator,
    looks: StrayedLooks<'a>,
    existing_looks: Arc<ExistingLooks>,
    view: View,
    sampler: Option<ErrorSampler>,
    lightings: Arc<Vec<Lighting>>,
    period: Period,
}

impl PropagatedFleet<'_> {
    /// The gaps of a variation, less its errors.
    fn gaps_in_place(&self, variation: &Variation) -> TimelineGaps<'_> {
        let points = &self.evaluator.points;
        let date = variation.date.unwrap_or(0);
        let lighting = self.lightings.get(date);
        let existing = &self.existing_looks;
        let mut apart = &self.looks.in_place[..];
        let candidates = apart.len() - existing.by_satellite.len();
        let is_whole = variation.lost.iter().all(|&lost| lost < candidates);
        let mut pooled = None;
        if is_whole && candidates < apart.len() && variation.errors.is_empty() {
            let pool = || existing.pool(points.all.len(), lighting);
            pooled = Some(&existing.lit_together[date].get_or_init(pool)[..]);
            apart = &apart[..candidates];
        }
        TimelineGaps {
            points,
            satellites: variation.survivors(apart),
            pooled,
            lighting,
            period: self.period,
            view: self.view,
            looks: self.evaluator.conditions.looks,
        }
    }
}

impl PreparedCoverage for PropagatedFleet<'_> {
    fn variations(&self) -> Box<dyn Iterator<Item = Variation>> {
        Box::new(
            self.evaluator
                .conditions
                .variations(self.satellite_count(), 1),
        )
    }

    fn gaps(&self, variation: &Variation) -> Box<dyn GapSource + '_> {
        let in_place = self.gaps_in_place(variation);
        if variation.errors.is_empty() {
            return Box::new(in_place);
        }
        Box::new(StrayedGaps {
            fleet: &self.looks,
            variation: variation.clone(),
            in_place,
            looks: None,
        })
    }

    fn satellite_count(&self) -> usize {
        self.looks.in_place.len()
    }

    fn error_sampler(&self) -> Option<&ErrorSampler> {
        self.sampler.as_ref()
    }

    fn period(&self) -> Option<Period> {
        Some(self.period)
    }
}
