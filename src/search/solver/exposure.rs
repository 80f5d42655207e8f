//! The problem of the safest point: of those whose objective is under a limit, the least exposed.
//!
//! ```text
//! exposure = ln(objective / best) + ln(fallen / best) + 0.01 · log₂(8 / clearance)
//! ```
//!
//! The *clearance* is the largest multiple of the problem's small errors, up to 8, that takes the
//! point over no cliff. If the usual errors do take it over one, *fallen* is what the objective then
//! becomes; otherwise that term is 0. So a point first avoids the cliffs that the usual errors reach,
//! or at least the highest of them. It then keeps as far from the others as it can. Beside a cliff,
//! the clearance still slopes towards safety.

use crate::Result;
use crate::search::cliffs::{CLIFF_RISE, StrayQuery};
use crate::search::goals::{Constraint, Goals, Objective, Relation, Sense};
use crate::search::neighbourhood::Dimension;
use crate::search::problem::{
    Assessed, Assessment, Ceiling, EvaluationOptions, PointEvaluator, Problem,
};
use crate::search::scores::{OutputId, Scores};
use crate::search::space::{Point, Space};

/// Twice the clearance is worth as much as an objective that is lower by this share.
const DOUBLING_WORTH: f64 = 0.01;
/// A clearance is one of the *levels* 2^(k/8), from 1/256 to 8.
const LEVELS_IN_DOUBLING: f64 = 8.0;
const LOWEST_LEVEL: i32 = -64;
const HIGHEST_LEVEL: i32 = 24;
/// A clearance of 1.2 is enough for the usual errors, with some room for cases that are not sampled.
const SUFFICIENT_LEVEL: i32 = 2;
const LEVEL_WORTH: f64 = DOUBLING_WORTH / LEVELS_IN_DOUBLING;
/// Along an axis without errors of its own, this many natural steps stand for the usual error. For
/// an inclination with a range of 40°, that is 0.05°.
const OFFSET_STEPS: f64 = 0.02;
/// It is added to both sides of the ratio, since the best objective may be 0.
const FLOOR: f64 = 1e-3;
/// An unbounded objective counts as this, so that its clearance still shows.
const LARGE_VALUE: f64 = 1e6;

/// Whether a point with this exposure has less clearance than the usual errors need.
pub fn is_exposed(exposure: f64) -> bool {
    exposure > LEVEL_WORTH * f64::from(HIGHEST_LEVEL) + CLIFF_RISE / 2.0
}

/// What the safest point is measured against.
#[derive(Clone)]
pub struct ExposureTerms {
    /// The output that has the cliffs.
    pub objective: OutputId,
    /// Its best known value, and the highest that the safest point may have.
    pub best: f64,
    pub limit: f64,
    /// Above this, a point gains nothing by more clearance than the usual errors need.
    pub thrifty_limit: f64,
    /// The axes that small errors leave alone.
    pub other_dimensions: Vec<Dimension>,
    /// How many outputs the original problem has. The exposure is one more.
    pub outputs: usize,
}

/// It offers no structure, so a solver takes its neighbourhoods from the original problem.
pub struct ExposureProblem<'a> {
    original: &'a dyn Problem,
    /// A variant that samples more cases. It scores the point itself, which a search would
    /// otherwise draw to where the objective peaks between the cases.
    stricter: &'a dyn Problem,
    terms: &'a ExposureTerms,
    goals: Goals,
}

impl<'a> ExposureProblem<'a> {
    pub fn new(
        original: &'a dyn Problem,
        stricter: &'a dyn Problem,
        terms: &'a ExposureTerms,
    ) -> Self {
        let mut goals = original.goals().clone();
        goals.objectives = vec![Objective {
            output: OutputId::new(terms.outputs),
            sense: Sense::Minimize,
        }];
        goals.constraints.push(Constraint {
            output: terms.objective,
            relation: Relation::AtMost,
            limit: terms.limit,
        });
        Self {
            original,
            stricter,
            terms,
            goals,
        }
    }

    pub fn exposure(&self) -> Objective {
        self.goals.objectives[0]
    }
}

