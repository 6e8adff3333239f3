//! An SVG chart with swing up the side. Its height is linear in percent, and so in milliseconds.

use std::ops::RangeInclusive;

use swingscope_dsp::{Ratio, meter::Reading};

const WIDTH: f64 = 880.0;
const HEIGHT: f64 = 480.0;
/// The edges of the plotting area.
pub(super) const LEFT: f64 = 72.0;
pub(super) const RIGHT: f64 = WIDTH - 120.0;
pub(super) const TOP: f64 = 84.0;
pub(super) const BOTTOM: f64 = HEIGHT - 56.0;

/// Blue and orange, which stay apart for colour-blind readers (Okabe and Ito).
pub(super) const MAIN: &str = "#0072b2";
pub(super) const ACCENT: &str = "#d55e00";
pub(super) const INK: &str = "#22262b";
const MUTED: &str = "#5c6570";
const RULE: &str = "#e4e7eb";

/// The mean width of a character, in font sizes.
const CHARACTER_WIDTH: f64 = 0.55;

pub(super) struct Chart {
    svg: String,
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
        let svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {HEIGHT}' \
             width='{WIDTH}' height='{HEIGHT}' font-family='Helvetica, Arial, sans-serif'>\n\
             <title>{}</title>\n<rect width='100%' height='100%' fill='white'/>\n",
            escape(title)
        );
        let mut chart = Self { svg, across, percent: low - 2.0..=high + 2.0, legend_x: LEFT };
        chart.text((LEFT, 32.0), "start", 17.0, INK, &shorten(title, 80));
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
            self.line(&[(LEFT, y), (RIGHT, y)], colour, 1.0);
            self.text((LEFT - 8.0, y + 4.0), "end", 12.0, MUTED, &ratio.to_string());
            let percent = format!("{:.1} % {name}", ratio.percent());
            self.text((RIGHT + 8.0, y + 4.0), "start", 12.0, MUTED, percent.trim_end());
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
            self.line(&[(x, BOTTOM), (x, BOTTOM + 5.0)], MUTED, 1.0);
            self.text((x, BOTTOM + 19.0), "middle", 12.0, MUTED, &format!("{value:.places$}"));
        }
        self.line(&[(LEFT, BOTTOM), (RIGHT, BOTTOM)], MUTED, 1.0);
        self.text(((LEFT + RIGHT) / 2.0, BOTTOM + 41.0), "middle", 13.0, INK, title);
    }

    /// Adds an entry to the legend, and returns where its sample goes.
    pub(super) fn legend(&mut self, label: &str) -> (f64, f64) {
        let at = (self.legend_x + 9.0, 56.0);
        self.text((at.0 + 15.0, at.1 + 4.0), "start", 12.0, MUTED, label);
        self.legend_x += 34.0 + text_width(label, 12.0);
        at
    }

    /// A remark in the middle of the plotting area.
    pub(super) fn notice(&mut self, text: &str) {
        self.text(((LEFT + RIGHT) / 2.0, (TOP + BOTTOM) / 2.0), "middle", 15.0, MUTED, text);
    }

    pub(super) fn text(
        &mut self,
        (x, y): (f64, f64),
        anchor: &str,
        size: f64,
        colour: &str,
        text: &str,
    ) {
        self.svg += &format!(
            "<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}' font-size='{size}' \
             fill='{colour}'>{}</text>\n",
            escape(text)
        );
    }

    /// A line through `points`. A single point shows as a dot.
    pub(super) fn line(&mut self, points: &[(f64, f64)], colour: &str, width: f64) {
        self.svg += &format!(
            "<path d='M{}h0' fill='none' stroke='{colour}' stroke-width='{width}' \
             stroke-linecap='round' stroke-linejoin='round'/>\n",
            coordinates(points)
        );
    }

    /// Fades whatever lies under a rectangle, given by its centre and half its size.
    pub(super) fn clear(&mut self, (x, y): (f64, f64), (dx, dy): (f64, f64)) {
        let corners =
            coordinates(&[(x - dx, y - dy), (x + dx, y - dy), (x + dx, y + dy), (x - dx, y + dy)]);
        self.svg += &format!("<path d='M{corners}Z' fill='white' fill-opacity='0.8'/>\n");
    }

    /// A pale area inside `outline`.
    pub(super) fn band(&mut self, outline: &[(f64, f64)], colour: &str) {
        let outline = coordinates(outline);
        self.svg += &format!("<path d='M{outline}Z' fill='{colour}' fill-opacity='0.18'/>\n");
    }

    /// A filled or hollow marker that shows `hint` under the pointer.
    pub(super) fn dot(
        &mut self,
        (x, y): (f64, f64),
        radius: f64,
        colour: &str,
        fill: &str,
        hint: &str,
    ) {
        self.svg += &format!(
            "<circle cx='{x:.1}' cy='{y:.1}' r='{radius}' stroke='{colour}' stroke-width='1.5' \
             fill='{fill}'><title>{}</title></circle>\n",
            escape(hint)
        );
    }

    pub(super) fn finish(self) -> String {
        self.svg + "</svg>\n"
    }
}

/// The lowest and the highest ratio that a reading is drawn to.
pub(super) fn extent(reading: Reading) -> [Ratio; 2] {
    reading.interval.map_or([reading.ratio; 2], Into::into)
}

pub(super) fn text_width(text: &str, size: f64) -> f64 {
    text.chars().count() as f64 * size * CHARACTER_WIDTH
}

/// Keeps both ends of a long name, since takes differ at the end.
pub(super) fn shorten(text: &str, most: usize) -> String {
    let chars: Vec<char> = text.chars().collect();
    if chars.len() <= most {
        return text.to_owned();
    }
    let (head, tail) = (&chars[..most / 2 - 1], &chars[chars.len() - most / 2..]);
    head.iter().chain(&['…']).chain(tail).collect()
}

fn coordinates(points: &[(f64, f64)]) -> String {
    points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

/// Text as XML content. XML has no way at all to write most control characters.
fn escape(text: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    let text = text.replace(is_forbidden, "\u{FFFD}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
