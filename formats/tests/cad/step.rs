use serde_json::json;
use verispline_geometry::Shape;

use crate::sample::{STEP, Sample, assert_mentions, edited, numbers};

#[test]
fn every_form_of_spline_has_its_knots() {
    let file = Sample::new("stp", STEP);
    file.assert_value("#Gehäuse", "1/2 1/2", "3 4 1");
    file.assert_value("##25", "3/2 1/4", "5/2 5 1/2");
    file.assert_value("#pieces", "2", "0.10000000000000000000001 0 0");
    for (name, knots) in [
        ("#uniform", "-2 -1 0 1 2 3 4"),
        ("#quasi", "0 0 0 1 2 2 2"),
        ("#pieces", "0 0 0 1 1 2 2 2"),
        ("#loop", "0 0 1 3 7 7"),
    ] {
        assert_eq!(file.spline(name).knots()[0].values(), numbers(knots));
    }
}

#[test]
fn analytic_surfaces_pass_through_their_points() {
    let file = Sample::new("stp", STEP);
    for (entity, points) in [
        ("##40", ["5 0 0", "9 4 -3"]),
        ("##41", ["5.1 0 0", "5 0.06 0.08"]),
        ("##42", ["7.5 5 9", "6.5 7 -1"]),
        ("##43", ["5 -6 -8", "20 3 4"]),
        ("##45", ["9 5 0", "5 8 1"]),
    ] {
        let implicit = file.shape(entity).implicit().unwrap();
        assert!(points.iter().all(|point| implicit.evaluate(&numbers(point)) == 0), "{entity}");
    }
}

#[test]
fn a_rounded_slope_is_declared() {
    let file = Sample::new("stp", STEP);
    let Shape::Cone(cone) = file.shape("##44") else { panic!() };
    // √3 = 1.73205080756887729352744...
    assert_eq!(*cone.slope(), numbers("1.7320508075688772935")[0]);
    assert_mentions(&file.notes("##44"), &["tangent of 60 degrees", "20 digits: 1.7320508075688772935"]);
    assert!(!file.notes("##43").contains("rounded"));
    assert_mentions(&Sample::new("stp", edited(STEP, "(0.,3.,4.)", "(0.,1.,1.)")).notes("##43"), &["apex", "rounded"]);
}

#[test]
fn what_is_left_out_is_said() {
    let file = Sample::new("stp", STEP);
    let (shape, notes) = file.select("").unwrap();
    assert_eq!(shape.parts().len(), 8);
    assert_mentions(&notes, &["trimming is not", "placement is not", "CIRCLE: 1", "(#46): skipped", "not a ring"]);
    assert_mentions(&file.select("##46").unwrap_err().cause, &["not a ring"]);
    let inventory = file.inventory();
    assert_eq!((&inventory["unit"], &inventory["shapes"][4]["closure"]), (&json!("inch"), &json!(["closed"])));
}

#[test]
fn each_representation_has_its_own_units() {
    let more = "#57=(GLOBAL_UNIT_ASSIGNED_CONTEXT((#50,#53))REPRESENTATION_CONTEXT('',''));
        #58=SHAPE_REPRESENTATION('',(#48,#43),#56); #59=SHAPE_REPRESENTATION('',(#44,#45),#57); #56=";
    let file = Sample::new("stp", edited(&edited(STEP, "#56=", more), "0.,60.", "0.,1."));
    assert_mentions(&file.notes("##20,#45"), &["units differ", "inch in", "millimetre in"]);
    // tan 1 = 1.55740772465490223050697...
    assert_mentions(&file.notes("##44"), &["1 radians", "1.5574077246549022305"]);
}

#[test]
fn lines_may_break_anywhere() {
    let body = &STEP[STEP.find("#20=").unwrap()..];
    let broken: String = body.replace('\n', "").chars().flat_map(|c| [c, '\r', '\n']).collect();
    let file = Sample::new("stp", edited(STEP, body, &broken));
    assert_eq!(file.inventory()["shapes"], Sample::new("stp", STEP).inventory()["shapes"]);
}

#[test]
fn faults_name_their_line() {
    for (old, new, parts) in [
        ("(#2,#5)", "(#2,#99)", &[":8:", "#20: #99 is not in the file"][..]),
        ("(#2,#5)", "(#2,#20)", &[":8:", "#20 is not a CARTESIAN_POINT"]),
        ("(#2,#5)", "(#2)", &[":8:", "row 1 has 1 items"]),
        ("(3,3)", "(3,4000000000)", &[":9:", "a multiplicity"]),
        ("(2.,2.)", "(2.,2.),(1.,1.)", &[":8:", "weights"]),
        ("#7=", "#6=", &[":17:", "defined twice"]),
        ("(25.4),#50", "(25.4),#52", &[":37:", "defined by itself"]),
        ("#31,0.1", "#31,1.E99999999", &[":27:", "exponent"]),
        ("#31,0.1", "#31", &[":27:", "too few attributes"]),
        ("(5.,0.,0.)", &"(".repeat(100_000), &[":11:", "nesting"]),
        ("END-ISO-10303-21;", "", &[":43:", "cut short"]),
        ("ISO-10303-21;", "solid part", &[":1:", "not a STEP file"]),
    ] {
        Sample::new("stp", edited(STEP, old, new)).assert_refused(parts);
    }
}
