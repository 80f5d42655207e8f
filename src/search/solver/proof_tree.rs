//! The state of a branch and bound: the boxes still open, and what the closed ones have shown.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use serde::{Deserialize, Serialize};

use crate::ordering::OrderBy;
use crate::search::bounds::{BoxNotes, SearchBox};
use crate::search::outcome::Finalist;
use crate::search::problem::Scenario;
use crate::search::scores::{ScoredBatch, Solution};
use crate::search::space::{Interval, Point};

/// With so many open boxes, about 15 MB in a checkpoint, new ones are finished depth first. Memory
/// then stays flat, however long a proof runs.
const MOST_QUEUED: usize = 1 << 17;
/// Half as many closed boxes may wait on the shelf. Later ones leave only their bound.
const MOST_SHELVED: usize = 1 << 16;
/// Each suspect costs every later bound a little, and only the newest few still rule boxes out.
const MOST_SUSPECTS: usize = 4;

#[derive(Clone, Serialize, Deserialize)]
pub struct OpenBox {
    /// No point of the box has a lower objective.
    pub at_least: f64,
    /// An index into the tree's cells.
    pub cell: usize,
    pub sides: Vec<Interval>,
    pub notes: BoxNotes,
}

#[derive(Serialize, Deserialize)]
struct QueuedBox {
    serial: u64,
    open: OpenBox,
}

/// The least bound comes out of the heap first, and of equals the oldest, which is the largest.
impl Ord for QueuedBox {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_bound = other.open.at_least.total_cmp(&self.open.at_least);
        by_bound.then(other.serial.cmp(&self.serial))
    }
}

impl PartialOrd for QueuedBox {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for QueuedBox {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for QueuedBox {}

/// Why a box needs no more work.
#[derive(Clone, Copy, PartialEq)]
pub enum Closure {
    /// It holds nothing much better than the best point.
    Bounded,
    /// It cannot be halved.
    Indivisible,
    /// It holds no feasible point.
    Infeasible,
}

#[derive(Serialize, Deserialize)]
pub struct ProofTree {
    pub cells: Vec<Point>,
    queue: BinaryHeap<QueuedBox>,
    overflow: Vec<OpenBox>,
    queued_so_far: u64,
    /// Closed boxes that may hold points nearly as good as the best, and so may be opened again.
    shelf: Vec<OpenBox>,
    least_shelved: Option<f64>,
    /// The least bound of the boxes that are closed for good: those that may hold feasible points,
    /// and those that do not.
    least_bounded: Option<f64>,
    least_infeasible: Option<f64>,
    /// While it is set, only a bound of at least this closes a box.
    wanted_bound: Option<f64>,
    /// The best feasible point.
    pub best: Option<Finalist>,
    /// A point that beats it on the sampled cases, and has yet to be tried in all.
    pub contender: Option<Solution>,
    /// How many boxes had been bounded when a contender was last tried in all cases.
    pub boxes_at_last_trial: u64,
    /// Cases in which promising points have failed, the newest first.
    pub suspects: Vec<Scenario>,
    /// The boxes bounded, and the points scored.
    pub boxes: u64,
    pub scored: ScoredBatch,
}

impl ProofTree {
    pub fn new() -> Self {
        Self {
            cells: Vec::new(),
            queue: BinaryHeap::new(),
            overflow: Vec::new(),
            queued_so_far: 0,
            shelf: Vec::new(),
            least_shelved: None,
            least_bounded: None,
            least_infeasible: None,
            wanted_bound: None,
            best: None,
            contender: None,
            boxes_at_last_trial: 0,
            suspects: Vec::new(),
            boxes: 0,
            scored: ScoredBatch::default(),
        }
    }

    pub fn region<'a>(&'a self, open: &'a OpenBox) -> SearchBox<'a> {
        SearchBox {
            cell: &self.cells[open.cell],
            sides: &open.sides,
        }
    }

    pub fn push(&mut self, open: OpenBox) {
        if self.queue.len() >= MOST_QUEUED || !self.overflow.is_empty() {
            self.overflow.push(open);
            return;
        }
        self.queue.push(QueuedBox {
            serial: self.queued_so_far,
            open,
        });
        self.queued_so_far += 1;
    }

