//! Running a study through a build of the command.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::outcome::Outcome;

/// How often a run's memory is read, and so how finely its wall time is known.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// A build of `revisit`.
#[derive(PartialEq)]
pub struct Program {
    path: PathBuf,
}

/// What one command took.
pub struct Usage {
    pub wall_time: Duration,
    /// `None` where the system does not tell it.
    pub peak_memory_mb: Option<f64>,
}

/// What one `revisit run` gave.
pub struct FinishedRun {
    /// The contents of `summary.json`.
    pub summary: Value,
    /// From the command's start to its end, the reports included.
    pub wall_time: Duration,
    /// `None` where the system does not tell it.
    pub peak_memory_mb: Option<f64>,
}

impl Program {
    /// The build of this source tree.
    pub fn current() -> Self {
        Self::at(env!("CARGO_BIN_EXE_revisit").into())
    }

    /// The path must be absolute, since each run has a working folder of its own.
    pub fn at(path: PathBuf) -> Self {
        Self { path }
    }

    pub fn run(&self, yaml: &str, threads: u32) -> Outcome<FinishedRun> {
        self.run_with(yaml, &["--threads", &threads.to_string()])
    }

    /// Half of a sweep, on one thread. A shard's designs are not compared with Walker patterns, which
    /// takes the release minutes for a large fleet.
    pub fn run_half(&self, yaml: &str) -> Outcome<FinishedRun> {
        self.run_with(yaml, &["--threads", "1", "--shard", "1/2"])
    }

    fn run_with(&self, yaml: &str, flags: &[&str]) -> Outcome<FinishedRun> {
        let folder = tempfile::tempdir()?;
        std::fs::write(folder.path().join("study.yaml"), yaml)?;
        let arguments = [&["run", "study.yaml", "--out", "out"], flags].concat();
        let usage =
            (self.measure(folder.path(), &arguments)).map_err(|why| format!("{why} on\n{yaml}"))?;
        let summary = std::fs::read(folder.path().join("out/summary.json"))?;
        Ok(FinishedRun {
            summary: serde_json::from_slice(&summary)?,
            wall_time: usage.wall_time,
            peak_memory_mb: usage.peak_memory_mb,
        })
    }

    /// Runs any command in a folder, and drops what it prints.
    pub fn measure(&self, folder: &Path, arguments: &[&str]) -> Outcome<Usage> {
        let start = Instant::now();
        let mut child = Command::new(&self.path)
            .args(arguments)
            .arg("--quiet")
            .current_dir(folder)
            .stdout(Stdio::null())
            .spawn()?;
        let mut peak_memory_mb = None;
        while child.try_wait()?.is_none() {
            peak_memory_mb = peak_memory_so_far_mb(&child).or(peak_memory_mb);
            std::thread::sleep(POLL_INTERVAL);
        }
        let wall_time = start.elapsed();
        let status = child.wait()?;
        if !status.success() {
            return Err(format!("{} ended with {status}", self.path.display()).into());
        }
        Ok(Usage {
            wall_time,
            peak_memory_mb,
        })
    }
}

impl FinishedRun {
    /// A number at the top level of the summary.
    pub fn number(&self, key: &str) -> Outcome<f64> {
        let number = self.summary[key].as_f64();
        Ok(number.ok_or_else(|| format!("the summary has no number `{key}`"))?)
    }

    /// A list at the top level of the summary.
    pub fn list(&self, key: &str) -> Outcome<&[Value]> {
        let list = self.summary[key].as_array();
        Ok(list.ok_or_else(|| format!("the summary has no list `{key}`"))?)
    }
}

/// The high-water mark of resident memory, as Linux reports it.
fn peak_memory_so_far_mb(child: &Child) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    let peak_kb: f64 = line.trim().strip_suffix(" kB")?.parse().ok()?;
    Some(peak_kb / 1024.0)
}
