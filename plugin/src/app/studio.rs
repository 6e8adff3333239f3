//! Keeps the chosen devices open, listens for what is wrong with their sound, and climbs the ladder.

use std::{
    sync::{Arc, atomic::Ordering::Relaxed},
    time::{Duration, Instant},
};

use swingscope_dsp::practice::Echo;
use swingscope_gui::{App, Params, RoundTrip, Trouble, Value};

use super::{
    Desk,
    devices::{Devices, Named, Way},
    flags::Flags,
    rig::{PROBE_S, Rig},
};

/// How often the devices are looked at.
const CHECKS: Duration = Duration::from_secs(2);
/// A measurement takes so many ticks.
const PROBES: f64 = 7.0;
/// The level meter's range and its steps, which are coarse so that a room's noise does not repaint it.
const RANGE_DB: f32 = 60.0;
const STEP_DB: f32 = 3.0;
/// A peak from which the input clips, and one that even a silent room reaches: -80 dBFS.
const FULL_SCALE: f32 = 0.99;
const LEAST_SOUND: f32 = 1e-4;
/// One that is more than a room's noise.
const PLAYING: f32 = 0.01;
/// How long clipping is warned of, and how long silence takes to be.
const WARNING: Duration = Duration::from_secs(3);

/// The names of an input and an output.
type Choice = [Option<String>; 2];

pub(super) struct Studio {
    desk: Arc<Desk>,
    flags: Flags,
    devices: Option<Devices>,
    /// What was asked for when the devices were last looked at, and when that was.
    checked: Option<(Choice, Instant)>,
    open: Result<Open, String>,
}

struct Open {
    rig: Rig,
    names: Choice,
    echo: Echo,
    /// The frames of the measurement in progress.
    probed: usize,
    /// Whether the click has been heard since the transport last started, and whether it runs.
    hears_click: bool,
    was_playing: bool,
    peak: f32,
    clipped: Option<Instant>,
    sounded: Instant,
    played: Option<Instant>,
}

impl Studio {
    pub(super) const PERIOD: Duration = Duration::from_millis(50);

    pub(super) fn new(desk: Arc<Desk>, flags: Flags) -> Self {
        Self { desk, flags, devices: None, checked: None, open: Err(String::new()) }
    }

    pub(super) fn step(&mut self) {
        let setup = self.desk.app.lock().setup.clone();
        let choice = [setup.input, setup.output];
        if self.checked.as_ref().is_none_or(|(was, when)| *was != choice || when.elapsed() > CHECKS)
        {
            self.check(&choice);
            self.checked = Some((choice, Instant::now()));
        }
        let Desk { params, cues, .. } = &*self.desk;
        params.shared.ladder.store(Some(setup.ladder).filter(|ladder| ladder.is_on));
        if let Some(bpm) = params.shared.next_bpm.take() {
            params.set(None, Value::Tempo(bpm.min(*Params::TEMPO_RANGE_BPM.end())));
        }

        let app = &mut *self.desk.app.lock();
        let unsaved = self.desk.unsaved.lock().clone().map(Trouble::Saving);
        match &mut self.open {
            Ok(open) => {
                open.listen(app, &self.desk);
                (app.format, app.place) = (Some(open.rig.format), cues.place());
                app.trouble =
                    unsaved.or(open.rig.silence.clone().map(Trouble::Output)).or(open.trouble());
            }
            Err(reason) => {
                (app.format, app.place, app.level, app.round_trip) =
                    (None, None, 0.0, RoundTrip::Unknown);
                app.trouble = Some(Trouble::Input(reason.clone()));
            }
        }
        cues.follow(app);
    }

