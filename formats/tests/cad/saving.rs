//! Every format, as editors save it and as accidents leave it.

use verispline_formats::Inventory;

use crate::sample::{BPT, IGES, ITD, STEP, Sample};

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
