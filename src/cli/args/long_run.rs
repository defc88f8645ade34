//! The arguments for long runs of `list` and `count`: estimates, shards, checkpoints and checks.

use std::path::{Path, PathBuf};
use std::time::Duration;

use korselt::{Counts, Engine, Runner, Shard};

use crate::failure::{Failure, say};
use crate::output::estimate;
use crate::output::progress::Bar;
use crate::output::sink::Output;
use crate::shared::double_check::{EngineLog, second_runner, summary};

#[derive(clap::Args)]
#[command(next_help_heading = "Long runs")]
pub struct LongRunArgs {
    /// Only sample the work for SECONDS [default: 5], and print the core-hours and disk to expect
    #[arg(long, value_name = "SECONDS", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "5", value_parser = estimate::seconds)]
    #[arg(conflicts_with_all = ["double_check", "checksum"])]
    pub estimate: Option<Duration>,
    /// Save the work in DIR as it is done; the same command then resumes
    #[arg(long, value_name = "DIR")]
    checkpoint: Option<PathBuf>,
    /// Do only shard I of N, from 0; `korselt merge` joins their checkpoints
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Search twice, by different methods, and exit 1 if the counts or checksums differ
    #[arg(long, conflicts_with_all = ["shard", "second_method"])]
    double_check: bool,
    /// Search only by the second method of --double-check; compare the checksums yourself
    #[arg(long)]
    second_method: bool,
    /// Search by this engine, such as tree, rising, meeting, divisors or reference, and not by the cheapest
    #[arg(long, value_name = "NAME", conflicts_with_all = ["double_check", "second_method"])]
    engine: Option<Engine>,
    /// Report the checksum of the members, on standard error
    #[arg(long)]
    checksum: bool,
    #[arg(skip)]
    engines: EngineLog,
}

impl LongRunArgs {
    /// Makes the checkpoint's folder first, lest it take the place of the output after its check.
    pub fn open_output(&self, path: Option<&Path>) -> Result<Output, Failure> {
        if let (Some(folder), Some(_)) = (&self.checkpoint, path) {
            // The search tries again, and reports a failure.
            let _ = std::fs::create_dir_all(folder);
        }
        Output::open(path)
    }

    pub fn bar(&self) -> Bar {
        if self.checkpoint.is_none() { Bar::WithHint } else { Bar::Shown }
    }

    /// `note` says how `merge` is to print the result.
    pub fn configure<'a>(&self, runner: Runner<'a>, note: &str) -> Runner<'a> {
        let runner =
            self.checkpoint.iter().fold(self.engines.watch(runner).note(note), Runner::checkpoint);
        let runner = self.shard.into_iter().fold(runner, Runner::shard);
        let runner = self.engine.into_iter().fold(runner, Runner::engine);
        if self.second_method { runner.second_method() } else { runner }
    }

    /// Says what must be said of a finished search. For a double check, `again` repeats it.
    pub fn conclude(
        &self,
        counts: &Counts,
        runner: &Runner,
        again: impl FnOnce(&Runner) -> Result<Counts, Failure>,
    ) -> Result<(), Failure> {
        if self.double_check {
            let second = second_runner(runner, self.checkpoint.as_deref());
            let check = self.engines.double_check(counts, || again(&second))?;
            check.remarks.into_iter().for_each(say);
            if let Some(failure) = check.failure {
                return Err(Failure::Fault(failure));
            }
        } else if self.checksum {
            say(summary(counts));
        }
        if self.second_method {
            self.engines.remarks().into_iter().for_each(say);
        }
        if let Some(shard) = self.shard.filter(|&shard| shard != Shard::WHOLE) {
            say(format_args!(
                "PARTIAL result: shard {shard} only; `korselt merge` joins the checkpoints of all shards"
            ));
        }
        Ok(())
    }
}
