//! Axes, grid lines and fills for the small plots.

use std::ops::RangeInclusive;

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Ui, pos2, remap, vec2};

use super::Text;
use crate::layout::Cut;
use crate::theme::{LINE, MUTED, RADIUS, Type, WELL};

/// Room for the labels under a plot.
const X_AXIS_HEIGHT: f32 = 16.0;
/// Room for the labels left of a plot.
const Y_AXIS_WIDTH: f32 = 32.0;

/// A sunken rectangle with a scale along each side.
pub(crate) struct Plot {
    pub(crate) rect: Rect,
    /// Draws nothing outside the plot.
    pub(crate) painter: Painter,
    x: RangeInclusive<f64>,
    y: RangeInclusive<f64>,
}

impl Plot {
    /// Draws an empty plot in `rect`, with room for labels below it.
    pub(crate) fn new(
        ui: &Ui,
        mut rect: Rect,
        x: RangeInclusive<f64>,
        y: RangeInclusive<f64>,
    ) -> Self {
        rect.cut_bottom(X_AXIS_HEIGHT);
        ui.painter().rect_filled(rect, RADIUS, WELL);
        Self { rect, painter: ui.painter_at(rect), x, y }
    }

    /// The same with a labelled y axis, leaving out those of the rising `ticks` that would collide.
    pub(crate) fn with_y_axis(
        ui: &Ui,
        mut rect: Rect,
        (x, y): (RangeInclusive<f64>, RangeInclusive<f64>),
        ticks: Vec<(f64, String)>,
    ) -> Self {
        rect.cut_left(Y_AXIS_WIDTH);
        let plot = Self::new(ui, rect, x, y);
        let mut free_from = plot.rect.bottom() - 3.0;
        for (value, label) in ticks {
            let y = plot.y(value);
            if (plot.rect.top() + 3.0..=free_from).contains(&y) {
                plot.painter.hline(plot.rect.x_range(), y, (1.0, LINE));
                let anchor = pos2(plot.rect.left() - 6.0, y);
                Text::new(label, Type::SMALL, MUTED).paint_at(ui, anchor, Align2::RIGHT_CENTER);
                free_from = y - 17.0;
            }
        }
        plot
    }

    pub(crate) fn x(&self, value: f64) -> f32 {
        remap(value, self.x.clone(), self.rect.left().into()..=self.rect.right().into()) as f32
    }

    pub(crate) fn y(&self, value: f64) -> f32 {
        remap(value, self.y.clone(), self.rect.bottom().into()..=self.rect.top().into()) as f32
    }

    pub(crate) fn at(&self, x: f64, y: f64) -> Pos2 {
        pos2(self.x(x), self.y(y))
    }

    /// Draws a labelled grid line. A label at either end is kept under the plot.
    pub(crate) fn x_tick(&self, ui: &Ui, value: f64, label: &str, line: Color32) {
        let x = self.x(value);
        let align = if x < self.rect.left() + 1.0 {
            Align2::LEFT_TOP
        } else if x > self.rect.right() - 1.0 {
            Align2::RIGHT_TOP
        } else {
            self.painter.vline(x, self.rect.y_range(), (1.0, line));
            Align2::CENTER_TOP
        };
        Text::new(label, Type::SMALL, MUTED).paint_at(ui, pos2(x, self.rect.bottom() + 4.0), align);
    }

    pub(crate) fn dashed(&self, ends: [Pos2; 2], color: Color32) {
        self.painter.extend(Shape::dashed_line(&ends, (1.0, color), 4.0, 3.0));
    }

    /// Fills the band through these upper and lower points, shading from one colour to the other.
    pub(crate) fn fill(&self, band: impl Iterator<Item = [Pos2; 2]>, colors: [Color32; 2]) {
        let mut mesh = Mesh::default();
        for (index, [upper, lower]) in (0..).step_by(2).zip(band) {
            mesh.colored_vertex(upper, colors[0]);
            mesh.colored_vertex(lower, colors[1]);
            if index > 0 {
                mesh.add_triangle(index - 2, index - 1, index);
                mesh.add_triangle(index - 1, index, index + 1);
            }
        }
        self.painter.add(mesh);
    }

    /// Says why the plot is empty.
    pub(crate) fn placeholder(&self, ui: &Ui, text: &str) {
        let backing = self.painter.add(Shape::Noop);
        let text = Text::new(text, Type::BODY, MUTED).lines(2);
        let covered = text.show_in(ui, self.rect.shrink2(vec2(10.0, 0.0)), Align2::CENTER_CENTER);
        self.painter.set(backing, Shape::rect_filled(covered.expand(4.0), 0.0, WELL));
    }

    /// The x value under the pointer.
    pub(crate) fn hovered_x(&self, ui: &Ui) -> Option<f64> {
        let pointer = ui.pointer_hover_pos().filter(|_| ui.rect_contains_pointer(self.rect))?;
        let across = self.rect.left().into()..=self.rect.right().into();
        Some(remap(pointer.x.into(), across, self.x.clone()))
    }
}

/// An axis that holds these shares of a pair. It moves in steps, so that it seldom moves.
pub(crate) fn swing_range(shares: impl Iterator<Item = f64>) -> RangeInclusive<f64> {
    const STEP: f64 = 0.04;
    const MARGIN: f64 = 0.015;

    let bounds = shares.map(|share| (share, share)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let (low, high) = bounds.unwrap_or((0.5, 0.74));
    ((low - MARGIN) / STEP).floor() * STEP..=((high + MARGIN) / STEP).ceil() * STEP
}
