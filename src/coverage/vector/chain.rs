//! The gaps at one latitude, for any traces: each is followed to its k-th next look.

use std::cell::Cell;

use fearless_simd::{Level, dispatch, f64x8, prelude::*};

use super::curve::{NODES, WEIGHTS, by_sign, extent_of};
use super::follow::{Buffers, Follower, Piece};
use super::patch::Patch;
use super::queue::INSTANT;
use super::scene::{Placed, Scene};
use super::trace::SLIVER;
use crate::coverage::gaps::{Batch, Gaps};
use crate::numeric::nearest;

/// How revolutions and turns become hours and frequencies.
#[derive(Clone, Copy)]
pub struct Scale {
    pub revolution_h: f64,
    /// The frequency of a whole turn of one plane.
    pub per_hour: f64,
    /// The revolutions that the clock skips each night.
    pub night: f64,
    pub horizon: f64,
    /// With few latitudes to average over, a slanted piece needs more samples for a quantile to be right.
    pub fine: bool,
    /// The picture run backwards is itself, with traces 0 and 1, and 2 and 3, exchanged.
    pub is_reversible: bool,
}

impl Scale {
    /// How many times the gaps from one trace to another count: of two that mirror each other, only one is sampled.
    #[inline(always)]
    fn copies(&self, from: usize, to: usize) -> f64 {
        if self.is_reversible { f64::from((from <= to ^ 1) as u8 + (from < to ^ 1) as u8) } else { 1.0 }
    }
}

/// A patch of a source on its way to the k-th look.
#[derive(Clone, Copy)]
struct Link {
    /// In the frame of `reached`, as is `origin`.
    patch: Patch,
    origin: Placed,
    reached: Placed,
    looks: u32,
}

/// Adds the gaps of the scene. False if some outlasted the horizon.
pub fn add_gaps(scene: Scene, looks: u32, scale: Scale, gaps: &mut Gaps) -> bool {
    thread_local!(static SPARE: Cell<(Buffers, Vec<Link>)> = Cell::default());
    let ((buffers, mut links), level) = (SPARE.take(), Level::new());
    let (mut follower, mut complete) = (Follower::new(scene, looks > 1, buffers), true);
    for entry in scene.lattice.sources() {
        for trace in 0..scene.traces.len() {
            scene.each_part(entry, trace, |part| {
                let origin = Placed { trace, entry, shift: 0.0, delay: 0.0, noon: part.noon };
                let patch = Patch { west: part.west, east: part.east, first: 0, end: scene.lattice.shared };
                links.push(Link { patch, origin, reached: origin, looks: 0 });
            });
        }
        while let Some(link) = links.pop() {
            // Looks that overlap for ever are one look, and no gap.
            if -link.origin.delay > scale.horizon * f64::from(looks) {
                continue;
            }
            let mut step = Step { scene: &scene, link, looks, scale, gaps, links: &mut links };
            dispatch!(level, simd => {complete &= follower.follow(link.reached, link.patch, scale.horizon);step.take(simd, &follower.buffers.pieces)});
        }
    }
    SPARE.set((follower.buffers, links));
    complete
}

/// What becomes of the pieces of one link: gaps, or links to follow further.
struct Step<'s> {
    scene: &'s Scene<'s>,
    link: Link,
    looks: u32,
    scale: Scale,
    gaps: &'s mut Gaps,
    links: &'s mut Vec<Link>,
}

