//! Exact integers: `1e15`, `2.5e9`, `10^18`, `2**64-1e9`, `1_000`, `0xff`, `3*11*17`, `20!`, `13#`.

use std::str::FromStr;

use super::parser::{Grammar, parse};
use super::size::{Fault, NOT_AN_INTEGER, Work, factorial, primorial};
use super::syntax::Node;
use super::value::{Operator, Value};
use crate::arith::big::{IBig, Natural, UBig, UnsignedAbs, product};
use crate::error::{Error, quoted};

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

    /// The numbers that may share factors with it.
    pub fn hints(&self) -> &[Natural] {
        &self.hints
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
        let refusal = |cause: &str| Error::invalid(format!("{} {cause}", quoted(text)));
        let node = parse(text, Grammar::Number).map_err(|flaw| refusal(&flaw.cause))?;
        let mut hints = Hints::default();
        let value = hints.value(&node).and_then(|value| value.integer()).map_err(refusal)?;
        let value = UBig::try_from(value).map_err(|_| refusal("is negative"))?;
        hints.prime_powers.extend(hints.factors);
        Ok(Self::new(Natural(value), hints.prime_powers))
    }
}

impl FromStr for Natural {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(text.parse::<Hinted>()?.value)
    }
}

/// Evaluates a tree in which every value must be an integer, and keeps what hints at the factors.
#[derive(Default)]
struct Hints {
    work: Work,
    /// The right operand of each product.
    factors: Vec<Natural>,
    /// Those of each factorial and primorial.
    prime_powers: Vec<Natural>,
}

impl Hints {
    fn value(&mut self, node: &Node) -> Result<Value, Fault> {
        match node {
            Node::Number(value) => whole(value.clone()),
            Node::Negative(it) => {
                Value::Small(0).apply(Operator::Subtract, &self.value(it)?, &mut self.work)
            }
            Node::Factorial(it) => self.product_of(it, factorial),
            Node::Primorial(it) => self.product_of(it, primorial),
            Node::Chain(first, rest) => {
                let outside = self.prime_powers.len();
                rest.iter().try_fold(self.value(first)?, |value, (operator, operand)| {
                    let operand = self.value(operand)?;
                    match operator {
                        // The primes of n! do not divide n! + 1, and trying thousands would waste the effort.
                        Operator::Add | Operator::Subtract => self.prime_powers.truncate(outside),
                        Operator::Multiply => {
                            self.factors.push(Natural(operand.integer()?.unsigned_abs()))
                        }
                        Operator::Power if operand.integer()? < IBig::ZERO => {
                            return Err("has a negative exponent");
                        }
                        _ => {}
                    }
                    whole(value.apply(*operator, &operand, &mut self.work)?)
                })
            }
            _ => unreachable!("the grammar of numbers has no other node"),
        }
    }

    fn product_of(
        &mut self,
        node: &Node,
        parts: fn(IBig) -> Result<Vec<UBig>, Fault>,
    ) -> Result<Value, Fault> {
        let parts = parts(self.value(node)?.integer()?)?;
        let value = Value::from(product(&parts));
        self.prime_powers.extend(parts.into_iter().map(Natural));
        self.work.charge(value.bits(), 1).map(|()| value)
    }
}

fn whole(value: Value) -> Result<Value, Fault> {
    let is_fraction = matches!(&value, Value::Large(it) if !it.denominator().0.is_one());
    if is_fraction { Err(NOT_AN_INTEGER) } else { Ok(value) }
}
