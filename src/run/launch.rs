//! Plans a query, opens its checkpoint, and runs it as a count or a list.

use std::path::PathBuf;
use std::sync::Arc;

use super::listing::{AllSizes, Members};
use super::session::Session;
use super::settings::Settings;
use super::store::journal::{Journal, held_manifest};
use super::store::manifest::{Manifest, StoredCut};
use super::store::stored::StoredRun;
use crate::error::Error;
use crate::float_mode::with_default_floats;
use crate::query::Query;
use crate::query::counts::Counts;
use crate::query::harvest::Detail;
use crate::query::plan::Plan;
use crate::search;

impl<'a> Settings<'a> {
    pub(super) fn all_sizes(&self, query: &Query) -> Result<AllSizes<'a>, Error> {
        Ok(self.list(query, self.list_detail)?.into())
    }

    pub(super) fn tally(&self, query: &Query, detail: Detail) -> Result<Counts, Error> {
        let detail = detail.for_query(query)?;
        let mut session = with_default_floats(|| self.start(query, detail))?;
        if let Some(stored) = self.complete_resumed(&mut session)? {
            return Ok(stored.counts().clone());
        }
        let mut counts = Counts { key: detail.key(), ..Counts::default() };
        session
            .try_for_each(|findings| findings.map(|findings| counts.absorb(&findings.counts)))?;
        Ok(counts)
    }

    pub(super) fn list(&self, query: &Query, detail: Detail) -> Result<Members<'a>, Error> {
        let detail = detail.for_query(query)?;
        let mut session = with_default_floats(|| self.start(query, detail))?;
        match (self.complete_resumed(&mut session)?, session.in_order) {
            (Some(stored), _) => stored.list(),
            (None, in_order) => Ok(Members::new(session, in_order, query.records())),
        }
    }

    /// Runs a resumed session to its end, and reads back the work of all its runs.
    fn complete_resumed(&self, session: &mut Session) -> Result<Option<StoredRun>, Error> {
        if !session.is_resumed {
            return Ok(None);
        }
        session.try_for_each(|findings| findings.map(drop))?;
        let Settings { shard, ref cancel, .. } = *self;
        session.journal.take().map(|journal| journal.read_back(shard, cancel)).transpose()
    }

    fn start(&self, query: &Query, detail: Detail) -> Result<Session<'a>, Error> {
        let Settings { shard, ref checkpoint, ref note, ref cancel, .. } = *self;
        self.validate()?;
        query.check_end()?;
        let held = checkpoint.as_deref().and_then(held_manifest);
        let stored_rules = held.filter(|held| held.query == *query).map(|held| held.cut.rules);
        let search::Chosen { plan, rules, engines } = search::plan(
            query,
            search::Request { stored_rules: stored_rules.as_deref(), ..self.request(detail) },
        )?;
        let plan: Arc<dyn Plan> = plan.into();
        let open = |folder: &PathBuf| {
            let (query, note, cut) = (query.clone(), note.clone(), StoredCut::new(&*plan, rules));
            Journal::open(
                folder,
                shard,
                Manifest { query, detail, note, shards: shard.count, cut },
                cancel,
            )
        };
        let journal = checkpoint.as_ref().map(open).transpose()?;
        if let Some(observer) = &self.engine_observer {
            engines.into_iter().for_each(|pair| observer.tell(pair));
        }
        Session::start(plan, query, detail, self, journal)
    }
}
