//! The re-swing controls, and what the re-swing is doing.

use egui::{Align2, Color32, Rect, Ui, vec2};

use super::scale;
use crate::action::Actions;
use crate::layout::Cut;
use crate::theme::{AMBER, CYAN, MUTED, RADIUS, SOFT, Type, WELL};
use crate::widgets::{Knob, Number, Panel, Selector, Text};
use crate::{Mode, Model, Params, ReswingState, Value, format};

/// What the re-swing is doing, unless it is off or bypassed.
pub(super) fn state(model: &Model) -> Option<ReswingState> {
    (model.params.mode != Mode::Meter && !model.params.bypass).then_some(model.reswing)
}

pub(super) fn show(ui: &mut Ui, rect: Rect, model: &Model, actions: &mut Actions) {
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
    show_message(ui, body.cut_bottom(64.0), model);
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
    let active = state(model).is_some();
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

fn show_message(ui: &Ui, rect: Rect, model: &Model) {
    let (title, detail, color) = message(model);
    ui.painter().rect_filled(rect, RADIUS, WELL);
    let mut rest = rect.shrink2(vec2(10.0, 8.0));
    Text::new(title, Type::STRONG, color).show_in(ui, rest.cut_top(18.0), Align2::LEFT_TOP);
    Text::new(detail, Type::BODY.sized(12.0), MUTED).lines(2).show_in(ui, rest, Align2::LEFT_TOP);
}

fn message(model: &Model) -> (String, &'static str, Color32) {
    let (title, detail, color) = match state(model) {
        None if model.params.mode == Mode::Meter => {
            ("Measuring only", "Choose Re-swing to move the off-beats to the target.", SOFT)
        }
        None => ("Bypassed", "The audio passes unchanged, at the same latency.", SOFT),
        Some(ReswingState::NoGrid) => (
            "Needs the host's grid",
            "Press play in the host. Until then the audio passes unchanged.",
            AMBER,
        ),
        Some(ReswingState::Waiting) => {
            ("Waiting for off-beats", "Nothing has been played that could be moved.", SOFT)
        }
        Some(ReswingState::Moving { out_of_reach: true, .. }) => {
            let detail = if model.params.mode == Mode::ReswingLive {
                "Live only moves notes later. Choose Re-swing for less swing."
            } else {
                "The move is too long at this tempo. Notes go as far as they can."
            };
            ("Target out of reach", detail, AMBER)
        }
        Some(ReswingState::Moving { input, output, .. }) => {
            let [from, to] = [input, output].map(|ratio| scale::notation(model).text(ratio));
            return (
                format!("{from}  →  {to}"),
                "Off-beats move. On-beats and attacks stay as played.",
                CYAN,
            );
        }
    };
    (title.to_owned(), detail, color)
}
