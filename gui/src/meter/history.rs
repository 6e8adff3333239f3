//! The last two minutes of readings, scrolling.

use egui::{Align2, Rect, Ui};
use swingscope_dsp::meter::{Frame, Reading};

use crate::format::Notation;
use crate::theme::{AMBER, BRIGHT, CYAN, LINE, SOFT, Type};
use crate::widgets::{Panel, Plot, Text, swing_range};
use crate::{Model, status};

/// As long as the meter keeps its frames.
const SPAN_S: f64 = 120.0;

pub(super) fn show(ui: &Ui, rect: Rect, model: &Model) {
    let Panel { heading, body } = Panel::titled(ui, rect, "History");
    let (history, now_s) = (&model.snapshot.history, model.snapshot.time_s);
    let series = |pick: fn(&Frame) -> Option<Reading>| -> Vec<(f64, Reading)> {
        history.iter().filter_map(|frame| Some((frame.end_s - now_s, pick(frame)?))).collect()
    };
    let windows = series(|frame| frame.readings.window);
    let recents = series(|frame| frame.readings.recent);

    let shares = windows.iter().chain(&recents).map(|(_, reading)| reading.ratio.share());
    let ranges = (-SPAN_S..=0.0, swing_range(shares));
    let plot = Plot::with_y_axis(ui, body, ranges, status::notation(model).ticks());
    for (time_s, label) in
        [(-120.0, "2 min"), (-90.0, ""), (-60.0, "1 min"), (-30.0, ""), (0.0, "now")]
    {
        plot.x_tick(ui, time_s, label, LINE);
    }
    if windows.is_empty() && recents.is_empty() {
        return plot.placeholder(ui, status::why_empty(model, "No readings yet"));
    }
    if let Some(reference) = &model.reference {
        plot.dashed([-SPAN_S, 0.0].map(|time_s| plot.at(time_s, reference.ratio().share())), CYAN);
    }

    let at = |&(time_s, reading): &(f64, Reading)| plot.at(time_s, reading.ratio.share());
    let color = status::ink(model, AMBER);
    for recent in &recents {
        plot.painter.circle_filled(at(recent), 1.2, SOFT.gamma_multiply(0.7));
    }
    // Frames come a second apart, so the line breaks wherever there was no reading.
    for run in windows.chunk_by(|before, after| after.0 - before.0 < 1.5) {
        let band = run.iter().map(|&(time_s, reading)| {
            let (low, high) = reading.interval.unwrap_or((reading.ratio, reading.ratio));
            [high, low].map(|bound| plot.at(time_s, bound.share()))
        });
        plot.fill(band, [color.gamma_multiply(0.2); 2]);
        plot.painter.line(run.iter().map(at).collect(), (2.0, color));
    }

    let hovered = plot
        .hovered_x(ui)
        .and_then(|x| windows.iter().find(|(time_s, _)| (time_s - x).abs() <= 0.5));
    if let Some(point @ (time_s, reading)) = hovered {
        plot.painter.circle_filled(at(point), 3.5, BRIGHT);
        let swing = Notation::of(model.settings.unit, reading).text(reading.ratio);
        let text = format!("{swing}, {:.0} s ago", time_s.abs());
        Text::new(text, Type::SMALL, BRIGHT).show_in(ui, heading, Align2::RIGHT_CENTER);
    }
}
