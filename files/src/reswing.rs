//! Re-swings the files of one take into others.

use std::path::Path;

use same_file::Handle;
use swingscope_dsp::{
    groove::Groove,
    reswing::{Controls, Render, Report, Section, Survey},
};

use crate::{
    Cause, Error, KnownTime, Progress, Warning, clock::Timing, source::STANDARD_INPUT,
    tracks::Tracks, write::AudioWriter,
};

/// What became of a take.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// What it was found to be, or told to be, from each of its changes of feel on.
    pub sections: Vec<Section>,
    /// What the engine did at its end, and whether any move was out of reach.
    pub report: Report,
    /// What was wrong with each input. Doubts about the whole take stand with the first.
    pub input_warnings: Vec<Vec<Warning>>,
    /// What each output could not keep.
    pub output_warnings: Vec<Vec<Warning>>,
}

/// Writes the first of each pair of `files`, re-swung, to the second, which is WAV or FLAC. The
/// `groove` is for controls that aim at one.
///
/// The files are the microphones or the parts of one take. They are heard together and to their
/// end before anything moves, and all move alike. An output is replaced only once the whole
/// take has been played, so an error or a cancellation before then leaves each as it was. It has
/// its input's tags, and a cue on a hit moves with that.
pub fn reswing_take(
    files: &[(&Path, &Path)],
    time: &KnownTime,
    (controls, groove): (Controls, Option<&Groove>),
    progress: Progress,
) -> Result<Outcome, Error> {
    let (inputs, outputs): (Vec<_>, Vec<_>) = files.iter().copied().unzip();
    if files.is_empty() {
        return Ok(Outcome::default());
    }
    let tracks = Tracks::open(&inputs)?;
    check_outputs(&inputs, &outputs)?;
    let mut outputs = Outputs::create(files, &tracks)?;

    // Each pass over the take has its share of the progress.
    let searched = if time.is_to_be_found() { 0.25 } else { 0.0 };
    let surveyed = searched + 0.35;
    let needs = (controls.settings.grid, groove.is_some());
    let Timing { timeline, guess, .. } =
        time.full_timing(&inputs, needs, &mut |done| progress(searched * done))?;

    let (sample_rate, mut frames) = (tracks.sample_rate(), 0);
    let mut survey = Survey::new(sample_rate, timeline.clone(), controls);
    tracks.stream(&mut |done| progress(searched + (surveyed - searched) * done), |block| {
        survey.push(block);
        frames += block[0].len();
    })?;
    let doubts = [guess.and_then(Warning::of_doubt), time.doubt(survey.odd_meter())];
    let sections = survey.finish(groove);

    let is_loop = timeline.is_loop(frames as f64 / sample_rate);
    let channels = outputs.channels();
    let mut render = Render::of_sections(sample_rate, channels, timeline, controls, &sections);
    render.set_groove(groove);
    if is_loop {
        Tracks::open(&inputs)?
            .stream(&mut |_| progress(surveyed), |block| _ = render.push(block))?;
        render.repeat();
    }
    if outputs.0.iter().any(|output| output.writer.extras.has_marks()) {
        render.remember_moves();
    }
    let mut rendering = |done| progress(surveyed + (1.0 - surveyed) * done);
    let mut input_warnings =
        Tracks::open(&inputs)?.try_stream(&mut rendering, |block, lengths| {
            outputs.lengthen(lengths);
            outputs.write(&render.push(block))
        })?;
    outputs.write(&render.finish())?;
    input_warnings[0].extend(doubts.into_iter().flatten());
    let output_warnings = outputs.finish(&render)?;
    Ok(Outcome { sections, report: render.report(), input_warnings, output_warnings })
}

fn check_outputs(inputs: &[&Path], outputs: &[&Path]) -> Result<(), Error> {
    // Many file systems ignore case.
    let name = |path: &Path| path.to_string_lossy().to_lowercase();
    for (index, output) in outputs.iter().enumerate() {
        // This sees through links too. Only a regular file is opened.
        let is_same = |input: &&Path| {
            let is_piped = *input == Path::new(STANDARD_INPUT);
            let input = if is_piped { Handle::stdin() } else { Handle::from_path(input) };
            input.is_ok_and(|input| Handle::from_path(output).is_ok_and(|output| output == input))
        };
        if output.is_file() && inputs.iter().any(is_same) {
            return Err(Cause::IsTheInput.of(output));
        } else if outputs[..index].iter().any(|earlier| name(earlier) == name(output)) {
            return Err(Cause::WrittenTwice.of(output));
        }
    }
    Ok(())
}

/// The files being written, each with its own channels of the take and as long as its input.
struct Outputs(Vec<Output>);

struct Output {
    writer: AudioWriter,
    channels: usize,
    /// Frames that have been written, and that its input is known to have.
    written: u64,
    length: u64,
}

impl Outputs {
    fn create(files: &[(&Path, &Path)], tracks: &Tracks) -> Result<Self, Error> {
        let outputs = files.iter().zip(tracks.formats()).map(|((input, output), format)| {
            let writer = AudioWriter::create(output, input, format)?;
            Ok(Output { writer, channels: format.channels, written: 0, length: 0 })
        });
        outputs.collect::<Result<_, _>>().map(Self)
    }

    fn channels(&self) -> usize {
        self.0.iter().map(|output| output.channels).sum()
    }

    fn lengthen(&mut self, lengths: &[u64]) {
        self.0.iter_mut().zip(lengths).for_each(|(output, &length)| output.length = length);
    }

    fn write(&mut self, block: &[&[f32]]) -> Result<(), Error> {
        let mut channels = block.iter();
        for output in &mut self.0 {
            let len = (block[0].len() as u64).min(output.length - output.written);
            let own = channels.by_ref().take(output.channels).map(|it| &it[..len as usize]);
            output.writer.write(&own.collect::<Vec<_>>())?;
            output.written += len;
        }
        Ok(())
    }

    fn finish(self, render: &Render) -> Result<Vec<Vec<Warning>>, Error> {
        let finish = |Output { mut writer, length, .. }| {
            // The ends of the file stay its ends.
            let is_inside = |frame| (1..length.saturating_sub(1)).contains(&frame);
            let moved = |it| if is_inside(it) { render.moved(it).min(length - 1) } else { it };
            writer.extras.move_marks(&moved);
            writer.finish()
        };
        self.0.into_iter().map(finish).collect()
    }
}
