//! The time map: the notes that have been heard but not yet played, and how far each is to move.
//!
//! The plan is made again with every new hit, so each move uses all that the latency lets it know.

use std::{
    collections::VecDeque,
    ops::{Range, RangeInclusive},
};

use super::{
    Aim, Controls, Material, Reach,
    accents::Accents,
    cue::{Cue, Role, Way},
    due::Due,
    frames,
    levels::Levels,
    onset::Onset,
    played::Played,
    steps::Steps,
    triplet::Triplets,
    warp::{InPair, Warp},
};
use crate::{Position, groove::Running};

/// More hits than the detector can find within the latency and the longest delay.
const MOST_WAITING: usize = 96;

/// Smaller moves are not heard, and not worth a cut.
const SMALLEST_MOVE_S: f64 = 0.000_25;
/// Moves leave at least this much of each hit to be heard.
pub(super) const SHORTEST_HIT_S: f64 = 0.015;
/// No hit moves nearer to the start of a take, which would cut into its attack.
const FIRST_S: f64 = 0.001;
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

pub(super) struct Plan {
    sample_rate: f64,
    reach: Reach,
    /// That of the player.
    pub(super) material: Material,
    pub(super) steps: Steps,
    /// The gains of the hits that have been played.
    pub(super) accents: Accents,
    /// In the order played. Only the first can be a return.
    waiting: VecDeque<Cue>,
    /// The last hit that was played.
    last: Cue,
    /// The onsets of the last sound that was played, and of the last that was heard.
    last_attack: i64,
    last_heard: i64,
    triplets: Triplets,
    /// The frames of the latest triplet's pair.
    triplet: Range<i64>,
    /// Where the take began. No hit moves to before it, and the times of hits count from it.
    earliest: i64,
    /// Whether the last hit is to ring on for as long as the tape does.
    runs_out: bool,
    /// The onset and the shift of each sound that was played. It grows, so only a render has it.
    pub(super) moves: Option<Vec<(i64, i64)>>,
}

impl Plan {
    pub(super) fn new(sample_rate: f64) -> Self {
        let long_ago = -frames(1.0, sample_rate);
        Self {
            sample_rate,
            reach: Reach::Full,
            material: Material::Drums,
            steps: Steps::default(),
            accents: Accents::new(sample_rate),
            waiting: VecDeque::with_capacity(MOST_WAITING + 1),
            last: Cue::fixed(long_ago, Role::Return),
            last_attack: long_ago,
            last_heard: long_ago,
            triplets: Triplets::new(sample_rate),
            triplet: 0..0,
            earliest: 0,
            runs_out: false,
            moves: None,
        }
    }

    pub(super) fn reset(&mut self, reach: Reach) {
        (self.reach, self.runs_out) = (reach, false);
        self.waiting.clear();
        self.accents.reset();
        self.last_heard = -self.frames(1.0);
        self.last_attack = self.last_heard;
        self.last = Cue::fixed(self.last_heard, Role::Return);
        self.begin(0);
    }

    /// Starts a take at `frame`. No hit moves to before it, where a bounce would not hold it.
    pub(super) fn begin(&mut self, frame: i64) {
        self.earliest = frame;
        // The detector starts afresh too, so it has no more to say of these.
        self.waiting.iter_mut().for_each(|cue| cue.onset.is_early = false);
        self.triplets.reset();
        self.triplet = 0..0;
    }

    /// Moves no hit past `frame`, and plays what follows it in place, even if that is not detected.
    pub(super) fn add_seam(&mut self, frame: i64, running: &mut Running) {
        let newest =
            self.waiting.iter().rfind(|hit| hit.role != Role::Return).unwrap_or(&self.last);
        if newest.role != Role::Seam || newest.onset.frame + self.frames(SAME_NOTE_S) < frame {
            self.insert(Cue::fixed(frame, Role::Seam), running);
        }
    }

    /// Ends a loop at `frame`. A last hit that is late goes on past it.
    pub(super) fn run_out(&mut self, frame: i64, running: &mut Running) {
        self.waiting.retain(|cue| cue.role != Role::Return);
        let is_late = self.waiting.back().unwrap_or(&self.last).shift > 0;
        self.runs_out = is_late && self.material == Material::Drums;
        if !self.runs_out {
            self.add_seam(frame, running);
        }
    }

