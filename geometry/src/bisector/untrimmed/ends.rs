//! The centres of the ends and isolated points of an untrimmed bisector, in exact arithmetic.

use verispline_backends::Algebra;
use verispline_kernel::solver::{Oracle, Vertex};
use verispline_kernel::{Algebraic, Enclosure, Meter, Polynomial, Rational, Reason, Sign};

use super::contact::Contact;
use crate::Settings;
use crate::bisector::exact::{finite_zeros, sign_at};
use crate::boxes::{is_within, reciprocal};

/// A box within the tolerance around the centre of an end. `None` if that is not one point of the region.
pub(super) fn center(
    contact: &Contact,
    end: &Vertex,
    region: &[Enclosure],
    settings: &Settings,
    meter: &Meter,
) -> Result<Option<Vec<Enclosure>>, Reason> {
    let guess = || Ok(end.bounds.iter().map(|side| side.midpoint().into()).collect());
    let feet = if settings.backend.is_rigorous() { feet(contact, end, meter) } else { guess() }?;
    let Some([x, y, weight]) = homogeneous(contact, &feet, meter)? else { return Ok(None) };
    let (parts, sign) = ([x, y], sign_at(&weight, &feet, meter)?);
    if sign == Sign::Zero {
        return Ok(None);
    }
    for (part, side) in parts.iter().zip(region) {
        for beyond in [&weight.scaled(side.lo()) - part, part - &weight.scaled(side.hi())] {
            if sign_at(&beyond, &feet, meter)? == sign {
                return Ok(None);
            }
        }
    }
    for bits in (6..20).map(|doublings| 1 << doublings) {
        let at = feet.iter().map(|foot| Algebra::default().enclose(foot, bits, meter));
        let at = at.collect::<Result<Vec<_>, _>>()?;
        let Some(below) = Some(weight.range(&at)).filter(|own| own.least_magnitude().is_positive()) else { continue };
        let factor = reciprocal(&below);
        let image = parts.iter().zip(region).map(|(part, side)| (&part.range(&at) * &factor).intersection(side));
        if let Some(bounds) = image.collect::<Option<Vec<_>>>().filter(|own| is_within(own, &settings.tolerance)) {
            return Ok(Some(bounds));
        }
    }
    Err(Reason::Precision)
}

/// Off the walls such a point is singular, and so known exactly. On one, the other parameter is a root.
fn feet(contact: &Contact, end: &Vertex, meter: &Meter) -> Result<Vec<Algebraic>, Reason> {
    if let Some(exact) = &end.exact {
        return Ok(exact.clone());
    }
    let wall = end.bounds.iter().position(Enclosure::is_point).ok_or(Reason::Precision)?;
    let (level, along) = (end.bounds[wall].lo(), &end.bounds[1 - wall]);
    if along.is_point() {
        return Ok(end.bounds.iter().map(|side| side.lo().clone().into()).collect());
    }
    let mut on_wall = [0, 0].map(|_| Polynomial::variable(1, 0));
    on_wall[wall] = Polynomial::constant(1, level);
    let [mut feet] = finite_zeros(vec![contact.equation().compose(1, &on_wall)], vec![along.clone()], meter)?
        .try_into()
        .map_err(|_: Vec<_>| Reason::Precision)?;
    feet.insert(wall, Rational::from(level).into());
    Ok(feet)
}

/// The centre as `(x·w, y·w, w)`, not all zero at the feet. `None` where they do not determine it.
fn homogeneous(contact: &Contact, feet: &[Algebraic], meter: &Meter) -> Result<Option<[Polynomial; 3]>, Reason> {
    let vanish = |all: &[Polynomial]| {
        all.iter().try_fold(true, |so_far, each| Ok::<_, Reason>(so_far && sign_at(each, feet, meter)? == Sign::Zero))
    };
    if let Some(own) = (0..2).find(|own| contact.is_still(1 - own)) {
        // One foot moves alone, so l'Hôpital's rule gives the limit. The piece is not constant, so it ends.
        let mut parts = contact.center_from(own);
        while vanish(&parts)? {
            parts = parts.map(|part| part.derivative(own));
        }
        return Ok(Some(parts));
    } else if vanish(&contact.chord)? {
        // The centre is on both normals, which meet only here unless they are the same.
        return Ok((!vanish(&[contact.turn()])?).then(|| contact.places[0].clone()));
    }
    // A cusp has no normal, but the other piece may have one.
    for parts in (0..2).map(|own| contact.center_from(own)) {
        if !vanish(&parts)? {
            return Ok(Some(parts));
        }
    }
    Ok(None)
}
