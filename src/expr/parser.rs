//! Exact integer expressions: `1e15`, `2.5e9`, `10^18`, `2**64-1e9`, `1_000`, `0xff`, `3*11*17`,
//! `20!`, `13#`.

use std::str::FromStr;

use crate::arith::big::{BitTest, IBig, Natural, UBig, UnsignedAbs, product};
use crate::arith::primes::sieve::primes_in;
use crate::error::{Error, quoted};

/// No value, final or on the way, may have more decimal digits than this.
pub(crate) const MAX_DIGITS: usize = 100_000;
const MAX_BITS: usize = MAX_DIGITS * 3322 / 1000;

/// The bits of all values on the way together, which bounds the time.
const MAX_TOTAL_BITS: usize = 200 * MAX_BITS;

/// A product with a factor shorter than this counts for less.
const FULL_COST_BITS: usize = 4096;

/// The deepest nesting of brackets, signs and powers, which bounds the stack.
const MAX_DEPTH: usize = 100;

/// A number with hints at its factors, such as a product that is written out.
///
/// Hints only save time. Each is checked, and a wrong or composite one does no harm.
///
/// ```
/// let n: korselt::Hinted = "3*11*17".parse()?;
/// assert_eq!(n.value().to_u64(), Some(561));
/// # Ok::<(), korselt::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hinted {
    pub(crate) value: Natural,
    pub(crate) hints: Vec<Natural>,
}

impl Hinted {
    /// A number with some numbers that may share factors with it.
    pub fn new(value: Natural, hints: Vec<Natural>) -> Self {
        Self { value, hints }
    }

    /// The number itself.
    pub fn value(&self) -> &Natural {
        &self.value
    }
}

impl<T: Into<Natural>> From<T> for Hinted {
    fn from(value: T) -> Self {
        Self::new(value.into(), Vec::new())
    }
}

impl FromStr for Hinted {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut parser = Parser { rest: text, ..Parser::default() };
        let value =
            parser.whole().map_err(|cause| Error::invalid(format!("{} {cause}", quoted(text))))?;
        parser.factors.splice(..0, parser.prime_powers);
        Ok(Self::new(Natural(value), parser.factors))
    }
}

impl FromStr for Natural {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(text.parse::<Hinted>()?.value)
    }
}

/// A cause, worded to follow the quoted expression.
type Parsed<T> = Result<T, String>;

#[derive(Default)]
struct Parser<'a> {
    rest: &'a str,
    depth: usize,
    total_bits: usize,
    /// The right operand of each product, which makes the hints.
    factors: Vec<Natural>,
    /// Those of each factorial and primorial, which are hints too.
    prime_powers: Vec<Natural>,
}

fn too_large() -> String {
    format!("is too large: the limit is {MAX_DIGITS} digits")
}

impl<'a> Parser<'a> {
    fn whole(&mut self) -> Parsed<UBig> {
        let value = self.sum()?;
        if !self.rest.trim_start().is_empty() {
            return Err(self.unexpected());
        }
        UBig::try_from(value).map_err(|_| "is negative".into())
    }

    fn sum(&mut self) -> Parsed<IBig> {
        let outside = self.prime_powers.len();
        let mut value = self.product()?;
        loop {
            if self.take("+") {
                value += self.product()?;
            } else if self.take("-") {
                value -= self.product()?;
            } else {
                return Ok(value);
            }
            // The primes of n! do not divide n! + 1, and trying thousands would waste the effort.
            self.prime_powers.truncate(outside);
            value = self.checked(value)?;
        }
    }

    fn product(&mut self) -> Parsed<IBig> {
        let mut value = self.power()?;
        loop {
            if self.take("*") {
                let factor = self.power()?;
                // A short factor costs little, so a product may have thousands.
                let share = factor.bit_len().clamp(1, FULL_COST_BITS);
                value = self.charged(value * &factor, FULL_COST_BITS / share)?;
                self.factors.push(Natural(factor.unsigned_abs()));
            } else if self.take("/") {
                value = exact_quotient(value, self.power()?)?;
                value = self.checked(value)?;
            } else {
                return Ok(value);
            }
        }
    }

