//! Gathers the candidates for the quickest test that their criterion has.

use std::marker::PhantomData;

use super::fermat::{Fermat, Wide};
use super::proof::Prover;
use super::tables::Tables;
use super::trial::{self, Trials};
use crate::arith::modular::modulus::MAX_MODULUS;
use crate::arith::vector::Vector;
use crate::arith::vector::long::Long;

/// Trial division takes a queue this many times as long, since few candidates last to its end.
const TRIAL_QUEUES: usize = 32;

pub(super) struct Screen<'a, 'h, V> {
    tables: &'a Tables,
    prover: Prover<'a, 'h>,
    fermat: Fermat,
    trials: Trials,
    vector: PhantomData<V>,
}

impl<'a, 'h, V: Vector> Screen<'a, 'h, V> {
    pub fn new(tables: &'a Tables, prover: Prover<'a, 'h>) -> Self {
        let (fermat, trials) = Default::default();
        Self { tables, prover, fermat, trials, vector: PhantomData }
    }

    /// Queues candidates whose rest is at most 2^48.
    #[inline(always)]
    pub fn push<U: Vector>(
        &mut self,
        mask: U::Mask,
        Long { high, low }: Long<U>,
        rest: U,
        limit: U,
    ) {
        let Self { tables, prover, fermat, trials, .. } = self;
        if tables.criterion.has_fermat_test() {
            if fermat.push(mask, [high, low, rest, limit]) >= tables.tuning.queue {
                fermat.test::<V>(tables, prover);
            }
        } else {
            trials.push_selected(mask, [high, low, rest, limit, rest]);
            if trials.len() >= TRIAL_QUEUES * tables.tuning.queue {
                trial::test::<V>(trials, tables, prover);
            }
        }
    }

    /// Takes one candidate of any size.
    pub fn push_wide(&mut self, product: u128, rest: u128, limit: u64) {
        if self.tables.criterion.has_fermat_test() {
            let candidate = Wide { product, rest, limit };
            self.fermat.push_wide::<V>(candidate, self.tables, &mut self.prover);
        } else if rest <= MAX_MODULUS.into() {
            self.push(true, Long::from_integer(product), rest as f64, limit as f64);
        } else {
            self.prover.prove(product, rest, limit);
        }
    }

    pub fn finish(mut self) {
        self.fermat.finish::<V>(self.tables, &mut self.prover);
        trial::test::<V>(&mut self.trials, self.tables, &mut self.prover);
    }
}
