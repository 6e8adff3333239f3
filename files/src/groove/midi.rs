//! Standard MIDI files: any that holds a rhythm is read, and a clip with a note on each step written.

use midly::{
    Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind as Kind,
};
use swingscope_dsp::{
    Tempo, TimeSignature,
    groove::{Groove, Written},
    hits::Drum,
};

use super::{FoundGroove, GrooveQuery, written};
use crate::{Cause, audio::guarded};

const TICKS_PER_QUARTER: u16 = 960;
const NOTE_TICKS: u32 = 60;
/// General MIDI's channel 10, and its closed hi-hat.
const DRUM_CHANNEL: u8 = 9;
const HI_HAT: u8 = 42;
/// A note this many quarter notes before a bar line is an early downbeat.
const EARLY: f64 = 0.18;

pub(super) fn begins(bytes: &[u8]) -> bool {
    bytes.starts_with(b"MThd") || bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"RMID")
}

/// An early first step is written before the last bar line, where a loop plays it in time.
pub(super) fn write(groove: &Groove, tempo: Option<Tempo>) -> Vec<u8> {
    let ticks = |quarters: f64| (quarters * f64::from(TICKS_PER_QUARTER)).round() as i64;
    let length = ticks(groove.shape().quarters());
    let loudest = groove.steps().iter().filter_map(|step| step.accent).reduce(f32::max);
    let mut notes: Vec<(u32, u8)> = (groove.places_quarters().zip(groove.steps()))
        .map(|(place, step)| {
            let velocity = 127.0 * step.accent.or(loudest).unwrap_or(100.0 / 127.0);
            (ticks(place).rem_euclid(length) as u32, (velocity.round() as u8).max(1))
        })
        .collect();
    notes.sort_unstable();

    let (beats, note): (u8, u8) = groove.shape().meter().into();
    let meter = MetaMessage::TimeSignature(beats, note.ilog2() as u8, 24, 8);
    let tempo = tempo.map(|tempo| MetaMessage::Tempo(((1e6 * tempo.quarter_s()) as u32).into()));
    let metas = [MetaMessage::TrackName(b"Groove"), meter].into_iter().chain(tempo);
    let mut events: Vec<_> = metas.map(|meta| (0, Kind::Meta(meta))).collect();
    let midi = |message| Kind::Midi { channel: DRUM_CHANNEL.into(), message };
    for (index, &(tick, velocity)) in notes.iter().enumerate() {
        let next = notes.get(index + 1).map_or(length as u32, |&(tick, _)| tick);
        let (key, end) = (HI_HAT.into(), next.min(tick + NOTE_TICKS));
        events.push((tick, midi(MidiMessage::NoteOn { key, vel: velocity.into() })));
        events.push((end, midi(MidiMessage::NoteOff { key, vel: 64.into() })));
    }
    events.push((length as u32, Kind::Meta(MetaMessage::EndOfTrack)));

    let mut now = 0;
    let timed = |(tick, kind): (u32, _)| TrackEvent {
        delta: (tick - std::mem::replace(&mut now, tick)).into(),
        kind,
    };
    let header = Header::new(Format::SingleTrack, Timing::Metrical(TICKS_PER_QUARTER.into()));
    let (file, mut bytes) =
        (Smf { header, tracks: vec![events.into_iter().map(timed).collect()] }, Vec::new());
    file.write(&mut bytes).expect("one short track fits a file");
    bytes
}

pub(super) fn read(bytes: &[u8], query: &GrooveQuery) -> Result<FoundGroove, Cause> {
    let Song { notes, meters, tempo } = Song::parse(bytes)?;
    let (meter, notes) = in_main_meter(&notes, &meters);
    let notes = from_first_bar(notes, meter.bar_quarters());
    let last = notes.last().ok_or(Cause::NoGroove("it has no notes"))?;

    let positions: Vec<_> = notes.iter().map(|it| (it.quarters, Some(it.velocity))).collect();
    if let Some(groove) = written::exact(&positions, meter, query) {
        return Ok(FoundGroove { groove, chart: None, tempo, warnings: Vec::new() });
    }
    // A last note on a bar line ends the clip, and begins no bar.
    let bars = ((last.quarters - EARLY) / meter.bar_quarters()).ceil();
    written::estimated(
        &notes,
        (tempo, meter),
        if [2.0, 4.0].contains(&bars) { bars as u8 } else { 1 },
        query,
    )
}

/// What a file holds. Places are in quarter notes, so its tempo map does not bend them.
struct Song {
    /// In order. Where there are drums, the other parts are left out.
    notes: Vec<Written>,
    /// Each holds from its place on.
    meters: Vec<(f64, TimeSignature)>,
    /// That at the first note.
    tempo: Option<Tempo>,
}

