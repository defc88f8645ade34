//! The members of a query, in ascending order.

use std::iter::FusedIterator;

use super::sorter::{Sorter, Stream};
use crate::error::Error;
use crate::query::Query;
use crate::query::counts::Counts;
use crate::query::harvest::Findings;
use crate::query::member::{LargeMember, Member};

type Units<'a> = Box<dyn Iterator<Item = Result<Findings, Error>> + Send + 'a>;

/// The members of a query with their factors, ascending. See [`Runner::members`](crate::Runner::members).
///
/// The list is complete when the iterator ends without an error. Dropping it stops the search.
/// A list that must be sorted goes through temporary files once it has two million members.
pub struct Members<'a> {
    units: Option<Units<'a>>,
    /// Whether the units come in ascending order, so that each can be given at once.
    in_order: bool,
    ready: Stream<'a, Member>,
    /// Those from `u128::MAX` up, which only [`LargeMembers`] gives, after all others.
    large: Sorter<LargeMember>,
    counts: Counts,
}

impl<'a> Members<'a> {
    pub(super) fn new(
        units: impl Iterator<Item = Result<Findings, Error>> + Send + 'a,
        in_order: bool,
    ) -> Self {
        Self {
            units: Some(Box::new(units)),
            in_order,
            ready: Box::new(std::iter::empty()),
            large: Sorter::default(),
            counts: Counts::default(),
        }
    }

    /// The counts of all members, once the iterator has ended without an error.
    pub fn counts(&self) -> &Counts {
        &self.counts
    }

    /// Fetches the next unit if the units are in order, and otherwise all of them.
    fn refill(&mut self, mut units: Units<'a>) -> Result<(), Error> {
        let mut sorter = Sorter::default();
        while let Some(Findings { counts, members, large }) = units.next().transpose()? {
            self.counts.absorb(&counts);
            large.into_iter().try_for_each(|member| self.large.push(member))?;
            if self.in_order {
                (self.units, self.ready) = (Some(units), Box::new(members.into_iter().map(Ok)));
                return Ok(());
            }
            members.into_iter().try_for_each(|member| sorter.push(member))?;
        }
        self.ready = sorter.finish()?;
        Ok(())
    }
}

impl Iterator for Members<'_> {
    type Item = Result<Member, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let error = match self.ready.next() {
                Some(Ok(member)) => return Some(Ok(member)),
                Some(Err(error)) => Some(error),
                None => self.units.take().map(|units| self.refill(units))?.err(),
            };
            if let Some(error) = error {
                self.ready = Box::new(std::iter::empty());
                return Some(Err(error));
            }
        }
    }
}

impl FusedIterator for Members<'_> {}

/// The members of a query, ascending. See [`Runner::numbers`](crate::Runner::numbers).
///
/// It is [`Members`] without the factors.
pub struct Numbers<'a>(pub(super) Members<'a>);

impl Numbers<'_> {
    /// The counts of all members, once the iterator has ended without an error.
    pub fn counts(&self) -> &Counts {
        self.0.counts()
    }
}

impl Iterator for Numbers<'_> {
    type Item = Result<u128, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.next()?.map(|member| member.value))
    }
}

impl FusedIterator for Numbers<'_> {}

/// Members of any size, ascending. See [`Runner::large_members`](crate::Runner::large_members).
///
/// The list is complete when the iterator ends without an error. Dropping it stops the search.
/// While the lower bound of its `size_hint` is above 0, the next member needs no more searching.
pub struct LargeMembers<'a> {
    stream: Stream<'a, LargeMember>,
    counts: Counts,
}

impl<'a> LargeMembers<'a> {
    pub(super) fn new(
        stream: impl Iterator<Item = Result<LargeMember, Error>> + Send + 'a,
    ) -> Self {
        Self { stream: Box::new(stream.fuse()), counts: Counts::default() }
    }

    /// The counts of the members that it has given so far.
    pub fn counts(&self) -> &Counts {
        &self.counts
    }
}

impl Iterator for LargeMembers<'_> {
    type Item = Result<LargeMember, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.stream.next()?;
        match &next {
            Ok(member) => self.counts.add_large(member, None),
            Err(_) => self.stream = Box::new(std::iter::empty()),
        }
        Some(next)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.stream.size_hint().0, None)
    }
}

impl FusedIterator for LargeMembers<'_> {}

/// The small members and then the large ones. Nothing may be taken from it after an error.
pub(super) struct AllSizes<'a> {
    small: Members<'a>,
    large: Option<Stream<'a, LargeMember>>,
}

impl<'a> From<Members<'a>> for AllSizes<'a> {
    fn from(small: Members<'a>) -> Self {
        Self { small, large: None }
    }
}

impl Iterator for AllSizes<'_> {
    type Item = Result<LargeMember, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(member) = self.small.next() {
            return Some(member.map(LargeMember::from));
        } else if self.large.is_none() {
            match std::mem::take(&mut self.small.large).finish() {
                Ok(large) => self.large = Some(large),
                Err(error) => return Some(Err(error)),
            }
        }
        self.large.as_mut()?.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let large = self.large.as_ref().map_or(0, |large| large.size_hint().0);
        (self.small.ready.size_hint().0 + large, None)
    }
}

/// Fails if a member of the query might not fit the types of [`Members`] and [`Numbers`].
pub(super) fn check_small(query: &Query) -> Result<(), Error> {
    query.check_end()?;
    if !query.is_small() {
        return Err(Error::invalid("STOP is past 2^128 - 1: use `large_members`"));
    }
    Ok(())
}
