use serde_json::json;
use verispline_formats::Query;

use crate::sample::{IGES, STEP, Sample, assert_mentions, edited};

/// The sheet is `(u, v, 0)`. D3 takes it to `(10 − v, u, 0)`, and D5 then to `(10 − v, 0, 100 + u)`.
#[track_caller]
fn assert_clean(text: impl AsRef<[u8]>) {
    let file = Sample::new("igs", text);
    file.assert_value("#D1", "3/2 1/4", "9.75 0 101.5");
    file.assert_value("#ARC-2", "1/2", "3 4 0");
    let inventory = file.inventory();
    assert_eq!(inventory["unit"], "millimetre");
    assert_eq!(inventory["shapes"][0]["domain"], json!([["0.5", "2"], ["0", "1"]]));
    assert_eq!(inventory["shapes"][0]["first_point"], json!(["0", "0", "0"]));
}

#[test]
fn transformations_chain_and_ranges_cut() {
    assert_clean(IGES);
    assert_mentions(&Sample::new("igs", IGES).notes(""), &["trimming is not", "110 line: 1", "1 of its 2 shapes"]);
    let wide = Sample::new("igs", edited(IGES, "5.D-1", "-.001"));
    assert_mentions(&wide.notes("#0"), &["reaches past its knots"]);
    wide.assert_value("#0", "0 0", "10 0 100");
}

#[test]
fn lines_and_delimiters_vary() {
    let each = |change: &dyn Fn(&str) -> String| IGES.lines().map(|line| change(line) + "\n").collect::<String>();
    assert_clean(IGES.replace(',', "/").replace(';', "!"));
    assert_clean(IGES.replace('\n', ""));
    assert_clean(each(&|line| format!("{line} ; past column 80")));
    assert_clean(each(&|line| line[..73].to_owned()));
    assert_clean(
        each(&|line| format!("{} {}{}", line[..72].trim_end(), &line[72..73], line[73..].trim()).replace("  G", " G"))
            .replace(" G1\n", "G1\n")
            .replace(" G2\n", "G2\n"),
    );
    assert_clean(each(&|line| match &line[72..73] {
        "P" => format!("{} {}{}", line[..64].trim_end(), line[64..72].trim(), &line[72..]),
        _ => line.to_owned(),
    }));
}

#[test]
fn a_string_counts_bytes_or_characters() {
    assert_clean(edited(IGES, "Teile", "Tüle"));
    assert_clean(edited(IGES, "Teile", "Tülle"));
    // Windows-1252, and two characters of Shift JIS that happen to begin a sequence of UTF-8.
    for name in [b"T\xFClle", b"\xE0\xA4\x95\x94x"] {
        let (before, after) = IGES.split_once("Teile").unwrap();
        assert_clean([before.as_bytes(), name, after.as_bytes()].concat());
    }
}

#[test]
fn different_units_are_said() {
    let (a, b) = (Sample::new("igs", IGES), Sample::new("stp", STEP));
    let notes = |a: &Sample, b: &Sample| Query::intersect(&a.path, &b.path).unwrap().notes.join("\n");
    assert_mentions(&notes(&a, &b), &["units differ", "millimetre in", "inch in"]);
    assert!(!notes(&Sample::new("igs", edited(IGES, ",2,2HMM", ",3,2HIN")), &b).contains("units differ"));
}

#[test]
fn faults_name_their_line() {
    for (old, new, parts) in [
        ("       0       000000000D      5", "       3       000000000D      5", &[":9:", "D5:", "cycle"][..]),
        ("       3       000000000D      1", "      99       000000000D      1", &[":5:", "D99 is not in the file"]),
        ("     128       1", "     128    9999", &[":5:", "line 9999 is missing"]),
        ("128,2,1,1,1,", "128,9999999,1,1,1,", &[":19:", "expected 10000002 knots"]),
        ("128,2,1,1,1,", "128,-2,1,1,1,", &[":17:", "an upper index"]),
        ("5.D-1", "5.Q-1", &[":18:", "not a number"]),
        ("1.0D2;", "1.0D2,", &[":21:", "do not end"]),
        ("T      1", "", &["cut short"]),
    ] {
        Sample::new("igs", edited(IGES, old, new)).assert_refused(parts);
    }
    Sample::new("igs", STEP).assert_refused(&["not an IGES file"]);
}
