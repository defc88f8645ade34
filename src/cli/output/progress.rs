//! The progress bar, on a terminal only.

use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressStyle};
use korselt::Progress;

use crate::failure::say;

/// A run shorter than this shows no bar.
const DELAY: Duration = Duration::from_millis(300);

const STEPS: u64 = 1000;

/// Draws reports on standard error, and clears the bar at the end or when dropped.
pub fn bar(quiet: bool) -> impl FnMut(Progress) + Send {
    let (shown, mut bar) = (!quiet && io::stderr().is_terminal(), None);
    let mut warned = false;
    move |progress: Progress| {
        if progress.damaged_records + progress.doubtful_units > 0 && !warned {
            warned = true;
            tell_of_checkpoint(&progress);
        }
        if progress.fraction >= 1.0 {
            bar = None;
        } else if shown && progress.elapsed >= DELAY {
            let bar = bar.get_or_insert_with(new_bar);
            let left = progress
                .remaining
                .map_or("estimating".into(), |left| format!("about {} left", rough(left)));
            bar.set_message(format!("{} found, {left}", HumanCount(progress.found)));
            bar.set_position((progress.fraction * STEPS as f64) as u64);
        }
    }
}

fn tell_of_checkpoint(&Progress { damaged_records, doubtful_units, .. }: &Progress) {
    if damaged_records > 0 {
        say(format_args!(
            "damaged records in the checkpoint: {damaged_records}; each unit without a sound one is done again"
        ));
    }
    if doubtful_units > 0 {
        say(format_args!(
            "units stored by a release that could lose members: {doubtful_units}; they are done again"
        ));
    }
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{percent:>3}% {bar:28} {wide_msg}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(STEPS).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// A time in the largest unit that leaves two digits.
fn rough(time: Duration) -> String {
    let units = [(31_557_600.0, "years"), (86_400.0, "days"), (3600.0, "hours"), (60.0, "min")];
    let seconds = time.as_secs_f64();
    match units.into_iter().find(|(unit, _)| seconds >= 2.0 * unit) {
        Some((unit, name)) => format!("{:.1} {name}", seconds / unit),
        None => format!("{} s", seconds.ceil()),
    }
}
