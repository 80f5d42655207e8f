//! The last steps of a proof whose objective has cliffs: the safest point that it can vouch for.
//!
//! ```text
//!        bound      bound, tightened    best          favourite
//!   ───────┼───────────────┼─────────────●────────────────○──────────▶ objective
//!          └────────── within ───────────┘
//!                          └─────────── within ───────────┘
//! ```
//!
//! A closed proof leaves its bound only just near enough to the best point. So a safer point, the
//! *favourite*, becomes the answer only once more work on boxes has raised the bound. If that work
//! finds a better point, another favourite is looked for. If it does so twice, or takes too long, the
//! next favourite must do with the bound as it is.

use super::groups::Group;
use super::held_axes::HeldAxes;
use super::proof_checkpoint::{ProofCheckpoint, ProofStep, SafetyCheckpoint};
use super::retreat;
use super::retreat_jobs::{RetreatJobs, RetreatTerms, SACRIFICE};
use crate::Result;
use crate::search::cliffs::{Cliffs, SmallErrors};
use crate::search::job::JobRunner;
use crate::search::journal::Halting;
use crate::search::outcome::Finalist;
use crate::search::scores::OutputId;
use crate::search::solver::branch_and_bound::BranchAndBound;
use crate::search::space::Point;

const MOST_TIGHTENINGS: u32 = 2;
/// A tightening may take this many times the work on boxes so far, and at least so many evaluations.
const TIGHTENING_FACTOR: u64 = 2;
const LEAST_FOR_TIGHTENING: u64 = 1_000;
/// Four times as many found no safer point in the studies tried.
const SURVEYED_BOXES: u64 = 150;

#[derive(Clone, Copy)]
pub struct SafestProved<'a, 'p> {
    pub runner: JobRunner<'a>,
    pub solver: &'a BranchAndBound<'p>,
    pub group: &'a Group,
}

impl SafestProved<'_, '_> {
    fn objective(&self) -> OutputId {
        self.group.objectives[0].output
    }

    fn is_closed(&self, state: &ProofCheckpoint) -> bool {
        self.solver.status(&state.tree).is_closed()
    }

    fn evaluations(&self, state: &ProofCheckpoint) -> u64 {
        self.solver.evaluations(&state.tree) + state.searched
    }

