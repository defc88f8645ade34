//! The members of a query, in ascending order.

use std::iter::FusedIterator;

use super::session::Session;
use crate::error::Error;
use crate::search::harvest::Member;

/// The members of a query with their factors, ascending. See [`Runner::members`](crate::Runner::members).
///
/// The list is complete when the iterator ends without an error. Dropping it stops the search.
pub struct Members<'a> {
    session: Option<Session<'a>>,
    ready: std::vec::IntoIter<Member>,
}

impl<'a> Members<'a> {
    pub(super) fn new(session: Session<'a>) -> Self {
        Self { session: Some(session), ready: Vec::new().into_iter() }
    }

    /// Fetches the next unit if the units are in order, and otherwise all of them.
    fn refill(&mut self, mut session: Session<'a>) -> Result<(), Error> {
        let mut members = Vec::new();
        while let Some(findings) = session.next()? {
            if session.in_order {
                (self.session, self.ready) = (Some(session), findings.members.into_iter());
                return Ok(());
            }
            members.extend(findings.members);
        }
        members.sort_unstable_by_key(Member::value);
        self.ready = members.into_iter();
        Ok(())
    }
}

impl Iterator for Members<'_> {
    type Item = Result<Member, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(member) = self.ready.next() {
                return Some(Ok(member));
            }
            let session = self.session.take()?;
            if let Err(error) = self.refill(session) {
                return Some(Err(error));
            }
        }
    }
}

impl FusedIterator for Members<'_> {}

/// The members of a query, ascending. See [`Runner::numbers`](crate::Runner::numbers).
///
/// The list is complete when the iterator ends without an error. Dropping it stops the search.
pub struct Numbers<'a>(pub(super) Members<'a>);

impl Iterator for Numbers<'_> {
    type Item = Result<u128, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.next()?.map(|member| member.value))
    }
}

impl FusedIterator for Numbers<'_> {}
