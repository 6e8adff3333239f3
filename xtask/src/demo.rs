//! `cargo xtask demo`: plays drums through the built `.clap` and prints the plugin's own reading.

use std::{ops::ControlFlow, path::PathBuf};

use anyhow::{Context, Result};
use swingscope_dsp::{
    Clock, Position, Tempo,
    meter::{Reading, Status},
    synth::Groove,
};
use swingscope_files::AudioReader;
use swingscope_tests::{
    build,
    host::{LastReading, Library, Plugin},
};

const SAMPLE_RATE: f64 = 48_000.0;
const BLOCK_FRAMES: usize = 256;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// An audio file to play instead of the built-in groove
    file: Option<PathBuf>,
    /// The host's tempo; without it, the plugin detects the tempo of a file
    #[arg(long)]
    bpm: Option<f64>,
    /// When the file's first beat falls, which sets the host's transport running
    #[arg(long, value_name = "SECONDS", requires_all = ["file", "bpm"])]
    first_beat: Option<f64>,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let (low, high) = Tempo::RANGE_BPM.into_inner();
    let checked =
        |bpm| Tempo::new(bpm).with_context(|| format!("--bpm must be from {low} to {high}"));
    let tempo = args.bpm.map(checked).transpose()?;
    let reader = args.file.as_deref().map(AudioReader::open).transpose()?;

    let bundle = build::bundles()?.clap;
    let mut plugin = Library::load(&bundle)?.plugin()?;
    println!("Loaded {}", bundle.display());
    let Some(reader) = reader else {
        return play_groove(&mut plugin, tempo.map_or(120.0, Tempo::bpm));
    };
    let clock = match (tempo, args.first_beat) {
        (Some(tempo), Some(first_s)) => Clock::Running(Position::new(tempo, 0.0).after(-first_s)),
        (Some(tempo), None) => Clock::Free(tempo),
        (None, _) => {
            plugin.set("Tempo Source", "Detect")?;
            Clock::Unknown
        }
    };
    play_file(&mut plugin, reader, clock)
}

fn play_groove(plugin: &mut Plugin, bpm: f64) -> Result<()> {
    plugin.activate(SAMPLE_RATE, 2)?;
    let mut start_s = 0.0;
    for (name, ratio, bars) in
        [("straight", 1.0, 4.0), ("lightly swung", 1.4, 4.0), ("swung", 2.0, 10.0)]
    {
        println!("\nThe drummer plays {name}, {ratio:.2}:1, at {bpm} BPM");
        let groove = Groove { jitter_ms: 2.0, ..Groove::shuffle(bpm, ratio) };
        let seconds = bars * 4.0 * groove.tempo.quarter_s();
        let audio = groove.render(seconds, SAMPLE_RATE);
        for second in audio.chunks(SAMPLE_RATE as usize) {
            plugin.play(
                &mut [second.to_vec(), second.to_vec()],
                BLOCK_FRAMES,
                groove.clock(start_s),
            )?;
            start_s += second.len() as f64 / SAMPLE_RATE;
            print(plugin.reading()?);
        }
    }
    Ok(())
}

fn play_file(plugin: &mut Plugin, reader: AudioReader, clock: Clock) -> Result<()> {
    let format = reader.format();
    let (sample_rate, channels) = (f64::from(format.sample_rate), format.channels.min(2));
    plugin.activate(sample_rate, channels)?;
    let (mut frames, mut printed_s) = (0, 0.0);
    let mut play = |block: &[&[f32]]| -> Result<()> {
        let mut audio = vec![vec![0.0; block[0].len()]; channels];
        for (index, channel) in block.iter().enumerate() {
            audio[index % channels]
                .iter_mut()
                .zip(*channel)
                .for_each(|(sum, sample)| *sum += sample);
        }
        plugin.play(&mut audio, BLOCK_FRAMES, clock.after(frames as f64 / sample_rate))?;
        frames += audio[0].len();
        let last = plugin.reading()?;
        if last.heard_s > printed_s {
            printed_s = last.heard_s;
            print(last);
        }
        Ok(())
    };
    let mut played = Ok(());
    let warnings = reader.stream(&mut |_| ControlFlow::Continue(()), |block| {
        if played.is_ok() {
            played = play(block);
        }
    })?;
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    played?;
    // The last reading comes at the next whole second.
    play(&[&vec![0.0; sample_rate as usize - 1]])
}

fn print(LastReading { heard_s, status, readings, .. }: LastReading) {
    let ratio = |reading: Option<Reading>| reading.map_or("-".into(), |it| it.ratio.to_string());
    let text = match (readings.window, status) {
        (Some(Reading { ratio: main, feel, grid, tempo, .. }), _) => format!(
            "{main}  {:4.1} %  {:8}  {grid} at {tempo}   last bars {}   take {}{}",
            main.percent(),
            format!("{feel:?}").to_lowercase(),
            ratio(readings.recent),
            ratio(readings.take),
            if status == Status::Held { "   held" } else { "" },
        ),
        (None, Status::NoSignal) => "no signal".into(),
        (None, Status::NoTempo) => "no tempo".into(),
        (None, Status::NoOffBeats) => "no off-beats".into(),
        (None, _) => "listening".into(),
    };
    println!("{heard_s:4.0} s  {text}");
}
