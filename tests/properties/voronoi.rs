//! Bisectors and Voronoi cells around planted points.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::subsequence;
use serde_json::{Value, json};
use verispline::{Answer, Backend, Enclosure, Limits, Picture, Query, Rational, Status};

use crate::harness::{certified, counts, query, seeded};

/// Vectors of length 9.
const DIRECTIONS: [[i32; 3]; 6] = [[1, 4, 8], [-8, 1, -4], [4, -7, -4], [3, 6, -6], [-7, -4, 4], [8, -1, 4]];

fn bisector(a: Value, b: Value) -> Value {
    json!({"op": "bisector", "a": a, "b": b, "box": [[-40, 41], [-42, 43]]})
}

fn bezier(points: &[[i32; 2]]) -> Value {
    json!({"type": "spline", "degrees": [points.len() - 1], "points": points})
}

fn cell(base: &Value, others: &[Value]) -> Query {
    query(&json!({"op": "voronoi-cell", "base": base, "others": others, "box": vec![[-60, 61]; 3]}))
}

fn holds(bounds: &[Enclosure], point: &[i32]) -> bool {
    bounds.iter().zip(point).all(|(side, &x)| side.contains(&x.into()) && side.width() < Rational::from((1, 1_000_000)))
}

/// A site of the given kind that touches the ball of radius 9 around `center`, from outside and in that direction.
fn touching(kind: usize, center: [i32; 3], direction: [i32; 3], size: i32) -> Value {
    let at = |ninths: i32| [0, 1, 2].map(|k| format!("{}/9", 9 * center[k] + ninths * direction[k]));
    match kind {
        0 => json!({"type": "plane", "point": at(9), "normal": direction}),
        1 => json!({"type": "sphere", "center": at(9 + size), "radius": size}),
        _ => {
            json!({"type": "cylinder", "point": at(9 + size), "axis": [direction[1], -direction[0], 0], "radius": size})
        }
    }
}

fn is_covered(answer: &Answer, point: [Rational; 2]) -> bool {
    let mut boxes = answer.branches.iter().flat_map(|branch| &branch.enclosure);
    boxes.any(|sides| sides.iter().zip(&point).all(|(side, x)| side.contains(x)))
}

proptest! {
    #![proptest_config(seeded(8))]

    /// However the feet jump, a curve above a line and its mirror image have that line as their bisector.
    #[test]
    fn a_mirror_is_the_bisector(points in prop::collection::vec((-20..20, 1..20), 2..7)) {
        // The mirror is y = x + 1/2, so it maps (x, y) to (y − 1/2, x + 1/2); all is doubled.
        let [a, b]: [Vec<[i32; 2]>; 2] = [0, 1].map(|side| {
            points.iter().map(|&(x, rise)| [[2 * x, 2 * (x + rise)], [2 * (x + rise) - 1, 2 * x + 1]][side]).collect()
        });
        let answer = certified(&query(&bezier_pair(&a, &b)), Backend::Ball);
        prop_assert_eq!(counts(answer.summary.topology.clone()), ([1, 0, 0, 2], vec![]));
        prop_assert!([[-40, -39], [41, 42]].iter().all(|end| answer.vertices.iter().any(|own| holds(&own.bounds, end))));
        prop_assert!(answer.branches[0].path.iter().all(|at| (at[1] - at[0] - 1.0).abs() < 1e-9));
        prop_assert!((-40..=41).all(|x| is_covered(&answer, [x.into(), (x + 1).into()])));
    }

    /// One cubic rises and the other falls, and the control points of each are symmetric about the planted point.
    #[test]
    fn four_branches_leave_a_crossing(x in -9..9, y in -9..9, steps in prop::array::uniform8(1..6)) {
        let cubic = |s: &[i32], slope: i32| {
            let [inner, outer] = [[s[0], slope * s[1]], [s[0] + s[2], slope * (s[1] + s[3])]];
            [(outer, -1), (inner, -1), (inner, 1), (outer, 1)].map(|(step, sign)| [x + sign * step[0], y + sign * step[1]])
        };
        let answer = certified(&query(&bezier_pair(&cubic(&steps[..4], 1), &cubic(&steps[4..], -1))), Backend::Auto);
        let junctions: Vec<_> = answer.vertices.iter().filter(|vertex| vertex.branches > 2).collect();
        prop_assert!(matches!(junctions[..], [only] if only.branches == 4 && holds(&only.bounds, &[x, y])));
    }

    /// Four sites that touch one empty ball have a vertex at its centre, with an edge for each two neighbours.
    #[test]
    fn an_empty_ball_is_a_vertex(
        center in prop::array::uniform3(-5..5),
        directions in subsequence(&DIRECTIONS[..], 4).prop_shuffle(),
        sites in prop::array::uniform4((0..3usize, 1..4)),
    ) {
        let sites: Vec<Value> = directions.iter().zip(sites).map(|(&to, (kind, size))| touching(kind, center, to, size)).collect();
        let answer = certified(&cell(&sites[0], &sites[1..]), Backend::Auto);
        prop_assert_eq!(answer.summary.neighbors, Some(vec![0, 1, 2]));
        let index = answer.vertices.iter().position(|vertex| holds(&vertex.bounds, &center)).unwrap();
        let cell = answer.cell.unwrap();
        prop_assert!(cell.vertices[index].distance.contains(&9.into()));
        let edges = cell.edges.iter().flat_map(|edge| edge.ends.iter().filter(|end| **end == Some(index)).map(|_| &edge.neighbors[..]));
        let mut edges: Vec<&[usize]> = edges.collect();
        edges.sort();
        prop_assert_eq!(edges, [[0, 1], [0, 2], [1, 2]]);
    }
}

