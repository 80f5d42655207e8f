//! Follows one trace upward in time, and cuts it into pieces that each have one next look.

use std::array::from_fn;

use super::curve::{Lanes, by_sign, nodes};
use super::queue::{Arrival, INSTANT, Queue};
use super::scene::{Placed, Scene};
use super::trace::SLIVER;
use crate::numeric::floor;

/// A stretch of longitude, in the planes `first..end` of those that the source stands for.
#[derive(Clone, Copy, Debug)]
pub struct Patch {
    pub west: f64,
    pub east: f64,
    pub first: i32,
    pub end: i32,
}

impl Patch {
    #[inline(always)]
    fn meet(&self, other: &Self) -> Option<Self> {
        // Plain comparisons: `f64::max` also looks for NaN.
        let west = if self.west > other.west { self.west } else { other.west };
        let east = if self.east < other.east { self.east } else { other.east };
        let common = Self { west, east, first: self.first.max(other.first), end: self.end.min(other.end) };
        ((east - west > SLIVER) & (common.first < common.end)).then_some(common)
    }

    /// What is left of it without `hole`, which lies inside it and reaches one end of its planes.
    #[inline(always)]
    fn each_remnant(&self, hole: &Self, mut keep: impl FnMut(Self)) {
        if hole.west - self.west > SLIVER {
            keep(Self { east: hole.west, ..*self });
        }
        if self.east - hole.east > SLIVER {
            keep(Self { west: hole.east, ..*self });
        }
        if hole.first > self.first {
            keep(Self { first: self.first, end: hole.first, ..*hole });
        } else if hole.end < self.end {
            keep(Self { first: hole.end, end: self.end, ..*hole });
        }
    }
}

/// A patch with the first next look found so far, which starts by `due` at the latest.
#[derive(Clone, Copy)]
struct Held {
    patch: Patch,
    next: Placed,
    due: f64,
}

pub struct Follower<'a> {
    scene: Scene<'a>,
    queue: Queue<'a>,
    source: Placed,
    /// The least and the greatest time at which the source's looks end.
    ends: (f64, f64),
    /// Whether a patch that is still in view when the source ends is of any further use.
    keep_overlaps: bool,
    open: Vec<Patch>,
    held: Vec<Held>,
    stretches: Vec<(f64, f64, bool)>,
    /// The result: each patch with the look that follows it.
    pub found: Vec<(Patch, Placed)>,
}

impl<'a> Follower<'a> {
    pub fn new(scene: Scene<'a>, keep_overlaps: bool) -> Self {
        Self {
            scene,
            queue: Queue::new(scene.lattice),
            source: Placed { trace: 0, entry: 0, shift: 0.0, delay: 0.0, noon: 0.0 },
            ends: (0.0, 0.0),
            keep_overlaps,
            open: Vec::with_capacity(16),
            held: Vec::new(),
            stretches: Vec::new(),
            found: Vec::with_capacity(32),
        }
    }

    /// Fills `found` for a source that is not moved. False if part of it has no next look before the `horizon`.
    pub fn follow(&mut self, source: Placed, patch: Patch, horizon: f64) -> bool {
        let (scene, trace) = (self.scene, &self.scene.traces[source.trace]);
        // Dusk, or leaving out durations, ends a look early.
        let cut_short = scene.lit.is_some() || !scene.durations;
        (self.source, self.ends) = (source, (if cut_short { trace.starts.0 } else { trace.ends.0 }, trace.ends.1));
        self.found.clear();
        self.open.clear();
        self.open.push(patch);
        self.queue.start(scene.traces, scene.lattice.entries[source.entry], self.ends.0, patch.east - patch.west);
        let (mut stretch, mut until) = ((patch.west, patch.east), horizon);
        while let Some(arrival) = self.queue.next(stretch, until) {
            let mut index = 0;
            while let Some(held) = self.held.get(index) {
                if held.due <= arrival.earliest {
                    self.found.push((held.patch, held.next));
                    self.held.swap_remove(index);
                } else {
                    index += 1;
                }
            }
            self.offer(arrival, stretch);
            stretch = (f64::INFINITY, f64::NEG_INFINITY);
            for patch in self.open.iter().chain(self.held.iter().map(|held| &held.patch)) {
                stretch.0 = if patch.west < stretch.0 { patch.west } else { stretch.0 };
                stretch.1 = if patch.east > stretch.1 { patch.east } else { stretch.1 };
            }
            if self.open.is_empty() {
                until = self.held.iter().map(|held| held.due).fold(f64::NEG_INFINITY, f64::max);
            }
        }
        self.found.extend(self.held.drain(..).map(|held| (held.patch, held.next)));
        self.open.is_empty()
    }

    #[inline(always)]
    fn offer(&mut self, arrival: Arrival, (west, east): (f64, f64)) {
        let (scene, Arrival { entry, trace, delay, .. }) = (self.scene, arrival);
        let shared = scene.lattice.shared;
        let step = if shared == 1 { 0 } else { scene.lattice.entries[entry].rank };
        let shift = self.queue.shift(entry, delay);
        scene.each_part(entry, trace, |part| {
            let mut shift = shift - floor(shift + part.east - west);
            while part.west + shift < east {
                let cover =
                    Patch { west: part.west + shift, east: part.east + shift, first: -step, end: shared - step };
                self.contest(Placed { trace, entry, shift, delay, noon: part.noon }, cover, arrival.earliest);
                shift += 1.0;
            }
        });
    }

