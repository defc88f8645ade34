//! Counts and lists: of a query, of its stored shards, and of a universal form.

use std::path::PathBuf;

use korselt::{Breakdown, Counts, LargeMembers, Note, Runner, StoredRun, UniversalForm};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::convert::{Int, parsed, raised};
use crate::counts::table;
use crate::listing::{Listing, Source};
use crate::query::{ConditionArguments, Query, conditions};
use crate::watch::{Report, Watch};

/// The threads, the checkpoint's folder and the shard.
type Running = (Option<Int>, Option<PathBuf>, Option<String>);

/// How many members are wanted, and the expression whose records they are.
type Selection = (Option<Int>, Option<String>);

fn expression(text: Option<String>) -> PyResult<Option<korselt::Expression>> {
    text.as_deref().map(parsed).transpose()
}

fn start((threads, checkpoint, shard): Running, note: &Note) -> PyResult<(Watch, Runner<'static>)> {
    let mut watch = Watch::default();
    watch.has_checkpoint = checkpoint.is_some();
    let runner = checkpoint
        .into_iter()
        .fold(watch.runner(threads).note(note.to_string()), Runner::checkpoint);
    let shard = shard.as_deref().map(parsed).transpose()?;
    Ok((watch, shard.into_iter().fold(runner, Runner::shard)))
}

/// The count or its table, and whether a member is only probable.
#[pyfunction]
pub fn count<'py>(
    py: Python<'py>,
    query: &Query,
    by: Vec<String>,
    running: Running,
    report: Report,
) -> PyResult<(Bound<'py, PyAny>, bool)> {
    let by = by.iter().try_fold(Breakdown::default(), |by, name| by.and(name.parse()?));
    let (by, mut note, shared) = (by.map_err(raised)?, Note::default(), query.0.clone());
    note.breakdown = by;
    let (watch, runner) = start(running, &note)?;
    let counts = watch.wait(py, &report, move || {
        by.key
            .map_or_else(|| runner.count(&shared), |key| runner.count_by(&shared, key))
            .map_err(raised)
    })?;
    Ok((table(py, by, &query.0, &counts)?, is_probable(&counts)))
}

fn is_probable(counts: &Counts) -> bool {
    counts.probable() > 0 || counts.is_expression_probable()
}

#[pyfunction]
pub fn members(
    py: Python,
    query: &Query,
    selection: Selection,
    has_factors: bool,
    running: Running,
    report: Report,
) -> PyResult<Listing> {
    let ((first, records), mut note) = (selection, Note::default());
    if has_factors {
        note.format = "factors".into();
    }
    let ((watch, runner), query) = (start(running, &note)?, query.0.clone());
    let query = expression(records)?.into_iter().fold(query, korselt::Query::with_records);
    let runner = if has_factors { runner } else { runner.without_factors() };
    let source = watch.wait(py, &report, move || {
        match first {
            Some(count) => runner.first(&query, count.saturated()).map(Source::from),
            None if query.is_small() => runner.members(&query).map(Source::from),
            None => runner.large_members(&query).map(Source::from),
        }
        .map_err(raised)
    })?;
    Ok(Listing::new(source, has_factors, watch))
}

/// As [`count`], or the listing in place of the count, and then a warning if members may be missing.
#[pyfunction]
pub fn merge(
    py: Python<'_>,
    folders: Vec<PathBuf>,
) -> PyResult<(Bound<'_, PyAny>, bool, Option<String>)> {
    let watch = Watch::default();
    let cancel = watch.cancel();
    let run = watch.wait(py, &None, move || StoredRun::open(&folders, &cancel).map_err(raised))?;
    // Records may have been stored with factors that were not asked for.
    let is_plain = run.note() == Note::default().to_string();
    let (has_factors, rests_on_probable) =
        (run.has_factors() && !is_plain, run.query().rests_on_probable_prime());
    let doubt = run.doubt();
    if !run.has_members() {
        let by = Note::read(run.note()).unwrap_or_default().breakdown;
        let table = table(py, by, run.query(), run.counts())?;
        return Ok((table, rests_on_probable || is_probable(run.counts()), doubt));
    }
    let source = if run.query().is_small() {
        run.members().map(Source::from)
    } else {
        run.large_members().map(Source::from)
    };
    let listing = Listing::new(source.map_err(raised)?, has_factors, watch);
    Ok((listing.into_bound_py_any(py)?, rests_on_probable, doubt))
}

#[pyfunction]
pub fn form(
    py: Python,
    r: [Int; 3],
    start: Int,
    stop: Option<Int>,
    selection: Selection,
    narrowed: ConditionArguments,
    threads: Option<Int>,
) -> PyResult<Listing> {
    let (first, records) = selection;
    let (watch, records, conditions) =
        (Watch::default(), expression(records)?, conditions(narrowed)?);
    let (runner, count) = (watch.runner(threads), first.as_ref().map_or(u64::MAX, Int::saturated));
    let members = watch.wait(py, &None, move || {
        UniversalForm::new(r.map(|r| r.0))
            .and_then(|form| {
                runner.form_members_with(&form, start.0, stop.map(|stop| stop.0), conditions)
            })
            .map(|members| records.into_iter().fold(members, LargeMembers::records).first(count))
            .map_err(raised)
    })?;
    Ok(Listing::new(members.into(), true, watch))
}
