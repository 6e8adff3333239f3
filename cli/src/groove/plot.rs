//! A groove as a drum machine's steps: a block for each bar, and in it a row for each drum.

use std::path::Path;

use swingscope_dsp::hits::Drum;
use swingscope_files::FoundGroove;

use super::{cell, describe, ms, swing};
use crate::{
    console,
    json::round,
    svg::{ACCENT, INK, MAIN, MUTED, RULE, Svg},
};

const WIDTH: f64 = 880.0;
const LEFT: f64 = 84.0;
const RIGHT: f64 = WIDTH - 24.0;
const TOP: f64 = 76.0;
const ROW: f64 = 34.0;
/// Room for the counts above a block, and for the kit's offsets below it.
const MARGINS: f64 = 58.0;

pub(super) fn draw(path: &Path, found: &FoundGroove) -> String {
    let shape = found.groove.shape();
    let is_heard =
        |drum: &Drum| (0..shape.steps()).any(|it| cell(found, Some(*drum), it).is_some());
    let drums = [Drum::Cymbal, Drum::Snare, Drum::Tom, Drum::Kick].into_iter().filter(is_heard);
    let rows: Vec<_> = drums.map(Some).chain([None]).collect();
    let block = ROW * rows.len() as f64 + MARGINS;
    let height = TOP + block * f64::from(shape.bars()) + 24.0;

    let name = path.file_name().unwrap_or(path.as_os_str()).display();
    let mut svg = Svg::new(&name.to_string(), (WIDTH, height), LEFT);
    let (ratio, hosts) = swing(found);
    svg.text(
        (LEFT, 54.0),
        "start",
        13.0,
        MUTED,
        &format!("{}. Swing {}: {hosts}", describe(found), console::swing(ratio)),
    );
    for bar in 0..usize::from(shape.bars()) {
        draw_bar(&mut svg, found, bar, &rows, TOP + block * bar as f64 + 20.0);
    }
    let key = "Right of its line is late, and larger is louder. A ring is seldom or never played.";
    svg.text((LEFT, height - 14.0), "start", 12.0, MUTED, key);
    svg.finish()
}

fn draw_bar(svg: &mut Svg, found: &FoundGroove, bar: usize, rows: &[Option<Drum>], top: f64) {
    let (shape, bottom) = (found.groove.shape(), top + ROW * rows.len() as f64);
    let width = (RIGHT - LEFT) / (shape.steps_in_bar() as f64 + 0.4);
    let y = |row: usize| top + ROW * (row as f64 + 0.5);
    let mut label =
        |y: f64, colour, text: &str| svg.text((LEFT - 8.0, y + 4.0), "end", 12.0, colour, text);
    label(top - 12.0, MUTED, &format!("bar {}", bar + 1));
    label(bottom + 12.0, MUTED, if found.tempo.is_some() { "ms late" } else { "" });
    for (row, drum) in rows.iter().enumerate() {
        label(y(row), INK, drum.map_or("groove", Drum::name));
    }
    for column in 0..shape.steps_in_bar() {
        let (index, line) =
            (bar * shape.steps_in_bar() + column, LEFT + width * (column as f64 + 0.5));
        let (step, count) = (found.groove.steps()[index], shape.count(index));
        let is_beat = count.starts_with(char::is_numeric);
        svg.line(&[(line, top), (line, bottom)], if is_beat { MUTED } else { RULE }, 1.0);
        svg.text((line, top - 8.0), "middle", 12.0, if is_beat { INK } else { MUTED }, &count);
        if let Some(ms) = ms(found, step.offset_quarters) {
            svg.text((line, bottom + 16.0), "middle", 12.0, INK, &round(ms, 0).to_string());
        }
        for (row, &drum) in rows.iter().enumerate() {
            let (offset, accent, is_regular, colour) = match (drum, cell(found, drum, index)) {
                (None, _) => (step.offset_quarters.into(), step.accent, !step.is_assumed, ACCENT),
                (_, Some(it)) => (it.offset_quarters, Some(it.accent), it.is_regular(), MAIN),
                (_, None) => continue,
            };
            let at = (line + width * offset / shape.grid().step_quarters(), y(row));
            let radius = round(2.0 + 9.0 * f64::from(accent.unwrap_or(0.5)), 1);
            let hint = format!("{:.3} quarter notes", shape.straight_quarters(index) + offset);
            svg.line(&[(line, at.1), at], colour, 1.5);
            svg.dot(at, radius, colour, if is_regular { colour } else { "white" }, &hint);
        }
    }
}
