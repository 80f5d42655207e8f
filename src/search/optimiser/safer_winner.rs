//! Moves the winner of a local search away from the cliffs that it has been drawn to.

use crate::search::goals::Objective;
use crate::search::job::JobRunner;
use crate::search::journal::Halting;
use crate::search::neighbourhood::Neighbourhood;
use crate::search::scalarization::Scalarization;
use crate::search::scores::Solution;
use crate::search::solver::cliff_retreat::{CliffRetreat, most_evaluations};
use crate::search::{Scores, Sense};

/// The retreat is left out if it would take more than this part of the budget that is left.
const BUDGET_DIVISOR: u64 = 3;

pub struct SaferWinner<'a> {
    runner: JobRunner<'a>,
    objective: Objective,
    /// The objective may grow by this share.
    sacrifice: f64,
    pub budget: u64,
}

impl<'a> SaferWinner<'a> {
    /// `None` if the objective has no cliffs to leave, or if `budget_left` is too small.
    pub fn plan(
        runner: JobRunner<'a>,
        objective: Objective,
        winner: &Solution,
        budget_left: u64,
    ) -> Option<Self> {
        let sacrifice = runner.problem.cliff_sacrifice(objective.output)?;
        let dimensions = Neighbourhood::new(runner.problem, &winner.point).dimensions;
        let budget = most_evaluations(dimensions.len() as u64);
        let is_affordable = budget <= budget_left / BUDGET_DIVISOR;
        (objective.sense == Sense::Minimize && is_affordable).then_some(Self {
            runner,
            objective,
            sacrifice,
            budget,
        })
    }

    /// The winner itself, unless a safer point is nearly as good, between the sampled cases too.
    pub fn run(&self, name: &str, winner: Solution) -> Halting<Solution> {
        let problem = self.runner.problem;
        let neighbourhood = Neighbourhood::new(problem, &winner.point);
        let allowed = self.allowed(&winner.scores);
        let is_feasible = problem.goals().is_feasible(&winner.scores);
        if !neighbourhood.can_move() || !allowed.is_finite() || !is_feasible {
            return Ok(winner);
        }
        let scalarization = Scalarization::of_objective(problem, self.objective);
        let retreat = CliffRetreat {
            neighbourhood: &neighbourhood,
            scalarization: &scalarization,
            allowed,
        };
        let outcome = self.runner.run(name, &winner, self.budget, |evaluator| {
            let guaranteed = self.runner.finalist(winner.clone())?.guaranteed;
            let cutoff = Scalarization::cost_of_value(self.allowed(&guaranteed));
            for point in retreat.run(evaluator)? {
                if let Some(trial) = evaluator.try_point(point, &scalarization, f64::INFINITY)? {
                    let safer = self.runner.finalist(trial.solution)?;
                    if cutoff.is_finite() && scalarization.cost(&safer.guaranteed) <= cutoff {
                        return Ok(Some(safer.solution));
                    }
                }
            }
            Ok(None)
        })?;
        Ok(outcome.answer.unwrap_or(winner))
    }

    fn allowed(&self, scores: &Scores) -> f64 {
        self.objective.cost(scores) * (1.0 + self.sacrifice)
    }
}
