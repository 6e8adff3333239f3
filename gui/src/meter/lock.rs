//! What the re-swing starts from: the Lock button, and the values that it fills in.

use egui::{Align2, Rect, Ui};
use swingscope_dsp::{GridChoice, Ratio};

use crate::action::Actions;
use crate::layout::Cut;
use crate::theme::{BRIGHT, MUTED, Type};
use crate::widgets::{Button, Number, Text};
use crate::{Effect, EffectValue, Scene, Value, format, status};

/// Audio that lies further than this from where the re-swing expects it is worth a warning. A lock
/// expects it more exactly.
const FAR_MS: f64 = 60.0;
const FAR_FROM_LOCK_MS: f64 = 30.0;

pub(super) fn show(ui: &mut Ui, mut rect: Rect, scene: &Scene, actions: &mut Actions) {
    let effect = scene.effect;
    for (name, rect) in
        ["From", "Played", "Offset"].into_iter().zip(rect.cut_top(16.0).columns::<3>(10.0))
    {
        Text::new(name, Type::CAPTION, MUTED).paint_at(ui, rect.center_top(), Align2::CENTER_TOP);
    }
    let [left, middle, right] = rect.columns(10.0);

    let hint = "Take the meter's reading into Played, Grid and Offset, and stop measuring. \
                Every start, every bounce and every track with the same values then move alike.";
    let lock = Button::new("Lock").lit(effect.is_locked).hint(hint);
    if lock.face(if effect.is_locked { "Locked" } else { "Lock" }).show(ui, left) {
        if !effect.is_locked {
            take_reading(scene, actions);
        }
        actions.set(EffectValue::Locked(!effect.is_locked));
    }

    let hint = "The input's swing while it is locked. Changing it locks it.";
    let played =
        Number::swing("Played", hint, scene.model.settings.unit).down_to(*Effect::PLAYED.start());
    let color = if effect.is_locked { BRIGHT } else { MUTED };
    let edit = played.number.field_in(ui, middle, played.value(effect.played), color);
    if edit.is_some() && !effect.is_locked {
        actions.set(EffectValue::Locked(true));
    }
    actions.edit(edit, |value| EffectValue::Played(played.ratio(value)));

    let offset = Number {
        name: "Offset",
        hint: "How late the audio is against the host's grid.",
        range: Effect::OFFSETS_MS,
        default: 0.0,
        step: 1.0,
        format: |ms| format!("{} ms", ms.round() + 0.0),
        parse: format::parse_number,
    };
    actions.edit(offset.field(ui, right, effect.offset_ms), EffectValue::Offset);
}

/// Sets what the meter knows of the whole kit, whichever drum it follows.
fn take_reading(scene: &Scene, actions: &mut Actions) {
    if let Some(reading) = scene.kit.reading.or(status::main_reading(&scene.model)) {
        let played = reading.ratio.value().clamp(*Effect::PLAYED.start(), *Effect::PLAYED.end());
        actions.set(EffectValue::Played(Ratio::new(played).unwrap_or(Ratio::STRAIGHT)));
        actions.set(Value::Grid(GridChoice::Fixed(reading.grid)));
    }
    if let Some(ms) = lag_ms(scene) {
        actions.set(EffectValue::Offset(ms));
    }
}

/// How late the on-beats are against the host's grid, as an offset that can be set.
pub(super) fn lag_ms(scene: &Scene) -> Option<f64> {
    let (lag_ms, (least, most)) = (scene.kit.lag_ms?, Effect::OFFSETS_MS.into_inner());
    // A beat sooner is as good.
    let beat_ms = scene.model.snapshot.tempo.map_or(0.0, |tempo| 1e3 * tempo.quarter_s());
    Some(if lag_ms > most { lag_ms - beat_ms } else { lag_ms }.clamp(least, most).round() + 0.0)
}

/// That lag, if the Offset does not take it up.
pub(super) fn stray_lag_ms(scene: &Scene) -> Option<f64> {
    let far_ms = if scene.effect.is_locked { FAR_FROM_LOCK_MS } else { FAR_MS };
    lag_ms(scene).filter(|lag_ms| (lag_ms - scene.effect.offset_ms).abs() > far_ms)
}
