//! The corner that resizes the window.

use egui::{CursorIcon, Event, Id, Pos2, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};

use crate::MIN_SIZE;
use crate::theme::{BRIGHT, MUTED};

#[derive(Debug, Default)]
pub(crate) struct Grip {
    /// From the pointer to the window's corner, when the grip was taken hold of.
    to_corner: Vec2,
}

impl Grip {
    /// Draws it, and returns the size that it has just been dragged to.
    pub(crate) fn show(&mut self, ui: &Ui, window: Rect) -> Option<Vec2> {
        let rect = Rect::from_min_max(window.max - Vec2::splat(18.0), window.max);
        let grip = ui.interact(rect, Id::unique("grip"), Sense::DRAG);
        grip.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize"));
        let color = if grip.hovered() || grip.dragged() { BRIGHT } else { MUTED };
        let corner = window.max - Vec2::splat(4.0);
        for length in [3.0, 7.0, 11.0] {
            let ends = [corner - vec2(length, 0.0), corner - vec2(0.0, length)];
            ui.painter().line_segment(ends, (1.0, color));
        }
        let grip = grip.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);

        if grip.drag_started() {
            self.to_corner = window.max - ui.input(|input| input.pointer.press_origin())?;
        }
        let pointer = last_move(ui).filter(|_| grip.dragged() || grip.drag_stopped())?;
        Some((pointer + self.to_corner - window.min).max(MIN_SIZE).round())
    }
}

/// Where the pointer last moved to in this frame before it was let go. egui's own account of a drag
/// leaves out the frame in which it ends, and frames are slow while a window is being resized.
fn last_move(ui: &Ui) -> Option<Pos2> {
    let is_held = |event: &&Event| !matches!(event, Event::PointerButton { pressed: false, .. });
    let place = |event: &Event| if let Event::PointerMoved(to) = *event { Some(to) } else { None };
    ui.input(|input| input.events.iter().take_while(is_held).filter_map(place).last())
}
