//! Counts and lists: of a query, of its stored shards, of a universal form, and of an OEIS entry.

use std::path::PathBuf;
use std::time::Duration;

use korselt::{
    Breakdown, Counts, Error, Job, LargeMembers, Note, OeisEntry, Runner, Spread, StoredRun,
    UniversalForm,
};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::convert::{Int, parsed, raised};
use crate::counts::table;
use crate::listing::Listing;
use crate::query::{ConditionArguments, Query, conditions};
use crate::run::{Run, Running};
use crate::source::Source;
use crate::watch::{Report, Watch};

/// How many members are wanted, and the expression whose records they are.
type Selection = (Option<Int>, Option<String>);

fn expression(text: Option<String>) -> PyResult<Option<korselt::Expression>> {
    text.as_deref().map(parsed).transpose()
}

fn breakdown(keys: &[String]) -> PyResult<Breakdown> {
    keys.iter().try_fold(Breakdown::default(), |by, name| by.and(name.parse()?)).map_err(raised)
}

/// The note of the command for the same run.
fn note(by: Breakdown, has_factors: bool) -> Note {
    let mut note = Note::default();
    note.breakdown = by;
    if has_factors {
        note.format = "factors".into();
    }
    note
}

/// The count or its table, the checksum, and whether a member is only probable.
#[pyfunction]
pub fn count<'py>(
    py: Python<'py>,
    query: &Query,
    by: Vec<String>,
    running: Running,
    report: Report,
) -> PyResult<(Bound<'py, PyAny>, Option<u64>, bool)> {
    let (by, shared) = (breakdown(&by)?, query.0.clone());
    let (watch, run) = Run::new(running, &note(by, false), false)?;
    let counts = watch.wait(py, &report, move || {
        let count = |runner: &Runner| {
            by.key.map_or_else(|| runner.count(&shared), |key| runner.count_by(&shared, key))
        };
        let counts = count(&run.runner).map_err(raised)?;
        run.conclude(&counts, count).map(|()| counts)
    })?;
    Ok((table(py, by, &query.0, &counts)?, counts.checksum(), is_probable(&counts)))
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
    let (first, records) = (selection.0.as_ref().map(Int::saturated), expression(selection.1)?);
    let query = records.into_iter().fold(query.0.clone(), korselt::Query::with_records);
    let head = first.map_or(String::new(), |count| format!("the first {count} of "));
    let tail = running.shard.as_ref().map_or(String::new(), |shard| format!(" --shard {shard}"));
    let subject = format!("{head}{query}{tail}");
    let (watch, run) = Run::new(running, &note(Breakdown::default(), has_factors), has_factors)?;
    let source = watch.wait(py, &report, move || {
        let (runner, again) = (run.runner.clone(), query.clone());
        let conclude = move |counts: &Counts| {
            run.conclude(counts, |runner| {
                let mut members = large_members(runner, &again, first)?;
                members.try_for_each(|member| member.map(drop))?;
                Ok(members.counts().clone())
            })
        };
        match first.is_none() && query.is_small() {
            true => runner.members(&query).map(|it| Source::of_members(it, conclude)),
            false => large_members(&runner, &query, first)
                .map(|it| Source::of_large_members(it, conclude)),
        }
        .map_err(raised)
    })?;
    Ok(Listing::new(subject, source, has_factors, watch))
}

fn large_members(
    runner: &Runner<'static>,
    query: &korselt::Query,
    first: Option<u64>,
) -> Result<LargeMembers<'static>, Error> {
    first.map_or_else(|| runner.large_members(query), |count| runner.first(query, count))
}

/// The units, those sampled, whether that is all, and the core-seconds, the members and the checkpoint's bytes.
type Estimate = (u64, u64, bool, [[f64; 3]; 3]);

/// The job is the name of a function, its keys and its records.
#[pyfunction]
pub fn estimate(
    py: Python,
    query: &Query,
    job: (String, Vec<String>, Option<String>),
    running: Running,
    seconds: f64,
) -> PyResult<Estimate> {
    let (function, by, records) = (job.0, breakdown(&job.1)?, expression(job.2)?);
    let query = records.into_iter().fold(query.0.clone(), korselt::Query::with_records);
    let has_factors = function == "factorizations";
    let job = if function == "count" { by.key.map_or(Job::Count, Job::CountBy) } else { Job::List };
    let (watch, run) = Run::new(running, &note(by, has_factors), has_factors)?;
    let time = Duration::from_secs_f64(seconds);
    let found = watch
        .wait(py, &None, move || run.runner.estimate(&query, job, time, |_| 0).map_err(raised))?;
    let ends = |it: Spread| [it.expected, it.low, it.high];
    let spreads = [found.core_seconds, found.members, found.checkpoint_bytes].map(ends);
    Ok((found.units, found.sampled_units, found.is_exact, spreads))
}

/// The first index, and the terms.
#[pyfunction]
pub fn oeis(
    py: Python,
    entry: &str,
    terms: Option<Int>,
    threads: Option<Int>,
    report: Report,
) -> PyResult<(u64, Vec<Int>)> {
    let (entry, watch): (OeisEntry, _) = (parsed(entry)?, Watch::default());
    let (wanted, runner) =
        (terms.as_ref().map_or(entry.default_terms(), Int::saturated), watch.runner(threads));
    let terms = watch.wait(py, &report, move || entry.terms(wanted, &runner).map_err(raised))?;
    Ok((entry.offset().into(), terms.into_iter().map(Int).collect()))
}

/// As for [`count`], or with a listing in place of the count, and then a warning if members may be missing.
type Merged<'py> = (Bound<'py, PyAny>, Option<u64>, bool, Option<String>);

#[pyfunction]
pub fn merge(py: Python<'_>, folders: Vec<PathBuf>) -> PyResult<Merged<'_>> {
    let watch = Watch::default();
    let cancel = watch.cancel();
    let run = watch.wait(py, &None, move || StoredRun::open(&folders, &cancel).map_err(raised))?;
    // Records may have been stored with factors that were not asked for.
    let is_plain = run.note() == Note::default().to_string();
    let (has_factors, rests_on_probable) =
        (run.has_factors() && !is_plain, run.query().rests_on_probable_prime());
    let (checksum, doubt, subject) =
        (run.counts().checksum(), run.doubt(), run.query().to_string());
    if !run.has_members() {
        let by = Note::read(run.note()).unwrap_or_default().breakdown;
        let table = table(py, by, run.query(), run.counts())?;
        return Ok((table, checksum, rests_on_probable || is_probable(run.counts()), doubt));
    }
    let source = if run.query().is_small() {
        run.members().map(|it| Source::of_members(it, |_| Ok(())))
    } else {
        run.large_members().map(|it| Source::of_large_members(it, |_| Ok(())))
    };
    let listing = Listing::new(subject, source.map_err(raised)?, has_factors, watch);
    Ok((listing.into_bound_py_any(py)?, checksum, rests_on_probable, doubt))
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
    let subject = format!("U_r(t) for r = ({}, {}, {})", r[0].0, r[1].0, r[2].0);
    let members = watch.wait(py, &None, move || {
        UniversalForm::new(r.map(|r| r.0))
            .and_then(|form| {
                runner.form_members_with(&form, start.0, stop.map(|stop| stop.0), conditions)
            })
            .map(|members| records.into_iter().fold(members, LargeMembers::records).first(count))
            .map_err(raised)
    })?;
    Ok(Listing::new(subject, Source::of_large_members(members, |_| Ok(())), true, watch))
}