impl Song {
    fn parse(bytes: &[u8]) -> Result<Self, Cause> {
        let file = guarded(|| Smf::parse(bytes).map_err(|it| Cause::Damaged(it.kind().message())))?;
        let mut events = Vec::new();
        for track in &file.tracks {
            let mut tick = 0_u64;
            events.extend(track.iter().map(|event| {
                tick += u64::from(event.delta.as_int());
                (tick, event.kind)
            }));
        }
        events.sort_by_key(|&(tick, _)| tick);

        let mut song =
            Self { notes: Vec::new(), meters: vec![(0.0, TimeSignature::COMMON)], tempo: None };
        let (mut others, mut quarter_s, mut since) = (Vec::new(), 0.5, (0, 0.0));
        for (tick, kind) in events {
            let ticks_per_quarter = match file.header.timing {
                Timing::Metrical(ticks) => f64::from(ticks.as_int()),
                Timing::Timecode(fps, ticks) => {
                    f64::from(fps.as_f32() * f32::from(ticks)) * quarter_s
                }
            };
            if ticks_per_quarter == 0.0 {
                return Err(Cause::Damaged("its ticks have no length"));
            }
            let quarters = since.1 + (tick - since.0) as f64 / ticks_per_quarter;
            match kind {
                Kind::Midi { channel, message: MidiMessage::NoteOn { key, vel } } if vel > 0 => {
                    let velocity = f32::from(vel.as_int()) / 127.0;
                    if channel == DRUM_CHANNEL {
                        song.notes.push(Written::new(quarters, drum(key.as_int()), velocity));
                    } else {
                        others.push(Written::new(quarters, None, velocity));
                    }
                }
                Kind::Meta(MetaMessage::Tempo(microseconds)) if microseconds > 0 => {
                    (quarter_s, since) = (f64::from(microseconds.as_int()) / 1e6, (tick, quarters));
                    if song.tempo.is_none() || song.notes.is_empty() && others.is_empty() {
                        song.tempo = Some(Tempo::nearest(quarter_s));
                    }
                }
                Kind::Meta(MetaMessage::TimeSignature(beats, power @ ..=6, ..)) => {
                    let meter = TimeSignature::new(beats.into(), 1 << power);
                    song.meters.extend(meter.map(|meter| (quarters, meter)));
                }
                _ => {}
            }
        }
        // A count-in is no drum part.
        if 8 * song.notes.len() < others.len() {
            song.notes = others;
        }
        Ok(song)
    }
}

/// The drum on a key of General MIDI. Roland's kits have their hi-hats' edges below those.
fn drum(key: u8) -> Option<Drum> {
    Some(match key {
        35 | 36 => Drum::Kick,
        37..=40 => Drum::Snare,
        41 | 43 | 45 | 47 | 48 | 50 => Drum::Tom,
        22 | 26 | 42 | 44 | 46 | 49 | 51..=53 | 55 | 57 | 59 => Drum::Cymbal,
        _ => return None,
    })
}

/// The meter that the most `notes` in a row are in, and those notes from where it begins. That
/// leaves out a pickup in a short bar of its own.
fn in_main_meter(
    notes: &[Written],
    meters: &[(f64, TimeSignature)],
) -> (TimeSignature, Vec<Written>) {
    let mut meters = meters.to_vec();
    // One that is only stated again goes on, unless that starts a bar early.
    meters.dedup_by(|later, earlier| {
        later.1 == earlier.1 && ((later.0 - earlier.0) / earlier.1.bar_quarters()).fract() == 0.0
    });
    let first_from = |quarters: f64| notes.partition_point(|note| note.quarters < quarters - EARLY);
    let parts = meters.iter().enumerate().map(|(index, &(start, meter))| {
        let end = meters.get(index + 1).map_or(notes.len(), |&(end, _)| first_from(end));
        (start, meter, &notes[first_from(start)..end])
    });
    let (start, meter, notes) =
        parts.max_by_key(|(.., notes)| notes.len()).expect("there is a first");
    (meter, earlier(notes, start))
}

/// Leaves out the empty bars at the start, and a pickup in the second half of the next.
fn from_first_bar(notes: Vec<Written>, bar_quarters: f64) -> Vec<Written> {
    let Some((first, last)) = notes.first().zip(notes.last()) else { return notes };
    let bars = (first.quarters + EARLY) / bar_quarters;
    let goes_on = last.quarters > (bars.floor() + 1.5) * bar_quarters;
    let start =
        bar_quarters * if bars.fract() > 0.5 && goes_on { bars.ceil() } else { bars.floor() };
    earlier(&notes[notes.partition_point(|note| note.quarters < start - EARLY)..], start)
}

fn earlier(notes: &[Written], quarters: f64) -> Vec<Written> {
    notes.iter().map(|it| Written::new(it.quarters - quarters, it.drum, it.velocity)).collect()
}
