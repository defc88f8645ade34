//! The s-decompositions of Kellner's "On primary Carmichael numbers".

use std::collections::HashSet;

use super::digits::compare_big_digit_sum;
use super::inspection::PrimePower;
use super::membership::Verdict;
use crate::arith::big::{BitTest, DivRem, Natural, SquareRoot, UBig};
use crate::cancel::Cancel;

/// The divisors of a word, or trials of one, that a unit of effort pays for. No word has more divisors.
const DIVISORS_PER_UNIT: u64 = 200_000;
const TRIALS_PER_UNIT: u64 = 10_000_000;

/// A number n as a product of powers of proper divisors g, each with s_g(n) >= g. It is *strict* if
/// each has s_g(n) = g. See [`Inspector::decomposition`](crate::Inspector::decomposition).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decomposition {
    /// Each g with its exponent, ascending. It is empty if none was found.
    pub powers: Vec<(Natural, u32)>,
    /// Whether n has one.
    pub exists: Verdict,
    /// Whether n has a strict one. If so, `powers` is strict.
    pub is_strict: Verdict,
}

type Powers = Vec<(UBig, u32)>;

/// The effort has run out.
struct Exhausted;

impl Decomposition {
    pub(super) const UNDECIDED: Self =
        Self { powers: Vec::new(), exists: Verdict::Undecided, is_strict: Verdict::Undecided };

    /// Takes all primes of n >= 1, ascending.
    pub(crate) fn search(n: &UBig, factors: &[PrimePower], effort: u32, cancel: &Cancel) -> Self {
        let primes =
            &factors.iter().map(|factor| (factor.p.0.clone(), factor.e)).collect::<Powers>();
        let no = if factors.iter().all(|factor| factor.proven) {
            Verdict::No
        } else {
            Verdict::ProbablyNo
        };
        // The digits of a long number cost about the square of its length.
        let words = n.bit_len().div_ceil(64).max(1) as u64;
        let paid = |per_unit: u64| per_unit * u64::from(effort.max(1)) / words.pow(2);
        let count =
            primes.iter().fold(1, |count: u64, (_, e)| count.saturating_mul(u64::from(*e) + 1));
        let is_whole = count <= paid(DIVISORS_PER_UNIT);
        let good: Vec<_> = if is_whole {
            let bases =
                small_divisors(n, primes).into_iter().take_while(|_| !cancel.is_cancelled());
            bases.filter_map(|g| Some((excess(n, &g)?, g))).collect()
        } else {
            let good = factors.iter().filter(|factor| factor.digit_sum >= factor.p);
            good.map(|factor| (factor.digit_sum > factor.p, factor.p.0.clone())).collect()
        };

        let find = |strictly: bool| {
            let bases =
                good.iter().filter(|(is_above, _)| !(strictly && *is_above)).map(|(_, g)| g);
            let (bases, trials) = (bases.collect(), paid(TRIALS_PER_UNIT));
            let mut search = Search { primes, bases, dead_ends: HashSet::new(), trials, cancel };
            match search.decompose(n) {
                Ok(Some(powers)) if !powers.is_empty() => (Verdict::Yes, powers),
                Ok(_) if is_whole => (no, Vec::new()),
                _ => (Verdict::Undecided, Vec::new()),
            }
        };
        let strict = find(true);
        let (is_strict, (exists, mut powers)) =
            (strict.0, if strict.0 == Verdict::Yes { strict } else { find(false) });
        powers.sort_unstable();
        let joined = powers.chunk_by(|a, b| a.0 == b.0);
        let powers =
            joined.map(|run| (Natural(run[0].0.clone()), run.iter().map(|(_, e)| e).sum()));
        Self { powers: powers.collect(), exists, is_strict }
    }
}

/// Whether s_g(n) is above g, unless it is below.
pub(crate) fn excess(n: &UBig, g: &UBig) -> Option<bool> {
    let order = compare_big_digit_sum(n, g);
    order.is_ge().then_some(order.is_gt())
}

/// The divisors g > 1 up to sqrt(n), ascending. A larger one has s_g(n) = n / g < g.
pub(crate) fn small_divisors(n: &UBig, primes: &Powers) -> Vec<UBig> {
    let (root, mut divisors) = (n.sqrt(), vec![UBig::ONE]);
    for (p, e) in primes {
        for index in 0..divisors.len() {
            let multiples = std::iter::successors(Some(&divisors[index] * p), |g| Some(g * p));
            divisors.extend(multiples.take(*e as usize).take_while(|g| *g <= root));
        }
    }
    divisors.sort_unstable();
    divisors.split_off(1)
}

struct Search<'a> {
    primes: &'a Powers,
    bases: Vec<&'a UBig>,
    dead_ends: HashSet<UBig>,
    trials: u64,
    cancel: &'a Cancel,
}

impl Search<'_> {
    /// Some base must take the greatest prime of the rest, and the least that leads on is chosen.
    /// A stack holds the rests on the way, each with the place of its next base.
    fn decompose(&mut self, n: &UBig) -> Result<Option<Powers>, Exhausted> {
        if let Some(powers) = self.by_primes() {
            return Ok(Some(powers));
        }
        let mut path = vec![(n.clone(), 0)];
        while let Some((rest, from)) = path.pop() {
            if rest.is_one() {
                return Ok(Some(
                    path.iter().map(|(_, next)| (self.bases[next - 1].clone(), 1)).collect(),
                ));
            }
            match self.next_base(&rest, from)? {
                Some((place, quotient)) => path.extend([(rest, place + 1), (quotient, 0)]),
                None => drop(self.dead_ends.insert(rest)),
            }
        }
        Ok(None)
    }

    fn by_primes(&self) -> Option<Powers> {
        let is_base = |(p, _): &(UBig, u32)| self.bases.binary_search(&p).is_ok();
        self.primes.iter().all(is_base).then(|| self.primes.clone())
    }

    fn next_base(&mut self, rest: &UBig, from: usize) -> Result<Option<(usize, UBig)>, Exhausted> {
        let mut primes = self.primes.iter().rev().map(|(p, _)| p);
        let Some(greatest) = primes.find(|&p| (rest % p).is_zero()) else { return Ok(None) };
        for (place, &g) in self.bases.iter().enumerate().skip(from).take_while(|(_, g)| **g <= rest)
        {
            self.trials = self
                .trials
                .checked_sub(1)
                .filter(|_| !self.cancel.is_cancelled())
                .ok_or(Exhausted)?;
            if (g % greatest).is_zero() {
                let (quotient, remainder) = rest.div_rem(g);
                if remainder.is_zero() && !self.dead_ends.contains(&quotient) {
                    return Ok(Some((place, quotient)));
                }
            }
        }
        Ok(None)
    }
}
