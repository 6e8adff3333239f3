//! The editor's own controls and drawing tools. Each is given the rectangle that it fills.

mod button;
mod knob;
mod number;
mod plot;
mod scale;
mod text;

pub(crate) use button::{Button, Selector, Trigger, show_focus};
use egui::{Align2, Id, Rect, Sense, StrokeKind, Ui, vec2};
pub(crate) use knob::Knob;
pub(crate) use number::{Edit, Number};
pub(crate) use plot::{Plot, swing_range};
pub(crate) use scale::Scale;
pub(crate) use text::{Text, figure};

use crate::layout::Cut;
use crate::theme::{LINE, MUTED, PANEL, Type};

/// A panel that has been drawn, and the room that is left in it.
pub(crate) struct Panel {
    /// The top row, right of the title.
    pub(crate) heading: Rect,
    pub(crate) body: Rect,
}

impl Panel {
    pub(crate) fn untitled(ui: &Ui, rect: Rect) -> Self {
        ui.painter().rect(rect, 8.0, PANEL, (1.0, LINE), StrokeKind::Inside);
        let mut body = rect.shrink2(vec2(14.0, 0.0));
        body.cut_bottom(10.0);
        Self { heading: body.cut_top(36.0).control_row(), body }
    }

    pub(crate) fn titled(ui: &Ui, rect: Rect, title: &str) -> Self {
        let mut panel = Self::untitled(ui, rect);
        let title = Text::new(title, Type::CAPTION, MUTED);
        let title = title.show_in(ui, panel.heading, Align2::LEFT_CENTER);
        panel.heading.cut_left(title.width() + 8.0);
        panel
    }
}

/// Explains `rect` when the pointer rests on it.
pub(crate) fn hint(ui: &Ui, rect: Rect, text: &str) {
    let id = Id::unique(("hint", rect.min.x.to_bits(), rect.min.y.to_bits()));
    ui.interact(rect, id, Sense::hover()).on_hover_text(text);
}
