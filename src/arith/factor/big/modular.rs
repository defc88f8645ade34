//! The choice of the quickest arithmetic for a modulus.

use super::budget::{is_long, product_cost};
use super::watch::{Watch, Watched};
use crate::arith::big::{Ring, UBig};
use crate::arith::modular::limbs::LimbRing;
use crate::arith::modular::montgomery::Montgomery;
use crate::arith::modular::ring::Arithmetic;
use crate::arith::vector::VectorPath;

/// A computation that can run on any arithmetic modulo n.
pub(super) trait Modular {
    type Output;

    fn run<A: Arithmetic>(self, ring: &A, n: &UBig) -> Self::Output;
}

/// Runs `task` modulo an odd n > 1.
pub(super) fn modulo<T: Modular>(n: &UBig, watch: &Watch, task: T) -> T::Output {
    if let Ok(words) = u128::try_from(n) {
        return task.run(&Montgomery::new(words), n);
    } else if !is_long(n) {
        return task.run(&&Ring::new(n.clone()), n);
    }
    let product_cost = product_cost(n);
    match VectorPath::fastest() {
        VectorPath::Portable => {
            task.run(&Watched { ring: &Ring::new(n.clone()), watch, product_cost }, n)
        }
        path => task.run(&Watched { ring: LimbRing::new(n, path), watch, product_cost }, n),
    }
}
