//! Rows of CSV (RFC 4180) in which a user's text stays text when a spreadsheet opens it.

use std::fmt;

use csv::{
    QuoteStyle::{Always, Necessary},
    WriterBuilder,
};

/// One field of a row.
#[derive(Clone, Copy, Debug)]
pub enum Cell<'a> {
    /// Any text, such as a file's or a take's name.
    Text(&'a str),
    /// A number and its decimal places. `None` leaves the field empty.
    Number(Option<f64>, usize),
}

/// One line of CSV, with its line end.
///
/// ```
/// use swingscope_files::csv::{Cell, row};
///
/// let cells = [Cell::Text("=1+1"), Cell::Number(Some(-1.5), 2), Cell::Number(None, 2)];
/// assert_eq!(row(cells), "\"'=1+1\",-1.50,\n");
/// ```
pub fn row<'a>(cells: impl IntoIterator<Item = Cell<'a>>) -> String {
    let fields: Vec<String> = cells.into_iter().map(|cell| cell.to_string()).collect();
    fields.join(",") + "\n"
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Number(Some(value), places) if value.is_finite() => write!(f, "{value:.places$}"),
            Self::Number(..) | Self::Text("") => Ok(()),
            Self::Text(text) => write_text(text, f),
        }
    }
}

fn write_text(text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    // Quotes do not stop a spreadsheet from running a formula; a leading apostrophe does.
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    // Semicolons and tabs separate fields in some locales.
    let style = if is_formula || text.contains([';', '\t']) { Always } else { Necessary };
    let mut writer = WriterBuilder::new().quote_style(style).from_writer(Vec::new());
    let field = if is_formula { format!("'{text}") } else { text.to_owned() };
    writer.write_record([field]).map_err(|_| fmt::Error)?;
    let record = writer.into_inner().map_err(|_| fmt::Error)?;
    f.write_str(&String::from_utf8_lossy(&record[..record.len() - 1]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_quoted_where_needed_and_never_starts_a_formula() {
        for (text, field) in [
            ("Größe 1.wav", "Größe 1.wav"),
            ("a,\"b\"\n", "\"a,\"\"b\"\"\n\""),
            ("a;=1", "\"a;=1\""),
            ("-take", "\"'-take\""),
            ("\t@SUM(A1)", "\"'\t@SUM(A1)\""),
        ] {
            assert_eq!(Cell::Text(text).to_string(), field);
        }
    }
}
