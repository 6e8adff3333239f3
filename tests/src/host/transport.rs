//! The transport as CLAP passes it.

use clack_host::{
    events::{
        EventFlags, EventHeader,
        event_types::{TransportEvent, TransportFlags},
    },
    utils::{BeatTime, SecondsTime},
};
use swingscope_dsp::Clock;

/// What a host says of musical time. Unlike a [`Clock`], it may be nonsense.
#[derive(Clone, Copy, Debug, Default)]
pub struct Transport {
    /// Whether the song is playing.
    pub playing: bool,
    /// The tempo, if the host gives one.
    pub bpm: Option<f64>,
    /// The position, if the host gives one.
    pub quarters: Option<f64>,
    /// The time signature, if the host gives one.
    pub signature: Option<(u16, u16)>,
}

impl Transport {
    /// The transport of a sane host in 4/4, which is none for an unknown clock.
    pub fn of(clock: Clock) -> Option<Self> {
        Some(Self {
            playing: clock.position().is_some(),
            bpm: Some(clock.tempo()?.bpm()),
            quarters: clock.position().map(|position| position.quarters),
            signature: Some((4, 4)),
        })
    }

    pub(super) fn event(self, offset: u32) -> TransportEvent {
        let mut flags = TransportFlags::empty();
        flags.set(TransportFlags::IS_PLAYING, self.playing);
        flags.set(TransportFlags::HAS_TEMPO, self.bpm.is_some());
        flags.set(TransportFlags::HAS_BEATS_TIMELINE, self.quarters.is_some());
        flags.set(TransportFlags::HAS_TIME_SIGNATURE, self.signature.is_some());
        let (beats, note) = self.signature.unwrap_or_default();
        TransportEvent {
            header: EventHeader::new_core(offset, EventFlags::empty()),
            flags,
            song_pos_beats: BeatTime::from_float(self.quarters.unwrap_or(0.0)),
            song_pos_seconds: SecondsTime::from_int(0),
            tempo: self.bpm.unwrap_or(0.0),
            tempo_inc: 0.0,
            loop_start_beats: BeatTime::from_int(0),
            loop_end_beats: BeatTime::from_int(0),
            loop_start_seconds: SecondsTime::from_int(0),
            loop_end_seconds: SecondsTime::from_int(0),
            bar_start: BeatTime::from_int(0),
            bar_number: 0,
            time_signature_numerator: beats,
            time_signature_denominator: note,
        }
    }
}
