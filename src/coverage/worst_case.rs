//! A fleet's metrics at their worst over all its variations.
//!
//! With a tolerance, the longest gap is also the worst over the errors, and other metrics are means
//! over them.

use super::evaluator::PreparedCoverage;
use super::metric::Metric;
use super::survey::{self, SiteGaps, SiteSurveyor};
use super::tolerant::{StrayingFleet, as_worst_fleet};
pub use super::variation::WorstFleet;
use super::variation::{Variation, WantedGaps};
use crate::Result;
use crate::parallel;
use crate::units::Duration;

/// Variations that one thread scores before others are asked to help. The first few refute most
/// candidates of a search, whose threads are busy anyway.
const SERIAL_VARIATIONS: usize = 32;
/// Variations handed to each thread between two checks of the ceilings.
const VARIATIONS_A_THREAD: usize = 8;
/// Up to so many satellites, the vector model lists every site's gaps in milliseconds.
const FEW_SATELLITES: usize = 100;
/// The sites of a larger fleet that one thread takes at a time.
const SITES_A_PART: usize = 4;

/// Each metric's worst value, or `None` once one is sure to end above its ceiling. `ceilings` is
/// empty, or has one for each metric.
pub fn score(
    coverage: &dyn PreparedCoverage,
    metrics: &[Metric],
    ceilings: &[f64],
) -> Result<Option<Vec<f64>>> {
    if let Some(worst) = coverage.worst_at_once(metrics, ceilings)? {
        let is_beaten = worst.iter().zip(ceilings).any(|(value, it)| value > it);
        return Ok((!is_beaten).then_some(worst));
    }
    let mut worst: Option<Vec<f64>> = None;
    let is_complete = score_each(coverage, metrics, ceilings, |_, values| {
        let Some(worst) = &mut worst else {
            worst = Some(values);
            return;
        };
        for ((worst, value), metric) in worst.iter_mut().zip(values).zip(metrics) {
            *worst = metric.worse(*worst, value);
        }
    })?;
    Ok(worst.filter(|_| is_complete))
}

/// The longest gap of the worst fleet within the tolerance, or the range's floor if it is no
/// longer. `None` if it is more than enough, or cannot be found exactly.
pub fn longest_gap_in(
    coverage: &dyn PreparedCoverage,
    mut range: WantedGaps,
) -> Result<Option<Duration>> {
    for variation in coverage.variations() {
        match coverage.exact_worst_in(&variation, None, range)? {
            Some(gap) if gap <= range.enough => range.floor = gap,
            _ => return Ok(None),
        }
    }
    Ok(Some(range.floor))
}

/// The variation that is worst by the first metric. Where that cannot tell them apart, as when all
/// are unbounded, the next one does.
pub fn worst_variation(coverage: &dyn PreparedCoverage, metrics: &[Metric]) -> Result<Variation> {
    let mut variations = coverage.variations();
    let mut worst = variations.next().unwrap_or_default();
    if variations.next().is_none() {
        return Ok(worst);
    }
    let mut worst_badness = Vec::new();
    score_each(coverage, metrics, &[], |variation, mut badness| {
        for (value, metric) in badness.iter_mut().zip(metrics) {
            if metric.more_is_better() {
                *value = -*value;
            }
        }
        if badness > worst_badness {
            worst_badness = badness;
            worst = variation;
        }
    })?;
    Ok(worst)
}

/// The errors, the date and the loss that leave the longest gap. Without a tolerance, the errors
/// are zero.
pub fn worst_fleet(coverage: &dyn PreparedCoverage) -> Result<WorstFleet> {
    let variation = worst_variation(coverage, &[Metric::MaxGap])?;
    match StrayingFleet::new(coverage, &variation) {
        Some(straying) => straying.worst_fleet(),
        None => as_worst_fleet(coverage, variation),
    }
}

/// Every site on its own, on the date and with the loss of a variation. With a tolerance, a site's
/// longest gap is that of its own worst fleet, and all else is a mean over a few fleets.
pub fn profile(
    coverage: &dyn PreparedCoverage,
    variation: &Variation,
    metrics: &[Metric],
) -> Result<Vec<SiteGaps>> {
    match StrayingFleet::new(coverage, variation) {
        Some(straying) => straying.profile(metrics),
        None => plain_profile(coverage, variation, metrics),
    }
}

/// The same without the search for each site's worst fleet, for when no longest gap is wanted.
pub fn mean_profile(
    coverage: &dyn PreparedCoverage,
    variation: &Variation,
    metrics: &[Metric],
) -> Result<Vec<SiteGaps>> {
    match StrayingFleet::new(coverage, variation) {
        Some(straying) => straying.mean_profile(metrics),
        None => plain_profile(coverage, variation, metrics),
    }
}

/// Every site on its own, without errors. The threads share the sites of a large fleet.
fn plain_profile(
    coverage: &dyn PreparedCoverage,
    variation: &Variation,
    metrics: &[Metric],
) -> Result<Vec<SiteGaps>> {
    if coverage.satellite_count() <= FEW_SATELLITES || coverage.period().is_some() {
        return survey::profile(&mut *coverage.gaps(variation), metrics);
    }
    let sites = Vec::from_iter(0..coverage.gaps(variation).sites().len());
    let survey_part = |part: &[usize]| -> Result<Vec<SiteGaps>> {
        let mut source = coverage.gaps(variation);
        let mut surveyor = SiteSurveyor::new(metrics);
        let surveyed = part
            .iter()
            .map(|&site| surveyor.gaps_at(&mut *source, site));
        surveyed.collect()
    };
    let parts = parallel::try_map(sites.chunks(SITES_A_PART), survey_part)?;
    Ok(parts.into_iter().flatten().collect())
}

/// Hands each variation with its values to `take`, in order. False if it stopped at a ceiling.
fn score_each(
    coverage: &dyn PreparedCoverage,
    metrics: &[Metric],
    ceilings: &[f64],
    mut take: impl FnMut(Variation, Vec<f64>),
) -> Result<bool> {
    let score_one = |variation: &Variation| match StrayingFleet::new(coverage, variation) {
        Some(straying) => straying.score(metrics, ceilings),
        None => survey::score(&mut *coverage.gaps(variation), metrics, ceilings),
    };
    let mut variations = coverage.variations().peekable();
    for variation in variations.by_ref().take(SERIAL_VARIATIONS) {
        match score_one(&variation)? {
            Some(values) => take(variation, values),
            None => return Ok(false),
        }
    }
    while variations.peek().is_some() {
        let batch_size = VARIATIONS_A_THREAD * rayon::current_num_threads();
        let batch: Vec<Variation> = variations.by_ref().take(batch_size).collect();
        let scores = parallel::map(&batch, score_one);
        for (variation, scored) in batch.into_iter().zip(scores) {
            match scored? {
                Some(values) => take(variation, values),
                None => return Ok(false),
            }
        }
    }
    Ok(true)
}
