//! A report as JUnit XML.

use super::{Report, escaped};
use crate::{Record, Verdict};

impl Report {
    /// One suite for each group, and one test for each record. What is neither right nor a failure is skipped.
    pub fn to_junit(&self) -> String {
        let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        xml += &format!(
            "<testsuites name=\"verispline certify\" {}>\n",
            self.counts(&self.records.iter().collect::<Vec<_>>())
        );
        for group in self.groups() {
            let records: Vec<&Record> = self.records.iter().filter(|record| record.group == group).collect();
            xml += &format!("  <testsuite name=\"{}\" {}>\n", escaped(group), self.counts(&records));
            for record in records {
                let (case, method, seconds) = (escaped(&record.case), escaped(&record.method), record.seconds);
                xml += &format!("    <testcase classname=\"{case}\" name=\"{method}\" time=\"{seconds:.6}\"");
                let message = escaped(&format!("{}: {}", record.verdict.name(), record.detail));
                xml += &match self.element(record) {
                    Some(element) => format!("><{element} message=\"{message}\"/></testcase>\n"),
                    None => "/>\n".to_owned(),
                };
            }
            xml += "  </testsuite>\n";
        }
        xml + "</testsuites>\n"
    }

    fn element(&self, record: &Record) -> Option<&'static str> {
        match record.verdict {
            Verdict::Right => None,
            Verdict::Failed => Some("error"),
            _ if self.fails(record) => Some("failure"),
            _ => Some("skipped"),
        }
    }

    fn counts(&self, records: &[&Record]) -> String {
        let [failures, errors, skipped] = ["failure", "error", "skipped"]
            .map(|element| records.iter().filter(|record| self.element(record) == Some(element)).count());
        let (tests, seconds) = (records.len(), records.iter().fold(0.0, |sum, record| sum + record.seconds));
        format!(
            "tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\" skipped=\"{skipped}\" time=\"{seconds:.6}\""
        )
    }
}
