//! The re-swing controls.

use egui::{Align2, Rect, Ui, vec2};

use super::message;
use crate::action::Actions;
use crate::layout::Cut;
use crate::theme::{MUTED, Type};
use crate::widgets::{Knob, Number, Panel, Selector, Text};
use crate::{Mode, Model, Params, Scene, Value, format, status};

pub(super) fn show(ui: &mut Ui, rect: Rect, scene: &Scene, actions: &mut Actions) {
    let model = &scene.model;
    let Panel { heading, mut body } = Panel::titled(ui, rect, "Re-swing");
    if model.params.mode != Mode::Meter {
        let latency = format!("{:.0} ms latency", model.latency_ms);
        Text::new(latency, Type::SMALL, MUTED).show_in(ui, heading, Align2::RIGHT_CENTER);
    }
    let modes = [(Mode::Meter, "Meter"), (Mode::Reswing, "Re-swing"), (Mode::ReswingLive, "Live")];
    let modes = Selector::new("Mode", &modes).hint(
        "Meter leaves the audio alone. Re-swing moves off-beats either way. \
         Live has next to no latency, and only moves them later.",
    );
    if let Some(mode) = modes.show(ui, body.cut_top(28.0), model.params.mode) {
        actions.set(Value::Mode(mode));
    }
    body.cut_bottom(4.0);
    message::show(ui, body.cut_bottom(64.0), scene, actions);
    let height = (body.height() - 22.0).min(body.width() / 3.0 + 42.0);
    show_knobs(
        ui,
        Rect::from_center_size(body.center(), vec2(body.width(), height)),
        model,
        actions,
    );
}

fn show_knobs(ui: &mut Ui, rect: Rect, model: &Model, actions: &mut Actions) {
    let (params, defaults) = (model.params, Params::default());
    let active = status::reswing(model).is_some();
    let [left, middle, right] = rect.columns(10.0);

    let hint = "The swing to move to. Type 1.6, 3:2 or 62%.";
    let target = Number::swing("Target", hint, model.settings.unit);
    let edit = Knob { number: &target.number, active }.show(ui, left, target.value(params.target));
    actions.edit(edit, |value| Value::Target(target.ratio(value)));

    let hint = "How far to go from the played swing to the target.";
    let amount = percentage("Amount", hint, defaults.amount);
    let edit = Knob { number: &amount, active }.show(ui, middle, 100.0 * params.amount);
    actions.edit(edit, |percent| Value::Amount(percent / 100.0));

    let hint = "How much of each off-beat's own deviation to remove.";
    let tighten = percentage("Tighten", hint, defaults.tighten);
    let edit = Knob { number: &tighten, active }.show(ui, right, 100.0 * params.tighten);
    actions.edit(edit, |percent| Value::Tighten(percent / 100.0));
}

fn percentage(name: &'static str, hint: &'static str, default: f64) -> Number {
    Number {
        name,
        hint,
        range: 0.0..=100.0,
        default: 100.0 * default,
        step: 1.0,
        format: |percent| format!("{percent:.0} %"),
        parse: format::parse_number,
    }
}
