//! A groove: the place and the accent of every step of some bars.

use std::{fmt, ops::RangeInclusive};

use serde::{Deserialize, Serialize};

use crate::{Grid, Ratio, TimeSignature};

/// Sixteen bars of sixteenths in 4/4.
const MOST_STEPS: usize = 256;
/// How far from straight an on-beat and an off-beat may lie, in steps. That keeps them in order, and
/// has room for [`Ratio::MAX`].
const ON_BEAT_REACH: f64 = 0.35;
const OFF_BEAT_REACH: f64 = 0.62;
/// The softest that an accent makes a note: -24 dB.
const LEAST_GAIN: f32 = 0.063;

/// The steps that a groove has room for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    grid: Grid,
    meter: TimeSignature,
    bars: u8,
}

impl Shape {
    /// `None` for no bars, or for more than 256 steps.
    pub fn new(grid: Grid, meter: TimeSignature, bars: u8) -> Option<Self> {
        Some(Self { grid, meter, bars }).filter(|shape| (1..=MOST_STEPS).contains(&shape.steps()))
    }

    /// The note value of a step.
    pub fn grid(self) -> Grid {
        self.grid
    }

    /// The meter of its bars.
    pub fn meter(self) -> TimeSignature {
        self.meter
    }

    /// How many bars there are.
    pub fn bars(self) -> u8 {
        self.bars
    }

    /// Its length in quarter notes.
    pub fn quarters(self) -> f64 {
        f64::from(self.bars) * self.meter.bar_quarters()
    }

    /// The steps in one bar. The bar line may cut the last one short.
    pub fn steps_in_bar(self) -> usize {
        (self.meter.bar_quarters() / self.grid.step_quarters()).ceil() as usize
    }

    /// The steps in all the bars.
    pub fn steps(self) -> usize {
        usize::from(self.bars) * self.steps_in_bar()
    }

    /// Where a step lies with no swing, in quarter notes from the first bar line.
    pub fn straight_quarters(self, step: usize) -> f64 {
        let (bar, step) = (step / self.steps_in_bar(), step % self.steps_in_bar());
        bar as f64 * self.meter.bar_quarters() + step as f64 * self.grid.step_quarters()
    }

    /// Whether a step is the second of its pair. Pairs are counted from each bar line.
    pub(crate) fn is_off_beat(self, step: usize) -> bool {
        step % self.steps_in_bar() % 2 == 1
    }

    /// The offsets that a step can have.
    pub fn offsets_quarters(self, step: usize) -> RangeInclusive<f64> {
        let reach = if self.is_off_beat(step) { OFF_BEAT_REACH } else { ON_BEAT_REACH };
        -reach * self.grid.step_quarters()..=reach * self.grid.step_quarters()
    }

    /// A step as drummers count it within its bar: `1`, `e`, `&` or `a`.
    pub fn count(self, step: usize) -> String {
        let sixteenths = step % self.steps_in_bar() * usize::from(16 / self.grid.division());
        match sixteenths % 4 {
            0 => (sixteenths / 4 + 1).to_string(),
            part => ["e", "&", "a"][part - 1].to_owned(),
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { grid, meter, bars } = *self;
        write!(f, "{bars} bar{} of {meter} in {grid} steps", if bars == 1 { "" } else { "s" })
    }
}

/// One step of a [`Groove`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// How long after its straight place it falls.
    pub offset_quarters: f32,
    /// Its MIDI velocity over 127, or `None` to leave a note's level as it is. The amplitude goes
    /// with its square, as in General MIDI.
    pub accent: Option<f32>,
    /// Whether it was never played, so that its place comes from the swing.
    pub is_assumed: bool,
}

impl Step {
    /// A step that is played.
    pub fn new(offset_quarters: f64, accent: Option<f32>) -> Self {
        Self { offset_quarters: offset_quarters as f32, accent, is_assumed: false }
    }
}

/// The place and the accent of every step of some bars. It owns no memory, so that the audio thread
/// can take a copy.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Saved", into = "Saved")]
pub struct Groove {
    shape: Shape,
    steps: [Step; MOST_STEPS],
}

impl Groove {
    /// The groove with the `step` for each index, kept within what a step can be.
    pub fn from_fn(shape: Shape, mut step: impl FnMut(usize) -> Step) -> Self {
        let mut groove = Self { shape, steps: [Step::default(); MOST_STEPS] };
        (0..shape.steps()).for_each(|index| groove.set(index, step(index)));
        groove
    }

    /// Its grid, meter and length.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// Its steps, in order.
    pub fn steps(&self) -> &[Step] {
        &self.steps[..self.shape.steps()]
    }

