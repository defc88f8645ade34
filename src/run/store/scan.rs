//! Reads the journals of a folder.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use super::doubt::{MARK, is_exposed};
use super::manifest::Manifest;
use super::{lock, record};
use crate::cancel::Cancel;
use crate::error::Error;
use crate::query::counts::Counts;
use crate::run::shard::Shard;

/// No unit has a longer line, so a longer one is damage.
const MAX_LINE: u64 = 1 << 28;

pub(super) fn journal_path(folder: &Path, shard: Shard) -> PathBuf {
    folder.join(format!("shard-{}-of-{}.log", shard.index, shard.count))
}

/// The journals of a folder, in the order of their shards.
pub(super) fn journals(folder: &Path) -> io::Result<Vec<(Shard, PathBuf)>> {
    let shard = |path: &Path| {
        let name = path.file_name()?.to_str()?.strip_prefix("shard-")?.strip_suffix(".log")?;
        name.replacen("-of-", "/", 1).parse().ok()
    };
    let paths = std::fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<_>>>()?;
    let mut journals: Vec<_> =
        paths.into_iter().filter_map(|path| Some((shard(&path)?, path))).collect();
    journals.sort();
    Ok(journals)
}

pub(super) fn unreadable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |cause| Error::io(format_args!("read {}", path.display()), cause).at(path)
}

/// Opens a journal that another process may be writing. Units that its lock hides count as not done.
pub(super) fn visit(path: &Path) -> Result<impl Read, Error> {
    File::open(path).map(lock::unlocked_part).map_err(unreadable(path))
}

pub(super) fn read_line(file: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<usize> {
    line.clear();
    file.take(MAX_LINE).read_until(b'\n', line)
}

/// The first sound header of a journal. It is the first line, unless that was damaged.
pub(super) fn manifest(path: &Path, file: impl Read) -> Result<Option<Manifest>, Error> {
    let (mut file, mut line) = (BufReader::new(file), Vec::new());
    while read_line(&mut file, &mut line).map_err(unreadable(path))? > 0 {
        let header = record::checked(0, &line).map_or(Ok(None), Manifest::from_header);
        if let Some(manifest) =
            header.map_err(|cause| Error::invalid(format!("{}: {cause}", path.display())))?
        {
            return Ok(Some(manifest));
        }
    }
    Ok(None)
}

/// Where the record of a unit stands.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub journal: u32,
    pub offset: u64,
    /// Of its text alone, whatever the header.
    pub crc: u32,
}

/// The whole records of some journals of one run. A unit that stands twice counts once.
pub(super) struct Index {
    /// If set, the records of other shards are passed over.
    only: Option<Shard>,
    /// Whether a record without the mark is in doubt.
    pub needs_mark: bool,
    /// Each journal, with the seed of its checksums.
    pub paths: Vec<(PathBuf, u32)>,
    pub units: BTreeMap<u64, Place>,
    pub counts: Counts,
    /// The units that have only a record which is in doubt. They are not in `units` and `counts`.
    pub doubtful: BTreeMap<u64, (Place, Counts)>,
    /// Whole lines that are neither a record nor a header.
    pub damaged: u64,
}

impl Index {
    pub fn new(manifest: &Manifest, only: Option<Shard>) -> Self {
        let (paths, units, counts, doubtful, damaged) = Default::default();
        Self { only, needs_mark: is_exposed(manifest), paths, units, counts, doubtful, damaged }
    }

    /// Adds a journal with its own manifest, and returns its length up to the end of its last whole line.
    pub fn add(
        &mut self,
        path: &Path,
        file: impl Read,
        manifest: &Manifest,
        cancel: &Cancel,
    ) -> Result<u64, Error> {
        let (mut file, mut line, seed) = (BufReader::new(file), Vec::new(), manifest.seed());
        let (journal, mut offset, mut whole) = (self.paths.len() as u32, 0, 0);
        self.paths.push((path.into(), seed));
        while read_line(&mut file, &mut line).map_err(unreadable(path))? > 0 {
            cancel.check()?;
            if let Some(text) = record::checked(seed, &line)
                && let Some((unit, counts, _)) = record::decode(text)
                && unit < manifest.cut.units
            {
                let crc = crc32fast::hash(text.as_bytes());
                let is_doubtful = self.needs_mark && !text.starts_with(MARK);
                if !self.insert(unit, Place { journal, offset, crc }, counts, is_doubtful) {
                    let cause =
                        format!("{}: unit {unit} has two different results", path.display());
                    return Err(Error::invalid(cause));
                }
            } else if line.ends_with(b"\n") && record::checked(0, &line).is_none() {
                self.damaged += 1;
            }
            offset += line.len() as u64;
            whole = if line.ends_with(b"\n") { offset } else { whole };
        }
        Ok(whole)
    }

    /// Takes the doubtful records for what they say, and gives their number.
    pub fn accept_doubtful(&mut self) -> u64 {
        let doubtful = std::mem::take(&mut self.doubtful);
        for (&unit, (place, counts)) in &doubtful {
            self.units.insert(unit, *place);
            self.counts.absorb(counts);
        }
        doubtful.len() as u64
    }

    /// Notes a record, and says whether it agrees with the other sound ones of its unit.
    fn insert(&mut self, unit: u64, place: Place, counts: Counts, is_doubtful: bool) -> bool {
        if self.only.is_some_and(|shard| unit % shard.count != shard.index) {
            return true;
        } else if let Some(earlier) = self.units.get(&unit) {
            return is_doubtful || earlier.crc == place.crc;
        }
        if is_doubtful {
            self.doubtful.insert(unit, (place, counts));
        } else {
            self.doubtful.remove(&unit);
            self.units.insert(unit, place);
            self.counts.absorb(&counts);
        }
        true
    }
}
