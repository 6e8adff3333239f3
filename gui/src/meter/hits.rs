//! Recent hits against the beat. They fall as they age, onto their distribution.

use std::ops::RangeInclusive;

use egui::{Align2, Color32, Rect, Ui, pos2};
use swingscope_dsp::hits::Drum;
use swingscope_dsp::meter::Reading;
use swingscope_dsp::{Grid, GridChoice};

use crate::theme::{AMBER, BRIGHT, LINE, RULE, SOFT, Type};
use crate::widgets::{Panel, Plot, Text};
use crate::{Scene, drum, status};

/// One beat, with a little of each neighbour so that early on-beats show as early.
const PHASES: RangeInclusive<f64> = -0.07..=1.07;
/// As long as the meter keeps its hits.
const SPAN_S: f64 = 16.0;
/// The share of the height that the distribution takes.
const PILE_HEIGHT: f64 = 0.24;

/// A hit on the plot.
#[derive(Clone, Copy)]
struct Dot {
    phase: f64,
    time_s: f64,
    drum: Option<Drum>,
    strength: f32,
}

pub(super) fn show(ui: &Ui, rect: Rect, scene: &Scene) {
    let model = &scene.model;
    let Panel { heading, body } = Panel::titled(ui, rect, "Hits on the beat");
    let plot = Plot::new(ui, body, PHASES, 0.0..=1.0);
    let reading = status::main_reading(model);
    let grid = match model.params.grid {
        GridChoice::Fixed(grid) => grid,
        GridChoice::Auto => reading.map_or(Grid::Eighth, |reading| reading.grid),
    };
    for (phase, count) in [(0.0, "1"), (0.25, "e"), (0.5, "&"), (0.75, "a"), (1.0, "2")] {
        if phase % (grid.pair_quarters() / 2.0) == 0.0 {
            plot.x_tick(ui, phase, count, if phase % 1.0 == 0.0 { RULE } else { LINE });
        }
    }

    let hits = placed(scene);
    if hits.is_empty() {
        return plot.placeholder(ui, status::why_empty(model, "No hits on a beat yet"));
    }
    let amber = status::ink(model, AMBER);
    let color = |phase: f64| {
        let in_pair = (phase / grid.pair_quarters()).rem_euclid(1.0);
        if (0.3..0.86).contains(&in_pair) { amber } else { SOFT }
    };
    if let Some(reading) = reading {
        show_swing(&plot, &reading, amber);
    }
    show_distribution(&plot, &hits, color);
    for hit in &hits {
        let age = ((model.snapshot.time_s - hit.time_s) / SPAN_S).clamp(0.0, 1.0);
        let centre = plot.at(hit.phase, 0.95 - age * (0.92 - PILE_HEIGHT));
        let radius = 1.4 + 1.4 * hit.strength.clamp(0.0, 1.0);
        let ink = status::ink(model, drum::color(hit.drum)).gamma_multiply(1.0 - 0.6 * age as f32);
        if age * SPAN_S < 0.3 {
            plot.painter.circle_filled(centre, radius + 4.0, ink.gamma_multiply(0.25));
        }
        drum::mark(&plot.painter, hit.drum, centre, radius, ink);
    }

    if let Some(phase) = plot.hovered_x(ui)
        && let Some(tempo) = model.snapshot.tempo
    {
        plot.painter.vline(plot.x(phase), plot.rect.y_range(), (1.0, SOFT));
        let text = format!("{:.0} ms", 1000.0 * phase * tempo.quarter_s());
        Text::new(text, Type::SMALL, BRIGHT).show_in(ui, heading, Align2::RIGHT_CENTER);
    }
}

/// Each drum's hits or, until the beat has been found, the strokes against the clock. One near a
/// beat shows at both ends.
fn placed(scene: &Scene) -> Vec<Dot> {
    let hits = scene.kit.hits.iter().map(|hit| Dot {
        phase: hit.phase,
        time_s: hit.time_s,
        drum: hit.drum,
        strength: hit.strength,
    });
    let strokes = scene.model.snapshot.hits.iter().filter_map(|stroke| {
        let phase = stroke.phase.or(stroke.quarters)?.rem_euclid(1.0);
        Some(Dot { phase, time_s: stroke.time_s, drum: None, strength: stroke.strength })
    });
    let dots = hits.chain(strokes.filter(|_| scene.kit.hits.is_empty()));
    let copies =
        dots.flat_map(|dot| [-1.0, 0.0, 1.0].map(|beat| Dot { phase: dot.phase + beat, ..dot }));
    copies.filter(|dot| PHASES.contains(&dot.phase)).collect()
}

/// Shades the way from each straight off-beat to the measured one.
fn show_swing(plot: &Plot, reading: &Reading, color: Color32) {
    let pair = reading.grid.pair_quarters();
    for start in [0.0, pair].into_iter().filter(|&start| start < 1.0) {
        let straight = plot.at(start + 0.5 * pair, 0.0);
        let swung = plot.at(start + reading.ratio.share() * pair, 1.0);
        plot.painter.rect_filled(
            Rect::from_two_pos(straight, swung),
            0.0,
            color.gamma_multiply(0.08),
        );
        plot.painter.vline(swung.x, plot.rect.y_range(), (1.0, color.gamma_multiply(0.4)));
    }
}

fn show_distribution(plot: &Plot, hits: &[Dot], color: impl Fn(f64) -> Color32) {
    const BINS_PER_BEAT: f64 = 72.0;
    const FIRST_BIN: f64 = -6.0;

    let mut counts = [0u16; 85];
    for Dot { phase, .. } in hits {
        counts[((phase * BINS_PER_BEAT).round() - FIRST_BIN) as usize] += 1;
    }
    let most = f64::from(counts.into_iter().fold(1, u16::max));
    for (bin, count) in (0u8..).zip(counts).filter(|&(_, count)| count > 0) {
        let phase = (f64::from(bin) + FIRST_BIN) / BINS_PER_BEAT;
        let [left, right] = [-0.4, 0.4].map(|side| plot.x(phase + side / BINS_PER_BEAT));
        let top = plot.y(0.9 * PILE_HEIGHT * f64::from(count) / most);
        let bar = Rect::from_min_max(pos2(left, top), pos2(right, plot.rect.bottom()));
        plot.painter.rect_filled(bar, 0.0, color(phase).gamma_multiply(0.85));
    }
}
