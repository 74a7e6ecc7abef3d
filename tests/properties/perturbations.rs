//! A singular curve `f = 0` against `f = −ε` and `f = ε`.

use proptest::prelude::*;
use serde_json::json;
use verispline::Count;

use crate::harness::{counts, in_square, seeded, topology};

/// The polynomial; the counts and junctions of `f = 0`, with its singular points; the ovals of `f = −ε` and `f = ε`.
///
/// Each `f` is positive far away, so `f = −ε` has an oval in each region where `f < 0`, and `f = ε` has one around each
/// component of `f ≤ 0` and one in each of its holes.
type Family = (&'static str, [usize; 4], &'static [usize], usize, [usize; 2]);

const FAMILIES: [Family; 6] = [
    ("(U^2 + V^2)^2 - U^2 + V^2", [1, 0, 2, 0], &[4], 1, [2, 1]),
    ("U^4 - U^3 + V^2", [1, 0, 1, 0], &[], 1, [1, 1]),
    ("(U^2 + V^2)((U - 2)^2 + V^2 - 1)", [2, 1, 1, 0], &[], 1, [1, 2]),
    ("((U - 1)^2 + V^2 - 1)((U + 1)^2 + V^2 - 1)", [1, 0, 2, 0], &[4], 1, [2, 1]),
    ("(U^2 + V^2)^2 - U^3 + 3U V^2", [1, 0, 3, 0], &[6], 1, [3, 1]),
    ("(U^2 + V^2 - 1)((U - 1)^2 + V^2 - 1)", [1, 0, 3, 0], &[4, 4], 2, [2, 2]),
];

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn both_sides_of_a_singular_curve([shear, right, up] in prop::array::uniform3(-2..=2), digits in 4..20) {
        for (f, singular_counts, junctions, singular, ovals) in FAMILIES {
            let f = f.replace('U', &format!("(x + ({shear}/3)y + ({right}/7))")).replace('V', &format!("(y + ({up}/5))"));
            let level = |value: &str| topology(&in_square(6, json!([format!("{f} = {value}")])));
            let zero = level("0");
            prop_assert_eq!(zero.singular, Some(Count::Finite(singular)), "{}", &f);
            prop_assert_eq!(counts(zero), (singular_counts, junctions.to_vec()), "{}", &f);
            for (sign, ovals) in ["-", ""].into_iter().zip(ovals) {
                let near = level(&format!("{sign}1e-{digits}"));
                prop_assert_eq!(near.singular, Some(Count::Finite(0)));
                prop_assert_eq!(counts(near), ([ovals, 0, ovals, 0], vec![]), "{} {}", sign, &f);
            }
        }
    }
}
