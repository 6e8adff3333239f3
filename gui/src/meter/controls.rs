//! The re-swing controls.

use egui::{Align2, Rect, Ui, vec2};
use swingscope_dsp::{
    Ratio,
    reswing::{Aim, Material},
};

use super::{lock, message};
use crate::action::Actions;
use crate::layout::{CONTROL_HEIGHT, Cut};
use crate::theme::{MUTED, Type};
use crate::widgets::{Button, Knob, Number, Panel, Selector, Text};
use crate::{EffectValue, Mode, Params, Scene, Value, format, status};

pub(crate) fn show(ui: &mut Ui, rect: Rect, scene: &Scene, actions: &mut Actions) {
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
    let message = body.cut_bottom(60.0);
    let gap = ((body.height() - 160.0) / 6.0).clamp(4.0, 12.0).round();
    body = body.shrink2(vec2(0.0, gap));
    let source = body.cut_bottom(16.0 + CONTROL_HEIGHT);
    body.cut_bottom(gap);
    let row = body.cut_bottom(CONTROL_HEIGHT);
    body.cut_bottom(gap);
    body.cut_top((body.height() - body.width() / 3.0 - 42.0).max(0.0));
    show_knobs(ui, body, scene, actions);
    show_choices(ui, row, scene, actions);
    lock::show(ui, source, scene, actions);
    message::show(ui, message, scene, actions);
}

fn show_choices(ui: &Ui, rect: Rect, scene: &Scene, actions: &mut Actions) {
    let [left, middle, right] = rect.columns(10.0);
    let reference = scene.model.reference.as_ref().map(|reference| reference.ratio());
    let hint = match reference {
        Some(ratio) => {
            format!(
                "Make the reference, {}, the target.",
                status::notation(&scene.model).text(ratio)
            )
        }
        None => "Makes the reference the target. Capture or load one under Practice.".to_owned(),
    };
    if scene.effect.aim == Aim::Groove {
        let back =
            Button::new("To target").hint("Move to the target's swing, and not to the groove.");
        if back.show(ui, left) {
            actions.set(EffectValue::Aim(Aim::Target));
        }
    } else if Button::new("Match").hint(&hint).enabled(reference.is_some()).show(ui, left)
        && let Some(ratio) = reference
    {
        set_target(ratio, actions);
    }

    let materials = [(Material::Drums, "Drums"), (Material::Tonal, "Tonal")];
    let materials = Selector::new("Material", &materials).hint(
        "Drums are cut apart. Tonal stretches bass, keys, voices and mixes, and keeps their pitch.",
    );
    if let Some(material) = materials.show(ui, middle.union(right), scene.effect.material) {
        actions.set(EffectValue::Material(material));
    }
}

/// Makes the target as near to `ratio` as it can be.
pub(crate) fn set_target(ratio: Ratio, actions: &mut Actions) {
    let nearest = ratio.value().clamp(Ratio::STRAIGHT.value(), Ratio::MAX.value());
    actions.set(Value::Target(Ratio::new(nearest).unwrap_or(Ratio::STRAIGHT)));
}

fn show_knobs(ui: &mut Ui, rect: Rect, scene: &Scene, actions: &mut Actions) {
    let model = &scene.model;
    let (params, defaults) = (model.params, Params::default());
    let active = status::reswing(model).is_some();
    let [left, middle, right] = rect.columns(10.0);

    if scene.effect.aim == Aim::Groove {
        let accent = percentage("Accent", "How much of the groove's accents to apply.", 0.0);
        let edit = Knob { number: &accent, active }.show(ui, left, 100.0 * scene.effect.accent);
        actions.edit(edit, |percent| EffectValue::Accent(percent / 100.0));
    } else {
        let hint = "The swing to move to. Type 1.6, 3:2 or 62%.";
        let target = Number::swing("Target", hint, model.settings.unit);
        let edit =
            Knob { number: &target.number, active }.show(ui, left, target.value(params.target));
        actions.edit(edit, |value| Value::Target(target.ratio(value)));
    }

    let hint = "How far to go from what is played to the target, or to the groove.";
    let amount = percentage("Amount", hint, defaults.amount);
    let edit = Knob { number: &amount, active }.show(ui, middle, 100.0 * params.amount);
    actions.edit(edit, |percent| Value::Amount(percent / 100.0));

    let hint = "How much of each moved note's own deviation to remove.";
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