    /// Replaces a step, if there is one at `index`, with the nearest that it can be.
    pub fn set(&mut self, index: usize, step: Step) {
        let (earliest, latest) = self.shape.offsets_quarters(index).into_inner();
        let offset = if step.offset_quarters.is_nan() { 0.0 } else { step.offset_quarters };
        let offset_quarters = offset.clamp(earliest as f32, latest as f32);
        let accent = step.accent.filter(|accent| *accent >= 0.0).map(|accent| accent.min(1.0));
        if let Some(slot) = self.steps[..self.shape.steps()].get_mut(index) {
            *slot = Step { offset_quarters, accent, ..step };
        }
    }

    /// Where each step falls, in quarter notes from the first bar line. The first may be before it.
    pub fn places_quarters(&self) -> impl Iterator<Item = f64> {
        let straight = (0..).map(|index| self.shape.straight_quarters(index));
        straight.zip(self.steps()).map(|(place, step)| place + f64::from(step.offset_quarters))
    }

    /// Its mean swing.
    pub fn swing(&self) -> Ratio {
        self.swing_on(self.shape.grid)
    }

    /// The mean swing of the notes of any `grid` that follow it.
    pub(crate) fn swing_on(&self, grid: Grid) -> Ratio {
        let pairs = (self.shape.meter.bar_quarters() / grid.pair_quarters()) as usize;
        let mut delay = 0.0;
        for (bar, pair) in (0..self.shape.bars).flat_map(|bar| (0..pairs).map(move |n| (bar, n))) {
            let at = |step: f64| {
                let quarters = (2.0 * pair as f64 + step) * grid.step_quarters();
                self.offset_at(self.shape.meter, bar.into(), quarters)
            };
            delay += at(1.0) - at(0.0);
        }
        let count = (pairs * usize::from(self.shape.bars)).max(1) as f64;
        Ratio::from_share(0.5 + delay / count / grid.pair_quarters())
    }

    /// How many bars of a song in `meter` go by before it begins again.
    pub(crate) fn bars_in(&self, meter: TimeSignature) -> u8 {
        ((self.shape.quarters() / meter.bar_quarters()) as u8).max(1)
    }

    /// The offset of a note that is written `quarters` into a `bar` of a song in `meter`. Notes
    /// between the steps keep their proportions.
    pub(crate) fn offset_at(&self, meter: TimeSignature, bar: i32, quarters: f64) -> f64 {
        between(self.shape.grid, meter, (bar, quarters), |bar, step| {
            self.step_at(meter, bar, step).offset_quarters.into()
        })
    }

    /// The gain of the same note: 1 on the loudest step, and that of the softer side between two.
    pub(crate) fn gain_at(&self, meter: TimeSignature, bar: i32, quarters: f64) -> f32 {
        let loudest = self.steps().iter().filter_map(|step| step.accent).fold(1e-3, f32::max);
        let mut gain = 1.0_f32;
        between(self.shape.grid, meter, (bar, quarters), |bar, step| {
            let accent = self.step_at(meter, bar, step).accent.unwrap_or(loudest);
            gain = gain.min((accent / loudest).powi(2));
            0.0
        });
        gain.max(LEAST_GAIN)
    }

    /// In another meter than its own, the groove is cut off or repeated to fill whole bars.
    fn step_at(&self, meter: TimeSignature, bar: i32, step: usize) -> Step {
        let steps_in_bar = Shape { meter, ..self.shape }.steps_in_bar();
        let bar = bar.rem_euclid(self.bars_in(meter).into()) as usize;
        self.steps[(bar * steps_in_bar + step) % self.shape.steps()]
    }
}

/// Interpolates a `value` of each bar's steps at a place in a bar. On a step, it asks for no other.
pub(crate) fn between(
    grid: Grid,
    meter: TimeSignature,
    (bar, quarters): (i32, f64),
    mut value: impl FnMut(i32, usize) -> f64,
) -> f64 {
    let steps_in_bar = Shape { grid, meter, bars: 1 }.steps_in_bar();
    let steps = quarters / grid.step_quarters();
    let (step, part) = (steps as usize, steps.fract());
    let mut at =
        |step: usize| value(bar.wrapping_add((step / steps_in_bar) as i32), step % steps_in_bar);
    if part == 0.0 { at(step) } else { (1.0 - part) * at(step) + part * at(step + 1) }
}

impl fmt::Debug for Groove {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Groove").field("shape", &self.shape).field("steps", &self.steps()).finish()
    }
}

#[derive(Serialize, Deserialize)]
struct Saved {
    grid: Grid,
    meter: TimeSignature,
    bars: u8,
    steps: Vec<Step>,
}

impl From<Groove> for Saved {
    fn from(groove: Groove) -> Self {
        let Shape { grid, meter, bars } = groove.shape;
        Self { grid, meter, bars, steps: groove.steps().to_vec() }
    }
}

impl TryFrom<Saved> for Groove {
    type Error = &'static str;

    fn try_from(Saved { grid, meter, bars, steps }: Saved) -> Result<Self, Self::Error> {
        let shape = Shape::new(grid, meter, bars).filter(|shape| shape.steps() == steps.len());
        Ok(Self::from_fn(shape.ok_or("the steps do not fill the bars")?, |index| steps[index]))
    }
}
