//! The box that says what is happening to the output, and why.

use egui::{Align2, Color32, Rect, Ui, vec2};
use swingscope_dsp::reswing::{Aim, Material};

use super::lock;
use crate::action::Actions;
use crate::cure::Cure;
use crate::layout::Cut;
use crate::theme::{AMBER, CYAN, MUTED, RADIUS, SOFT, Type, WELL};
use crate::widgets::Text;
use crate::{HostState, Mode, ReswingState, Scene, TempoSource, status};

struct Message {
    title: String,
    detail: &'static str,
    color: Color32,
    cure: Option<Cure>,
}

pub(super) fn show(ui: &Ui, rect: Rect, scene: &Scene, actions: &mut Actions) {
    let Message { title, detail, color, cure } = Message::of(scene);
    ui.painter().rect_filled(rect, RADIUS, WELL);
    let mut rest = rect.shrink2(vec2(10.0, 4.0));
    let mut heading = rest.cut_top(22.0);
    if let Some(cure) = cure {
        let button = heading.cut_right(Cure::WIDTH - 4.0).translate(vec2(4.0, -1.0));
        cure.show(ui, button, "Re-swing's cure", scene, actions);
    }
    Text::new(title, Type::STRONG, color).show_in(ui, heading, Align2::LEFT_CENTER);
    Text::new(detail, Type::BODY.sized(12.0), MUTED).lines(2).show_in(ui, rest, Align2::LEFT_TOP);
}

impl Message {
    fn note(title: &str, detail: &'static str) -> Self {
        Self { title: title.to_owned(), detail, color: SOFT, cure: None }
    }

    fn warning(title: &str, detail: &'static str) -> Self {
        Self { color: AMBER, ..Self::note(title, detail) }
    }

    fn offering(self, cure: Cure) -> Self {
        Self { cure: Some(cure), ..self }
    }

    fn of(scene: &Scene) -> Self {
        let model = &scene.model;
        let params = model.params;
        if params.mode == Mode::Meter {
            let detail = match scene.effect.aim {
                Aim::Groove => "Choose Re-swing to move every step to the groove.",
                _ => "Choose Re-swing to move the off-beats to the target.",
            };
            return Self::note("Measuring only", detail);
        }
        if params.bypass {
            let detail = "The audio passes unchanged, at the same latency.";
            return Self::note("Bypassed", detail).offering(Cure::EndBypass);
        }
        let groove = scene.groove.as_ref().filter(|_| scene.effect.aim == Aim::Groove);
        if scene.effect.aim == Aim::Groove && groove.is_none() {
            let detail = "Capture or load one under Groove. Until then nothing moves.";
            return Self::warning("No groove yet", detail).offering(Cure::ChooseGroove);
        }
        if scene.app.is_some()
            && (scene.host != HostState::Playing || params.tempo_source != TempoSource::Host)
        {
            let detail = "Until it runs, the input passes unchanged. Wear headphones.";
            return Self::warning("Not started", detail).offering(Cure::StartClick);
        }
        if let Some(obstacle) = Self::obstacle(scene.host, params.tempo_source) {
            return obstacle;
        }
        if let Some(lag_ms) = lock::stray_lag_ms(scene) {
            let title =
                format!("{} ms {}", lag_ms.abs(), if lag_ms < 0.0 { "early" } else { "late" });
            let detail = "The audio is off the host's grid, so the wrong notes may move.";
            return Self::warning(&title, detail).offering(Cure::Offset(lag_ms));
        }
        if params.mode == Mode::ReswingLive && scene.effect.material == Material::Tonal {
            let detail = "Live has no time to stretch, and cuts as it does for drums.";
            return Self::warning("Tonal is off", detail).offering(Cure::FullReswing);
        }
        match model.reswing {
            ReswingState::NoGrid if scene.host != HostState::Playing => Self::warning(
                "Needs the host's grid",
                "Press play in the host. Until then the audio passes unchanged.",
            ),
            ReswingState::Waiting | ReswingState::Moving { out_of_reach: false, .. }
                if let Some(groove) = groove =>
            {
                let detail = match params.mode {
                    Mode::ReswingLive => "Steps move to the groove. Live cannot move any earlier.",
                    _ => "Every step moves to the groove.",
                };
                Self { color: CYAN, ..Self::note(&format!("→  {}", groove.name), detail) }
            }
            ReswingState::Waiting if scene.effect.material == Material::Tonal => Self::note(
                "Waiting for off-beats",
                "For a part with no attacks, type its swing under Played.",
            ),
            ReswingState::NoGrid | ReswingState::Waiting => {
                Self::note("Waiting for off-beats", "Nothing has been played that could be moved.")
            }
            ReswingState::Moving { out_of_reach: true, .. } if params.mode == Mode::ReswingLive => {
                let detail = "Live only moves notes later. Re-swing can move them earlier.";
                Self::warning("Target out of reach", detail).offering(Cure::FullReswing)
            }
            ReswingState::Moving { out_of_reach: true, .. } => Self::warning(
                "Target out of reach",
                "The move is too long at this tempo. Notes go as far as they can.",
            ),
            ReswingState::Moving { input, output, .. } => {
                let [from, to] = [input, output].map(|ratio| status::notation(model).text(ratio));
                let detail = "Off-beats move. On-beats and attacks stay as played.";
                Self { color: CYAN, ..Self::note(&format!("{from}  →  {to}"), detail) }
            }
        }
    }

    /// What keeps the re-swing from working, however the host's transport is set.
    fn obstacle(host: HostState, source: TempoSource) -> Option<Self> {
        let wrong_source = |title| {
            let detail = "Re-swing needs the host's grid. The audio passes unchanged.";
            Self::warning(title, detail).offering(Cure::Tempo(TempoSource::Host))
        };
        Some(match (host, source) {
            (HostState::UnsupportedRate(_), _) => {
                Self::warning("Unsupported sample rate", "The audio passes unchanged.")
            }
            (HostState::NoTransport, _) => Self::warning(
                "No transport",
                "Re-swing needs a host that plays a song. The audio passes unchanged.",
            ),
            (_, TempoSource::Manual) => wrong_source("Tempo is Manual"),
            (_, TempoSource::Detect) => wrong_source("Tempo is Detect"),
            (HostState::Suspended, _) => Self::note(
                "No audio from the host",
                "Press play, and see that the track and the plugin are on.",
            ),
            (HostState::Stopped | HostState::Playing, TempoSource::Host) => return None,
        })
    }
}
