//! The universal forms of Kellner's "On primary Carmichael numbers".

use super::membership::shown;
use crate::arith::big::{Gcd, Natural, UBig, inverse};
use crate::error::Error;

/// The form U_r(t), the product of r_i (r_1 r_2 r_3 t + l) + 1 for three pairwise coprime r_i.
///
/// It is a Carmichael number wherever the three factors are prime, and each Carmichael number with
/// three primes is one such value of one form. See [`Runner::form_members`](crate::Runner::form_members).
///
/// ```
/// let chernick = korselt::UniversalForm::new([1u8, 2, 3].map(Into::into))?;
/// assert_eq!(format!("{:?}", chernick.factors(1u8)), "[7, 13, 19]");
/// # Ok::<(), korselt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UniversalForm {
    r: [Natural; 3],
    /// r_1 r_2 r_3, and the least l for which it divides (r_1 r_2 + r_1 r_3 + r_2 r_3) l + r_1 + r_2 + r_3.
    period: UBig,
    offset: UBig,
}

impl UniversalForm {
    /// Takes the r in any order. It fails unless they are positive, different and pairwise coprime.
    pub fn new(mut r: [Natural; 3]) -> Result<Self, Error> {
        r.sort_unstable();
        let [Natural(a), Natural(b), Natural(c)] = &r;
        if a.is_zero() || b.is_one() {
            return Err(Error::invalid("the R must be three different numbers from 1 up"));
        }
        if let Some((x, y)) =
            [(a, b), (a, c), (b, c)].into_iter().find(|(x, y)| !x.gcd(*y).is_one())
        {
            let [common, x, y] = [&x.gcd(y), x, y].map(shown);
            let cause = format!("the R must be pairwise coprime, but {common} divides {x} and {y}");
            return Err(Error::invalid(cause));
        }
        let period = a * b * c;
        let negated_sum = &period - (a + b + c) % &period;
        let offset = negated_sum * inverse(a * b + a * c + b * c, &period) % &period;
        Ok(Self { r, period, offset })
    }

    /// The form of a Carmichael number with three primes, and its t.
    pub(super) fn of(primes: &[&UBig]) -> Option<(Self, Natural)> {
        let [x, y, z] = <&[_; 3]>::try_from(primes).ok()?.map(|p| p - 1u8);
        let common = (&x).gcd(&y).gcd(&z);
        let form = Self::new([x, y, z].map(|even| Natural(even / &common))).ok()?;
        let t = Natural(common / &form.period);
        Some((form, t))
    }

    /// The r, ascending.
    pub fn r(&self) -> &[Natural; 3] {
        &self.r
    }

    /// The three factors of U_r(t), ascending.
    pub fn factors(&self, t: impl Into<Natural>) -> [Natural; 3] {
        let common = &self.period * t.into().0 + &self.offset;
        self.r.each_ref().map(|r| Natural(&r.0 * &common + 1u8))
    }
}