fn bezier_pair(a: &[[i32; 2]], b: &[[i32; 2]]) -> Value {
    bisector(bezier(a), bezier(b))
}

/// The vertex of `10y = x²` is nearest up to its centre of curvature, unless the other shape has a point in that circle.
#[test]
fn the_normal_behind_a_stem_ends_at_the_largest_empty_circle() {
    let parabola = bezier(&[[-20, 40], [0, -40], [20, 40]]);
    let answer = certified(&query(&bisector(parabola.clone(), bezier(&[[0, 0], [1, -9], [5, -20]]))), Backend::Auto);
    let has = |answer: &Answer, at: [i32; 2], branches: usize| {
        answer.vertices.iter().any(|vertex| vertex.branches == branches && holds(&vertex.bounds, &at))
    };
    assert!(has(&answer, [0, 0], 3) && has(&answer, [0, 5], 1));
    let hook = bezier(&[[0, 0], [1, -9], [5, -20]]);
    let model = json!({"type": "model", "shapes": [hook, {"type": "point", "at": [0, 4]}]});
    let answer = certified(&query(&bisector(parabola, model)), Backend::Auto);
    assert!(has(&answer, [0, 0], 3) && has(&answer, [0, 2], 3));
}

/// Mirror images in `y = x` that cross on it at an irrational point.
#[test]
fn ends_and_junctions_obey_the_tolerance() {
    let mut problem = bezier_pair(&[[10, 20], [15, 10], [20, 5]], &[[20, 10], [10, 15], [5, 20]]);
    problem["tolerance"] = "1e-30".into();
    let answer = certified(&query(&problem), Backend::Auto);
    assert!(answer.vertices.iter().flat_map(|vertex| &vertex.bounds).all(|side| side.width() < 1e-28));
    let junction = answer.vertices.iter().find(|vertex| vertex.branches == 4).unwrap();
    // The first curve is (10 + 10t, 20 − 20t + 5t²), so x = y where x² − 80x + 900 = 0.
    let offset = &junction.bounds[0] - &Enclosure::point(40);
    assert!(offset.power(2).contains(&700.into()));
}

/// A plane cuts the base in half, and its cell parts what a sphere further out on that plane shares with the base.
#[test]
fn a_face_falls_into_its_connected_pieces() {
    let sphere = |at: [i32; 3], radius: i32| json!({"type": "sphere", "center": at, "radius": radius});
    let plane = json!({"type": "plane", "point": [0, 0, 0], "normal": [0, 0, 1]});
    let own = certified(&cell(&sphere([0; 3], 14), &[plane, sphere([35, 0, 0], 7)]), Backend::Auto).cell.unwrap();
    let faces: Vec<_> = own.faces.iter().map(|face| (face.neighbor, face.edges.len(), face.is_connected)).collect();
    assert_eq!(faces, [(0, 3, true), (1, 1, true), (1, 1, true)]);
    let is_above =
        |mesh: &Vec<[[f64; 3]; 3]>| mesh.iter().map(|triangle| triangle[0][2] > 0.0).collect::<BTreeSet<_>>();
    let sides: BTreeSet<Vec<bool>> = own.meshes()[1..].iter().map(|mesh| Vec::from_iter(is_above(mesh))).collect();
    assert_eq!(sides, [vec![false], vec![true]].into());
}

