//! The arrays of the Python module against the command. `python3` must have the module and NumPy.

use std::process::Command;

use crate::measure::{Bench, Floor, installed, korselt, once, report, seconds};

/// Prints the least of five times for a call, after a set-up.
const TIMER: &str = "import sys, timeit, korselt, numpy
print(min(timeit.repeat(sys.argv[2], sys.argv[1], number=1, globals=globals())))";

pub fn arrays(bench: &Bench) {
    let words = bench.scratch.path().join("words");
    once(korselt("list squarefree 1e18-1e7 1e18 -o").arg(&words));
    let mut filter = korselt("filter carmichael");
    filter.arg(&words);
    let read = "words = korselt.array('squarefree', 10**18 - 10**7, 10**18)";
    for (set_up, call, command) in [
        ("", "korselt.array('carmichael', 10**15)", korselt("list carmichael 1e15")),
        ("", "korselt.array('s', 10**9)", korselt("list s 1e9")),
        ("", "korselt.array('squarefree', 10**8)", korselt("list squarefree 1e8")),
        (read, "korselt.is_carmichael(words)", filter),
    ] {
        let mut python = Command::new("python3");
        python.args(["-c", TIMER, set_up, call]);
        let probe = ["-c", "import korselt, numpy; korselt.array"];
        let Some(mut python) = installed(python, &probe, "the module and NumPy") else { return };
        let printed = String::from_utf8(python.output().expect("Python starts").stdout);
        let time: f64 = printed.ok().and_then(|time| time.trim().parse().ok()).expect("a time");
        let measure = format!("{call} against the command");
        report(&measure, time / seconds([command])[0], Floor::AtMost(1.5));
    }
}
