//! The takes as swing against tempo, after Marchand and Peeters's figure 3.

use std::ops::RangeInclusive;

use egui::{Align2, Rect, Ui, vec2};
use swingscope_dsp::Grid;
use swingscope_dsp::practice::{Log, Take};

use super::zone_color;
use crate::Model;
use crate::format::Notation;
use crate::theme::{AMBER, BRIGHT, CYAN, GREEN, LINE, SOFT, Type, WELL};
use crate::widgets::{Panel, Plot, Text, swing_range};

/// More than this are a cloud.
const MOST_TAKES: usize = 100;

pub(super) fn show(
    ui: &Ui,
    Panel { heading, body }: Panel,
    model: &Model,
    log: &Log,
    selected: Option<&Take>,
) {
    let newest = &log.entries()[log.entries().len().saturating_sub(MOST_TAKES)..];
    let takes: &[&Take] = &Vec::from_iter(newest.iter().map(|entry| &entry.take).chain(selected));
    let goal = model.settings.goal(model.reference.as_ref()).filter(|_| !takes.is_empty());
    let shares = takes.iter().map(|take| take.ratio).chain(goal.map(|goal| goal.ratio));
    let (tempi, step_bpm) = tempo_range(takes);
    let (slowest, fastest) = (*tempi.start(), *tempi.end());
    let ranges = (tempi, swing_range(shares.map(|ratio| ratio.share())));
    let notation = Notation::timeless(model.settings.unit);
    let plot = Plot::with_y_axis(ui, body, ranges, notation.ticks());
    let ticks = (1..).map(|step| slowest + f64::from(step) * step_bpm);
    for bpm in ticks.take_while(|&bpm| bpm < fastest) {
        plot.x_tick(ui, bpm, &format!("{bpm}"), LINE);
    }
    let Some(selected) = selected else { return plot.placeholder(ui, "No takes yet") };

    if let Some(goal) = goal {
        // The pocket is so many milliseconds wide, which is more swing at a faster tempo.
        let share = goal.ratio.share();
        let edges = |bpm: f64| {
            let reach = goal.tolerance_ms * bpm / (60_000.0 * selected.grid.pair_quarters());
            [plot.at(bpm, share + reach), plot.at(bpm, share - reach)]
        };
        plot.fill([slowest, fastest].into_iter().map(edges), [GREEN.gamma_multiply(0.13); 2]);
        plot.dashed([slowest, fastest].map(|bpm| plot.at(bpm, share)), CYAN);
    }

    let at = |take: &Take| plot.at(take.tempo.bpm(), take.ratio.share());
    for take in takes {
        // A take that aimed at something else is not judged by the pocket on show.
        let color = take.verdict().map_or(AMBER, |verdict| zone_color(verdict.zone));
        let color = if take.goal == goal { color } else { SOFT };
        match take.grid {
            Grid::Eighth => plot.painter.circle(at(take), 4.0, color, (1.0, WELL)),
            Grid::Sixteenth => plot.painter.rect_filled(
                Rect::from_center_size(at(take), vec2(7.0, 7.0)),
                1.0,
                color,
            ),
        };
    }
    let hovered = ui.pointer_hover_pos().and_then(|pointer| {
        let distance = |take: &&Take| at(take).distance(pointer);
        let near = takes.iter().copied().filter(|take| distance(take) < 10.0);
        near.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    });
    let take = hovered.unwrap_or(selected);
    plot.painter.circle_stroke(at(take), 7.0, (1.5, BRIGHT));
    let label = format!("#{} {}", take.number, notation.text(take.ratio));
    Text::new(label, Type::SMALL, BRIGHT).show_in(ui, heading, Align2::RIGHT_CENTER);
}

/// An axis with round ends that holds the takes, and the step between its ticks.
fn tempo_range(takes: &[&Take]) -> (RangeInclusive<f64>, f64) {
    const MARGIN_BPM: f64 = 12.0;

    let tempi = || takes.iter().map(|take| take.tempo.bpm());
    let slowest = tempi().reduce(f64::min).unwrap_or(80.0) - MARGIN_BPM;
    let fastest = tempi().reduce(f64::max).unwrap_or(180.0) + MARGIN_BPM;
    let fits = |step: &f64| fastest - slowest <= 5.0 * step;
    let step = [10.0, 20.0, 40.0].into_iter().find(fits).unwrap_or(100.0);
    ((slowest / step).floor() * step..=(fastest / step).ceil() * step, step)
}
