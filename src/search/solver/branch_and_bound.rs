//! Best-first branch and bound, which proves a minimum or that no point is feasible.
//!
//! The open box with the least bound is taken. Its centre is tried as a better point, and its two
//! halves are bounded. A half is closed if a constraint rules it out, or if its bound is near enough
//! to the best point. When no box is left, the least bound of the closed ones holds for every point.
//!
//! Trying a point in every case is slow, and most good points are soon beaten. So a better point is
//! only a *contender* until the boxes that are left can hardly beat it. It closes no box till then.
//!
//! Boxes are taken in rounds. Those of a round are worked on side by side against the same best
//! point, and their results are then taken in order, so the number of threads changes nothing.

use std::sync::{Mutex, PoisonError};

use super::proof_tree::{Closure, OpenBox, ProofTree};
use crate::Result;
use crate::parallel;
use crate::search::bounds::{BoundTerms, Bounder, Bounds, BoxNotes, LimitQuery, SearchBox};
use crate::search::goals::Constraint;
use crate::search::neighbourhood::Neighbourhood;
use crate::search::outcome::{Finalist, ProofStatus};
use crate::search::problem::{Assessed, Ceiling, EvaluationOptions, Problem, Scenario};
use crate::search::scores::{Keep, OutputId, Solution};
use crate::search::space::{Interval, Point};

/// A round takes one box for each this many bounded so far. A better point found in a round comes
/// too late for the rest of it, so this caps the work that is wasted.
const BOUNDED_FOR_EACH_TAKEN: u64 = 32;
const LARGEST_ROUND: u64 = 256;
/// A centre must promise this share of the wanted closeness, to be worth its guarantee.
const LEAST_GAIN: f64 = 0.1;
/// A contender is tried once the next box is within this share of the wanted closeness of it. The
/// rest of that closeness is for what its guarantee adds.
const CONTENDER_CLOSENESS: f64 = 0.7;
/// Or after this many boxes, so that a run which is stopped has a recent best point.
const BOXES_BETWEEN_TRIALS: u64 = 3_000;
/// A side this short is not halved. Points are rounded more coarsely than that.
const SHORTEST_SIDE: f64 = 1e-7;

/// What the work on one box has found.
struct Expansion {
    centre: CentreFate,
    /// Its halves, or the box itself if it cannot be halved, each with its fate.
    parts: Vec<(OpenBox, Option<Closure>)>,
}

enum CentreFate {
    /// At a glance, in this case.
    Refuted(Scenario),
    /// In a case that only an audit has found, and that others should try first.
    FailedAudit(Scenario),
    Abandoned,
    Scored(Solution),
}

pub struct BranchAndBound<'a> {
    problem: &'a dyn Problem,
    bounds: &'a dyn Bounds,
    /// The output that is minimised.
    objective: OutputId,
    terms: BoundTerms,
    /// The upper limits on other outputs that have bounds, and that on the objective itself.
    other_limits: Vec<Constraint>,
    own_limits: Vec<Constraint>,
    keep: Keep,
    idle_bounders: Mutex<Vec<Box<dyn Bounder + 'a>>>,
}

impl<'a> BranchAndBound<'a> {
    /// `None` if the problem has no bound for the objective.
    pub fn new(problem: &'a dyn Problem, objective: OutputId, keep: Keep) -> Option<Self> {
        let bounds = problem.bounds()?;
        let is_bounded =
            |limit: &&Constraint| limit.is_upper_limit() && bounds.terms(limit.output).is_some();
        let limits = problem.goals().constraints.iter().filter(is_bounded);
        let (own_limits, other_limits) = limits.partition(|limit| limit.output == objective);
        Some(Self {
            problem,
            bounds,
            objective,
            terms: bounds.terms(objective)?,
            other_limits,
            own_limits,
            keep,
            idle_bounders: Mutex::default(),
        })
    }