    /// The point that the proof puts forward: the favourite if no less is proved of it than of the
    /// best point.
    pub fn answer<'s>(&self, state: &'s ProofCheckpoint) -> Option<&'s Finalist> {
        let reference = if self.is_closed(state) {
            self.solver.at_least(&state.tree)
        } else {
            self.solver.best_without_slack(&state.tree)
        };
        let stands = |favourite: &&Finalist| reference >= self.bound_needed_by(favourite);
        let favourite = state.safety.favourite.as_ref().filter(stands);
        favourite.or(state.tree.best.as_ref())
    }

    fn bound_needed_by(&self, finalist: &Finalist) -> Option<f64> {
        let guaranteed = finalist.guaranteed.get(self.objective())?;
        Some(self.solver.within().below(guaranteed))
    }

    /// The best point with its value and its cliffs, if it has any.
    fn best_with_cliffs(&self, state: &ProofCheckpoint) -> Result<Option<(Finalist, f64, Cliffs)>> {
        let value = self.solver.best_without_slack(&state.tree);
        let Some((best, value)) = state.tree.best.as_ref().zip(value) else {
            return Ok(None);
        };
        let problem = self.runner.problem;
        let cliffs = problem.cliffs(self.objective(), &best.solution)?;
        let cliffs = cliffs.filter(|_| value.is_finite());
        Ok(cliffs.map(|cliffs| (best.clone(), value, cliffs)))
    }

    pub fn find_rivals(&self, state: &mut ProofCheckpoint, budget: u64) -> Result<ProofStep> {
        let Some((_, best, cliffs)) = self.best_with_cliffs(state)? else {
            return Ok(ProofStep::Rest);
        };
        let mut rivals = Vec::new();
        // The boxes of an open proof are too large to say where the rivals are.
        if cliffs.errors == SmallErrors::Known && self.is_closed(state) {
            let limit = cliffs.within.scaled(SACRIFICE).above(best);
            // A box takes at most two evaluations, and most of the budget is for the retreat.
            let affordable = budget.saturating_sub(self.evaluations(state)) / 8;
            let boxes = SURVEYED_BOXES.min(affordable);
            rivals = self.solver.rivals(&mut state.tree, limit, boxes)?;
        }
        rivals.extend(state.runners_up.iter().cloned());
        state.safety = SafetyCheckpoint {
            favourite: state.safety.favourite.take(),
            rivals,
            ..SafetyCheckpoint::default()
        };
        Ok(ProofStep::LeaveCliffs)
    }

    /// Looks for a favourite.
    pub fn leave_cliffs(
        &self,
        state: &mut ProofCheckpoint,
        name: &str,
        budget: u64,
    ) -> Halting<ProofStep> {
        let Some((best, value, cliffs)) = self.best_with_cliffs(state)? else {
            return Ok(ProofStep::Rest);
        };
        let left = budget.saturating_sub(self.evaluations(state));
        let for_tightening = TIGHTENING_FACTOR * self.solver.evaluations(&state.tree);
        let may_tighten = self.is_closed(state) && state.safety.failures < MOST_TIGHTENINGS;
        // Other values of the held axes need a proof of their own.
        let may_move_held = may_tighten && left / 2 >= for_tightening;
        let held_axes = HeldAxes::of(self.runner.problem);
        let mut rivals: Vec<Point> = (state.safety.favourite.iter())
            .map(|favourite| favourite.solution.point.clone())
            .chain(state.safety.rivals.iter().cloned())
            .collect();
        let mut frozen = Vec::new();
        if !may_move_held {
            frozen = held_axes.axes().to_vec();
            rivals.retain(|rival| held_axes.are_at_one_of(rival, &state.held));
        }
        let terms = RetreatTerms {
            frozen,
            ..self.terms(state, value, may_tighten)
        };
        let name = format!("{name}/retreat{}", state.moves);
        let for_retreat = if may_move_held { left / 2 } else { left };
        let mut jobs = RetreatJobs::new(self.runner, name, &cliffs, &best, terms, for_retreat);
        let mut favourite = None;
        // A favourite's guarantee has some slack, so a lower one may still be shown.
        if let Some(earlier) = &state.safety.favourite
            && state.safety.failures > 0
        {
            favourite = jobs.verify(&earlier.solution.point)?;
        }
        if favourite.is_none() {
            favourite = retreat::safest(&mut jobs, &rivals)?;
        }
        state.moves += 1;
        state.searched += jobs.evaluations;
        state.safety.suspects = jobs.terms.suspects;
        state.safety.favourite.clone_from(&favourite);
        let Some(favourite) = favourite.filter(|_| may_tighten) else {
            return Ok(ProofStep::Rest);
        };
        self.hold_at(state, &held_axes, &favourite.solution.point)?;
        state.tree.want_bound(self.bound_needed_by(&favourite));
        state.safety.tighten_until =
            self.evaluations(state) + for_tightening.max(LEAST_FOR_TIGHTENING);
        Ok(ProofStep::Tighten)
    }

    /// The usual terms, with a limit that a closed proof can vouch for.
    fn terms(&self, state: &ProofCheckpoint, best: f64, may_tighten: bool) -> RetreatTerms {
        let within = self.solver.within();
        let mut terms = RetreatTerms::usual(self.objective(), best, within);
        terms.suspects.clone_from(&state.tree.suspects);
        terms
            .suspects
            .retain(|it| !state.safety.suspects.contains(it));
        terms.suspects.extend(&state.safety.suspects);
        if !self.is_closed(state) {
            return terms;
        }
        let proved = self.proved_limit(state, terms.limit);
        if !may_tighten {
            terms.limit = proved;
            return terms;
        }
        let reachable = within.above(state.tree.highest_reachable_bound());
        terms.limit = terms.limit.min(reachable);
        // What a failed tightening has proved is not wasted.
        if state.safety.failures > 0 {
            terms.limit = terms.limit.max(proved);
        }
        terms
    }

    /// The highest value that the bound covers as it stands.
    ///
    /// That bound holds between the sampled cases too, so it may lie above the best point's score.
    /// A limit above the usual one must therefore be near enough to that score as well.
    fn proved_limit(&self, state: &ProofCheckpoint, usual_limit: f64) -> f64 {
        let within = self.solver.within();
        let covered = within.above(self.solver.at_least(&state.tree).unwrap_or(0.0));
        let best = state.tree.best.as_ref();
        let score = best.and_then(|best| best.solution.scores.get(self.objective()));
        let near_score = score.map_or(usual_limit, |score| within.above(score));
        covered.min(near_score.max(usual_limit))
    }

    /// Widens the proof to a point's values of the held axes.
    fn hold_at(&self, state: &mut ProofCheckpoint, axes: &HeldAxes, point: &Point) -> Result<()> {
        if axes.are_at_one_of(point, &state.held) {
            return Ok(());
        }
        let held = std::slice::from_ref(point);
        for cell in axes.cells_at(self.runner.problem, &self.group.cells, held) {
            self.solver.add_cell(&mut state.tree, cell)?;
        }
        state.held.push(point.clone());
        Ok(())
    }

    /// The evaluations in all that the tightening may go on to. `None` once it has ended.
    pub fn tightening_budget(&self, state: &ProofCheckpoint, budget: u64) -> Option<u64> {
        // New cells must be closed, whatever becomes of the favourite.
        if !self.is_closed(state) {
            return Some(budget);
        }
        let is_decided = self.is_tight(state) || self.is_favourite_beaten(state);
        (!is_decided).then(|| budget.min(state.safety.tighten_until))
    }

    fn is_tight(&self, state: &ProofCheckpoint) -> bool {
        self.solver.at_least(&state.tree) >= state.tree.wanted_bound()
    }

    /// Whether the best point is now too good for any bound to come near the favourite.
    fn is_favourite_beaten(&self, state: &ProofCheckpoint) -> bool {
        let tree = &state.tree;
        Some(tree.highest_reachable_bound()) < tree.wanted_bound()
            || self.solver.best_without_slack(tree) < self.solver.spoiling_value(tree)
    }

    pub fn end_tightening(&self, state: &mut ProofCheckpoint) -> ProofStep {
        let has_failed = self.is_closed(state) && !self.is_tight(state);
        let was_too_slow = has_failed && !self.is_favourite_beaten(state);
        state.tree.want_bound(None);
        state.safety.failures += u32::from(has_failed);
        if was_too_slow {
            state.safety.failures = MOST_TIGHTENINGS;
        }
        if has_failed {
            ProofStep::LeaveCliffs
        } else {
            ProofStep::Rest
        }
    }
}
