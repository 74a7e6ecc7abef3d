//! Integer relations, by the reduction of Lenstra, Lenstra and Lovász in whole numbers.

use rug::{Integer, Rational};

/// Small whole numbers whose combination of `values` vanishes to about `digits` binary places, if there are any.
pub(crate) fn relation(values: &[Rational], digits: u32) -> Option<Vec<Integer>> {
    let count = values.len();
    let row = |(index, value): (usize, &Rational)| {
        let scaled = (value.clone() << digits).round().into_numer_denom().0;
        (0..count).map(|other| Integer::from(other == index)).chain([scaled]).collect()
    };
    let mut shortest = reduce(values.iter().enumerate().map(row).collect()).swap_remove(0);
    // Values with no relation give entries of about `digits / count` bits.
    let is_short = shortest.iter().all(|entry| entry.significant_bits() + 16 < digits / count as u32);
    shortest.pop();
    is_short.then_some(shortest)
}

fn reduce(mut basis: Vec<Vec<Integer>>) -> Vec<Vec<Integer>> {
    let count = basis.len();
    // `gram[k]` is the Gram determinant of the first `k` rows, and `shares[k][j] / gram[j + 1]` a Gram–Schmidt share.
    let (mut gram, mut shares) = (vec![Integer::from(1); count + 1], vec![vec![Integer::new(); count]; count]);
    for (k, j) in (0..count).flat_map(|k| (0..=k).map(move |j| (k, j))) {
        let product: Integer = basis[k].iter().zip(&basis[j]).map(|(a, b)| Integer::from(a * b)).sum();
        shares[k][j] = (0..j).fold(product, |sum, i| (sum * &gram[i + 1] - &shares[k][i] * &shares[j][i]) / &gram[i]);
        gram[k + 1] = shares[k][j].clone();
    }
    let mut k = 1;
    while k < count {
        for j in (0..k).rev() {
            let times = shares[k][j].clone().div_rem_round(gram[j + 1].clone()).0;
            shares[j][j] = gram[j + 1].clone();
            for (table, length) in [(&mut basis, count + 1), (&mut shares, j + 1)] {
                let (before, own) = table.split_at_mut(k);
                own[0].iter_mut().zip(&before[j][..length]).for_each(|(value, other)| *value -= &times * other);
            }
        }
        let share = shares[k][k - 1].clone();
        let swapped = (gram[k - 1].clone() * &gram[k + 1] + &share * &share) / &gram[k];
        if swapped.clone() * 4u32 >= gram[k].clone() * 3u32 {
            k += 1;
            continue;
        }
        basis.swap(k, k - 1);
        shares.swap(k, k - 1);
        shares[k][k - 1] = share.clone();
        for row in &mut shares[k + 1..] {
            let old = row[k].clone();
            row[k] = (gram[k + 1].clone() * &row[k - 1] - &share * &old) / &gram[k];
            row[k - 1] = (old * &swapped + &share * &row[k]) / &gram[k + 1];
        }
        gram[k] = swapped;
        k = (k - 1).max(1);
    }
    basis
}
