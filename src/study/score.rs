//! From a design to its row.

use std::sync::Arc;

use super::Study;
use super::goals::{Optics, Source};
use super::plan::{SUN_SYNCHRONOUS, Size};
use super::space::Number;
use super::stage::{Setting, Stage};
use super::task::Task;
use crate::Result;
use crate::constellation::Constellation;
use crate::coverage::metric::Metric;
use crate::coverage::survey;
use crate::coverage::vector::Model;
use crate::mission::Imager;
use crate::orbit::{Orbit, time::Epoch};
use crate::place::{Site, Sites};

/// A study's coverages at one resolution, shared between threads.
#[derive(Clone)]
pub struct Bench<'a> {
    pub study: &'a Study,
    pub settings: Arc<Vec<Setting>>,
}

impl<'a> Bench<'a> {
    pub fn with(study: &'a Study, setting: impl Fn(usize, &Task) -> Result<Setting>) -> Result<Self> {
        let settings = study.tasks.iter().enumerate().map(|(index, task)| setting(index, task));
        Ok(Self { study, settings: Arc::new(settings.collect::<Result<_>>()?) })
    }

    /// The study as written.
    pub fn new(study: &'a Study) -> Self {
        let settings = study.tasks.iter().map(|task| Setting::new(task, task.sites.clone(), task.evaluator));
        Self { study, settings: Arc::new(settings.collect()) }
    }

    /// At a tenth of each latitude step.
    pub fn fine(study: &'a Study) -> Result<Self> {
        Self::with(study, |_, task| {
            let step = task.latitude_step.unwrap_or(task.place.default_step());
            let finer = task.has_latitude_grid().then(|| task.place.parallels(step / 10.0).ok()).flatten();
            Ok(Setting::new(
                task,
                finer.map_or(task.sites.clone(), |sites| Arc::new(Sites::new(sites, 0))),
                task.evaluator,
            ))
        })
    }

    /// With further latitudes, by coverage, that count for the longest gap and have no area.
    pub fn with_latitudes(study: &'a Study, latitudes: &[(usize, f64)]) -> Result<Self> {
        Self::with(study, |index, task| {
            let extra = latitudes.iter().filter(|extra| extra.0 == index).map(|extra| Site::parallel(extra.1, 1e-14));
            let sites: Vec<Site> = task.sites.all.iter().cloned().chain(extra).collect();
            let urgent = sites.len() - task.sites.all.len();
            Ok(Setting::new(task, Arc::new(Sites::new(sites, urgent)), task.evaluator))
        })
    }

    pub fn scorer(&self) -> Scorer<'a> {
        let study = self.study;
        let uses = |task: usize| {
            let columns = study.goals.columns.iter().enumerate();
            let uses = columns.filter_map(|(column, it)| match it.source {
                Some(Source::Gaps { coverage, metric }) if coverage.is_none_or(|only| only == task) => {
                    Some((column, metric))
                }
                _ => None,
            });
            uses.collect()
        };
        Scorer {
            bench: self.clone(),
            models: study.tasks.iter().map(|_| None).collect(),
            uses: (0..study.tasks.len()).map(uses).collect(),
            derived: ["altitude_km", "inclination_deg"].map(|column| study.space.slot(column)),
            last_orbit: None,
            metrics: Vec::new(),
            ceilings: Vec::new(),
        }
    }
}

/// What a search adds to the plain question.
#[derive(Clone, Copy, Default)]
pub struct Ask<'a> {
    /// A design is abandoned once one of these columns is sure to end above its value.
    pub ceilings: &'a [(usize, f64)],
    /// Appends F at this many hours, for the coverages of this column, to the row.
    pub guide: Option<(usize, f64)>,
}

/// Scores designs on one thread, keeping what the next one may need.
pub struct Scorer<'a> {
    bench: Bench<'a>,
    models: Vec<Option<Model>>,
    /// For each coverage, the columns that it has a say in.
    uses: Vec<Vec<(usize, Metric)>>,
    derived: [Option<usize>; 2],
    last_orbit: Option<([f64; 5], Orbit)>,
    metrics: Vec<Metric>,
    ceilings: Vec<f64>,
}

