//! The order in which latitudes and their suspects are tried.
//!
//! Neighbouring latitudes have nearly the same longest wait, so taking them in turn would solve
//! many only to beat the last by a second. Where the [screen](super::screen) can bound a latitude,
//! the highest bound of all is always refined next, and few suspects are ever solved.

use std::borrow::Cow;
use std::collections::BinaryHeap;

use super::allowance::WorkAllowance;
use super::blinding::TracesByDay;
use super::longest::{LongestWait, PRECISION_REVS};
use super::screen::SourceScreen;
use super::sky::{DesignedPass, DesignedSky, ErrorLimits, Reach, StrayedDay};
use super::suspect::{SuspectFinder, SuspectWindow};
use crate::Result;
use crate::coverage::variation::WantedGaps;
use crate::coverage::vector::light::Daylight;
use crate::coverage::vector::nodes::Extremes;
use crate::coverage::vector::trace::Trace;
use crate::coverage::vector::trace_table::TraceTable;
use crate::fleet::{Constellation, Member, Tolerance};
use crate::units::Duration;

/// Sources are first followed this far beyond twice the longest wait. It changes only the speed.
const FIRST_LIMIT_REVS: f64 = 64.0;
/// More than a day and a pass on any orbit: how far short of the limit a wait that reaches it may
/// read on a daylight clock.
const LIMIT_SLACK_REVS: f64 = 20.0;
/// Sites are ranked together until their number times that of the satellites passes this. It
/// bounds the memory.
const MOST_RANKED: usize = 8192;

/// Finds the longest gap that any errors within a tolerance leave.
pub struct WorstGapSearch<'a> {
    table: &'a TraceTable,
    members: Vec<Member>,
    /// Runs of so many members fill a plane evenly, and the first of each stands for them all.
    interchangeable: usize,
    limits: ErrorLimits,
    daylight: Option<Daylight>,
    screen: SourceScreen,
    finder: SuspectFinder,
    found: LongestWait,
    was_given_up: bool,
}

pub struct WorstGap {
    pub gap: Duration,
    pub site: usize,
    /// One for each member.
    pub errors: Vec<Member>,
    /// Some site took too much work, so other errors may leave a longer gap.
    pub was_given_up: bool,
}

/// The least that a wait reads on the clock if it lasts to a limit.
fn reaching_revs(sky: &DesignedSky, limit_revs: f64) -> f64 {
    (limit_revs - LIMIT_SLACK_REVS) * sky.clock_share()
}

/// A site at which no wait is longer than a bound.
struct ScreenedSite<'a> {
    site: usize,
    traces: Cow<'a, [Trace]>,
    bound_revs: f64,
}

/// A suspect's place in the queue, which gives the highest bound first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SuspectTicket {
    /// Positive numbers are in the order of their bits.
    bound_bits: u64,
    suspect: u32,
    sky: u32,
}

impl<'a> WorstGapSearch<'a> {
    pub fn new(
        table: &'a TraceTable,
        constellation: &Constellation,
        tolerance: Tolerance,
        daylight: Option<Daylight>,
    ) -> Self {
        let limits = ErrorLimits {
            node_turns: tolerance.node.turns(),
            phase_revs: tolerance.phase.turns(),
            spacing_turns: table.track.spacing_turns,
        };
        Self {
            table,
            members: constellation.members(),
            interchangeable: match constellation {
                Constellation::Equidistant(structure) => structure.per_plane as usize,
                Constellation::Members(_) => 1,
            },
            limits,
            daylight,
            screen: SourceScreen::new(constellation, limits),
            finder: SuspectFinder::default(),
            found: LongestWait::default(),
            was_given_up: false,
        }
    }

    /// The longest gap at some sites, or the first that is found to be enough. If none is above
    /// the floor, the result is that floor, without errors.
    pub fn run(mut self, sites: &[(usize, f64)], range: WantedGaps) -> Result<WorstGap> {
        let WantedGaps { floor, enough } = range;
        let first_site = sites.first().map_or(0, |&(site, _)| site);
        self.found = LongestWait::new(first_site, self.members.len());
        let floor_revs = floor.hours() / self.table.revolution_h;
        self.found.longest_revs = floor_revs;
        let enough_revs = (enough.hours() / self.table.revolution_h).min(f64::MAX);
        self.find_blinded(sites)?;
        for batch in sites.chunks(MOST_RANKED.div_ceil(self.members.len().max(1))) {
            if self.found.longest_revs > enough_revs {
                break;
            }
            self.add_sites(batch, enough_revs)?;
        }
        let gap = if self.found.longest_revs > floor_revs {
            Duration::from_hours(self.found.longest_revs * self.table.revolution_h)
        } else {
            floor
        };
        Ok(WorstGap {
            gap,
            site: self.found.site,
            errors: self.found.errors,
            was_given_up: self.was_given_up && self.found.longest_revs.is_finite(),
        })
    }

