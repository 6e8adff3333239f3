//! Each recording's swing against its tempo (Marchand and Peeters, figure 3).

use std::path::PathBuf;

use swingscope_dsp::{
    Grid,
    meter::{Reading, Report},
};

use super::chart::{BOTTOM, Chart, LEFT, RIGHT, TOP, extent};
use crate::console;
use crate::svg::{ACCENT, INK, MAIN, shorten, text_width};

/// With more files, names would bury the picture. They still show under the pointer.
const MOST_LABELS: usize = 24;
const LABEL_SIZE: f64 = 11.0;
const RADIUS: f64 = 4.0;

struct Point {
    name: String,
    bpm: f64,
    reading: Reading,
}

pub(super) fn draw(reports: &[(PathBuf, Report)]) -> String {
    let point = |(path, report): &(PathBuf, Report)| {
        let reading = report.overall?;
        let bpm = report.tempo.unwrap_or(reading.tempo).bpm();
        Some(Point { name: super::name(path), bpm, reading })
    };
    let points: Vec<Point> = reports.iter().filter_map(point).collect();
    let tempi = || points.iter().map(|point| point.bpm);
    let slowest = tempi().reduce(f64::min).unwrap_or(70.0);
    let fastest = tempi().reduce(f64::max).unwrap_or(170.0);
    let title =
        format!("Swing against tempo: {} of {} files measured", points.len(), reports.len());
    let ratios = points.iter().flat_map(|point| extent(point.reading));
    let mut chart = Chart::new(&title, "Tempo (BPM)", slowest - 10.0..=fastest + 10.0, ratios);

    let style = |grid| if grid == Grid::Eighth { (MAIN, MAIN) } else { (ACCENT, "white") };
    for grid in [Grid::Eighth, Grid::Sixteenth] {
        if points.iter().any(|point| point.reading.grid == grid) {
            let (label, (colour, fill)) = (format!("{grid} grid"), style(grid));
            let at = chart.legend(&label);
            chart.svg.dot(at, RADIUS, colour, fill, &label);
        }
    }
    if points.iter().any(|point| point.reading.interval.is_some()) {
        let (x, y) = chart.legend("95 % interval");
        chart.svg.line(&[(x, y - 7.0), (x, y + 7.0)], INK, 1.0);
    }
    for Point { name, bpm, reading } in &points {
        let (colour, fill) = style(reading.grid);
        if let Some((low, high)) = reading.interval {
            chart.svg.line(&[chart.at(*bpm, low), chart.at(*bpm, high)], colour, 1.0);
        }
        let hint = format!("{name}: {} at {bpm:.1} BPM", console::swing(reading.ratio));
        chart.svg.dot(chart.at(*bpm, reading.ratio), RADIUS, colour, fill, &hint);
    }
    match points.len() {
        0 => chart.notice("No swing could be measured"),
        1..=MOST_LABELS => label(&mut chart, &points),
        _ => {}
    }
    chart.svg.finish()
}

/// A rectangle, by its centre and half its size.
struct Area {
    centre: (f64, f64),
    half: (f64, f64),
}

impl Area {
    fn overlaps(&self, other: &Self) -> bool {
        (self.centre.0 - other.centre.0).abs() < self.half.0 + other.half.0
            && (self.centre.1 - other.centre.1).abs() < self.half.1 + other.half.1
    }

    fn is_inside_the_axes(&self) -> bool {
        (LEFT + self.half.0..RIGHT - self.half.0).contains(&self.centre.0)
            && (TOP..BOTTOM - self.half.1).contains(&self.centre.1)
    }
}

/// Puts each name at the first free place beside its point, or leaves it out.
fn label(chart: &mut Chart, points: &[Point]) {
    let dots: Vec<_> = points.iter().map(|p| chart.at(p.bpm, p.reading.ratio)).collect();
    let mut taken: Vec<Area> =
        dots.iter().map(|&centre| Area { centre, half: (RADIUS + 1.0, RADIUS + 1.0) }).collect();
    for (point, (x, y)) in points.iter().zip(dots) {
        let name = shorten(&point.name, 28);
        let half = (text_width(&name, LABEL_SIZE) / 2.0, LABEL_SIZE / 2.0 + 1.0);
        let places = [0.0, -9.0, 9.0].into_iter().flat_map(|rise| [(1.0, rise), (-1.0, rise)]);
        for (side, rise) in places {
            let edge = x + side * (RADIUS + 4.0);
            let area = Area { centre: (edge + side * half.0, y + rise), half };
            if area.is_inside_the_axes() && !taken.iter().any(|other| other.overlaps(&area)) {
                let anchor = if side > 0.0 { "start" } else { "end" };
                chart.svg.clear(area.centre, area.half);
                chart.svg.text((edge, y + rise + 4.0), anchor, LABEL_SIZE, INK, &name);
                taken.push(area);
                break;
            }
        }
    }
}
