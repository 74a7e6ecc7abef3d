//! Rows of text, for a terminal, a page or a spreadsheet.

use verispline_formats::parse_number;

use crate::report::{escaped, printable};

pub(crate) struct Table {
    title: String,
    /// The first holds the headings. All have one length.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub(crate) fn new(
        title: impl Into<String>,
        headings: &[&str],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Table {
        let headings = headings.iter().map(|heading| (*heading).to_owned()).collect();
        Table { title: title.into(), rows: [headings].into_iter().chain(rows).collect() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rows.len() == 1
    }

    pub(crate) fn to_text(&self) -> String {
        let rows: Vec<Vec<String>> =
            self.rows.iter().map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(80);
        let mut text = format!("{}:\n", printable(&self.title));
        for row in &rows {
            let cell = |(column, cell): (usize, &String)| match column {
                0 => format!("  {cell:<0$}", width(0)),
                _ => format!("  {cell:>0$}", width(column)),
            };
            text += row.iter().enumerate().map(cell).collect::<String>().trim_end();
            text.push('\n');
        }
        text
    }

    pub(crate) fn to_html(&self) -> String {
        let row = |(index, row): (usize, &Vec<String>)| {
            let tag = if index == 0 { "th" } else { "td" };
            let cells: Vec<String> = row.iter().map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell))).collect();
            format!("<tr>{}</tr>\n", cells.concat())
        };
        let rows: String = self.rows.iter().enumerate().map(row).collect();
        format!("<h2>{}</h2>\n<div class=\"wide\"><table>\n{rows}</table></div>\n", escaped(&self.title))
    }

    /// RFC 4180. Text that a spreadsheet would take for a formula gets an apostrophe before it.
    pub(crate) fn to_csv(&self) -> String {
        let cell = |cell: &String| {
            let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']) && parse_number(cell).is_err();
            let text = format!("{}{}", if is_formula { "'" } else { "" }, printable(cell));
            if text.contains([',', '"', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
        };
        self.rows.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(",") + "\r\n").collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        let table = Table::new("t", &["a", "b", "c"], [["=1+1", "-1e-3", "<i>\"x\",\n"].map(String::from).to_vec()]);
        assert_eq!(table.to_csv(), "a,b,c\r\n'=1+1,-1e-3,\"<i>\"\"x\"\",\\n\"\r\n");
        assert!(table.to_html().contains("<td>&lt;i&gt;&quot;x&quot;,\\n</td>"));
    }
}
