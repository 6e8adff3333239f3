//! How each drum looks. Its shape says the same as its colour.

use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, vec2};
use swingscope_dsp::hits::Drum;

use crate::theme::{CYMBAL, KICK, SNARE, SOFT, TOM};

/// `None` is the whole kit.
pub(crate) fn name(drum: Option<Drum>) -> &'static str {
    match drum {
        Some(Drum::Kick) => "Kick",
        Some(Drum::Snare) => "Snare",
        Some(Drum::Tom) => "Toms",
        Some(Drum::Cymbal) => "Cymbals",
        _ => "Whole kit",
    }
}

pub(crate) fn color(drum: Option<Drum>) -> Color32 {
    match drum {
        Some(Drum::Kick) => KICK,
        Some(Drum::Snare) => SNARE,
        Some(Drum::Tom) => TOM,
        Some(Drum::Cymbal) => CYMBAL,
        _ => SOFT,
    }
}

/// A square for the kick, a disc for the snare, a triangle for a tom and, as in drum notation, a
/// cross for a cymbal. What is no drum gets a ring.
pub(crate) fn mark(painter: &Painter, drum: Option<Drum>, centre: Pos2, radius: f32, ink: Color32) {
    let at = |x: f32, y: f32| centre + radius * vec2(x, y);
    let line = Stroke::new(0.45 * radius, ink);
    painter.add(match drum {
        Some(Drum::Kick) => {
            Shape::rect_filled(Rect::from_min_max(at(-0.9, -0.9), at(0.9, 0.9)), 0.0, ink)
        }
        Some(Drum::Snare) => Shape::circle_filled(centre, radius, ink),
        Some(Drum::Tom) => Shape::convex_polygon(
            vec![at(0.0, -1.1), at(1.1, 0.9), at(-1.1, 0.9)],
            ink,
            Stroke::NONE,
        ),
        Some(Drum::Cymbal) => Shape::Vec(
            [-1.0, 1.0].map(|y| Shape::line_segment([at(-1.0, y), at(1.0, -y)], line)).into(),
        ),
        _ => Shape::circle_stroke(centre, 0.8 * radius, line),
    });
}

/// The order in which the drums are shown.
pub(crate) const FROM_THE_TOP: [Drum; 4] = [Drum::Cymbal, Drum::Snare, Drum::Tom, Drum::Kick];
