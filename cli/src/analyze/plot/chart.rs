//! An SVG chart with swing up the side. Its height is linear in percent, and so in milliseconds.

use std::ops::RangeInclusive;

use swingscope_dsp::{Ratio, meter::Reading};

use crate::svg::{INK, MUTED, RULE, Svg, text_width};

const WIDTH: f64 = 880.0;
const HEIGHT: f64 = 480.0;
/// The edges of the plotting area.
pub(super) const LEFT: f64 = 72.0;
pub(super) const RIGHT: f64 = WIDTH - 120.0;
pub(super) const TOP: f64 = 84.0;
pub(super) const BOTTOM: f64 = HEIGHT - 56.0;

pub(super) struct Chart {
    pub(super) svg: Svg,
    across: RangeInclusive<f64>,
    percent: RangeInclusive<f64>,
    legend_x: f64,
}

impl Chart {
    /// Axes that hold `across` and all of `ratios`, and always straight and triplet feel.
    pub(super) fn new(
        title: &str,
        axis_title: &str,
        across: RangeInclusive<f64>,
        ratios: impl Iterator<Item = Ratio>,
    ) -> Self {
        let (low, high) = (ratios.map(Ratio::percent))
            .fold((50.0, 67.0), |(low, high): (f64, f64), p| (low.min(p), high.max(p)));
        let svg = Svg::new(title, (WIDTH, HEIGHT), LEFT);
        let mut chart = Self { svg, across, percent: low - 2.0..=high + 2.0, legend_x: LEFT };
        chart.draw_swing_axes();
        chart.draw_axis_across(axis_title);
        chart
    }

    /// Where a value lies in the picture. Swing beyond the axis is held at its edge.
    pub(super) fn at(&self, across: f64, ratio: Ratio) -> (f64, f64) {
        let share = |range: &RangeInclusive<f64>, value: f64| {
            ((value - range.start()) / (range.end() - range.start())).clamp(0.0, 1.0)
        };
        let x = LEFT + (RIGHT - LEFT) * share(&self.across, across);
        (x, BOTTOM - (BOTTOM - TOP) * share(&self.percent, ratio.percent()))
    }

    fn draw_swing_axes(&mut self) {
        let mut last_y = f64::INFINITY;
        for value in [0.33, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.5, 3.0, 3.5, 4.0] {
            let ratio = Ratio::from_share(value / (1.0 + value));
            let (_, y) = self.at(0.0, ratio);
            let landmarks = [(1.0, "straight"), (2.0, "triplet"), (3.0, "hard")];
            let name = landmarks.iter().find(|(at, _)| *at == value).map_or("", |(_, name)| name);
            if !self.percent.contains(&ratio.percent()) || (name.is_empty() && last_y - y < 14.0) {
                continue;
            }
            last_y = y;
            let colour = if name.is_empty() { RULE } else { "#aab1ba" };
            self.svg.line(&[(LEFT, y), (RIGHT, y)], colour, 1.0);
            self.svg.text((LEFT - 8.0, y + 4.0), "end", 12.0, MUTED, &ratio.to_string());
            let percent = format!("{:.1} % {name}", ratio.percent());
            self.svg.text((RIGHT + 8.0, y + 4.0), "start", 12.0, MUTED, percent.trim_end());
        }
    }

    fn draw_axis_across(&mut self, title: &str) {
        let (start, end) = self.across.clone().into_inner();
        let rough = (end - start) / 10.0;
        let decade = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].map(|k| k * decade).into_iter().find(|&step| step >= rough);
        let step = step.unwrap_or(10.0 * decade);
        let places = (-step.log10().floor()).max(0.0) as usize;
        for tick in (start / step).ceil() as i64..=(end / step).floor() as i64 {
            let value = tick as f64 * step;
            let (x, _) = self.at(value, Ratio::STRAIGHT);
            self.svg.line(&[(x, BOTTOM), (x, BOTTOM + 5.0)], MUTED, 1.0);
            self.svg.text((x, BOTTOM + 19.0), "middle", 12.0, MUTED, &format!("{value:.places$}"));
        }
        self.svg.line(&[(LEFT, BOTTOM), (RIGHT, BOTTOM)], MUTED, 1.0);
        self.svg.text(((LEFT + RIGHT) / 2.0, BOTTOM + 41.0), "middle", 13.0, INK, title);
    }

    /// Adds an entry to the legend, and returns where its sample goes.
    pub(super) fn legend(&mut self, label: &str) -> (f64, f64) {
        let at = (self.legend_x + 9.0, 56.0);
        self.svg.text((at.0 + 15.0, at.1 + 4.0), "start", 12.0, MUTED, label);
        self.legend_x += 34.0 + text_width(label, 12.0);
        at
    }

    /// A remark in the middle of the plotting area.
    pub(super) fn notice(&mut self, text: &str) {
        self.svg.text(((LEFT + RIGHT) / 2.0, (TOP + BOTTOM) / 2.0), "middle", 15.0, MUTED, text);
    }
}

/// The lowest and the highest ratio that a reading is drawn to.
pub(super) fn extent(reading: Reading) -> [Ratio; 2] {
    reading.interval.map_or([reading.ratio; 2], Into::into)
}
