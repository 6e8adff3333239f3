//! The click's controls, and why it is silent.

use egui::{Align2, Rect, Ui};
use swingscope_dsp::practice::{ClickMode, Gaps};

use crate::action::Actions;
use crate::cure::Cure;
use crate::layout::{CONTROL_HEIGHT, Cut};
use crate::settings::CLICK_RANGE_DB;
use crate::theme::{AMBER, Type};
use crate::widgets::{Number, Panel, Selector, Text};
use crate::{Event, HostState, Scene, Settings, TempoSource, format};

pub(super) const HEIGHT: f32 = 104.0;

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
        if scene.click_waits && scene.app.is_none() {
            actions.send(Event::StartClick);
        }
    }
    let mut row = body.cut_bottom(CONTROL_HEIGHT);
    match silence(scene) {
        Some((cause, cure)) => {
            cure.show(ui, row.cut_right(Cure::WIDTH), "The click's cure", scene, actions);
            Text::new(cause, Type::BODY, AMBER).show_in(ui, row, Align2::LEFT_CENTER);
        }
        None => show_gaps(ui, row, scene.gaps, actions),
    }
}

fn show_gaps(ui: &mut Ui, rect: Rect, gaps: Gaps, actions: &mut Actions) {
    let ([left, right], [on_bars, off_bars]) = (rect.columns(6.0), gaps.into());
    let on = Number::whole(
        "Bars on",
        "The bars of click before each gap.",
        1..=Gaps::MOST_BARS,
        |bars| format!("{bars} bar{} on", if bars == 1.0 { "" } else { "s" }),
    );
    let hint = "The bars of silence in each gap. Afterwards it says how far you drifted.";
    let off = Number::whole("Bars off", hint, 0..=Gaps::MOST_BARS, |bars| {
        format!("{bars} bar{} off", if bars == 1.0 { "" } else { "s" })
    });
    let wanted = Gaps::new(on.count(ui, left, on_bars), off.count(ui, right, off_bars));
    if wanted != gaps {
        actions.send(Event::SetGaps(wanted));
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
        _ if scene.app.is_some()
            || matches!(scene.host, HostState::Suspended | HostState::UnsupportedRate(_)) =>
        {
            None
        }
        TempoSource::Host if model.snapshot.tempo.is_none() => Some(("Needs a tempo", manual)),
        _ if scene.click_waits && scene.host != HostState::Playing => {
            Some(("Waits for play", Cure::StartClick))
        }
        TempoSource::Host | TempoSource::Manual => None,
    }
}
