//! One run of a plan: hands units to the threads and gives back their findings.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::pool::Pool;
use super::progress::{Meter, REPORT_INTERVAL};
use super::settings::Settings;
use crate::arith::word::gcd;
use crate::cancel::Cancel;
use crate::error::Error;
use crate::search::harvest::{Detail, Findings, Harvest};
use crate::search::plan::{Context, Plan};
use crate::search::query::Query;

/// Units under way or waiting to be taken, for each thread. This bounds the memory of a stream.
const UNITS_AHEAD: u64 = 4;

pub(super) struct Session<'a> {
    plan: Arc<dyn Plan>,
    /// Whether findings are given in the order of their units.
    pub in_order: bool,
    /// The i-th unit to run is i * stride modulo their number.
    stride: u64,
    ahead: u64,
    submitted: u64,
    given: u64,
    finished: BTreeMap<u64, Findings>,
    cancel: Cancel,
    /// Stops the workers when the session ends early.
    abandon: Cancel,
    meter: Meter<'a>,
    pool: Pool<u64, (u64, Findings)>,
}

impl<'a> Session<'a> {
    pub fn start(
        plan: Arc<dyn Plan>,
        query: &Query,
        detail: Detail,
        settings: Settings<'a>,
    ) -> Result<Self, Error> {
        let Settings { threads, path, cancel, observer } = settings;
        let (units, abandon) = (plan.units(), Cancel::new());
        let (shared, query, context) =
            (plan.clone(), query.clone(), Context { path, cancel: abandon.clone() });
        let threads = units.min(threads as u64);
        let pool = Pool::new(threads as usize, move |unit| {
            let mut harvest = Harvest::new(&query, detail);
            shared.search(unit, &context, &mut harvest);
            (unit, harvest.finish())
        })?;
        let in_order = detail.is_list() && plan.is_ascending();
        Ok(Self {
            in_order,
            stride: if in_order { 1 } else { golden_stride(units) },
            ahead: UNITS_AHEAD * threads,
            submitted: 0,
            given: 0,
            finished: BTreeMap::new(),
            cancel,
            abandon,
            meter: Meter::new(observer, plan.total_cost()),
            pool,
            plan,
        })
    }

    /// The findings of one more unit, or none when all have been given.
    pub fn next(&mut self) -> Result<Option<Findings>, Error> {
        let units = self.plan.units();
        loop {
            self.cancel.check()?;
            if self.given == units {
                self.meter.finish();
                return Ok(None);
            }
            while self.submitted < units.min(self.given + self.ahead) {
                let unit = u128::from(self.submitted) * u128::from(self.stride) % u128::from(units);
                self.pool.submit(unit as u64);
                self.submitted += 1;
            }
            self.meter.report_if_due();
            let ready = self.finished.first_entry();
            if let Some(ready) = ready.filter(|ready| !self.in_order || *ready.key() == self.given)
            {
                self.given += 1;
                return Ok(Some(ready.remove()));
            }
            if let Some((unit, findings)) = self.pool.receive(REPORT_INTERVAL) {
                self.meter.add_unit(self.plan.cost(unit), findings.counts.total());
                self.finished.insert(unit, findings);
            }
        }
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        self.abandon.cancel();
    }
}

/// A stride coprime to `units` near their golden section: its multiples spread most evenly.
fn golden_stride(units: u64) -> u64 {
    let golden = (units as f64 * 0.618_033_988_749_895) as u64;
    (golden.max(1)..).find(|&stride| gcd(stride, units) == 1).unwrap_or(1)
}