    fn power(&mut self) -> Parsed<IBig> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!("is nested too deeply: the limit is {MAX_DEPTH} levels"));
        }
        let value = if self.take("-") {
            -self.power()?
        } else if self.take("+") {
            self.power()?
        } else {
            let base = self.suffixed()?;
            if self.take("^") || self.take("**") { raise(base, self.power()?)? } else { base }
        };
        self.depth -= 1;
        self.checked(value)
    }

    /// An atom with at most one `!` or `#`, since `n!!` is not the factorial of `n!`.
    fn suffixed(&mut self) -> Parsed<IBig> {
        let atom = self.atom()?;
        let prime_powers = if self.take_adjacent(&['!']) {
            factorial_prime_powers(suffix_operand(atom)?)?
        } else if self.take_adjacent(&['#']) {
            primes_in(0..suffix_operand(atom)? + 1).map(UBig::from).collect()
        } else {
            return Ok(atom);
        };
        let value = self.checked(product(&prime_powers).into())?;
        self.prime_powers.extend(prime_powers.into_iter().map(Natural));
        Ok(value)
    }

    fn atom(&mut self) -> Parsed<IBig> {
        if self.take("(") {
            let value = self.sum()?;
            return if self.take(")") { Ok(value) } else { Err(self.unexpected()) };
        }
        for (prefix, radix) in [("0x", 16), ("0X", 16), ("0o", 8), ("0b", 2)] {
            if self.take(prefix) {
                return integer(&self.digits(radix)?, radix);
            }
        }
        self.decimal()
    }

    /// Digits, then perhaps a fraction and an exponent.
    fn decimal(&mut self) -> Parsed<IBig> {
        let whole = self.digits(10)?;
        let fraction = if self.take_adjacent(&['.']) { self.digits(10)? } else { String::new() };
        let mut exponent = -IBig::from(fraction.len());
        if self.take_adjacent(&['e', 'E']) {
            let negative = self.rest.starts_with('-');
            self.take_adjacent(&['+', '-']);
            let magnitude = integer(&self.digits(10)?, 10)?;
            exponent += if negative { -magnitude } else { magnitude };
        }
        let mantissa = integer(&(whole + &fraction), 10)?;
        if exponent >= IBig::ZERO {
            return Ok(mantissa * raise(10.into(), exponent)?);
        }
        let divisor = self.checked(raise(10.into(), -exponent).map_err(|_| not_an_integer())?)?;
        exact_quotient(mantissa, divisor)
    }

    /// At least one digit, with single underscores between digits dropped.
    fn digits(&mut self, radix: u32) -> Parsed<String> {
        let mut digits = String::new();
        loop {
            let end = self.rest.find(|c: char| !c.is_digit(radix)).unwrap_or(self.rest.len());
            if end == 0 {
                return Err(self.unexpected());
            }
            digits += &self.rest[..end];
            self.rest = &self.rest[end..];
            if !self.take_adjacent(&['_']) {
                return Ok(digits);
            }
        }
    }

    fn take(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.advance(self.rest.strip_prefix(token))
    }

    fn take_adjacent(&mut self, one_of: &[char]) -> bool {
        self.advance(self.rest.strip_prefix(one_of))
    }

    fn advance(&mut self, rest: Option<&'a str>) -> bool {
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn unexpected(&self) -> String {
        match self.rest.trim() {
            "" => "is not a number: it ends too early".into(),
            rest => format!("is not a number: unexpected {}", quoted(rest)),
        }
    }

    fn checked(&mut self, value: IBig) -> Parsed<IBig> {
        self.charged(value, 1)
    }

    fn charged(&mut self, value: IBig, discount: usize) -> Parsed<IBig> {
        self.total_bits += value.bit_len() / discount;
        if value.bit_len() > MAX_BITS {
            Err(too_large())
        } else if self.total_bits > MAX_TOTAL_BITS {
            Err("has too many large terms".into())
        } else {
            Ok(value)
        }
    }
}

fn not_an_integer() -> String {
    "is not an integer".into()
}

fn integer(digits: &str, radix: u32) -> Parsed<IBig> {
    if digits.trim_start_matches('0').len() * radix.ilog2() as usize > MAX_BITS {
        return Err(too_large());
    }
    IBig::from_str_radix(digits, radix).map_err(|_| not_an_integer())
}

fn exact_quotient(dividend: IBig, divisor: IBig) -> Parsed<IBig> {
    if divisor == IBig::ZERO {
        return Err("divides by zero".into());
    }
    let quotient = &dividend / &divisor;
    if &quotient * divisor == dividend { Ok(quotient) } else { Err(not_an_integer()) }
}

fn raise(base: IBig, exponent: IBig) -> Parsed<IBig> {
    let exponent = UBig::try_from(exponent).map_err(|_| "has a negative exponent")?;
    let least_bits = (&base).unsigned_abs().bit_len().saturating_sub(1);
    match usize::try_from(&exponent) {
        Ok(exponent) if exponent.saturating_mul(least_bits.max(1)) <= MAX_BITS => {
            Ok(base.pow(exponent))
        }
        // The powers of 0, 1 and -1 depend only on the parity of the exponent.
        _ if least_bits == 0 => Ok(base.pow(2 - usize::from(exponent.bit(0)))),
        _ => Err(too_large()),
    }
}

/// The n of `n!` or `n#`. From 29 on both exceed 2^n, so a large n is refused before any work.
fn suffix_operand(n: IBig) -> Parsed<u64> {
    let n = UBig::try_from(n).map_err(|_| "has a negative number before ! or #")?;
    u64::try_from(n).ok().filter(|&n| n <= MAX_BITS as u64).ok_or_else(too_large)
}

/// The prime powers of n!, by Legendre's formula.
fn factorial_prime_powers(n: u64) -> Parsed<Vec<UBig>> {
    // n! > (n/4)^n.
    if n * u64::from((n / 4).max(1).ilog2()) > MAX_BITS as u64 {
        return Err(too_large());
    }
    let exponent = |p: u64| (1..=n.ilog(p)).map(|k| n / p.pow(k)).sum::<u64>();
    Ok(primes_in(0..n + 1).map(|p| UBig::from(p).pow(exponent(p) as usize)).collect())
}
