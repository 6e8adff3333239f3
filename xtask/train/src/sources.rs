//! Reads what the models learn from: folders, drummers' MIDI and sounds.

use std::{
    fs,
    ops::ControlFlow,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use midly::{MidiMessage, Smf, Timing, TrackEventKind};
use swingscope_files::AudioReader;

/// Where Debian's `sonic-pi-samples` puts them.
pub(crate) const SONIC_PI: &str = "/usr/share/sonic-pi/samples";

/// A key that was struck.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Note {
    pub(crate) quarters: f64,
    pub(crate) key: u8,
    /// From 0 to 1.
    pub(crate) velocity: f32,
}

/// The files in `folder`, in an order that does not depend on the file system.
pub(crate) fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let paths =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> =
        paths.with_context(|| format!("cannot read {}", folder.display()))?;
    paths.sort();
    Ok(paths)
}

/// The notes of a MIDI file, in order.
pub(crate) fn notes(path: &Path) -> Result<Vec<Note>> {
    let context = || format!("cannot read {}", path.display());
    let bytes = fs::read(path).with_context(context)?;
    let file = Smf::parse(&bytes).with_context(context)?;
    let Timing::Metrical(ticks_per_quarter) = file.header.timing else {
        bail!("{} is timed in seconds and not in beats", path.display());
    };
    let mut notes = Vec::new();
    for track in &file.tracks {
        let mut quarters = 0.0;
        for event in track {
            quarters += f64::from(event.delta.as_int()) / f64::from(ticks_per_quarter.as_int());
            if let TrackEventKind::Midi { message: MidiMessage::NoteOn { key, vel }, .. } =
                event.kind
                && vel > 0
            {
                let velocity = f32::from(vel.as_int()) / 127.0;
                notes.push(Note { quarters, key: key.as_int(), velocity });
            }
        }
    }
    notes.sort_by(|a, b| a.quarters.total_cmp(&b.quarters));
    Ok(notes)
}

/// The style and the tempo in a name of the Groove MIDI Dataset, `*_STYLE_BPM_beat_METER.mid`, and
/// its meter.
pub(crate) fn describe(name: &str) -> Option<(&str, u32, &str)> {
    let [meter, "beat", bpm, style, ..] = name.rsplit('_').collect::<Vec<_>>()[..] else {
        return None;
    };
    Some((style, bpm.parse().ok()?, meter.strip_suffix(".mid")?))
}

/// The first channel of an audio file, and its sample rate.
pub(crate) fn sound(path: &Path) -> Result<(Vec<f32>, f64)> {
    let reader = AudioReader::open(path)?;
    let rate = f64::from(reader.format().sample_rate);
    let mut sound = Vec::new();
    reader.stream(&mut |_| ControlFlow::Continue(()), |block| sound.extend_from_slice(block[0]))?;
    Ok((sound, rate))
}
