//! Lists of beat and tap times, as editors, spreadsheets and people save them.
//!
//! Where a file could be read in two ways it is refused, with the line and what to change.

mod mend;
mod table;
#[cfg(test)]
mod tests;

use std::path::Path;

use swingscope_dsp::{Beat, Tempo};

use self::table::{MILLISECONDS, Row, Table, has_word, names_time};
use crate::{Cause, Error, Warning, limits, text};

/// No bar is longer. A column that counts further numbers the beats of the whole piece.
const LONGEST_BAR: u32 = 32;
/// Unless their numbers show bars, times this far apart may be bar lines, and are taken to be.
const MAYBE_BARS_S: f64 = 1.45;
const BARS_S: f64 = 1.9;
/// Labels that never start again leave this doubt sooner, and settle it if each is 1.
const SLOW_BEAT_S: f64 = 0.95;

/// Reads beat times in seconds, one a line, each optionally followed by its number in the bar.
///
/// Beats that a tracker has missed are filled in, and times between the beats are left out.
pub fn read_and_mend_beats(path: &Path) -> Result<(Vec<Beat>, Vec<Warning>), Error> {
    read(path).and_then(|bytes| parse_beats(&bytes)).map_err(|cause| cause.of(path))
}

/// Reads tap times in seconds, one a line and in order. Other columns are ignored.
pub fn read_taps(path: &Path) -> Result<Vec<f64>, Error> {
    read(path).and_then(|bytes| parse_taps(&bytes)).map_err(|cause| cause.of(path))
}

fn read(path: &Path) -> Result<Vec<u8>, Cause> {
    text::read(path)?.ok_or(Cause::NotText)
}

fn parse_taps(bytes: &[u8]) -> Result<Vec<f64>, Cause> {
    let table = Table::parse(bytes)?;
    let times = times(&table, time_column(&table)?)?;
    // Taps may be sparser than beats, but a minute apart they are in the wrong unit.
    check_pace(&table, &times, |step_s| step_s < 60.0)?;
    Ok(times)
}

fn parse_beats(bytes: &[u8]) -> Result<(Vec<Beat>, Vec<Warning>), Cause> {
    let table = Table::parse(bytes)?;
    let column = time_column(&table)?;
    let times = times(&table, column)?;
    if let Some(index) = times.windows(2).position(|pair| pair[0] == pair[1]) {
        return Err(table.rows[index + 1].problem("this beat is listed twice".into()));
    }
    let step_s = check_pace(&table, &times, |step_s| Tempo::new(60.0 / step_s).is_some())?;
    let numbers = (0..table.columns())
        .filter(|&other| other != column.index)
        .find_map(|other| numbers_in_bar(&table.rows, other))
        .unwrap_or_else(|| vec![None; times.len()]);
    let shows_bars = numbers.windows(2).any(|pair| pair[1] < pair[0]);
    let is_first = |column| table.rows.iter().all(|row| count(row.field(column)) == Some(1));
    let all_begin_bars = (0..table.columns()).any(is_first);
    if !shows_bars && step_s > if all_begin_bars { SLOW_BEAT_S } else { BARS_S } {
        let problem = "the times are a bar apart, like a list of downbeats; list every beat, \
                       or give --bpm with --first-beat";
        return Err(table.rows[1].problem(problem.into()));
    }
    let beats = times.into_iter().zip(numbers).map(|(time_s, number)| Beat { time_s, number });
    let (beats, mut warnings) = mend::mend(&beats.collect::<Vec<_>>(), &table.rows);
    let has_labels = table.columns() > 1;
    let may_be_bars = step_s > if has_labels { SLOW_BEAT_S } else { MAYBE_BARS_S };
    warnings.extend((may_be_bars && !shows_bars).then_some(Warning::MaybeBars));
    Ok((beats, warnings))
}

#[derive(Clone, Copy)]
struct TimeColumn {
    index: usize,
    unit_s: f64,
}

/// The column that the header calls a time. Failing that the first, unless it numbers the rows or
/// names the recording.
fn time_column(table: &Table) -> Result<TimeColumn, Cause> {
    let title = |index| table.header.as_ref().map_or("", |header| header.field(index));
    let named = (0..table.columns()).find(|&index| names_time(title(index)));
    let has_time = |index| table.rows.iter().any(|row| seconds(row.field(index)).is_some());
    let is_label = !has_time(0) && has_time(1);
    let index = named.unwrap_or_else(|| usize::from(is_label || first_column_counts(&table.rows)));
    let is_counted = has_word(title(index), &["sample", "samples", "frame", "frames", "ticks"]);
    if let Some(header) = table.header.as_ref().filter(|_| is_counted) {
        return Err(header.problem("the times are not in seconds; export them in seconds".into()));
    }
    Ok(TimeColumn { index, unit_s: if has_word(title(index), &MILLISECONDS) { 1e-3 } else { 1.0 } })
}

