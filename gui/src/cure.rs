//! The one click that a message offers to put its cause right.

use egui::{Rect, Ui};
use swingscope_dsp::GridChoice;

use crate::action::Actions;
use crate::widgets::Button;
use crate::{
    Action, EffectValue, Event, Mode, Model, NamedGroove, Params, TempoSource, Value, groove,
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
        model: &Model,
        actions: &mut Actions,
    ) {
        if Button::new(place).face(self.label()).show(ui, rect) {
            self.apply(model, actions);
        }
    }

    fn label(self) -> &'static str {
        match self {
            Self::Reset => "Reset now",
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

    fn apply(self, model: &Model, actions: &mut Actions) {
        match self {
            Self::Reset => actions.push(Action::Reset),
            Self::Tempo(source) => choose_tempo_source(source, model, actions),
            Self::AutoGrid => actions.set(Value::Grid(GridChoice::Auto)),
            Self::WholeKit => actions.send(Event::Follow(None)),
            Self::FullReswing => actions.set(Value::Mode(Mode::Reswing)),
            Self::EndBypass => actions.set(Value::Bypass(false)),
            Self::StartClick => actions.send(Event::StartClick),
            Self::ChooseGroove => groove::aim_at(NamedGroove::preset(0), actions),
            Self::Offset(ms) => actions.set(EffectValue::Offset(ms)),
        }
    }
}

/// Switches to `source`. Manual starts from the tempo that was last in use.
pub(crate) fn choose_tempo_source(source: TempoSource, model: &Model, actions: &mut Actions) {
    let last = model.snapshot.tempo.or(status::main_reading(model).map(|reading| reading.tempo));
    if let (TempoSource::Manual, Some(tempo)) = (source, last) {
        let (slowest, fastest) = Params::TEMPO_RANGE_BPM.into_inner();
        actions.set(Value::Tempo(((100.0 * tempo.bpm()).round() / 100.0).clamp(slowest, fastest)));
    }
    actions.set(Value::TempoSource(source));
}
