//! Checkpoints, shards and the three-prime engine.

use crate::measure::{Bench, Floor, OURS, cost_ratio, korselt, once, report, seconds};

pub fn checkpoints(bench: &Bench) {
    // A dense list finds a member about as quickly as it stores one, so its floor is another.
    let searches = [
        ("count carmichael 1e16", 2.0),
        ("list carmichael 1e16 --format factors", 2.0),
        ("count s 1e11", 2.0),
        ("list s 3e9", 30.0),
    ];
    for (index, (search, most)) in searches.into_iter().enumerate() {
        let folder = bench.scratch.path().join(format!("run-{index}"));
        let saved = format!("{search} --checkpoint {}", folder.display());
        if let Some(ratio) = cost_ratio((OURS, &saved), (OURS, search), 1) {
            let measure = format!("checkpoint for {search}: % more");
            report(&measure, 100.0 * (ratio - 1.0), Floor::AtMost(most));
        }
    }

    let shard = |index| {
        once(&mut korselt(&format!("count carmichael 1e17 --threads 1 --shard {index}/100")))
    };
    let [first, second] = [(); 2].map(|()| (0..100).map(shard).collect::<Vec<_>>());
    let times: Vec<f64> =
        first.into_iter().zip(second).map(|(first, second)| first.min(second)).collect();
    let (slowest, mean) =
        (times.iter().copied().fold(0.0, f64::max), times.iter().sum::<f64>() / 100.0);
    report(
        "the slowest of 100 shards below 10^17 against the mean",
        slowest / mean,
        Floor::AtMost(1.5),
    );
}

pub fn three_primes(_: &Bench) {
    let count = |query: &str| korselt(&format!("count carmichael {query}"));
    let [at_18, all, at_24] = seconds([
        count("1e18 --factors 3 --threads 1"),
        count("1e18 --threads 1"),
        count("1e24 --factors 3 --threads 2"),
    ]);
    report("three primes below 10^18, one thread: seconds", at_18, Floor::AtMost(10.0));
    report("  times faster than the search for all", all / at_18, Floor::AtLeast(30.0));
    report("three primes below 10^24, two threads: seconds", at_24, Floor::AtMost(3600.0));
}