/// A cylinder that dips 1/1000 below the upper plane takes a strip about 0.4 wide out of that plane's face.
#[test]
fn a_thin_strip_parts_a_face() {
    let plane = |height: i32| json!({"type": "plane", "point": [0, 0, height], "normal": [0, 0, 1]});
    let rod = json!({"type": "cylinder", "point": [0, 0, "40.999"], "axis": [1, 2, 0], "radius": 1});
    let own = certified(&cell(&plane(0), &[plane(40), rod]), Backend::Auto).cell.unwrap();
    let faces: Vec<_> = own.faces.iter().map(|face| (face.neighbor, face.edges.len(), face.is_connected)).collect();
    assert_eq!(faces, [(0, 1, true), (0, 1, true), (1, 2, true)]);
}

/// A sphere between two planes has an island within the face of the second.
#[test]
fn a_face_with_a_hole_is_one_piece() {
    let plane = |height: i32| json!({"type": "plane", "point": [0, 0, height], "normal": [0, 0, 1]});
    let ball = json!({"type": "sphere", "center": [1, 2, 20], "radius": 3});
    let own = certified(&cell(&plane(0), &[plane(40), ball]), Backend::Auto).cell.unwrap();
    assert!(own.faces.len() == 2 && own.faces.iter().all(|face| face.is_connected && face.edges == [0]));
}

/// A point at height 2 over a segment has the parabola `4y = x² + 4`.
#[test]
fn a_point_and_a_segment_give_an_untrimmed_parabola() {
    let mut problem = bisector(json!({"type": "point", "at": [0, 2]}), bezier(&[[-4, 0], [4, 0]]));
    problem["trim"] = false.into();
    let answer = certified(&query(&problem), Backend::Auto);
    assert!(answer.branches[0].path.iter().all(|at| (4.0 * at[1] - at[0] * at[0] - 4.0).abs() < 1e-9));
    assert!([[-4, 5], [4, 5]].iter().all(|end| answer.vertices.iter().any(|own| holds(&own.bounds, end))));
}

fn untrimmed(a: Value, b: Value, more: Value) -> Answer {
    let mut problem = bisector(a, b);
    problem["trim"] = false.into();
    problem.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    certified(&query(&problem), Backend::Auto)
}

fn untrimmed_ends(a: Value, b: Value, more: Value) -> Vec<Vec<Enclosure>> {
    untrimmed(a, b, more).vertices.into_iter().map(|end| end.bounds).collect()
}

#[test]
fn an_untrimmed_point_counts_where_a_curve_ends_too() {
    let model = json!({"type": "model", "shapes": [bezier(&[[0, 0], [2, 0]]), {"type": "point", "at": [0, 0]}]});
    let answer = untrimmed(model, bezier(&[[-4, 2], [4, 2]]), json!({}));
    assert_eq!(counts(answer.summary.topology.clone()), ([2, 0, 0, 4], vec![]));
    assert!((-4..=4).all(|x| is_covered(&answer, [x.into(), (4 - x * x, 4).into()])));
}

/// The bottom sides are on one line, and so are the top ones.
#[test]
fn collinear_sides_hide_no_untrimmed_branches() {
    let square = |x: i32| {
        let points = [[x, 0], [x + 2, 0], [x + 2, 2], [x, 2], [x, 0]];
        json!({"type": "spline", "degrees": [1], "points": points, "knots": [[0, 0, 1, 2, 3, 4, 4]]})
    };
    let answer = untrimmed(square(0), square(6), json!({}));
    assert_eq!(answer.summary.topology.dimension, Some(2));
    for x in [3, 4, 5] {
        assert!(is_covered(&answer, [x.into(), 1.into()]));
        assert!([0, 2].iter().all(|&y| answer.vertices.iter().any(|end| holds(&end.bounds, &[x, y]))));
    }
    assert!(untrimmed(bezier(&[[0, 0], [1, 0]]), bezier(&[[2, 0], [3, 0]]), json!({})).branches.is_empty());
}

#[test]
fn parallel_segments_that_face_each_other_in_one_point_have_one_centre() {
    let answer = untrimmed(bezier(&[[0, 0], [2, 0]]), bezier(&[[2, 2], [4, 2]]), json!({}));
    assert!(answer.points.len() == 1 && holds(&answer.points[0].bounds, &[2, 1]));
}

