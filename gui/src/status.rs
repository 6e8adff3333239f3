//! The meter's state in words: what it is, and what to do about it.

use egui::{Align2, Color32, Rect, Ui, vec2};
use swingscope_dsp::GridChoice;
use swingscope_dsp::meter::{Feel, Reading, Readings, Status};

use crate::layout::Cut;
use crate::theme::{AMBER, BRIGHT, GREEN, MUTED, RED, SOFT, Type};
use crate::widgets::Text;
use crate::{Model, TempoSource};

/// The readings that may be shown. Those of a failed analysis are not to be trusted.
pub(crate) fn readings(model: &Model) -> Readings {
    let has_readings = matches!(model.snapshot.status, Status::Live | Status::Held);
    if has_readings && model.failure.is_none() {
        model.snapshot.readings
    } else {
        Readings::default()
    }
}

/// The meter's main reading.
pub(crate) fn main_reading(model: &Model) -> Option<Reading> {
    let readings = readings(model);
    readings.window.or(readings.recent)
}

/// `color` while the readings are live, and grey once they stand still.
pub(crate) fn ink(model: &Model, color: Color32) -> Color32 {
    if model.snapshot.status == Status::Held || model.failure.is_some() { SOFT } else { color }
}

/// Draws a lamp and a line that say whether `reading` is live, and what it is.
pub(crate) fn show_lamp(ui: &Ui, mut rect: Rect, model: &Model, reading: Option<Reading>) {
    let (word, color) = match (reading, model.snapshot.status) {
        _ if model.failure.is_some() => ("Stopped", RED),
        (Some(_), Status::Held) => ("Held", SOFT),
        (Some(_), _) => ("Live", GREEN),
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
        let line = format!("{feel}  ·  {grid}  ·  {tempo}");
        Text::new(line, Type::BODY, SOFT).show_in(ui, rect, Align2::LEFT_CENTER);
    }
}

/// Stands in for a reading.
pub(crate) struct Absence {
    title: &'static str,
    advice: String,
    color: Color32,
}

impl Absence {
    pub(crate) fn new(title: &'static str, advice: &str) -> Self {
        Self { title, advice: advice.to_owned(), color: BRIGHT }
    }

    /// Why the meter has no reading.
    pub(crate) fn of(model: &Model) -> Self {
        if let Some(reason) = &model.failure {
            let advice = format!("The audio is not affected. Press Reset. Cause: {reason}");
            return Self { title: "Analysis stopped", advice, color: RED };
        }
        match model.snapshot.status {
            Status::NoSignal | Status::Held => {
                Self::new("No signal", "Play drums through this track.")
            }
            Status::NoTempo if model.params.tempo_source == TempoSource::Detect => {
                Self::new("No tempo", "No steady pulse yet. Keep playing, or tap the tempo below.")
            }
            Status::NoTempo => {
                Self::new("No tempo", "The host gives none. Choose Manual or Detect below.")
            }
            Status::NoOffBeats if model.params.grid != GridChoice::Auto => {
                Self::new("No off-beats", "None on this grid. Play some, or set Grid to Auto.")
            }
            Status::NoOffBeats => {
                Self::new("No off-beats", "Play eighths or sixteenths between the beats.")
            }
            Status::Listening | Status::Live => {
                Self::new("Listening", "Keep a steady groove going for two bars.")
            }
        }
    }

    /// Draws it in `rect`, with its title `size` high.
    pub(crate) fn show(self, ui: &Ui, rect: Rect, size: f32, align: egui::Align) {
        let (title, advice) = rect.split_top_bottom_at_y(rect.center().y + 0.2 * size);
        let [above, below] = [egui::Align::Max, egui::Align::Min].map(|y| Align2([align, y]));
        Text::new(self.title, Type::STRONG.sized(size), self.color).show_in(ui, title, above);
        let advice = advice.with_min_y(advice.top() + 4.0);
        Text::new(self.advice, Type::BODY.sized(13.5), SOFT).lines(2).show_in(ui, advice, below);
    }
}
