//! What the searches for a safe point share: their terms, their budget, and the check of a point
//! between the sampled cases.

use serde::Serialize;

use crate::search::bounds::{Closeness, LimitQuery};
use crate::search::cliffs::{Cliffs, SmallErrors};
use crate::search::goals::{Objective, Sense};
use crate::search::job::{JobRunner, Trial};
use crate::search::journal::Halting;
use crate::search::neighbourhood::Neighbourhood;
use crate::search::outcome::Finalist;
use crate::search::problem::{Problem, Sampling, Scenario, Verdict};
use crate::search::scalarization::Scalarization;
use crate::search::scores::OutputId;
use crate::search::space::{AxisId, Point};

/// The share of the wanted closeness that a safer point may give up. The best point may itself be a
/// little off, and the work of a proof grows as the rest of that closeness shrinks.
pub const SACRIFICE: f64 = 0.8;
/// So it gives up more than this share only to get off a cliff that the usual errors reach.
const THRIFTY_SACRIFICE: f64 = 0.4;
/// A search stays under the limit by this share of the wanted closeness, which leaves room for the
/// cases between the sampled ones.
const ROOM_BETWEEN_CASES: f64 = 0.05;
/// A point is tried in all cases by one evaluation and one verdict.
const FOR_VERDICT: u64 = 2;
/// More dimensions than this get no more evaluations.
pub const MOST_DIMENSIONS: u64 = 8;

/// What a retreat may do.
#[derive(Clone, Serialize)]
pub struct RetreatTerms {
    /// The output that is minimised, and its value at the best point.
    pub objective: OutputId,
    pub best: f64,
    /// The highest value that the safest point may be guaranteed.
    pub limit: f64,
    /// A point scores more than this only to get off a cliff that the usual errors reach.
    pub thrifty_limit: f64,
    /// The axes that keep their values.
    pub frozen: Vec<AxisId>,
    /// The cases in which other points have failed.
    pub suspects: Vec<Scenario>,
}

impl RetreatTerms {
    pub fn usual(objective: OutputId, best: f64, within: Closeness) -> Self {
        Self {
            objective,
            best,
            limit: within.scaled(SACRIFICE).above(best),
            thrifty_limit: within.scaled(THRIFTY_SACRIFICE).above(best),
            frozen: Vec::new(),
            suspects: Vec::new(),
        }
    }
}

pub struct RetreatJobs<'a> {
    pub runner: JobRunner<'a>,
    name: String,
    pub cliffs: &'a Cliffs,
    pub best: &'a Finalist,
    pub terms: RetreatTerms,
    rounds_run: usize,
    budget: u64,
    pub evaluations: u64,
}

impl<'a> RetreatJobs<'a> {
    pub fn new(
        runner: JobRunner<'a>,
        name: String,
        cliffs: &'a Cliffs,
        best: &'a Finalist,
        terms: RetreatTerms,
        budget: u64,
    ) -> Self {
        Self {
            runner,
            name,
            cliffs,
            best,
            terms,
            rounds_run: 0,
            budget,
            evaluations: 0,
        }
    }

    /// Those along which the best point may move, as far as they count for a budget.
    pub fn dimensions(&self) -> u64 {
        let neighbourhood = self.neighbourhood(&self.best.solution.point);
        MOST_DIMENSIONS.min(neighbourhood.dimensions.len() as u64)
    }

    /// What the budget leaves, less a last verdict.
    pub fn left_for_search(&self) -> u64 {
        self.budget.saturating_sub(self.evaluations + FOR_VERDICT)
    }

    /// Errors that are scored already keep a point from the cliffs along their own axes.
    pub fn neighbourhood(&self, point: &Point) -> Neighbourhood<'a> {
        let neighbourhood = Neighbourhood::as_it_stands(self.runner.problem, point);
        let may_move = |axis: &AxisId| {
            let is_guarded =
                self.cliffs.errors == SmallErrors::Scored && !self.cliffs.other_axes.contains(axis);
            !is_guarded && !self.terms.frozen.contains(axis)
        };
        let dimensions = neighbourhood.dimensions.iter();
        let axes: Vec<AxisId> = dimensions.map(|it| it.axis).filter(may_move).collect();
        neighbourhood.along(&axes)
    }

    /// The highest objective on the sampled cases.
    pub fn sampled_limit(&self) -> f64 {
        let room = self.cliffs.within.scaled(ROOM_BETWEEN_CASES);
        room.below(self.terms.limit)
    }

    pub fn objective(&self) -> Objective {
        Objective {
            output: self.terms.objective,
            sense: Sense::Minimize,
        }
    }

    pub fn next_name(&mut self) -> String {
        self.rounds_run += 1;
        format!("{}/{}", self.name, self.rounds_run)
    }

    /// The problem with more cases sampled, if it samples at all.
    pub fn stricter(
        &self,
        sampling: fn(Vec<Scenario>) -> Sampling,
    ) -> Option<Box<dyn Problem + 'a>> {
        let sampling = sampling(self.terms.suspects.clone());
        Some(self.runner.problem.continuum()?.stricter(&sampling))
    }

    /// The point as a finalist, if it holds in every case. Its worst cases become suspects.
    pub fn verify(&mut self, point: &Point) -> Halting<Option<Finalist>> {
        if self.evaluations + FOR_VERDICT > self.budget {
            return Ok(None);
        }
        let name = self.next_name();
        let problem = self.runner.problem;
        let scalarization = Scalarization::of_objective(problem, self.objective());
        let query = LimitQuery {
            output: self.terms.objective,
            limit: self.terms.limit,
            suspects: &self.terms.suspects,
        };
        let inputs = (point, &self.terms);
        let outcome = self.runner.run(&name, &inputs, FOR_VERDICT, |evaluator| {
            let trial = evaluator.try_point(point.clone(), &scalarization, f64::INFINITY)?;
            let Some(Trial { solution, .. }) = trial else {
                return Ok(None);
            };
            evaluator.charge()?;
            let verdict = match problem.continuum() {
                Some(continuum) => continuum.verify_under(&solution, query)?,
                None => Verdict {
                    scores: solution.scores.clone(),
                    counterexamples: Vec::new(),
                },
            };
            Ok(Some((solution, verdict)))
        })?;
        self.evaluations += outcome.evaluations;
        let Some((solution, verdict)) = outcome.answer else {
            return Ok(None);
        };
        let is_under_limit = self.objective().cost(&verdict.scores) <= self.terms.limit;
        let holds = is_under_limit && problem.goals().is_feasible(&verdict.scores);
        self.terms.suspects.extend(verdict.counterexamples);
        Ok(holds.then_some(Finalist {
            solution,
            guaranteed: verdict.scores,
        }))
    }
}