/// The circle has radius 4. A point at its centre gives the circle of radius 2, and one outside it a hyperbola.
#[test]
fn untrimmed_loops_are_cut_at_the_box_and_at_infinity() {
    let points = [[4, 0], [4, 4], [0, 4], [-4, 4], [-4, 0], [-4, -4], [0, -4], [4, -4], [4, 0]];
    let circle = json!({"type": "spline", "degrees": [2], "knots": [[0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]],
        "points": points, "weights": [1, 1, 2, 1, 1, 1, 2, 1, 1]});
    let closed = |x: i32, region: [[i32; 2]; 2]| {
        let answer = untrimmed(json!({"type": "point", "at": [x, 0]}), circle.clone(), json!({"box": region}));
        assert!(!is_covered(&answer, [0.into(), 0.into()]));
        Vec::from_iter(answer.branches.iter().map(|branch| branch.closed))
    };
    assert_eq!(closed(0, [[-3, 3]; 2]), [true]);
    assert_eq!(closed(0, [[-1, 3], [-3, 3]]), [false]);
    assert!(closed(0, [[-1, 1]; 2]).is_empty());
    assert_eq!(closed(30, [[-90, 90], [-4000, 4000]]), [false, false]);
}

/// The parabola `2y = x² + 1` ends at `(±1, 1)`.
#[test]
fn untrimmed_ends_are_listed_exactly_when_they_are_in_the_box() {
    let ends = |region: Value| {
        let more = json!({"box": region, "tolerance": "1e-30"});
        untrimmed_ends(bezier(&[[-1, 0], [1, 0]]), json!({"type": "point", "at": [0, 1]}), more)
    };
    assert!(ends(json!([[-3, 3], [-3, "0.99999999999999999999"]])).is_empty());
    assert_eq!(ends(json!([[-3, 3], [-3, 1]])).len(), 2);
    let tiny = ends(json!(vec![["0.99999999999999999999", "1.00000000000000000001"]; 2]));
    assert!(tiny.len() == 1 && holds(&tiny[0], &[1, 1]) && tiny[0][0].width() < 1e-30);
}

/// On `4y = x²` the circles through the origin have the centres `(−x³/16, 2 + 3x²/8)`.
#[test]
fn untrimmed_bisectors_end_at_common_points() {
    let are = |ends: Vec<Vec<Enclosure>>, points: [[i32; 2]; 2]| {
        ends.len() == 2 && points.iter().all(|point| ends.iter().any(|end| holds(end, point)))
    };
    let corner = untrimmed_ends(bezier(&[[0, 0], [2, 0]]), bezier(&[[0, 0], [0, 1]]), json!({}));
    assert!(are(corner, [[0, 0], [1, 1]]));
    let on_curve = untrimmed_ends(bezier(&[[0, 0], [2, 0], [4, 4]]), json!({"type": "point", "at": [0, 0]}), json!({}));
    assert!(are(on_curve, [[0, 2], [-4, 8]]));
}

/// A circle that touches `y = 0` and `y = x` has its centre on `y = (√2 − 1)x`.
#[test]
fn irrational_untrimmed_ends_obey_the_tolerance() {
    let ends = untrimmed_ends(bezier(&[[1, 0], [2, 0]]), bezier(&[[0, 0], [5, 5]]), json!({"tolerance": "1e-30"}));
    assert_eq!(ends.len(), 2);
    for (end, x) in
        ends.iter().flat_map(|end| [1, 2].map(|x| (end, x))).filter(|(end, x)| end[0].contains(&(*x).into()))
    {
        assert!((&end[1] + &Enclosure::point(x)).power(2).contains(&(2 * x * x).into()) && end[1].width() < 1e-30);
    }
    assert!([1, 2].iter().all(|&x| ends.iter().any(|end| end[0].contains(&x.into()))));
}

/// All three sites are parallel to `z`, and so is every edge.
#[test]
fn an_edge_that_runs_near_an_oblique_plane_has_its_conic() {
    let plane = |normal: [i32; 3]| json!({"type": "plane", "point": [0, 0, 0], "normal": normal});
    let others = [plane([1, 1, 0]), json!({"type": "cylinder", "point": [0, 0, 0], "axis": [0, 0, 1], "radius": 2})];
    let problem =
        json!({"op": "voronoi-cell", "base": plane([0, 1, 0]), "others": others, "box": [[-3, 4], [-3, 4], [-3, 1]]});
    let edges = certified(&query(&problem), Backend::Auto).cell.unwrap().edges;
    assert!(edges.len() > 6 && edges.iter().all(|edge| edge.conic.as_ref().is_some_and(|conic| conic.kind == "line")));
}