    /// Looks for a site that errors can leave in the dark for ever. That is quick, and spares the
    /// long waits beside it, which are the slowest to solve.
    fn find_blinded(&mut self, sites: &[(usize, f64)]) -> Result<()> {
        for &(site, _) in sites {
            let Some(day) = self.day_at(site) else {
                continue;
            };
            let by_day = TracesByDay {
                traces: &self.table.traces(site)?,
                day,
                limits: self.limits,
            };
            if let Some(errors) = by_day.blinding_errors(&self.members) {
                self.found.errors = errors;
                self.found.set_unbounded(site);
                break;
            }
        }
        Ok(())
    }

    fn add_sites(&mut self, sites: &[(usize, f64)], enough_revs: f64) -> Result<()> {
        let mut screened = Vec::with_capacity(sites.len());
        for &(site, _) in sites {
            let traces = self.table.traces(site)?;
            match self.bound_revs(site, &traces) {
                Some(bound_revs) if bound_revs <= self.found.floor_revs() => {}
                Some(bound_revs) => {
                    screened.push(ScreenedSite {
                        site,
                        traces,
                        bound_revs,
                    });
                    if bound_revs > enough_revs {
                        self.try_to_exceed(&screened[screened.len() - 1..], enough_revs);
                        // With the floor at what is enough, that was the only question.
                        if self.found.longest_revs == enough_revs {
                            screened.pop();
                        }
                    }
                }
                None => self.add_unscreened(site, &traces),
            }
            if self.found.longest_revs > enough_revs {
                return Ok(());
            }
        }
        screened.sort_by(|a, b| b.bound_revs.total_cmp(&a.bound_revs));
        self.add_screened(&screened);
        Ok(())
    }

    /// `None` where the screen does not apply.
    fn bound_revs(&mut self, site: usize, traces: &[Trace]) -> Option<f64> {
        let may_leave_unseen = self.table.orbit.repeat.is_some_and(|repeat| {
            (traces.iter()).all(|it| it.width_turns() * f64::from(repeat.revolutions) < 1.0)
        });
        if may_leave_unseen || self.day_at(site).is_some() {
            return None;
        }
        let bound_revs = self.screen.bound_revs(traces)?;
        (bound_revs < self.table.horizon_revs() - LIMIT_SLACK_REVS).then_some(bound_revs)
    }

    /// Takes a wait that is clearly above `enough_revs`, if there is one. Otherwise nothing changes,
    /// so that no result depends on what would have been enough.
    fn try_to_exceed(&mut self, sites: &[ScreenedSite], enough_revs: f64) {
        let found = &mut self.found;
        let before = (found.longest_revs, found.site, found.errors.clone());
        let clearly_above_revs = enough_revs + 2.0 * PRECISION_REVS;
        found.longest_revs = clearly_above_revs;
        self.add_screened(sites);
        let found = &mut self.found;
        if found.longest_revs == clearly_above_revs {
            (found.longest_revs, found.site, found.errors) = before;
        }
    }

    /// The sites must be in falling order of their bounds.
    fn add_screened(&mut self, sites: &[ScreenedSite]) {
        let mut skies = Vec::new();
        let mut queue: BinaryHeap<SuspectTicket> = BinaryHeap::new();
        loop {
            let floor_revs = self.found.floor_revs();
            let best_revs = queue.peek().map_or(0.0, |it| f64::from_bits(it.bound_bits));
            // Without any wait to beat, every stretch of every site would be a suspect.
            let needs_floor = self.found.longest_revs == 0.0 && best_revs > floor_revs;
            if let Some(site) = sites.get(skies.len())
                && site.bound_revs > best_revs.max(floor_revs)
                && !needs_floor
            {
                let sky = self.sky(site.site, &site.traces, None);
                let first = self.finder.suspects.len();
                self.follow_screened(&sky);
                for (number, suspect) in self.finder.suspects.iter().enumerate().skip(first) {
                    queue.push(SuspectTicket {
                        bound_bits: suspect.bound_revs.to_bits(),
                        suspect: number as u32,
                        sky: skies.len() as u32,
                    });
                }
                skies.push(sky);
                continue;
            }
            let Some(ticket) = queue.pop().filter(|_| best_revs > floor_revs) else {
                return self.finder.suspects.clear();
            };
            let suspect = &mut self.finder.suspects[ticket.suspect as usize];
            if self.found.refine(&skies[ticket.sky as usize], suspect) {
                queue.push(SuspectTicket {
                    bound_bits: suspect.bound_revs.to_bits(),
                    ..ticket
                });
            }
        }
    }

