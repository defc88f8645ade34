//! The least members of a query, by searching adjoining windows of growing cost.

use std::ops::Range;
use std::path::PathBuf;

use super::listing::AllSizes;
use super::settings::Settings;
use super::store::journal::held_manifest;
use crate::arith::big::{BitTest, Natural, UBig};
use crate::error::{Error, ErrorKind};
use crate::float_mode::with_default_floats;
use crate::query::Query;
use crate::query::member::LargeMember;
use crate::query::plan::Method;
use crate::search;

/// The cycles that a first window may take: a few milliseconds.
const FIRST_COST: f64 = 1e7;

/// Each window may cost this many times the one before. Where a window costs as much as all below
/// its end, a factor near e wastes the least.
const GROWTH: f64 = 3.0;

/// Nothing may be taken from it after an error.
pub(super) struct First<'a> {
    settings: Settings<'a>,
    query: Query,
    wanted: u64,
    /// The members of the window under way.
    members: Option<AllSizes<'a>>,
    windows: u64,
    /// The start of the next window.
    start: UBig,
    /// The last window had the width 2^bits. None is narrower than the one before.
    bits: usize,
    /// The cycles that the last window was allowed.
    budget: f64,
}

impl<'a> First<'a> {
    pub fn new(settings: Settings<'a>, query: Query, wanted: u64) -> Self {
        let (start, budget) = (query.bounds().start.0.clone(), const { FIRST_COST / GROWTH });
        Self { settings, query, wanted, members: None, windows: 0, start, bits: 0, budget }
    }

    fn advance(&mut self) -> Result<Option<LargeMember>, Error> {
        while self.wanted > 0 {
            if let Some(member) = self.members.as_mut().and_then(Iterator::next).transpose()? {
                self.wanted -= 1;
                return Ok(Some(member));
            }
            self.members = None;
            if self.start == self.query.bounds().end.0 {
                return self
                    .query
                    .check_end()
                    .map(|()| None)
                    .map_err(|cause| self.cut_short(cause));
            }
            self.members = Some(self.search_next_window()?);
        }
        self.members = None;
        Ok(None)
    }

    fn search_next_window(&mut self) -> Result<AllSizes<'a>, Error> {
        let folder = self.settings.checkpoint.as_ref();
        let folder = folder.map(|folder| folder.join(format!("window-{}", self.windows)));
        let chosen = with_default_floats(|| self.choose_window())?;
        // Another release may have chosen another end.
        let window = self.query.within(self.stored_window(folder.as_ref()).unwrap_or(chosen))?;
        let settings = Settings { checkpoint: folder, ..self.settings.clone() };
        (self.start, self.windows) = (window.bounds().end.0.clone(), self.windows + 1);
        settings.all_sizes(&window)
    }

    fn stored_window(&self, folder: Option<&PathBuf>) -> Option<Range<Natural>> {
        let Range { start, end } = held_manifest(folder?)?.query.bounds().clone();
        (start.0 == self.start && start < end && end <= self.query.bounds().end)
            .then_some(start..end)
    }

    /// The widest window within the budget, found by doubling steps and then by halving them.
    fn choose_window(&mut self) -> Result<Range<Natural>, Error> {
        let least = self.cost(self.bits).map_err(|cause| self.cut_short(cause))?;
        // Every window pays for the narrowest, so one that pays for little else would be wasted.
        self.budget = (GROWTH * self.budget).max(GROWTH / 2.0 * least);
        let widest = (&self.query.bounds().end.0 - &self.start).bit_len();
        let (mut step, mut too_wide) = (1, None);
        while self.bits + 1 < too_wide.unwrap_or(widest + 1) {
            self.settings.cancel.check()?;
            let bits =
                too_wide.map_or(widest.min(self.bits + step), |bits| self.bits.midpoint(bits));
            if self.cost(bits).is_ok_and(|cost| cost <= self.budget) {
                (self.bits, step) = (bits, 2 * step);
            } else {
                too_wide = Some(bits);
            }
        }
        Ok(self.window(self.bits))
    }

    fn window(&self, bits: usize) -> Range<Natural> {
        let end = Natural(&self.start + (UBig::ONE << bits));
        Natural(self.start.clone())..end.min(self.query.bounds().end.clone())
    }

    /// The cost by the first method, so that both take the same windows. It fails if the window is out of reach.
    fn cost(&self, bits: usize) -> Result<f64, Error> {
        let (window, settings) = (self.query.within(self.window(bits))?, &self.settings);
        Ok(search::plan(&window, settings.list_detail, Method::First, None)?.plan.total_cost())
    }

    fn cut_short(&self, cause: Error) -> Error {
        let message = format!("the list is complete only below {}: {cause}", self.start);
        Error::new(ErrorKind::Incomplete, message)
    }
}

impl Iterator for First<'_> {
    type Item = Result<LargeMember, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().transpose()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let ready = self.members.as_ref().map_or(0, |members| members.size_hint().0);
        (self.wanted.min(ready as u64) as usize, None)
    }
}
