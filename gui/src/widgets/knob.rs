//! A rotary control, with its name above and its value below.

use std::f32::consts::PI;

use egui::{Align2, Id, Rect, Sense, Ui, Vec2, WidgetInfo};

use super::button::show_focus;
use super::{Edit, Number, Text};
use crate::layout::{CONTROL_HEIGHT, Cut};
use crate::theme::{BRIGHT, CYAN, HOVERED, MUTED, RAISED, SOFT, Type, WELL};

/// The angle of the lowest value, and the turn to the highest: seven o'clock to five.
const START: f32 = 0.75 * PI;
const SWEEP: f32 = 1.5 * PI;

/// A knob for a number.
pub(crate) struct Knob<'a> {
    pub(crate) number: &'a Number,
    /// Whether it has any effect just now. It can be turned either way.
    pub(crate) active: bool,
}

impl Knob<'_> {
    pub(crate) fn show(&self, ui: &mut Ui, mut rect: Rect, value: f64) -> Option<Edit> {
        let Self { number, active } = *self;
        let name = Text::new(number.name, Type::CAPTION, if active { SOFT } else { MUTED });
        name.paint_at(ui, rect.cut_top(18.0).center_top(), Align2::CENTER_TOP);
        let field = rect.cut_bottom(CONTROL_HEIGHT);
        let look = (Type::STRONG, if active { BRIGHT } else { SOFT });
        let typed = number.entry(ui, field, &(number.format)(value), look);

        let dial = Rect::from_center_size(rect.center(), Vec2::splat(rect.size().min_elem()));
        let response =
            ui.interact(dial, Id::unique(("knob", number.name)), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::slider(true, value, number.name));
        let turned = number.adjust(ui, &response, value, "Double-click resets.");
        let reset = response.double_clicked().then_some(Edit::Entered(number.default));

        let (low, high) = (number.range.start(), number.range.end());
        let turn = ((turned.map_or(value, Edit::value) - low) / (high - low)).clamp(0.0, 1.0);
        self.paint(ui, dial, turn as f32, response.hovered() || response.dragged());
        show_focus(ui, &response);
        typed.or(reset).or(turned)
    }

    fn paint(&self, ui: &Ui, dial: Rect, turn: f32, touched: bool) {
        const SEGMENTS: u8 = 48;

        let (painter, radius) = (ui.painter(), dial.width() / 2.0 - 4.0);
        let at = |turn: f32, radius| dial.center() + radius * Vec2::angled(START + turn * SWEEP);
        let arc = |end: f32| {
            (0..=SEGMENTS).map(|n| at(end * f32::from(n) / f32::from(SEGMENTS), radius)).collect()
        };
        let color = if self.active { CYAN } else { MUTED };
        painter.line(arc(1.0), (4.0, RAISED));
        if turn > 0.0 {
            painter.line(arc(turn), (4.0, color));
        }
        painter.circle_filled(at(0.0, radius), 2.0, color);
        painter.circle_filled(at(turn, radius), 2.0, color);

        let cap = radius - 7.0;
        painter.circle_filled(dial.center() + Vec2::DOWN * 2.0, cap + 1.0, WELL);
        painter.circle(dial.center(), cap, if touched { HOVERED } else { RAISED }, (1.0, HOVERED));
        let pointer = [at(turn, 0.35 * cap), at(turn, cap - 3.0)];
        painter.line_segment(pointer, (2.5, if self.active { BRIGHT } else { MUTED }));
    }
}
