//! Local searches for the point that is least exposed to cliffs, from the best point and its rivals.
//!
//! A search is drawn to points whose faults lie between the sampled cases. So its end is checked in
//! every case, and one that fails is moved again with the cases around its worst one sampled too.

use super::campaign::Campaign;
use super::retreat_jobs::RetreatJobs;
use crate::search::job::{BudgetedEvaluator, Trial};
use crate::search::journal::Halting;
use crate::search::neighbourhood::{Neighbourhood, distinct, has_left_structure};
use crate::search::outcome::Finalist;
use crate::search::problem::Sampling;
use crate::search::scalarization::Scalarization;
use crate::search::solver::exposure::{self, ExposureProblem, ExposureTerms};
use crate::search::solver::local_search::local_search;
use crate::search::solver::rival_survey::BASIN_STEPS;
use crate::search::space::Point;

/// A point is not moved for less exposure than this: a seventh more clearance.
const LEAST_GAIN: f64 = 0.002;
/// A rival that is over the limit by more than this share is not searched from.
const MOST_VIOLATION: f64 = 0.01;
const MOST_RIVALS: usize = 24;
const MOST_STARTS: usize = 3;
/// How often a point that fails between the sampled cases is moved again.
const PATCHES: usize = 2;
/// Before that, these shares of the way back to the best point are tried.
const WAY_BACK: [f64; 3] = [0.1, 0.25, 0.5];

/// A local search: its evaluations for each dimension, and its first size in natural steps.
#[derive(Clone, Copy)]
struct SearchEffort {
    a_dimension: u64,
    first_size: f64,
}

/// These were set by trial, against searches with a tolerance of the same studies.
const FROM_EACH_START: SearchEffort = SearchEffort {
    a_dimension: 15,
    first_size: 0.1,
};
const WHILE_EXPOSED: SearchEffort = SearchEffort {
    a_dimension: 40,
    first_size: 0.05,
};
const PATCH: SearchEffort = SearchEffort {
    a_dimension: 20,
    first_size: 0.02,
};

/// The work of one job on its points.
type ExposureJob = dyn Fn(&RetreatJobs, &[Point], &mut BudgetedEvaluator, &Scalarization) -> Halting<Vec<Trial>>
    + Sync;

/// `None` if no point is found that is safer than the best, and holds in every case.
pub fn lower_exposure(jobs: &mut RetreatJobs, rivals: &[Point]) -> Halting<Option<Finalist>> {
    let best = &jobs.best.solution.point;
    let mut points = vec![best.clone()];
    let most_rivals = MOST_RIVALS.min(jobs.left_for_search() as usize / 4);
    points.extend(rivals.iter().take(most_rivals).cloned());
    let scored = score(jobs, points)?;
    let of_best = scored.iter().find(|trial| trial.solution.point == *best);
    let to_beat = of_best.map_or(f64::INFINITY, |trial| trial.cost - LEAST_GAIN);
    if to_beat < LEAST_GAIN {
        return Ok(None);
    }
    let is_near_limit = |trial: &&Trial| {
        jobs.objective().cost(&trial.solution.scores) <= jobs.terms.limit * (1.0 + MOST_VIOLATION)
    };
    let near_limit = scored.iter().filter(is_near_limit);
    let mut starts: Vec<Point> = near_limit.map(|it| it.solution.point.clone()).collect();
    starts.push(best.clone());
    let starts = distinct(jobs.runner.problem, starts, MOST_STARTS, BASIN_STEPS);

    let to_beat = to_beat.min(Scalarization::LEAST_INFEASIBLE);
    let mut leader = search(jobs, starts.clone(), FROM_EACH_START)?;
    for failures in 0..=PATCHES + 1 {
        if failures <= PATCHES {
            leader = search_if_exposed(jobs, leader)?;
        }
        let Some(safest) = leader.filter(|trial| trial.cost < to_beat) else {
            break;
        };
        let safer = jobs.verify(&safest.solution.point)?;
        if safer.is_some() || failures > PATCHES {
            return Ok(safer);
        }
        let points = [way_back(jobs, safest.solution.point), starts.clone()].concat();
        leader = score(jobs, points)?.into_iter().next();
        // A search is drawn to faults between the cases, so the last try goes without one.
        if failures < PATCHES {
            leader = search(jobs, point_of(&leader), PATCH)?.or(leader);
        }
    }
    Ok(None)
}

