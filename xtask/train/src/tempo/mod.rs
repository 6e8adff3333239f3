//! Trains the choice of tempo and phase: of all the ways to tap along to a section, the right ones
//! are to get the best odds.
//!
//! Labelled recordings and synthesized `patterns` make the sections, and `fit` the model.

mod fit;
mod patterns;

use std::{fs, path::PathBuf};

use anyhow::{Context, Result};
use rayon::prelude::*;
use swingscope_dsp::beats::{
    Guess, Style, Tracker,
    training::{CUES, TempoModel, tappings},
};

use crate::labelled::{self, Recording};

const MODEL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../dsp/src/beats/model.bin");
const FOLDS: usize = 4;
const PATTERNS: u64 = 500;
/// The length of a section, and of what Detect has heard when it should be right.
const SECTION_S: f64 = 16.0;
const EARLY_S: f64 = 8.0;
/// The kinds of sound that are scored apart.
const KINDS: [&str; 3] = ["Labelled beats", "Steady takes", "Synthesized"];

/// The ways to tap along to some seconds of music.
struct Section {
    kind: usize,
    artist: String,
    is_early: bool,
    ways: Vec<Way>,
}

struct Way {
    cues: [f32; CUES],
    period_s: f64,
    /// Whether its tempo is right, and whether most of its beats are too.
    has_tempo: bool,
    has_beats: bool,
}

/// A recording, and its beats.
struct Lesson {
    kind: usize,
    artist: String,
    sample_rate: f64,
    channels: Vec<Vec<f32>>,
    beat_s: f64,
    /// `None` for a steady tempo from 0 s.
    beats_s: Option<Vec<f64>>,
}

pub(crate) fn train(folders: &[PathBuf]) -> Result<()> {
    let recordings =
        folders.iter().map(|folder| labelled::read(folder)).collect::<Result<Vec<_>>>()?;
    let recorded = recordings.par_iter().flatten().map(|it| Ok(Lesson::of(it)?.sections()));
    let synthesized =
        (0..PATTERNS).into_par_iter().map(|seed| Ok(patterns::lesson(seed).sections()));
    let sections = recorded.chain(synthesized).collect::<Result<Vec<_>>>()?;
    let sections: Vec<Section> = sections.into_iter().flatten().collect();

    let of_kind = |kind| sections.iter().filter(move |it| it.kind == kind);
    let folds =
        (0..KINDS.len()).map(|kind| labelled::folds(of_kind(kind).map(|it| &*it.artist), FOLDS));
    let folds: Vec<_> = folds.collect();
    let fold = |section: &Section| folds[section.kind][&*section.artist];
    // The last leaves nothing out.
    let without = |left_out| {
        fit::weights(&sections.iter().filter(|it| fold(it) != left_out).collect::<Vec<_>>())
    };
    let mut weights: Vec<Vec<f32>> = (0..=FOLDS).into_par_iter().map(without).collect();
    let bytes: Vec<u8> = weights.pop().into_iter().flatten().flat_map(f32::to_le_bytes).collect();
    let models: Vec<_> =
        weights.into_iter().map(|it| TempoModel::from_weights(it.into_iter())).collect();

    println!(
        "| Sound | Heard | Tempo right | Beats too | Wrong, and in doubt | Right, and in doubt |"
    );
    println!("| --- | --- | ---: | ---: | ---: | ---: |");
    for (kind, name) in KINDS.iter().enumerate() {
        for (is_early, heard_s) in [(false, SECTION_S), (true, EARLY_S)] {
            let sections = of_kind(kind).filter(|it| it.is_early == is_early);
            let chosen: Vec<_> = sections.map(|it| it.choice(&models[fold(it)])).collect();
            let tests: [fn(&Choice) -> bool; 4] = [
                |(way, _)| way.has_tempo,
                |(way, _)| way.has_beats,
                |(way, is_sure)| !way.has_tempo && !is_sure,
                |(way, is_sure)| way.has_tempo && !is_sure,
            ];
            let counts = tests.map(|test| chosen.iter().flatten().filter(|it| test(it)).count());
            let cells =
                counts.map(|it| format!("{:.1} %", 100.0 * it as f64 / chosen.len() as f64));
            println!("| {name} | {heard_s} s | {} |", cells.join(" | "));
        }
    }
    fs::write(MODEL, bytes).with_context(|| format!("cannot write {MODEL}"))
}

/// The likeliest way, and whether its tempo is beyond doubt.
type Choice<'a> = (&'a Way, bool);

impl Section {
    fn choice(&self, model: &TempoModel) -> Option<Choice<'_>> {
        let odds = |way: &Way| f64::from(model.score(&way.cues)).exp();
        let best = self.ways.iter().max_by(|a, b| odds(a).total_cmp(&odds(b)))?;
        let same = self.ways.iter().filter(|way| way.period_s == best.period_s);
        let confidence = same.map(odds).sum::<f64>() / self.ways.iter().map(odds).sum::<f64>();
        Some((best, confidence >= Guess::SURE.into()))
    }
}

impl Lesson {
    fn of(recording: &Recording) -> Result<Self> {
        let (sample_rate, channels) = recording.audio()?;
        let beats_s = recording.beats()?.map(|beats| beats.iter().map(|it| it.time_s).collect());
        let (kind, beat_s) = (usize::from(beats_s.is_none()), recording.tempo.quarter_s());
        Ok(Self { kind, artist: recording.artist.clone(), sample_rate, channels, beat_s, beats_s })
    }

    /// Its first seconds, and sections from its start to its end.
    fn sections(&self) -> Vec<Section> {
        let mut tracker = Tracker::new(self.sample_rate, Style::General);
        tracker.push(&self.channels.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let spare_s = (self.channels[0].len() as f64 / self.sample_rate - SECTION_S).max(0.0);
        let hops = (spare_s / EARLY_S).round();
        let starts_s = (0..=hops as u32).map(|hop| f64::from(hop) * spare_s / hops.max(1.0));
        let spans_s = starts_s
            .map(|start_s| start_s..start_s + SECTION_S)
            .chain(std::iter::once(0.0..EARLY_S));
        let section = |span_s: std::ops::Range<f64>| {
            let is_early = span_s.end == EARLY_S;
            let ways = tappings(&tracker, span_s).into_iter().map(|tapping| {
                let has_tempo = (self.beat_s / tapping.period_s - 1.0).abs() < 0.04;
                let right = tapping.beats_s.iter().filter(|&&time_s| self.is_beat(time_s)).count();
                let has_beats = has_tempo && 5 * right > 3 * tapping.beats_s.len();
                Way { cues: tapping.cues, period_s: tapping.period_s, has_tempo, has_beats }
            });
            Section { kind: self.kind, artist: self.artist.clone(), is_early, ways: ways.collect() }
        };
        spans_s.map(section).collect()
    }

    fn is_beat(&self, time_s: f64) -> bool {
        let is_near = |beat_s: &f64| (beat_s - time_s).abs() < (0.15 * self.beat_s).min(0.07);
        match &self.beats_s {
            Some(beats_s) => beats_s.iter().any(is_near),
            None => is_near(&((time_s / self.beat_s).round() * self.beat_s)),
        }
    }
}
