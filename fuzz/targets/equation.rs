//! Numbers, equations and ranges. The first line is the range, and each other line a statement.
#![no_main]

use verispline_formats::{Query, Statements, evaluate, exact_text, parse_number};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let lines: Vec<&str> = text.split('\n').collect();
    drop(Query::solve(&Statements::new(&lines[1..], &lines[..1])));
    for number in lines.iter().flat_map(|line| [parse_number(line), evaluate(line)]).flatten() {
        match parse_number(&exact_text(&number)) {
            Ok(again) => assert_eq!(again, number),
            Err(cause) => assert!(cause.contains("past the limit"), "{cause}"),
        }
    }
});
