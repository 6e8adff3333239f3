//! The first release's way to run the editor, on top of [`Editor::draw`].

use std::time::Duration;

use egui::{Ui, ViewportCommand};
use swingscope_dsp::meter::Status;

use crate::{Action, Editor, Event, Loader, Model, ReswingState, Scene};

/// The wait between repaints while hits are falling down the screen.
const MOVING_INTERVAL: Duration = Duration::from_millis(50);
/// The wait while nothing moves: only so that playing is noticed when it starts.
const IDLE_INTERVAL: Duration = Duration::from_millis(250);

impl Editor {
    /// [`Editor::draw`] for a [`Model`] alone. It schedules repaints to look for changes in it, and
    /// its corner grip sends [`ViewportCommand::InnerSize`].
    pub fn show(&mut self, ui: &mut Ui, model: &Model) -> Vec<Action> {
        self.lacks_pages = true;
        let mut actions = Vec::new();
        let mut scene = Scene::from(model.clone());
        if let ReswingState::Moving { output, .. } = model.reswing {
            scene.output = Some(output);
        }
        for event in self.draw(ui, &scene) {
            match event {
                Event::Action(action) => actions.push(action),
                Event::Resize(size) => ui.send_viewport_cmd(ViewportCommand::InnerSize(size)),
                _ => {}
            }
        }
        ui.request_repaint_after(if is_moving(model) { MOVING_INTERVAL } else { IDLE_INTERVAL });
        actions
    }

    /// Whether a value is being typed.
    pub fn is_typing(&self) -> bool {
        self.keyboard == crate::editor::Keyboard::Typing
    }
}

fn is_moving(model: &Model) -> bool {
    let hears_playing = !matches!(model.snapshot.status, Status::NoSignal | Status::Held);
    (hears_playing && model.failure.is_none()) || matches!(model.loader, Loader::Loading { .. })
}
