//! The constants of each cut of the work. Checkpoints name a cut, so a released row never changes:
//! a new tuning gets a new row and a new name.

use crate::engine::{
    divisors, large_prime, meeting, pseudoprime_sieve, reference, rising, s_walk, singles, subsets,
    three, tree,
};
use crate::query::Query;
use crate::query::grid::Grain;
use crate::query::plan::Method;
use crate::query::windows::WindowLen;

#[derive(Clone, Copy)]
pub(crate) struct Rules {
    pub tree: tree::Borders,
    /// The first rules have no such engine.
    pub rising: Option<rising::Borders>,
    /// These come with the third rules.
    pub meeting: Option<meeting::Borders>,
    pub divisors: Option<divisors::Borders>,
    pub subsets: Option<subsets::Borders>,
    pub singles: Option<singles::Borders>,
    pub reference: Option<reference::Borders>,
    pub pseudoprime_sieve: Option<pseudoprime_sieve::Borders>,
    pub large_prime: Option<large_prime::Borders>,
    pub three: three::Borders,
    pub s_walk: s_walk::Borders,
    /// Each is long enough to hide the set-up for every prime, and short enough for a list.
    pub s_sieve: WindowLen,
    pub squarefree: WindowLen,
    pub knodel: WindowLen,
    pub shapes: WindowLen,
}

/// A supply below this is small.
const SMALL_PRIME: u32 = 500;

/// The rules of both methods, and how the second chooses.
pub(crate) struct Cuts {
    pub names: [&'static str; 2],
    pub rules: [Rules; 2],
    /// The second method takes another engine if that costs at most this many cycles, or this many
    /// times the first.
    pub affordable_cost: f64,
    pub affordable_ratio: f64,
    /// The rising search is weighed against another engine that costs this many cycles or more. It
    /// must be this many times cheaper, since its estimate is rough.
    pub worth_planning: f64,
    pub rising_margin: f64,
    /// Where it is the first method it is often quick, and another may take only this many cycles.
    pub affordable_after_rising: f64,
    /// The cycles that the reference search may take, where no other engine is affordable.
    pub affordable_reference: f64,
    /// With this many primes to come, or a small supply, the sampled estimate of the rising search
    /// misses rare dear nodes. It is then multiplied by the distrust, and with many primes also by
    /// sqrt(estimate / trusted cycles), if that is above 1.
    pub distrust: f64,
    pub many_primes: usize,
    pub trusted_cost: f64,
    /// Whether an even set without the prime 2 gets no units.
    pub sees_barred_two: bool,
}

impl Cuts {
    /// The most that a second method may cost.
    pub fn affordable(&self, first_cost: f64) -> f64 {
        self.affordable_cost.max(self.affordable_ratio * first_cost)
    }

    /// The same where the first method is one for conditions.
    pub fn affordable_second(&self, first_cost: f64) -> f64 {
        self.affordable_after_rising.max(self.affordable_ratio * first_cost)
    }

    /// What a rising search with this estimate may well cost.
    pub fn feared_of_rising(&self, cost: f64, query: &Query) -> f64 {
        let has_many = query
            .factors()
            .is_some_and(|k| k as usize >= self.many_primes + query.required_primes().len());
        let is_small = query.conditions().lambda_divides.is_some()
            || query.prime_bound().is_some_and(|p| p < SMALL_PRIME.into());
        let excess = if has_many { (cost / self.trusted_cost).max(1.0) } else { 1.0 };
        if has_many || is_small { cost * self.distrust * excess.sqrt() } else { cost }
    }

