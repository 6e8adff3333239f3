//! The hits that have been heard but not yet played, and how far each is to move.
//!
//! The plan is made again with every new hit, so each move uses all that the latency lets it know.

use std::{
    collections::VecDeque,
    ops::{Range, RangeInclusive},
};

use super::{
    Reach, Settings,
    cluster::Stroke,
    detect::Onset,
    frames,
    groove::Groove,
    triplet::{self, Triplets},
    warp::{Place, Warp},
};
use crate::Position;

/// More hits than the detector can find within the latency and the longest delay.
const MOST_WAITING: usize = 96;

/// Smaller moves are not heard, and not worth a cut.
const SMALLEST_MOVE_S: f64 = 0.000_25;
/// Moves leave at least this much of each hit to be heard.
pub(super) const SHORTEST_HIT_S: f64 = 0.015;
/// A hit this soon after another is part of its attack, and moves with it.
const FLAM_S: f64 = 0.03;
/// A hit that is timed no better than this may be a rattle of the last one for twice as long.
const DOUBTFUL_S: f64 = 0.003;
/// A hit this soon after another is a second stroke on the same note.
pub(super) const SAME_NOTE_S: f64 = 0.04;

/// After a moved hit, the output returns to the input this long before the next on-beat, so that
/// even one too soft to detect stays in place. A hit within `AWAITED_S` of then does instead.
const RETURN_EARLY_S: f64 = 0.01;
const AWAITED_S: f64 = 0.045;
/// How long a moved hit rings before that return.
const RING_S: RangeInclusive<f64> = 0.04..=1.0;

/// The moves that `reach` allows. The earliest is the latency less the time to find and cut a hit.
pub(super) fn possible_shifts_s(reach: Reach) -> RangeInclusive<f64> {
    match reach {
        Reach::Full => -0.26..=0.6,
        Reach::Live => 0.0..=0.6,
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Stroke,
    /// Held in place until the next hit shows whether it is in a triplet.
    MaybeTriplet,
    Triplet,
    /// No hit, but the return to the input after a moved one.
    Return,
    /// No hit, but a loop point, a seek or the end of a recording.
    Seam,
}

#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub(super) onset: Onset,
    /// Frames before the onset that may already hold some of it.
    pub(super) prelude: i64,
    /// How many frames later it is to be played.
    pub(super) shift: i64,
    position: Option<Position>,
    place: Option<Place>,
    settings: Settings,
    role: Role,
}

impl Hit {
    /// A place on the tape that does not move.
    fn fixed(frame: i64, role: Role) -> Self {
        Self {
            onset: Onset { frame, level: 0.0, doubt_s: 0.0 },
            prelude: 0,
            shift: 0,
            position: None,
            place: None,
            settings: Settings::default(),
            role,
        }
    }

    fn is_sound(&self) -> bool {
        !matches!(self.role, Role::Return | Role::Seam)
    }

    /// Its frame in the output.
    pub(super) fn lands(&self) -> i64 {
        self.onset.frame + self.shift
    }
}

pub(super) struct Plan {
    sample_rate: f64,
    reach: Reach,
    /// In the order played. Only the first can be a return.
    waiting: VecDeque<Hit>,
    /// The last hit that was played.
    last: Hit,
    /// The onsets of the last sound that was played, and of the last that was heard.
    last_attack: i64,
    last_heard: i64,
    triplets: Triplets,
    /// The frames of the latest triplet's pair.
    triplet: Range<i64>,
    /// No hit moves to before this frame.
    earliest: i64,
}

impl Plan {
    pub(super) fn new(sample_rate: f64) -> Self {
        let long_ago = -frames(1.0, sample_rate);
        Self {
            sample_rate,
            reach: Reach::Full,
            waiting: VecDeque::with_capacity(MOST_WAITING + 1),
            last: Hit::fixed(long_ago, Role::Return),
            last_attack: long_ago,
            last_heard: long_ago,
            triplets: Triplets::new(sample_rate),
            triplet: 0..0,
            earliest: 0,
        }
    }

    pub(super) fn reset(&mut self, reach: Reach) {
        self.reach = reach;
        self.waiting.clear();
        self.last_heard = -self.frames(1.0);
        self.last_attack = self.last_heard;
        self.last = Hit::fixed(self.last_heard, Role::Return);
        self.begin(0);
    }

    /// Starts a take at `frame`. No hit moves to before it, where a bounce would not hold it.
    pub(super) fn begin(&mut self, frame: i64) {
        self.earliest = frame;
        self.triplets.reset();
        self.triplet = 0..0;
    }

    /// Moves no hit past `frame`, and plays what follows it in place, even if that is not detected.
    pub(super) fn add_seam(&mut self, frame: i64, groove: &mut Groove) {
        let newest =
            self.waiting.iter().rfind(|hit| hit.role != Role::Return).unwrap_or(&self.last);
        if newest.role != Role::Seam || newest.onset.frame + self.frames(SAME_NOTE_S) < frame {
            self.insert(Hit::fixed(frame, Role::Seam), groove);
        }
    }

    /// Takes in a new hit, and tells the groove of it.
    pub(super) fn add(
        &mut self,
        onset: Onset,
        prelude: i64,
        position: Option<Position>,
        settings: Settings,
        groove: &mut Groove,
    ) {
        let mut role = Role::Stroke;
        let is_second = onset.frame - self.last_heard < self.frames(SAME_NOTE_S);
        self.last_heard = onset.frame;
        match position {
            Some(position) if is_second => groove.hear(position, Stroke { onset, is_second }),
            Some(position) => role = self.hear(onset, position, &settings, groove),
            None => {}
        }
        if self.triplet.contains(&onset.frame) {
            role = Role::Triplet;
        }
        let prelude = prelude + self.frames(onset.doubt_s.min(DOUBTFUL_S));
        self.insert(
            Hit { onset, prelude, shift: 0, position, place: None, settings, role },
            groove,
        );
    }

