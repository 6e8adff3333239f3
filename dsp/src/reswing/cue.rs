//! One point of the time map.

use super::{Controls, onset::Onset, warp::InPair};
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

/// A place on the tape, and where what follows it is to be played.
#[derive(Clone, Copy)]
pub(super) struct Cue {
    pub(super) onset: Onset,
    /// Frames before the onset that may already hold some of it.
    pub(super) prelude: i64,
    /// How many frames later it is to be played.
    pub(super) shift: i64,
    pub(super) position: Option<Position>,
    /// Its place in the pair, unless it is an on-beat.
    pub(super) between: Option<InPair>,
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
            between: None,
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
