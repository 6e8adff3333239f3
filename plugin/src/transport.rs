//! The one place where a host's transport becomes the project's [`Clock`].

use nice_plug::prelude::Transport;
use swingscope_dsp::{Clock, Position, Tempo, TimeSignature};

/// Years of music. A position beyond it is a host's mistake.
const MAX_QUARTERS: f64 = 1e9;

/// Whatever is missing or absurd counts as unknown.
pub(crate) fn clock(transport: &Transport, is_standalone: bool) -> Clock {
    // Without JACK's transport, the framework makes up one that plays at 120 BPM.
    if is_standalone && transport.pos_beats.is_none() {
        return Clock::Unknown;
    }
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

    fn playing(bpm: Option<f64>, quarters: Option<f64>) -> Transport {
        Transport { playing: true, tempo: bpm, pos_beats: quarters, ..Transport::new(48_000.0) }
    }

    #[test]
    fn a_missing_or_absurd_tempo_is_unknown_and_never_120() {
        for bpm in [None, Some(0.0), Some(-90.0), Some(f64::NAN), Some(1e12)] {
            assert_eq!(clock(&playing(bpm, Some(4.0)), false), Clock::Unknown);
        }
    }

    #[test]
    fn a_stopped_or_lost_transport_keeps_its_tempo() {
        let free = Clock::Free(Tempo::new(90.0).unwrap());
        let stopped = Transport { playing: false, ..playing(Some(90.0), Some(4.0)) };
        for transport in [stopped, playing(Some(90.0), None), playing(Some(90.0), Some(f64::NAN))] {
            assert_eq!(clock(&transport, false), free);
        }
    }

    #[test]
    fn the_standalones_made_up_transport_is_not_believed() {
        let made_up = Transport { pos_samples: Some(0), ..playing(Some(120.0), None) };
        assert_eq!(clock(&made_up, true), Clock::Unknown);
        assert!(clock(&made_up, false).position().is_some());
    }
}
