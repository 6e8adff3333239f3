//! The stages, joined and stepped hop by hop.

use super::{
    Reach, Report, Settings, State,
    cut::Cutter,
    detect::{Detector, Onset},
    frames,
    groove::{Feel, Groove},
    levels,
    plan::{self, Plan},
    splice::Splicer,
    tape::Tape,
    transport::{Motion, Transport},
    warp::{Place, Warp},
};
use crate::{Clock, Ratio};

/// The tape holds the latency, the longest delay, and the decay before a tail of that length.
const TAPE_S: f64 = 1.3;
/// A faint off-beat is looked for this far to either side of its place.
const FAINT_SEARCH_S: f64 = 0.012;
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
    groove: Groove,
    plan: Plan,
    cutter: Cutter,
    splicer: Splicer,
    /// The output for this hop, of which `pending` frames have been exchanged for input.
    output: Vec<Vec<f32>>,
    pending: usize,
    /// The frame at which the next off-beat is expected.
    expected: Option<i64>,
    /// The settings and the groove at the last step.
    latest: Option<(Settings, Feel)>,
}

impl Reswing {
    /// An engine with [`Reach::Full`], and room for either reach.
    pub fn new(sample_rate: f64, channels: usize) -> Self {
        let detector = Detector::new(sample_rate);
        let hop_frames = detector.hop_frames();
        Self {
            sample_rate,
            reach: Reach::Full,
            tape: Tape::new(channels, ((TAPE_S * sample_rate) as usize).max(hop_frames * 8)),
            transport: Transport::new(sample_rate),
            detector,
            groove: Groove::new(),
            plan: Plan::new(sample_rate),
            cutter: Cutter::new(sample_rate, Reach::Full),
            splicer: Splicer::new(sample_rate, channels, hop_frames),
            output: vec![vec![0.0; hop_frames]; channels],
            pending: 0,
            expected: None,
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
        self.groove.reset();
        self.plan.reset(self.reach);
        self.cutter = Cutter::new(self.sample_rate, self.reach);
        self.splicer.reset(self.reach);
        self.output.iter_mut().for_each(|output| output.fill(0.0));
        self.pending = 0;
        self.expected = None;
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
        let hop_frames = self.detector.hop_frames();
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
        let Some((settings, feel)) = self.latest else { return Report::default() };
        let position = self.transport.at(self.tape.end());
        let measured = position.zip(Warp::new(&feel, &settings));
        let state = match (position, measured) {
            _ if settings.bypass => State::Bypassed,
            (None, _) => State::NoGrid,
            (_, None) => State::Listening,
            _ => State::Active,
        };
        let Some((position, warp)) = measured else { return Report { state, ..Report::default() } };
        let pair_s = feel.grid.pair_s(position.tempo);
        let wanted_s = (warp.to - warp.from) * pair_s;
        let possible_s = plan::possible_shifts_s(self.reach);
        let shift_s = wanted_s.clamp(*possible_s.start(), *possible_s.end());
        Report {
            state,
            grid: Some(feel.grid),
            input: Some(Ratio::from_share(warp.from)),
            output: Some(Ratio::from_share(warp.from + shift_s / pair_s)),
            out_of_reach: (wanted_s - shift_s).abs() > NOTICEABLE_S,
        }
    }

    /// Says that the music breaks off here, so that no hit is moved past this point.
    pub(super) fn mark_seam(&mut self) {
        self.plan.add_seam(self.tape.end(), &mut self.groove);
        self.expected = None;
    }

    /// Begins afresh and with a new hop, so that a bounce does not depend on what was played before
    /// it, or on how long the host stood still.
    fn begin_take(&mut self) {
        self.groove.reset();
        self.plan.begin(self.tape.end());
        if self.pending > 0 {
            self.detector.hear(&self.tape, self.pending);
            self.refill();
        }
    }

    /// Looks for hits in the hop that has just come in.
    fn listen(&mut self, settings: &Settings) {
        let detected = self.detector.step(&self.tape, self.reach);
        if let Some(onset) = detected.or_else(|| self.faint_off_beat(settings)) {
            self.take(onset, settings);
        }
        self.latest = Some((*settings, self.groove.feel(settings.grid)));
    }

    fn take(&mut self, onset: Onset, settings: &Settings) {
        let position = self.transport.at(onset.frame);
        let prelude = self.detector.levels().prelude_frames(onset.frame);
        self.plan.add(onset, prelude, position, *settings, &mut self.groove);
        self.expect(onset.frame + frames(plan::SAME_NOTE_S, self.sample_rate), settings);
    }

    /// Looks more closely where an off-beat was expected and none was detected.
    fn faint_off_beat(&mut self, settings: &Settings) -> Option<Onset> {
        let search = frames(FAINT_SEARCH_S, self.sample_rate);
        // By then the detector has had its say on any hit that the search could see.
        let wait = search + frames(2.0 * levels::STEP_S, self.sample_rate);
        let expected = self.expected.filter(|expected| expected + wait <= self.tape.end())?;
        self.expect(self.tape.end(), settings);
        self.detector
            .levels()
            .faint_onset(expected - search..expected + search, self.groove.typical_level())
    }

    /// Notes when the first off-beat after `frame` is due, if there will be time to look for it.
    fn expect(&mut self, frame: i64, settings: &Settings) {
        let feel = self.groove.feel(settings.grid);
        let place = self.transport.at(frame).and_then(|position| Place::of(position, &feel));
        let known = place.zip(Warp::new(&feel, settings)).filter(|_| self.reach == Reach::Full);
        self.expected = known.map(|(place, warp)| {
            let ahead_s = (warp.from - place.share).rem_euclid(1.0) * place.pair_s;
            frame + frames(ahead_s, self.sample_rate)
        });
    }

    /// Begins a hop: replaces the output that has been used up with what follows the rest.
    fn refill(&mut self) {
        let hop_frames = self.detector.hop_frames();
        let kept = hop_frames - self.pending;
        for output in &mut self.output {
            output.copy_within(self.pending.., 0);
        }
        self.pending = 0;
        let now = self.tape.end() - self.latency_frames() as i64 + kept as i64;
        self.cutter.step(&mut self.plan, &mut self.splicer, self.detector.levels(), now);
        self.splicer.play(&self.tape, now, &mut self.output, kept..hop_frames);
    }
}