impl Step<'_> {
    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, pieces: &[Piece]) {
        let (scene, reached) = (self.scene, self.link.reached);
        for Piece { patch, next, .. } in pieces {
            let (from, to) = (&scene.traces[reached.trace], &scene.traces[next.trace]);
            if self.looks == 1 && self.scale.copies(reached.trace, next.trace) == 0.0 {
                continue;
            }
            let is_apart = next.delay + to.starts.0 - from.ends.1 > 2.0 * INSTANT;
            if is_apart || to.curve.is_none() {
                self.advance(simd, *patch, next, is_apart);
            } else {
                self.split(simd, *patch, next);
            }
        }
    }

    /// A look that overlaps the last one is no new look.
    #[inline(never)]
    fn split<S: Simd>(&mut self, simd: S, patch: Patch, next: &Placed) {
        let (scene, reached) = (self.scene, self.link.reached);
        let wait = |x| scene.wait(&reached, next, x).map(|wait| wait - 2.0 * INSTANT);
        by_sign(patch.west, patch.east, wait, |west, east, is_new| {
            simd.vectorize(
                #[inline(always)]
                || self.advance(simd, Patch { west, east, ..patch }, next, is_new),
            );
        });
    }

    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, patch: Patch, next: &Placed, is_new: bool) {
        let count = self.link.looks + u32::from(is_new);
        if is_new && count + 1 >= self.looks {
            let batch = if count == self.looks { &mut self.gaps.whole } else { &mut self.gaps.shorter };
            record(simd, self.scene, [&self.link.origin, next], patch, &self.scale, batch);
        }
        if (1..self.looks).contains(&count) && patch.east - patch.west > SLIVER {
            self.links.push(moved(self.scene, Link { patch, looks: count, ..self.link }, *next));
        }
    }
}

/// The link in the frame of the look that it has just reached.
fn moved(scene: &Scene, link: Link, next: Placed) -> Link {
    let (step, entry) = if scene.lattice.shared == 1 {
        (0, next.entry)
    } else {
        (scene.lattice.entries[next.entry].rank, link.reached.entry)
    };
    let Link { patch, origin, looks, .. } = link;
    Link {
        patch: Patch {
            west: patch.west - next.shift,
            east: patch.east - next.shift,
            first: patch.first + step,
            end: patch.end + step,
        },
        origin: Placed { shift: origin.shift - next.shift, delay: origin.delay - next.delay, ..origin },
        reached: Placed { entry, shift: 0.0, delay: 0.0, ..next },
        looks,
    }
}

#[inline(always)]
fn record<S: Simd>(simd: S, scene: &Scene, [from, to]: [&Placed; 2], patch: Patch, scale: &Scale, batch: &mut Batch) {
    let (width, planes) = (patch.east - patch.west, f64::from(patch.end - patch.first));
    let nights =
        || nearest(scene.lattice.spacing * (to.delay - from.delay) + to.noon + to.shift - from.noon - from.shift);
    let (skipped, per_hour) = (
        if scale.night > 0.0 { nights() * scale.night } else { 0.0 },
        width * planes * scale.per_hour * scale.copies(from.trace, to.trace),
    );
    let (first, last) = (&scene.traces[from.trace], &scene.traces[to.trace]);
    if last.curve.is_none() {
        return batch
            .push((to.delay + last.starts.0 - from.delay - first.ends.0 - skipped) * scale.revolution_h, per_hour);
    } else if width <= SLIVER {
        return;
    }
    let (mut part, mut parts, mut share) = (0.0, 0.0, 1.0);
    loop {
        let x = (f64x8::from_slice(simd, &NODES) + part) * (width * share) + patch.west;
        let waits = scene.times_in(to, x, -1.0) - scene.times_in(from, x, 1.0);
        if parts == 0.0 {
            let spread = (waits[0] - waits[3]).abs() + (waits[4] - waits[7]).abs();
            // F has a kink where a gap equals the window; its error goes as the spread times the frequency.
            let mut squared = spread * width * planes * 100.0;
            if scale.fine {
                squared = squared
                    .max((100.0 * spread / extent_of(waits.to_array()).1.max(INSTANT)).powi(2) * scene.lattice.period);
            }
            if squared > scene.lattice.period {
                parts = (squared / scene.lattice.period).sqrt().ceil().min(32.0);
                share = 1.0 / parts;
                continue;
            }
        }
        let weights = f64x8::from_slice(simd, &WEIGHTS) * (per_hour * share);
        let hours = ((waits - skipped) * scale.revolution_h).max(f64x8::splat(simd, 0.0));
        batch.push_lanes(hours.to_array(), weights.to_array());
        part += 1.0;
        if part >= parts {
            return;
        }
    }
}
