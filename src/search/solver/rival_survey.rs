//! Looks through the boxes that a proof has left for *rivals*: points that are nearly as good as the
//! best, and lie in other basins.
//!
//! The boxes are taken breadth first, so that every basin is reached before any is looked at closely.

use std::collections::VecDeque;

use super::box_work::{BoxLevels, BoxWork, CentreFate};
use super::proof_tree::{OpenBox, ProofTree};
use crate::Result;
use crate::search::bounds::Bounder;
use crate::search::neighbourhood::Neighbourhood;
use crate::search::space::Point;

const MOST_RIVALS: usize = 16;
/// Points within this many natural steps of each other are in one basin.
pub const BASIN_STEPS: f64 = 0.25;

/// What a survey has found, and what that took.
#[derive(Default)]
pub struct RivalSurvey {
    pub rivals: Vec<Point>,
    pub boxes: u64,
    pub evaluations: u64,
}

impl RivalSurvey {
    /// A rival scores at most `limit` on the sampled cases.
    pub fn run(work: &BoxWork, tree: &ProofTree, limit: f64, most_boxes: u64) -> Result<Self> {
        let mut survey = Self::default();
        let mut waiting = VecDeque::from(tree.lowest_boxes(limit, most_boxes as usize));
        while survey.boxes < most_boxes
            && survey.rivals.len() < MOST_RIVALS
            && let Some(open) = waiting.pop_front()
        {
            let halves =
                work.with_bounder(|bounder| survey.look_into(work, bounder, tree, open, limit))?;
            waiting.extend(halves.into_iter().flatten());
        }
        Ok(survey)
    }

    /// The halves of the box, if they are worth a look.
    fn look_into(
        &mut self,
        work: &BoxWork,
        bounder: &mut dyn Bounder,
        tree: &ProofTree,
        mut open: OpenBox,
        limit: f64,
    ) -> Result<Option<[OpenBox; 2]>> {
        let centre = work.centre(bounder, tree.region(&open))?;
        let neighbourhood = Neighbourhood::new(work.problem, &centre);
        let is_near = |rival: &Point| neighbourhood.is_near(rival, BASIN_STEPS);
        if self.rivals.iter().any(is_near) {
            return Ok(None);
        }
        let levels = BoxLevels {
            interest_limit: limit,
            audit_limit: limit,
            sufficient_bound: limit,
            cutoff: Some(limit),
        };
        self.boxes += 1;
        let closure = work.bound(bounder, tree, &mut open, &tree.suspects, levels)?;
        if closure.is_some() {
            return Ok(None);
        }
        let fate = work.refute_or_score(bounder, tree, &open, &centre, limit)?;
        self.evaluations += u64::from(!matches!(fate, CentreFate::Refuted(_)));
        if let CentreFate::Scored(solution) = fate
            && solution.scores.get(work.objective) <= Some(limit)
            && work.problem.goals().is_feasible(&solution.scores)
        {
            self.rivals.push(centre);
            return Ok(None);
        }
        work.halves(bounder, tree, &open)
    }
}
