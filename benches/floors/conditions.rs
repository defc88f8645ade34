//! Searches with conditions.

use std::process::Command;

use crate::measure::{Bench, Floor, korselt, once, report, seconds};

fn count(query: &str) -> Command {
    korselt(&format!("count carmichael {query} --threads 1"))
}

pub fn speed(bench: &Bench) {
    let plain = bench.compiled("plain_rising.rs");
    for (stop, factors) in [("1e30", "17"), ("1e18", "10")] {
        let [time] = seconds([count(&format!("{stop} --factors {factors}"))]);
        report(&format!("{factors} primes below {stop}: seconds"), time, Floor::None);
        if let Some(mut plain) = plain.as_ref().map(Command::new) {
            plain.args([stop, factors]);
            report(
                "  times faster than the yardstick",
                seconds([plain])[0] / time,
                Floor::AtLeast(50.0),
            );
        }
    }
    report(
        "11 primes below 1e22: seconds",
        seconds([count("1e22 --factors 11")])[0],
        Floor::AtMost(120.0),
    );
    // The whole table is timed by one of its shards.
    for (stop, shards, condition, floor) in [
        ("1e18", 17, "--factors 4", Floor::AtLeast(2.0)),
        ("1e18", 17, "--strong 2", Floor::AtLeast(2.0)),
        ("1e18", 17, "--factors 8", Floor::AtLeast(2.0)),
        ("1e18", 17, "--factors 9", Floor::AtLeast(10.0)),
        ("1e20", 101, "--multiple-of 1001", Floor::None),
    ] {
        let [time, shard] = seconds([
            count(&format!("{stop} {condition}")),
            count(&format!("{stop} --shard 8/{shards}")),
        ]);
        report(&format!("{condition} below {stop}: seconds"), time, Floor::None);
        report("  times faster than the whole table", f64::from(shards) * shard / time, floor);
    }
    let first = |factors| {
        once(&mut korselt(&format!("list carmichael --factors {factors} --first 1 --threads 1")))
    };
    let slowest = (3..=30).map(first).fold(0.0, f64::max);
    report(
        "the least with K primes, for the slowest K to 30: seconds",
        slowest,
        Floor::AtMost(60.0),
    );
}
