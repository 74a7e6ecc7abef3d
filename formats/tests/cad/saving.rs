//! Every format, as editors save it and as accidents leave it.

use verispline_formats::Inventory;

use crate::sample::{BPT, IGES, ITD, STEP, Sample, edited};

const FILES: [(&str, &str); 4] = [("stp", STEP), ("igs", IGES), ("itd", ITD), ("bpt", BPT)];

#[test]
fn encodings_line_ends_and_letter_case_change_nothing() {
    for (extension, text) in FILES {
        let clean = format!("{:?}", Sample::new(extension, text).shape(""));
        for variant in [
            format!("\u{FEFF}{text}").into_bytes(),
            format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', " \n\n").into_bytes(),
            text.to_lowercase().into_bytes(),
            text.trim_end().into(),
            text.replace("hand", "h~nd")
                .replace("comment", "c~mment")
                .bytes()
                .map(|b| if b == b'~' { 0xE4 } else { b })
                .collect(),
        ] {
            assert_eq!(format!("{:?}", Sample::new(&extension.to_uppercase(), variant).shape("")), clean);
        }
    }
}

#[test]
fn a_letter_of_shift_jis_may_end_in_the_byte_of_a_backslash() {
    let text = [&b"[OBJECT [note \"\x94\x5C\"] P [POINT 1 2 3]]\n"[..], ITD.as_bytes()].concat();
    assert_eq!(Sample::new("itd", text).spline("#ARC"), Sample::new("itd", ITD).spline("#ARC"));
}

#[test]
fn a_decimal_comma_is_named() {
    for (extension, text) in [
        ("igs", edited(IGES, "5.D-1", "0,500")),
        ("igs", edited(IGES, "0.,5.,5.,0.,0.,  ", "0.,5,5,5.,0.,0., ")),
        ("stp", edited(STEP, "(5.,", "(5,5,")),
        ("itd", "[OBJECT P [POINT 1,5 2 3]]".to_owned()),
        ("bpt", "1\n1 1\n0,5 0 0\n1 0 0\n0 1 0\n1 1 1\n".to_owned()),
    ] {
        Sample::new(extension, text).assert_refused(&["0.5, not 0,5"]);
    }
    let with_pointers = edited(IGES, "2.,0.,1.;        ", "2.,0.,1.,0,2,3,5;");
    assert_eq!(Sample::new("igs", with_pointers).spline("#0"), Sample::new("igs", IGES).spline("#0"));
}

#[test]
fn damage_gives_a_list_or_a_place() {
    for (extension, text) in FILES {
        let file = Sample::new(extension, "");
        let read = |text: String| {
            std::fs::write(&file.path, &text).unwrap();
            Inventory::read(&file.path).inspect_err(|error| assert!(error.position.is_some(), "{error}")).is_ok()
        };
        for cut in (1..text.len() - 12).step_by(3) {
            let (before, after) = text.split_at(cut);
            // An .itd file may end after any object, and a .bpt file within its last number.
            assert!(!read(before.to_owned()) || matches!(extension, "itd" | "bpt"), "{before}");
            read([before, ["", "0", "9", "é", "'", "-", ","][cut % 7], &after[1..]].concat());
        }
    }
}
