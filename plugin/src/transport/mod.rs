//! The one place where a host's transport becomes the project's [`Clock`].

mod ardour;

use std::{env, path::Path};

use nice_plug::prelude::Transport;
use swingscope_dsp::{Clock, Position, Tempo, TimeSignature};

/// Years of music. A position beyond it is a host's mistake.
const MAX_QUARTERS: f64 = 1e9;

/// The hosts whose transports have to be read differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Host {
    Usual,
    /// It gives the position of the plugin's output, where others give that of its input, and
    /// bar starts that are right only in a song that is all in 4/4.
    Ardour,
}

impl Host {
    /// The framework does not pass on the host's name, so this goes by the program's path.
    pub(crate) fn identify() -> Self {
        if env::current_exe().is_ok_and(|program| is_ardour(&program)) {
            Self::Ardour
        } else {
            Self::Usual
        }
    }
}

/// Ardour's tools are named after it or lie in a folder that is. Mixbus is built on it.
fn is_ardour(program: &Path) -> bool {
    let mut names = program.iter().rev().take(2).map(|name| name.to_string_lossy().to_lowercase());
    names.any(|name| name.starts_with("ardour") || name.starts_with("mixbus"))
}

/// Follows a host's transport from block to block.
pub(crate) struct Follower {
    host: Host,
    ardour_bars: ardour::Bars,
}

impl Follower {
    pub(crate) fn new(host: Host) -> Self {
        Self { host, ardour_bars: ardour::Bars::default() }
    }

    /// The clock of a block's input. Whatever is missing or absurd counts as unknown.
    pub(crate) fn clock(&mut self, transport: &Transport, latency_frames: usize) -> Clock {
        match (self.host, as_given(transport)) {
            (Host::Ardour, Clock::Running(given)) => {
                let latency_s = latency_frames as f64 / f64::from(transport.sample_rate);
                Clock::Running(self.ardour_bars.correct(given).after(latency_s))
            }
            (_, given) => given,
        }
    }
}

fn as_given(transport: &Transport) -> Clock {
    let Some(tempo) = transport.tempo.and_then(Tempo::new) else { return Clock::Unknown };
    let is_sane = |quarters: &f64| quarters.abs() < MAX_QUARTERS;
    match transport.pos_beats().filter(is_sane) {
        Some(quarters) if transport.playing => Clock::Running(Position {
            tempo,
            quarters,
            bar_start_quarters: transport.bar_start_pos_beats.filter(is_sane).unwrap_or(0.0),
            signature: (transport.time_sig_numerator.zip(transport.time_sig_denominator))
                .and_then(|(beats, note)| TimeSignature::new(beats, note))
                .unwrap_or(TimeSignature::COMMON),
        }),
        _ => Clock::Free(tempo),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clock(transport: &Transport, host: Host, latency_frames: usize) -> Clock {
        Follower::new(host).clock(transport, latency_frames)
    }

    fn playing(bpm: Option<f64>, quarters: Option<f64>) -> Transport {
        Transport { playing: true, tempo: bpm, pos_beats: quarters, ..Transport::new(48_000.0) }
    }

    #[test]
    fn a_missing_or_absurd_tempo_is_unknown_and_never_120() {
        for bpm in [None, Some(0.0), Some(-90.0), Some(f64::NAN), Some(1e12)] {
            assert_eq!(clock(&playing(bpm, Some(4.0)), Host::Usual, 0), Clock::Unknown);
        }
    }

    #[test]
    fn a_stopped_or_lost_transport_keeps_its_tempo() {
        let free = Clock::Free(Tempo::new(90.0).unwrap());
        let stopped = Transport { playing: false, ..playing(Some(90.0), Some(4.0)) };
        for transport in [stopped, playing(Some(90.0), None), playing(Some(90.0), Some(f64::NAN))] {
            assert_eq!(clock(&transport, Host::Usual, 0), free);
        }
    }

    #[test]
    fn in_ardour_alone_the_input_is_ahead_of_the_position_by_the_latency() {
        let quarters = |host| {
            clock(&playing(Some(100.0), Some(4.0)), host, 14_400).position().unwrap().quarters
        };
        assert_eq!([Host::Usual, Host::Ardour].map(quarters), [4.0, 4.5]);
        for program in
            ["/usr/lib/ardour7/luasession", "/opt/A/bin/ardour-8.6.0", "Contents/MacOS/Ardour8"]
        {
            assert!(is_ardour(Path::new(program)), "{program}");
        }
        assert!(!is_ardour(Path::new("/home/ardour/opt/REAPER/reaper")));
    }
}
