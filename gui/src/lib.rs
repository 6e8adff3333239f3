//! Swingscope's editor: it draws a [`Scene`] and returns what the user did as [`Event`]s.
//!
//! Nothing here knows of a plugin framework, files or threads, so every view renders without a host.

mod absence;
mod action;
mod app;
mod bars;
mod compat;
mod cure;
mod drum;
mod editor;
mod effect;
mod format;
mod grip;
mod groove;
mod layout;
mod meter;
mod model;
mod params;
mod practice;
mod scene;
mod settings;
mod status;
mod theme;
mod tracks;
mod widgets;

pub use action::Action;
pub use app::{App, AppEvent, Ladder, RoundTrip, Setup, Trouble};
pub use editor::{DEFAULT_SIZE, Editor, MIN_SIZE};
pub use effect::{Effect, EffectValue};
pub use groove::NamedGroove;
pub use model::{Loader, Model, Notice, ReswingState};
pub use params::{Mode, Param, Params, TempoSource, Value};
pub use scene::{Event, HostState, Page, Scene};
pub use settings::{Settings, Unit, View};
pub use tracks::Track;
