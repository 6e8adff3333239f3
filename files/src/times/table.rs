//! Text in any common encoding and with any common separator, as rows of fields.

use crate::{Cause, text::decode};

/// Words in a column's title that mark it as the times.
const TIME: [&str; 9] =
    ["time", "times", "timestamp", "seconds", "sec", "secs", "s", "start", "onset"];
pub(super) const MILLISECONDS: [&str; 4] = ["ms", "msec", "millis", "milliseconds"];

/// The lines of a file that hold data, and the line of titles above them.
pub(super) struct Table {
    pub(super) header: Option<Row>,
    pub(super) rows: Vec<Row>,
}

pub(super) struct Row {
    /// The line in the file, from 1.
    pub(super) number: usize,
    fields: Vec<String>,
}

impl Row {
    /// The field, trimmed and unquoted; empty if the row is too short.
    pub(super) fn field(&self, index: usize) -> &str {
        self.fields.get(index).map_or("", String::as_str)
    }

    pub(super) fn problem(&self, problem: String) -> Cause {
        Cause::Line { number: self.number, problem }
    }
}

impl Table {
    pub(super) fn parse(bytes: &[u8]) -> Result<Self, Cause> {
        let text = decode(bytes)?.replace("\r\n", "\n").replace('\r', "\n");
        let mut lines = records(&text);
        // REAPER calls its first column `#`.
        let is_titles = |line: &str| {
            let rest = line.trim_start().strip_prefix('#').map(|it| it.trim_start_matches(' '));
            rest.is_some_and(|rest| rest.starts_with([',', ';', '\t'])) && names_time(line)
        };
        lines.retain(|(_, line)| has_content(line) || is_titles(line));
        let first = lines.iter().position(|(_, line)| is_data(line)).ok_or(Cause::TooFewTimes)?;
        // All that follows a header is data, so that a spoilt first row is reported, not skipped.
        let titled = lines[..first].iter().rposition(|(_, line)| names_time(line));
        let is_row = |&(_, line): &(usize, &str)| line.contains([',', ';', '\t']);
        let first = titled.filter(|&at| is_row(&lines[at])).map_or(first, |at| at + 1);
        let (header, data) = (lines[..first].last(), &lines[first..]);
        let separator = separator(header.map(|&(_, line)| line), data)?;
        let row = |&(number, line): &(usize, &str)| Row { number, fields: split(line, separator) };
        let rows: Vec<Row> = data.iter().map(row).collect();
        // A line with fewer fields than the data is a title, and says nothing of the columns.
        let header = header.map(row).filter(|header| header.fields.len() >= rows[0].fields.len());
        Ok(Self { header, rows })
    }

    pub(super) fn columns(&self) -> usize {
        /// Bounds the search for a column; no export has more.
        const MOST: usize = 32;
        self.rows.iter().map(|row| row.fields.len()).max().unwrap_or(0).min(MOST)
    }
}

/// Each line with its number. A quoted cell may hold line breaks, but a stray quote hides no rows.
fn records(text: &str) -> Vec<(usize, &str)> {
    let is_edge = |byte: Option<&u8>| byte.is_none_or(|byte| b",;\t\n".contains(byte));
    let (bytes, mut records) = (text.as_bytes(), Vec::new());
    let (mut number, mut start, mut at) = (1, 0, 0);
    while at <= bytes.len() {
        match bytes.get(at) {
            Some(b'"') if at == 0 || is_edge(bytes.get(at - 1)) => {
                let end = closing_quote(bytes, at + 1);
                at = end.filter(|end| is_edge(bytes.get(end + 1))).unwrap_or(at);
            }
            None | Some(b'\n') => {
                let record = &text[start..at];
                records.push((number, record));
                (number, start) = (number + record.split('\n').count(), at + 1);
            }
            _ => {}
        }
        at += 1;
    }
    records
}

/// The first quote from `at` on that is not doubled.
fn closing_quote(bytes: &[u8], mut at: usize) -> Option<usize> {
    /// No label is longer.
    const MOST_BYTES: usize = 4096;
    let bytes = &bytes[..bytes.len().min(at + MOST_BYTES)];
    loop {
        at += bytes.get(at..)?.iter().position(|&byte| byte == b'"')?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

pub(super) fn names_time(title: &str) -> bool {
    has_word(title, &TIME) || has_word(title, &MILLISECONDS)
}

pub(super) fn has_word(title: &str, words: &[&str]) -> bool {
    title.to_lowercase().split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word))
}

