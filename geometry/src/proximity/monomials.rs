//! The order in which a series keeps its terms.

use std::collections::HashMap;
use std::sync::OnceLock;

/// The most parameters that a spline may have. A pair of cells has twice as many variables.
pub(super) const PARAMETERS: usize = 8;
/// No table goes beyond this degree.
pub(super) const ORDER: usize = 32;

/// The monomials in some variables by rising total degree: 1, then each variable, and so on.
pub(super) struct Monomials {
    pub(super) variables: usize,
    /// The highest total degree.
    pub(super) order: usize,
    pub(super) exponents: Vec<Vec<u8>>,
    pub(super) degrees: Vec<usize>,
    /// Entry `[i][j]` is the index of the product, for each `j` with which that is in the table.
    pub(super) products: Vec<Vec<u32>>,
    /// Entry `[variable][i]` is the index of monomial `i` without that variable, in the table with one fewer.
    pub(super) without: Vec<Vec<usize>>,
    counts: Vec<usize>,
    indices: HashMap<Vec<u8>, usize>,
}

impl Monomials {
    pub(super) fn of(variables: usize) -> &'static Monomials {
        static TABLES: [OnceLock<Monomials>; 2 * PARAMETERS + 1] = [const { OnceLock::new() }; 2 * PARAMETERS + 1];
        TABLES[variables].get_or_init(|| Monomials::new(variables))
    }

    fn new(variables: usize) -> Monomials {
        let order = [ORDER, ORDER, 20, 12, 10, 4, 4].get(variables).copied().unwrap_or(3);
        let (mut exponents, mut counts, mut start) = (vec![vec![0u8; variables]], vec![1], 0);
        for _ in 0..order {
            let end = exponents.len();
            for index in start..end {
                // Raising only the last variable that occurs, or a later one, reaches each monomial once.
                for variable in exponents[index].iter().rposition(|&power| power > 0).unwrap_or(0)..variables {
                    let mut raised = exponents[index].clone();
                    raised[variable] += 1;
                    exponents.push(raised);
                }
            }
            start = end;
            counts.push(exponents.len());
        }
        let indices: HashMap<_, _> = exponents.iter().cloned().zip(0..).collect();
        let degrees: Vec<usize> = exponents.iter().map(|each| usize::from(each.iter().sum::<u8>())).collect();
        let raised = |each: &Vec<u8>| -> Vec<u32> {
            let index = |variable: usize| {
                let mut each = each.clone();
                each[variable] += 1;
                indices.get(&each).map_or(u32::MAX, |&index| index as u32)
            };
            (0..variables).map(index).collect()
        };
        let raised: Vec<Vec<u32>> = exponents.iter().map(raised).collect();
        let mut products: Vec<Vec<u32>> = vec![(0..exponents.len() as u32).collect()];
        for (each, degree) in exponents.iter().zip(&degrees).skip(1) {
            let (mut lower, variable) = (each.clone(), each.iter().position(|&power| power > 0).unwrap_or(0));
            lower[variable] -= 1;
            let row = &products[indices[&lower]][..counts[order - degree]];
            products.push(row.iter().map(|&index| raised[index as usize][variable]).collect());
        }
        let without = |variable: usize| -> Vec<usize> {
            let fewer = Monomials::of(variables - 1);
            exponents.iter().map(|each| fewer.indices[&[&each[..variable], &each[variable + 1..]].concat()]).collect()
        };
        let without = (0..variables).map(without).collect();
        Monomials { variables, order, exponents, degrees, products, without, counts, indices }
    }

    /// How many monomials have at most this degree.
    pub(super) fn count(&self, order: usize) -> usize {
        self.counts[order]
    }

    /// The index of a monomial times a power of a variable. The product must be in the table.
    pub(super) fn raised(&self, index: usize, variable: usize, power: usize) -> usize {
        (0..power).fold(index, |index, _| self.products[1 + variable][index] as usize)
    }

    /// The multiplications in a product of series of this order.
    pub(super) fn product_size(&self, order: usize) -> usize {
        self.degrees[..self.count(order)].iter().map(|degree| self.count(order - degree)).sum()
    }
}
