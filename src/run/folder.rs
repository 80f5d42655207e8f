//! A results folder: one writer at a time, and old results moved aside rather than mixed or lost.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::error::FolderError;
use super::migration::migrate;
use super::owner_file::OwnerFile;
use super::store::{self, Store};
use crate::input::StudyFile;
use crate::ordering::OrderBy;
use crate::search::Shard;
use crate::{Error, Result, files};

const LOCK: &str = ".run.lock";
/// Stands in for the lock on a file system that has none.
const OWNER_FILE: &str = ".run.owner";
/// Where a cluster's scripts and logs go.
pub const CLUSTER_FILES: &str = "slurm";
/// The files of a run, besides its plots.
const RESULT_FILES: [&str; 10] = [
    store::FILE,
    "run.db-journal",
    "front.csv",
    "designs.csv",
    "set_aside.csv",
    "targets.csv",
    "launch_plan.csv",
    "map.geojson",
    "summary.json",
    "report.html",
];
/// The stems of the plots of a run.
pub const PLOTS: [&str; 8] = [
    "pareto",
    "phase_shift",
    "heat_map",
    "latitude",
    "distribution",
    "map",
    "node_phase",
    "search",
];
/// How the name of a shard's folder starts.
pub(super) const SHARD_PREFIX: &str = "shard-";

pub fn shard_folder(parent: &Path, shard: Shard) -> PathBuf {
    parent.join(format!(
        "{SHARD_PREFIX}{}-of-{}",
        shard.number(),
        shard.count
    ))
}

/// Where the results of a study file go unless the user says otherwise.
pub fn usual_folder(study_file: &Path, shard: Shard) -> PathBuf {
    let whole = Path::new("results").join(study_file.file_stem().unwrap_or("study".as_ref()));
    if shard == Shard::WHOLE {
        whole
    } else {
        shard_folder(&whole, shard)
    }
}

pub(super) fn holds_run(folder: &Path) -> bool {
    folder.join(store::FILE).exists()
}

fn is_result_file(name: &str) -> bool {
    let is_plot = |(stem, kind)| PLOTS.contains(&stem) && ["svg", "png"].contains(&kind);
    RESULT_FILES.contains(&name) || name.rsplit_once('.').is_some_and(is_plot)
}

/// What is to be moved out of a new run's way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Clearing {
    OwnFiles,
    /// The folders of shards too, and the cluster's files with them.
    WithShards,
}

/// A folder that no other run can use while the value lives.
pub struct Folder {
    pub path: PathBuf,
    /// The system releases its lock however the process ends.
    _lock: File,
    _owner_file: Option<OwnerFile>,
}

impl Folder {
    /// Makes the folder if need be, and clears away the half-written files of killed runs.
    pub fn lock(path: &Path) -> Result<Self> {
        files::make_folder(path)?;
        let not_written = |cause| Error::io("write to", path, cause);
        let in_use = || FolderError::InUse {
            folder: path.to_owned(),
        };
        let lock = File::options()
            .append(true)
            .create(true)
            .open(path.join(LOCK))
            .map_err(not_written)?;
        let owner_file = match lock.try_lock() {
            Ok(()) => None,
            Err(TryLockError::WouldBlock) => return Err(in_use().into()),
            Err(TryLockError::Error(_)) => {
                let acquired = OwnerFile::acquire(&path.join(OWNER_FILE), Duration::ZERO);
                Some(acquired.map_err(not_written)?.ok_or_else(in_use)?)
            }
        };
        let folder = Self {
            path: path.to_owned(),
            _lock: lock,
            _owner_file: owner_file,
        };
        for name in folder.entries()? {
            if name.starts_with(files::UNFINISHED) {
                // One that stays does no harm.
                let _ = std::fs::remove_file(path.join(name));
            }
        }
        Ok(folder)
    }

    fn entries(&self) -> Result<Vec<String>> {
        let entries =
            std::fs::read_dir(&self.path).map_err(|cause| Error::io("read", &self.path, cause))?;
        let names = entries
            .flatten()
            .filter_map(|entry| entry.file_name().into_string().ok());
        Ok(names.collect())
    }

    /// The file of this study and shard: a new one, a finished one, or one that is ready to be
    /// resumed. `tell` hears of anything that is moved aside.
    pub fn store_for(
        &self,
        file: &StudyFile,
        shard: Shard,
        fresh: bool,
        tell: &dyn Fn(String),
    ) -> Result<Store> {
        let has_run = holds_run(&self.path);
        let reason = if fresh {
            "starting afresh"
        } else if has_run {
            let store = Store::open(&self.path)?;
            let (stored_file, stored_shard) = store.study()?;
            if !stored_file.is_same_as(file) {
                "the study has changed"
            } else if stored_shard != shard {
                "this folder holds another shard"
            } else {
                return self.take_up(store, file, shard);
            }
        } else {
            "this folder holds files with the names of results"
        };
        let clearing = if has_run || fresh {
            Clearing::WithShards
        } else {
            Clearing::OwnFiles
        };
        if let Some(aside) = self.move_aside(clearing)? {
            tell(format!(
                "{reason}: the old results were moved to {}",
                aside.display()
            ));
        }
        Store::create(&self.path, file, shard, |_| Ok(()))
    }

    /// A finished run of an old format is left as it is.
    fn take_up(&self, store: Store, file: &StudyFile, shard: Shard) -> Result<Store> {
        if !store.has_old_format() {
            store.restate(file, shard)?;
        } else if !store.status()?.stop.is_complete() {
            return migrate(store, &self.path, file, shard);
        }
        Ok(store)
    }

    /// Moves whatever a run would overwrite to a new folder beside this one, and returns that.
    pub(super) fn move_aside(&self, clearing: Clearing) -> Result<Option<PathBuf>> {
        let mut names = self.entries()?;
        names.retain(|name| is_result_file(name));
        if clearing == Clearing::WithShards {
            names.extend(self.idle_shards()?);
        }
        if names.is_empty() {
            return Ok(None);
        }
        let aside = self.unused_neighbour()?;
        files::make_folder(&aside)?;
        // The database goes last, so that a move that is cut short is made again.
        names.order_by_key(|name| name.starts_with(store::FILE));
        for name in names {
            let from = self.path.join(&name);
            std::fs::rename(&from, aside.join(&name))
                .map_err(|cause| Error::io("move", &from, cause))?;
        }
        Ok(Some(aside))
    }

    /// The names of the shards' folders, and of the cluster's files if there are shards. It is an
    /// error if one of them is running.
    fn idle_shards(&self) -> Result<Vec<String>> {
        let mut names = self.entries()?;
        names.retain(|name| name.starts_with(SHARD_PREFIX) && holds_run(&self.path.join(name)));
        for name in &names {
            Self::lock(&self.path.join(name))?;
        }
        if !names.is_empty() && self.path.join(CLUSTER_FILES).exists() {
            names.push(CLUSTER_FILES.to_owned());
        }
        Ok(names)
    }

    /// The first `NAME.old-N` that does not exist.
    fn unused_neighbour(&self) -> Result<PathBuf> {
        let mut named = self.path.clone();
        if named.file_name().is_none() {
            named = named
                .canonicalize()
                .map_err(|cause| Error::io("read", &self.path, cause))?;
        }
        let name = named.file_name().unwrap_or_default().to_string_lossy();
        let mut neighbours =
            (1_u64..).map(|number| named.with_file_name(format!("{name}.old-{number}")));
        Ok(neighbours.find(|path| !path.exists()).unwrap_or_default())
    }
}
