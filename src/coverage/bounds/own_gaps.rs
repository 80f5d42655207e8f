//! The gaps of one satellite alone, and the waits that its errors let it miss.
//!
//! The satellite is at node 0 and phase 0. A wait is known by the spot where it starts. A gap holds
//! the waits of length L that start between its floor and L under its ceiling. A node error moves
//! those spots by (δλ, 0) and a phase error by (l·δτ, −δτ). A gap is shortened before it is grown,
//! so that one error serves both ends of a wait.

use std::ops::ControlFlow;

use super::picture::Picture;
use super::polygon::{HalfPlane, Spot};
use super::slab::TimeLine;
use super::sweep::{Stretch, UNREACHED, WaitSweep, WaitWindow};
use crate::numeric::{floor, greater, lesser};

/// Gaps are filed by longitude in this many columns, each about as wide as a slab.
const COLUMNS: i64 = 64;
/// Gaps that start this many revolutions too early are kept as well, so that none is lost to the
/// order that the sweep gives to ties.
const TIE_ROOM: f64 = 1e-6;

/// The errors that each satellite may have, either way.
#[derive(Clone, Copy, Debug)]
pub struct ErrorBox {
    pub node_turns: f64,
    pub phase_rev: f64,
    /// l.
    pub spacing: f64,
}

impl ErrorBox {
    /// The most that an error moves a trace in longitude.
    #[inline]
    pub fn sideways(self) -> f64 {
        self.node_turns + self.spacing.abs() * self.phase_rev
    }

    /// The most that an error adds to `normal`·p.
    #[inline]
    fn reach(self, normal: Spot) -> f64 {
        self.node_turns * normal.x.abs()
            + self.phase_rev * (self.spacing * normal.x - normal.t).abs()
    }
}

/// A piece of a gap, with a straight floor and a straight ceiling.
#[derive(Clone, Copy, Debug)]
pub struct GapPiece {
    west: f64,
    east: f64,
    floor: TimeLine,
    ceiling: TimeLine,
}

impl GapPiece {
    fn moved(self, east: f64, later: f64) -> Self {
        Self {
            west: self.west + east,
            east: self.east + east,
            floor: self.floor.moved(east, later),
            ceiling: self.ceiling.moved(east, later),
        }
    }

    /// The earliest and the latest time that hold all of [`Self::starts`] between two longitudes.
    #[inline]
    pub fn start_times(
        &self,
        [west, east]: [f64; 2],
        length: f64,
        errors: ErrorBox,
    ) -> Option<(f64, f64)> {
        let west = greater(self.west, west - errors.sideways());
        let east = lesser(self.east, east + errors.sideways());
        let top = self.ceiling.moved(0.0, -length);
        let room = top.minus(self.floor);
        if east < west || (room.at(west) < 0.0 && room.at(east) < 0.0) {
            return None;
        }
        let earliest = lesser(self.floor.at(west), self.floor.at(east)) - errors.phase_rev;
        let latest = greater(top.at(west), top.at(east)) + errors.phase_rev;
        Some((greater(earliest, 0.0), lesser(latest, 1.0)))
    }

    /// The sides of the polygon in which a wait of `length` can start and, with some error, lie in
    /// this piece. It is the sum of a trapezium and a parallelogram, so it has the sides of both.
    /// Only the starts from time 0 to time 1 are kept.
    #[inline]
    pub fn starts(&self, length: f64, errors: ErrorBox) -> Option<[HalfPlane; 8]> {
        let top = self.ceiling.moved(0.0, -length);
        let (west, east) = top.minus(self.floor).positive_part(self.west, self.east);
        if east <= west {
            return None;
        }
        let corner = |x: f64, line: TimeLine| Spot { x, t: line.at(x) };
        let low = [corner(west, self.floor), corner(east, self.floor)];
        let high = [corner(west, top), corner(east, top)];
        let side = |x: f64, t: f64| {
            let normal = Spot { x, t };
            let [one, other] = if t > 0.0 { high } else { low };
            let limit = greater(normal.dot(one), normal.dot(other)) + errors.reach(normal);
            HalfPlane { normal, limit }
        };
        let mut latest = side(0.0, 1.0);
        latest.limit = lesser(latest.limit, 1.0);
        let mut earliest = side(0.0, -1.0);
        earliest.limit = lesser(earliest.limit, 0.0);
        Some([
            latest,
            earliest,
            side(1.0, 0.0),
            side(-1.0, 0.0),
            side(self.floor.slope, -1.0),
            side(-top.slope, 1.0),
            side(1.0, errors.spacing),
            side(-1.0, -errors.spacing),
        ])
    }
}

/// A piece in one of the columns that it can reach.
#[derive(Clone, Copy, Debug)]
struct FiledPiece {
    piece: GapPiece,
    /// The least and the greatest longitude and time that it can reach.
    extent: [Spot; 2],
    is_first_column: bool,
}

/// The gaps that can hold a wait that starts from time 0 to time 1.
#[derive(Debug)]
pub struct OwnGaps {
    columns: Vec<Vec<FiledPiece>>,
    errors: ErrorBox,
}