    /// The moves that can be made. The earliest is the latency less the time to find a note and to
    /// get ready for it.
    pub(super) fn possible_shifts_s(&self) -> RangeInclusive<f64> {
        match (self.reach, self.material) {
            (Reach::Full, Material::Drums) => -0.26..=0.6,
            (Reach::Full, Material::Tonal) => -0.19..=0.6,
            (Reach::Live, _) => 0.0..=0.6,
        }
    }

    /// Whether `frame` lies in the latest triplet, which says nothing of the groove.
    pub(super) fn is_in_triplet(&self, frame: i64) -> bool {
        self.triplet.contains(&frame)
    }

    /// Takes in a new sound. Those that are struck together share a cue.
    pub(super) fn add(
        &mut self,
        onset: Onset,
        levels: &Levels,
        position: Option<Position>,
        controls: Controls,
        running: &mut Running,
    ) {
        let (together, sample_rate) = (self.frames(SHORTEST_HIT_S), self.sample_rate);
        let prelude = |onset: Onset| {
            levels.prelude_frames(onset.frame) + frames(onset.doubt_s.min(DOUBTFUL_S), sample_rate)
        };
        let is_same =
            |cue: &&mut Cue| cue.is_sound() && (cue.onset.frame - onset.frame).abs() < together;
        if let Some(cue) = self.waiting.iter_mut().find(is_same) {
            cue.onset = cue.onset.with(onset);
            if cue.onset.frame == onset.frame {
                (cue.position, cue.prelude) = (position, prelude(onset));
            }
            self.waiting.make_contiguous().sort_unstable_by_key(|cue| cue.onset.frame);
            return self.work_out_shifts(running);
        }
        let is_second = onset.frame - self.last_heard < self.frames(SAME_NOTE_S);
        self.last_heard = self.last_heard.max(onset.frame);
        let role = (position.filter(|_| !is_second))
            .map_or(Role::Free, |position| self.role(onset, position, &controls, running));
        let role = if self.is_in_triplet(onset.frame) { Role::Triplet } else { role };
        let prelude = prelude(onset);
        self.insert(
            Cue { onset, prelude, shift: 0, position, way: Way::STAY, controls, role },
            running,
        );
        if let Some(position) = position.filter(|_| role == Role::Free) {
            self.complete_run(onset.frame, levels, position, controls, running);
        }
    }

    /// A hit at `frame` that lies halfway from the off-beat to the next on-beat is part of a run of
    /// fast notes. The one halfway to the off-beat may be hidden by the accent before it.
    fn complete_run(
        &mut self,
        frame: i64,
        levels: &Levels,
        position: Position,
        controls: Controls,
        running: &mut Running,
    ) {
        let played = Played::of(&controls, running);
        if let Some((place, off_beat)) = InPair::of(position, &played).zip(played.share)
            && place.share > off_beat
            && place.toward(off_beat) == 0.5
            && self.reach == Reach::Full
        {
            let due = Due::before(frame, place.pair_s, self.sample_rate);
            self.add_unheard(
                due,
                levels,
                Some(position.after(-place.pair_s / 2.0)),
                controls,
                running,
            );
        }
    }

    /// Takes in the note that was `due` at `position`, if none was heard but one may be hidden.
    pub(super) fn add_unheard(
        &mut self,
        due: Due,
        levels: &Levels,
        position: Option<Position>,
        controls: Controls,
        running: &mut Running,
    ) {
        let is_near = |cue: &Cue| (cue.onset.frame - due.frame).abs() < self.frames(SAME_NOTE_S);
        let is_taken = self.waiting.iter().filter(|cue| cue.role != Role::Return).any(is_near);
        if let Some(onset) = due.unheard(levels, self.triplets.typical_peak)
            && !is_taken
            && !self.is_in_triplet(due.frame)
        {
            self.insert(Cue { position, controls, ..Cue::fixed(onset.frame, Role::Free) }, running);
        }
    }

    /// Looks for a triplet that ends with `onset`, or may have it in the middle.
    fn role(
        &mut self,
        onset: Onset,
        position: Position,
        controls: &Controls,
        running: &mut Running,
    ) -> Role {
        let played = Played::of(controls, running);
        let place = InPair::of(position, &played);
        let triplet = place.and_then(|place| self.triplets.hear(onset, place));
        if controls.go_by_place() {
            return Role::Free;
        }
        if let Some(triplet) = triplet {
            running.forget_from(
                (triplet.middle - self.earliest) as f64 / self.sample_rate - SHORTEST_HIT_S,
            );
            self.triplet = triplet.span;
        }
        for hit in self.waiting.iter_mut().filter(|hit| hit.is_sound()) {
            if self.triplet.contains(&hit.onset.frame) {
                hit.role = Role::Triplet;
            } else if hit.role == Role::MaybeTriplet {
                hit.role = Role::Free;
            }
        }
        let may_be_middle = (place.zip(played.share))
            .is_some_and(|(place, share)| self.triplets.may_be_middle(onset, place, share));
        if may_be_middle { Role::MaybeTriplet } else { Role::Free }
    }