    fn hear(
        &mut self,
        onset: Onset,
        position: Position,
        settings: &Settings,
        groove: &mut Groove,
    ) -> Role {
        let feel = groove.feel(settings.grid);
        let place = Place::of(position, &feel);
        let triplet = place.and_then(|place| self.triplets.hear(onset, place));
        if let Some(triplet) = triplet {
            groove.forget_from(triplet.middle);
            self.triplet = triplet.span;
        } else {
            groove.hear(position, Stroke { onset, is_second: false });
        }
        for hit in self.waiting.iter_mut().filter(|hit| hit.is_sound()) {
            if self.triplet.contains(&hit.onset.frame) {
                hit.role = Role::Triplet;
            } else if hit.role == Role::MaybeTriplet {
                hit.role = Role::Stroke;
            }
        }
        let may_be_middle = place.zip(Warp::new(&feel, settings)).is_some_and(|(place, warp)| {
            triplet::may_be_middle(onset, place, warp.from, groove.typical_level())
        });
        if may_be_middle { Role::MaybeTriplet } else { Role::Stroke }
    }

    fn insert(&mut self, hit: Hit, groove: &mut Groove) {
        if self.waiting.len() < MOST_WAITING && hit.onset.frame > self.last_attack {
            self.waiting.retain(|other| other.role != Role::Return);
            let index = self.waiting.partition_point(|other| other.onset.frame <= hit.onset.frame);
            self.waiting.insert(index, hit);
            self.add_return();
            self.work_out_shifts(groove);
        }
    }

    fn work_out_shifts(&mut self, groove: &mut Groove) {
        let mut previous = self.last;
        for index in 0..self.waiting.len() {
            let mut hit = self.waiting[index];
            let feel = groove.feel(hit.settings.grid);
            hit.place = hit.position.and_then(|position| Place::of(position, &feel));
            let warp = Warp::new(&feel, &hit.settings).filter(|_| hit.role == Role::Stroke);
            let shift_s = warp.zip(hit.place).map_or(0.0, |(warp, place)| warp.shift_s(place));
            hit.shift = self.shift_after(&previous, hit.onset, shift_s);
            (self.waiting[index], previous) = (hit, hit);
        }
        for index in (1..self.waiting.len()).rev() {
            let (hit, next) = (self.waiting[index - 1], self.waiting[index]);
            let apart = next.onset.frame - hit.onset.frame;
            self.waiting[index - 1].shift = if apart < self.frames(FLAM_S) && next.shift == 0 {
                // A grace note stays with its on-beat.
                0
            } else {
                // A late hit makes way for the next, as at a loop point or before a rushed on-beat.
                let room = self.frames(SHORTEST_HIT_S).min(apart);
                hit.shift.min((next.lands() - room - hit.onset.frame).max(0))
            };
        }
    }

    /// The nearest to `wanted_s` that a hit can move.
    fn shift_after(&self, previous: &Hit, onset: Onset, wanted_s: f64) -> i64 {
        if wanted_s.abs() < SMALLEST_MOVE_S {
            return 0;
        }
        let flam_s = if onset.doubt_s > DOUBTFUL_S { 2.0 * FLAM_S } else { FLAM_S };
        if previous.is_sound() && onset.frame - previous.onset.frame < self.frames(flam_s) {
            return previous.shift;
        }
        let possible = possible_shifts_s(self.reach);
        let shift = self.frames(wanted_s.clamp(*possible.start(), *possible.end()));
        let earliest = self.earliest.max(previous.lands() + self.frames(SHORTEST_HIT_S));
        shift.max((earliest - onset.frame).min(0))
    }

    /// The hit that was played last.
    pub(super) fn last(&self) -> &Hit {
        &self.last
    }

    /// Where the sound that is now ringing began.
    pub(super) fn last_attack(&self) -> i64 {
        self.last_attack
    }

    /// The hits to come, in order.
    pub(super) fn waiting(&self) -> impl Iterator<Item = &Hit> {
        self.waiting.iter()
    }

    /// Takes the first waiting hit as played, `shift` frames late.
    pub(super) fn advance(&mut self, shift: i64) {
        if let Some(hit) = self.waiting.pop_front() {
            self.last = Hit { shift, ..hit };
            if hit.is_sound() {
                self.last_attack = hit.onset.frame;
            }
            self.add_return();
        }
    }

    /// Sees to it that the output does not stay shifted for want of another hit.
    fn add_return(&mut self) {
        let hit = self.last;
        if hit.shift == 0 {
            return;
        }
        let place = hit.place.filter(|place| !place.is_on_beat());
        let left_s = place.map_or(0.0, |place| (1.0 - place.share) * place.pair_s);
        let on_beat = hit.onset.frame + self.frames((left_s - RETURN_EARLY_S).min(*RING_S.end()));
        let frame = on_beat.max(hit.onset.frame.max(hit.lands()) + self.frames(*RING_S.start()));
        if self.waiting.front().is_none_or(|next| next.onset.frame > frame + self.frames(AWAITED_S))
        {
            self.waiting.push_front(Hit::fixed(frame, Role::Return));
        }
    }

    fn frames(&self, seconds: f64) -> i64 {
        frames(seconds, self.sample_rate)
    }
}
