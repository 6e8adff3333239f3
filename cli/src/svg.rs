//! The few shapes that the plots are drawn with.
//!
//! `plotters` 0.3 rounds to whole pixels, so a slow line climbs in steps. It also has no hints under
//! the pointer, and lets a control character in a file's name spoil the XML.

/// Blue and orange, which stay apart for colour-blind readers (Okabe and Ito).
pub(crate) const MAIN: &str = "#0072b2";
pub(crate) const ACCENT: &str = "#d55e00";
pub(crate) const INK: &str = "#22262b";
pub(crate) const MUTED: &str = "#5c6570";
pub(crate) const RULE: &str = "#e4e7eb";

/// The mean width of a character, in font sizes.
const CHARACTER_WIDTH: f64 = 0.55;

pub(crate) struct Svg(String);

impl Svg {
    /// A white page with its `title` at the top, from `left` on.
    pub(crate) fn new(title: &str, (width, height): (f64, f64), left: f64) -> Self {
        let mut svg = Self(format!(
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' \
             width='{width}' height='{height}' font-family='Helvetica, Arial, sans-serif'>\n\
             <title>{}</title>\n<rect width='100%' height='100%' fill='white'/>\n",
            escape(title)
        ));
        svg.text((left, 32.0), "start", 17.0, INK, &shorten(title, 80));
        svg
    }

    pub(crate) fn text(
        &mut self,
        (x, y): (f64, f64),
        anchor: &str,
        size: f64,
        colour: &str,
        text: &str,
    ) {
        self.0 += &format!(
            "<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}' font-size='{size}' \
             fill='{colour}'>{}</text>\n",
            escape(text)
        );
    }

    /// A line through `points`. A single point shows as a dot.
    pub(crate) fn line(&mut self, points: &[(f64, f64)], colour: &str, width: f64) {
        self.0 += &format!(
            "<path d='M{}h0' fill='none' stroke='{colour}' stroke-width='{width}' \
             stroke-linecap='round' stroke-linejoin='round'/>\n",
            coordinates(points)
        );
    }

    /// Fades whatever lies under a rectangle, given by its centre and half its size.
    pub(crate) fn clear(&mut self, (x, y): (f64, f64), (dx, dy): (f64, f64)) {
        let corners =
            coordinates(&[(x - dx, y - dy), (x + dx, y - dy), (x + dx, y + dy), (x - dx, y + dy)]);
        self.0 += &format!("<path d='M{corners}Z' fill='white' fill-opacity='0.8'/>\n");
    }

    /// A pale area inside `outline`.
    pub(crate) fn band(&mut self, outline: &[(f64, f64)], colour: &str) {
        let outline = coordinates(outline);
        self.0 += &format!("<path d='M{outline}Z' fill='{colour}' fill-opacity='0.18'/>\n");
    }

    /// A filled or hollow marker that shows `hint` under the pointer.
    pub(crate) fn dot(
        &mut self,
        (x, y): (f64, f64),
        radius: f64,
        colour: &str,
        fill: &str,
        hint: &str,
    ) {
        self.0 += &format!(
            "<circle cx='{x:.1}' cy='{y:.1}' r='{radius}' stroke='{colour}' stroke-width='1.5' \
             fill='{fill}'><title>{}</title></circle>\n",
            escape(hint)
        );
    }

    pub(crate) fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}

pub(crate) fn text_width(text: &str, size: f64) -> f64 {
    text.chars().count() as f64 * size * CHARACTER_WIDTH
}

/// Keeps both ends of a long name, since takes differ at the end.
pub(crate) fn shorten(text: &str, most: usize) -> String {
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
