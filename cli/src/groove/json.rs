//! A groove as JSON. docs/groove.md describes every field.

use std::{collections::BTreeMap, path::Path};

use serde::Serialize;
use swingscope_dsp::{groove::Cell, hits::Drum};
use swingscope_files::FoundGroove;

use super::{cell, ms, swing};
use crate::json::{self, round};

#[derive(Serialize)]
struct GrooveJson {
    file: String,
    bpm: Option<f64>,
    meter: String,
    grid: u8,
    bars: u8,
    ratio: f64,
    percent: f64,
    logic: Option<char>,
    cubase: Option<u8>,
    mpc: Option<u8>,
    steps: Vec<StepJson>,
}

#[derive(Serialize)]
struct StepJson {
    #[serde(flatten)]
    kit: CellJson,
    played: bool,
    drums: BTreeMap<Drum, Option<CellJson>>,
}

#[derive(Serialize)]
struct CellJson {
    place: f64,
    offset_ms: Option<f64>,
    accent: Option<f64>,
    spread_ms: Option<f64>,
    rate: Option<f64>,
}

pub(super) fn line(path: &Path, found: &FoundGroove) -> String {
    let (shape, (ratio, hosts)) = (found.groove.shape(), swing(found));
    let cell_json = |index, offset: f64, accent: Option<f32>, cell: Option<Cell>| CellJson {
        place: round(shape.straight_quarters(index) + offset, 5),
        offset_ms: ms(found, offset).map(|ms| round(ms, 2)),
        accent: accent.map(|accent| round(accent.into(), 3)),
        spread_ms: cell.and_then(|cell| cell.spread_ms).map(|ms| round(ms, 2)),
        rate: found.chart.as_ref().map(|_| round(cell.map_or(0.0, |cell| cell.rate.into()), 2)),
    };
    let steps = found.groove.steps().iter().enumerate().map(|(index, step)| {
        let drum = |&drum: &Drum| {
            let json = |it: Cell| cell_json(index, it.offset_quarters, Some(it.accent), Some(it));
            (drum, cell(found, Some(drum), index).map(json))
        };
        StepJson {
            kit: cell_json(
                index,
                step.offset_quarters.into(),
                step.accent,
                cell(found, None, index),
            ),
            played: !step.is_assumed,
            drums: Drum::ALL.iter().map(drum).collect(),
        }
    });
    json::line(&GrooveJson {
        file: path.display().to_string(),
        bpm: found.tempo.map(|tempo| round(tempo.bpm(), 2)),
        meter: shape.meter().to_string(),
        grid: shape.grid().division(),
        bars: shape.bars(),
        ratio: round(ratio.value(), 4),
        percent: round(ratio.percent(), 2),
        logic: hosts.logic,
        cubase: hosts.cubase,
        mpc: hosts.mpc,
        steps: steps.collect(),
    })
}