    /// Looks that end together are put in one order, so that exactly one of them is the last.
    #[inline(always)]
    fn tie_break(&self, rival: &Placed) -> f64 {
        let rank = |placed: &Placed| (self.scene.lattice.entries[placed.entry].rank, placed.trace);
        let later = if rival.delay.abs() > INSTANT { rival.delay > 0.0 } else { rank(rival) > rank(&self.source) };
        if later { INSTANT } else { -INSTANT }
    }

    /// Gives `rival` every part of `cover` where it ends after the source and starts before any other look found.
    #[inline(always)]
    fn contest(&mut self, rival: Placed, cover: Patch, earliest: f64) {
        let trace = &self.scene.traces[rival.trace];
        if trace.curve.is_some() {
            return self.contest_curved(rival, cover, earliest);
        }
        if earliest - self.ends.1 + self.tie_break(&rival) <= 0.0 {
            return;
        }
        // Flat traces arrive in order of time, so the first to come has won.
        for index in (0..self.open.len()).rev() {
            if let Some(common) = self.open[index].meet(&cover) {
                self.open.swap_remove(index).each_remnant(&common, |patch| self.open.push(patch));
                self.found.push((common, rival));
            }
        }
    }

    fn contest_curved(&mut self, rival: Placed, cover: Patch, earliest: f64) {
        let (scene, source) = (self.scene, self.source);
        let is_source = rival.delay.abs() < INSTANT
            && (rival.entry, rival.trace, rival.noon) == (source.entry, source.trace, source.noon);
        if is_source {
            return;
        }
        if earliest > self.ends.1 + INSTANT {
            return self.claim(rival, cover, false);
        }
        let own = &scene.traces[source.trace];
        let bias = self.tie_break(&rival);
        let lead = |x: Lanes| {
            let (own, other) = (scene.times(&source, x, 1.0), scene.times(&rival, x, 1.0));
            from_fn(|lane| other[lane] - own[lane] + bias)
        };
        let (west, east) = (cover.west.max(own.west), cover.east.min(own.east));
        let wanted =
            self.open.iter().chain(self.held.iter().map(|held| &held.patch)).any(|patch| patch.meet(&cover).is_some());
        if wanted {
            let may_overlap = scene.durations && !self.keep_overlaps;
            by_sign(west, east, lead, |west, east, later| {
                if later {
                    self.claim(rival, Patch { west, east, ..cover }, may_overlap);
                }
            });
        }
    }

    /// `rival` ends after the source all over `cover`.
    fn claim(&mut self, rival: Placed, cover: Patch, may_overlap: bool) {
        let scene = self.scene;
        let contested = self.held.len();
        for index in (0..contested).rev() {
            let held = self.held[index];
            let Some(common) = held.patch.meet(&cover) else { continue };
            let lead = |x: Lanes| {
                let (old, new) = (scene.times(&held.next, x, -1.0), scene.times(&rival, x, -1.0));
                from_fn(|lane| old[lane] - new[lane] - INSTANT)
            };
            let mut stretches = std::mem::take(&mut self.stretches);
            stretches.clear();
            by_sign(common.west, common.east, lead, |west, east, wins| stretches.push((west, east, wins)));
            if stretches.iter().any(|stretch| stretch.2) {
                self.held.swap_remove(index);
                held.patch.each_remnant(&common, |patch| self.held.push(Held { patch, ..held }));
                for &(west, east, wins) in stretches.iter().filter(|stretch| stretch.1 - stretch.0 > SLIVER) {
                    let patch = Patch { west, east, ..common };
                    if wins { self.hold(patch, rival, may_overlap) } else { self.held.push(Held { patch, ..held }) }
                }
            }
            self.stretches = stretches;
        }
        for index in (0..self.open.len()).rev() {
            if let Some(common) = self.open[index].meet(&cover) {
                self.open.swap_remove(index).each_remnant(&common, |patch| self.open.push(patch));
                self.hold(common, rival, may_overlap);
            }
        }
    }

    #[inline(always)]
    fn hold(&mut self, patch: Patch, next: Placed, may_overlap: bool) {
        let (scene, trace) = (self.scene, &self.scene.traces[next.trace]);
        let x = || nodes(patch.west, patch.east);
        if may_overlap && scene.wait(&self.source, &next, x()).iter().all(|&wait| wait <= 0.0) {
            return;
        }
        let cut_short = scene.lit.is_some() || !scene.durations;
        let mut due = next.delay + if cut_short { trace.ends.1 } else { trace.starts.1 };
        // In a crowded sky a tighter bound saves many contests.
        if (trace.starts.1 - trace.starts.0) * scene.lattice.entries.len() as f64 > scene.lattice.period {
            let (low, high) = crate::numeric::extent(scene.times(&next, x(), -1.0));
            due = high + 0.05 * (high - low);
        }
        self.held.push(Held { patch, next, due });
    }
}
