//! The last word on each group: starts borrowed from its neighbours, free satellites, and a finer latitude grid.

use super::aim::{Aim, Focus, Target, longest_gaps};
use super::explore::{Campaign, Round};
use super::front::Front;
use super::groups::Group;
use super::job::{Context, Halting, Point, Probe};
use super::moves::Moves;
use super::refine::refine;
use super::{GRID_TOLERANCE, Row};
use crate::coverage::metric::Metric;
use crate::coverage::survey;
use crate::study::Study;
use crate::study::score::{Bench, Scorer};

/// The most designs that a group puts on the front.
const WINNERS: usize = 32;
const REPAIRS: u64 = 6;

const BORROWED: [Round; 2] = [(Focus::Narrow, 0.5, 4, 0.4), (Focus::Exact, 0.5, 2, 0.1)];

/// A neighbour's design with its shifts scaled to a cell's counts.
fn borrowed(study: &Study, cell: &[f64], row: &[f64]) -> Row {
    let moves = Moves::new(study, cell);
    let mut position = moves.position(row);
    if let Some(structure) = study.structure() {
        moves.longitude_shift.inspect(|&at| position[at] *= structure.planes.of(row) / structure.planes.of(cell));
        // dτ = −360°·gap/T holds up to whole turns, and the gap goes as 1/N.
        let gap_h = longest_gaps(&study.goals).next().map(|column| row[column]).filter(|gap| gap.is_finite());
        let orbit = study.orbit_plan().and_then(|plan| plan.orbit(row).ok());
        if let Some((at, (gap_h, orbit))) = moves.phase_shift.zip(gap_h.zip(orbit)) {
            let shrink = 1.0 - structure.satellites.of(row) / structure.satellites.of(cell);
            position[at] += 360.0 * gap_h * shrink * 3600.0 / orbit.nodal_period_s();
        }
    }
    moves.place(cell, &position)
}

/// Lowers each of a row's objectives from where it stands.
fn aim_from<'a>(study: &'a Study, group: &Group, row: &[f64]) -> Aim<'a> {
    let target = |&objective: &crate::study::goals::Objective| match objective.cost(row) {
        cost if group.objectives.len() > 1 && cost.is_finite() => {
            Target { objective, reference: cost, scale: cost.abs().max(1e-3) }
        }
        _ => objective.into(),
    };
    Aim::new(&study.goals, group.objectives.iter().map(target).collect(), Focus::Exact)
}

/// Refines one design under each focus in turn, in two lines side by side.
fn polish(campaign: &mut Campaign, aim: &Aim, row: &[f64], steps: &[(Focus, f64)], budget: u64) -> Halting<()> {
    let (study, mut leader) = (campaign.context.study, row.to_vec());
    for &(focus, size) in steps {
        let (aim, incumbent) = (aim.with(focus), campaign.best_for(aim));
        let starts = [&leader, incumbent.as_ref().unwrap_or(&leader)].map(|row| study.design_of(row));
        let work = |index: usize, probe: &mut Probe| {
            Ok(vec![refine(probe, &aim, &Moves::onward(study, &starts[index]), &starts[index], size)?])
        };
        leader =
            campaign.run(2, budget / steps.len() as u64, work)?.into_iter().next().map_or(leader, |point| point.row);
    }
    Ok(())
}

/// For each coverage and longest gap that the finer grid shows to be longer, the worst latitude: pairs end to end.
fn offenders(study: &Study, scorer: &mut Scorer, coarse: &[f64], fine: &[f64]) -> crate::Result<Vec<f64>> {
    let mut found = Vec::new();
    for column in longest_gaps(&study.goals) {
        let mut limits = study.goals.requirements.iter().filter(|it| it.column == column);
        let breaks = limits.any(|it| it.violation(coarse) == 0.0 && it.violation(fine) > 0.0);
        let is_minimised = study.goals.objectives.iter().any(|it| it.column == column);
        if !(breaks || (is_minimised && fine[column] > coarse[column] * (1.0 + GRID_TOLERANCE))) {
            continue;
        }
        for task in (0..study.tasks.len()).filter(|&task| study.tasks[task].has_latitude_grid()) {
            let locals = scorer.with_stage(&study.design_of(coarse), task, |stage| {
                let worst = |case| {
                    let locals = stage.with_survey(&case, |survey| survey::profile(survey, &[Metric::MaxGap]))?;
                    Ok(locals.iter().map(|it| (it.longest_h, it.site.latitude_deg)).collect())
                };
                stage.cases().map(worst).collect::<crate::Result<Vec<Vec<_>>>>()
            })?;
            let is_bad = |it: &(f64, f64)| it.0 > coarse[column].max(fine[column].min(1e9) / (1.0 + GRID_TOLERANCE));
            let runs = locals.iter().flat_map(|locals| locals.split(|it| !is_bad(it))).filter(|run| !run.is_empty());
            found.extend(runs.take(6).flat_map(|run| [task as f64, run[run.len() / 2].1]));
        }
    }
    Ok(found)
}

