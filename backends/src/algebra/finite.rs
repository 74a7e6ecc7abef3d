//! The real zeros of systems that have finitely many complex ones.

use rug::Integer;
use rug::ops::Pow;
use verispline_kernel::Enclosure;

use super::ball::resolution;
use super::bivariate::Bivariate;
use super::context::{Context, Outcome};
use super::fibre::Height;
use super::multivariate::Multivariate;
use super::number::Number;
use super::point::{Point, every};
use super::real::Real;
use super::site::Site;
use super::univariate::Univariate;

/// `Σ baseᵏ · members[k]`. For all but finitely many bases it avoids any given proper subspace.
pub fn combination(members: &[Multivariate], base: u32, cx: &Context) -> Outcome<Multivariate> {
    let mut terms = members.iter().zip(0u32..);
    terms.try_fold(Multivariate::constant(0), |sum, (member, k)| sum.plus(Integer::from(base).pow(k), member, cx))
}

/// The zeros in `region` of nonzero polynomials in two variables without a common factor.
pub fn plane_zeros(equations: &[Multivariate], region: &[Enclosure], cx: &Context) -> Outcome<Vec<Point>> {
    let mut points = Vec::new();
    if equations.iter().any(|equation| equation.degree() == 0) {
        return Ok(points);
    }
    let degree = equations.iter().map(Multivariate::degree).max().unwrap_or(0) as u64;
    for x in Number::roots(&eliminant(equations, [0, 1], cx)?, &region[0], cx)? {
        let (mut heights, mut rest) = (None, equations.iter());
        while let (None, Some(equation)) = (&heights, rest.as_slice().first()) {
            heights = Height::all(&Bivariate::from_sparse(equation, [0, 1], cx)?, &x, &region[1], cx)?;
            rest.next();
        }
        for height in heights.unwrap_or_default() {
            let site = Site { x: x.clone(), heights: vec![height.clone()] };
            if site.may_vanish(rest.as_slice(), resolution(region), cx)?
                && every(rest.clone(), |other| height.is_root_of(&Bivariate::from_sparse(other, [0, 1], cx)?, cx))?
            {
                let y = Number::identify(&eliminant(equations, [1, 0], cx)?, |bits| height.enclosure(bits, cx), cx)?;
                if y.is_within(&region[1], cx)? {
                    let (coordinates, witnesses) = (vec![x.clone(), y], equations.to_vec());
                    points.push(Point { coordinates, witnesses, conjugates: degree * degree });
                }
            }
        }
    }
    Ok(points)
}

/// A nonzero polynomial in the first of `axes` that vanishes at all zeros of coprime equations.
fn eliminant(equations: &[Multivariate], axes: [usize; 2], cx: &Context) -> Outcome<Univariate> {
    let first = Bivariate::from_sparse(&equations[0], axes, cx)?;
    // A second resultant removes most of the roots that a third equation would.
    let (mut common, mut wanted, mut base) = (Univariate::default(), (equations.len() - 1).min(2), 0);
    while wanted > 0 {
        let other = Bivariate::from_sparse(&combination(&equations[1..], base, cx)?, axes, cx)?;
        let resultant = first.eliminant(&other, cx)?;
        wanted -= usize::from(!resultant.is_zero());
        common = common.gcd(&resultant, cx)?;
        base += 1;
    }
    Ok(common)
}
