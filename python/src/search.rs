//! Counts and lists: of a query, and of a universal form.

use korselt::{Breakdown, Counts, Error, LargeMembers, Note, Runner, UniversalForm};
use pyo3::prelude::*;

use crate::convert::{Int, optional, raised};
use crate::counts::table;
use crate::listing::Listing;
use crate::query::{ConditionArguments, Query, conditions};
use crate::run::{Run, Running};
use crate::source::Source;
use crate::watch::{Report, Watch};

/// How many members are wanted, and the expression whose records they are.
type Selection = (Option<Int>, Option<String>);

pub fn breakdown(keys: &[String]) -> PyResult<Breakdown> {
    keys.iter().try_fold(Breakdown::default(), |by, name| by.and(name.parse()?)).map_err(raised)
}

/// The note of the command for the same run.
pub fn note(by: Breakdown, has_factors: bool) -> Note {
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

pub fn is_probable(counts: &Counts) -> bool {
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
    let (first, records) = (selection.0.as_ref().map(Int::saturated), optional(selection.1)?);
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
        (Watch::default(), optional(records)?, conditions(narrowed)?);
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