    pub fn of(&self, method: Method) -> &Rules {
        &self.rules[method as usize]
    }
}

/// Oldest first: the rules numbered n are at index n - 1.
pub(crate) const CUTS: [Cuts; 3] = [CUTS_1, CUTS_2, CUTS_3];

const CUTS_1: Cuts = Cuts {
    names: ["first-1", "second-1"],
    rules: [FIRST_1, SECOND_1],
    affordable_cost: 1e12,
    affordable_ratio: 8.0,
    worth_planning: f64::INFINITY,
    rising_margin: f64::INFINITY,
    affordable_after_rising: 0.0,
    affordable_reference: 0.0,
    distrust: 1.0,
    many_primes: 30,
    trusted_cost: f64::INFINITY,
    sees_barred_two: false,
};

const CUTS_2: Cuts = Cuts {
    names: ["first-2", "second-2"],
    rules: [FIRST_2, SECOND_2],
    worth_planning: 1e8,
    rising_margin: 1.3,
    affordable_after_rising: 5e10,
    ..CUTS_1
};

const CUTS_3: Cuts = Cuts {
    names: ["first-3", "second-3"],
    rules: [with_third(FIRST_3), with_third(SECOND_3)],
    affordable_reference: 5e10,
    distrust: 4.0,
    trusted_cost: 1e9,
    sees_barred_two: true,
    ..CUTS_2
};

/// What the third rules change in the tree and the walk, for both methods.
const fn with_third(rules: Rules) -> Rules {
    Rules {
        tree: tree::Borders {
            zones_for_any_a: 2.5e10,
            multiple_margin: Some(tree::Margin { least: 1.25, per_root: 2.2e-4, most: 10.0 }),
            prices_free_primes: true,
            ..rules.tree
        },
        s_walk: s_walk::Borders { takes_conditions: true, ..rules.s_walk },
        ..rules
    }
}

/// Enough units for a hundred even shards, each long enough to hide its set-up and short enough to
/// be lost without regret.
const GRAIN_1: Grain = Grain { units: 4096.0, least_cost: 2e7, most_cost: 4e8 };
const SECOND_GRAIN_1: Grain = Grain { units: 3001.0, least_cost: 2.9e7, most_cost: 3.1e8 };

pub(crate) const FIRST_1: Rules = Rules {
    tree: tree::Borders {
        turn: 2.5,
        root_bound: 2.4,
        second_bound: 1.55,
        pair_bound: 30.0,
        common: None,
        share_below: 1.0,
        most_alone_by_trial: f64::INFINITY,
        zones_for_any_a: f64::INFINITY,
        multiple_margin: None,
        prices_free_primes: false,
        least_roots: 513,
        costs: tree::Costs {
            pair: 3.5,
            node: 350.0,
            fermat: 26.0,
            wide: 300.0,
            trial: 80.0,
            wide_trial: 10_000.0,
            candidate: 5.0,
            smooth: 0.085,
            pass: 0.35,
            hit: 10.0,
        },
        sieve_cost: 1.5,
        root_cost: 70.0,
        multiplier_cost: 50.0,
        primality_cost: 75.0,
        multiple_cost: 120.0,
        walk_with_multiple: 0.55,
        orders: tree::OrderBorders {
            root_bound: 2.0,
            root_cost: 300.0,
            index: 3.0,
            least_roots_of_class: 64.0,
            second_cost: 5.0,
        },
        grain: GRAIN_1,
    },
    rising: None,
    meeting: None,
    divisors: None,
    subsets: None,
    singles: None,
    reference: None,
    large_prime: None,
    pseudoprime_sieve: None,
    three: three::Borders { split: 1.25, most_tried: 1 << 17, grain: GRAIN_1 },
    s_walk: s_walk::Borders {
        single: 0.9,
        segment: 1 << 14,
        integer_cost: 0.23,
        rest_cost: 6.0,
        node_cost: 300.0,
        pairs: None,
        takes_conditions: false,
        grain: GRAIN_1,
    },
    s_sieve: WindowLen { per_scale: 100.0, least: 1 << 20, most: 1 << 24 },
    squarefree: WindowLen { per_scale: 4.0, least: 1 << 15, most: 1 << 19 },
    knodel: WindowLen { per_scale: 0.0, least: 1 << 20, most: 1 << 20 },
    shapes: WindowLen { per_scale: 0.25, least: 1 << 17, most: u64::MAX },
};

/// The tree alone, and every border elsewhere.
const SECOND_1: Rules = Rules {
    tree: tree::Borders {
        turn: 3.1,
        share_below: 0.0,
        least_roots: 351,
        orders: tree::OrderBorders { root_bound: 2.9, ..FIRST_1.tree.orders },
        costs: tree::Costs { pair: 5.0, node: 160.0, ..FIRST_1.tree.costs },
        grain: SECOND_GRAIN_1,
        ..FIRST_1.tree
    },
    three: three::Borders { split: 1.05, most_tried: 1 << 16, grain: SECOND_GRAIN_1 },
    s_walk: s_walk::Borders {
        single: 1.4,
        segment: 25_000,
        grain: SECOND_GRAIN_1,
        ..FIRST_1.s_walk
    },
    ..FIRST_1
};

pub(crate) const RISING_2: rising::Borders = rising::Borders {
    prices: rising::Prices {
        pair: 4.0,
        child: 25.0,
        scan: 3.0,
        listing: 30.0,
        start: 10.0,
        class: 400.0,
        fermat_bit: 0.7,
        last: 4.0,
        factoring: 4000.0,
        wide: 60.0,
        limb: 0.5,
        branch: 10.0,
    },
    grain: Grain { least_cost: 6e7, ..GRAIN_1 },
};

pub(crate) const COMMON_2: tree::CommonBorders = tree::CommonBorders {
    second_bound: 0.33,
    pair_bound: 16.0,
    trial_bound: 90.0,
    sweep_bound: 3.0,
    sweep_slope: 0.3,
    least_seconds: 200.0,
    segment: 1 << 14,
    trial_cost: 1.6,
    factor_cost: 2200.0,
    second_cost: 2500.0,
};

const FIRST_2: Rules = Rules {
    tree: tree::Borders { common: Some(COMMON_2), ..FIRST_1.tree },
    rising: Some(RISING_2),
    s_walk: s_walk::Borders {
        pairs: Some(s_walk::PairBorders { least_width: 0.2, single: 1.4, integer_cost: 0.1 }),
        ..FIRST_1.s_walk
    },
    ..FIRST_1
};

/// Where its tree must share, it has no search by common factors, and other borders than the first.
const SECOND_2: Rules = Rules {
    tree: tree::Borders {
        most_alone_by_trial: 1e10,
        root_bound: 2.1,
        second_bound: 1.4,
        pair_bound: 23.0,
        ..SECOND_1.tree
    },
    rising: Some(rising::Borders {
        prices: rising::Prices { branch: 20.0, ..RISING_2.prices },
        grain: Grain { least_cost: 8.5e7, ..SECOND_GRAIN_1 },
    }),
    ..SECOND_1
};

pub(crate) const REFERENCE_3: reference::Borders =
    reference::Borders { node_cost: 2000.0, final_cost: 150.0, unit_cost: 4e8, repeated_part: 0.1 };

pub(crate) const MEETING_3: meeting::Borders = meeting::Borders {
    decision_cost: 2e5,
    meeting_cost: 4e5,
    move_cost: 600.0,
    root_cost: 60.0,
    match_cost: 1500.0,
    free_gain: 3.0,
    slow_root: 1e10,
    balance: 0.65,
    coset_len: [35.0, 1.5e5, 2e6],
    most_subsets: 2e20,
    most_coset_len: 1.6e7,
    grain: Grain { least_cost: 1e8, most_cost: 1e10, ..GRAIN_1 },
    share_cost: 2e11,
};

pub(crate) const DIVISORS_3: divisors::Borders = divisors::Borders {
    candidate_cost: 200.0,
    ending_cost: 3000.0,
    factoring_cost: 1500.0,
    divisor_cost: 20.0,
    trial_cost: 12.0,
    grain: Grain { most_cost: 4e9, ..GRAIN_1 },
};

pub(crate) const SUBSETS_3: subsets::Borders = subsets::Borders {
    small_cost: 500.0,
    large_cost: 3000.0,
    most_sorted_cost: 1e11,
    grain: Grain { most_cost: 4e9, ..GRAIN_1 },
};

pub(crate) const PSEUDOPRIME_SIEVE_3: pseudoprime_sieve::Borders =
    pseudoprime_sieve::Borders { rates: [130.0, 1200.0, 20_000.0], unit_cost: 1e8 };

pub(crate) const LARGE_PRIME_3: large_prime::Borders = large_prime::Borders {
    term_cost: 0.7,
    wide_term_cost: 100.0,
    cofactor_cost: 1500.0,
    order_cost: 300.0,
    least_shared: 1 << 18,
    factoring_cost: 3000.0,
    doubling_bits: 8,
    gcd_cost: 3.0,
    plain: None,
    grain: GRAIN_1,
};

const FIRST_3: Rules = Rules {
    large_prime: Some(LARGE_PRIME_3),
    pseudoprime_sieve: Some(PSEUDOPRIME_SIEVE_3),
    meeting: Some(MEETING_3),
    divisors: Some(DIVISORS_3),
    subsets: Some(SUBSETS_3),
    reference: Some(REFERENCE_3),
    singles: Some(singles::Borders { word_cost: 4000.0, most_cost: 1e9 }),
    ..FIRST_2
};

/// Its meetings have other cores and cut their subsets elsewhere, and its search by divisors has another turn.
const SECOND_3: Rules = Rules {
    divisors: Some(divisors::Borders { trial_cost: 30.0, grain: SECOND_GRAIN_1, ..DIVISORS_3 }),
    subsets: Some(subsets::Borders { grain: SECOND_GRAIN_1, ..SUBSETS_3 }),
    meeting: Some(meeting::Borders { match_cost: 5000.0, balance: 0.5, ..MEETING_3 }),
    reference: FIRST_3.reference,
    singles: FIRST_3.singles,
    large_prime: Some(large_prime::Borders {
        plain: Some(large_prime::PlainBorders {
            term_cost: 10.0,
            affordable_ratio: 200.0,
            affordable_cost: 5e10,
        }),
        factoring_cost: 10_000.0,
        grain: SECOND_GRAIN_1,
        ..LARGE_PRIME_3
    }),
    pseudoprime_sieve: FIRST_3.pseudoprime_sieve,
    ..SECOND_2
};
