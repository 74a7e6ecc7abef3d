//! Exact Bernstein coefficients on dyadic parts of the unit box.

use rug::Integer;

use super::ball::{footprint, longest};
use super::context::{Context, Outcome};
use super::multivariate::Multivariate;

/// The coefficients of one positive multiple of some polynomials, in common degrees.
#[derive(Clone)]
pub struct Bernstein {
    lengths: Vec<usize>,
    /// For each polynomial, a tensor in which the first variable runs fastest.
    pub rows: Vec<Vec<Integer>>,
}

/// A wall of the unit box: its axis, and whether it is the upper one.
pub type Wall = (usize, bool);

/// The part `[index, index + 1] · 2^−depth` of the unit interval.
#[derive(Clone, Copy, Default)]
pub struct Part {
    pub index: u64,
    pub depth: u32,
}

impl Part {
    pub fn half(self, upper: bool) -> Part {
        Part { index: 2 * self.index + u64::from(upper), depth: self.depth + 1 }
    }

    fn touches(self, upper: bool) -> bool {
        self.index == if upper { (1 << self.depth) - 1 } else { 0 }
    }
}

impl Bernstein {
    pub fn new(polynomials: &[Multivariate], variables: usize, cx: &Context) -> Outcome<Self> {
        let length = |axis| polynomials.iter().map(|each| each.degree_in(axis)).max().unwrap_or(0) + 1;
        let lengths: Vec<usize> = (0..variables).map(length).collect();
        let size = lengths.iter().fold(1, |size: usize, &length| size.saturating_mul(length));
        let factorials: usize = lengths.iter().map(|length| length * length.ilog2() as usize).sum();
        cx.room(size, polynomials.iter().map(Multivariate::bits).max().unwrap_or(0) + factorials as u64)?;
        let common = polynomials.iter().fold(Integer::from(1), |common, each| common.lcm(each.denominator()));
        let mut form = Bernstein { lengths, rows: Vec::new() };
        for polynomial in polynomials {
            let (mut row, scale) = (vec![Integer::new(); size], Integer::from(&common / polynomial.denominator()));
            for (monomial, value) in polynomial.terms() {
                let (mut place, mut value) = (0, Integer::from(value * &scale));
                for (axis, &length) in form.lengths.iter().enumerate().rev() {
                    // Dividing by the binomial coefficient, up to the factorial of the degree.
                    let power = monomial.exponent(axis);
                    (2..=power).chain(2..length - power).for_each(|factor| value *= factor);
                    place = place * length + power;
                }
                cx.poll(&value)?;
                row[place] = value;
            }
            form.rows.push(row);
        }
        for axis in 0..variables {
            form.accumulate(axis, false, cx)?;
        }
        Ok(form)
    }

    /// Its memory in bits.
    pub fn footprint(&self) -> u64 {
        footprint(self.rows.iter().flatten())
    }

    fn stride(&self, axis: usize) -> usize {
        self.lengths[..axis].iter().product()
    }

    /// Replaces entry `k` of each line by `Σ C(k, j)·entry j`, counting from the line's start or from its end.
    fn accumulate(&mut self, axis: usize, from_end: bool, cx: &Context) -> Outcome<()> {
        let (stride, length) = (self.stride(axis), self.lengths[axis]);
        for row in &mut self.rows {
            cx.products(row.len() * length / 2, longest(&*row), 1)?;
            for start in (0..row.len()).filter(|start| start / stride % length == 0) {
                cx.poll(&row[start])?;
                let place = |k: usize| start + stride * if from_end { length - 1 - k } else { k };
                for k in (1..length).flat_map(|level| (level..length).rev()) {
                    let mut sum = std::mem::take(&mut row[place(k)]);
                    sum += &row[place(k - 1)];
                    row[place(k)] = sum;
                }
            }
        }
        Ok(())
    }

    pub fn half(&self, axis: usize, upper: bool, cx: &Context) -> Outcome<Self> {
        let (mut half, stride, length) = (self.clone(), self.stride(axis), self.lengths[axis]);
        half.accumulate(axis, upper, cx)?;
        for (place, value) in half.rows.iter_mut().flat_map(|row| row.iter_mut().enumerate()) {
            let k = place / stride % length;
            *value <<= if upper { k } else { length - 1 - k };
        }
        Ok(half)
    }

    /// The first polynomial's coefficient at a corner, given as one bit for each axis.
    fn corner(&self, corner: usize) -> &Integer {
        let offset = |axis: usize| (corner >> axis & 1) * (self.lengths[axis] - 1) * self.stride(axis);
        &self.rows[0][(0..self.lengths.len()).map(offset).sum::<usize>()]
    }
}

/// Whether at most `boxes` boxes prove a polynomial positive on the unit box, off some walls across one axis.
///
/// Without a negative coefficient it is positive inside each face of a box that has a positive corner.
pub fn is_positive(
    polynomial: &Multivariate,
    variables: usize,
    except: &[Wall],
    boxes: usize,
    cx: &Context,
) -> Outcome<bool> {
    let whole = Bernstein::new(std::slice::from_ref(polynomial), variables, cx)?;
    let mut open = vec![(whole, vec![Part::default(); variables])];
    for _ in 0..boxes {
        let Some((form, parts)) = open.pop() else { break };
        let touched: Vec<Wall> = except.iter().copied().filter(|&(axis, upper)| parts[axis].touches(upper)).collect();
        let is_excepted = |corner: usize| touched.iter().any(|&(axis, upper)| (corner >> axis & 1 == 1) == upper);
        if (0..1 << variables).any(|corner| !is_excepted(corner) && !form.corner(corner).is_positive()) {
            return Ok(false);
        } else if touched.len() > 1 || form.rows[0].iter().any(Integer::is_negative) {
            let axis = (0..variables).min_by_key(|&axis| parts[axis].depth).unwrap_or(0);
            if parts[axis].depth > 32 {
                return Ok(false);
            }
            cx.keep(form.footprint() * (open.len() as u64 + 2))?;
            for upper in [false, true] {
                let mut parts = parts.clone();
                parts[axis] = parts[axis].half(upper);
                open.push((form.half(axis, upper, cx)?, parts));
            }
        }
    }
    Ok(open.is_empty())
}
