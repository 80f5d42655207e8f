//! Looks for the safest of the points that are nearly as good as a group's best.
//!
//! Where the problem knows what small errors do, local searches lower the exposure to cliffs.
//! Otherwise the best point steps back one axis at a time.

use super::exposure_search::lower_exposure;
use super::retreat_jobs::{MOST_DIMENSIONS, RetreatJobs};
use crate::search::cliffs::SmallErrors;
use crate::search::journal::Halting;
use crate::search::neighbourhood::Neighbourhood;
use crate::search::outcome::Finalist;
use crate::search::problem::{Problem, Sampling};
use crate::search::scalarization::Scalarization;
use crate::search::solver::cliff_retreat::{CliffRetreat, EVALUATIONS_A_DIMENSION};
use crate::search::space::Point;

/// The evaluations for each dimension that most retreats make do with, and the least that are of use.
pub const USUAL_A_DIMENSION: u64 = 170;
const LEAST_A_DIMENSION: u64 = 20;

/// What a retreat from a point should be given.
pub fn usual_budget(problem: &dyn Problem, point: &Point) -> u64 {
    let dimensions = Neighbourhood::as_it_stands(problem, point).dimensions.len() as u64;
    dimensions.min(MOST_DIMENSIONS) * USUAL_A_DIMENSION
}

/// `None` if no safer point is found within the budget.
pub fn safest(jobs: &mut RetreatJobs, rivals: &[Point]) -> Halting<Option<Finalist>> {
    let dimensions = jobs.dimensions();
    if dimensions == 0 || !jobs.terms.limit.is_finite() {
        Ok(None)
    } else if jobs.cliffs.errors != SmallErrors::Known {
        step_back(jobs)
    } else if jobs.left_for_search() >= dimensions * LEAST_A_DIMENSION {
        lower_exposure(jobs, rivals)
    } else {
        Ok(None)
    }
}

fn step_back(jobs: &mut RetreatJobs) -> Halting<Option<Finalist>> {
    let neighbourhood = &jobs.neighbourhood(&jobs.best.solution.point);
    let budget = neighbourhood.dimensions.len() as u64 * EVALUATIONS_A_DIMENSION;
    if budget > jobs.left_for_search() {
        return Ok(None);
    }
    let name = jobs.next_name();
    let stricter = jobs.stricter(Sampling::Around);
    let problem = jobs.runner.problem;
    let retreat = CliffRetreat {
        neighbourhood,
        scalarization: &Scalarization::of_objective(problem, jobs.objective()),
        allowed: jobs.sampled_limit().min(jobs.terms.thrifty_limit),
    };
    let runner = jobs
        .runner
        .on_variant(stricter.as_deref().unwrap_or(problem));
    let inputs = (&jobs.best.solution.point, &jobs.terms);
    let outcome = runner.run(&name, &inputs, budget, |evaluator| retreat.run(evaluator))?;
    jobs.evaluations += outcome.evaluations;
    for point in &outcome.answer {
        if let Some(safer) = jobs.verify(point)? {
            return Ok(Some(safer));
        }
    }
    Ok(None)
}
