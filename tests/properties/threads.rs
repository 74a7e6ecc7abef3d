//! The whole answer is the same on one thread and on several.

use serde_json::json;
use verispline::{Backend, Limits};

use crate::harness::{in_square, query};

#[test]
fn answers_do_not_depend_on_the_number_of_threads() {
    let knots = [0, 0, 0, 1, 2, 3, 3, 3];
    let waves: Vec<Vec<[i32; 3]>> =
        (0..5).map(|i| (0..5).map(|j| [i, j, (i * 7 + j * j * 3) % 5 - 2]).collect()).collect();
    let problems = [
        in_square(2, json!(["16x^5 - 20x^3 + 5x = y", "16y^5 - 20y^3 + 5y = x"])),
        in_square(2, json!(["(x^2 + y^2 - 1)(x - y)(x^2 + 4y^2 - 2) = 1e-6"])),
        in_square(2, json!(["(x^2 + y^2 - 1)(x - y)"])),
        json!({"op": "intersect", "a": {"type": "spline", "degrees": [2, 2], "knots": [knots, knots], "points": waves},
               "b": {"type": "sphere", "center": [2, 2, 0], "radius": 1.7}}),
    ];
    let pools = [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for problem in &problems {
        for backend in [Backend::Auto, Backend::Ball, Backend::F64] {
            let run = || query(problem).run(backend, Limits::default()).unwrap().answer;
            let [alone, together] = pools.each_ref().map(|pool| pool.install(run));
            assert!(alone.cells > 1);
            assert!(format!("{alone:?}") == format!("{together:?}"), "{backend}: {problem}");
        }
    }
}