/// The design moved until it holds on the finer grid too, or else the best on that grid of those tried.
fn repair(context: Context, fine: &Bench, name: &str, aim: &Aim, row: &[f64], budget: u64) -> Halting<Row> {
    let study = context.study;
    let (mut latitudes, mut tried, mut row) = (Vec::new(), Vec::<Point>::new(), row.to_vec());
    let Some(each) = budget.checked_sub(2 * REPAIRS + 3).map(|budget| budget / REPAIRS) else { return Ok(row) };
    for round in 0..=REPAIRS {
        let checking = Context { bench: fine, is_official: false, ..context };
        let check = checking.job(&format!("{name}/check{round}"), 2, |probe| {
            let fine_row = probe.logged(|scorer| scorer.row(&study.design_of(&row)))?;
            let found = probe.logged(|scorer| offenders(study, scorer, &row, &fine_row))?;
            Ok(vec![Point { cost: aim.cost(&fine_row), row: found }])
        })?;
        let Some(Point { cost, row: found }) = check.points.into_iter().next() else { break };
        tried.push(Point { cost, row: row.clone() });
        if found.is_empty() || round == REPAIRS {
            break;
        }
        latitudes.extend(found.chunks_exact(2).map(|pair| (pair[0] as usize, pair[1])));
        let bench = Bench::with_latitudes(study, &latitudes);
        let mut campaign =
            Campaign::new(Context { bench: &bench, is_official: false, ..context }, format!("{name}/repair{round}"));
        polish(&mut campaign, aim, &row, &[(Focus::Narrow, 0.05), (Focus::Exact, 0.02)], each)?;
        row = campaign.best_for(aim).unwrap_or(row);
    }
    let best = tried.iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).map_or(row, |point| point.row.clone());
    if latitudes.is_empty() {
        return Ok(best);
    }
    let official = context.job(&format!("{name}/score"), 1, |probe| {
        Ok(vec![probe.score(&study.design_of(&best), aim, f64::INFINITY)?])
    })?;
    Ok(official.points.into_iter().next().map_or(best, |point| point.row))
}

/// The group's designs for the front. `found` holds what exploring found for each group.
pub fn finish(
    context: Context,
    fine: &Bench,
    (number, group): (usize, &Group),
    found: &[Vec<Row>],
    budget: u64,
) -> Halting<Vec<Row>> {
    let study = context.study;
    let mut campaign = Campaign::new(context, format!("finish{number}"));
    campaign.front = Front::of(&study.goals, &found[number]);
    let is_free = study.structure().is_some_and(|structure| structure.free.is_some());
    let (borrowing, freeing) = if is_free { (budget / 10, budget * 7 / 10) } else { (budget * 3 / 10, 0) };
    if let [objective] = group.objectives[..] {
        let neighbours = [number.wrapping_sub(1), number + 1].into_iter().filter_map(|other| found.get(other)?.first());
        let unlikeness = |cell: &Vec<f64>, row: &Row| {
            let differing = cell.iter().zip(row).filter(|(a, b)| a != b).count();
            (study.structure().map(|it| (it.per_plane.of(cell) - it.per_plane.of(row)).abs() as u64), differing)
        };
        let start =
            |row: &Row| Some(borrowed(study, group.cells.iter().min_by_key(|cell| unlikeness(cell, row))?, row));
        campaign.narrow(
            neighbours.filter_map(start).collect(),
            &Aim::new(&study.goals, vec![objective.into()], Focus::Exact),
            &BORROWED,
            borrowing,
        )?;
    }
    let structured = campaign.front.spread(8);
    for row in structured.iter().filter(|_| is_free) {
        let steps = [(Focus::Wide, 2.0), (Focus::Narrow, 1.0), (Focus::Exact, 0.3), (Focus::Exact, 0.1)];
        polish(&mut campaign, &aim_from(study, group, row), row, &steps, freeing / structured.len() as u64)?;
    }
    if group.objectives.len() > 1 {
        // Thin out only what no other group beats.
        let all = Front::of(&study.goals, found.iter().flatten());
        campaign.front = Front::of(&study.goals, campaign.front.rows().iter().filter(|row| !all.beats(row)));
    }
    let winners = campaign.front.spread(WINNERS);
    if longest_gaps(&study.goals).next().is_none() || !study.tasks.iter().any(|task| task.has_latitude_grid()) {
        return Ok(winners);
    }
    let each = (budget - borrowing - freeing) / winners.len().max(1) as u64;
    let repaired = winners.iter().enumerate().map(|(at, row)| {
        repair(context, fine, &format!("finish{number}/{at}"), &aim_from(study, group, row), row, each)
    });
    repaired.collect()
}
