//! The torus/sphere query against answers that are known by construction.

mod checks;
mod scene;

use std::time::Instant;

use nalgebra::Vector3;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use verispline_backends::Backend;
use verispline_geometry::{Problem, Settings, Shape, Sphere, Status, Torus, torus_sphere_system};
use verispline_kernel::{Enclosure, Rational, Reason};

use checks::summary_of;
use scene::{LAYOUTS, Layout, Motion, Scene, power_of_ten};

const TILTED: Motion = Motion { quaternion: [1, 2, 3, 5], shift: [1, -2, 3], exponent: 0 };

/// Each layout, as it is and with its sphere changed by `10^-digits` to both sides.
fn scenes(digits: i32, motion: Motion) -> impl Iterator<Item = (Scene, &'static str)> {
    let variants = move |layout: Layout| {
        (-1..=1)
            .zip(layout.cases)
            .map(move |(side, case)| (Scene::new(layout, power_of_ten(-digits) * side, motion), case))
    };
    LAYOUTS.into_iter().flat_map(variants)
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn every_case_is_found_and_drawn_after_any_motion(digits in 2..60, motion in Motion::any()) {
        for (scene, case) in scenes(digits, motion) {
            let answer = scene.run(Backend::Auto);
            assert_eq!((answer.status, answer.case), (Status::Certified, Some(case)), "{scene:?}");
            assert_eq!(answer.summary, summary_of(case));
            checks::marks(&scene, &answer, &Settings::default().tolerance);
            checks::curves(&scene, &answer);
            let domain = torus_sphere_system(&scene.torus, &scene.sphere).domain;
            for bounds in answer.branches.iter().flat_map(|branch| &branch.enclosure).chain(&answer.starts) {
                assert!(domain.iter().zip(bounds).all(|(side, bounds)| side.meets(bounds)));
            }
        }
    }
}

proptest! {
    // Each case runs every scene on six backends.
    #![proptest_config(seeded(3))]

    #[test]
    fn backends_claim_only_what_is_true(digits in 2..24, motion in Motion::any()) {
        for (scene, case) in scenes(digits, motion) {
            for backend in [Backend::Interval, Backend::Ball, Backend::Mpfr(2), Backend::Mpfr(90), Backend::Exact] {
                let answer = scene.run(backend);
                checks::entries_are_true(&answer.summary, &summary_of(case));
                if answer.status == Status::Certified || backend == Backend::Exact {
                    assert_eq!((answer.case, answer.summary), (Some(case), summary_of(case)));
                } else {
                    assert_eq!((answer.status, answer.case), (Status::Partial, None));
                    assert_eq!(answer.undecided[0].reason, Reason::Precision);
                }
            }
            let guess = scene.run(Backend::F64);
            assert_eq!((guess.status, &guess.summary), (Status::Unverified, &summary_of(guess.case.unwrap())));
            assert_eq!(Some(guess.starts.len()), guess.summary.topology.components);
        }
    }
}

#[test]
fn every_backend_decides_a_wide_gap() {
    for layout in LAYOUTS.into_iter().filter(|layout| layout.center[0] != 0) {
        let scene = Scene::new(layout, power_of_ten(-4), TILTED);
        for &backend in Backend::ALL {
            assert_eq!(scene.run(backend).case, Some(layout.cases[2]), "{backend} on {layout:?}");
        }
    }
}

#[test]
fn doubles_miss_a_gap_that_exact_finds() {
    let [apart, crossing] = [-1, 1].map(|side| Scene::new(LAYOUTS[20], power_of_ten(-18) * side, Motion::NONE));
    assert_eq!(apart.run(Backend::Exact).case, Some("apart"));
    assert_eq!(crossing.run(Backend::Exact).case, Some("one-loop"));
    assert!(apart.run(Backend::F64).case != Some("apart") || crossing.run(Backend::F64).case != Some("one-loop"));
    assert_eq!(apart.run(Backend::Ball).status, Status::Partial);
    assert_eq!(apart.run(Backend::Mpfr(128)).case, Some("apart"));
}

#[test]
fn loops_are_counted_while_circles_stay_undecided() {
    let answer = Scene::new(LAYOUTS[13], 0.into(), TILTED).run(Backend::Ball);
    assert_eq!((answer.status, answer.summary.circles), (Status::Partial, None));
    assert_eq!(answer.summary.topology, summary_of("profile-circles").topology);
}

