//! The musical quantities: swing ratio, tempo and grid.

use std::{fmt, ops::RangeInclusive, str::FromStr};

use serde::{Deserialize, Serialize};

/// The length of a pair's first note divided by its second's. Always finite and positive.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(try_from = "f64", into = "f64")]
pub struct Ratio(f64);

impl Ratio {
    /// Two equal notes.
    pub const STRAIGHT: Self = Self(1.0);
    /// The first and last note of a triplet.
    pub const TRIPLET: Self = Self(2.0);
    /// A dotted note and its complement.
    pub const HARD: Self = Self(3.0);
    /// The most swing that is shown or made (Marchand and Peeters, section 1.1).
    pub const MAX: Self = Self(3.5);

    /// The ratio `value`:1, if that is finite and positive.
    pub fn new(value: f64) -> Option<Self> {
        (value.is_finite() && value > 0.0).then_some(Self(value))
    }

    /// The ratio whose off-beat lies `share` of the way through the pair, kept within 1 to 99 %.
    pub fn from_share(share: f64) -> Self {
        let share = if share.is_nan() { 0.5 } else { share.clamp(0.01, 0.99) };
        Self(share / (1.0 - share))
    }

    /// The first note's length in second notes.
    pub const fn value(self) -> f64 {
        self.0
    }

    /// Where the off-beat lies in its pair: 0.5 is straight. Averages and errors belong on this
    /// scale, because it is linear in time and the ratio is not.
    pub fn share(self) -> f64 {
        self.0 / (1.0 + self.0)
    }

    /// The drum machine's scale: 50 is straight, 66.7 triplet feel.
    pub fn percent(self) -> f64 {
        100.0 * self.share()
    }

    /// How long after a straight off-beat this one falls.
    pub fn delay_ms(self, tempo: Tempo, grid: Grid) -> f64 {
        1000.0 * (self.share() - 0.5) * grid.pair_s(tempo)
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.2}:1", self.0)
    }
}

/// Text that is neither a ratio nor a percentage.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("\"{0}\" is not a swing ratio such as 1.5, 3:2 or 60%")]
pub struct ParseRatioError(String);

impl FromStr for Ratio {
    type Err = ParseRatioError;

    /// Reads `1.5`, `1,5`, `3:2` or `60%`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |part: &str| {
            let value: f64 = part.trim().replace(',', ".").parse().ok()?;
            (value > 0.0).then_some(value)
        };
        let value = if let Some(percent) = text.trim().strip_suffix('%') {
            number(percent).map(|percent| percent / (100.0 - percent))
        } else if let Some((long, short)) = text.split_once(':') {
            number(long).zip(number(short)).map(|(long, short)| long / short)
        } else {
            number(text)
        };
        value.and_then(Self::new).ok_or_else(|| ParseRatioError(text.to_owned()))
    }
}

impl TryFrom<f64> for Ratio {
    type Error = &'static str;

    fn try_from(value: f64) -> Result<Self, Self::Error> {
        Self::new(value).ok_or("a swing ratio is a positive number")
    }
}

impl From<Ratio> for f64 {
    fn from(ratio: Ratio) -> Self {
        ratio.0
    }
}

/// Quarter notes per minute, always within [`Tempo::RANGE_BPM`].
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(try_from = "f64", into = "f64")]
pub struct Tempo(f64);

impl Tempo {
    /// Beyond these, a number is taken for a mistake and not for a tempo.
    pub const RANGE_BPM: RangeInclusive<f64> = 20.0..=500.0;

    /// The tempo, if `bpm` is in range.
    pub fn new(bpm: f64) -> Option<Self> {
        Self::RANGE_BPM.contains(&bpm).then_some(Self(bpm))
    }

    /// The tempo in range that is nearest to a quarter note of `quarter_s`.
    pub fn nearest(quarter_s: f64) -> Self {
        // Unlike `clamp`, this takes NaN to the lower bound.
        Self((60.0 / quarter_s).max(*Self::RANGE_BPM.start()).min(*Self::RANGE_BPM.end()))
    }

    /// Quarter notes per minute.
    pub const fn bpm(self) -> f64 {
        self.0
    }

    /// The length of a quarter note.
    pub fn quarter_s(self) -> f64 {
        60.0 / self.0
    }
}

impl fmt::Display for Tempo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} BPM", self.0)
    }
}

impl TryFrom<f64> for Tempo {
    type Error = &'static str;

    fn try_from(bpm: f64) -> Result<Self, Self::Error> {
        Self::new(bpm).ok_or("the tempo is out of range")
    }
}

impl From<Tempo> for f64 {
    fn from(tempo: Tempo) -> Self {
        tempo.0
    }
}

/// The note value whose pairs swing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Grid {
    /// A pair lasts a quarter note.
    #[serde(rename = "1/8")]
    Eighth,
    /// A pair lasts an eighth note.
    #[serde(rename = "1/16")]
    Sixteenth,
}

impl Grid {
    /// Notes to a whole note: 8 or 16.
    pub const fn division(self) -> u8 {
        match self {
            Self::Eighth => 8,
            Self::Sixteenth => 16,
        }
    }

    /// The length of a pair in quarter notes.
    pub const fn pair_quarters(self) -> f64 {
        8.0 / self.division() as f64
    }

    /// The length of one of its notes in quarter notes.
    pub const fn step_quarters(self) -> f64 {
        self.pair_quarters() / 2.0
    }

    /// The length of a pair at `tempo`.
    pub fn pair_s(self, tempo: Tempo) -> f64 {
        self.pair_quarters() * tempo.quarter_s()
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "1/{}", self.division())
    }
}

/// The user's Grid setting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum GridChoice {
    /// Follow what is played.
    #[default]
    Auto,
    /// Always this grid.
    Fixed(Grid),
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ratio_is_typed_as_a_number_a_proportion_or_a_percentage() {
        for text in ["1.5", " 1,5 ", "3:2", "1.50:1", "60%", "60 %"] {
            assert_eq!(text.parse(), Ok(Ratio(1.5)), "{text}");
        }
    }

    #[test]
    fn text_that_is_no_ratio_is_refused() {
        for text in ["", "swing", "0", "-2", "-3:-2", "1:0", "100%", "120%", "nan", "inf"] {
            assert!(text.parse::<Ratio>().is_err(), "{text}");
        }
    }

    #[test]
    fn triplet_sixteenths_at_100_bpm_fall_50_ms_late() {
        let delay_ms = Ratio::TRIPLET.delay_ms(Tempo(100.0), Grid::Sixteenth);
        assert!((delay_ms - 50.0).abs() < 1e-9);
    }

    #[test]
    fn absurd_numbers_are_not_tempi() {
        for bpm in [0.0, -120.0, 1e9, f64::NAN, f64::INFINITY] {
            assert_eq!(Tempo::new(bpm), None);
            assert!(Tempo::RANGE_BPM.contains(&Tempo::nearest(bpm).bpm()));
        }
    }
}
