//! Sums of base-p digits.

/// s_p(n), for p >= 2.
pub(crate) fn digit_sum(mut n: u128, p: u64) -> u64 {
    let mut sum = 0;
    while n > u64::MAX.into() {
        sum += (n % u128::from(p)) as u64;
        n /= u128::from(p);
    }
    let mut n = n as u64;
    while n >= p {
        sum += n % p;
        n /= p;
    }
    sum + n
}
