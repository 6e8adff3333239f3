//! The editor as a whole.

use std::time::Duration;

use egui::{CursorIcon, Id, Rect, Role, Sense, Ui, Vec2, ViewportCommand, WidgetInfo, vec2};
use swingscope_dsp::meter::Status;
use swingscope_dsp::practice::TapTempo;

use crate::action::Actions;
use crate::layout::{Cut, GAP, Panels};
use crate::practice::TakeList;
use crate::theme::{self, BACKDROP, BRIGHT, MUTED};
use crate::{Action, Loader, Model, View, bars, meter, practice};

/// The smallest window that holds every view, in logical pixels.
pub const MIN_SIZE: Vec2 = vec2(800.0, 560.0);
/// The size of a new window, in logical pixels.
pub const DEFAULT_SIZE: Vec2 = vec2(1000.0, 660.0);

/// The wait between repaints while hits are falling down the screen.
const MOVING_INTERVAL: Duration = Duration::from_millis(50);
/// The wait while nothing moves: only so that playing is noticed when it starts.
const IDLE_INTERVAL: Duration = Duration::from_millis(250);

/// The editor. It holds only what is in the user's hands, such as a drag or a run of taps.
#[derive(Debug, Default)]
pub struct Editor {
    actions: Actions,
    taps: TapTempo,
    takes: TakeList,
    /// The window's size when the grip was taken hold of.
    size_at_grab: Vec2,
    typing: bool,
}

impl Editor {
    /// Draws `model` over the whole window, and returns what the user did, in order.
    ///
    /// It installs its own theme and schedules its own repaints: often while the meter moves, four
    /// times a second otherwise. Its corner grip sends [`egui::ViewportCommand::InnerSize`], so the
    /// window only has to be resizable down to [`MIN_SIZE`].
    pub fn show(&mut self, ui: &mut Ui, model: &Model) -> Vec<Action> {
        let window = ui.ctx().content_rect();
        ui.painter().rect_filled(window, 0.0, BACKDROP);
        if !theme::install(ui.ctx()) {
            ui.request_repaint();
            return Vec::new();
        }
        self.actions.begin(model.settings);
        // A host that forces a smaller window crops the editor and does not crush it.
        self.show_panels(ui, Rect::from_min_size(window.min, window.size().max(MIN_SIZE)), model);
        self.show_grip(ui, window);
        self.typing = ui.ctx().text_edit_focused();

        let actions = self.actions.finish(model.settings);
        if !actions.is_empty() {
            ui.request_repaint();
        }
        ui.request_repaint_after(if is_moving(model) { MOVING_INTERVAL } else { IDLE_INTERVAL });
        actions
    }

    /// Whether a value is being typed. At other times, keys are best left to the host.
    pub fn is_typing(&self) -> bool {
        self.typing
    }

    fn show_panels(&mut self, ui: &mut Ui, window: Rect, model: &Model) {
        let actions = &mut self.actions;
        let mut body = window.shrink2(vec2(GAP, 0.0));
        bars::show_header(ui, body.cut_top(46.0), model, actions);
        bars::show_footer(ui, body.cut_bottom(44.0), model, &mut self.taps, actions);
        if let Some(notice) = &model.notice {
            bars::show_notice(ui, body.cut_bottom(28.0), notice, actions);
            body.cut_bottom(GAP);
        }
        let panels = Panels::new(body);
        match model.settings.view {
            View::Meter => meter::show(ui, panels, model, actions),
            View::Practice => practice::show(ui, panels, model, &mut self.takes, actions),
        }
    }

    fn show_grip(&mut self, ui: &Ui, window: Rect) {
        let rect = Rect::from_min_max(window.max - Vec2::splat(18.0), window.max);
        let grip = ui.interact(rect, Id::unique("grip"), Sense::DRAG);
        grip.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize"));
        if grip.drag_started() {
            self.size_at_grab = window.size();
        }
        if let Some(moved) = grip.total_drag_delta() {
            let size = (self.size_at_grab + moved).max(MIN_SIZE).round();
            if size != window.size() {
                ui.send_viewport_cmd(ViewportCommand::InnerSize(size));
            }
        }
        let color = if grip.hovered() || grip.dragged() { BRIGHT } else { MUTED };
        let corner = window.max - Vec2::splat(4.0);
        for length in [3.0, 7.0, 11.0] {
            let ends = [corner - vec2(length, 0.0), corner - vec2(0.0, length)];
            ui.painter().line_segment(ends, (1.0, color));
        }
        grip.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
    }
}

fn is_moving(model: &Model) -> bool {
    let hears_playing = !matches!(model.snapshot.status, Status::NoSignal | Status::Held);
    (hears_playing && model.failure.is_none()) || matches!(model.loader, Loader::Loading { .. })
}
