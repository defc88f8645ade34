//! The journal that a running shard appends to.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::manifest::Manifest;
use super::record;
use super::scan::{self, Index};
use super::stored::StoredRun;
use crate::cancel::Cancel;
use crate::error::Error;
use crate::run::shard::Shard;

pub(crate) use super::record::encode;

/// A record is with the system as soon as it is written, which is all that a killed process needs.
/// This often it is also forced to the disk, against a crash of the machine.
const SYNC_INTERVAL: Duration = Duration::from_secs(5);

pub(crate) struct Journal {
    path: PathBuf,
    /// Locked for as long as it is open.
    file: File,
    manifest: Manifest,
    seed: u32,
    len: u64,
    synced: Instant,
    /// What earlier runs left.
    saved: Index,
}

impl Journal {
    /// Opens or starts the journal of a shard, unless the folder belongs to another run.
    pub fn open(
        folder: &Path,
        shard: Shard,
        manifest: Manifest,
        cancel: &Cancel,
    ) -> Result<Self, Error> {
        let refused = |cause: io::Error| {
            Error::invalid(format!("cannot keep a checkpoint in {}: {cause}", folder.display()))
        };
        fs::create_dir_all(folder).map_err(refused)?;
        let path = scan::journal_path(folder, shard);
        check_neighbours(folder, &path, &manifest, scan::journals(folder).map_err(refused)?)?;
        let file =
            File::options().read(true).append(true).create(true).open(&path).map_err(refused)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => {
                return Err(Error::invalid(format!(
                    "another process is running shard {shard} in {}",
                    folder.display()
                )));
            }
            // Some cluster file systems have no locks. Two writers would only repeat each other.
            Ok(()) | Err(TryLockError::Error(_)) => {}
        }

        let mut saved = Index { only: Some(shard), ..Index::default() };
        let len = saved.add(&path, &file, &manifest, cancel)?;
        let mut journal = Self {
            path,
            file,
            seed: manifest.seed(),
            manifest,
            len,
            synced: Instant::now(),
            saved,
        };
        journal.file.set_len(len).map_err(|cause| journal.failed(cause))?;
        if scan::manifest(&journal.path)?.is_none() {
            journal.write(&record::line(0, journal.manifest.header().as_bytes()))?;
        }
        Ok(journal)
    }

    pub fn saved_units(&self) -> impl Iterator<Item = u64> {
        self.saved.units.keys().copied()
    }

    pub fn has(&self, unit: u64) -> bool {
        self.saved.units.contains_key(&unit)
    }

    pub fn saved_members(&self) -> u64 {
        self.saved.counts.total()
    }

    pub fn damaged_records(&self) -> u64 {
        self.saved.damaged
    }

    /// Saves a unit, given as [`encode`] writes it.
    pub fn append(&mut self, text: &[u8]) -> Result<(), Error> {
        self.write(&record::line(self.seed, text))?;
        if self.synced.elapsed() >= SYNC_INTERVAL { self.sync() } else { Ok(()) }
    }

    pub fn sync(&mut self) -> Result<(), Error> {
        self.synced = Instant::now();
        self.file.sync_data().map_err(|cause| self.failed(cause))
    }

    /// Reads back the finished shard.
    pub fn read_back(self, shard: Shard, cancel: &Cancel) -> Result<StoredRun, Error> {
        StoredRun::of_shard(&self.path, shard, self.manifest, cancel)
    }

    fn write(&mut self, line: &[u8]) -> Result<(), Error> {
        if let Err(cause) = self.file.write_all(line) {
            // If this fails too, the next run drops the torn line.
            let _ = self.file.set_len(self.len);
            return Err(self.failed(cause));
        }
        self.len += line.len() as u64;
        Ok(())
    }

    fn failed(&self, cause: io::Error) -> Error {
        Error::io(format_args!("save to {}, which keeps what it had", self.path.display()), cause)
    }
}

/// Every journal has passed this check, so the shard's own and one other speak for all.
fn check_neighbours(
    folder: &Path,
    own: &Path,
    manifest: &Manifest,
    journals: Vec<(Shard, PathBuf)>,
) -> Result<(), Error> {
    let (own, others): (Vec<_>, Vec<_>) =
        journals.into_iter().map(|(_, path)| path).partition(|path| path == own);
    for paths in [own, others] {
        let held = paths.iter().find_map(|path| scan::manifest(path).transpose()).transpose()?;
        if let Some(difference) = held.and_then(|held| held.difference(manifest)) {
            return Err(Error::invalid(format!("{} holds {difference}", folder.display())));
        }
    }
    Ok(())
}
