//! What stands in for a reading: why there is none, and what to do about it.

use egui::{Align, Align2, Color32, Rect, Ui, vec2};
use swingscope_dsp::GridChoice;
use swingscope_dsp::meter::Status;

use crate::action::Actions;
use crate::cure::Cure;
use crate::layout::{CONTROL_HEIGHT, GAP};
use crate::theme::{BRIGHT, RED, SOFT, Type};
use crate::widgets::Text;
use crate::{HostState, Scene, TempoSource, drum};

pub(crate) struct Absence {
    title: &'static str,
    advice: String,
    color: Color32,
    cure: Option<Cure>,
}

impl Absence {
    pub(crate) fn new(title: &'static str, advice: &str) -> Self {
        Self { title, advice: advice.to_owned(), color: BRIGHT, cure: None }
    }

    pub(crate) fn offering(self, cure: Cure) -> Self {
        Self { cure: Some(cure), ..self }
    }

    /// Why the meter has no reading.
    pub(crate) fn of(scene: &Scene) -> Self {
        let model = &scene.model;
        if let HostState::UnsupportedRate(hz) = scene.host {
            let advice = format!("The host runs at {hz:.0} Hz. Swingscope needs 8 to 768 kHz.");
            return Self { color: RED, ..Self::new("Unsupported rate", &advice) };
        }
        if let Some(reason) = &model.failure {
            let advice = format!("The audio is not affected. Cause: {reason}");
            return Self { color: RED, ..Self::new("Analysis stopped", &advice) }
                .offering(Cure::Reset);
        }
        match model.snapshot.status {
            Status::NoSignal | Status::Held if scene.app.is_some() => {
                Self::new("No signal", "Play near the microphone, or choose another under Audio.")
            }
            Status::NoSignal | Status::Held if scene.host == HostState::Suspended => {
                Self::new("No audio", "The host sends none. Press play, or turn the track on.")
            }
            Status::NoSignal | Status::Held => {
                Self::new("No signal", "Play drums through this track.")
            }
            Status::NoTempo if model.params.tempo_source == TempoSource::Detect => {
                let has_tempo = scene.host != HostState::NoTransport;
                let source = if has_tempo { TempoSource::Host } else { TempoSource::Manual };
                Self::new("No tempo", "No steady pulse yet. Keep playing, or tap the tempo below.")
                    .offering(Cure::Tempo(source))
            }
            Status::NoTempo => {
                Self::new("No tempo", "The host gives none. Choose Manual or Detect below.")
                    .offering(Cure::Tempo(TempoSource::Detect))
            }
            Status::NoOffBeats if scene.kit.followed.is_some() => {
                let name = drum::name(scene.kit.followed);
                let advice = format!("Following only: {name}. That needs on-beats and off-beats.");
                Self::new("No off-beats", &advice).offering(Cure::WholeKit)
            }
            Status::NoOffBeats if model.params.grid != GridChoice::Auto => {
                Self::new("No off-beats", "None on this grid. Play some, or set Grid to Auto.")
                    .offering(Cure::AutoGrid)
            }
            Status::NoOffBeats => {
                Self::new("No off-beats", "Play eighths or sixteenths between the beats.")
            }
            Status::Listening | Status::Live => {
                Self::new("Listening", "Keep a steady groove going for two bars.")
            }
        }
    }

    /// Draws it in `rect`, with its title `size` high and its cure below.
    pub(crate) fn show(
        self,
        ui: &Ui,
        rect: Rect,
        (size, align): (f32, Align),
        scene: &Scene,
        actions: &mut Actions,
    ) {
        let lift = self.cure.map_or(0.0, |_| CONTROL_HEIGHT / 2.0);
        let (title, advice) = rect.split_top_bottom_at_y(rect.center().y + 0.2 * size - lift);
        let [above, below] = [Align::Max, Align::Min].map(|y| Align2([align, y]));
        Text::new(self.title, Type::STRONG.sized(size), self.color).show_in(ui, title, above);
        let advice = advice.with_min_y(advice.top() + 4.0);
        let text = Text::new(self.advice, Type::BODY.sized(13.5), SOFT).lines(2);
        let text = text.show_in(ui, advice, below);
        if let Some(cure) = self.cure {
            let anchor = below.pos_in_rect(&advice.with_min_y(text.bottom() + GAP));
            let button = below.anchor_size(anchor, vec2(Cure::WIDTH, CONTROL_HEIGHT));
            cure.show(ui, button, "The reading's cure", scene, actions);
        }
    }
}
