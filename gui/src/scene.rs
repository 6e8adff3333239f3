//! All that the editor is given, and all that it gives back.
//!
//! [`Model`] and [`Action`] were released as exhaustive types and cannot grow. Whatever is new goes
//! beside them, into [`Scene`] and [`Event`].

use egui::Vec2;
use swingscope_dsp::{Ratio, beats::Guess, hits::Drum, meter::Kit};

use crate::{Action, Effect, EffectValue, Model};

/// The plugin and its host at one moment. Equal scenes look the same, so need no repaint.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// The plugin.
    pub model: Model,
    /// Its further parameters.
    pub effect: Effect,
    /// The swing that a second meter hears in the output of the re-swing.
    pub output: Option<Ratio>,
    /// The meter, drum by drum.
    pub kit: Kit,
    /// How sure Detect is of its tempo.
    pub guess: Option<Guess>,
    /// How sure the tempo of a loaded reference is.
    pub reference_guess: Option<Guess>,
    /// What the host is doing.
    pub host: HostState,
    /// The click came with a project, and is silent while the transport stands.
    pub click_waits: bool,
}

impl From<Model> for Scene {
    fn from(model: Model) -> Self {
        Self { model, ..Self::default() }
    }
}

/// What the host is doing, whichever tempo source is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum HostState {
    /// It gives a tempo, and its transport stands.
    #[default]
    Stopped,
    /// Its transport runs.
    Playing,
    /// It sends audio, but neither a tempo nor a position.
    NoTransport,
    /// It sends no audio.
    Suspended,
    /// It runs at this rate in Hz, at which the audio is only passed on.
    UnsupportedRate(f64),
}

/// What the user did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// Something to do to the [`Model`].
    Action(Action),
    /// The grip asks for a window of this size, in logical pixels.
    Resize(Vec2),
    /// The click is to sound without waiting for the transport.
    StartClick,
    /// The readings are to follow this drum, or with `None` the whole kit.
    Follow(Option<Drum>),
    /// A gesture begins on the host parameter that this value is for.
    Begin(EffectValue),
    /// That parameter takes a value, which is within its range.
    Set(EffectValue),
    /// The gesture ends, at this value.
    End(EffectValue),
}