impl Problem for ExposureProblem<'_> {
    fn space(&self) -> &Space {
        self.original.space()
    }

    fn goals(&self) -> &Goals {
        &self.goals
    }

    fn evaluator(&self) -> Box<dyn PointEvaluator + '_> {
        Box::new(ExposureEvaluator {
            original: self.original.evaluator(),
            stricter: self.stricter.evaluator(),
            terms: self.terms,
            goals: &self.goals,
        })
    }
}

struct ExposureEvaluator<'a> {
    original: Box<dyn PointEvaluator + 'a>,
    stricter: Box<dyn PointEvaluator + 'a>,
    terms: &'a ExposureTerms,
    goals: &'a Goals,
}

impl PointEvaluator for ExposureEvaluator<'_> {
    /// An infeasible point gets no exposure.
    fn evaluate(
        &mut self,
        point: &Point,
        options: &EvaluationOptions,
    ) -> Result<Option<Assessment>> {
        let Some(mut assessment) = self.stricter.evaluate(point, options)? else {
            return Ok(None);
        };
        let mut values = assessment.scores.values().to_vec();
        values.push(None);
        assessment.scores = Scores::new(values);
        if self.goals.is_feasible(&assessment.scores)
            && let Some(value) = assessment.scores.get(self.terms.objective)
        {
            let output = self.goals.objectives[0].output;
            let ceiling = options.ceiling_on(Assessed::Output(output));
            let Some(exposure) = self.exposure(point, value, ceiling)? else {
                return Ok(None);
            };
            assessment.scores.set(output, exposure);
        }
        Ok(Some(assessment))
    }
}

