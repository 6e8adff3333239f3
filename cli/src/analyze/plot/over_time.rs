//! One recording's swing as it goes along.

use swingscope_dsp::meter::{Frame, Reading, Report};

use super::chart::{Chart, extent};
use crate::console;
use crate::svg::{ACCENT, MAIN, shorten};

/// Longer recordings are drawn in minutes.
const LONG_S: f64 = 300.0;

pub(super) fn draw(name: &str, report: &Report) -> String {
    let (unit_s, axis) =
        if report.duration_s > LONG_S { (60.0, "Time (min)") } else { (1.0, "Time (s)") };
    let mut title = shorten(name, 40);
    if let Some((overall, tempo)) = report.overall.zip(report.tempo) {
        title += &format!(": {}, {} grid, {tempo}", console::swing(overall.ratio), overall.grid);
    }
    let ends_s = report.bars.iter().skip(1).map(|bar| bar.start_s).chain([report.duration_s]);
    let bars: Vec<(usize, f64, Reading)> = (report.bars.iter().zip(ends_s).zip(1..))
        .filter_map(|((bar, end_s), number)| {
            Some((number, bar.start_s.midpoint(end_s), bar.reading?))
        })
        .collect();
    let windows = || report.frames.iter().filter_map(|frame| frame.readings.window);
    let ratios = windows().flat_map(extent).chain(bars.iter().map(|(.., bar)| bar.ratio));
    let mut chart = Chart::new(&title, axis, 0.0..=report.duration_s / unit_s, ratios);

    if windows().any(|reading| reading.interval.is_some()) {
        let (x, y) = chart.legend("95 % interval");
        chart.svg.band(
            &[(x - 9.0, y - 5.0), (x + 9.0, y - 5.0), (x + 9.0, y + 5.0), (x - 9.0, y + 5.0)],
            MAIN,
        );
    }
    if windows().next().is_some() {
        let (x, y) = chart.legend(if report.frames.len() == 1 {
            "Whole file"
        } else {
            "16 s window, at its middle"
        });
        chart.svg.line(&[(x - 8.0, y), (x + 8.0, y)], MAIN, 2.5);
    } else if bars.is_empty() {
        chart.notice("No swing could be measured");
    }
    if !bars.is_empty() {
        let at = chart.legend("One bar");
        chart.svg.dot(at, 2.0, ACCENT, ACCENT, "One bar");
    }
    let radius = if bars.len() > 200 { 0.6 } else { 2.0 };
    for (number, middle_s, reading) in bars {
        let hint = format!("Bar {number}: {}", console::swing(reading.ratio));
        chart.svg.dot(chart.at(middle_s / unit_s, reading.ratio), radius, ACCENT, ACCENT, &hint);
    }
    draw_windows(&mut chart, &report.frames, unit_s);
    chart.svg.finish()
}

/// The line breaks where there is no reading, and where the grid changes.
fn draw_windows(chart: &mut Chart, frames: &[Frame], unit_s: f64) {
    // The first window starts with the recording, so its end is the length of them all.
    let half_window_s = frames.first().map_or(0.0, |first| first.end_s / 2.0);
    // A lone window is drawn over all that it covers.
    let reach_s = if frames.len() == 1 { &[-half_window_s, half_window_s][..] } else { &[0.0] };
    let grid = |frame: &Frame| frame.readings.window.map(|reading| reading.grid);
    for run in frames.chunk_by(|a, b| grid(a) == grid(b)) {
        let (mut middle, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new());
        for (frame, reading) in run.iter().filter_map(|f| Some((f, f.readings.window?))) {
            let [low, high] = extent(reading);
            for time in reach_s.iter().map(|s| (frame.end_s - half_window_s + s) / unit_s) {
                middle.push(chart.at(time, reading.ratio));
                lower.push(chart.at(time, low));
                upper.push(chart.at(time, high));
            }
        }
        if !middle.is_empty() {
            lower.extend(upper.iter().rev());
            chart.svg.band(&lower, MAIN);
            chart.svg.line(&middle, MAIN, 2.5);
        }
    }
}
