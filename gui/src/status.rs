//! What the model comes to on screen: which readings count, and in what ink.

use egui::{Align2, Color32, Rect, Ui, vec2};
use swingscope_dsp::meter::{Feel, Reading, Readings, Status};

use crate::format::Notation;
use crate::layout::Cut;
use crate::theme::{AMBER, GREEN, MUTED, RED, SOFT, Type};
use crate::widgets::Text;
use crate::{Mode, Model, ReswingState, Scene, drum};

/// The readings that may be shown. Those of a failed analysis are not to be trusted.
pub(crate) fn readings(model: &Model) -> Readings {
    let has_readings = matches!(model.snapshot.status, Status::Live | Status::Held);
    if has_readings && is_measured(model) { model.snapshot.readings } else { Readings::default() }
}

/// Whether what the meter has found still stands, be there a reading or not.
pub(crate) fn is_measured(model: &Model) -> bool {
    model.failure.is_none() && !matches!(model.snapshot.status, Status::NoSignal | Status::NoTempo)
}

/// The meter's main reading.
pub(crate) fn main_reading(model: &Model) -> Option<Reading> {
    let readings = readings(model);
    readings.window.or(readings.recent)
}

/// The notation of the main reading, for swing that has no tempo and grid of its own.
pub(crate) fn notation(model: &Model) -> Notation {
    let unit = model.settings.unit;
    main_reading(model).map_or(Notation::timeless(unit), |at| Notation::of(unit, &at))
}

/// What the re-swing is doing, unless it is off or bypassed.
pub(crate) fn reswing(model: &Model) -> Option<ReswingState> {
    (model.params.mode != Mode::Meter && !model.params.bypass).then_some(model.reswing)
}

/// What an empty plot says. Beside a held reading it is `usual` no longer: plots are not saved.
pub(crate) fn why_empty(model: &Model, usual: &'static str) -> &'static str {
    if model.snapshot.status == Status::Held { "Fills when the playing resumes" } else { usual }
}

/// `color` while the readings are live, and grey once they stand still.
pub(crate) fn ink(model: &Model, color: Color32) -> Color32 {
    if model.snapshot.status == Status::Held || model.failure.is_some() { SOFT } else { color }
}

/// Draws a lamp and a line that say whether `reading` is live, and what it is.
pub(crate) fn show_lamp(ui: &Ui, mut rect: Rect, scene: &Scene, reading: Option<Reading>) {
    let model = &scene.model;
    let (word, color) = match (reading, model.snapshot.status) {
        _ if model.failure.is_some() => ("Stopped", RED),
        (Some(_), Status::Held) => ("Held", SOFT),
        (Some(_), _) => ("Measuring", GREEN),
        (None, Status::NoSignal | Status::Held) => ("Idle", MUTED),
        (None, _) => ("Waiting", AMBER),
    };
    let lamp = rect.cut_left(16.0).left_center() + vec2(4.0, 0.0);
    if word == "Held" {
        for x in [-2.5, 2.5] {
            ui.painter().vline(lamp.x + x, lamp.y - 4.5..=lamp.y + 4.5, (2.5, color));
        }
    } else {
        ui.painter().circle_filled(lamp, 7.0, color.gamma_multiply(0.18));
        ui.painter().circle_filled(lamp, 3.5, color);
    }
    let word = Text::new(word, Type::CAPTION, color).show_in(ui, rect, Align2::LEFT_CENTER);
    rect.cut_left(word.width() + 12.0);
    if let Some(Reading { feel, grid, tempo, .. }) = reading {
        let feel = match feel {
            Feel::Pushed => "Pushed",
            Feel::Straight => "Straight",
            Feel::Swing => "Swing",
            Feel::Triplets => "Triplets",
        };
        let only = scene.kit.followed.map(|it| format!("{}  ·  ", drum::name(Some(it))));
        let line = format!("{}{feel}  ·  {grid}  ·  {tempo}", only.unwrap_or_default());
        Text::new(line, Type::BODY, SOFT).show_in(ui, rect, Align2::LEFT_CENTER);
    }
}