    pub fn pop(&mut self) -> Option<OpenBox> {
        self.overflow
            .pop()
            .or_else(|| self.queue.pop().map(|queued| queued.open))
    }

    pub fn has_open_boxes(&self) -> bool {
        !self.queue.is_empty() || !self.overflow.is_empty()
    }

    /// The bound of the box that comes next.
    pub fn next_bound(&self) -> Option<f64> {
        let queued = self.queue.peek().map(|queued| &queued.open);
        self.overflow.last().or(queued).map(|open| open.at_least)
    }

    pub fn close(&mut self, at_least: f64, closure: Closure) {
        let least = match closure {
            Closure::Bounded | Closure::Indivisible => &mut self.least_bounded,
            Closure::Infeasible => &mut self.least_infeasible,
        };
        lower(least, at_least);
    }

    /// Closes a box, and keeps it if there is room.
    pub fn shelve(&mut self, closed: OpenBox) {
        if self.shelf.len() >= MOST_SHELVED {
            return self.close(closed.at_least, Closure::Bounded);
        }
        lower(&mut self.least_shelved, closed.at_least);
        self.shelf.push(closed);
    }

    fn take_from_shelf(&mut self, is_taken: impl Fn(f64) -> bool) -> Vec<OpenBox> {
        let taken = self
            .shelf
            .extract_if(.., |closed| is_taken(closed.at_least));
        let taken = taken.collect();
        let bounds = self.shelf.iter().map(|closed| closed.at_least);
        self.least_shelved = bounds.reduce(f64::min);
        taken
    }

    /// Closes for good the shelved boxes whose bound is above a value.
    pub fn clear_shelf_above(&mut self, value: f64) {
        for closed in self.take_from_shelf(|at_least| at_least > value) {
            self.close(closed.at_least, Closure::Bounded);
        }
    }

    pub fn wanted_bound(&self) -> Option<f64> {
        self.wanted_bound
    }

    /// Asks for a higher bound than the best point needs, or no longer does.
    pub fn want_bound(&mut self, wanted: Option<f64>) {
        self.wanted_bound = wanted;
        for closed in self.take_from_shelf(|at_least| Some(at_least) < wanted) {
            self.push(closed);
        }
    }

    /// The bound can never rise above this, because of the boxes that are closed for good.
    pub fn highest_reachable_bound(&self) -> f64 {
        self.least_bounded.unwrap_or(f64::INFINITY)
    }

    /// Of the open and the shelved boxes with a bound under a limit, those with the least bounds.
    pub fn lowest_boxes(&self, limit: f64, most: usize) -> Vec<OpenBox> {
        let mut queued: Vec<&QueuedBox> = self.queue.iter().collect();
        queued.order_by_key(|queued| queued.serial);
        let queued = queued.into_iter().map(|queued| &queued.open);
        let mut boxes: Vec<&OpenBox> = queued.chain(&self.overflow).chain(&self.shelf).collect();
        boxes.retain(|open| open.at_least < limit);
        boxes.order_by(|a, b| a.at_least.total_cmp(&b.at_least));
        boxes.into_iter().take(most).cloned().collect()
    }

    pub fn suspect(&mut self, scenario: Scenario) {
        if !self.suspects.contains(&scenario) {
            self.suspects.insert(0, scenario);
            self.suspects.truncate(MOST_SUSPECTS);
        }
    }

    /// A bound on the objective of every feasible point. `None` if there is no such point.
    pub fn bound_on_feasible(&self) -> Option<f64> {
        let queued = self.queue.peek().map(|queued| &queued.open);
        let open = self.overflow.iter().chain(queued).map(|open| open.at_least);
        let closed = self.least_bounded.into_iter().chain(self.least_shelved);
        open.chain(closed).reduce(f64::min)
    }

    /// A bound on the objective of every point that was ruled out by a constraint.
    pub fn bound_on_infeasible(&self) -> Option<f64> {
        self.least_infeasible
    }
}

fn lower(least: &mut Option<f64>, value: f64) {
    *least = Some(least.map_or(value, |least| least.min(value)));
}