impl Scorer<'_> {
    /// Fills in the variables that follow from the others, and returns the candidates' orbit.
    fn complete(&mut self, row: &mut [f64]) -> Result<Option<Orbit>> {
        let study = self.bench.study;
        if let Some(structure) = study.structure() {
            let constellation = study.fleet.constellation(row);
            if let Constellation::Equidistant(it) = &constellation {
                for (number, value) in
                    [(structure.longitude_shift, it.longitude_shift_deg), (structure.phase_shift, it.phase_shift_deg)]
                {
                    number.slot().into_iter().for_each(|slot| row[slot] = value);
                }
            }
            if let Some(first) = structure.free {
                let angles = constellation.members().into_iter().flat_map(|member| [member.node_deg, member.phase_deg]);
                row[first..].iter_mut().zip(angles).for_each(|(slot, angle)| *slot = angle);
            }
        }
        let Some(plan) = study.orbit_plan() else { return Ok(None) };
        let (first, second) = match plan.size {
            Size::Altitude(altitude) => (altitude, Number::Fixed(0.0)),
            Size::Repeat { revolutions, days } => (revolutions, days),
        };
        let key =
            [first, second, plan.inclination, plan.eccentricity, plan.perigee_argument].map(|number| number.of(row));
        let orbit = match self.last_orbit {
            Some((known, orbit)) if known == key => orbit,
            _ => self.last_orbit.insert((key, plan.orbit(row)?)).1,
        };
        if let Some(slot) = self.derived[0].filter(|&slot| study.space.variables[slot].path.is_empty()) {
            row[slot] = orbit.altitude_km();
        }
        if let Some(slot) = self.derived[1].filter(|_| key[2] == SUN_SYNCHRONOUS) {
            row[slot] = orbit.inclination.to_degrees();
        }
        Ok(Some(orbit))
    }

    /// Runs `visit` on a coverage made ready for the design.
    pub fn with_stage<T>(&mut self, design: &[f64], task: usize, visit: impl FnOnce(&Stage) -> Result<T>) -> Result<T> {
        let mut design = design.to_vec();
        let (orbit, Bench { study, settings }) = (self.complete(&mut design)?, &self.bench);
        let stage = Stage::new((study, &study.tasks[task], &settings[task]), &design, orbit, &mut self.models[task]);
        stage.and_then(|stage| visit(&stage)).map_err(|error| study.tasks[task].node.blame(error))
    }

    /// The design's variables followed by its outputs.
    pub fn row(&mut self, design: &[f64]) -> Result<Vec<f64>> {
        let mut row = design.to_vec();
        self.fill(&mut row, Ask::default())?;
        Ok(row)
    }

    /// Turns a design into its row. False if it was abandoned.
    pub fn fill(&mut self, row: &mut Vec<f64>, ask: Ask) -> Result<bool> {
        let (study, width) = (self.bench.study, self.bench.study.goals.columns.len());
        row.truncate(study.space.variables.len());
        row.resize(width + usize::from(ask.guide.is_some()), f64::NAN);
        let orbit = self.complete(row)?;
        for column in study.space.variables.len()..width {
            match &study.goals.columns[column].source {
                Some(Source::Variables(slots)) => {
                    row[column] = slots.iter().map(|&slot| row[slot]).fold(f64::NAN, f64::max)
                }
                Some(Source::Optics(optics)) => row[column] = study.optics(*optics, row)?,
                _ => {}
            }
        }
        for (index, task) in study.tasks.iter().enumerate() {
            if !self.add_task(index, row, orbit, ask).map_err(|error| task.node.blame(error))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn add_task(&mut self, task: usize, row: &mut [f64], orbit: Option<Orbit>, ask: Ask) -> Result<bool> {
        let Self { bench: Bench { study, settings }, metrics, ceilings, .. } = self;
        let uses = &self.uses[task];
        let guide = ask.guide.filter(|guide| uses.iter().any(|used| used.0 == guide.0));
        let guide = guide.map(|(_, hours)| (row.len() - 1, Metric::Failure { hours }));
        let uses = || uses.iter().copied().chain(guide);
        metrics.clear();
        metrics.extend(uses().map(|used| used.1));
        ceilings.clear();
        if metrics.is_empty() {
            return Ok(true);
        } else if !ask.ceilings.is_empty() {
            let ceiling = |column: usize| {
                ask.ceilings.iter().filter(|it| it.0 == column).fold(f64::INFINITY, |low, it| low.min(it.1))
            };
            ceilings.extend(uses().map(|used| ceiling(used.0)));
        }
        let stage = Stage::new((study, &study.tasks[task], &settings[task]), row, orbit, &mut self.models[task])?;
        for case in stage.cases() {
            let Some(values) = stage.with_survey(&case, |survey| survey::score(survey, metrics, ceilings))? else {
                return Ok(false);
            };
            // The worse of NaN and a value is the value.
            uses().zip(values).for_each(|((column, metric), value)| row[column] = metric.worse(row[column], value));
        }
        Ok(true)
    }
}

impl Study {
    /// Of the candidates alone; where their altitudes differ, the heaviest telescope and the tightest tolerance.
    fn optics(&self, optics: Optics, design: &[f64]) -> Result<f64> {
        let Some((imager, gsd)) = self.imager else { return Ok(f64::NAN) };
        let imager = Imager { gsd_m: gsd.of(design), ..imager };
        let (altitudes, each) = match self.fleet.orbits()[..] {
            [only] => (vec![only.orbit(design)?.altitude_km()], self.fleet.count().of(design)),
            _ => (
                self.fleet.satellites(design, Epoch::DEFAULT)?.iter().map(|it| it.orbit().altitude_km()).collect(),
                1.0,
            ),
        };
        let masses = altitudes.iter().map(|&km| imager.optics_mass_kg(km));
        match optics {
            Optics::Mass => Ok(masses.fold(0.0, f64::max)),
            Optics::FleetMass => Ok(masses.sum::<f64>() * each),
            Optics::PointingTolerance => altitudes.iter().try_fold(f64::INFINITY, |least, &km| {
                Ok(least.min(crate::mission::imager(&imager, km)?.rate_error_deg_s))
            }),
        }
    }
}
