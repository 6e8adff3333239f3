//! Finds the beats of a file of which nothing is known.

use std::path::Path;

use swingscope_dsp::{
    Beat, Tempo, TimeSignature,
    beats::{Guess, Pulse, Style, Tracker},
};

use crate::{Error, Progress, Warning, audio, tracks::Tracks};

/// The beats of the audio file at `path`, if it has a pulse, and what was wrong with the file or is
/// in doubt. A loop that states its tempo is believed.
pub fn find_beats(
    path: &Path,
    style: Style,
    progress: Progress,
) -> Result<(Option<Pulse>, Vec<Warning>), Error> {
    if let Some(((tempo, meter), length_s)) =
        audio::stated_time(path).zip(Tracks::open(&[path])?.length_s())
    {
        return Ok((Some(stated(tempo, meter, length_s)), Vec::new()));
    }
    let (found, mut warnings) = track(&[path], style, progress)?;
    warnings.extend(found.as_ref().and_then(|(_, guess)| Warning::of_doubt(*guess)));
    Ok((found.map(|(pulse, _)| pulse), warnings))
}

/// A pulse, and how sure its tempo is.
type Found = Option<(Pulse, Guess)>;

/// Listens for the beats of a take in one or more files.
pub(crate) fn track(
    paths: &[&Path],
    style: Style,
    progress: Progress,
) -> Result<(Found, Vec<Warning>), Error> {
    let tracks = Tracks::open(paths)?;
    let mut tracker = Tracker::new(tracks.sample_rate(), style);
    let warnings = tracks.stream(progress, |block| tracker.push(block))?;
    Ok((tracker.finish_with_guess(), warnings.concat()))
}

pub(crate) fn stated(tempo: Tempo, meter: TimeSignature, length_s: f64) -> Pulse {
    // The last beat of a bar of 7/8 is short.
    let in_bar = meter.bar_quarters().ceil() as u32;
    let beat = |index: u32| {
        let quarters = f64::from(index / in_bar) * meter.bar_quarters() + f64::from(index % in_bar);
        Beat { time_s: quarters * tempo.quarter_s(), number: Some((index % in_bar + 1) as u8) }
    };
    let is_inside =
        |index: &u32| *index < 2 || beat(*index).time_s < length_s - tempo.quarter_s() / 4.0;
    Pulse { tempo, beats: (0..).take_while(is_inside).map(beat).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stated_odd_meter_begins_each_bar_on_its_line() {
        let pulse = stated(Tempo::new(120.0).unwrap(), TimeSignature::new(7, 8).unwrap(), 3.5);
        assert_eq!(
            (pulse.beats.len(), pulse.beats[4]),
            (8, Beat { time_s: 1.75, number: Some(1) })
        );
    }
}
