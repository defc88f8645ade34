//! Narrow questions: many primes, finite supplies, and one or two more primes.

use std::process::Command;

use crate::measure::{Bench, Floor, OURS, korselt, once, once_within, report, seconds};

/// The other build is stopped once it has taken so many times as long, since it may need hours.
const MOST_RATIO: f64 = 5.0;

fn on_one_thread(program: &str, arguments: &str) -> Command {
    let mut command = Command::new(program);
    command.args(arguments.split(' ')).args(["--threads", "1"]);
    command
}

pub fn speed(bench: &Bench) {
    let plain = bench.compiled("plain_meeting.cpp");
    for (stop, exponent) in [("4e146", "146.60206"), ("1e147", "147")] {
        let [time] =
            seconds([on_one_thread(OURS, &format!("count carmichael {stop} --factors 64"))]);
        report(&format!("64 primes below {stop}: seconds"), time, Floor::None);
        if let Some(plain) = &plain {
            let theirs = once(Command::new(plain).args(["64", exponent]));
            report("  times faster than the yardstick", theirs / time, Floor::AtLeast(4.0));
        }
    }

    let at_least = |times| bench.floor_against("0.1.1", Floor::AtLeast(times));
    let firsts = |program: &str, most: f64| {
        let first = |k| on_one_thread(program, &format!("list carmichael --factors {k} --first 1"));
        (36..=43).fold(0.0, |spent, k| spent + once_within(&mut first(k), most - spent))
    };
    let time = firsts(OURS, f64::INFINITY);
    report("the least with 36 to 43 primes: seconds", time, Floor::None);
    if let Some(theirs) = &bench.against {
        let ratio = firsts(theirs, MOST_RATIO * time) / time;
        let measure = format!("  times faster than the other build, up to {MOST_RATIO}");
        report(&measure, ratio, at_least(4.0));
    }

    // The other build is timed by one of its shards.
    for (conditions, floor) in
        [("--max-prime 229", 100.0), ("--multiple-of 41041 --factors 6", 1000.0)]
    {
        let count = format!("count carmichael inf {conditions}");
        let [time] = seconds([on_one_thread(OURS, &count)]);
        report(&format!("inf {conditions}: seconds"), time, Floor::None);
        if let Some(theirs) = &bench.against {
            let whole = 41.0 * once(&mut on_one_thread(theirs, &format!("{count} --shard 20/41")));
            report("  times faster than the other build", whole / time, at_least(floor));
        }
    }

    // This M is the least Carmichael number with 25 primes.
    let multiple = "130912961974316767723865201454187955056178415601";
    let [time, factoring] = seconds([
        on_one_thread(OURS, &format!("count carmichael inf --multiple-of {multiple} --factors 26")),
        korselt(&format!("inspect {multiple}-1")),
    ]);
    report("one more prime, against factoring M - 1", time / factoring, Floor::AtMost(2.0));
}
