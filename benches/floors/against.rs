//! The whole table and each engine against another korselt, by sampled shards.

use korselt::VectorPath;

use crate::measure::{Bench, Floor, OURS, cost_ratio, report};

/// The exponent of STOP, the shards of ours and of theirs of which one is run, and the floor
/// against release 0.1.0.
const SAMPLES: [(u32, u32, u32, f64); 5] = [
    (14, 1, 1, 0.98),
    (18, 5, 7, 1.4),
    (20, 53, 89, 1.4),
    (22, 601, 1409, 2.0),
    (24, 9001, 24_001, 2.3),
];

fn shard(query: &str, shards: u32) -> String {
    format!("count carmichael {query} --shard {}/{shards}", shards / 2)
}

pub fn speed(bench: &Bench) {
    let Some(theirs) = &bench.against else {
        return println!("  left out: these comparisons need --against KORSELT");
    };
    let path = std::env::var("KORSELT_VECTOR").unwrap_or(VectorPath::fastest().to_string());
    let compare =
        |measure: &str, (query, shards): (&str, u32), (whole, their_shards): (&str, u32), floor| {
            if let Some(ratio) =
                cost_ratio((theirs, &shard(whole, their_shards)), (OURS, &shard(query, shards)), 1)
            {
                report(
                    &format!("{measure}, {path}: times faster"),
                    ratio * f64::from(their_shards) / f64::from(shards),
                    bench.floor_against("0.1.0", Floor::AtLeast(floor)),
                );
            }
        };
    for (exponent, shards, their_shards, floor) in SAMPLES {
        let stop = format!("1e{exponent}");
        compare(&format!("below 10^{exponent}"), (&stop, shards), (&stop, their_shards), floor);
    }
    compare(
        "multiples of 1001 below 10^20, against all",
        ("1e20 --multiple-of 1001", 1),
        ("1e20", 101),
        100.0,
    );
}

/// A few seconds of each engine. The other korselt must cut them alike, as 0.1.1 and later do.
const ENGINES: [(&str, &str); 13] = [
    ("the tree", "carmichael 1e15"),
    ("the tree with all zones", "carmichael 1e22 --shard 7/4001"),
    ("the tree in a window", "carmichael 1e25 1e25+3e12"),
    ("the tree with a multiple", "carmichael 1e18 --multiple-of 1001"),
    ("the tree by trial division", "lucas-carmichael 1e15"),
    ("the tree for another A", "korselt:-6 1e14"),
    ("three primes", "carmichael 1e20 --factors 3"),
    ("the rising search", "carmichael 1e21 --factors 11 --shard 0/2"),
    ("the rising search, many limbs", "carmichael 1e46 --factors 24"),
    ("the rising search by classes", "carmichael 1e19 --strong 2,3,5,7 --shard 0/5"),
    ("the rising search, factoring", "lucas-carmichael 1e26 --factors 14"),
    ("the walk of S", "s 5e10"),
    ("Knödel numbers", "knodel:2 5e8"),
];

pub fn engines(bench: &Bench) {
    let Some(theirs) = &bench.against else {
        return println!("  left out: these comparisons need --against KORSELT");
    };
    for (engine, query) in ENGINES {
        let count = format!("count {query}");
        if let Some(ratio) = cost_ratio((OURS, &count), (theirs, &count), 1) {
            report(&format!("{engine}: our time against theirs"), ratio, Floor::AtMost(1.02));
        }
    }
}

pub fn growth(_: &Bench) {
    if let Some(ratio) = cost_ratio((OURS, &shard("1e24", 10_007)), (OURS, &shard("1e20", 41)), 1) {
        report(
            "growth per decade, 10^20 to 10^24",
            (ratio * 10_007.0 / 41.0).powf(0.25),
            Floor::AtMost(4.1),
        );
    }
}
