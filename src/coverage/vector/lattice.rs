//! When and where a constellation's satellites cross their nodes.
//!
//! A satellite with node λ that crosses it at time τ does so over the longitude λ − l·τ. M satellites evenly spread
//! in a plane are one that crosses every 1/M revolution.

use std::cell::OnceCell;

use super::index::Index;
use super::roster::Roster;
use crate::constellation::{Constellation, Equidistant, Member};
use crate::numeric::{floor, fraction};

/// One plane, or one satellite of an irregular constellation.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// The first crossing, within one period.
    pub time: f64,
    /// Turns.
    pub node: f64,
    /// Its place in the constellation; in a shared lattice, its plane less that of the source.
    pub rank: i32,
}

pub struct Lattice {
    /// In order of time.
    pub entries: Vec<Entry>,
    pub per_plane: f64,
    pub period: f64,
    pub spacing: f64,
    /// How many planes one source stands for. Equidistant planes all see the same neighbours, and differ only in how
    /// many of them exist on each side.
    pub shared: i32,
    indexes: [OnceCell<Index>; 8],
    roster: OnceCell<Roster>,
}

impl Lattice {
    fn new(members: impl Iterator<Item = (i32, Member)>, per_plane: u32, spacing: f64, shared: i32) -> Self {
        let count = f64::from(per_plane);
        let entry = |(rank, member): (i32, Member)| Entry {
            time: fraction(-member.phase_deg / 360.0 * count) / count,
            node: fraction(member.node_deg / 360.0),
            rank,
        };
        let mut entries: Vec<Entry> = members.map(entry).collect();
        entries.sort_unstable_by(|a, b| a.time.total_cmp(&b.time).then(a.rank.cmp(&b.rank)));
        Self {
            entries,
            per_plane: count,
            period: 1.0 / count,
            spacing,
            shared,
            indexes: Default::default(),
            roster: OnceCell::new(),
        }
    }

    /// An entry for each plane or member.
    pub fn listed(constellation: &Constellation, spacing: f64) -> Self {
        match constellation {
            Constellation::Members(members) => Self::new((0..).zip(members.iter().copied()), 1, spacing, 1),
            Constellation::Equidistant(structure) => {
                let leaders = (0..structure.planes as i32).map(|plane| (plane, structure.leader(plane)));
                Self::new(leaders, structure.per_plane, spacing, 1)
            }
        }
    }

    /// An entry for each difference between two planes.
    pub fn shared(structure: &Equidistant, spacing: f64) -> Self {
        let structure = Equidistant { first: Member { node_deg: 0.0, phase_deg: 0.0 }, ..*structure };
        let planes = structure.planes as i32;
        Self::new(
            (1 - planes..planes).map(|plane| (plane, structure.leader(plane))),
            structure.per_plane,
            spacing,
            planes,
        )
    }

    /// Those of a source's planes for which an entry exists, as a range.
    #[inline(always)]
    pub fn planes_reached(&self, entry: usize) -> (i32, i32) {
        let step = if self.shared == 1 { 0 } else { self.entries[entry].rank };
        (-step, self.shared - step)
    }

    /// The entries whose traces are followed.
    pub fn sources(&self) -> impl Iterator<Item = usize> {
        (0..self.entries.len()).filter(|&index| self.shared == 1 || self.entries[index].rank == 0)
    }

    /// The first crossing not before `time`: its entry, and when its lap starts.
    #[inline(always)]
    pub fn first_from(&self, time: f64) -> (usize, f64) {
        let lap = floor(time * self.per_plane) * self.period;
        let is_before = |entry: &Entry| entry.time < time - lap;
        // Walking past a few is quicker than bisecting them.
        let before = match self.entries.len() {
            ..=8 => self.entries.iter().take_while(|entry| is_before(entry)).count(),
            _ => self.entries.partition_point(is_before),
        };
        match before {
            index if index == self.entries.len() => (0, lap + self.period),
            index => (index, lap),
        }
    }

    pub fn roster(&self) -> &Roster {
        self.roster.get_or_init(|| Roster::new(self))
    }

    /// The crossings of 4^`level` laps, by longitude.
    pub fn index(&self, level: usize) -> &Index {
        let level = level.min(self.indexes.len() - 1);
        self.indexes[level].get_or_init(|| Index::new(self, 1 << (2 * level)))
    }
}
