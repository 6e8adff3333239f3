//! All that the editor is given, and all that it gives back.
//!
//! [`Model`] and [`Action`] were released as exhaustive types and cannot grow. Whatever is new goes
//! beside them, into [`Scene`] and [`Event`].

use egui::Vec2;
use serde::{Deserialize, Serialize};
use swingscope_dsp::{
    Ratio,
    beats::Guess,
    groove::Chart,
    hits::Drum,
    meter::Kit,
    practice::{GapDrift, Gaps, Log, Passage, Record},
};

use crate::{Action, App, AppEvent, Effect, EffectValue, Loader, Model, NamedGroove, Track};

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
    /// The page on show, unless that is the settings' view.
    pub page: Option<Page>,
    /// The groove that is being played.
    pub chart: Option<Chart>,
    /// How many bars of it are asked for. 0 counts as 1.
    pub chart_bars: u8,
    /// The groove to arrive at.
    pub groove: Option<NamedGroove>,
    /// The last one that was no preset, so that stepping through those does not lose it.
    pub own_groove: Option<NamedGroove>,
    /// The loading of a groove from a file.
    pub groove_loader: Loader,
    /// Every instance that can be seen, this one included.
    pub tracks: Vec<Track>,
    /// The name of the track that the reference follows, and whether it is still there.
    pub teacher: Option<(String, bool)>,
    /// The finished takes with their dates, in place of the model's.
    pub log: Option<Log>,
    /// The bars that the click leaves out.
    pub gaps: Gaps,
    /// The drift in the latest of them, during the take in progress.
    pub gap: Option<GapDrift>,
    /// The picture of a reference from a file.
    pub record: Option<Record>,
    /// What only the app has. It is the host there.
    pub app: Option<App>,
}

/// The pages beside those of a [`View`](crate::View), which cannot grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Page {
    /// The bar, step by step.
    Groove,
    /// The other instances.
    Tracks,
    /// The app's devices.
    Audio,
}

impl Scene {
    /// The finished takes.
    pub(crate) fn takes(&self) -> Log {
        self.log.clone().unwrap_or_else(|| Log::from(&self.model.takes))
    }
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
    /// This page is to show, or with `None` the settings' view.
    Page(Option<Page>),
    /// The chart is to be of so many bars.
    ChartBars(u8),
    /// This is the groove to arrive at. It overrides a load in progress.
    SetGroove(Box<NamedGroove>),
    /// Ask for a file, and take its groove as the one to arrive at.
    LoadGroove,
    /// Stop loading a groove.
    CancelGrooveLoad,
    /// Ask where, and write the groove.
    ExportGroove,
    /// This track is to have this name, or its first one again if that is empty.
    Rename(String),
    /// Give the aim, and any lock, to the tracks with these IDs.
    Send(Vec<u64>),
    /// The reference is to follow the track with this ID, or with `None` to stay as it is.
    FollowTrack(Option<u64>),
    /// The click is to leave out these bars.
    SetGaps(Gaps),
    /// Measure this passage of the record as the reference.
    Study(Passage),
    /// Something that only the app can do.
    App(AppEvent),
}
