//! The scale that every swing is shown on. It is linear in time.

use std::ops::RangeInclusive;

use egui::{Align2, Color32, Mesh, Rangef, Rect, Ui, pos2, remap_clamp, vec2};
use swingscope_dsp::Ratio;

use super::Text;
use crate::theme::{CYAN, MUTED, RULE, SOFT, Type, WELL};

/// From a clearly pushed off-beat to just past [`Ratio::MAX`], as shares of the pair.
const RANGE: RangeInclusive<f64> = 0.45..=0.785;
const LANDMARKS: [(f64, &str); 6] = [
    (0.5, "Straight"),
    (0.54, "54"),
    (0.58, "58"),
    (0.62, "62 %"),
    (2.0 / 3.0, "Triplet"),
    (0.75, "Hard"),
];

/// One row of the scale.
#[derive(Clone, Copy)]
pub(crate) struct Scale(pub(crate) Rect);

impl Scale {
    pub(crate) fn x(self, ratio: Ratio) -> f32 {
        remap_clamp(ratio.share(), RANGE, self.0.left().into()..=self.0.right().into()) as f32
    }

    pub(crate) fn bar(self) -> Rect {
        self.0.shrink2(vec2(0.0, 3.0))
    }

    /// Names the landmarks along its foot.
    pub(crate) fn show_names(self, ui: &Ui) {
        for (share, name) in LANDMARKS {
            let color = if name.starts_with(char::is_numeric) { MUTED } else { SOFT };
            let anchor = pos2(self.x(Ratio::from_share(share)), self.0.bottom());
            Text::new(name, Type::SMALL, color).paint_at(ui, anchor, Align2::CENTER_BOTTOM);
        }
    }

    pub(crate) fn show_empty(self, ui: &Ui) {
        ui.painter().rect_filled(self.bar(), 3.0, WELL);
        for (share, _) in LANDMARKS {
            ui.painter().vline(self.x(Ratio::from_share(share)), self.0.y_range(), (1.0, RULE));
        }
    }

    /// Shades the bar from one swing to another.
    pub(crate) fn fill(self, ui: &Ui, ends: [Ratio; 2], colors: [Color32; 2]) {
        let (mut mesh, Rangef { min, max }) = (Mesh::default(), self.bar().y_range());
        for (ratio, color) in ends.into_iter().zip(colors) {
            mesh.colored_vertex(pos2(self.x(ratio), min), color);
            mesh.colored_vertex(pos2(self.x(ratio), max), color);
        }
        mesh.add_triangle(0, 1, 2);
        mesh.add_triangle(1, 2, 3);
        ui.painter().add(mesh);
    }

    pub(crate) fn needle(self, ui: &Ui, ratio: Ratio, color: Color32) {
        let x = self.x(ratio);
        let needle = Rect::from_x_y_ranges(x - 1.5..=x + 1.5, self.bar().y_range().expand(1.5));
        ui.painter().rect_filled(needle, 1.5, color);
    }

    /// Marks a swing that is aimed at.
    pub(crate) fn ring(self, ui: &Ui, ratio: Ratio) {
        let radius = (0.5 * self.bar().height()).min(6.0);
        ui.painter().circle_stroke(pos2(self.x(ratio), self.0.center().y), radius, (1.5, CYAN));
    }
}
