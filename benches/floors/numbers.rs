//! Single numbers, Bernoulli polynomials and tables.

use std::process::Command;

use crate::measure::{Bench, Floor, installed, korselt, report, seconds};

pub fn speed(bench: &Bench) {
    let [at_9, at_12, polynomial, paper] = seconds([
        korselt("denom no-constant 1e9"),
        korselt("denom no-constant 1e12"),
        korselt("bernoulli 5000"),
        korselt("paper"),
    ]);
    report("denom no-constant 1e9: milliseconds", 1e3 * at_9, Floor::None);
    if let Some(pari) = bench.pari("denom", "denom_no_constant(10^9)") {
        report("  times faster than PARI", seconds([pari])[0] / at_9, Floor::AtLeast(500.0));
    }
    report("denom no-constant 1e12: seconds", at_12, Floor::AtMost(1.0));
    report("bernoulli 5000, printed: seconds", polynomial, Floor::None);
    if let Some(pari) = bench.pari("bernpol", "bernpol(5000)") {
        report(
            "  times the time of PARI, which does not print",
            polynomial / seconds([pari])[0],
            Floor::AtMost(3.0),
        );
    }
    report("paper: seconds", paper, Floor::AtMost(60.0));
    filter(bench);
    verify(bench);
}

fn filter(bench: &Bench) {
    let (words, mut rng) = (bench.scratch.path().join("words"), fastrand::Rng::with_seed(1));
    let text: Vec<String> = (0..1_000_000).map(|_| (rng.u64(..) | 1).to_string()).collect();
    std::fs::write(&words, text.join("\n")).expect("the scratch folder takes a file");
    let (mut ours, mut perl) = (korselt("filter carmichael --threads 1"), Command::new("perl"));
    ours.arg(&words);
    perl.args(["-MMath::Prime::Util=is_carmichael", "-nle", "print if is_carmichael($_)"])
        .arg(&words);
    if let Some(perl) = installed(perl, &["-MMath::Prime::Util", "-e1"], "Math::Prime::Util") {
        let [ours, theirs] = seconds([ours, perl]);
        report("filter carmichael, 10^6 odd words, one thread: seconds", ours, Floor::None);
        report("  times faster than Math::Prime::Util", theirs / ours, Floor::AtLeast(3.0));
    }
}

fn verify(bench: &Bench) {
    let table = bench.scratch.path().join("table");
    assert!(
        korselt("list carmichael 1e16 --format factors -o")
            .arg(&table)
            .status()
            .is_ok_and(|status| status.success())
    );
    let rows = std::fs::read_to_string(&table).map_or(0, |text| text.lines().count());
    let mut command = korselt("verify carmichael --threads 1");
    command.arg(table);
    report(
        "verify with factors, one thread: million rows a second",
        rows as f64 / 1e6 / seconds([command])[0],
        Floor::AtLeast(1.0),
    );
}
