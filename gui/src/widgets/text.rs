//! Text that stays inside its rectangle, and that screen readers and tests can find.

use std::sync::Arc;

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, Galley, Id, Pos2, Rect, Role, TextFormat, Ui, accesskit, pos2, vec2};

use super::hint;
use crate::theme::Type;

/// A piece of text, on one line unless it is given more.
pub(crate) struct Text {
    text: String,
    style: Type,
    color: Color32,
    lines: usize,
}

impl Text {
    pub(crate) fn new(text: impl Into<String>, style: Type, color: Color32) -> Self {
        Self { text: text.into(), style, color, lines: 1 }
    }

    pub(crate) fn lines(self, lines: usize) -> Self {
        Self { lines, ..self }
    }

    /// Draws it in `rect` and returns what it covers. Text that is cut short shows whole on hover.
    pub(crate) fn show_in(self, ui: &Ui, rect: Rect, align: Align2) -> Rect {
        let (covered, elided) = self.paint(ui, align.pos_in_rect(&rect), align, rect.width());
        announce(ui, covered, &self.text);
        if elided {
            hint(ui, covered, &self.text);
        }
        covered
    }

    /// Draws it for the eye alone: an axis label, or the face of a control that has a name.
    pub(crate) fn paint_at(self, ui: &Ui, anchor: Pos2, align: Align2) -> Rect {
        self.paint(ui, anchor, align, f32::INFINITY).0
    }

    fn paint(&self, ui: &Ui, anchor: Pos2, align: Align2, width: f32) -> (Rect, bool) {
        let galley = self.lay_out(ui, align, width);
        let (covered, elided) = (align.anchor_size(anchor, galley.size()), galley.elided);
        ui.painter().galley(covered.min - galley.rect.min.to_vec2(), galley, self.color);
        (covered, elided)
    }

    fn lay_out(&self, ui: &Ui, align: Align2, max_width: f32) -> Arc<Galley> {
        let mut format = TextFormat::simple(self.style.font(), self.color);
        let mut text = self.text.clone();
        if self.style.capitals {
            text = text.to_uppercase();
            format.extra_letter_spacing = 0.08 * self.style.size;
        }
        let wrap = TextWrapping {
            max_width,
            max_rows: self.lines,
            break_anywhere: self.lines == 1,
            ..TextWrapping::default()
        };
        let job = LayoutJob { wrap, halign: align.x(), ..LayoutJob::single_section(text, format) };
        ui.painter().layout_job(job)
    }
}

/// Draws a dominant number `size` high with a smaller unit, and returns what it covers.
///
/// Every digit gets the same width, so that the number stands still as it changes.
pub(crate) fn figure(
    ui: &Ui,
    (anchor, align): (Pos2, Align2),
    (number, suffix): (&str, &str),
    size: f32,
    color: Color32,
) -> Rect {
    /// Inter's proportions, in ems.
    const DIGIT_WIDTH: f32 = 0.62;
    const DIGIT_HEIGHT: f32 = 0.73;
    /// Ten digits of this size still fit in the glyph atlas.
    const MAX_SIZE_PX: f32 = 560.0;

    let size = size.min(MAX_SIZE_PX / ui.pixels_per_point());
    let lay_out = |text: String, size: f32, color| {
        ui.painter().layout_no_wrap(text, Type::STRONG.sized(size.round()).font(), color)
    };
    let cell = |symbol: char| {
        let galley = lay_out(symbol.into(), size, color);
        (if symbol.is_ascii_digit() { DIGIT_WIDTH * size } else { galley.size().x }, galley)
    };
    let suffix_galley = lay_out(suffix.into(), 0.42 * size, color.gamma_multiply(0.72));
    let suffix_cell = (suffix_galley.size().x + 0.06 * size, suffix_galley);
    let cells: Vec<_> = number.chars().map(cell).chain([suffix_cell]).collect();

    let width = cells.iter().map(|(width, _)| width).sum();
    let covered = align.anchor_size(anchor, vec2(width, DIGIT_HEIGHT * size));
    let mut left = covered.left();
    for (width, galley) in cells {
        let first_glyph = galley.rows.first().and_then(|row| row.glyphs.first());
        let baseline = first_glyph.map_or(0.0, |glyph| glyph.pos.y);
        let corner = pos2(left + (width - galley.size().x) / 2.0, covered.bottom() - baseline);
        ui.painter().galley(corner, galley, color);
        left += width;
    }
    announce(ui, covered, &format!("{number}{suffix}"));
    covered
}

fn announce(ui: &Ui, rect: Rect, text: &str) {
    let id = Id::unique(("text", rect.min.x.to_bits(), rect.min.y.to_bits()));
    ui.ctx().accesskit_node_builder(id, |node| {
        let [x0, y0, x1, y1] = [rect.min.x, rect.min.y, rect.max.x, rect.max.y].map(f64::from);
        node.set_role(Role::Label);
        node.set_value(text);
        node.set_bounds(accesskit::Rect { x0, y0, x1, y1 });
    });
}
