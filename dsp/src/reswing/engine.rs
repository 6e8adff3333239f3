//! The stages, joined and stepped hop by hop.

use super::{
    Reach, Report, Settings, State,
    cut::Cutter,
    frames,
    levels::Levels,
    masked::Due,
    onset::Onset,
    plan::{self, Plan},
    splice::Splicer,
    tape::Tape,
    transport::{Motion, Transport},
    warp::{InPair, Warp},
};
use crate::{
    Clock, Ratio,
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
/// Only [`new`](Self::new) allocates. The output depends on the audio, the clock and the settings,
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
    plan: Plan,
    cutter: Cutter,
    splicer: Splicer,
    /// The output for this hop, of which `pending` frames have been exchanged for input.
    output: Vec<Vec<f32>>,
    pending: usize,
    /// The next off-beat, if there will be time to move it unheard.
    due: Option<Due>,
    /// The settings and the groove at the last step.
    latest: Option<(Settings, Groove)>,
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
            cutter: Cutter::new(sample_rate, Reach::Full),
            splicer: Splicer::new(sample_rate, channels, hop_frames),
            output: vec![vec![0.0; hop_frames]; channels],
            pending: 0,
            due: None,
            latest: None,
        }
    }

    /// Changes the reach, and with it the latency. A change resets the engine.
    pub fn set_reach(&mut self, reach: Reach) {
        if reach != self.reach {
            self.reach = reach;
            self.reset();
        }
    }

    /// How far the output lags the input. Only the reach and the sample rate decide it.
    pub fn latency_frames(&self) -> usize {
        self.reach.latency_frames(self.sample_rate)
    }

    /// Forgets all audio and all that was measured. The reach stays.
    pub fn reset(&mut self) {
        self.tape.reset();
        self.transport.reset();
        self.detector.reset();
        self.origin = 0;
        self.levels.reset();
        self.running.reset();
        self.plan.reset(self.reach);
        self.cutter = Cutter::new(self.sample_rate, self.reach);
        self.splicer.reset(self.reach);
        self.output.iter_mut().for_each(|output| output.fill(0.0));
        self.pending = 0;
        self.due = None;
        self.latest = None;
    }

    /// Replaces a block of any length with the output. `clock` holds at its first frame.
    ///
    /// Channels past the number given to [`new`](Self::new), and frames past the end of the
    /// shortest channel, are left as they are.
    pub fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock, settings: &Settings) {
        let frames = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
        if frames == 0 {
            return;
        }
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
                self.listen(settings);
                self.refill();
            }
        }
    }

    /// What the engine is doing, as of the last block.
    pub fn report(&self) -> Report {
        let Some((settings, groove)) = self.latest else { return Report::default() };
        let position = self.transport.at(self.tape.end());
        let measured = position.zip(Warp::new(&groove, &settings));
        let state = match (position, measured) {
            _ if settings.bypass => State::Bypassed,
            (None, _) => State::NoGrid,
            (_, None) => State::Listening,
            _ => State::Active,
        };
        let Some((position, warp)) = measured else { return Report { state, ..Report::default() } };
        let pair_s = groove.grid.pair_s(position.tempo);
        let wanted_s = (warp.to - warp.from) * pair_s;
        let possible_s = plan::possible_shifts_s(self.reach);
        let shift_s = wanted_s.clamp(*possible_s.start(), *possible_s.end());
        Report {
            state,
            grid: Some(groove.grid),
            input: Some(Ratio::from_share(warp.from)),
            output: Some(Ratio::from_share(warp.from + shift_s / pair_s)),
            out_of_reach: (wanted_s - shift_s).abs() > NOTICEABLE_S,
        }
    }

    /// Says that the music breaks off here, so that no hit is moved past this point.
    pub(super) fn mark_seam(&mut self) {
        self.plan.add_seam(self.tape.end(), &mut self.running);
        self.due = None;
    }

    /// Begins afresh and with a new hop, so that a bounce does not depend on what was played before
    /// it, or on how long the host stood still.
    fn begin_take(&mut self) {
        self.detector.reset();
        self.origin = self.tape.end();
        self.running.reset();
        self.plan.begin(self.origin);
        if self.pending > 0 {
            self.refill();
        }
    }

    fn hop_frames(&self) -> usize {
        HOP_CELLS * self.detector.cells().cell_len()
    }

    /// Looks for hits in the hop that has just come in.
    fn listen(&mut self, settings: &Settings) {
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
            if let Some(position) =
                self.transport.of_hit(frame).filter(|_| !self.plan.is_in_triplet(frame))
            {
                self.running.hear(hit, position);
            }
        }
        while let Some(hit) = self.hits.pop() {
            // With no look-ahead, it has been played by now.
            if self.reach == Reach::Full {
                self.cue(&hit, false, settings);
            }
        }
        if let Some(attack) = self.detector.attack() {
            if let Some(position) = self.transport.of_hit(self.frame_of(&attack)) {
                self.running.anticipate(&attack, position);
            }
            self.cue(&attack, true, settings);
        }
        let groove = self.running.groove(settings.grid);
        if self.reach == Reach::Full && groove.is_clear() {
            self.await_off_beat(&groove, settings);
        } else {
            self.due = None;
        }
        self.latest = Some((*settings, groove));
    }

    /// Keeps track of the next off-beat, and hands it to the plan once it should have been heard.
    fn await_off_beat(&mut self, groove: &Groove, settings: &Settings) {
        let end = self.tape.end();
        let from = match self.due {
            Some(due) if due.heard_by > end => return,
            Some(due) => {
                let position = self.transport.of_hit(due.frame);
                self.plan.add_masked(due, &self.levels, position, *settings, &mut self.running);
                due.frame + frames(plan::SAME_NOTE_S, self.sample_rate)
            }
            None => end,
        };
        let place = self.transport.at(from).and_then(|position| InPair::of(position, groove));
        let known = place.zip(Warp::new(groove, settings));
        self.due =
            known.map(|(place, warp)| Due::after(from, place, warp, groove, self.sample_rate));
    }

    fn frame_of(&self, hit: &Hit) -> i64 {
        self.origin + frames(hit.time_s, self.sample_rate)
    }

    fn cue(&mut self, hit: &Hit, is_early: bool, settings: &Settings) {
        let onset = Onset::new(hit, self.frame_of(hit), is_early);
        let position = self.transport.of_hit(onset.frame);
        self.plan.add(onset, &self.levels, position, *settings, &mut self.running);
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
        self.cutter.step(&mut self.plan, &mut self.splicer, &self.levels, now);
        self.splicer.play(&self.tape, now, &mut self.output, kept..hop_frames);
    }
}
