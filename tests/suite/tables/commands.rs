//! What `filter` and `verify` make of a table.

use crate::shell::{run, run_with_input};

#[test]
fn filter_says_when_it_read_no_number() {
    for text in ["", "# nothing\n", "n,factors\n", "[]"] {
        let outcome = run_with_input("filter carmichael", text);
        assert_eq!((outcome.status, outcome.stdout.as_str()), (Some(0), ""));
        assert_eq!(outcome.stderr, "korselt: standard input holds no numbers\n");
    }
    assert_eq!(run_with_input("filter carmichael", "562\n").success(), "");
}

#[test]
fn a_composite_part_is_a_hint_only_in_a_product() {
    let table = "77 13 41\n15 47 89\n";
    for command in ["verify carmichael -", "verify carmichael - --layout product --factors 4"] {
        assert!(run_with_input(command, table).success().starts_with("ok: 2 members"));
    }
    let faults = |table| run_with_input("verify carmichael -", table).stdout;
    assert!(faults("41041 77 13 41\n").contains("wrong factors"));
    assert!(faults("3 : [77, 13, 41]\n").contains("wrong factors"));
    assert!(faults("3 * 11 * 19 = 561\n").contains("wrong factors"));
}

#[test]
fn verify_checks_the_indices_of_terms() {
    let outcome = run_with_input("verify carmichael -", "a(1) = 561\na(3) = 1729\n");
    assert_eq!(outcome.stdout, "line 2: 1729 has the index 3, after 1\n");
}

#[test]
fn bounds_take_factorials_and_primorials() {
    assert_eq!(run("list carmichael 6! 11#").success(), "1105\n1729\n");
}

#[test]
fn the_ok_of_verify_names_every_condition() {
    let all = "--factors 4 --multiple-of 7 --min-prime 7 --max-prime 41 --primes-mod 2:1";
    for (table, conditions, stop) in [
        ("41041\n62745\n", "--factors 4", 63000),
        ("41041\n", all, 50000),
        ("15841\n", "--strong 2", 20000),
    ] {
        let command = format!("verify carmichael - {conditions} --range 0 {stop}");
        let ok = run_with_input(&command, table).success();
        assert!(ok.contains(&format!(" members of carmichael {conditions}, 0 with")), "{ok}");
    }
}

#[test]
fn verify_says_when_its_search_rests_on_a_probable_prime() {
    for (m, is_probable) in [("2^89-1", true), ("10^24+7", false)] {
        let command = format!("verify carmichael - --range 0 1e30 --multiple-of {m}");
        let outcome = run_with_input(&command, "");
        assert_eq!(outcome.status, Some(0));
        assert_eq!(outcome.stderr.contains("only PROBABLY complete"), is_probable, "{m}");
    }
}

#[test]
fn messages_show_control_characters_as_escapes() {
    for (command, table, shown) in [
        (
            "filter carmichael",
            "value\tp\tq\tr\n\t5\t13\t17\n",
            r"'\t5\t13\t17' has nothing in column 1",
        ),
        ("filter carmichael", "561\n11\u{1b}[0m05\n", r"'11\u{1b}[0m05'"),
        ("filter carmichael", "561\n11\u{200b}05\n", r"'11\u{200b}05'"),
        ("filter carmichael", "Table\t1 \u{7}\n561\n", r"title: Table\t1 \u{7}"),
        ("filter carmichael no\u{1b}file", "", r"cannot read no\u{1b}file"),
    ] {
        let message = run_with_input(command, table).stderr;
        assert!(message.contains(shown), "{message}");
        assert!(!message.trim_end().contains(char::is_control), "{message}");
    }
}

#[test]
fn verify_takes_a_range_without_end_if_the_conditions_give_one() {
    let verify =
        |flags, table| run_with_input(&format!("verify carmichael - --range {flags}"), table);
    let whole = verify("600 inf --max-prime 19", "1105\n1729\n").success();
    assert!(whole.ends_with("none is missing in [600, inf)\n"), "{whole}");
    let faulty = verify("600 inf --max-prime 19", "561\n1105\n");
    let findings = "line 1: 561 is outside the range\n1729 is missing\n";
    assert_eq!((faulty.status, faulty.stdout.as_str()), (Some(1), findings));
    verify("0 inf", "561\n").assert_fails(2, "without a STOP");
}
