//! The stages, joined and stepped hop by hop.

use super::{
    Aim, Controls, Material, Reach, Report, State,
    due::Due,
    frames,
    levels::Levels,
    onset::Onset,
    plan::{self, Plan},
    played::Played,
    player::{Player, Score},
    slices::Slices,
    stretch::Stretcher,
    tape::Tape,
    transport::{Motion, Transport},
    warp::{InPair, Warp},
};
use crate::{
    Clock, Grid, Position, Ratio,
    groove::{Groove, Running},
    hits::{Detector, Hit},
};

/// The tape holds the latency, the longest delay, and the decay before a tail of that length.
const TAPE_S: f64 = 1.3;
/// The detector's cells in a hop, which thus lasts about a millisecond.
const HOP_CELLS: usize = 2;
/// A smaller shortfall than this is not worth a warning.
const NOTICEABLE_S: f64 = 0.002;

/// The real-time re-swing effect.
///
/// Only [`new`](Self::new) allocates. The output depends on the audio, the clock and the controls,
/// and not on how they are divided into blocks. Samples that are not finite come out as silence.
pub struct Reswing {
    sample_rate: f64,
    reach: Reach,
    tape: Tape,
    transport: Transport,
    detector: Detector,
    /// The frame at which the detector's time began.
    origin: i64,
    /// The input of the last hop, and room for the hits that it completes.
    input: Vec<Vec<f32>>,
    hits: Vec<Hit>,
    levels: Levels,
    running: Running,
    pub(super) plan: Plan,
    slices: Slices,
    stretcher: Stretcher,
    /// The output for this hop, of which `pending` frames have been exchanged for input.
    output: Vec<Vec<f32>>,
    pending: usize,
    /// The next note of the grid, if there will be time to move it unheard.
    due: Option<Due>,
    /// Those of the last block.
    controls: Controls,
    /// The pairs at the last hop.
    played: Option<Played>,
    /// The swing of the groove to arrive at, on eighths and on sixteenths.
    swings: Option<[Ratio; 2]>,
}

impl Reswing {
    /// An engine with [`Reach::Full`], and room for either reach.
    pub fn new(sample_rate: f64, channels: usize) -> Self {
        let detector = Detector::with_faint_hits(sample_rate);
        let hop_frames = HOP_CELLS * detector.cells().cell_len();
        Self {
            sample_rate,
            reach: Reach::Full,
            tape: Tape::new(channels, ((TAPE_S * sample_rate) as usize).max(hop_frames * 8)),
            transport: Transport::new(sample_rate),
            detector,
            origin: 0,
            input: vec![vec![0.0; hop_frames]; channels],
            hits: Vec::with_capacity(Detector::MOST_AT_ONCE),
            levels: Levels::new(hop_frames, sample_rate),
            running: Running::new(),
            plan: Plan::new(sample_rate),
            slices: Slices::new(sample_rate, channels, hop_frames),
            stretcher: Stretcher::new(sample_rate, channels),
            output: vec![vec![0.0; hop_frames]; channels],
            pending: 0,
            due: None,
            controls: Controls::default(),
            played: None,
            swings: None,
        }
    }

    /// Changes the reach, and with it the latency. A change resets the engine.
    pub fn set_reach(&mut self, reach: Reach) {
        if reach != self.reach {
            self.reach = reach;
            self.reset();
        }
    }

    /// Gives it the groove for [`Aim::Groove`], or takes that away. No reset forgets it.
    pub fn set_groove(&mut self, groove: Option<&Groove>) {
        self.plan.steps.aim = groove.copied();
        self.swings =
            groove.map(|it| [Grid::Eighth, Grid::Sixteenth].map(|grid| it.swing_on(grid)));
    }

    /// Gives it the steps as they are played, and the share of their swing.
    pub(super) fn set_surveyed(&mut self, surveyed: Option<(Groove, f64)>) {
        self.plan.steps.surveyed = surveyed;
    }

    /// How far the output lags the input. Only the reach and the sample rate decide it.
    pub fn latency_frames(&self) -> usize {
        self.reach.latency_frames(self.sample_rate)
    }

    /// Forgets all audio and all that was measured. The reach stays.
    pub fn reset(&mut self) {
        self.running.reset();
        self.interrupt();
    }

