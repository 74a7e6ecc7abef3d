//! Transformation matrices (type 124), each of which may be followed by another.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use rug::Rational;

use super::directory::{Directory, Entity};
use crate::InputError;
use crate::budget::{self, Budget};

const CHAIN: usize = 64;

/// Three rows of a matrix, each followed by its translation.
pub(super) struct Transform(Vec<Rational>);

/// The chains that were composed, by the number of their first matrix, with their lengths.
#[derive(Default)]
pub(super) struct Transforms(RefCell<HashMap<usize, (Rc<Transform>, usize)>>);

impl Transform {
    pub(super) fn apply(&self, point: &[Rational]) -> Vec<Rational> {
        let row = |row: &[Rational]| row.iter().zip(point).map(|(a, x)| a.clone() * x).sum::<Rational>() + &row[3];
        self.0.chunks(4).map(row).collect()
    }

    /// About what the image of a point takes in memory.
    pub(super) fn bytes(&self) -> u64 {
        self.0.iter().map(budget::bytes).sum::<u64>() / 4
    }

    fn after(&self, first: &Transform) -> Transform {
        let entry = |place: usize| {
            let (row, column) = (place / 4 * 4, place % 4);
            let product: Rational = (0..3).map(|k| self.0[row + k].clone() * &first.0[4 * k + column]).sum();
            if column == 3 { product + &self.0[place] } else { product }
        };
        Transform((0..12).map(entry).collect())
    }
}

impl Transforms {
    /// The whole chain that moves an entity.
    pub(super) fn of(
        &self,
        directory: &Directory,
        entity: &Entity,
        budget: &Budget,
    ) -> Result<Option<Rc<Transform>>, InputError> {
        let (mut known, mut chain, mut last) = (self.0.borrow_mut(), Vec::<&Entity>::new(), entity);
        let too_long = || directory.error(entity, format!("the chain of transformations is past the limit of {CHAIN}"));
        while last.transform != 0 && !known.contains_key(&last.transform) {
            let number = last.transform;
            let next = directory.find(number).filter(|next| next.kind == 124);
            let next = next.ok_or_else(|| {
                directory.error(last, format!("D{number} is not in the file, or is no transformation"))
            })?;
            if chain.iter().any(|earlier| earlier.number == number) {
                return Err(directory.error(last, format!("the transformations form a cycle through D{number}")));
            } else if chain.len() == CHAIN {
                return Err(too_long());
            }
            chain.push(next);
            last = next;
        }
        for matrix in chain.into_iter().rev() {
            let own = Transform(directory.record(matrix)?.numbers(12, "matrix entries", budget)?);
            let (whole, length) = match known.get(&matrix.transform) {
                Some((_, CHAIN)) => return Err(too_long()),
                Some((later, length)) => (later.after(&own), length + 1),
                None => (own, 1),
            };
            if whole.0.iter().any(|entry| budget::bits(entry) > budget::COEFFICIENT_BITS) {
                return Err(
                    directory.error(matrix, "the composed transformation is past the limit on digits".to_owned())
                );
            }
            budget.hold(4 * whole.bytes()).map_err(|cause| directory.error(matrix, cause))?;
            known.insert(matrix.number, (Rc::new(whole), length));
        }
        Ok(known.get(&entity.transform).map(|(transform, _)| transform.clone()))
    }
}
