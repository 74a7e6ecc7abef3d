//! A moving point of a rational patch, as seen from a fixed point near it.
//!
//! What a quotient of series leaves out grows with its numerator. Round a pole the weight varies as much on a small cell
//! as on a large one, so only the way from the cell's own centre has an error that shrinks with it.

use verispline_kernel::Scalar;

use super::arithmetic::Arithmetic;
use super::series::Series;

/// Coordinates times a weight, and that weight unless it is 1.
pub(super) type Homogeneous<S> = (Vec<Series<S>>, Option<Series<S>>);

pub(super) struct Centred<S> {
    pub(super) centre: Vec<S>,
    pub(super) offset: Homogeneous<S>,
}

impl<S: Scalar> Centred<S> {
    /// As seen from the origin.
    pub(super) fn homogeneous(&self) -> Homogeneous<S> {
        let (mut coordinates, weight) = self.offset.clone();
        for (coordinate, centre) in coordinates.iter_mut().zip(&self.centre) {
            match &weight {
                Some(weight) => coordinate.add_scaled(centre, weight),
                None => coordinate.terms[0] = centre.clone() + &coordinate.terms[0],
            }
        }
        (coordinates, weight)
    }

    /// Its coordinates.
    pub(super) fn divided(&self, arithmetic: &Arithmetic<S>, order: usize) -> Option<Vec<Series<S>>> {
        let (offset, weight) = &self.offset;
        let offset = match weight {
            Some(weight) => {
                let reciprocal = weight.reciprocal(order, arithmetic)?;
                offset.iter().map(|each| each.times(&reciprocal, order)).collect()
            }
            None => offset.clone(),
        };
        Some(offset.into_iter().zip(&self.centre).map(|(offset, centre)| offset.shifted(centre)).collect())
    }

    pub(super) fn minus(&self, other: &Self, arithmetic: &Arithmetic<S>, order: usize) -> Self {
        let weight = match (&self.offset.1, &other.offset.1) {
            (Some(a), Some(b)) => Some(a.times(b, order)),
            (a, b) => a.as_ref().or(b.as_ref()).cloned(),
        };
        let offset = crossed(&self.offset, &other.offset, order).into_iter().map(|each| each.shortened(arithmetic));
        let centre = self.centre.iter().zip(&other.centre).map(|(a, b)| a.clone() - b).collect();
        Centred { centre, offset: (offset.collect(), weight) }
    }
}

/// The numerator of `a − b`.
pub(super) fn crossed<S: Scalar>(a: &Homogeneous<S>, b: &Homogeneous<S>, order: usize) -> Vec<Series<S>> {
    let weighted =
        |x: &Series<S>, weight: &Option<Series<S>>| weight.as_ref().map_or_else(|| x.clone(), |w| x.times(w, order));
    a.0.iter().zip(&b.0).map(|(x, y)| weighted(x, &b.1).minus(&weighted(y, &a.1))).collect()
}
