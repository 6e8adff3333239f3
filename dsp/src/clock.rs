//! What is known of musical time at one sample.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Tempo;

/// Musical time at the first sample of a block. The tempo holds for the whole block.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Clock {
    /// No tempo. It is never guessed at.
    #[default]
    Unknown,
    /// A tempo, but not where the beats are: a stopped transport, or a typed tempo.
    Free(Tempo),
    /// A full grid, as from a playing host.
    Running(Position),
}

impl Clock {
    /// The tempo, if there is one.
    pub fn tempo(self) -> Option<Tempo> {
        match self {
            Self::Unknown => None,
            Self::Free(tempo) | Self::Running(Position { tempo, .. }) => Some(tempo),
        }
    }

    /// The place on the grid, if there is one.
    pub fn position(self) -> Option<Position> {
        match self {
            Self::Running(position) => Some(position),
            Self::Unknown | Self::Free(_) => None,
        }
    }

    /// This clock, `seconds` later at the same tempo.
    pub fn after(self, seconds: f64) -> Self {
        self.position().map_or(self, |position| Self::Running(position.after(seconds)))
    }
}

/// A place in a song. Whoever makes one keeps its numbers finite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    /// The tempo here.
    pub tempo: Tempo,
    /// Quarter notes since the song's start; negative in pre-roll.
    pub quarters: f64,
    /// The start of any bar in this time signature, even a later one.
    pub bar_start_quarters: f64,
    /// The time signature here.
    pub signature: TimeSignature,
}

impl Position {
    /// A place in a song that is in 4/4 from its start.
    pub fn new(tempo: Tempo, quarters: f64) -> Self {
        Self { tempo, quarters, bar_start_quarters: 0.0, signature: TimeSignature::COMMON }
    }

    /// The place `seconds` later at the same tempo.
    pub fn after(self, seconds: f64) -> Self {
        Self { quarters: self.quarters + seconds / self.tempo.quarter_s(), ..self }
    }

    /// Quarter notes since the last bar line. Pairs are counted from there, so that a bar of 7/8
    /// does not turn the next one's on-beats into off-beats.
    pub fn quarters_in_bar(self) -> f64 {
        (self.quarters - self.bar_start_quarters).rem_euclid(self.signature.bar_quarters())
    }

    /// The number of its bar. The song's first whole bar is 0.
    pub(crate) fn bar(self) -> i32 {
        /// More than any host rounds a bar line by.
        const SLACK: f64 = 0.01;
        let line = self.quarters - self.quarters_in_bar();
        (line / self.signature.bar_quarters() + SLACK).floor() as i32
    }
}

/// A time signature such as 3/4 or 6/8.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "(u8, u8)", into = "(u8, u8)")]
pub struct TimeSignature {
    beats: u8,
    note: u8,
}

impl TimeSignature {
    /// 4/4.
    pub const COMMON: Self = Self { beats: 4, note: 4 };

    /// `beats`/`note`, if both lie between 1 and 64.
    pub fn new(beats: i32, note: i32) -> Option<Self> {
        let checked = |number: i32| (1..=64).contains(&number).then_some(number as u8);
        Some(Self { beats: checked(beats)?, note: checked(note)? })
    }

    /// The length of a bar in quarter notes.
    pub fn bar_quarters(self) -> f64 {
        4.0 * f64::from(self.beats) / f64::from(self.note)
    }
}

impl TryFrom<(u8, u8)> for TimeSignature {
    type Error = &'static str;

    fn try_from((beats, note): (u8, u8)) -> Result<Self, Self::Error> {
        Self::new(beats.into(), note.into()).ok_or("not a time signature")
    }
}

impl From<TimeSignature> for (u8, u8) {
    fn from(signature: TimeSignature) -> Self {
        (signature.beats, signature.note)
    }
}

impl fmt::Display for TimeSignature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.beats, self.note)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_place_in_the_bar_survives_pre_roll_and_a_bar_start_that_lies_ahead() {
        let position = Position {
            bar_start_quarters: 3.0,
            signature: TimeSignature::new(6, 8).unwrap(),
            ..Position::new(Tempo::new(120.0).unwrap(), -0.5)
        };
        assert_eq!(position.quarters_in_bar(), 2.5);
        assert_eq!(position.after(0.5).quarters_in_bar(), 0.5);
    }
}
