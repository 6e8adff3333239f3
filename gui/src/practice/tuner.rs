//! The dial: a centre zone, and which way to go.

use egui::{Align, Align2, Color32, Id, Pos2, Rect, Ui, Vec2, pos2, vec2};
use swingscope_dsp::practice::{Entry, Goal, Verdict, Zone};

use super::{coach, zone_color};
use crate::absence::Absence;
use crate::action::Actions;
use crate::format::{self, Notation};
use crate::layout::Cut;
use crate::settings::TOLERANCE_RANGE_MS;
use crate::theme::{BRIGHT, CYAN, GREEN, HOVERED, MUTED, Type};
use crate::widgets::{Number, Panel, Text, figure};
use crate::{Scene, Settings, status};

/// The size that the dial's measures are given for. It grows in proportion.
const DESIGN_SIZE: Vec2 = vec2(492.0, 222.0);
/// The ends of the dial, beyond the widest tolerance.
const REACH_MS: i8 = 40;
/// Readings come a second apart; the needle glides between them.
const GLIDE_S: f32 = 0.25;

pub(super) fn show(
    ui: &mut Ui,
    rect: Rect,
    scene: &Scene,
    selected: Option<&Entry>,
    actions: &mut Actions,
) {
    let model = &scene.model;
    let Panel { mut heading, mut body } = Panel::untitled(ui, rect);
    show_tolerance(ui, heading.cut_right(140.0), model.settings, actions);
    // A player needs the quickest reading, to hear and see a correction together.
    let reading = status::readings(model).recent.or(status::main_reading(model));
    status::show_lamp(ui, heading, scene, reading);

    coach::show(ui, body.cut_bottom(coach::HEIGHT), scene, selected, actions);
    body.cut_bottom(4.0);

    let dial = Dial::new(body);
    let goal = model.settings.goal(model.reference.as_ref());
    let verdict = goal.zip(reading).map(|(goal, reading)| goal.judge(&reading));
    let color = verdict.map_or(MUTED, |verdict| status::ink(model, zone_color(verdict.zone)));
    dial.show_scale(ui, model.settings.tolerance_ms, verdict, color);

    let unit = model.settings.unit;
    let notation = reading.map_or(Notation::timeless(unit), |at| Notation::of(unit, &at));
    let played = reading.map(|reading| notation.text(reading.ratio));
    dial.show_corner(ui, Align::Min, "You", played, BRIGHT);
    dial.show_corner(ui, Align::Max, "Reference", goal.map(|goal| notation.text(goal.ratio)), CYAN);

    if let Some((verdict, goal)) = verdict.zip(goal) {
        return dial.show_verdict(ui, verdict, goal, color);
    }
    let absence = if goal.is_none() && model.failure.is_none() {
        Absence::new("No reference", "Type a swing, capture one or load a record.")
    } else {
        Absence::of(scene)
    };
    let rect = Rect::from_min_max(dial.at(-190.0, 92.0), dial.at(190.0, 168.0));
    absence.show(ui, rect, (30.0 * dial.scale, Align::Center), scene, actions);
}

fn show_tolerance(ui: &mut Ui, mut rect: Rect, settings: Settings, actions: &mut Actions) {
    let tolerance = Number {
        name: "Tolerance",
        hint: "How far the off-beats may stray and be in the pocket. The default is 6 ms.",
        range: TOLERANCE_RANGE_MS,
        default: Goal::DEFAULT_TOLERANCE_MS,
        step: 1.0,
        format: |ms| format!("±{} ms", (10.0 * ms).round() / 10.0),
        parse: format::parse_number,
    };
    if let Some(edit) = tolerance.field(ui, rect.cut_right(72.0), settings.tolerance_ms) {
        actions.settings.tolerance_ms = edit.value();
    }
    let anchor = rect.right_center() - vec2(8.0, 0.0);
    Text::new("Tolerance", Type::BODY, MUTED).paint_at(ui, anchor, Align2::RIGHT_CENTER);
}

struct Dial {
    rect: Rect,
    /// The middle of its top edge.
    origin: Pos2,
    scale: f32,
}

impl Dial {
    fn new(rect: Rect) -> Self {
        let scale = (rect.size() / DESIGN_SIZE).min_elem();
        Self { rect, origin: rect.center() - vec2(0.0, scale * DESIGN_SIZE.y / 2.0), scale }
    }

    fn at(&self, x: f32, y: f32) -> Pos2 {
        self.origin + self.scale * vec2(x, y)
    }