    /// Finds the suspects of those sources whose bounds are above the floor.
    fn follow_screened(&mut self, sky: &DesignedSky) {
        let floor_revs = self.found.floor_revs();
        let bounds_revs = self.screen.source_bounds_revs(sky.traces);
        for source in sky.possible() {
            let plane = source.satellite / self.interchangeable;
            let bound_revs = bounds_revs[plane * sky.traces.len() + source.trace];
            if bound_revs > floor_revs && source.satellite % self.interchangeable == 0 {
                (self.finder).follow(sky, source, floor_revs, bound_revs + 1.0);
            }
        }
    }

    fn sky<'t>(
        &self,
        site: usize,
        traces: &'t [Trace],
        day: Option<StrayedDay>,
    ) -> DesignedSky<'t> {
        let has_durations = self.table.view.has_duration();
        DesignedSky::new(site, traces, &self.members, self.limits, day, has_durations)
    }

    fn add_unscreened(&mut self, site: usize, traces: &[Trace]) {
        if traces.is_empty() || self.members.is_empty() {
            self.found.errors.fill(Member::default());
            return self.found.set_unbounded(site);
        }
        let sky = self.sky(site, traces, self.day_at(site));
        if sky.day.is_some() {
            self.found.allowance = WorkAllowance::limited();
        }
        if let Some(repeat) = self.table.orbit.repeat {
            self.find_unseen(&sky, f64::from(repeat.revolutions));
        }
        let horizon_revs = self.table.horizon_revs();
        while self.found.longest_revs.is_finite() && !self.found.has_stopped() {
            let limit_revs = horizon_revs.min(self.next_limit_revs(&sky));
            let was_cut_short = self.search(&sky, limit_revs);
            if !was_cut_short || !self.has_reached(&sky, limit_revs) {
                break;
            }
            if limit_revs == horizon_revs {
                self.found.set_unbounded(sky.site);
            }
        }
        self.was_given_up |= std::mem::take(&mut self.found.allowance).is_spent();
    }

    fn next_limit_revs(&self, sky: &DesignedSky) -> f64 {
        2.0 * self.found.longest_revs / sky.clock_share() + FIRST_LIMIT_REVS
    }

    fn has_reached(&self, sky: &DesignedSky, limit_revs: f64) -> bool {
        self.found.longest_revs >= reaching_revs(sky, limit_revs)
    }

    /// Errors may leave longitudes between the tracks of a repeat orbit, whose wait follows no look.
    /// One that is missed for more than a cycle of p revolutions is never seen, and the tracks
    /// repeat every 1/p turn.
    fn find_unseen(&mut self, sky: &DesignedSky, cycle_revs: f64) {
        let pitch_turns = 1.0 / cycle_revs;
        let spans_pitch = |pass: &DesignedPass| pass.reach.width_turns() >= pitch_turns;
        if sky.certain().iter().any(spans_pitch) {
            return;
        }
        let Some(&source) = sky.possible().first() else {
            return;
        };
        let limit_revs = cycle_revs + self.next_limit_revs(sky);
        let window = SuspectWindow {
            source,
            follows_source: false,
            reach: Reach::new(0.0, pitch_turns),
            starts: Extremes::exactly(0.0),
            until_revs: limit_revs,
        };
        self.found
            .solve(sky, &window, limit_revs - LIMIT_SLACK_REVS);
        if self.has_reached(sky, limit_revs) {
            self.found.set_unbounded(sky.site);
        }
    }

    fn day_at(&self, site: usize) -> Option<StrayedDay> {
        let daylight = self.daylight?;
        let latitude = self.table.sites.all[site].latitude;
        let share = daylight
            .sun
            .lit_share(latitude, daylight.light.min_elevation);
        (share < 1.0).then_some(StrayedDay { daylight, share })
    }

    /// Finds the longest wait up to a limit. True if a longer one cannot be ruled out.
    fn search(&mut self, sky: &DesignedSky, limit_revs: f64) -> bool {
        for source in sky.possible() {
            if self.interchangeable == 1 || source.satellite % self.interchangeable == 0 {
                self.finder
                    .follow(sky, source, self.found.floor_revs(), limit_revs);
            }
        }
        let mut suspects = std::mem::take(&mut self.finder.suspects);
        let was_cut_short = suspects.iter().any(|suspect| suspect.closing.is_none());
        suspects.retain_mut(|suspect| {
            suspect.tighten(sky, self.found.floor_revs());
            suspect.bound_revs > self.found.floor_revs()
        });
        suspects.sort_by(|a, b| b.bound_revs.total_cmp(&a.bound_revs));
        self.found.stop_revs = was_cut_short.then(|| reaching_revs(sky, limit_revs));
        for mut suspect in suspects.drain(..) {
            self.found.examine(sky, &mut suspect);
            if self.found.has_stopped() {
                break;
            }
        }
        self.found.stop_revs = None;
        self.finder.suspects = suspects;
        was_cut_short
    }
}