    /// Forgets all audio, as at a seek or a stop. The groove holds until the music says otherwise.
    pub fn interrupt(&mut self) {
        self.tape.reset();
        self.transport.reset();
        self.detector.reset();
        self.origin = 0;
        self.levels.reset();
        self.plan.reset(self.reach);
        self.slices.reset(self.reach);
        self.stretcher.reset(self.reach);
        self.output.iter_mut().for_each(|output| output.fill(0.0));
        self.pending = 0;
        self.due = None;
        self.played = None;
    }

    /// Replaces a block of any length with the output. `clock` holds at its first frame.
    ///
    /// Channels past the number given to [`new`](Self::new), and frames past the end of the
    /// shortest channel, are left as they are.
    pub fn run(&mut self, channels: &mut [&mut [f32]], clock: Clock, controls: &Controls) {
        let frames = crate::mono::frames(channels);
        if frames == 0 {
            return;
        }
        self.set_controls(controls);
        match self.transport.follow(self.tape.end(), clock) {
            Motion::Steady => {}
            Motion::Started => self.begin_take(),
            Motion::Jumped => self.mark_seam(),
        }
        let hop_frames = self.hop_frames();
        let mut done = 0;
        while done < frames {
            let len = (frames - done).min(hop_frames - self.pending);
            self.tape.write(channels.iter().map(|channel| &channel[done..done + len]), len);
            for (channel, output) in channels.iter_mut().zip(&self.output) {
                channel[done..done + len].copy_from_slice(&output[self.pending..][..len]);
            }
            done += len;
            self.pending += len;
            if self.pending == hop_frames {
                self.listen();
                self.refill();
            }
        }
    }

    /// What the engine is doing, as of the last block. Its output is the swing that it aims at.
    pub fn report(&self) -> Report {
        let Some(played) = self.played else { return Report::default() };
        let position = self.transport.at(self.tape.end());
        let pair_s = position.map(|position| played.grid.pair_s(position.tempo));
        let warp = pair_s.and_then(|pair_s| self.warp(played, pair_s));
        let state = match (position, warp) {
            _ if self.controls.settings.bypass => State::Bypassed,
            (None, _) => State::NoGrid,
            (_, None) => State::Listening,
            _ => State::Active,
        };
        let Some((pair_s, warp)) = pair_s.zip(warp) else {
            return Report { state, ..Report::default() };
        };
        let wanted_s = (warp.to - warp.from) * pair_s;
        let possible_s = self.plan.possible_shifts_s();
        let shift_s = wanted_s.clamp(*possible_s.start(), *possible_s.end());
        Report {
            state,
            grid: Some(played.grid),
            input: Some(Ratio::from_share(warp.from)),
            output: Some(Ratio::from_share(warp.from + shift_s / pair_s)),
            out_of_reach: (wanted_s - shift_s).abs() > NOTICEABLE_S,
        }
    }

    /// The change of swing that the controls ask for, which for a groove is that on the whole.
    fn warp(&self, played: Played, pair_s: f64) -> Option<Warp> {
        let mut controls = self.controls;
        if controls.aim == Aim::Groove {
            controls.settings.target = self.swings?[usize::from(played.grid == Grid::Sixteenth)];
        }
        Warp::new(&played, &controls, pair_s)
    }

    /// Says that the music breaks off here, so that no hit is moved past this point.
    pub(super) fn mark_seam(&mut self) {
        self.plan.add_seam(self.tape.end(), &mut self.running);
        self.running.jump((self.tape.end() - self.origin) as f64 / self.sample_rate);
        self.due = None;
    }

    /// Says that a loop ends here, and that its last hit may ring on past the end.
    pub(super) fn mark_end_of_loop(&mut self) {
        self.plan.run_out(self.tape.end(), &mut self.running);
    }

    fn set_controls(&mut self, controls: &Controls) {
        let (earliest_s, latest_s) = Controls::OFFSETS_S.into_inner();
        let offset_s = if controls.offset_s.is_nan() { 0.0 } else { controls.offset_s };
        // A survey finds the on-beats anywhere in a slow beat.
        let offset_s =
            if controls.hears_all { offset_s } else { offset_s.clamp(earliest_s, latest_s) };
        if offset_s != self.controls.offset_s {
            self.running.delay_clock(offset_s - self.controls.offset_s);
        }
        let material = if self.reach == Reach::Full { controls.material } else { Material::Drums };
        self.controls = Controls { offset_s, material, ..*controls };
        if self.tape.end() == 0 {
            self.plan.material = material;
        }
    }