    /// The point at `ms` on the arc, `depth` inside its outer edge.
    fn on_arc(&self, ms: f32, depth: f32) -> Pos2 {
        const RADIUS: f32 = 470.0;
        const HALF_ANGLE: f32 = 0.5;

        let (sin, cos) = (HALF_ANGLE * ms / f32::from(REACH_MS)).sin_cos();
        self.at((RADIUS - depth) * sin, 24.0 + RADIUS - (RADIUS - depth) * cos)
    }

    fn show_scale(&self, ui: &Ui, tolerance_ms: f64, verdict: Option<Verdict>, color: Color32) {
        let (reach, tolerance) = (f32::from(REACH_MS), tolerance_ms as f32);
        let needle = verdict.map(|verdict| {
            let ms = (verdict.excess_ms as f32).clamp(-reach, reach);
            ui.ctx().animate_value_with_time(Id::unique("needle"), ms, GLIDE_S)
        });
        let radial = |ms, from, to| [self.on_arc(ms, from), self.on_arc(ms, to)];
        for step in -REACH_MS..=REACH_MS {
            let ms = f32::from(step);
            let is_lit = needle.is_some_and(|end| (end.min(0.0)..=end.max(0.0)).contains(&ms));
            let ink = match (is_lit, ms.abs() <= tolerance) {
                (true, _) => color,
                (false, true) => GREEN.gamma_multiply(0.4),
                (false, false) => HOVERED,
            };
            let length = if step % 10 == 0 { 28.0 } else { 22.0 };
            ui.painter().line_segment(radial(ms, 0.0, length), (3.0 * self.scale, ink));
            if step % 20 == 0 {
                let label = Text::new(format::signed(ms.into(), 0), Type::SMALL, MUTED);
                label.paint_at(ui, self.on_arc(ms, -19.0), Align2::CENTER_CENTER);
            }
        }
        let pocket = (-12..=12i8).map(|step| self.on_arc(tolerance * f32::from(step) / 12.0, -5.0));
        ui.painter().line(pocket.collect(), (2.0 * self.scale, GREEN));
        if let Some(ms) = needle {
            ui.painter().line_segment(
                radial(ms, -6.0, 38.0),
                (11.0 * self.scale, color.gamma_multiply(0.2)),
            );
            ui.painter().line_segment(radial(ms, -6.0, 38.0), (4.0 * self.scale, BRIGHT));
        }
    }

    fn show_verdict(&self, ui: &Ui, verdict: Verdict, goal: Goal, color: Color32) {
        let number = format::excess(verdict, goal);
        let place = (self.at(0.0, 126.0), Align2::CENTER_CENTER);
        figure(ui, place, (&number, " ms"), 84.0 * self.scale, color);

        let (words, way) = match verdict.zone {
            Zone::TooLittle => ("Swing more", 1.0),
            Zone::InThePocket => ("In the pocket", 0.0),
            Zone::TooMuch => ("Swing less", -1.0),
        };
        let row = Rect::from_min_max(self.at(-130.0, 174.0), self.at(130.0, 206.0));
        let words = Text::new(words, Type::STRONG.sized(25.0 * self.scale), BRIGHT);
        let words = words.show_in(ui, row, Align2::CENTER_CENTER);
        // Chevrons point the way that the needle has to go.
        for (offset, opacity) in
            [(16.0, 1.0), (28.0, 0.65), (40.0, 0.35)].into_iter().filter(|_| way != 0.0)
        {
            let tip = words.center() + vec2(way * (words.width() / 2.0 + offset * self.scale), 0.0);
            let arm = |y: f32| tip + self.scale * vec2(-way * 7.0, y);
            let stroke = (3.0 * self.scale, color.gamma_multiply(opacity));
            ui.painter().line(vec![arm(-7.0), tip, arm(7.0)], stroke);
        }
    }

    fn show_corner(&self, ui: &Ui, side: Align, name: &str, value: Option<String>, color: Color32) {
        let align = Align2([side, Align::Max]);
        let mut rect = self.rect.with_max_y(self.rect.bottom() - 2.0);
        let color = if value.is_some() { color } else { MUTED };
        let value = value.unwrap_or(format::NONE.into());
        let value =
            Text::new(value, Type::STRONG.sized(20.0 * self.scale), color).show_in(ui, rect, align);
        rect.max = pos2(rect.right(), value.top() - 2.0);
        Text::new(name, Type::CAPTION, MUTED).paint_at(ui, align.pos_in_rect(&rect), align);
    }
}
