//! Where the proof of one group stands. It is all that a later run needs to go on.

use serde::{Deserialize, Serialize};

use crate::search::history::History;
use crate::search::outcome::Finalist;
use crate::search::problem::Scenario;
use crate::search::solver::proof_tree::ProofTree;
use crate::search::space::Point;

/// What comes next.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum ProofStep {
    OpenCells,
    UnaidedBoxes,
    LocalSearch,
    Boxes,
    Polish,
    FindRivals,
    LeaveCliffs,
    /// Raise the bound until the safest point is near enough to it.
    Tighten,
    /// Nothing, unless the budget grows.
    Rest,
}

#[derive(Serialize, Deserialize)]
pub struct ProofCheckpoint {
    pub step: ProofStep,
    pub tree: ProofTree,
    /// Evaluations of the local searches, which are saved as jobs of their own.
    pub searched: u64,
    /// How many polishes and retreats there have been.
    pub moves: u32,
    /// The budget of the last work on boxes.
    pub budget_used: u64,
    /// Where the continuous axes that boxes do not span are held, if there are any: the best first.
    pub held: Vec<Point>,
    /// The best point of each basin that came near to winning a local search.
    pub runners_up: Vec<Point>,
    pub safety: SafetyCheckpoint,
    pub history: History,
}

/// Where the search for the safest point stands.
#[derive(Default, Serialize, Deserialize)]
pub struct SafetyCheckpoint {
    /// The safest point that is nearly as good as the tree's best.
    pub favourite: Option<Finalist>,
    /// The points that a retreat starts from, besides the best.
    pub rivals: Vec<Point>,
    /// The cases in which earlier favourites were at their worst.
    pub suspects: Vec<Scenario>,
    /// The tightenings that have failed. One that runs out of budget counts for all that are allowed.
    pub failures: u32,
    /// The present tightening is given up at so many evaluations in all.
    pub tighten_until: u64,
}

impl ProofCheckpoint {
    pub fn new() -> Self {
        Self {
            step: ProofStep::OpenCells,
            tree: ProofTree::new(),
            searched: 0,
            moves: 0,
            budget_used: 0,
            held: Vec::new(),
            runners_up: Vec::new(),
            safety: SafetyCheckpoint::default(),
            history: History::default(),
        }
    }

    /// Forgets all that was found, and keeps the count of what was scored.
    pub fn start_again(&mut self) {
        let scored = std::mem::take(&mut self.tree.scored);
        self.tree = ProofTree::new();
        self.tree.scored = scored;
        self.safety = SafetyCheckpoint::default();
        self.history = History::default();
        self.step = ProofStep::OpenCells;
    }
}
