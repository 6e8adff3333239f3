//! A lane for each of the three time scales, and one for the re-swing.

use egui::{Align2, Color32, Rect, Shape, Stroke, Ui, pos2, vec2};
use swingscope_dsp::meter::Reading;
use swingscope_dsp::{Ratio, reswing::Aim};

use crate::format::{self, Notation};
use crate::layout::Cut;
use crate::theme::{AMBER, BRIGHT, CYAN, MUTED, SOFT, Type};
use crate::widgets::{Scale, Text, hint};
use crate::{Mode, Model, ReswingState, Scene, status};

const NAME_WIDTH: f32 = 58.0;
const VALUE_WIDTH: f32 = 68.0;

pub(super) fn show(ui: &Ui, mut rect: Rect, scene: &Scene) {
    let model = &scene.model;
    Lane::new(rect.cut_bottom(18.0)).scale.show_names(ui);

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
        lane.show_output(ui, scene);
    }
}

/// A name, a bar on the scale, and a value.
struct Lane {
    name: Rect,
    scale: Scale,
    value: Rect,
}

impl Lane {
    fn new(mut rect: Rect) -> Self {
        Self {
            name: rect.cut_left(NAME_WIDTH),
            value: rect.cut_right(VALUE_WIDTH),
            scale: Scale(rect),
        }
    }

    fn show_empty(&self, ui: &Ui, name: &str, why: &str) {
        Text::new(name, Type::BODY, MUTED).show_in(ui, self.name, Align2::LEFT_CENTER);
        hint(ui, self.name.union(self.value), why);
        self.scale.show_empty(ui);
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

        let strength = if is_main { 0.9 } else { 0.5 };
        let colors = [0.2, strength].map(|opacity| color.gamma_multiply(opacity));
        self.scale.fill(ui, [Ratio::STRAIGHT, reading.ratio], colors);
        if is_main && let Some(interval) = reading.interval {
            self.scale.fill(ui, interval.into(), [BRIGHT.gamma_multiply(0.35); 2]);
        }
        self.scale.needle(ui, reading.ratio, if is_main { BRIGHT } else { color });
    }

    fn show_output(&self, ui: &Ui, scene: &Scene) {
        let (model, scale) = (&scene.model, self.scale);
        match (scene.effect.aim, &scene.groove) {
            (Aim::Groove, Some(named)) => scale.ring(ui, named.groove.swing()),
            (Aim::Groove, None) => {}
            _ => scale.ring(ui, model.params.target),
        }
        let (Some(ReswingState::Moving { input, .. }), Some(output)) =
            (status::reswing(model), scene.output)
        else {
            return self.show_value(ui, None, CYAN);
        };
        self.show_value(ui, Some(status::notation(model).text(output)), CYAN);

        scale.fill(ui, [input, output], [0.2, 0.75].map(|opacity| CYAN.gamma_multiply(opacity)));
        let [from, to] = [input, output].map(|ratio| scale.x(ratio));
        if (to - from).abs() > 24.0 {
            let tip = pos2((from + to) / 2.0, scale.bar().center().y);
            let back = 6.0 * (from - to).signum();
            let head = vec![tip, tip + vec2(back, -4.0), tip + vec2(back, 4.0)];
            ui.painter().add(Shape::convex_polygon(head, BRIGHT, Stroke::NONE));
        }
        scale.needle(ui, input, AMBER);
        scale.needle(ui, output, CYAN);
    }
}
