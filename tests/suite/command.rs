//! `list` and `count` on the command line.

use std::fs;

use crate::shell::{Outcome, korselt, run};

#[test]
fn lists_in_every_format() {
    let list = |format| run(&format!("list carmichael 561 1729 --format {format}")).success();
    assert_eq!(list("plain"), "561\n1105\n");
    assert_eq!(list("factors"), "561 3 11 17\n1105 5 13 17\n");
    assert_eq!(list("bfile"), "1 561\n2 1105\n");
    assert_eq!(list("csv"), "n,factors\n561,3 11 17\n1105,5 13 17\n");
    assert_eq!(list("jsonl").lines().next(), Some(r#"{"n":"561","factors":["3","11","17"]}"#));
    assert_eq!(run("list primary 100 --format csv").success(), "n,factors\n");
    assert_eq!(run("list primary 2e7 --factors 4").success(), "10606681\n");
}

#[test]
fn counts_in_every_format() {
    let count = |flags| run(&format!("count carmichael 100 5e4 {flags}")).success();
    assert_eq!(count("--threads 1"), "12\n");
    assert_eq!(count("--format csv"), "count\n12\n");
    assert_eq!(count("--format jsonl"), "{\"count\":\"12\"}\n");
    assert_eq!(count("--by factors"), "# factors count\n3 11\n4 1\n");
    assert_eq!(count("--by decade --format bfile"), "3 1\n4 7\n");
    assert_eq!(
        count("--by decade,factors"),
        "# below count k3 k4\n10^3 1 1 0\n10^4 7 7 0\n50000 12 11 1\n"
    );
    assert_eq!(count("--by decade --format csv"), "below,count\n1000,1\n10000,7\n50000,12\n");
    let last = count("--by factors,decade --format jsonl").lines().last().unwrap().to_owned();
    let expected =
        serde_json::json!({"below": "50000", "count": "12", "by_factors": {"3": "11", "4": "1"}});
    assert_eq!(serde_json::from_str::<serde_json::Value>(&last).unwrap(), expected);
    assert_eq!(run("count carmichael 0").success(), "0\n");
}

#[test]
fn bad_arguments_get_their_cause() {
    let brackets = format!("carmichael {}", "(".repeat(50_000));
    for (arguments, cause) in [
        ("carmichael 1.5", "STOP '1.5' is not an integer"),
        ("carmichael 1e-3 5", "START '1e-3' is not an integer"),
        ("carmichael 12abc", "unexpected 'abc'"),
        ("carmichael 5-7", "is negative"),
        ("carmichael -5", "is negative"),
        ("carmichael 9 5", "START is above STOP"),
        ("carmichael", "STOP is missing"),
        ("carmicheal 100", "did you mean 'carmichael'?"),
        ("carmichael 1e400", "10^27"),
        ("carmichael 1e27+1", "10^27"),
        ("s:0 100", "at least 1"),
        ("knodel:x 100", "D must be an integer"),
        ("s:2^128 100", "below 2^128"),
        ("s 1e18+1", "10^18"),
        ("knodel:2 1e19", "10^18"),
        ("s 100 --shape hexagon", "did you mean 'hexagonal'?"),
        ("carmichael 7^7^7^7", "too large"),
        (&brackets, "nested too deeply"),
        ("carmichael 1e20 --threads 0", "from 1 to 4096"),
        ("carmichael 1e20 -o /no/such/folder/file", "cannot write /no/such/folder/file"),
        ("carmichael 1e20 -o .", "cannot write ."),
    ] {
        for command in ["list", "count"] {
            run(&format!("{command} {arguments}")).assert_fails(2, cause);
        }
    }
}

#[test]
fn time_goes_to_standard_error() {
    let outcome = run("count primary 1e9 --time --quiet --vector portable");
    assert_eq!(outcome.stdout, "107\n");
    assert!(outcome.stderr.ends_with(" s\n"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for set in [
        "carmichael 1e13",
        "s 1e18",
        "squarefree 1e18",
        "knodel:2 1e18",
        "s 1e18 --shape octagonal",
    ] {
        let mut child = korselt(&format!("list {set}")).spawn().unwrap();
        drop(child.stdout.take());
        assert_eq!(Outcome::from(child.wait_with_output().unwrap()).success(), "");
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_prints_nothing_and_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let start = |arguments| korselt(arguments).current_dir(&folder).spawn().unwrap();
    assert!(start("list carmichael 600 -o out").wait().unwrap().success());
    crate::shell::interrupt(start("list carmichael 1e24 -o out"), "TERM")
        .assert_fails(3, "interrupted");
    crate::shell::interrupt(start("count carmichael 1e24"), "INT").assert_fails(3, "interrupted");
    assert_eq!(fs::read_to_string(folder.path().join("out")).unwrap(), "561\n");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    run("list carmichael 1e6 -o /dev/full").assert_fails(3, "No space left");
}
