//! The gaps at one latitude, for any traces: each is followed to its k-th next look.

use super::curve::{WEIGHTS, by_sign, nodes};
use super::follow::{Follower, Patch};
use super::queue::INSTANT;
use super::scene::{Placed, Scene};
use super::trace::SLIVER;
use crate::coverage::gaps::{Batch, Gaps};
use crate::numeric::{extent, nearest};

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
    let mut follower = Follower::new(scene, looks > 1);
    let mut links = Vec::new();
    let mut complete = true;
    let (lattice, mut sources) = (scene.lattice, scene.lattice.sources().peekable());
    let home = sources.peek().copied().unwrap_or(0);
    for entry in sources.take(if lattice.shared == 1 { usize::MAX } else { 1 }) {
        for trace in 0..scene.traces.len() {
            scene.each_part(entry, trace, |part| {
                let origin = Placed { trace, entry, shift: 0.0, delay: 0.0, noon: part.noon };
                let patch = Patch { west: part.west, east: part.east, first: 0, end: lattice.shared };
                links.push(Link { patch, origin, reached: origin, looks: 0 });
            });
        }
        while let Some(link) = links.pop() {
            // Looks that overlap for ever are one look, and no gap.
            if -link.origin.delay > scale.horizon * f64::from(looks) {
                continue;
            }
            complete &= follower.follow(link.reached, link.patch, scale.horizon);
            for &(patch, next) in &follower.found {
                let mut advance = |west: f64, east: f64, is_new: bool| {
                    let (patch, count) = (Patch { west, east, ..patch }, link.looks + u32::from(is_new));
                    if is_new && count + 1 >= looks {
                        let batch = if count == looks { &mut gaps.whole } else { &mut gaps.shorter };
                        record(&scene, &link.origin, &next, patch, scale, batch);
                    }
                    if (1..looks).contains(&count) && east - west > SLIVER {
                        links.push(moved(&scene, home, Link { patch, looks: count, ..link }, next));
                    }
                };
                let (from, to) = (&scene.traces[link.reached.trace], &scene.traces[next.trace]);
                let apart = next.delay + to.starts.0 - from.ends.1 > 2.0 * INSTANT;
                if apart || to.curve.is_none() {
                    advance(patch.west, patch.east, apart);
                } else {
                    let wait = |x| scene.wait(&link.reached, &next, x).map(|wait| wait - 2.0 * INSTANT);
                    by_sign(patch.west, patch.east, wait, advance);
                }
            }
        }
    }
    complete
}

/// The link in the frame of the look that it has just reached.
fn moved(scene: &Scene, home: usize, link: Link, next: Placed) -> Link {
    let (step, entry) =
        if scene.lattice.shared == 1 { (0, next.entry) } else { (scene.lattice.entries[next.entry].rank, home) };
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
fn record(scene: &Scene, from: &Placed, to: &Placed, patch: Patch, scale: Scale, batch: &mut Batch) {
    let (width, planes) = (patch.east - patch.west, f64::from(patch.end - patch.first));
    let nights = nearest(scene.lattice.spacing * (to.delay - from.delay) + to.noon + to.shift - from.noon - from.shift);
    let hours = |wait: f64| (wait - nights * scale.night) * scale.revolution_h;
    let per_hour = width * planes * scale.per_hour;
    let (first, last) = (&scene.traces[from.trace], &scene.traces[to.trace]);
    if last.curve.is_none() {
        return batch.push(hours(to.delay + last.starts.0 - from.delay - first.ends.0), per_hour);
    }
    if width <= SLIVER {
        return;
    }
    let waits = scene.wait(from, to, nodes(patch.west, patch.east));
    let spread = (waits[0] - waits[3]).abs() + (waits[4] - waits[7]).abs();
    // F has a kink where a gap equals the window; its error goes as the spread times the frequency.
    let mut parts = (spread * width * planes / scene.lattice.period * 100.0).sqrt();
    if scale.fine {
        parts = parts.max(100.0 * spread / extent(waits).1.max(INSTANT));
    }
    if parts <= 1.0 {
        return batch.push_lanes(waits.map(hours), WEIGHTS.map(|weight| weight * per_hour));
    }
    let parts = parts.ceil().min(32.0);
    for part in 0..parts as u32 {
        let west = patch.west + width * f64::from(part) / parts;
        let waits = scene.wait(from, to, nodes(west, west + width / parts));
        batch.push_lanes(waits.map(hours), WEIGHTS.map(|weight| weight * per_hour / parts));
    }
}
