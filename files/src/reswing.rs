//! Re-swings one file into another.

use std::{ops::ControlFlow, path::Path};

use swingscope_dsp::{
    GridChoice, Timeline,
    meter::{Analysis, Method},
    reswing::{Render, Report, Settings},
};

use crate::{
    AudioReader, Cause, ClockSource, Error, Progress, Warning, follow, write::AudioWriter,
};

/// A file no longer than the meter's window has one reading, and too little time to spare for the
/// engine to find it.
const LOOP_S: f64 = 16.0;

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

    let is_loop = reader.length_s().is_some_and(|length_s| length_s <= LOOP_S);
    let settings = if is_loop { as_read(input, &timeline, settings)? } else { settings };

    let mut render = Render::new(format.sample_rate.into(), format.channels, timeline, settings);
    let mut rendering = |done| progress(search + (1.0 - search) * done);
    let input_warnings =
        reader.try_stream(&mut rendering, |block| writer.write(&render.push(block)))?;
    writer.write(&render.finish())?;
    Ok(Reswung { report: render.report(), input_warnings, output_warnings: writer.finish()? })
}

/// `settings`, with the meter's reading of the file for the grid and the swing that they leave open.
fn as_read(input: &Path, timeline: &Timeline, settings: Settings) -> Result<Settings, Error> {
    let reader = AudioReader::open(input)?;
    let sample_rate = reader.format().sample_rate.into();
    let mut analysis = Analysis::new(sample_rate, timeline.clone(), Method::Best, settings.grid);
    reader.stream(&mut |_| ControlFlow::Continue(()), |block| analysis.push(block))?;
    Ok(analysis.finish().overall.map_or(settings, |reading| Settings {
        grid: GridChoice::Fixed(reading.grid),
        from: settings.from.or(Some(reading.ratio)),
        ..settings
    }))
}
