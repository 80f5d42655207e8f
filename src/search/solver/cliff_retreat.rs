//! Moves a point away from the cliffs beside it, one axis at a time. It serves where a
//! problem cannot say what small errors do.
//!
//! ```text
//! objective   ───┐                     ┌───
//!                └──────────○──────●───┘      ● as found, ○ after the retreat
//! ```
//!
//! Along each dimension in turn, the cliff on either side is located, and the point goes as far
//! towards the middle as the allowed value lets it.

use crate::search::cliffs::CLIFF_RISE;
use crate::search::job::BudgetedEvaluator;
use crate::search::journal::Halting;
use crate::search::neighbourhood::Neighbourhood;
use crate::search::scalarization::Scalarization;
use crate::search::space::Point;

/// The distances at which a cliff is looked for, in natural steps. One beyond the last is no danger.
const PROBES: [f64; 5] = [0.004, 0.016, 0.06, 0.25, 1.0];
/// Enough to place a cliff within a fifth of its distance.
const HALVINGS: usize = 3;
/// The shares of a move that are tried, until one is allowed.
const MOVE_SHARES: [f64; 3] = [1.0, 0.4, 0.1];

/// The most that a retreat takes along each dimension.
pub const EVALUATIONS_A_DIMENSION: u64 = (2 * (PROBES.len() + HALVINGS) + MOVE_SHARES.len()) as u64;

pub struct CliffRetreat<'a> {
    pub neighbourhood: &'a Neighbourhood<'a>,
    /// Of one objective, which is minimised.
    pub scalarization: &'a Scalarization<'a>,
    /// The highest value of that objective that the point may have.
    pub allowed: f64,
}

impl CliffRetreat<'_> {
    /// The point after the retreat, and then some on the way there. It is empty if there is no move.
    pub fn run(&self, evaluator: &mut BudgetedEvaluator) -> Halting<Vec<Point>> {
        let start = self.neighbourhood.start();
        let mut position = start.clone();
        for (index, dimension) in self.neighbourhood.dimensions.iter().enumerate() {
            let above = self.room(evaluator, &position, index, dimension.step)?;
            let below = self.room(evaluator, &position, index, -dimension.step)?;
            let to_middle = dimension.step * (above - below) / 2.0;
            for share in MOVE_SHARES {
                let moved = offset(&position, index, share * to_middle);
                if moved != position && self.is_at_most(evaluator, &moved, self.allowed)? {
                    position = moved;
                    break;
                }
            }
        }
        if position == start {
            return Ok(Vec::new());
        }
        let part_way = |share: f64| {
            let pairs = start.iter().zip(&position);
            let between: Vec<f64> = pairs.map(|(from, to)| from + share * (to - from)).collect();
            self.neighbourhood.point_at(&between)
        };
        Ok(MOVE_SHARES.map(part_way).to_vec())
    }

    /// How many strides lie between a position and the next cliff along one dimension.
    fn room(
        &self,
        evaluator: &mut BudgetedEvaluator,
        position: &[f64],
        index: usize,
        stride: f64,
    ) -> Halting<f64> {
        let cliff = self.allowed * (1.0 + CLIFF_RISE);
        let mut is_clear = |strides: f64| {
            self.is_at_most(evaluator, &offset(position, index, strides * stride), cliff)
        };
        let mut clear = 0.0;
        for mut blocked in PROBES {
            if is_clear(blocked)? {
                clear = blocked;
                continue;
            }
            for _ in 0..HALVINGS {
                let middle = (clear + blocked) / 2.0;
                if is_clear(middle)? {
                    clear = middle;
                } else {
                    blocked = middle;
                }
            }
            break;
        }
        Ok(clear)
    }

    /// Whether the point is feasible, with an objective no higher than `limit`.
    fn is_at_most(
        &self,
        evaluator: &mut BudgetedEvaluator,
        position: &[f64],
        limit: f64,
    ) -> Halting<bool> {
        let cutoff = Scalarization::cost_of_value(limit);
        let point = self.neighbourhood.point_at(position);
        let trial = evaluator.try_point(point, self.scalarization, cutoff)?;
        Ok(trial.is_some_and(|trial| self.scalarization.cost(&trial.solution.scores) <= cutoff))
    }
}

fn offset(position: &[f64], index: usize, distance: f64) -> Vec<f64> {
    let mut moved = position.to_vec();
    moved[index] += distance;
    moved
}
