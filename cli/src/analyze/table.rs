//! The table of readings: aligned for people, or as CSV.

use std::path::Path;

use clap::ValueEnum;
use swingscope_dsp::{
    Tempo,
    meter::{Feel, Reading},
};
use swingscope_files::{
    Analyzed,
    csv::{self, Cell},
};

use crate::console;

#[derive(Clone, Copy, Default, ValueEnum)]
pub(super) enum Per {
    /// A whole file
    #[default]
    File,
    /// A 16 s window; they lie a second apart
    Frame,
    /// A bar
    Bar,
}

struct Row {
    /// The first downbeat of a file, the end of a frame or the start of a bar.
    time_s: Option<f64>,
    tempo: Option<Tempo>,
    reading: Option<Reading>,
}

pub(super) fn titles(per: Per, as_csv: bool) -> String {
    let (field, title) = match per {
        Per::File => ("first_downbeat_s", "Bar one"),
        Per::Frame => ("end_s", "Until"),
        Per::Bar => ("start_s", "From"),
    };
    if as_csv {
        format!("file,bpm,grid,swing,ratio,percent,feel,ratio_low,ratio_high,spread_ms,{field}\n")
    } else {
        align(["Ratio", "Percent", "Feel", "95 % within", "Spread", "Grid", "BPM", title, "File"])
    }
}

pub(super) fn rows(path: &Path, analyzed: &Analyzed, per: Per, as_csv: bool) -> String {
    let report = &analyzed.report;
    let part = |time_s, reading: Option<Reading>| {
        let tempo = reading.map(|reading| reading.tempo).or(report.tempo);
        Row { time_s: Some(time_s), tempo, reading }
    };
    let rows: Vec<Row> = match per {
        Per::File => {
            let time_s = analyzed.first_downbeat_s;
            vec![Row { time_s, tempo: report.tempo, reading: report.overall }]
        }
        Per::Frame => report.frames.iter().map(|f| part(f.end_s, f.readings.window)).collect(),
        Per::Bar => report.bars.iter().map(|bar| part(bar.start_s, bar.reading)).collect(),
    };
    if rows.is_empty() {
        console::warn(path, "it has no bars; give --bpm with --first-beat, or --beats");
    }
    let name = path.display().to_string();
    rows.iter().map(|row| if as_csv { row.csv(&name) } else { row.text(&name) }).collect()
}

impl Row {
    fn csv(&self, name: &str) -> String {
        let Self { time_s, tempo, reading } = *self;
        let interval = reading.and_then(|reading| reading.interval);
        csv::row([
            Cell::Text(name),
            Cell::Number(tempo.map(Tempo::bpm), 2),
            Cell::Number(reading.map(|reading| reading.grid.division().into()), 0),
            Cell::Text(if reading.is_some_and(|r| r.swings()) { "true" } else { "false" }),
            Cell::Number(reading.map(|reading| reading.ratio.value()), 4),
            Cell::Number(reading.map(|reading| reading.ratio.percent()), 2),
            Cell::Text(reading.map_or("", |reading| feel_name(reading.feel))),
            Cell::Number(interval.map(|(low, _)| low.value()), 4),
            Cell::Number(interval.map(|(_, high)| high.value()), 4),
            Cell::Number(reading.and_then(|reading| reading.spread_ms), 2),
            Cell::Number(time_s, 3),
        ])
    }

    fn text(&self, name: &str) -> String {
        let Self { time_s, tempo, reading } = *self;
        let no_reading = if tempo.is_some() { "no reading" } else { "no tempo" };
        let interval = reading.and_then(|reading| reading.interval);
        let cells = [
            reading.map(|reading| reading.ratio.to_string()),
            reading.map(|reading| format!("{:.1} %", reading.ratio.percent())),
            Some(reading.map_or(no_reading, |reading| feel_name(reading.feel)).to_owned()),
            interval.map(|(low, high)| format!("{:.2} to {:.2}", low.value(), high.value())),
            reading.and_then(|reading| reading.spread_ms).map(|ms| format!("{ms:.1} ms")),
            reading.map(|reading| reading.grid.to_string()),
            tempo.map(|tempo| format!("{:.1}", tempo.bpm())),
            time_s.map(|time_s| format!("{time_s:.2} s")),
            Some(console::one_line(name)),
        ];
        align(cells.each_ref().map(|cell| cell.as_deref().unwrap_or("-")))
    }
}

/// The name comes last, so that rows line up without waiting for the longest.
fn align([ratio, percent, feel, interval, spread, grid, bpm, time, name]: [&str; 9]) -> String {
    format!(
        "{ratio:>6}  {percent:>7}  {feel:<10}  {interval:<12}  {spread:>7}  {grid:<4}  {bpm:>5}  \
         {time:>8}  {name}\n"
    )
}

fn feel_name(feel: Feel) -> &'static str {
    match feel {
        Feel::Pushed => "pushed",
        Feel::Straight => "straight",
        Feel::Swing => "swing",
        Feel::Triplets => "triplets",
    }
}
