//! Which stored units may lack members.
//!
//! In release 0.1.1 the rising search lost members where it tried a prime q at a node that already held
//! a prime p with q | p - a. That took a long gap among the allowed primes: at least 20 below q, and
//! between q and p >= 2 q - 1 less than a tenth as many. Residues, a strong test or a required multiple
//! can make such a gap. The primes that a node bars cannot: `docs/checkpoints.md` has the reason.
//!
//! In a run that is exposed to this, a sound record opens with [`MARK`], and any other is in doubt.

use super::manifest::Manifest;
use crate::query::plan::Method;
use crate::search::{self, engine::Engine};

pub(crate) const MARK: &str = "! ";

/// Whether the run's records need the mark.
pub(crate) fn is_exposed(Manifest { query, detail, cut, .. }: &Manifest) -> bool {
    let conditions = query.conditions();
    let may_have_gaps = conditions.primes_mod.is_some()
        || conditions.multiple_of.is_some()
        || !conditions.strong.is_empty();
    let method = match cut.rules.as_str() {
        "first-2" if may_have_gaps => Method::First,
        "second-2" if may_have_gaps => Method::Second,
        _ => return false,
    };
    search::plan(
        query,
        search::Request { stored_rules: Some(&cut.rules), ..search::Request::new(*detail, method) },
    )
    .map_or(true, |chosen| chosen.engines.iter().any(|&(engine, _)| engine == Engine::RISING))
}
