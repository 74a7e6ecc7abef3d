//! Unit vectors across an axis.

use rug::Integer;
use rug::integer::IsPrime;
use verispline_kernel::{Polynomial, Rational};

use super::rounded::root;

/// A number is factored by trial division up to here, and what is left must be a square or a prime.
const LARGEST_DIVISOR: u32 = 1 << 16;
/// Longer numbers are not factored.
const MOST_BITS: u32 = 512;

/// A vector across an axis that is not zero, and whether its length is 1 exactly, and not just nearly.
///
/// By Witt's theorem a rational one exists just when `|axis|²` is a sum of two squares `p² + q²`. The reflection that
/// takes `(0, q, p)` to the axis's line then takes `(1, 0, 0)` to one.
pub(super) fn unit_across(axis: &[Rational; 3]) -> ([Rational; 3], bool) {
    let square = |vector: &[Rational; 3]| vector.iter().map(|each| each.clone().square()).sum::<Rational>();
    let (length, is_rational) = root(&square(axis));
    if let Some(free) = axis.iter().position(Rational::is_zero).filter(|_| !is_rational) {
        return ([0, 1, 2].map(|k| u8::from(k == free).into()), true);
    }
    let Some([p, q]) = is_rational.then(|| [length, Rational::new()]).or_else(|| legs(axis)) else {
        let across = [axis[1].clone(), -axis[0].clone(), Rational::new()];
        let length = root(&square(&across)).0;
        return (across.map(|each| each / &length), false);
    };
    let outward = |own: &Rational, step: Rational| if own.is_negative() { own - step } else { own + step };
    let mirror = [axis[0].clone(), outward(&axis[1], q), outward(&axis[2], p)];
    let share = mirror[0].clone() * 2u8 / square(&mirror);
    ([0, 1, 2].map(|k| u8::from(k == 0) - share.clone() * &mirror[k]), true)
}

/// Two numbers whose squares add up to that of the vector's length, if they are found.
fn legs(vector: &[Rational; 3]) -> Option<[Rational; 2]> {
    let common = vector.iter().fold(Integer::from(1), |common, each| common.lcm(each.denom()));
    let whole = vector.each_ref().map(|each| Rational::from(each * &common).into_numer_denom().0);
    let content = whole.iter().fold(Integer::new(), Integer::gcd);
    let square: Integer = whole.into_iter().map(|each| (each / &content).square()).sum();
    let scale = Rational::from((content, common));
    Some(two_squares(&square)?.map(|each| each * scale.clone()))
}

/// The parts of a Gaussian integer of this norm, as the product of one for each prime factor.
fn two_squares(number: &Integer) -> Option<[Integer; 2]> {
    let mut rest = Some(number.clone()).filter(|number| number.significant_bits() <= MOST_BITS)?;
    let mut factors = Vec::new();
    for divisor in 2..LARGEST_DIVISOR {
        if rest == 1 {
            break;
        } else if rest.is_divisible_u(divisor) {
            let count = rest.remove_factor_mut(&divisor.into());
            factors.extend((0..count / 2).map(|_| [divisor.into(), Integer::new()]));
            factors.extend(if count % 2 == 1 { Some(of_prime(&divisor.into())?) } else { None });
        }
    }
    let last = if rest.is_perfect_square() { [rest.sqrt(), Integer::new()] } else { of_prime(&rest)? };
    let times = |[a, b]: [Integer; 2], [c, d]: [Integer; 2]| [a.clone() * &c - b.clone() * &d, a * d + b * c];
    Some(factors.into_iter().fold(last, times)).filter(|[a, b]| a.clone().square() + b.clone().square() == *number)
}

/// Euclid's algorithm, on a prime and a square root of −1 modulo it, stops at one of its two squares.
fn of_prime(prime: &Integer) -> Option<[Integer; 2]> {
    if *prime == 2 {
        return Some([1.into(), 1.into()]);
    } else if prime.mod_u(4) != 1 || prime.is_probably_prime(30) == IsPrime::No {
        return None;
    }
    let base = (2..LARGEST_DIVISOR).map(Integer::from).find(|base| base.jacobi(prime) == -1)?;
    let (mut above, mut below) = (prime.clone(), base.pow_mod(&(prime.clone() >> 2u32), prime).ok()?);
    while below.clone().square() > *prime {
        (above, below) = (below.clone(), above % below);
    }
    Some([(prime - below.clone().square()).sqrt(), below])
}

/// Two orthonormal vectors across `normal`, whose length is given, as numerators over one weight.
///
/// The reflection along `v = normal + length·k` takes the unit vector `k = side·e[axis]` to the normal's line, and so
/// the other two coordinate axes to the plane across it. The weight `|v|²/2` vanishes only where the normal opposes `k`.
pub(crate) fn reflected_axes(
    normal: &[Polynomial; 3],
    length: &Polynomial,
    axis: usize,
    side: i32,
) -> ([[Polynomial; 3]; 2], Polynomial) {
    let mut mirror = normal.clone();
    mirror[axis] = &normal[axis] + &length.scaled(&side.into());
    let weight = length * &mirror[axis].scaled(&side.into());
    let image = |other: usize| {
        [0, 1, 2].map(|k| &weight.scaled(&i32::from(k == other).into()) - &(&mirror[other] * &mirror[k]))
    };
    ([image((axis + 1) % 3), image((axis + 2) % 3)], weight)
}
