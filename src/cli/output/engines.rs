//! Says which engines a check has compared, and what that is worth.

use std::sync::{Arc, Mutex, PoisonError};

use korselt::{Engine, Runner};

use crate::failure::say;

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

    /// Empties the log.
    pub fn take(&self) -> Vec<(Engine, Engine)> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Tells of each pair of engines once. `first_run` is the log of the first method, if that ran:
    /// resumed from an older checkpoint, it may have had another engine than it would have today.
    pub fn tell_of_second_method(&self, first_run: &[(Engine, Engine)]) {
        let mut pairs = Vec::new();
        for (part, (second, usual)) in self.take().into_iter().enumerate() {
            let pair = (first_run.get(part).map_or(usual, |&(first, _)| first), second);
            if !pairs.contains(&pair) {
                pairs.push(pair);
            }
        }
        if pairs.is_empty() {
            say("no engine had to search");
        }
        let scope = if pairs.len() > 1 { "in part of the range, " } else { "" };
        for (first, second) in pairs {
            say(format_args!("{scope}{}", comparison(first, second)));
        }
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
