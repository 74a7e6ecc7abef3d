//! The results of a study, in every form that they are handed out.

use std::fmt;

use serde_json::Value;

use crate::figure::Figure;
use crate::report::{escaped, printable};
use crate::table::Table;

const STYLE: &str = "\
body { margin: 0 auto; padding: 16px 24px; max-width: 900px; font: 15px/1.45 system-ui, sans-serif; color: #141c30; background: #fff; }
h1 { font-size: 22px; } h2 { margin: 26px 0 6px; font-size: 16px; } h1, p, dd, pre { overflow-wrap: anywhere; }
.wide { overflow-x: auto; } table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 8px; border-bottom: 1px solid #e3e6eb; text-align: right; } th { color: #5b6575; font-weight: 500; }
th:first-child, td:first-child { text-align: left; } figure { margin: 26px 0; } svg { max-width: 100%; height: auto; }
figcaption, dt { color: #5b6575; font-size: 14px; } dl { display: grid; grid-template-columns: auto 1fr; gap: 2px 16px; }
dd { margin: 0; } pre { padding: 12px; white-space: pre-wrap; font-size: 13px; background: #f4f6f8; }";

/// Tables and figures, with what is needed to repeat them. It displays as the tables.
pub struct Presentation {
    pub(crate) title: String,
    pub(crate) comment: String,
    /// The version, backends, seed, machine and so on.
    pub(crate) facts: Vec<(&'static str, String)>,
    pub(crate) tables: Vec<Table>,
    pub(crate) figures: Vec<Figure>,
    /// Every measurement.
    pub(crate) data: Table,
    pub(crate) json: Value,
    /// The study file, if there is one.
    pub(crate) source: Option<String>,
}

impl Presentation {
    /// Everything, as one object.
    pub fn to_json(&self) -> &Value {
        &self.json
    }

    /// A row for each problem and method.
    pub fn to_csv(&self) -> String {
        self.data.to_csv()
    }

    /// Each figure as SVG, with a name for its file.
    pub fn to_svgs(&self) -> Vec<(String, String)> {
        let facts: Vec<String> = self.facts.iter().map(|(name, fact)| format!("{name}: {fact}")).collect();
        self.figures.iter().map(|figure| (format!("{}.svg", figure.name), figure.to_svg(&facts.join("; ")))).collect()
    }

    /// One page, which loads nothing and runs nothing.
    pub fn to_html(&self) -> String {
        let (title, comment) = (escaped(&self.title), escaped(&self.comment));
        let mut page = format!(
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n<title>{title}</title>\n\
             <style>{STYLE}</style>\n<h1>{title}</h1>\n<p>{comment}</p>\n"
        );
        let mut tables = self.tables.iter().filter(|table| !table.is_empty()).map(Table::to_html);
        page.extend(tables.next());
        for figure in &self.figures {
            page += &format!(
                "<figure>{}<figcaption>{}</figcaption></figure>\n",
                figure.to_svg(""),
                escaped(&figure.caption)
            );
        }
        page.extend(tables);
        page += "<h2>To repeat this</h2>\n<dl>\n";
        page.extend(self.facts.iter().map(|(name, fact)| format!("<dt>{name}</dt><dd>{}</dd>\n", escaped(fact))));
        page += "</dl>\n";
        if let Some(source) = &self.source {
            let lines: Vec<String> = source.lines().map(|line| escaped(&line.replace('\t', "  "))).collect();
            page += &format!("<pre>{}</pre>\n", lines.join("\n"));
        }
        page + "</html>\n"
    }
}

impl fmt::Display for Presentation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", printable(&self.title))?;
        self.tables
            .iter()
            .filter(|table| !table.is_empty())
            .try_for_each(|table| write!(out, "\n{}", table.to_text()))?;
        self.facts.iter().try_for_each(|(name, fact)| write!(out, "\n{name}: {}", printable(fact)))
    }
}