    /// Begins with a new hop, so that a bounce does not depend on how long the host stood still.
    fn begin_take(&mut self) {
        self.detector.reset();
        self.origin = self.tape.end();
        self.running.restart();
        self.plan.begin(self.origin);
        self.stretcher.begin_take(self.origin - self.latency_frames() as i64);
        if self.pending > 0 {
            self.refill();
        }
    }

    fn hop_frames(&self) -> usize {
        HOP_CELLS * self.detector.cells().cell_len()
    }

    /// Looks for hits in the hop that has just come in.
    fn listen(&mut self) {
        let end = self.tape.end();
        for (channel, input) in self.input.iter_mut().enumerate() {
            self.tape.read(channel, end - input.len() as i64, input);
        }
        self.detector.process(&self.input, |hit| self.hits.push(hit));
        let cells = self.detector.cells();
        self.levels.push(&cells.mean(cells.end() - HOP_CELLS as i64..cells.end()), end);

        // The groove hears all of a stroke before it is asked where any of it belongs.
        for hit in &self.hits {
            let frame = self.frame_of(hit);
            if let Some(position) = self.position(frame).filter(|_| !self.plan.is_in_triplet(frame))
            {
                self.running.hear(hit, position);
            }
        }
        while let Some(hit) = self.hits.pop() {
            // With no look-ahead, it has been played by now.
            if self.reach == Reach::Full {
                self.cue(&hit, false);
            }
        }
        if let Some(attack) = self.detector.attack() {
            if let Some(position) = self.position(self.frame_of(&attack)) {
                self.running.anticipate(&attack, position);
            }
            self.cue(&attack, true);
        }
        let played = Played::of(&self.controls, &mut self.running);
        self.await_note(&played);
        self.played = Some(played);
    }

    /// Keeps track of the next note that is due, and hands it to the plan once it should have been
    /// heard.
    fn await_note(&mut self, played: &Played) {
        let off_beats = played.share.zip(played.spread_s).filter(|_| self.reach == Reach::Full);
        let Some(off_beats) = off_beats else { return self.due = None };
        let end = self.tape.end();
        let from = match self.due {
            Some(due) if due.heard_by > end => return,
            Some(due) => {
                let position = self.position(due.frame);
                self.plan.add_unheard(
                    due,
                    &self.levels,
                    position,
                    self.controls,
                    &mut self.running,
                );
                due.frame + frames(plan::SAME_NOTE_S, self.sample_rate)
            }
            None => end,
        };
        let place = self.position(from).and_then(|position| InPair::of(position, played));
        self.due = place.map(|place| {
            Due::after((from, place), off_beats, self.plan.material, self.sample_rate)
        });
    }

    fn frame_of(&self, hit: &Hit) -> i64 {
        self.origin + frames(hit.time_s, self.sample_rate)
    }

    /// The place in the song of the sound at `frame`.
    fn position(&self, frame: i64) -> Option<Position> {
        Some(self.transport.of_hit(frame)?.after(-self.controls.offset_s))
    }

    fn cue(&mut self, hit: &Hit, is_early: bool) {
        let onset = Onset::new(hit, self.frame_of(hit), is_early);
        let position = self.position(onset.frame);
        self.plan.add(onset, &self.levels, position, self.controls, &mut self.running);
    }

    /// Begins a hop: replaces the output that has been used up with what follows the rest.
    fn refill(&mut self) {
        let hop_frames = self.hop_frames();
        let kept = hop_frames - self.pending;
        for output in &mut self.output {
            output.copy_within(self.pending.., 0);
        }
        self.pending = 0;
        let now = self.tape.end() - self.latency_frames() as i64 + kept as i64;
        let Self { slices, stretcher, plan, .. } = self;
        let (mut player, other): (&mut dyn Player, &mut dyn Player) = match plan.material {
            Material::Drums => (slices, stretcher),
            Material::Tonal => (stretcher, slices),
        };
        if plan.material != self.controls.material && player.is_at_rest(now) {
            other.reset(self.reach);
            player = other;
            plan.material = self.controls.material;
        }
        let is_ending = plan.material != self.controls.material;
        let score = Score { tape: &self.tape, levels: &self.levels, plan, is_ending };
        player.play(score, now, &mut self.output, kept..hop_frames);
        if self.controls.accents() == 0.0 && plan.waiting().next().is_none() {
            plan.accents.add(self.tape.end(), 1.0);
        }
        plan.accents.apply(plan.material, now, &mut self.output, kept..hop_frames);
    }
}
