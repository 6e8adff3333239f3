//! Layout by cutting strips off rectangles.

use egui::{Rect, vec2};

/// The space between panels.
pub(crate) const GAP: f32 = 8.0;
/// The height of buttons and fields.
pub(crate) const CONTROL_HEIGHT: f32 = 24.0;

/// Each `cut` returns a strip and leaves the rest.
pub(crate) trait Cut {
    fn cut_left(&mut self, width: f32) -> Rect;
    fn cut_right(&mut self, width: f32) -> Rect;
    fn cut_top(&mut self, height: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32) -> Rect;
    /// The middle band that a control takes up.
    fn control_row(self) -> Rect;
    /// Equal columns with `gap` between them.
    fn columns<const N: usize>(self, gap: f32) -> [Rect; N];
}

impl Cut for Rect {
    fn cut_left(&mut self, width: f32) -> Rect {
        let strip;
        (strip, *self) = self.split_left_right_at_x(self.left() + width);
        strip
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let strip;
        (*self, strip) = self.split_left_right_at_x(self.right() - width);
        strip
    }

    fn cut_top(&mut self, height: f32) -> Rect {
        let strip;
        (strip, *self) = self.split_top_bottom_at_y(self.top() + height);
        strip
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let strip;
        (*self, strip) = self.split_top_bottom_at_y(self.bottom() - height);
        strip
    }

    fn control_row(self) -> Rect {
        Rect::from_center_size(self.center(), vec2(self.width(), CONTROL_HEIGHT))
    }

    fn columns<const N: usize>(mut self, gap: f32) -> [Rect; N] {
        let width = (self.width() + gap) / N as f32 - gap;
        std::array::from_fn(|_| {
            let column = self.cut_left(width);
            self.cut_left(gap);
            column
        })
    }
}

/// The four panels that most views are made of, so that nothing jumps between them.
pub(crate) struct Panels {
    pub(crate) main: Rect,
    pub(crate) controls: Rect,
    pub(crate) lower: Rect,
    pub(crate) corner: Rect,
}

impl Panels {
    /// The plots give way to controls that need `least_height`.
    pub(crate) fn new(mut body: Rect, least_height: f32) -> Self {
        /// The drums' lanes need this much.
        const LEAST_LOWER: f32 = 136.0;

        let side_width = (0.28 * body.width()).clamp(256.0, 360.0).round();
        let height = (0.58 * body.height()).max(least_height).min(body.height() - LEAST_LOWER);
        let mut main = body.cut_top(height.round());
        body.cut_top(GAP);
        let (controls, corner) = (main.cut_right(side_width), body.cut_right(side_width));
        main.cut_right(GAP);
        body.cut_right(GAP);
        Self { main, controls, lower: body, corner }
    }
}
