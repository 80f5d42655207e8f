//! The Pareto front. It depends on the rows offered alone, never on their order.

use std::cmp::Ordering;

use super::Row;
use crate::numeric::extent;
use crate::study::goals::Goals;

#[derive(Clone)]
pub struct Front<'a> {
    goals: &'a Goals,
    rows: Vec<Row>,
    /// The nearest miss, while no row is feasible.
    miss: Option<(f64, Row)>,
}

fn by_values(a: impl Iterator<Item = f64>, b: impl Iterator<Item = f64>) -> Ordering {
    a.zip(b).map(|(a, b)| (a + 0.0).total_cmp(&(b + 0.0))).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

/// By the objectives, then by the room left in each requirement, then by the variables.
fn order(goals: &Goals, a: &[f64], b: &[f64]) -> Ordering {
    fn key<'a>(goals: &'a Goals, row: &'a [f64]) -> impl Iterator<Item = f64> {
        let room = goals.requirements.iter().map(|it| if it.is_upper { row[it.column] } else { -row[it.column] });
        goals.objectives.iter().map(|objective| objective.cost(row)).chain(room).chain(row.iter().copied())
    }
    by_values(key(goals, a), key(goals, b))
}

/// Whether `a` is at least as good in every objective.
fn covers(goals: &Goals, a: &[f64], b: &[f64]) -> bool {
    goals.objectives.iter().all(|objective| objective.cost(a) <= objective.cost(b))
}

impl<'a> Front<'a> {
    pub fn new(goals: &'a Goals) -> Self {
        Self { goals, rows: Vec::new(), miss: None }
    }

    pub fn of<R: AsRef<[f64]>>(goals: &'a Goals, rows: impl IntoIterator<Item = R>) -> Self {
        let mut front = Self::new(goals);
        rows.into_iter().for_each(|row| front.offer(row.as_ref()));
        front
    }

    pub fn offer(&mut self, row: &[f64]) {
        let (goals, violation) = (self.goals, self.goals.violation(row));
        if violation > 0.0 {
            let is_nearer =
                |(least, miss): &(f64, Row)| violation.total_cmp(least).then_with(|| order(goals, row, miss)).is_lt();
            if self.rows.is_empty() && self.miss.as_ref().is_none_or(is_nearer) {
                self.miss = Some((violation, row.to_vec()));
            }
            return;
        }
        match self.rows.iter().position(|kept| covers(goals, kept, row) && order(goals, kept, row).is_le()) {
            // The next row is likely to lose to the same one.
            Some(winner) => self.rows.swap(0, winner),
            None => {
                self.rows.retain(|kept| !covers(goals, row, kept));
                self.rows.push(row.to_vec());
                self.miss = None;
            }
        }
    }

    /// Whether the row is feasible and better than one of the front.
    pub fn is_beaten_by(&self, row: &[f64]) -> bool {
        let goals = self.goals;
        let beats = |kept: &Row| covers(goals, row, kept) && !covers(goals, kept, row);
        goals.is_feasible(row) && (self.rows.is_empty() || self.rows.iter().any(beats))
    }

    /// Whether one of the front is better than the row.
    pub fn beats(&self, row: &[f64]) -> bool {
        self.rows.iter().any(|kept| covers(self.goals, kept, row) && !covers(self.goals, row, kept))
    }

    /// The front in order, or else the nearest miss.
    pub fn rows(&self) -> Vec<Row> {
        let mut rows = self.rows.clone();
        rows.sort_by(|a, b| order(self.goals, a, b));
        rows.extend(self.miss.iter().map(|miss| miss.1.clone()));
        rows
    }

    /// As [`Self::rows`], but at most `most`: the best in each objective, then always the farthest from those taken.
    pub fn spread(&self, most: usize) -> Vec<Row> {
        let rows = self.rows();
        if rows.len() <= 2 {
            return rows;
        }
        let scaled = |objective: &crate::study::goals::Objective| {
            let (low, high) = extent(rows.iter().map(|row| objective.cost(row)).filter(|cost| cost.is_finite()));
            rows.iter().map(|row| ((objective.cost(row) - low) / (high - low).max(1e-300)).clamp(0.0, 1.2)).collect()
        };
        let axes: Vec<Vec<f64>> = self.goals.objectives.iter().map(scaled).collect();
        let least = |values: &[f64], sign: f64| {
            (0..values.len()).min_by(|&a, &b| (sign * values[a]).total_cmp(&(sign * values[b])))
        };
        let mut ends = axes.iter().filter_map(|axis| least(axis, 1.0));
        let (mut distances, mut taken) = (vec![f64::INFINITY; rows.len()], std::collections::BTreeSet::new());
        while taken.len() < most {
            // Rows nearer than a hundredth of the front are one design to a reader.
            let Some(next) = ends.next().or_else(|| least(&distances, -1.0).filter(|&far| distances[far] > 1e-4))
            else {
                break;
            };
            taken.insert(next);
            for (index, distance) in distances.iter_mut().enumerate() {
                *distance = distance.min(axes.iter().map(|axis| (axis[index] - axis[next]).powi(2)).sum());
            }
        }
        taken.into_iter().map(|index| rows[index].clone()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::goals::Objective;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(300))]
        #[test]
        fn the_front_is_every_unbeaten_row_in_any_order(rows in prop::collection::vec([0..6u8, 0..6u8, 0..9u8], 1..40)) {
            let objectives = vec![Objective { column: 0, maximize: false }, Objective { column: 1, maximize: true }];
            let goals = Goals { objectives, ..Goals::default() };
            let rows: Vec<Row> = rows.iter().map(|row| row.map(f64::from).to_vec()).collect();
            let front = Front::of(&goals, &rows).rows();
            prop_assert_eq!(&front, &Front::of(&goals, rows.iter().rev()).rows());
            for row in &rows {
                let is_beaten = rows.iter().any(|other| other[0] <= row[0] && other[1] >= row[1] && other[..2] != row[..2]);
                prop_assert_eq!(front.iter().filter(|kept| kept[..2] == row[..2]).count(), usize::from(!is_beaten));
            }
        }
    }
}
