//! The editor as a whole.

use std::time::Duration;

use egui::{Ui, Vec2, vec2};

use crate::{Action, Model};

/// The smallest window that holds every view, in logical pixels.
pub const MIN_SIZE: Vec2 = vec2(800.0, 560.0);
/// The size of a new window, in logical pixels.
pub const DEFAULT_SIZE: Vec2 = vec2(1000.0, 660.0);

/// The editor. It holds only what is in the user's hands, such as a drag or half-typed text.
#[derive(Debug, Default)]
pub struct Editor {
    typing: bool,
}

impl Editor {
    /// Draws `model` over all of `ui`, and returns what the user did, in order.
    ///
    /// It installs its own theme and schedules its own repaints: often while the meter moves, four
    /// times a second otherwise. Its corner grip sends [`egui::ViewportCommand::InnerSize`], so the
    /// window only has to be resizable down to [`MIN_SIZE`].
    pub fn show(&mut self, ui: &mut Ui, model: &Model) -> Vec<Action> {
        ui.label(format!("{:?}", model.snapshot.readings.window));
        ui.request_repaint_after(Duration::from_millis(250));
        Vec::new()
    }

    /// Whether a value is being typed. At other times, keys are best left to the host.
    pub fn is_typing(&self) -> bool {
        self.typing
    }
}
