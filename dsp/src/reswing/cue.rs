//! One point of the time map.

use super::{Controls, onset::Onset};
use crate::Position;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Free,
    /// Held in place until the next hit shows whether it is in a triplet.
    MaybeTriplet,
    Triplet,
    /// No hit, but the return to the input after a moved one.
    Return,
    /// No hit, but a loop point, a seek or the end of a recording.
    Seam,
}

/// What is to become of a note.
#[derive(Clone, Copy, Debug)]
pub(super) struct Way {
    /// How much later it belongs.
    pub(super) shift_s: f64,
    /// The time from it to the next on-beat, for which its sound may stay shifted.
    pub(super) free_s: f64,
    /// Its accent, or `None` to go on at the gain of the note before.
    pub(super) gain: Option<f32>,
}

impl Way {
    pub(super) const STAY: Self = Self { shift_s: 0.0, free_s: 0.0, gain: Some(1.0) };
}

/// A place on the tape, and where what follows it is to be played.
#[derive(Clone, Copy)]
pub(super) struct Cue {
    pub(super) onset: Onset,
    /// Frames before the onset that may already hold some of it.
    pub(super) prelude: i64,
    /// How many frames later it is to be played.
    pub(super) shift: i64,
    pub(super) position: Option<Position>,
    /// What is asked for it. The shift is as much of that as can be done.
    pub(super) way: Way,
    pub(super) controls: Controls,
    pub(super) role: Role,
}

impl Cue {
    /// A place on the tape that does not move.
    pub(super) fn fixed(frame: i64, role: Role) -> Self {
        Self {
            onset: Onset::unheard(frame),
            prelude: 0,
            shift: 0,
            position: None,
            way: Way::STAY,
            controls: Controls::default(),
            role,
        }
    }

    pub(super) fn is_sound(&self) -> bool {
        !matches!(self.role, Role::Return | Role::Seam)
    }

    /// Its frame in the output.
    pub(super) fn lands(&self) -> i64 {
        self.onset.frame + self.shift
    }
}