    /// Opens the devices afresh if they are not those that `choice` comes to now, or have stopped.
    fn check(&mut self, choice: &Choice) {
        let is_alive = self.open.as_ref().is_ok_and(|open| open.rig.is_alive());
        let is_whole = is_alive && self.open.as_ref().is_ok_and(|open| open.rig.silence.is_none());
        // A sound server that has gone may be back, and its old connection is then of no use.
        self.devices.take_if(|devices| !is_whole && (!is_alive || devices.is_last_resort()));
        let devices =
            match self.devices.take().map_or_else(|| Devices::connect(self.flags.backend), Ok) {
                Ok(devices) => self.devices.insert(devices),
                Err(reason) => return self.open = Err(reason),
            };
        let [inputs, outputs] =
            [Way::In, Way::Out].map(|way| devices.names(way).unwrap_or_default());
        let mut app = self.desk.app.lock();
        (app.inputs, app.outputs) = (inputs, outputs);
        drop(app);

        let (input, output) = (
            devices.find(Way::In, choice[0].as_deref()),
            devices.find(Way::Out, choice[1].as_deref()),
        );
        let names =
            [&input, &output].map(|found| found.as_ref().ok().map(|it: &Named| it.name.clone()));
        let is_right = |open: &Open| {
            // An output that refused is tried again, but not in the middle of a take.
            let is_busy =
                open.was_playing || open.played.is_some_and(|when| when.elapsed() < WARNING);
            let is_mute = open.rig.silence.is_some() && output.is_ok() && !is_busy;
            is_alive && open.names == names && !is_mute
        };
        if !self.open.as_ref().is_ok_and(is_right) {
            // The old streams have to let go of the devices first.
            self.open = Err(String::new());
            self.desk.app.lock().round_trip = RoundTrip::Unknown;
            let rig =
                input.and_then(|input| Rig::open(&self.desk, &input, output.as_ref(), &self.flags));
            self.open = rig.map(|rig| Open::new(rig, names));
        }
    }
}

impl Open {
    fn new(rig: Rig, names: Choice) -> Self {
        let (echo, sounded) = (Echo::new(rig.format.1.into()), Instant::now());
        Self {
            rig,
            names,
            echo,
            probed: 0,
            hears_click: false,
            was_playing: false,
            peak: 0.0,
            clipped: None,
            sounded,
            played: None,
        }
    }

    fn listen(&mut self, app: &mut App, desk: &Desk) {
        let peak = desk.cues.peak.swap(0.0, Relaxed);
        self.peak = peak.max(0.7 * self.peak);
        let steps = ((20.0 * self.peak.log10() + RANGE_DB) / STEP_DB).round();
        app.level = (steps * STEP_DB / RANGE_DB).clamp(0.0, 1.0);
        self.clipped = (peak >= FULL_SCALE).then(Instant::now).or(self.clipped);
        self.played = (peak >= PLAYING).then(Instant::now).or(self.played);
        self.sounded = if peak >= LEAST_SOUND { Instant::now() } else { self.sounded };

        let is_measuring = app.round_trip == RoundTrip::Measuring;
        let has_started =
            !std::mem::replace(&mut self.was_playing, app.is_playing) && app.is_playing;
        if has_started || (is_measuring && self.probed == 0) {
            self.echo.forget();
            self.hears_click = false;
        }
        while let Ok([sent, heard]) = self.rig.frames.pop() {
            self.probed = if is_measuring { self.probed + 1 } else { 0 };
            if is_measuring || app.is_playing {
                self.echo.push(sent, heard);
            }
        }
        self.hears_click |= app.is_playing && self.echo.round_trip_s().is_some();
        app.round_trip = self.round_trip(app.round_trip, desk);
    }

    /// What is known of it now, where `state` is what was.
    fn round_trip(&mut self, state: RoundTrip, desk: &Desk) -> RoundTrip {
        let ([Some(input), Some(output)], None) = (&self.names, &self.rig.silence) else {
            return RoundTrip::Unknown;
        };
        let (delay_s, mut extras) = (self.rig.times.delay_s(), desk.extras.lock());
        let mut is_unheard = matches!(state, RoundTrip::Unheard(_));
        if state == RoundTrip::Measuring {
            if (self.probed as f64) < PROBES * PROBE_S * f64::from(self.rig.format.1) {
                return state;
            }
            // A trip that is longer than the ticks are apart is matched with a later tick.
            match self.echo.round_trip_s().filter(|&trip_s| trip_s > delay_s - PROBE_S / 4.0) {
                Some(round_trip_s) => extras.set([input, output], round_trip_s - delay_s),
                None => is_unheard = true,
            }
        }
        let extra_s = extras.get([input, output]);
        desk.cues.extra_s.store(extra_s.unwrap_or(0.0), Relaxed);
        let ms = 1e3 * (delay_s + extra_s.unwrap_or(0.0));
        match extra_s {
            _ if is_unheard => RoundTrip::Unheard(ms),
            Some(_) => RoundTrip::Measured(ms),
            None => RoundTrip::Assumed(ms),
        }
    }

    fn trouble(&self) -> Option<Trouble> {
        if self.clipped.is_some_and(|when| when.elapsed() < WARNING) {
            Some(Trouble::Clipping)
        } else if self.hears_click {
            Some(Trouble::HearsClick)
        } else {
            (self.sounded.elapsed() > WARNING).then_some(Trouble::Silence)
        }
    }
}