    fn insert(&mut self, hit: Cue, running: &mut Running) {
        if self.waiting.len() < MOST_WAITING && hit.onset.frame > self.last_attack && !self.runs_out
        {
            self.waiting.retain(|other| other.role != Role::Return);
            let index = self.waiting.partition_point(|other| other.onset.frame <= hit.onset.frame);
            self.waiting.insert(index, hit);
            self.add_return();
            self.work_out_shifts(running);
        }
    }

    fn work_out_shifts(&mut self, running: &mut Running) {
        let mut previous = self.last;
        for index in 0..self.waiting.len() {
            let mut hit = self.waiting[index];
            hit.way = self.way(&hit, running).unwrap_or(Way::STAY);
            let shift_s = if hit.role == Role::Free { hit.way.shift_s } else { 0.0 };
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

    /// What the controls ask for a hit, if it has a place and they have an aim.
    fn way(&self, hit: &Cue, running: &mut Running) -> Option<Way> {
        let (position, controls) = (hit.position?, &hit.controls);
        let played = Played::of(controls, running);
        if controls.aim == Aim::Groove {
            return self.steps.way((hit.onset, position), (&played, controls), running);
        }
        let place = InPair::of(position, &played)?;
        Some(Warp::new(&played, controls, place.pair_s)?.way(place))
    }

    /// The nearest to `wanted_s` that a hit can move.
    fn shift_after(&self, previous: &Cue, onset: Onset, wanted_s: f64) -> i64 {
        if wanted_s.abs() < SMALLEST_MOVE_S {
            return 0;
        }
        let flam_s = if onset.doubt_s > DOUBTFUL_S { 2.0 * FLAM_S } else { FLAM_S };
        if previous.is_sound() && onset.frame - previous.onset.frame < self.frames(flam_s) {
            return previous.shift;
        }
        let possible = self.possible_shifts_s();
        let shift = self.frames(wanted_s.clamp(*possible.start(), *possible.end()));
        let earliest = (self.earliest + self.frames(FIRST_S))
            .max(previous.lands() + self.frames(SHORTEST_HIT_S));
        shift.max((earliest - onset.frame).min(0))
    }

    /// The hit that was played last.
    pub(super) fn last(&self) -> &Cue {
        &self.last
    }

    /// Where the sound that is now ringing began.
    pub(super) fn last_attack(&self) -> i64 {
        self.last_attack
    }

    /// The hits to come, in order.
    pub(super) fn waiting(&self) -> impl Iterator<Item = &Cue> {
        self.waiting.iter()
    }

    /// Takes the first waiting hit as played, `shift` frames late.
    pub(super) fn advance(&mut self, shift: i64) {
        if let Some(hit) = self.waiting.pop_front() {
            self.last = Cue { shift, ..hit };
            if hit.is_sound() {
                self.last_attack = hit.onset.frame;
                self.moves.iter_mut().for_each(|moves| moves.push((hit.onset.frame, shift)));
            }
            if let Some(gain) = hit.way.gain.filter(|_| hit.role != Role::Return) {
                self.accents.add(self.last.lands(), gain);
            }
            self.add_return();
        }
    }

    /// Sees to it that the output does not stay shifted for want of another hit.
    fn add_return(&mut self) {
        let hit = self.last;
        if hit.shift == 0 || self.runs_out {
            return;
        }
        let left_s = match self.material {
            Material::Drums => hit.way.free_s,
            // Its on-beats are cues, heard or not.
            Material::Tonal => f64::INFINITY,
        };
        let on_beat = hit.onset.frame + self.frames((left_s - RETURN_EARLY_S).min(*RING_S.end()));
        let frame = on_beat.max(hit.onset.frame.max(hit.lands()) + self.frames(*RING_S.start()));
        if self.waiting.front().is_none_or(|next| next.onset.frame > frame + self.frames(AWAITED_S))
        {
            self.waiting.push_front(Cue::fixed(frame, Role::Return));
        }
    }

    fn frames(&self, seconds: f64) -> i64 {
        frames(seconds, self.sample_rate)
    }
}
