//! Re-swings one file into another.

use std::path::Path;

use swingscope_dsp::{
    Timeline,
    reswing::{Render, Report, Settings},
};

use crate::{
    AudioReader, Cause, ClockSource, Error, Progress, Warning, follow, write::AudioWriter,
};

/// What became of a re-swung file.
#[derive(Clone, Debug, PartialEq)]
pub struct Reswung {
    /// What the engine found and did.
    pub report: Report,
    /// What was wrong with the input.
    pub input_warnings: Vec<Warning>,
    /// What the output could not keep.
    pub output_warnings: Vec<Warning>,
}

/// Writes `input`, re-swung, to the WAV or FLAC file `output`. On any error, cancellation included,
/// `output` is left as it was.
pub fn reswing(
    input: &Path,
    output: &Path,
    clock: &ClockSource,
    settings: Settings,
    progress: Progress,
) -> Result<Reswung, Error> {
    let reader = AudioReader::open(input)?;
    // This sees through links, and file systems that ignore case. Only a regular file is opened.
    if output.is_file() && same_file::is_same_file(input, output).unwrap_or(false) {
        return Err(Cause::IsTheInput.of(output));
    }
    let format = reader.format();
    let mut writer = AudioWriter::create(output, format)?;

    let is_sought = matches!(clock, ClockSource::Detect | ClockSource::Tempo(_));
    let search = if is_sought { 0.5 } else { 0.0 };
    let mut searching = |done| progress(search * done);
    let timeline = match *clock {
        ClockSource::Tempo(tempo) => follow::timeline(input, tempo, settings.grid, &mut searching)?,
        _ => clock.timing(input, &mut searching)?.timeline,
    };
    if timeline == Timeline::through(&[]) {
        return Err(Cause::NoBeat.of(input));
    }

    let mut render = Render::new(format.sample_rate.into(), format.channels, timeline, settings);
    let mut rendering = |done| progress(search + (1.0 - search) * done);
    let input_warnings =
        reader.try_stream(&mut rendering, |block| writer.write(&render.push(block)))?;
    writer.write(&render.finish())?;
    Ok(Reswung { report: render.report(), input_warnings, output_warnings: writer.finish()? })
}
