//! One file's line of `--json`.

use std::path::Path;

use serde::{Serialize, Serializer};
use swingscope_dsp::meter::{Bar, DrumReading, Frame};
use swingscope_files::Examined;

use crate::json::{self, GuessJson, ReadingJson, round};

#[derive(Serialize)]
struct FileJson {
    file: String,
    bpm: Option<f64>,
    #[serde(flatten)]
    guess: GuessJson,
    #[serde(flatten)]
    overall: ReadingJson,
    duration_s: f64,
    first_downbeat_s: Option<f64>,
    warnings: Vec<String>,
    #[serde(serialize_with = "by_name")]
    drums: Vec<(&'static str, DrumJson)>,
    frames: Vec<FrameJson>,
    bars: Vec<BarJson>,
}

#[derive(Serialize)]
struct DrumJson {
    hits: u64,
    lag_ms: Option<f64>,
    ratio: Option<f64>,
}

/// An object whose fields keep their order.
fn by_name<S: Serializer>(drums: &[(&str, DrumJson)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(drums.iter().map(|(name, drum)| (name, drum)))
}

#[derive(Serialize)]
struct FrameJson {
    end_s: f64,
    #[serde(flatten)]
    window: ReadingJson,
    recent: ReadingJson,
    take: ReadingJson,
}

#[derive(Serialize)]
struct BarJson {
    start_s: f64,
    #[serde(flatten)]
    reading: ReadingJson,
}

pub(super) fn line(path: &Path, examined: &Examined) -> String {
    let Examined { analyzed, drums, guess, .. } = examined;
    let report = &analyzed.report;
    let frame = |frame: &Frame| FrameJson {
        end_s: round(frame.end_s, 3),
        window: frame.readings.window.into(),
        recent: frame.readings.recent.into(),
        take: frame.readings.take.into(),
    };
    let bar = |bar: &Bar| BarJson { start_s: round(bar.start_s, 3), reading: bar.reading.into() };
    let drum = |drum: &DrumReading| DrumJson {
        hits: drum.hits,
        lag_ms: drum.lag_ms.map(|lag_ms| round(lag_ms, 2)),
        ratio: drum.reading.map(|reading| round(reading.ratio.value(), 4)),
    };
    json::line(&FileJson {
        file: path.display().to_string(),
        bpm: report.tempo.map(|tempo| round(tempo.bpm(), 3)),
        guess: (*guess).into(),
        overall: report.overall.into(),
        duration_s: round(report.duration_s, 6),
        first_downbeat_s: analyzed.first_downbeat_s.map(|time_s| round(time_s, 3)),
        warnings: analyzed.warnings.iter().map(ToString::to_string).collect(),
        drums: drums.iter().map(|reading| (reading.drum.name(), drum(reading))).collect(),
        frames: report.frames.iter().map(frame).collect(),
        bars: report.bars.iter().map(bar).collect(),
    })
}
