//! The public way to run a query.

use std::sync::{Arc, Mutex};

use super::listing::{Members, Numbers};
use super::progress::Progress;
use super::session::Session;
use super::settings::{MAX_THREADS, Settings};
use crate::arith::vector::VectorPath;
use crate::cancel::Cancel;
use crate::error::Error;
use crate::parallel::cores;
use crate::search;
use crate::search::counts::Counts;
use crate::search::harvest::Detail;
use crate::search::query::Query;

/// Runs queries. Its settings change the speed, never the answer.
///
/// ```
/// use korselt::{Cancel, Query, Runner, Set};
///
/// let query = Query::new(Set::Primary, 0..10u128.pow(12))?;
/// let cancel = Cancel::new();
/// let counts = Runner::new()
///     .threads(2)
///     .cancel_with(cancel.clone())
///     .on_progress(|progress| eprintln!("{:.0}%", 100.0 * progress.fraction))
///     .count(&query)?;
/// assert_eq!(counts.total(), 757);
/// assert_eq!(counts.below_power_of_ten(10).total(), 219);
/// # Ok::<(), korselt::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Runner<'a> {
    pub(crate) settings: Settings<'a>,
}

impl Default for Runner<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Runner<'a> {
    /// Uses every core and the fastest vector path.
    pub fn new() -> Self {
        let threads = cores().min(MAX_THREADS);
        let (path, cancel) = (VectorPath::fastest(), Cancel::new());
        Self { settings: Settings { threads, path, cancel, observer: None } }
    }

    /// Uses this many threads, from 1 to 4096.
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = threads;
        self
    }

    /// Uses this instruction set, which the processor must have.
    pub fn vector_path(mut self, path: VectorPath) -> Self {
        self.settings.path = path;
        self
    }

    /// Ends the run with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) once `cancel` is raised.
    pub fn cancel_with(mut self, cancel: Cancel) -> Self {
        self.settings.cancel = cancel;
        self
    }

    /// Calls `observer` on the calling thread, about 20 times a second and once at the end.
    pub fn on_progress(mut self, observer: impl FnMut(Progress) + Send + 'a) -> Self {
        self.settings.observer = Some(Arc::new(Mutex::new(observer)));
        self
    }

    /// Counts the members, in all and by decade.
    pub fn count(&self, query: &Query) -> Result<Counts, Error> {
        self.tally(query, Detail::Count)
    }

    /// Counts the members, in all, by decade and by number of prime factors.
    pub fn count_by_factors(&self, query: &Query) -> Result<Counts, Error> {
        self.tally(query, Detail::CountByFactors)
    }

    /// Lists the members.
    pub fn numbers(&self, query: &Query) -> Result<Numbers<'a>, Error> {
        Ok(Numbers(Members::new(self.start(query, Detail::Numbers)?)))
    }

    /// Lists the members with their prime factors.
    pub fn members(&self, query: &Query) -> Result<Members<'a>, Error> {
        Ok(Members::new(self.start(query, Detail::Factorizations)?))
    }

    fn tally(&self, query: &Query, detail: Detail) -> Result<Counts, Error> {
        let (mut session, mut counts) = (self.start(query, detail)?, Counts::default());
        while let Some(findings) = session.next()? {
            counts.absorb(&findings.counts);
        }
        Ok(counts)
    }

    fn start(&self, query: &Query, detail: Detail) -> Result<Session<'a>, Error> {
        self.settings.validate()?;
        Session::start(search::plan(query, detail).into(), query, detail, self.settings.clone())
    }
}
