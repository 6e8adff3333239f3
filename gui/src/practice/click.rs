//! The click's controls, and why it is silent.

use egui::{Align2, Rect, Ui};
use swingscope_dsp::practice::ClickMode;

use crate::action::Actions;
use crate::cure::Cure;
use crate::layout::{CONTROL_HEIGHT, Cut};
use crate::settings::CLICK_RANGE_DB;
use crate::theme::{AMBER, Type};
use crate::widgets::{Number, Panel, Selector, Text};
use crate::{Event, HostState, Scene, Settings, TempoSource, format};

/// The panel has another row while the click is on and silent.
pub(super) fn height(scene: &Scene) -> f32 {
    76.0 + silence(scene).map_or(0.0, |_| CONTROL_HEIGHT + 4.0)
}

pub(super) fn show(ui: &mut Ui, rect: Rect, scene: &Scene, actions: &mut Actions) {
    let Panel { mut heading, mut body } = Panel::titled(ui, rect, "Click");
    let model = &scene.model;
    let settings = model.settings;
    let level = Number {
        name: "Click level",
        hint: "The click's peak level.",
        range: CLICK_RANGE_DB,
        default: Settings::default().click_level_db,
        step: 1.0,
        format: |db| format!("{} dB", format::signed(db, 0)),
        parse: format::parse_number,
    };
    if let Some(edit) = level.field(ui, heading.cut_right(68.0), settings.click_level_db) {
        actions.settings.click_level_db = edit.value();
    }
    if settings.click_mode == ClickMode::Swung && model.reference.is_none() {
        Text::new("At triplet feel", Type::SMALL, AMBER).show_in(ui, heading, Align2::LEFT_CENTER);
    }

    let modes =
        [(ClickMode::Off, "Off"), (ClickMode::Straight, "Straight"), (ClickMode::Swung, "Swung")];
    let modes = Selector::new("Click", &modes).hint(
        "Straight plays the beats. Swung adds off-beats at the reference. \
         The click is added to the output, and the meter does not hear it.",
    );
    if let Some(click_mode) = modes.show(ui, body.cut_top(28.0), settings.click_mode) {
        actions.settings.click_mode = click_mode;
        if scene.click_waits {
            actions.send(Event::StartClick);
        }
    }
    if let Some((cause, cure)) = silence(scene) {
        let mut row = body.cut_bottom(CONTROL_HEIGHT);
        cure.show(ui, row.cut_right(Cure::WIDTH), "The click's cure", model, actions);
        Text::new(cause, Type::BODY, AMBER).show_in(ui, row, Align2::LEFT_CENTER);
    }
}

/// Why a click that is on does not sound.
fn silence(scene: &Scene) -> Option<(&'static str, Cure)> {
    let model = &scene.model;
    let manual = Cure::Tempo(TempoSource::Manual);
    match model.params.tempo_source {
        _ if model.settings.click_mode == ClickMode::Off => None,
        _ if model.params.bypass => Some(("Silent in bypass", Cure::EndBypass)),
        TempoSource::Detect => Some(("Silent with Detect", manual)),
        _ if matches!(scene.host, HostState::Suspended | HostState::UnsupportedRate(_)) => None,
        TempoSource::Host if model.snapshot.tempo.is_none() => Some(("Needs a tempo", manual)),
        _ if scene.click_waits && scene.host != HostState::Playing => {
            Some(("Waits for play", Cure::StartClick))
        }
        TempoSource::Host | TempoSource::Manual => None,
    }
}
