//! One scale, linear in time, for the three time scales and the re-swing.

use std::ops::RangeInclusive;

use egui::{Align2, Color32, Mesh, Rangef, Rect, Shape, Stroke, Ui, pos2, remap_clamp, vec2};
use swingscope_dsp::Ratio;
use swingscope_dsp::meter::Reading;

use crate::format::{self, Notation};
use crate::layout::Cut;
use crate::theme::{AMBER, BRIGHT, CYAN, MUTED, RULE, SOFT, Type, WELL};
use crate::widgets::{Text, hint};
use crate::{Mode, Model, ReswingState, Scene, status};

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
const NAME_WIDTH: f32 = 58.0;
const VALUE_WIDTH: f32 = 68.0;

pub(super) fn show(ui: &Ui, mut rect: Rect, scene: &Scene) {
    let model = &scene.model;
    let axis = Lane::new(rect.cut_bottom(18.0));
    for (share, name) in LANDMARKS {
        let color = if name.starts_with(char::is_numeric) { MUTED } else { SOFT };
        let anchor = pos2(axis.x(share), axis.track.bottom());
        Text::new(name, Type::SMALL, color).paint_at(ui, anchor, Align2::CENTER_BOTTOM);
    }

    let has_output = model.params.mode != Mode::Meter;
    let height = rect.height() / if has_output { 4.4 } else { 3.4 };
    let readings = status::readings(model);
    for (name, why, reading, is_main) in [
        ("2 bars", "The last two bars.", readings.recent, false),
        ("16 s", "The last 16 seconds, with the 95 % interval.", readings.window, true),
        ("Take", "Everything since the reset.", readings.take, false),
    ] {
        let lane = Lane::new(rect.cut_top(if is_main { 1.4 * height } else { height }));
        lane.show_empty(ui, name, why);
        lane.show_reading(ui, model, reading, is_main);
    }
    if has_output {
        let lane = Lane::new(rect);
        lane.show_empty(
            ui,
            "Output",
            "The swing that is measured in the output. The ring is the target.",
        );
        lane.show_output(ui, model, scene.output);
    }
}

/// A name, a bar on the scale, and a value.
struct Lane {
    name: Rect,
    track: Rect,
    value: Rect,
}

impl Lane {
    fn new(mut rect: Rect) -> Self {
        Self { name: rect.cut_left(NAME_WIDTH), value: rect.cut_right(VALUE_WIDTH), track: rect }
    }

    fn x(&self, share: f64) -> f32 {
        remap_clamp(share, RANGE, self.track.left().into()..=self.track.right().into()) as f32
    }

    fn bar(&self) -> Rect {
        self.track.shrink2(vec2(0.0, 3.0))
    }

    fn show_empty(&self, ui: &Ui, name: &str, why: &str) {
        Text::new(name, Type::BODY, MUTED).show_in(ui, self.name, Align2::LEFT_CENTER);
        hint(ui, self.name.union(self.value), why);
        ui.painter().rect_filled(self.bar(), 3.0, WELL);
        for (share, _) in LANDMARKS {
            ui.painter().vline(self.x(share), self.track.y_range(), (1.0, RULE));
        }
    }

    fn show_value(&self, ui: &Ui, text: Option<String>, color: Color32) {
        let text = match text {
            Some(text) => Text::new(text, Type::STRONG, color),
            None => Text::new(format::NONE, Type::STRONG, MUTED),
        };
        text.show_in(ui, self.value, Align2::RIGHT_CENTER);
    }

    fn show_reading(&self, ui: &Ui, model: &Model, reading: Option<Reading>, is_main: bool) {
        let color = status::ink(model, AMBER);
        let text = reading.map(|at| Notation::of(model.settings.unit, &at).text(at.ratio));
        self.show_value(ui, text, if is_main { color } else { SOFT });
        let Some(reading) = reading else { return };

        let (bar, x) = (self.bar(), self.x(reading.ratio.share()));
        let strength = if is_main { 0.9 } else { 0.5 };
        let colors = [0.2, strength].map(|opacity| color.gamma_multiply(opacity));
        gradient(ui, [self.x(0.5), x], bar.y_range(), colors);
        if is_main && let Some((low, high)) = reading.interval {
            let ends = [low, high].map(|bound| self.x(bound.share()));
            gradient(ui, ends, bar.y_range(), [BRIGHT.gamma_multiply(0.35); 2]);
        }
        self.needle(ui, x, if is_main { BRIGHT } else { color });
    }

    fn show_output(&self, ui: &Ui, model: &Model, output: Option<Ratio>) {
        let (bar, target) = (self.bar(), self.x(model.params.target.share()));
        let radius = (0.5 * bar.height()).min(6.0);
        ui.painter().circle_stroke(pos2(target, bar.center().y), radius, (1.5, CYAN));
        let (Some(ReswingState::Moving { input, .. }), Some(output)) =
            (status::reswing(model), output)
        else {
            return self.show_value(ui, None, CYAN);
        };
        self.show_value(ui, Some(status::notation(model).text(output)), CYAN);

        let [from, to] = [input, output].map(|ratio: Ratio| self.x(ratio.share()));
        gradient(ui, [from, to], bar.y_range(), [0.2, 0.75].map(|a| CYAN.gamma_multiply(a)));
        if (to - from).abs() > 24.0 {
            let tip = pos2((from + to) / 2.0, bar.center().y);
            let back = 6.0 * (from - to).signum();
            let head = vec![tip, tip + vec2(back, -4.0), tip + vec2(back, 4.0)];
            ui.painter().add(Shape::convex_polygon(head, BRIGHT, Stroke::NONE));
        }
        self.needle(ui, from, AMBER);
        self.needle(ui, to, CYAN);
    }

    fn needle(&self, ui: &Ui, x: f32, color: Color32) {
        let needle = Rect::from_x_y_ranges(x - 1.5..=x + 1.5, self.bar().y_range().expand(1.5));
        ui.painter().rect_filled(needle, 1.5, color);
    }
}

fn gradient(ui: &Ui, ends: [f32; 2], y: Rangef, colors: [Color32; 2]) {
    let mut mesh = Mesh::default();
    for (x, color) in ends.into_iter().zip(colors) {
        mesh.colored_vertex(pos2(x, y.min), color);
        mesh.colored_vertex(pos2(x, y.max), color);
    }
    mesh.add_triangle(0, 1, 2);
    mesh.add_triangle(1, 2, 3);
    ui.painter().add(mesh);
}