/// False for blank lines, a spreadsheet's empty rows, comments and Audacity's frequency lines.
fn has_content(line: &str) -> bool {
    (!line.trim_start().starts_with(['#', '\\']) || is_missing_number(line))
        && !line.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '"'))
}

/// Whether the line opens with what programs write in place of a number.
fn is_missing_number(line: &str) -> bool {
    let field = line.split([',', ';', '\t']).next().unwrap_or(line).trim().to_ascii_uppercase();
    let is_sheet_error =
        field.starts_with('#') && field.ends_with(['!', '?']) && !field.contains(' ');
    is_sheet_error || ["#N/A", "N/A", "NA", "NAN", "INF"].contains(&field.as_str())
}

/// Whether any field begins like a number. A mistyped first time is then reported, not skipped as
/// a header.
fn is_data(line: &str) -> bool {
    is_missing_number(line)
        || line.split([',', ';', '\t']).any(|field| {
            let field = field.trim().trim_start_matches(['"', '\'', '+', '-', '−', '.']);
            field.starts_with(char::is_numeric)
        })
}

/// The character between fields; a space stands for any run of white space.
fn separator(header: Option<&str>, data: &[(usize, &str)]) -> Result<char, Cause> {
    // What follows the first field decides, since a label may hold anything.
    let parts_first = |line: &str, separator: char| {
        let fields = split(line.trim(), separator);
        let is_cell = |field: &str| {
            !(field.contains([';', '\t']) || (field.contains(',') && field.contains('.')))
        };
        fields.len() > 1 && is_cell(&fields[0])
    };
    let used = |separator| data.iter().any(|(_, line)| parts_first(line, separator));
    if let Some(separator) = ['\t', ';'].into_iter().find(|&separator| used(separator)) {
        return Ok(separator);
    }
    if !used(',') {
        return Ok(' ');
    }
    comma_or_space(header, data)
}

/// Tells commas that part fields from decimal marks, as in `1,5`.
fn comma_or_space(header: Option<&str>, data: &[(usize, &str)]) -> Result<char, Cause> {
    let is_digits = |text: &str| text.trim_start_matches('-').bytes().all(|b| b.is_ascii_digit());
    let first_words = || {
        let words = data.iter().map(|&(number, line)| (number, line.split_whitespace().next()));
        words.filter_map(|(number, word)| Some((number, word?.split_once(',')?)))
    };
    let could_be_decimal = first_words().next().is_some()
        && first_words().all(|(_, (whole, rest))| {
            is_digits(whole) && !rest.is_empty() && rest.split(',').all(is_digits)
        });
    if !could_be_decimal {
        return Ok(',');
    }
    let titles = header.map(|header| split(header, ',').len());
    // What follows the comma could be numbers in the bar.
    let counts = first_words().all(|(_, (_, rest))| rest.len() == 1 && rest != "0")
        && first_words()
            .zip(first_words().skip(1))
            .all(|((_, (_, a)), (_, (_, b)))| b == "1" || b.as_bytes()[0] == a.as_bytes()[0] + 1);
    let doubtful = first_words().find(|(_, (_, rest))| counts || rest.contains(','));
    match doubtful {
        Some((_, (_, rest))) if titles == Some(rest.split(',').count() + 1) => Ok(','),
        Some((number, _)) => Err(Cause::Line {
            number,
            problem: "a comma here could be a decimal mark or part two columns; \
                      write decimal points, or part the columns with tabs or semicolons"
                .into(),
        }),
        // Whole milliseconds beside another number, as the header says.
        None if titles > Some(1)
            && header.is_some_and(|header| has_word(header, &MILLISECONDS)) =>
        {
            Ok(',')
        }
        None => Ok(' '),
    }
}

fn split(line: &str, separator: char) -> Vec<String> {
    let mut quoted = false;
    let parts = line.split(|c: char| {
        quoted ^= c == '"';
        !quoted && (c == separator || (separator == ' ' && c.is_whitespace()))
    });
    let fields = parts.map(|part| part.trim().trim_matches(['"', '\'']).trim().to_owned());
    fields.filter(|field| separator != ' ' || !field.is_empty()).collect()
}
