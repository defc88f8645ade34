//! The check of a search by a second method, and what that is worth.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use korselt::{Counts, Engine, Runner};

/// The folder within a checkpoint for the second run.
const SECOND_FOLDER: &str = "second";

/// The runner for the second run, from that of the first and its checkpoint.
pub fn second_runner<'a>(first: &Runner<'a>, checkpoint: Option<&Path>) -> Runner<'a> {
    let folder = checkpoint.map(|folder| folder.join(SECOND_FOLDER));
    folder.into_iter().fold(first.clone().second_method(), Runner::checkpoint)
}

/// How a double check ended.
pub struct DoubleCheck {
    pub remarks: Vec<String>,
    /// How the two runs differ, if they do.
    pub failure: Option<String>,
}

/// For each part of the searches so far, its engine and that of the first method.
#[derive(Clone, Default)]
pub struct EngineLog(Arc<Mutex<Vec<(Engine, Engine)>>>);

impl EngineLog {
    pub fn watch<'a>(&self, runner: Runner<'a>) -> Runner<'a> {
        let log = self.0.clone();
        runner.on_engine(move |engine, first| {
            log.lock().unwrap_or_else(PoisonError::into_inner).push((engine, first))
        })
    }

    /// Ends a double check whose first run had these counts. `again` makes the second run.
    pub fn double_check<E>(
        &self,
        counts: &Counts,
        again: impl FnOnce() -> Result<Counts, E>,
    ) -> Result<DoubleCheck, E> {
        let first_run = self.take();
        let verdict = compare(counts, &again()?);
        let remarks = verdict.iter().cloned().chain(self.comparisons(&first_run)).collect();
        Ok(DoubleCheck { remarks, failure: verdict.err() })
    }

    /// What to say after a run by the second method alone.
    pub fn remarks(&self) -> Vec<String> {
        self.comparisons(&[])
    }

    /// Empties the log.
    fn take(&self) -> Vec<(Engine, Engine)> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// A sentence for each pair of engines. `first_run` is the log of the first method, if that ran:
    /// resumed from an older checkpoint, it may have had another engine than it would have today.
    fn comparisons(&self, first_run: &[(Engine, Engine)]) -> Vec<String> {
        let mut pairs = Vec::new();
        for (part, (second, usual)) in self.take().into_iter().enumerate() {
            let pair = (first_run.get(part).map_or(usual, |&(first, _)| first), second);
            if !pairs.contains(&pair) {
                pairs.push(pair);
            }
        }
        if pairs.is_empty() {
            return vec!["no engine had to search".into()];
        }
        let scope = if pairs.len() > 1 { "in part of the range, " } else { "" };
        Vec::from_iter(
            pairs
                .into_iter()
                .map(|(first, second)| format!("{scope}{}", comparison(first, second))),
        )
    }
}

fn comparison(first: Engine, second: Engine) -> String {
    if first == second {
        return format!(
            "both methods are {first}, so they share all their kernels: a fault there can escape the check"
        );
    }
    let kinship = match first.shares_kernels_with(second) {
        true => "they search differently, with some vector kernels in common",
        false => "they are independent",
    };
    format!("the first method is {first} and the second {second}; {kinship}")
}

pub fn summary(counts: &Counts) -> String {
    let checksum =
        counts.checksum().map_or("no checksum, as a formula counted them".into(), |checksum| {
            format!("checksum {checksum:016x}")
        });
    format!("{} members, {checksum}", counts.total())
}

/// The verdict in words.
fn compare(first: &Counts, second: &Counts) -> Result<String, String> {
    let checksums_differ =
        first.checksum().zip(second.checksum()).is_some_and(|(first, second)| first != second);
    if first.total() != second.total() || checksums_differ {
        return Err(format!(
            "the double check FAILED: {}; then {}",
            summary(first),
            summary(second)
        ));
    }
    Ok(format!("the double check agrees: {}", summary(first)))
}

#[cfg(test)]
mod tests {
    use korselt::{Query, Set};

    use super::*;

    #[test]
    fn equal_counts_of_different_members_fail() {
        let count =
            |range| Runner::new().count(&Query::new(Set::Carmichael, range).unwrap()).unwrap();
        assert!(compare(&count(0..1200), &count(1..1300)).is_ok());
        assert!(compare(&count(0..1200), &count(600..1800)).is_err());
    }
}