impl ExposureEvaluator<'_> {
    fn rise(&self, value: f64) -> f64 {
        ((value.min(LARGE_VALUE) + FLOOR) / (self.terms.best + FLOOR)).ln()
    }

    /// Of a point whose objective is `value`. `None` if it is above the ceiling.
    fn exposure(&mut self, point: &Point, value: f64, ceiling: f64) -> Result<Option<f64>> {
        let highest_level = if value <= self.terms.thrifty_limit {
            HIGHEST_LEVEL
        } else {
            SUFFICIENT_LEVEL
        };
        let mut rise = self.rise(value);
        let cliff = (value + FLOOR) * (1.0 + CLIFF_RISE);
        let mut clearance = ClearanceRange {
            clear: LOWEST_LEVEL,
            blocked: highest_level + 1,
            known_for_errors: LOWEST_LEVEL,
            cliff,
        };
        if least_level(rise, ceiling) <= 0 {
            let highest = self.highest_strayed(ceiling - rise).max(cliff);
            let Some(strayed) = self.strayed(point, 0, cliff, highest)? else {
                return Ok(None);
            };
            if strayed > cliff {
                rise += self.rise(strayed);
                clearance.blocked = 0;
            } else {
                clearance.known_for_errors = 0;
            }
        }
        let level = self.clearance_level(point, clearance, least_level(rise, ceiling))?;
        Ok(level.map(|level| rise + LEVEL_WORTH * f64::from(HIGHEST_LEVEL - level)))
    }

    /// A higher cliff than this adds more to a point's exposure than the room that is left.
    fn highest_strayed(&self, room: f64) -> f64 {
        let highest_rise = room - LEVEL_WORTH * f64::from(HIGHEST_LEVEL);
        if highest_rise >= self.rise(f64::INFINITY) {
            return f64::INFINITY;
        }
        (self.terms.best + FLOOR) * highest_rise.exp() - FLOOR
    }

    /// The highest level that is clear, by bisection. `None` if it is under `least`.
    fn clearance_level(
        &mut self,
        point: &Point,
        mut range: ClearanceRange,
        least: i32,
    ) -> Result<Option<i32>> {
        let mut stride = range.blocked - range.clear;
        if least > range.clear {
            if least >= range.blocked || !self.is_clear(point, least, range)? {
                return Ok(None);
            }
            range.clear = least;
            // Most points of a search are little better than the last.
            stride = 2;
        }
        while range.blocked - range.clear > 1 {
            let level = range.clear + stride.min((range.blocked - range.clear) / 2);
            if self.is_clear(point, level, range)? {
                range.clear = level;
                stride *= 2;
            } else {
                range.blocked = level;
            }
        }
        Ok(Some(range.clear))
    }

    /// Whether errors of one level keep the point off every cliff.
    fn is_clear(&mut self, point: &Point, level: i32, range: ClearanceRange) -> Result<bool> {
        let cliff = range.cliff;
        if level > range.known_for_errors && self.strayed(point, level, cliff, cliff)?.is_none() {
            return Ok(false);
        }
        for dimension in &self.terms.other_dimensions {
            for sign in [1.0, -1.0] {
                let moved = dimension.moved(point, sign * scale(level) * OFFSET_STEPS);
                if moved != *point && !self.is_at_most(&moved, cliff)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The objective at its worst under errors of one level, or the cliff's edge if that is higher.
    fn strayed(
        &mut self,
        point: &Point,
        level: i32,
        cliff: f64,
        ceiling: f64,
    ) -> Result<Option<f64>> {
        let query = StrayQuery {
            output: self.terms.objective,
            scale: scale(level),
            floor: cliff,
            ceiling,
        };
        self.original.strayed(point, query)
    }

    fn is_at_most(&mut self, point: &Point, limit: f64) -> Result<bool> {
        let objective = self.terms.objective;
        let options = EvaluationOptions {
            ceilings: vec![Ceiling {
                on: Assessed::Output(objective),
                limit,
            }],
            surrogate: None,
        };
        let assessment = self.original.evaluate(point, &options)?;
        let value = assessment.and_then(|assessment| assessment.scores.get(objective));
        Ok(value.is_some_and(|value| value <= limit))
    }
}

/// The levels between which a point's clearance is known to lie.
#[derive(Clone, Copy)]
struct ClearanceRange {
    /// Every point counts as clear at the lowest level.
    clear: i32,
    blocked: i32,
    /// Up to this level, only the other axes are in doubt.
    known_for_errors: i32,
    /// An objective above this is over a cliff: it has risen too far from the point's own.
    cliff: f64,
}

/// The multiple of the usual errors that a level stands for.
fn scale(level: i32) -> f64 {
    (f64::from(level) / LEVELS_IN_DOUBLING).exp2()
}

/// With a lower level than this, a point's exposure is above the ceiling.
fn least_level(rise: f64, ceiling: f64) -> i32 {
    let most_levels_short = ((ceiling - rise) / LEVEL_WORTH).floor();
    (f64::from(HIGHEST_LEVEL) - most_levels_short) as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The objective under errors of any size.
    struct Strayed(f64);

    impl PointEvaluator for Strayed {
        fn evaluate(&mut self, _: &Point, _: &EvaluationOptions) -> Result<Option<Assessment>> {
            Ok(None)
        }

        fn strayed(&mut self, _: &Point, query: StrayQuery) -> Result<Option<f64>> {
            Ok(Some(self.0.max(query.floor)).filter(|&value| value <= query.ceiling))
        }
    }

    /// The best objective is 10.
    fn exposure_of(value: f64, strayed: f64) -> f64 {
        let terms = ExposureTerms {
            objective: OutputId::new(0),
            best: 10.0,
            limit: 11.0,
            thrifty_limit: 11.0,
            other_dimensions: Vec::new(),
            outputs: 1,
        };
        let mut evaluator = ExposureEvaluator {
            original: Box::new(Strayed(strayed)),
            stricter: Box::new(Strayed(strayed)),
            terms: &terms,
            goals: &Goals::default(),
        };
        let point: Point = serde_json::from_str("[]").unwrap();
        let exposure = evaluator.exposure(&point, value, f64::INFINITY);
        exposure.unwrap().unwrap()
    }

    #[test]
    fn a_cliff_is_a_rise_over_the_point_and_not_over_the_best() {
        let safe = exposure_of(10.3, 10.3);
        assert!((safe - 1.03_f64.ln()).abs() < 1e-4, "{safe}");
        assert!(safe < exposure_of(10.0, 10.9));
    }
}
