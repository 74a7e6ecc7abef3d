//! Studies, baselines and journals.
#![no_main]

use std::path::Path;

use serde_json::Value;
use verispline_certify::{Baseline, Merged, Study};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = verispline_fuzz::saved(bytes, ".json");
    drop(Baseline::read(file.path()));
    match Merged::read(&[file.path().to_owned()]) {
        Ok(Merged::Certify(report)) => drop((format!("{report:#}"), report.to_json(), report.to_junit())),
        Ok(Merged::Compare(comparison)) => drop((comparison.present().to_html(), comparison.present().to_csv())),
        _ => {}
    }
    // A shape of the type `file` would be looked for on the disk.
    let is_closed =
        serde_json::from_slice::<Value>(bytes).is_ok_and(|json| !json.to_string().to_lowercase().contains("file"));
    if let Ok(study) = Study::from_json("study", &String::from_utf8_lossy(bytes), Path::new(""))
        && is_closed
    {
        drop((study.problem(0), study.problem(study.size() - 1)));
    }
});