#[test]
fn untrimmed_circles_give_both_hyperbolas() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/voronoi/bisector-untrimmed-circles.json");
    let answer = certified(&Query::read(path).unwrap(), Backend::Auto);
    let gaps = answer
        .branches
        .iter()
        .flat_map(|branch| &branch.path)
        .map(|at| (at[0] + 2.0).hypot(at[1]) - (at[0] - 2.0).hypot(at[1]));
    let mut gaps: Vec<i64> = gaps.map(|gap| (gap * 1e3).round() as i64).collect();
    gaps.sort_unstable();
    gaps.dedup();
    assert_eq!(gaps, [-2500, -500, 500, 2500]);
}

/// Three sites touch a ball around (1, 2, 3), so that point is on one of their edges.
#[test]
fn conics_have_their_kind_and_pass_through_the_planted_point() {
    let [a, b, c, ..] = DIRECTIONS;
    for (kinds, kind) in [([0, 0, 0], "line"), ([0, 0, 1], "ellipse"), ([0, 1, 1], "ellipse"), ([1, 1, 1], "hyperbola")]
    {
        let sites = [(0, a), (1, b), (2, c)].map(|(k, to)| touching(kinds[k], [1, 2, 3], to, 1 + k as i32));
        let edges = certified(&cell(&sites[0], &sites[1..]), Backend::Auto).cell.unwrap().edges;
        let passes = |equations: &[String; 2]| {
            let equations = json!([equations[0], equations[1], "x = 1", "y = 2", "z = 3"]);
            let problem =
                json!({"op": "solve", "variables": ["x", "y", "z"], "domain": vec![[0, 4]; 3], "equations": equations});
            certified(&query(&problem), Backend::Auto).points.len() == 1
        };
        let mut conics = edges.iter().map(|edge| edge.conic.as_ref().unwrap());
        assert!(conics.any(|conic| conic.kind == kind && passes(&conic.equations)), "{kinds:?}");
    }
}

#[test]
fn the_mesh_of_a_cube_has_its_area() {
    let point = |at: [i32; 3]| json!({"type": "point", "at": at});
    let others = [[20, 0, 0], [-20, 0, 0], [0, 20, 0], [0, -20, 0], [0, 0, 20], [0, 0, -20]].map(point);
    let query = cell(&point([0, 0, 0]), &others);
    let outcome = query.run(Backend::Auto, Limits::default()).unwrap();
    assert!(Picture::new("A cube", &query, &outcome).to_obj().contains("o face_with_others_5\n"));
    let cell = outcome.answer.cell.unwrap();
    assert_eq!([cell.faces.len(), cell.edges.len(), cell.vertices.len()], [6, 12, 8]);
    for (face, triangles) in cell.meshes().iter().enumerate() {
        let (u, v) = ((face / 2 + 1) % 3, (face / 2 + 2) % 3);
        let area =
            |[a, b, c]: &[[f64; 3]; 3]| ((b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u])).abs() / 2.0;
        assert!((triangles.iter().map(area).sum::<f64>() - 400.0).abs() < 4.0);
    }
}

#[test]
fn bad_input_is_named_and_no_work_leaves_all_undecided() {
    let refusal = |query: Query| query.run(Backend::Auto, Limits::default()).unwrap_err().to_string();
    let plane = |normal: [i32; 3]| json!({"type": "plane", "point": [0, 0, 0], "normal": normal});
    assert!(refusal(cell(&plane([0, 0, 1]), &[plane([0, 0, -2])])).contains("the same plane as base"));
    assert!(refusal(query(&bisector(plane([0, 0, 1]), plane([0, 1, 0])))).contains("not a plane"));
    let point = |x: i32| json!({"type": "point", "at": [x, 0]});
    let mut points = bisector(point(0), json!({"type": "model", "shapes": [point(1), point(2)]}));
    points["trim"] = false.into();
    assert!(refusal(query(&points)).contains("only one shape may hold points"));
    let mut limits = Limits::default();
    limits.work = Some(1);
    let outcome = query(&bezier_pair(&[[0, 0], [1, 3], [2, 0]], &[[5, 5], [6, 7]])).run(Backend::Auto, limits).unwrap();
    assert_eq!((outcome.answer.status, outcome.answer.summary.topology.components), (Status::Partial, None));
}
