//! Measures a file, for a reference or a groove, on a thread of its own.

use std::{
    ops::ControlFlow,
    path::{Path, PathBuf},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread::{self, JoinHandle},
};

use parking_lot::Mutex;
use swingscope_dsp::{
    GridChoice,
    meter::{Lack, Reading},
    practice::{Passage, Record, Reference},
    reswing::Aim,
};
use swingscope_files::{Cause, GrooveQuery, Progress, Study, Warning, find_groove, study};
use swingscope_gui::{EffectValue, Loader as State, NamedGroove};

use crate::{
    params::Parameters,
    shared::{Change, Shared},
};

/// One load, or none. Dropping it cancels the load and ends its thread.
#[derive(Default)]
pub(super) struct Loader {
    state: Arc<Mutex<State>>,
    cancelled: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Loader {
    /// Starts to measure `path`. The result goes into the session, even if the editor has closed.
    pub(super) fn reference(
        path: PathBuf,
        (passage, grid): (Passage, GridChoice),
        shared: Arc<Shared>,
    ) -> Self {
        // A path that is no text cannot be saved, so that record cannot be measured again.
        let saved = path.to_string_lossy().into_owned();
        let keep = move |(reference, record): (Result<Reference, &str>, Record)| {
            // Without a reading it is shown all the same, so that a passage can be picked.
            shared.change_session(|session| {
                if let Ok(reference) = &reference {
                    session.set_reference(Some(reference.clone()), record.guess);
                }
                session.record = Some((saved, record));
            });
            reference.map(drop).map_err(String::from)
        };
        Self::start(path, move |path, progress| measure(path, &passage, grid, progress), keep)
    }

    /// The same for its groove, which becomes the aim.
    pub(super) fn groove(path: PathBuf, params: Arc<Parameters>) -> Self {
        let mut query = GrooveQuery::default();
        query.bars = Some(params.shared.read_session(|it| it.chart_bars)).filter(|&bars| bars > 1);
        let keep = move |groove| {
            params.shared.edit_session(|session| session.set_groove(groove));
            params.set_effect(None, EffectValue::Aim(Aim::Groove));
            params.shared.tell_host(Change::Parameters);
            Ok(())
        };
        Self::start(path, move |path, progress| take_groove(path, &query, progress), keep)
    }

    fn start<T>(
        path: PathBuf,
        work: impl FnOnce(&Path, Progress) -> Result<T, String> + Send + 'static,
        keep: impl FnOnce(T) -> Result<(), String> + Send + 'static,
    ) -> Self {
        let mut loader = Self::default();
        let (state, cancelled) = (loader.state.clone(), loader.cancelled.clone());
        *state.lock() = State::Loading { name: name(&path), progress: None };
        let load = move || {
            let mut report = |done| {
                if let State::Loading { progress, .. } = &mut *state.lock() {
                    *progress = Some(done);
                }
                if cancelled.load(Relaxed) {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            let found = work(&path, &mut report);
            let ended = match (!cancelled.load(Relaxed)).then(|| found.and_then(keep)) {
                Some(Err(reason)) => State::Failed(format!("{}: {reason}", name(&path))),
                _ => State::Idle,
            };
            *state.lock() = ended;
        };
        match thread::Builder::new().name("swingscope-load".into()).spawn(load) {
            Ok(thread) => loader.thread = Some(thread),
            Err(error) => *loader.state.lock() = State::Failed(error.to_string()),
        }
        loader
    }

    pub(super) fn state(&self) -> State {
        let has_ended = self.thread.as_ref().is_some_and(JoinHandle::is_finished);
        match self.state.lock().clone() {
            State::Loading { name, .. } if has_ended => {
                State::Failed(format!("{name}: the analysis failed"))
            }
            state => state,
        }
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        self.cancelled.store(true, Relaxed);
        _ = self.thread.take().map(JoinHandle::join);
    }
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn measure(
    path: &Path,
    passage: &Passage,
    grid: GridChoice,
    progress: Progress,
) -> Result<(Result<Reference, &'static str>, Record), String> {
    let study = study(path, passage, grid, progress).map_err(|error| error.cause.to_string())?;
    let Study { findings, record, .. } = study;
    let downbeat = record.beats.iter().find(|(_, is_downbeat)| *is_downbeat);
    let reference = findings.report.overall.map(|reading| Reference::File {
        name: name(path),
        reading: Reading { tempo: record.tempo().unwrap_or(reading.tempo), ..reading },
        bar_one_s: downbeat.map(|&(ms, _)| f64::from(ms) / 1e3),
    });
    Ok((reference.ok_or(why_not(findings.lack)), record))
}

fn take_groove(
    path: &Path,
    query: &GrooveQuery,
    progress: Progress,
) -> Result<NamedGroove, String> {
    let found = find_groove(path, query, progress).map_err(|error| match error.cause {
        Cause::NoBeat => "no pulse was found; play it through the track, and press Capture".into(),
        cause => cause.to_string(),
    })?;
    let doubt = found.warnings.iter().find_map(|warning| match warning {
        Warning::DoubtfulTempo { guess } => {
            Some(format!("Tempo in doubt: {:.0}, or {}", guess.tempo.bpm(), guess.rivals_text()))
        }
        Warning::OddMeter { meter } => Some(format!("It seems to be in {meter}: capture it")),
        _ => None,
    });
    let origin = doubt.unwrap_or_else(|| found.groove.shape().to_string());
    Ok(NamedGroove::new(name(path), origin, found.groove))
}

/// Why a file has no reading, and what can be done about it in the editor.
fn why_not(lack: Option<Lack>) -> &'static str {
    match lack {
        Some(Lack::Signal) => "it is silent; choose another file",
        Some(Lack::Length) => "it is too short; choose two bars or more",
        Some(Lack::OffBeats) => "it has no regular off-beats; try another passage, tempo or Grid",
        _ => "no pulse was found; pick a passage, or type its tempo",
    }
}

#[cfg(test)]
mod tests {
    use swingscope_dsp::{
        Grid, Ratio, Tempo,
        synth::{Groove, sine},
    };

    use super::*;

    fn load(path: &Path) -> (State, Option<Reference>) {
        let shared = Arc::new(Shared::default());
        let mut loader = Loader::reference(
            path.to_owned(),
            (Passage::default(), GridChoice::Auto),
            shared.clone(),
        );
        loader.thread.take().unwrap().join().unwrap();
        let session = shared.read_session(Clone::clone);
        assert_eq!(session.reference.is_some(), session.reference_guess.is_some());
        (loader.state(), session.reference)
    }

    fn write(path: &Path, samples: &[f32]) {
        let sample_format = hound::SampleFormat::Float;
        let spec =
            hound::WavSpec { channels: 1, sample_rate: 22_050, bits_per_sample: 32, sample_format };
        let mut wav = hound::WavWriter::create(path, spec).unwrap();
        samples.iter().for_each(|&sample| wav.write_sample(sample).unwrap());
        wav.finalize().unwrap();
    }

    #[test]
    fn a_file_needs_no_tempo_to_become_the_reference() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("teacher.wav");
        write(&path, &Groove::shuffle(112.0, 1.7).render(15.0, 22_050.0));

        let (State::Idle, Some(Reference::File { name, reading, bar_one_s })) = load(&path) else {
            panic!("no reference");
        };
        assert_eq!(name, "teacher.wav");
        assert!((reading.ratio.value() - 1.7).abs() < 0.02, "{reading:?}");
        assert!(bar_one_s.is_some());
    }

    #[test]
    fn a_passage_is_measured_alone_and_at_the_tempo_that_is_given() {
        let folder = tempfile::tempdir().unwrap();
        let (path, mut passage) = (folder.path().join("song.wav"), Passage::default());
        let parts = [1.2, 1.9].map(|ratio| Groove::shuffle(120.0, ratio).render(12.0, 22_050.0));
        write(&path, &parts.concat());
        passage.span_s = Some(12.0..99.0);
        for (bpm, grid) in [(None, Grid::Eighth), (Some(60.0), Grid::Sixteenth)] {
            passage.tempo = bpm.and_then(Tempo::new);
            let measured =
                measure(&path, &passage, GridChoice::Auto, &mut |_| ControlFlow::Continue(()));
            let (Ok(reference), record) = measured.unwrap() else { panic!("no reading") };
            assert!((reference.ratio().value() - 1.9).abs() < 0.03, "{reference:?}");
            assert_eq!((reference.grid(GridChoice::Auto), record.span_s()), (grid, 12.0..24.0));
            let beat_ms = (6e4 / bpm.unwrap_or(120.0)) as u32;
            let is_a_beat = |[a, b]: &[(u32, bool); 2]| (b.0 - a.0).abs_diff(beat_ms) < 15;
            assert!(record.beats.len() > 8 && record.beats.array_windows().all(is_a_beat));
            assert!((record.beats[1].0 + 15) % 500 < 30 && record.beats[1].0 > 12_000);
            assert!(record.outlines.iter().all(|peaks| peaks.contains(&255) && peaks.contains(&0)));
        }
    }

    #[test]
    fn a_record_without_a_reading_is_shown_and_leaves_the_reference() {
        let (folder, shared) = (tempfile::tempdir().unwrap(), Arc::<Shared>::default());
        let (path, typed) = (folder.path().join("hum.wav"), Some(Reference::Typed(Ratio::HARD)));
        write(&path, &sine(110.0, 6.0, 22_050.0));
        shared.edit_session(|session| session.reference = typed.clone());
        let mut loader = Loader::reference(path, Default::default(), shared.clone());
        loader.thread.take().unwrap().join().unwrap();
        assert!(matches!(loader.state(), State::Failed(why) if why.contains("pick a passage")));
        let session = shared.read_session(Clone::clone);
        assert_eq!(
            (session.reference, session.record.map(|it| it.1.has_swing)),
            (typed, Some(false))
        );
    }

    #[test]
    fn a_missing_file_is_named_and_leaves_no_reference() {
        let (State::Failed(reason), None) = load(Path::new("nowhere/lost.wav")) else {
            panic!("no failure");
        };
        assert!(reason.starts_with("lost.wav: "), "{reason}");
    }
}