#[test]
fn circles_vanish_when_the_centre_moves() {
    for (layout, case) in [(LAYOUTS[13], "loops-around-axis"), (LAYOUTS[17], "loops-around-tube")] {
        let mut scene = Scene::new(layout, 0.into(), Motion::NONE);
        let mut center = scene.sphere.center().clone();
        center[2] += power_of_ten(-50);
        scene.sphere = Sphere::new(center, scene.sphere.radius().clone()).unwrap();
        let answer = scene.run(Backend::Auto);
        assert_eq!(answer.case, Some(case));
        checks::marks(&scene, &answer, &Settings::default().tolerance);
        checks::curves(&scene, &answer);
    }
}

#[test]
fn boxes_meet_a_tight_tolerance_past_the_range_of_doubles() {
    let mut settings = Settings::default();
    for exponent in [-400, 0, 400] {
        settings.tolerance = power_of_ten(exponent.min(0) - 90);
        for (scene, case) in scenes(30, Motion { exponent, ..TILTED }).skip(1).step_by(3) {
            let answer = scene.problem().run(&settings).unwrap();
            assert_eq!(answer.case, Some(case));
            checks::marks(&scene, &answer, &settings.tolerance);
            assert!(answer.branches.iter().flat_map(|branch| branch.path.concat()).all(f64::is_finite));
        }
    }
}

/// The unit sphere pushed by `ε` into the rim of a torus with the radii 3 and 1 cuts it, to first order, in the
/// ellipse `(1 + 1/4)·y² + (1 + 1)·z² = 2ε`.
#[test]
fn a_tiny_loop_at_the_origin_is_a_smooth_ellipse() {
    let at = |x: i32, z: i32| [x, 0, z].map(Rational::from);
    let torus = Torus::new(at(-4, 0), at(0, 1), 3.into(), 1.into()).unwrap();
    let answer = Scene { torus, sphere: Sphere::new(at(1, 0), 1 + power_of_ten(-40)).unwrap() }.run(Backend::Auto);
    let path: Vec<_> = answer.branches[0].path.iter().map(|point| Vector3::from_column_slice(point) * 1e20).collect();
    assert!(path.iter().all(|p| p.x.abs() < 1e-9 && (1.25 * p.y * p.y + 2.0 * p.z * p.z - 2.0).abs() < 1e-9));
    let turns: Vec<_> = path.windows(3).map(|p| (p[1] - p[0]).angle(&(p[2] - p[1]))).collect();
    assert!(turns.iter().all(|&turn| turn < 0.1) && turns.iter().sum::<f64>() > 6.0, "{turns:?}");
    let near_origin = Enclosure::new(power_of_ten(-20) * -2, power_of_ten(-20) * 2);
    assert!(answer.branches[0].enclosure.iter().flatten().all(|side| near_origin.encloses(side)));
}

#[test]
fn curves_are_tight_on_thin_and_on_nearly_shut_tori() {
    let shut = 4.0 - 1e-12;
    let extremes = [
        ([4.0, 1e-20, 8.0], [2, 3, 6]),
        ([4.0, shut, 1.0], [1, 0, 0]),
        ([4.0, shut, 4.0], [4, 0, 0]),
        ([4.0, shut, 5.0], [3, 0, 4]),
    ];
    for (radii, center) in extremes {
        let scene = Scene::new(Layout { radii, center, ..LAYOUTS[0] }, 0.into(), TILTED);
        let answer = scene.run(Backend::Auto);
        assert_eq!(answer.summary.topology.dimension, Some(1));
        checks::marks(&scene, &answer, &Settings::default().tolerance);
        checks::curves(&scene, &answer);
    }
}

#[test]
fn a_passed_deadline_keeps_the_proved_summary() {
    let mut settings = Settings::default();
    settings.tolerance = power_of_ten(-1000);
    settings.limits.deadline = Some(Instant::now());
    let answer = Scene::new(LAYOUTS[8], 0.into(), TILTED).problem().run(&settings).unwrap();
    assert_eq!((answer.status, answer.undecided[0].reason), (Status::Partial, Reason::Time));
    assert_eq!(answer.summary, summary_of("villarceau-circles"));
}

#[test]
fn the_sphere_may_come_first() {
    let Scene { torus, sphere } = Scene::new(LAYOUTS[1], 0.into(), TILTED);
    let problem = Problem::Intersect { a: Shape::Sphere(sphere), b: Shape::Torus(torus) };
    assert_eq!(problem.run(&Settings::default()).unwrap().case, Some("figure-eight"));
}