    fn with_bounder<T>(&self, work: impl FnOnce(&mut dyn Bounder) -> T) -> T {
        let idle = || {
            self.idle_bounders
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let spare = idle().pop();
        let mut bounder = spare.unwrap_or_else(|| self.bounds.bounder());
        let result = work(&mut *bounder);
        idle().push(bounder);
        result
    }

    /// The work done, as evaluations.
    pub fn evaluations(&self, tree: &ProofTree) -> u64 {
        tree.scored.evaluations + tree.boxes / self.terms.boxes_in_evaluation
    }

    /// How far a whole cell is from the limits that have bounds, as the greatest ratio of a bound to
    /// its limit. Above 1, the cell has no feasible point.
    pub fn shortfall(&self, cell: &Point) -> Result<f64> {
        let mut shortfall = 0.0_f64;
        for limit in self.own_limits.iter().chain(&self.other_limits) {
            let bound = self.with_bounder(|bounder| bounder.cell_bound(cell, limit.output))?;
            shortfall = shortfall.max(1.0 + (bound - limit.limit) / limit.scale());
        }
        Ok(shortfall)
    }

    /// Opens a box over the whole of a cell.
    pub fn add_cell(&self, tree: &mut ProofTree, cell: Point) -> Result<()> {
        let at_least = self.with_bounder(|bounder| bounder.cell_bound(&cell, self.objective))?;
        if self.shortfall(&cell)? > 1.0 || self.breaks_known_constraint(&cell)? {
            tree.close(at_least, Closure::Infeasible);
            return Ok(());
        }
        let sides = self.with_bounder(|bounder| bounder.whole_box(&cell))?;
        tree.push(OpenBox {
            at_least,
            cell: tree.cells.len(),
            sides,
            notes: BoxNotes::default(),
        });
        tree.cells.push(cell);
        Ok(())
    }

    /// Whether a constraint that needs no evaluation rules out the whole cell.
    fn breaks_known_constraint(&self, cell: &Point) -> Result<bool> {
        let spanned = self.bounds.spanned_axes();
        for constraint in &self.problem.goals().constraints {
            let axes = self.problem.deciding_axes(constraint.output);
            if axes.is_some_and(|axes| !axes.iter().any(|axis| spanned.contains(axis))) {
                let value = self.problem.known_value(cell, constraint.output)?;
                if !value.is_some_and(|value| constraint.admits(value)) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    pub fn at_most(&self, tree: &ProofTree) -> Option<f64> {
        tree.best.as_ref()?.guaranteed.get(self.objective)
    }

    /// Of the feasible points. While none is known, it is of all points.
    pub fn at_least(&self, tree: &ProofTree) -> Option<f64> {
        let further = self.at_most(tree).or(tree.bound_on_infeasible());
        tree.bound_on_feasible()
            .into_iter()
            .chain(further)
            .reduce(f64::min)
    }

    pub fn status(&self, tree: &ProofTree) -> ProofStatus {
        match (self.at_most(tree), tree.bound_on_feasible()) {
            (None, None) if tree.bound_on_infeasible().is_some() => ProofStatus::Infeasible,
            (Some(_), _) if self.at_least(tree) >= self.cutoff(tree) => ProofStatus::Optimal,
            _ => ProofStatus::Open,
        }
    }

    /// A box whose bound is at least this holds nothing much better than the best point.
    fn cutoff(&self, tree: &ProofTree) -> Option<f64> {
        self.at_most(tree)
            .map(|at_most| self.terms.within.below(at_most))
    }

    /// The objective above which a point is of no interest.
    fn interest_limit(&self, tree: &ProofTree, least_gain: f64) -> f64 {
        let known = if least_gain > 0.0 {
            self.best_without_slack(tree)
        } else {
            self.at_most(tree)
        };
        let to_beat = self.contender_value(tree).or(known);
        let worth_trying = to_beat.map(|value| self.terms.within.scaled(least_gain).below(value));
        self.within_own_limits(worth_trying)
    }

    /// The best point's guarantee, less the slack that any guarantee may have. On a plateau, every
    /// point would otherwise seem to beat it.
    fn best_without_slack(&self, tree: &ProofTree) -> Option<f64> {
        let score = tree.best.as_ref()?.solution.scores.get(self.objective)?;
        let slack = self.terms.within.scaled(1.0 - CONTENDER_CLOSENESS);
        Some(score.max(slack.below(self.at_most(tree)?)))
    }

    /// No bound need be raised above this: it closes its box now, or once the contender has its
    /// guarantee.
    fn sufficient_bound(&self, tree: &ProofTree) -> f64 {
        let closeness = self.terms.within.scaled(CONTENDER_CLOSENESS / 2.0);
        let near_contender = self.contender_value(tree).map(|it| closeness.below(it));
        self.within_own_limits(self.cutoff(tree).into_iter().chain(near_contender))
    }

    fn within_own_limits(&self, values: impl IntoIterator<Item = f64>) -> f64 {
        let limits = self.own_limits.iter().map(|limit| limit.limit);
        limits.chain(values).fold(f64::INFINITY, f64::min)
    }

    fn contender_value(&self, tree: &ProofTree) -> Option<f64> {
        tree.contender.as_ref()?.scores.get(self.objective)
    }

    fn is_contender_due(&self, tree: &ProofTree) -> bool {
        let closeness = self.terms.within.scaled(CONTENDER_CLOSENESS);
        let near = self.contender_value(tree).map(|it| closeness.below(it));
        tree.best.is_none()
            || tree.next_bound().is_none_or(|bound| Some(bound) >= near)
            || tree.boxes >= tree.boxes_at_last_trial + BOXES_BETWEEN_TRIALS
    }

    pub fn is_worth_polishing(&self, tree: &ProofTree) -> bool {
        self.terms.is_worth_polishing || !self.status(tree).is_closed()
    }

    /// Works on some boxes, within a budget for the whole tree. False if nothing more can be done.
    pub fn advance(&self, tree: &mut ProofTree, budget: u64) -> Result<bool> {
        // A box takes at most an evaluation for its centre, and one for each half.
        let affordable = budget.saturating_sub(self.evaluations(tree)) / 3;
        let wanted = (tree.boxes / BOUNDED_FOR_EACH_TAKEN).clamp(1, LARGEST_ROUND);
        if affordable == 0 || self.is_contender_due(tree) {
            self.try_contender(tree)?;
        }
        let mut round = Vec::new();
        while (round.len() as u64) < wanted.min(affordable)
            && let Some(open) = tree.pop()
        {
            match self.cutoff(tree) {
                Some(cutoff) if open.at_least >= cutoff => {
                    tree.close(open.at_least, Closure::Bounded)
                }
                _ => round.push(open),
            }
        }
        let expand = |open: &OpenBox| self.with_bounder(|bounder| self.expand(bounder, tree, open));
        for expansion in parallel::map(&round, expand) {
            let Expansion { centre, parts } = expansion?;
            self.take_in(tree, centre, LEAST_GAIN)?;
            for (part, closure) in parts {
                tree.boxes += 1;
                match closure {
                    Some(closure) => tree.close(part.at_least, closure),
                    None => tree.push(part),
                }
            }
        }
        if round.is_empty() {
            self.try_contender(tree)?;
        }
        Ok(!round.is_empty())
    }

    /// Tries a point from elsewhere, such as a local search. It takes one evaluation.
    pub fn try_point(&self, tree: &mut ProofTree, point: Point) -> Result<()> {
        let fate = self.score(point, self.interest_limit(tree, 0.0))?;
        self.take_in(tree, fate, 0.0)?;
        self.try_contender(tree)
    }

    /// The highest objective that the best point could have, with nothing less proved of it.
    pub fn allowed(&self, tree: &ProofTree) -> Option<f64> {
        let near_bound = self.terms.within.above(self.at_least(tree)?);
        Some(near_bound.max(self.at_most(tree)?))
    }

    /// Makes a point the best if it stays [allowed](Self::allowed) in every case, and says whether
    /// it did. It takes one evaluation.
    pub fn prefer(&self, tree: &mut ProofTree, point: Point) -> Result<bool> {
        let Some(limit) = self.allowed(tree) else {
            return Ok(false);
        };
        tree.scored.evaluations += 1;
        let CentreFate::Scored(solution) = self.score(point, limit)? else {
            return Ok(false);
        };
        let query = LimitQuery {
            output: self.objective,
            limit,
            suspects: &tree.suspects,
        };
        let verdict = self.with_bounder(|bounder| bounder.guarantee(&solution, query))?;
        let value = verdict.scores.get(self.objective);
        let is_allowed = value.is_some_and(|value| value <= limit)
            && self.problem.goals().is_feasible(&verdict.scores);
        if is_allowed {
            tree.scored.record(&solution.scores, true, self.keep);
            tree.best = Some(Finalist {
                solution,
                guaranteed: verdict.scores,
            });
        }
        Ok(is_allowed)
    }

    fn expand(
        &self,
        bounder: &mut dyn Bounder,
        tree: &ProofTree,
        open: &OpenBox,
    ) -> Result<Expansion> {
        let region = SearchBox {
            cell: &tree.cells[open.cell],
            sides: &open.sides,
        };
        let side = bounder
            .side_to_halve(region, open.at_least)?
            .filter(|&side| open.sides[side].width() > SHORTEST_SIDE);
        let centre = self.try_centre(bounder, tree, region, &open.notes)?;
        // Whatever refutes the centre is tried on the halves, or a box could stay open for ever.
        let mut suspects = tree.suspects.clone();
        if let CentreFate::Refuted(scenario) | CentreFate::FailedAudit(scenario) = centre {
            suspects.insert(0, scenario);
        }
        let mut parts = Vec::new();
        for sides in side.map_or(vec![open.sides.clone()], |side| halves(&open.sides, side)) {
            let mut part = OpenBox {
                sides,
                notes: open.notes.clone(),
                ..*open
            };
            let closure = self.bound(bounder, tree, &mut part, &suspects)?;
            parts.push((part, closure.or(side.is_none().then_some(Closure::Bounded))));
        }
        Ok(Expansion { centre, parts })
    }

    fn try_centre(
        &self,
        bounder: &mut dyn Bounder,
        tree: &ProofTree,
        region: SearchBox,
        notes: &BoxNotes,
    ) -> Result<CentreFate> {
        let neighbourhood =
            Neighbourhood::new(self.problem, region.cell).along(&self.bounds.spanned_axes());
        let point = neighbourhood.point_at(&neighbourhood.position_of(&bounder.centre(region)?));
        let interest_limit = self.interest_limit(tree, LEAST_GAIN);
        let others = self
            .other_limits
            .iter()
            .map(|limit| (limit.output, limit.limit));
        let limits = others.chain([(self.objective, interest_limit)]);
        let queries: Vec<LimitQuery> = limits
            .map(|(output, limit)| LimitQuery {
                output,
                limit,
                suspects: &tree.suspects,
            })
            .collect();
        for &query in &queries {
            if let Some(scenario) = bounder.refute(&point, query, notes)? {
                return Ok(CentreFate::Refuted(scenario));
            }
        }
        let fate = self.score(point.clone(), interest_limit)?;
        // An evaluation that rejects the point does not say in which case, and a contender must
        // meet the limits.
        let may_contend = matches!(fate, CentreFate::Scored(_)) && tree.best.is_some();
        for &query in &queries[..queries.len() - usize::from(may_contend)] {
            if let Some(scenario) = bounder.audit(&point, query)? {
                return Ok(CentreFate::FailedAudit(scenario));
            }
        }
        Ok(fate)
    }

    fn score(&self, point: Point, interest_limit: f64) -> Result<CentreFate> {
        let ceiling = |output, limit| Ceiling {
            on: Assessed::Output(output),
            limit,
        };
        let mut options = EvaluationOptions::default();
        options
            .ceilings
            .push(ceiling(self.objective, interest_limit));
        options.ceilings.extend(
            self.other_limits
                .iter()
                .map(|limit| ceiling(limit.output, limit.limit)),
        );
        Ok(match self.problem.evaluator().evaluate(&point, &options)? {
            Some(assessment) => CentreFate::Scored(Solution {
                point,
                scores: assessment.scores,
            }),
            None => CentreFate::Abandoned,
        })
    }

    /// Raises a box's bound, and says why it is closed if it is.
    fn bound(
        &self,
        bounder: &mut dyn Bounder,
        tree: &ProofTree,
        open: &mut OpenBox,
        suspects: &[Scenario],
    ) -> Result<Option<Closure>> {
        let region = SearchBox {
            cell: &tree.cells[open.cell],
            sides: &open.sides,
        };
        for limit in &self.other_limits {
            let query = LimitQuery {
                output: limit.output,
                limit: limit.limit,
                suspects,
            };
            if !limit.admits(bounder.lower_bound(region, query, &mut open.notes)?) {
                return Ok(Some(Closure::Infeasible));
            }
        }
        let query = LimitQuery {
            output: self.objective,
            limit: self.sufficient_bound(tree),
            suspects,
        };
        open.at_least = open
            .at_least
            .max(bounder.lower_bound(region, query, &mut open.notes)?);
        if !self
            .own_limits
            .iter()
            .all(|limit| limit.admits(open.at_least))
        {
            return Ok(Some(Closure::Infeasible));
        }
        let is_bounded = self
            .cutoff(tree)
            .is_some_and(|cutoff| open.at_least >= cutoff);
        Ok(is_bounded.then_some(Closure::Bounded))
    }

    /// Counts a centre, and makes it the contender if it beats all that is known.
    fn take_in(&self, tree: &mut ProofTree, centre: CentreFate, least_gain: f64) -> Result<()> {
        tree.scored.evaluations += u64::from(!matches!(centre, CentreFate::Refuted(_)));
        if let CentreFate::FailedAudit(scenario) = centre {
            tree.suspect(scenario);
        }
        let CentreFate::Scored(solution) = centre else {
            return Ok(());
        };
        let goals = self.problem.goals();
        let is_feasible = goals.is_feasible(&solution.scores);
        tree.scored.record(&solution.scores, is_feasible, self.keep);
        let value = solution.scores.get(self.objective);
        let to_beat = self.contender_value(tree).or(self.at_most(tree));
        let is_better = to_beat.is_none() || value < to_beat;
        if is_feasible && is_better && value <= Some(self.interest_limit(tree, least_gain)) {
            tree.contender = Some(solution);
        }
        if tree.best.is_none() {
            self.try_contender(tree)?;
        }
        Ok(())
    }

    /// Makes the contender the best point, if it is that in every case.
    fn try_contender(&self, tree: &mut ProofTree) -> Result<()> {
        let Some(solution) = tree.contender.take() else {
            return Ok(());
        };
        tree.boxes_at_last_trial = tree.boxes;
        let query = LimitQuery {
            output: self.objective,
            limit: self.interest_limit(tree, 0.0),
            suspects: &tree.suspects,
        };
        let verdict = self.with_bounder(|bounder| bounder.guarantee(&solution, query))?;
        let value = verdict.scores.get(self.objective);
        let beats_best = self.at_most(tree).is_none_or(|best| value < Some(best));
        if beats_best && self.problem.goals().is_feasible(&verdict.scores) {
            tree.best = Some(Finalist {
                solution,
                guaranteed: verdict.scores,
            });
        }
        for scenario in verdict.counterexamples {
            tree.suspect(scenario);
        }
        Ok(())
    }
}

fn halves(sides: &[Interval], side: usize) -> Vec<Vec<Interval>> {
    let Interval { low, high } = sides[side];
    let middle = (low + high) / 2.0;
    let with = |half: Interval| {
        let mut sides = sides.to_vec();
        sides[side] = half;
        sides
    };
    vec![
        with(Interval::new(low, middle)),
        with(Interval::new(middle, high)),
    ]
}
