//! The sets other than the Carmichael numbers.

use crate::measure::{Bench, Floor, OURS, cost_ratio, korselt, peak_memory, report, seconds};

pub fn speed(bench: &Bench) {
    let count = |query: &str| korselt(&format!("count {query} --threads 1"));
    let [below_10, near_10, near_12, thin_12, two_threads] = seconds([
        count("s 1e10"),
        count("s 1e10 2e10"),
        count("s 1e12 1.1e12"),
        count("s 1e12 1.01e12"),
        korselt("count s 1e12 1.1e12 --threads 2"),
    ]);
    report("S below 10^10, one thread: seconds", below_10, Floor::None);
    if let Some(pari) = bench.pari("s", "count_s(1, 10^7)") {
        report("  rate against PARI", 1e3 * seconds([pari])[0] / below_10, Floor::AtLeast(4000.0));
    }
    // The walk has a cost that no width lowers. So a window is held to the sieve, which has none.
    report(
        "cost per integer, width 10^11 at 10^12 against [10^10, 2 10^10)",
        near_12 / near_10 / 10.0,
        Floor::None,
    );
    report("  the same for width 10^10 at 10^12", thin_12 / near_10, Floor::None);
    for width in ["1e8", "1e9", "1e10"] {
        let window = format!("s 1e12 1e12+{width}");
        let [chosen, sieve] =
            seconds([count(&window), count(&format!("{window} --engine s-sieve"))]);
        report(
            &format!("  width {width} at 10^12, against the sieve"),
            chosen / sieve,
            Floor::AtMost(1.1),
        );
    }
    report(
        "  peak memory at 10^12: MiB",
        peak_memory(count("s 1e12 1.1e12")).0,
        Floor::AtMost(256.0),
    );
    report("  two threads against one", near_12 / two_threads, Floor::AtLeast(1.8));

    let [s_2, carmichael, knodel, two_threads, hexagonal] = seconds([
        count("s:2 1e14"),
        count("carmichael 1e14"),
        count("knodel:2 1e9"),
        korselt("count knodel:2 1e9 --threads 2"),
        count("s 1e14 --shape hexagonal"),
    ]);
    report("s:2 against carmichael, below 10^14", s_2 / carmichael, Floor::AtMost(5.0));
    report("knodel:2 below 10^9, one thread: seconds", knodel, Floor::None);
    if let Some(pari) = bench.pari("knodel", "sum(m = 1, 10^6, in_knodel(m, 2))") {
        report("  rate against PARI", 1e3 * seconds([pari])[0] / knodel, Floor::AtLeast(100.0));
    }
    report("  two threads against one", knodel / two_threads, Floor::AtLeast(1.8));
    report("hexagonal members of S below 10^14, one thread: seconds", hexagonal, Floor::None);

    let [lucas, carmichael] = ["count lucas-carmichael 1e16", "count carmichael 1e16"];
    if let Some(ratio) = cost_ratio((OURS, lucas), (OURS, carmichael), 1) {
        report("lucas-carmichael against carmichael, below 10^16", ratio, Floor::AtMost(1.5));
    }
    let [form] = seconds([korselt("form 1 2 3 1e99 inf --first 1 --threads 1")]);
    report("a primary number of 301 digits, one thread: seconds", form, Floor::AtMost(5.0));
}
