//! The groove templates of REAPER's SWS extension: three lines of header, and one for each step.

use swingscope_dsp::{
    TimeSignature,
    groove::{Groove, Written},
};

use super::{
    FoundGroove, GrooveQuery,
    written::{self, MOST_BARS, Position},
};
use crate::{Cause, text};

const HEADER: [&str; 3] = ["Version", "Number of beats in groove", "Groove"];
const MOST_BEATS: f64 = 4.0 * MOST_BARS as f64;

pub(super) fn begins(bytes: &[u8]) -> bool {
    let start = text::decode(&bytes[..bytes.len().min(64)]);
    start.is_ok_and(|start| start.trim_start().starts_with("Version:"))
}

/// The extension reads the beats as a whole number, so a bar of 7/8 is written twice.
pub(super) fn write(groove: &Groove) -> String {
    let quarters = groove.shape().quarters();
    let turns = (1..16).find(|&turns| (f64::from(turns) * quarters).fract() == 0.0).unwrap_or(16);
    let (beats, count) = (f64::from(turns) * quarters, turns as usize * groove.steps().len());
    let [version, length, positions] = HEADER;
    let mut text = format!("{version}: 1\n{length}: {beats}\n{positions}: {count} positions\n");
    for turn in 0..turns {
        for (place, step) in groove.places_quarters().zip(groove.steps()) {
            let place = (1e5 * (place + f64::from(turn) * quarters)).round() / 1e5 + 0.0;
            text += &format!("{place:.5} {:.3}\n", step.accent.unwrap_or(-1.0));
        }
    }
    text
}

pub(super) fn read(bytes: &[u8], query: &GrooveQuery) -> Result<FoundGroove, Cause> {
    let (mut beats, mut positions) = parse(bytes)?;
    if let Some(turns) = [4, 2].into_iter().find(|&turns| repeats(&positions, beats, turns)) {
        beats /= turns as f64;
        positions.truncate(positions.len() / turns);
    }
    let mut meters = meters().filter(|meter| (beats / meter.bar_quarters()).fract() == 0.0);
    let fills = |groove: &Groove| groove.shape().quarters() == beats;
    if let Some(groove) =
        meters.clone().find_map(|it| written::exact(&positions, it, query).filter(fills))
    {
        return Ok(FoundGroove { groove, chart: None, tempo: None, warnings: Vec::new() });
    }
    let meter = meters.next().ok_or(Cause::NoGroove("its beats make no whole bars"))?;
    let note = |&(place, accent): &Position| Written::new(place, None, accent.unwrap_or(1.0));
    let notes: Vec<_> = positions.iter().map(note).collect();
    written::estimated(&notes, (None, meter), (beats / meter.bar_quarters()) as u8, query)
}

/// The file states no meter, so it is the first of these that its steps fill.
fn meters() -> impl Iterator<Item = TimeSignature> + Clone {
    let beats = [4, 3, 5, 7].into_iter().chain((1..=32).rev());
    let meters =
        [4, 8, 16].into_iter().flat_map(move |note| beats.clone().map(move |it| (it, note)));
    meters.filter_map(|(beats, note)| TimeSignature::new(beats, note))
}

/// Whether it is so many `turns` of a groove that is no whole number of beats long.
fn repeats(positions: &[Position], beats: f64, turns: usize) -> bool {
    let (length, count) = (beats / turns as f64, positions.len() / turns);
    let is_same = |(a, b): (&Position, &Position)| (b.0 - a.0 - length).abs() < 1e-4 && a.1 == b.1;
    length.fract() != 0.0
        && count * turns == positions.len()
        && positions.iter().zip(&positions[count..]).all(is_same)
}

/// The number of beats, and the positions in order.
fn parse(bytes: &[u8]) -> Result<(f64, Vec<Position>), Cause> {
    let text = text::decode(bytes)?.replace("\r\n", "\n");
    let lines = (1..).zip(text.split(['\n', '\r'])).map(|(number, text)| Line { number, text });
    let mut lines = lines.filter(|line| !line.is_blank());
    let mut header = |name: &str, is_sound: fn(f64) -> bool, expected: &str| {
        let line = lines.next().ok_or(Cause::NoGroove("it ends before its positions begin"))?;
        let value = line.value_of(name).filter(|&value| is_sound(value));
        value.ok_or_else(|| line.lacks(&format!("\"{name}:\" and {expected}")))
    };
    let version = header(HEADER[0], |it| it == 0.0 || it == 1.0, "0 or 1")?;
    let beats =
        header(HEADER[1], |it| it > 0.0 && it <= MOST_BEATS, &format!("1 to {MOST_BEATS}"))?;
    let count = header(HEADER[2], |it| it >= 0.0, "the number of positions")?;

    let mut positions = Vec::new();
    for line in lines {
        let position = match (version, line.numbers().as_deref()) {
            (0.0, Some(&[place])) => (place, None),
            (0.0, _) => return Err(line.lacks("a place in quarter notes")),
            (_, Some(&[place, velocity])) if velocity <= 1.0 => {
                (place, (velocity >= 0.0).then_some(velocity as f32))
            }
            _ => return Err(line.lacks("a place in quarter notes and a velocity of at most 1")),
        };
        if !(-0.5..=beats).contains(&position.0) {
            return Err(line.lacks(&format!("a place within the groove's {beats} beats")));
        }
        positions.push(position);
    }
    positions.sort_by(|a, b| a.0.total_cmp(&b.0));
    match positions.len() {
        0 => Err(Cause::NoGroove("it has no positions")),
        len if len as f64 != count => {
            Err(Cause::NoGroove("it has more or fewer positions than its third line says"))
        }
        _ => Ok((beats, positions)),
    }
}

struct Line<'a> {
    number: usize,
    text: &'a str,
}

impl Line<'_> {
    fn is_blank(&self) -> bool {
        self.text.trim_start().starts_with('#') || fields(self.text).next().is_none()
    }

    fn numbers(&self) -> Option<Vec<f64>> {
        fields(self.text).map(number).collect()
    }

    /// The number after `name` and a colon.
    fn value_of(&self, name: &str) -> Option<f64> {
        let (key, value) = self.text.split_once(':')?;
        let is_named = fields(key).map(str::to_lowercase).eq(fields(name).map(str::to_lowercase));
        number(fields(value).next().filter(|_| is_named)?)
    }

    fn lacks(&self, expected: &str) -> Cause {
        let problem = format!("expected {expected}, but it says {}", text::quote(self.text));
        Cause::Line { number: self.number, problem }
    }
}

/// A comma parts two fields where points mark the decimals, and is a decimal mark elsewhere.
fn fields(text: &str) -> impl Iterator<Item = &str> {
    let has_points = text.contains('.');
    let parts =
        move |c: char| c.is_whitespace() || c == ';' || c == '"' || (c == ',' && has_points);
    text.split(parts).map(|field| field.trim_matches(',')).filter(|field| !field.is_empty())
}

fn number(field: &str) -> Option<f64> {
    field.replace(',', ".").replace('−', "-").parse().ok().filter(|it: &f64| it.is_finite())
}