fn search_if_exposed(jobs: &mut RetreatJobs, leader: Option<Trial>) -> Halting<Option<Trial>> {
    let is_exposed = |trial: &Trial| exposure::is_exposed(trial.cost);
    if !leader.as_ref().is_some_and(is_exposed) {
        return Ok(leader);
    }
    Ok(search(jobs, point_of(&leader), WHILE_EXPOSED)?.or(leader))
}

/// A point that has failed, and some on the way from it to the best point, which has not.
fn way_back(jobs: &RetreatJobs, failed: Point) -> Vec<Point> {
    let neighbourhood = jobs.neighbourhood(&failed);
    let best = &jobs.best.solution.point;
    let problem = jobs.runner.problem;
    let is_alike = neighbourhood.differing_choices(best) == 0
        && has_left_structure(problem, best) == has_left_structure(problem, &failed);
    let mut points = vec![failed];
    if is_alike {
        points.extend(WAY_BACK.map(|share| neighbourhood.part_way_to(best, share)));
    }
    points
}

/// The points with their exposures, the least first.
fn score(jobs: &mut RetreatJobs, points: Vec<Point>) -> Halting<Vec<Trial>> {
    let budget = jobs.left_for_search().min(points.len() as u64);
    run_round(
        jobs,
        vec![points],
        budget,
        &|_, points, evaluator, exposure| {
            let mut trials = Vec::new();
            for point in points {
                trials.extend(evaluator.try_point(point.clone(), exposure, f64::INFINITY)?);
            }
            Ok(trials)
        },
    )
}

/// The least exposed point that local searches from these starts find.
fn search(
    jobs: &mut RetreatJobs,
    starts: Vec<Point>,
    effort: SearchEffort,
) -> Halting<Option<Trial>> {
    let wanted = starts.len() as u64 * jobs.dimensions() * effort.a_dimension;
    let budget = wanted.min(jobs.left_for_search());
    let inputs = starts.into_iter().map(|start| vec![start]).collect();
    let trials = run_round(
        jobs,
        inputs,
        budget,
        &move |jobs, start, evaluator, exposure| {
            let neighbourhood = jobs.neighbourhood(&start[0]);
            let best = local_search(evaluator, &neighbourhood, exposure, effort.first_size)?;
            Ok(best.into_iter().collect())
        },
    )?;
    Ok(trials.into_iter().next())
}

/// Runs a job on the problem of the least exposure for each list of points.
fn run_round(
    jobs: &mut RetreatJobs,
    inputs: Vec<Vec<Point>>,
    budget: u64,
    work: &ExposureJob,
) -> Halting<Vec<Trial>> {
    let name = jobs.next_name();
    let problem = jobs.runner.problem;
    let best = &jobs.best.solution;
    let others = Neighbourhood::new(problem, &best.point).along(&jobs.cliffs.other_axes);
    let terms = ExposureTerms {
        objective: jobs.terms.objective,
        best: jobs.terms.best,
        limit: jobs.sampled_limit(),
        thrifty_limit: jobs.terms.thrifty_limit,
        other_dimensions: others.dimensions,
        outputs: best.scores.values().len(),
    };
    let for_probes = jobs.stricter(Sampling::Adding);
    let for_scores = jobs.stricter(Sampling::Around);
    let variant = ExposureProblem::new(
        for_probes.as_deref().unwrap_or(problem),
        for_scores.as_deref().unwrap_or(problem),
        &terms,
    );
    let exposure = Scalarization::of_objective(&variant, variant.exposure());
    let mut campaign = Campaign::new(jobs.runner.on_variant(&variant), name);
    let inputs: Vec<_> = inputs.iter().map(|points| (points, &jobs.terms)).collect();
    let trials = campaign.run_round(&inputs, budget, |(points, _), evaluator| {
        work(jobs, points, evaluator, &exposure)
    })?;
    jobs.evaluations += campaign.evaluations;
    Ok(trials)
}

fn point_of(trial: &Option<Trial>) -> Vec<Point> {
    trial.iter().map(|it| it.solution.point.clone()).collect()
}