fn column_of(x: f64) -> i64 {
    floor(x * COLUMNS as f64) as i64
}

impl OwnGaps {
    /// From the picture of the satellite. They hold for waits of up to `longest_rev`.
    pub fn new(
        picture: &Picture,
        sweep: &mut WaitSweep,
        errors: ErrorBox,
        longest_rev: f64,
    ) -> Self {
        let mut gaps = Self {
            columns: vec![Vec::new(); COLUMNS as usize],
            errors,
        };
        let first = -errors.phase_rev;
        let last = 1.0 + errors.phase_rev;
        let window = WaitWindow {
            above: 0.0,
            up_to: last - first + longest_rev + 2.0 * TIE_ROOM,
        };
        let piece = |stretch: &Stretch, lap: f64| {
            let moved = GapPiece {
                west: stretch.west,
                east: stretch.east,
                floor: stretch.floor,
                ceiling: TimeLine {
                    at_zero: stretch.floor.at_zero + stretch.wait.at_zero,
                    slope: stretch.floor.slope + stretch.wait.slope,
                },
            }
            .moved(-lap * picture.drift, lap);
            if stretch.wait == TimeLine::level(UNREACHED) {
                let ceiling = TimeLine::level(last + longest_rev + 1.0);
                return GapPiece { ceiling, ..moved };
            }
            moved
        };
        // A gap that is open at the first time is taken to start then.
        for stretch in sweep.follow_from_time(picture, first, window).stretches {
            gaps.file(piece(stretch, 0.0));
        }
        for source in 0..picture.sightings.len() {
            for stretch in sweep.follow(picture, source, window).stretches {
                let [one, other] = [stretch.west, stretch.east].map(|x| stretch.floor.at(x));
                let first_lap = (first - TIE_ROOM - one.max(other)).ceil() as i64;
                let last_lap = floor(last - one.min(other)) as i64;
                for lap in first_lap..=last_lap {
                    gaps.file(piece(stretch, lap as f64));
                }
            }
        }
        gaps
    }

    fn file(&mut self, piece: GapPiece) {
        let sideways = self.errors.sideways();
        let first = column_of(piece.west - sideways);
        for column in first..=column_of(piece.east + sideways) {
            let piece = piece.moved(-column.div_euclid(COLUMNS) as f64, 0.0);
            let at_ends = |line: TimeLine| [line.at(piece.west), line.at(piece.east)];
            let floors = at_ends(piece.floor);
            let ceilings = at_ends(piece.ceiling);
            let least = Spot {
                x: piece.west - sideways,
                t: floors[0].min(floors[1]) - self.errors.phase_rev,
            };
            let greatest = Spot {
                x: piece.east + sideways,
                t: ceilings[0].max(ceilings[1]) + self.errors.phase_rev,
            };
            self.columns[column.rem_euclid(COLUMNS) as usize].push(FiledPiece {
                piece,
                extent: [least, greatest],
                is_first_column: column == first,
            });
        }
    }

    /// How much is filed, as a measure of memory.
    pub fn size(&self) -> usize {
        self.columns.iter().map(Vec::len).sum()
    }

    /// A piece that can hold the wait from a spot, and the whole turns by which it lies east.
    #[inline]
    pub fn holding(&self, start: Spot, length: f64) -> Option<(&GapPiece, f64)> {
        let column = column_of(start.x);
        let turns = column.div_euclid(COLUMNS) as f64;
        let spot = start.plus(Spot { x: -turns, t: 0.0 });
        for filed in &self.columns[column.rem_euclid(COLUMNS) as usize] {
            if filed.may_hold([spot, spot], length)
                && let Some(sides) = filed.piece.starts(length, self.errors)
                && sides.iter().all(|side| side.excess(spot) <= 0.0)
            {
                return Some((&filed.piece, turns));
            }
        }
        None
    }

    /// Visits, in the same form, each piece that may hold a wait that starts within an extent, until
    /// one is enough.
    #[inline]
    pub fn visit_near<'a>(
        &'a self,
        [least, greatest]: [Spot; 2],
        length: f64,
        mut visit: impl FnMut(&'a GapPiece, f64) -> ControlFlow<()>,
    ) {
        let first = column_of(least.x);
        for column in first..column_of(greatest.x) + 1 {
            let turns = column.div_euclid(COLUMNS) as f64;
            let back = Spot { x: -turns, t: 0.0 };
            let extent = [least.plus(back), greatest.plus(back)];
            for filed in &self.columns[column.rem_euclid(COLUMNS) as usize] {
                if (filed.is_first_column | (column == first)) & filed.may_hold(extent, length)
                    && visit(&filed.piece, turns).is_break()
                {
                    return;
                }
            }
        }
    }
}

impl FiledPiece {
    #[inline]
    fn may_hold(&self, [least, greatest]: [Spot; 2], length: f64) -> bool {
        let [own_least, own_greatest] = self.extent;
        (least.x <= own_greatest.x)
            & (own_least.x <= greatest.x)
            & (least.t + length <= own_greatest.t)
            & (own_least.t <= greatest.t)
    }
}
