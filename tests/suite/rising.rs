//! Searches with conditions above the range of the whole table.

use num_bigint::BigUint;

use crate::published;
use crate::shell::{run, run_with_input};

/// A plain search for the Carmichael numbers with `left` more primes, from the least prime up.
fn plain(
    product: u128,
    lambda: u128,
    primes: &[u128],
    left: u32,
    stop: u128,
    found: &mut Vec<u128>,
) {
    let gcd = |mut a: u128, mut b: u128| {
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a
    };
    if left == 0 {
        return found.extend((product % lambda == 1).then_some(product));
    }
    for (index, &p) in primes.iter().enumerate() {
        let least =
            primes[index..].iter().take(left as usize).try_fold(product, |n, &p| n.checked_mul(p));
        if least.is_none_or(|least| least >= stop) {
            return;
        } else if gcd(product, p - 1) == 1 {
            let lambda = lambda / gcd(lambda, p - 1) * (p - 1);
            plain(product * p, lambda, &primes[index + 1..], left - 1, stop, found);
        }
    }
}

#[test]
fn lists_equal_a_plain_search_across_64_bits() {
    let primes: Vec<u128> =
        (3..130).filter(|&p| num_prime::nt_funcs::is_prime64(p)).map(u128::from).collect();
    let (mut expected, stop) = (Vec::new(), 10u128.pow(21));
    (11..=12).for_each(|factors| plain(1, 1, &primes, factors, stop, &mut expected));
    expected.sort();
    let list = |factors| {
        run(&format!("list carmichael 1e21 --max-prime 130 --factors {factors}")).success()
    };
    let mut found: Vec<u128> = (list(11) + &list(12)).lines().map(|n| n.parse().unwrap()).collect();
    found.sort();
    assert_eq!(found, expected);
    assert!(found[0] >> 64 == 0 && found[found.len() - 1] >> 64 > 0);
}

#[test]
fn counts_by_primes_equal_the_published_ones() {
    for (exponent, factors) in [(18, 10), (19, 10), (20, 11)] {
        let row = published::table("counts_by_prime_factors.txt")
            .into_iter()
            .find(|row| row[0] == exponent)
            .unwrap();
        let count = run(&format!("count carmichael 1e{exponent} --factors {factors}")).success();
        assert_eq!(count, format!("{}\n", row[factors - 1]));
    }
}

/// The members with 21 primes start below 2^128 and go on above it.
#[test]
fn a_list_crosses_128_bits_whole_and_in_shards() {
    let query = "carmichael 2^130 --factors 21 --format factors";
    let list = run(&format!("list {query}")).success();
    let mut sizes = Vec::new();
    for row in list.lines() {
        let numbers: Vec<BigUint> = row.split(' ').map(|n| n.parse().unwrap()).collect();
        let (n, primes) = numbers.split_first().unwrap();
        assert!(primes.len() == 21 && primes.iter().product::<BigUint>() == *n);
        assert!(primes.iter().all(|p| (n - 1u8) % (p - 1u8) == BigUint::ZERO));
        sizes.push(n.clone());
    }
    assert!(
        sizes.is_sorted_by(|a, b| a < b)
            && sizes[0].bits() <= 128
            && sizes.last().unwrap().bits() > 128
    );
    assert_eq!(run(&format!("list {query} --second-method")).stdout, list);
    let windows = ["0 2^128", "2^128 2^130"].map(|range| {
        run(&format!("list carmichael {range} --factors 21 --format factors")).success()
    });
    assert_eq!(windows.concat(), list);

    let folder = tempfile::tempdir().unwrap();
    for shard in 0..2 {
        let outcome = run(&format!(
            "list {query} --shard {shard}/2 --checkpoint {}",
            folder.path().display()
        ));
        assert_eq!(outcome.status, Some(0));
    }
    assert_eq!(run(&format!("merge {}", folder.path().display())).success(), list);
    let without_one = list.replacen(list.lines().last().unwrap(), "", 1);
    let outcome = run_with_input("verify carmichael - --factors 21 --range 0 2^130", &without_one);
    assert!(
        outcome.status == Some(1) && outcome.stdout.contains("is missing"),
        "{}",
        outcome.stdout
    );
}

#[test]
fn a_probable_factor_is_marked() {
    let is_prime = |n: &BigUint| BigUint::from(3u8).modpow(&(n - 1u8), n) == 1u8.into();
    let primes = |k: u64| [6u8, 12, 18].map(|c| ((BigUint::from(1u8) << 78) + k) * c + 1u8);
    let [p, q, r] = (0..).map(primes).find(|primes| primes.iter().all(is_prime)).unwrap();
    let n = &p * &q * &r;
    let outcome = run(&format!("list carmichael {n}+1 --multiple-of {p}*{q} --format factors"));
    assert_eq!((outcome.status, outcome.stdout), (Some(0), format!("{n} {p} {q}? {r}?\n")));
    assert!(outcome.stderr.contains("PROBABLE members: 1"), "{}", outcome.stderr);
}

#[test]
fn a_required_prime_may_fill_a_word() {
    let p = "9223372036854775837";
    let query = format!("1e40 --multiple-of {p} --factors 4 --max-prime {p} --shard 0/1000000");
    assert_eq!(run(&format!("count carmichael {query}")).stdout, "0\n");
}

#[test]
fn a_query_out_of_reach_is_refused_with_its_cost() {
    for conditions in
        ["1e100 --factors 3", "1e40 --multiple-of 35", "1e60 --factors 20", "1e50 --strong 2,3"]
    {
        run(&format!("count carmichael {conditions}")).assert_fails(2, "core-years");
    }
    // Two primes and a given one leave finitely many.
    let finite = run("count carmichael 1e100 --factors 3 --multiple-of 7").success();
    assert_eq!(finite, "6\n");
}
