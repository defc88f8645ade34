//! `--effort`, and what to say when it did not suffice.

use korselt::{Cancel, Inspector, Natural};

use super::numbers::small_number;
use crate::failure::Failure;
use crate::output::progress::Bar;

#[derive(clap::Args)]
pub struct EffortArgs {
    /// The most work on factoring one number; a unit is about a second
    #[arg(long, value_name = "UNITS", default_value_t = Inspector::DEFAULT_EFFORT, value_parser = small_number::<u32>)]
    effort: u32,
}

impl EffortArgs {
    pub fn inspector(&self, cancel: &Cancel, quiet: bool) -> Inspector {
        Inspector::new()
            .effort(self.effort)
            .cancel_with(cancel.clone())
            .on_progress(Bar::Shown.unless(quiet).observer())
    }
}

/// The numbers that the effort left open.
#[derive(Default)]
pub struct Undecided {
    count: u64,
    sure_effort: u32,
}

impl Undecided {
    pub fn add(&mut self, n: &Natural) {
        self.count += 1;
        self.sure_effort = self.sure_effort.max(Inspector::effort_for(n));
    }

    /// Fails if there are any. `what` follows their count, and `or_else` the advice.
    pub fn refuse(&self, args: &EffortArgs, what: &str, or_else: &str) -> Result<(), Failure> {
        let Self { count, sure_effort } = *self;
        let enough = (sure_effort > args.effort)
            .then(|| format!(" ({sure_effort} is enough for a Carmichael number of this size)"));
        let message =
            format!("{count} {what}: raise --effort{}{or_else}", enough.unwrap_or_default());
        if count == 0 { Ok(()) } else { Err(Failure::Unfinished(message)) }
    }
}
