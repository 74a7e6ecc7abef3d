//! `curvature-regions` and its tool paths, where the places are known too.

use proptest::prelude::*;
use serde_json::{Value, json};
use verispline::{Backend, Bend, Limits, Tool};

use crate::harness::{certified, query, seeded};
use crate::self_intersections::stored;

/// The graph of `f(x) + g(y)` for uniform quadratic splines with the given second differences.
fn graph(bends: [&[i32]; 2]) -> Value {
    let [f, g] = bends.map(|bends| {
        bends.iter().fold(vec![0, 0], |values, bend| {
            [&values[..], &[bend + 2 * values[values.len() - 1] - values[values.len() - 2]]].concat()
        })
    });
    let points: Vec<Vec<Value>> =
        (0..f.len()).map(|i| (0..g.len()).map(|j| json!([i, j, f[i] + g[j]])).collect()).collect();
    let knots = [&f, &g].map(|values| Vec::from_iter(0..values.len() + 3));
    json!({"type": "spline", "degrees": [2, 2], "knots": knots, "points": points})
}

proptest! {
    #![proptest_config(seeded(24))]

    /// The Hessian is diagonal and jumps at the knots, so the regions are the products of runs of one sign.
    #[test]
    fn a_chequered_graph_has_a_region_for_each_square(bends in prop::array::uniform2(prop::collection::vec(prop_oneof![-3..0, 1..4], 1..5))) {
        let runs = |bends: &[i32], sign: i32| bends.chunk_by(|a, b| a * b > 0).filter(|run| run[0].signum() == sign).count();
        let squares = |a: i32, b: i32| runs(&bends[0], a) * runs(&bends[1], b);
        let problem = json!({"op": "curvature-regions", "shape": graph([&bends[0], &bends[1]])});
        let expected = [squares(-1, -1), squares(1, 1), squares(1, -1) + squares(-1, 1), 0];
        prop_assert_eq!(certified(&query(&problem), Backend::Auto).summary.regions, Some(expected));
    }
}

/// The graph of `r⁴ − 2r²` is parabolic where `r²` is 1/3 or 1.
#[test]
fn points_and_curves_lie_where_they_should() {
    let answer = certified(&stored("curvature/nested-rings"), Backend::Auto);
    assert_eq!(answer.regions.len(), 3);
    for region in &answer.regions {
        let square: f64 = region.on.parameters.iter().map(|side| side.lo().to_f64().powi(2)).sum();
        let rings = usize::from(square > 1.0 / 3.0) + usize::from(square > 1.0);
        assert_eq!(region.bend, [Bend::Convex, Bend::Saddle, Bend::Concave][rings]);
    }
    let mut length = 0.0;
    for fit in answer.branches.iter().flat_map(|branch| &branch.fits) {
        let at = fit.space.evaluate(0, 0.4).unwrap();
        assert!([3f64.sqrt().recip(), 1.0].iter().any(|radius| (at[0].hypot(at[1]) - radius).abs() < 1e-6), "{at:?}");
        length += fit.breaks.last().unwrap();
    }
    assert!((length - std::f64::consts::TAU * (1.0 + 3f64.sqrt().recip())).abs() < 0.01, "{length}");
}

#[test]
fn the_tool_changes_at_its_radius_from_the_obstacle() {
    for name in ["curvature/tool-path-to-inflection", "curvature/tool-path-to-jump"] {
        let cuts = certified(&stored(name), Backend::Auto).cuts;
        assert_eq!(cuts.iter().map(|cut| cut.tool).collect::<Vec<_>>(), [Tool::Flat, Tool::Ball]);
        assert!(cuts[0].ends[1].contains(&(-1).into()) && cuts[0].ends[1].width() < 1e-9);
    }
    // The meridian's angle is 2 atan t, and the tool changes at 30 degrees.
    let cuts = certified(&stored("curvature/tool-path-round-torus"), Backend::Auto).cuts;
    assert!((cuts[3].ends[1].lo().to_f64() - 15f64.to_radians().tan()).abs() < 1e-9);
}

#[test]
fn a_bad_tool_path_is_refused_with_its_place() {
    let paths = [
        (json!({"radius": 0, "passes": 3}), "tool_path.radius"),
        (json!({"radius": 1, "passes": 1}), "tool_path.passes"),
        (json!({"radius": 1, "at": [2, 9]}), "tool_path.at[1]"),
    ];
    for (path, place) in paths {
        let problem = json!({"op": "curvature-regions", "shape": graph([&[1], &[1]]), "tool_path": path});
        let error = query(&problem).run(Backend::Auto, Limits::default()).unwrap_err().to_string();
        assert!(error.contains(place), "{error}");
    }
}