/// Whether whole numbers come first, and rising times with fractions second.
fn first_column_counts(rows: &[Row]) -> bool {
    let second: Option<Vec<f64>> = rows.iter().map(|row| seconds(row.field(1))).collect();
    rows.iter().all(|row| row.field(0).parse::<u32>().is_ok())
        && second.is_some_and(|times| times.is_sorted() && times.iter().any(|t| t.fract() != 0.0))
        && numbers_in_bar(rows, 1).is_none()
}

fn times(table: &Table, column: TimeColumn) -> Result<Vec<f64>, Cause> {
    let mut times: Vec<f64> = Vec::with_capacity(table.rows.len());
    for row in &table.rows {
        let field = row.field(column.index);
        let problem = |what: &str| row.problem(format!("{} {what}", text::quote(field)));
        let time_s = seconds(field).ok_or_else(|| problem(why_no_time(field)))?;
        let time_s = time_s * column.unit_s;
        if time_s.abs() > limits::LENGTH_S {
            return Err(problem("is too large for a time in seconds"));
        }
        if times.last().is_some_and(|&last_s| time_s < last_s) {
            return Err(problem("is earlier than the time before it; list the times in order"));
        }
        times.push(time_s);
    }
    if times.len() < 2 { Err(Cause::TooFewTimes) } else { Ok(times) }
}

fn why_no_time(field: &str) -> &'static str {
    let is_in_parts = |marks: &[char], least| {
        field.split(marks).count() >= least
            && field.split(marks).all(|it| it.trim().parse::<u32>().is_ok())
    };
    if is_in_parts(&['.', '|'], 3) || is_in_parts(&['|'], 2) {
        "is a place in bars and beats; export the times in seconds"
    } else if is_in_parts(&[':', ';'], 4) {
        "is a timecode in frames; export the times in seconds"
    } else {
        "is not a time in seconds"
    }
}

/// The typical step of the times. One that is not `plausible` is how a wrong unit shows.
fn check_pace(table: &Table, times: &[f64], plausible: fn(f64) -> bool) -> Result<f64, Cause> {
    let mut steps: Vec<(f64, usize)> = times.windows(2).map(|t| t[1] - t[0]).zip(1..).collect();
    steps.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (step_s, index) = steps[(steps.len() - 1) / 2];
    if plausible(step_s) {
        return Ok(step_s);
    }
    let problem = format!(
        "the times are {step_s:.3} s apart, which is no tempo; list every beat, in seconds"
    );
    Err(table.rows[index].problem(problem))
}

/// Reads `61.5`, `61,5`, `61.5 s`, `1:01.5` or `0:01:01.5`.
fn seconds(field: &str) -> Option<f64> {
    let field = field.strip_suffix('s').unwrap_or(field).trim_end().replace(',', ".");
    let mut parts = field.rsplit(':');
    let mut total: f64 = parts.next()?.replace('−', "-").parse().ok()?;
    for unit_s in [60.0, 3600.0] {
        total += unit_s * f64::from(parts.next().map_or(Some(0), |part| part.parse::<u16>().ok())?);
    }
    (total.is_finite() && parts.next().is_none()).then_some(total)
}

/// The column as numbers in the bar, if it mostly counts up and starts again.
fn numbers_in_bar(rows: &[Row], column: usize) -> Option<Vec<Option<u8>>> {
    let counts: Vec<Option<u32>> = rows.iter().map(|row| count(row.field(column))).collect();
    let (first, last) = (*counts.iter().flatten().min()?, *counts.iter().flatten().max()?);
    // Some files mark the downbeats and nothing else.
    let ones = counts.iter().filter(|&&count| count == Some(1)).count();
    if last == 1 && (counts.contains(&None) || (first == 0 && 2 * ones < counts.len())) {
        return Some(counts.iter().map(|&count| (count == Some(1)).then_some(1)).collect());
    }
    let follows = |pair: &&[Option<u32>]| match **pair {
        [Some(before), Some(next)] => {
            next == before.wrapping_add(1) || (next <= 1 && next < before)
        }
        _ => false,
    };
    let counts_up = 2 * counts.windows(2).filter(follows).count() >= counts.len();
    let from_one = |count: u32| (count + u32::from(first == 0)) as u8;
    // Otherwise it numbers the rows.
    let starts_again = !counts.is_sorted() || counts.len() <= 4;
    (last <= LONGEST_BAR && counts_up && starts_again)
        .then(|| counts.iter().map(|count| count.map(from_one)).collect())
}

/// Reads `3`, `3.0`, or the beat of Sonic Visualiser's `bar.beat`.
fn count(field: &str) -> Option<u32> {
    match field.split_once(['.', ',', ':']) {
        None => field.parse().ok(),
        Some((bar, beat)) => match seconds(field) {
            Some(whole) if whole.fract() == 0.0 && !field.contains(':') => Some(whole as u32),
            _ => bar.parse::<u32>().and(beat.parse()).ok(),
        },
    }
}
