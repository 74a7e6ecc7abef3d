//! Curves along which more sites are tied than an edge needs. Across such a curve the cell is a wedge between two of
//! them, or one on each side of the base, and the rest only touch it.

use verispline_backends::Algebra;
use verispline_kernel::solver::Oracle;
use verispline_kernel::{Algebraic, Enclosure, Meter, Reason, Sign};

use super::locus::Locus;
use super::probe;
use super::site::{DISTANCE, Side, Site};

/// What a branch is to the cell.
#[derive(PartialEq)]
pub(super) struct Role {
    /// The sites with a face beside it. A site of its tie that is not among them only touches the cell there.
    pub(super) sites: Vec<usize>,
    /// Of the branches that run along one edge, exactly one is.
    pub(super) is_edge: bool,
}

/// The role of a branch with no node inside. It is the same all along: where a face gives way to another, an edge
/// leaves the curve.
pub(super) fn role(sites: &[Site], locus: &Locus, index: usize, meter: &Meter) -> Result<Role, Reason> {
    for probe in probe::probes(locus, index, meter) {
        let roles = probe?.iter().map(|point| role_at(sites, locus, point, meter)).collect::<Result<Vec<_>, _>>()?;
        if roles.iter().all(|role| *role == roles[0])
            && let Some(role) = roles.into_iter().next().flatten()
        {
            return Ok(role);
        }
    }
    Err(Reason::Precision)
}

fn role_at(sites: &[Site], locus: &Locus, point: &[Algebraic], meter: &Meter) -> Result<Option<Role>, Reason> {
    let (own, at, mut tied) = (&locus.tie.sites, &probe::bounds(&point[..4]), Vec::new());
    for (&site, inequality) in locus.bystanders.iter().zip(&locus.conditions.piece.inequalities) {
        tied.extend((Algebra::default().sign(&inequality.polynomial, point, meter)? == Sign::Zero).then_some(site));
    }
    if locus.tie.order() == 3 {
        // Every two of the sites have this curve, once for each choice of sides. The first stands for all.
        let crosses = |site: &usize| sites[*site].side_of(&sites[0]).is_none();
        let is_first =
            tied.iter().all(|site| *site > own[1] && (locus.sides[*site] == Side::Outside || !crosses(site)));
        let role = |beside: Vec<usize>| Role {
            // A face goes on smoothly where its site only touches the base.
            is_edge: is_first && (beside.len() > 1 || beside.iter().any(crosses)),
            sites: beside,
        };
        return Ok((0..3).find_map(|axis| beside_base(sites, &[&own[..], &tied].concat(), at, axis)).map(role));
    } else if point[DISTANCE].compare(&0.into()).is_eq() {
        // A curve of two sites on the base is left to their tie there.
        return Ok(Some(Role { sites: own.clone(), is_edge: own.len() + tied.len() == 1 }));
    }
    let middles: Option<Vec<usize>> =
        tied.iter().map(|&site| middle(sites, locus, [own[0], own[1], site], at)).collect();
    let beside = middles.map(|middles| Vec::from_iter(own.iter().copied().filter(|site| !middles.contains(site))));
    Ok(beside.map(|beside| Role { is_edge: beside.len() == 2, sites: beside }))
}

fn strict_sign(value: Enclosure) -> Option<Sign> {
    value.sign().filter(|sign| *sign != Sign::Zero)
}

fn determinant([a, b, c]: [[&Enclosure; 3]; 3]) -> Enclosure {
    let term = |i: usize, j: usize, k: usize| a[i] * &(&(b[j] * c[k]) - &(b[k] * c[j]));
    &(&term(0, 1, 2) + &term(1, 2, 0)) + &term(2, 0, 1)
}

/// The one of three sites whose gradient, up to the base's, is a positive sum of the other two's at a point of a curve
/// along which they are tied.
fn middle(sites: &[Site], locus: &Locus, three: [usize; 3], at: &[Enclosure]) -> Option<usize> {
    let gradient = |site: usize| {
        // A plane's squared sheet serves both sides, so it is the same whichever is asked for.
        let sheet = sites[site].sheet(locus.sides[site]);
        [0, 1, 2, 3].map(|k| sheet.derivative(k).range(at))
    };
    let (base, tied) = (gradient(0), three.map(gradient));
    [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]].into_iter().find_map(|axes: [usize; 3]| {
        // The factors of the one relation among the three are the turns between the other two.
        let turn = |k: usize| {
            let rows = [&base, &tied[(k + 1) % 3], &tied[(k + 2) % 3]];
            strict_sign(determinant(rows.map(|row| axes.map(|axis| &row[axis]))))
        };
        let turns = [turn(0)?, turn(1)?, turn(2)?];
        (0..3).find(|&k| turns[k] != turns[(k + 1) % 3] && turns[k] != turns[(k + 2) % 3]).map(|odd| three[odd])
    })
}

/// Those of the sites through a curve on the base that are next to the base, rising.
///
/// The curve parts each site into two halves. A half is next to one of the base's if no site has them on different
/// sides. The normals turn about the curve, which is read along an axis that must not be normal to it.
fn beside_base(sites: &[Site], through: &[usize], at: &[Enclosure], axis: usize) -> Option<Vec<usize>> {
    let normal =
        |site: usize| [1, 2].map(|step| sites[site].surface(Side::Outside).derivative((axis + step) % 3).range(at));
    let is_outside = |of: usize, site: usize, half: Sign| match sites[of].side_of(&sites[site]) {
        Some(side) => Some(side == Side::Outside),
        None => {
            let ([a, b], [c, d]) = (normal(site), normal(of));
            strict_sign(&(&a * &d) - &(&b * &c)).map(|turn| turn == half)
        }
    };
    let mut beside = Vec::new();
    for &site in through {
        let halves = [Sign::Positive, Sign::Negative];
        let places = |own: usize, half: Sign| -> Option<Vec<bool>> {
            through.iter().filter(|&&other| other != site).map(|&other| is_outside(other, own, half)).collect()
        };
        let base = [places(0, halves[0])?, places(0, halves[1])?];
        if base.contains(&places(site, halves[0])?) || base.contains(&places(site, halves[1])?) {
            beside.push(site);
        }
    }
    beside.sort_unstable();
    Some(beside)
}
