//! The one click that a message offers to put its cause right.

use egui::{Rect, Ui};
use swingscope_dsp::{GridChoice, Tempo};

use crate::action::Actions;
use crate::widgets::Button;
use crate::{
    Action, EffectValue, Event, Mode, NamedGroove, Params, Scene, TempoSource, Value, app, groove,
    status,
};

/// What a message offers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cure {
    Reset,
    Tempo(TempoSource),
    AutoGrid,
    WholeKit,
    FullReswing,
    EndBypass,
    StartClick,
    ChooseGroove,
    /// An offset of so many milliseconds.
    Offset(f64),
}

impl Cure {
    /// Wide enough for any label.
    pub(crate) const WIDTH: f32 = 92.0;

    /// Draws its button for the message in `place`, since two messages may offer the same cure.
    pub(crate) fn show(
        self,
        ui: &Ui,
        rect: Rect,
        place: &str,
        scene: &Scene,
        actions: &mut Actions,
    ) {
        if Button::new(place).face(self.label(scene)).show(ui, rect) {
            self.apply(scene, actions);
        }
    }

    fn label(self, scene: &Scene) -> &'static str {
        match self {
            Self::Reset => "Reset now",
            Self::Tempo(TempoSource::Host | TempoSource::Manual) if scene.app.is_some() => {
                "Set the tempo"
            }
            Self::Tempo(TempoSource::Host) => "Use Host",
            Self::Tempo(TempoSource::Manual) => "Use Manual",
            Self::Tempo(TempoSource::Detect) => "Use Detect",
            Self::AutoGrid => "Use Auto",
            Self::WholeKit => "Use whole kit",
            Self::FullReswing => "Use Re-swing",
            Self::EndBypass => "End bypass",
            Self::StartClick => "Start now",
            Self::ChooseGroove => "Take a preset",
            Self::Offset(_) => "Set Offset",
        }
    }

    fn apply(self, scene: &Scene, actions: &mut Actions) {
        match self {
            Self::Reset => actions.push(Action::Reset),
            Self::Tempo(source) => choose_tempo_source(source, scene, actions),
            Self::AutoGrid => actions.set(Value::Grid(GridChoice::Auto)),
            Self::WholeKit => actions.send(Event::Follow(None)),
            Self::FullReswing => actions.set(Value::Mode(Mode::Reswing)),
            Self::EndBypass => actions.set(Value::Bypass(false)),
            Self::StartClick if scene.app.is_some() => app::play(true, scene, actions),
            Self::StartClick => actions.send(Event::StartClick),
            Self::ChooseGroove => groove::aim_at(NamedGroove::preset(0), actions),
            Self::Offset(ms) => actions.set(EffectValue::Offset(ms)),
        }
    }
}

/// Switches to `source`. Manual starts from the tempo that was last in use.
pub(crate) fn choose_tempo_source(source: TempoSource, scene: &Scene, actions: &mut Actions) {
    let (model, typed) =
        (&scene.model, if scene.app.is_some() { TempoSource::Host } else { TempoSource::Manual });
    let source = if source == TempoSource::Manual { typed } else { source };
    let last = model.snapshot.tempo.or(status::main_reading(model).map(|reading| reading.tempo));
    if let Some(tempo) = last.filter(|_| source == typed) {
        set_tempo(tempo, actions);
    }
    // While the app's transport runs, the meter goes by that.
    if source == TempoSource::Detect && scene.app.as_ref().is_some_and(|app| app.is_playing) {
        crate::app::play(false, scene, actions);
    }
    actions.set(Value::TempoSource(source));
}

/// Makes the manual tempo as near to `tempo` as it can be.
pub(crate) fn set_tempo(tempo: Tempo, actions: &mut Actions) {
    let (slowest, fastest) = Params::TEMPO_RANGE_BPM.into_inner();
    actions.set(Value::Tempo(((100.0 * tempo.bpm()).round() / 100.0).clamp(slowest, fastest)));
}
