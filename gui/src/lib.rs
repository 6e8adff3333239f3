//! Swingscope's editor: it draws a [`Model`] and returns what the user did as [`Action`]s.
//!
//! Nothing here knows of a plugin framework, files or threads, so every view renders without a host.

mod action;
mod bars;
mod editor;
mod format;
mod layout;
mod meter;
mod model;
mod params;
mod practice;
mod settings;
mod status;
mod theme;
mod widgets;

pub use action::Action;
pub use editor::{DEFAULT_SIZE, Editor, MIN_SIZE};
pub use model::{Loader, Model, Notice, ReswingState};
pub use params::{Mode, Param, Params, TempoSource, Value};
pub use settings::{Settings, Unit, View};
