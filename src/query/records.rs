//! The members at which an expression is greater than at every earlier one.

use super::facts::Subject;
use super::member::{LargeMember, Member};
use crate::error::Error;
use crate::expr::expression::Expression;
use crate::expr::value::Value;
use crate::float_mode::with_default_floats;

/// Picks the records from members in any order, such as those of a [`Filter`](crate::Filter). For a search,
/// [`Query::with_records`](crate::Query::with_records) is quicker.
#[derive(Clone, Debug)]
pub struct Records {
    expression: Expression,
    best: Option<Value>,
    is_probable: bool,
}

impl Records {
    /// The first member will be a record.
    pub fn new(expression: Expression) -> Self {
        Self { expression, best: None, is_probable: false }
    }

    /// Whether the expression is greater at this member than at all before. It fails as
    /// [`Expression::at`] does.
    pub fn admit(&mut self, member: &LargeMember) -> Result<bool, Error> {
        self.admit_subject(&Subject::large(member))
    }

    /// Whether some value so far has taken a probable prime for a prime.
    pub fn is_probable(&self) -> bool {
        self.is_probable
    }

    pub(crate) fn admit_small(&mut self, member: &Member) -> Result<bool, Error> {
        self.admit_subject(&Subject::small(member.value, &member.primes))
    }

    fn admit_subject(&mut self, subject: &Subject) -> Result<bool, Error> {
        let value =
            with_default_floats(|| subject.evaluate(&self.expression, &mut self.is_probable))?;
        let is_record = self.best.as_ref().is_none_or(|best| value.compare(best).is_gt());
        if is_record {
            self.best = Some(value);
        }
        Ok(is_record)
    }
}
