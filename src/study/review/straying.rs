//! What becomes of a design's longest gap when its satellites are not exactly in place.

use crate::Result;
use crate::coverage::method::Method;
use crate::coverage::metric::Metric;
use crate::coverage::worst_case;
use crate::fleet::{Member, Tolerance};
use crate::search::{OutputId, Scores};
use crate::study::context::EvaluationContext;
use crate::study::scorer::Scorer;
use crate::study::space::Design;
use crate::units::Angle;

/// What a study without a tolerance is tried with. Good station keeping achieves it.
pub const TIGHT_TOLERANCE: Tolerance = Tolerance {
    node: Angle::from_degrees(0.1),
    phase: Angle::from_degrees(0.5),
};

/// Each loss needs a search of its own. With more satellites than this in all losses together,
/// those would take far longer than the rest of a report.
const MOST_SURVIVORS: usize = 5_000;

/// A longest gap of a study without a tolerance, in hours.
#[derive(Clone, Copy, Debug)]
pub struct StrayedGap {
    pub column: OutputId,
    pub ideal_h: f64,
    /// Of the worst fleet within [`TIGHT_TOLERANCE`].
    pub worst_h: f64,
}

/// `None` if the study has a tolerance or no longest gap, or if the worst case would be a sample
/// or very slow.
pub fn strayed_gap(
    context: &EvaluationContext,
    design: &Design,
    scores: &Scores,
) -> Result<Option<StrayedGap>> {
    let study = context.study;
    let is_max_gap =
        |&output: &OutputId| study.columns[output].gap_metric() == Some(Metric::MaxGap);
    let metrics = study.columns.metrics().map(|(output, _)| output);
    let column = study.short_max_gaps().chain(metrics).find(is_max_gap);
    let Some(column) = column.filter(|_| study.space.tolerance.is_none()) else {
        return Ok(None);
    };
    let Some(ideal_h) = scores.get(column).filter(|hours| hours.is_finite()) else {
        return Ok(None);
    };
    let mut design = design.clone();
    design.fleet.tolerance = TIGHT_TOLERANCE;
    let mut scorer = Scorer::new(context);
    let mut worst_h = ideal_h;
    for (index, coverage) in study.coverages.iter().enumerate() {
        if study.columns[column].gap_metric_of(index).is_none() {
            continue;
        }
        if coverage.method != Method::Vector
            || coverage.conditions.looks > 1
            || design.views[index].in_view > 1
        {
            return Ok(None);
        }
        let prepared = scorer.prepare(&design, index)?;
        let most_losses = (MOST_SURVIVORS / prepared.satellite_count().max(1)).max(1);
        let dates = coverage.conditions.dates.len().max(1);
        let has_too_many_losses = prepared.variations().nth(most_losses * dates).is_some();
        if has_too_many_losses || !prepared.worst_case_is_exact() {
            return Ok(None);
        }
        let values = worst_case::score(&*prepared, &[Metric::MaxGap], &[])?;
        worst_h = values.into_iter().flatten().fold(worst_h, f64::max);
    }
    Ok(Some(StrayedGap {
        column,
        ideal_h,
        worst_h,
    }))
}

/// Where each designed satellite is in the fleet that waits longest in any coverage. `None`
/// without a tolerance, or if clouds leave no gap the longest.
pub fn worst_fleet(context: &EvaluationContext, design: &Design) -> Result<Option<Vec<Member>>> {
    let study = context.study;
    if study.space.tolerance.is_none() {
        return Ok(None);
    }
    let mut scorer = Scorer::new(context);
    let mut worst: Option<worst_case::WorstFleet> = None;
    for coverage in (0..study.coverages.len()).filter(|&it| !study.coverages[it].has_clouds) {
        let found = worst_case::worst_fleet(&*scorer.prepare(design, coverage)?)?;
        if worst.as_ref().is_none_or(|worst| found.gap > worst.gap) {
            worst = Some(found);
        }
    }
    let Some(worst) = worst else {
        return Ok(None);
    };
    let places = design.fleet.strayed(&worst.errors).members();
    Ok(Some(places.into_iter().flatten().collect()))
}
