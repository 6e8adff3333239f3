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
    beats::Guess,
    meter::{Lack, Method},
    practice::Reference,
    reswing::Aim,
};
use swingscope_files::{
    Cause, Examined, GrooveQuery, KnownTime, Progress, Warning, examine, find_groove,
};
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
    pub(super) fn reference(path: PathBuf, grid: GridChoice, shared: Arc<Shared>) -> Self {
        let keep = move |(reference, guess)| {
            shared.change_session(|session| session.set_reference(Some(reference), guess));
        };
        Self::start(path, move |path, progress| measure(path, grid, progress), keep)
    }

    /// The same for its groove, which becomes the aim.
    pub(super) fn groove(path: PathBuf, params: Arc<Parameters>) -> Self {
        let mut query = GrooveQuery::default();
        query.bars = Some(params.shared.read_session(|it| it.chart_bars)).filter(|&bars| bars > 1);
        let keep = move |groove| {
            params.shared.edit_session(|session| session.set_groove(groove));
            params.set_effect(None, EffectValue::Aim(Aim::Groove));
            params.shared.tell_host(Change::Parameters);
        };
        Self::start(path, move |path, progress| take_groove(path, &query, progress), keep)
    }

    fn start<T>(
        path: PathBuf,
        work: impl FnOnce(&Path, Progress) -> Result<T, String> + Send + 'static,
        keep: impl FnOnce(T) + Send + 'static,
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
            let ended = match work(&path, &mut report) {
                _ if cancelled.load(Relaxed) => State::Idle,
                Ok(found) => {
                    keep(found);
                    State::Idle
                }
                Err(reason) => State::Failed(format!("{}: {reason}", name(&path))),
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
    grid: GridChoice,
    progress: Progress,
) -> Result<(Reference, Option<Guess>), String> {
    let examined = examine(path, &KnownTime::default(), (Method::Best, grid), progress);
    let Examined { analyzed, guess, .. } = examined.map_err(|error| error.cause.to_string())?;
    let reading = analyzed.report.overall.ok_or_else(|| why_not(&analyzed.warnings))?;
    Ok((Reference::File { name: name(path), reading, bar_one_s: analyzed.first_downbeat_s }, guess))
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
fn why_not(warnings: &[Warning]) -> &'static str {
    let lack = warnings.iter().find_map(|warning| match warning {
        Warning::NoReading { lack } => Some(*lack),
        _ => None,
    });
    match lack {
        Some(Lack::Signal) => "it is silent; choose another file",
        Some(Lack::Length) => "it is too short; choose two bars or more",
        Some(Lack::OffBeats) => "it has no regular off-beats; try another Grid, or type its swing",
        _ => "no pulse was found; play it through the track at its tempo, and press Capture",
    }
}

#[cfg(test)]
mod tests {
    use swingscope_dsp::synth::Groove;

    use super::*;

    fn load(path: &Path) -> (State, Option<Reference>) {
        let shared = Arc::new(Shared::default());
        let mut loader = Loader::reference(path.to_owned(), GridChoice::Auto, shared.clone());
        loader.thread.take().unwrap().join().unwrap();
        let session = shared.read_session(Clone::clone);
        assert_eq!(session.reference.is_some(), session.reference_guess.is_some());
        (loader.state(), session.reference)
    }

    #[test]
    fn a_file_needs_no_tempo_to_become_the_reference() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("teacher.wav");
        let sample_format = hound::SampleFormat::Float;
        let spec =
            hound::WavSpec { channels: 1, sample_rate: 22_050, bits_per_sample: 32, sample_format };
        let mut wav = hound::WavWriter::create(&path, spec).unwrap();
        for sample in Groove::shuffle(112.0, 1.7).render(15.0, 22_050.0) {
            wav.write_sample(sample).unwrap();
        }
        wav.finalize().unwrap();

        let (State::Idle, Some(Reference::File { name, reading, bar_one_s })) = load(&path) else {
            panic!("no reference");
        };
        assert_eq!(name, "teacher.wav");
        assert!((reading.ratio.value() - 1.7).abs() < 0.02, "{reading:?}");
        assert!(bar_one_s.is_some());
    }

    #[test]
    fn a_missing_file_is_named_and_leaves_no_reference() {
        let (State::Failed(reason), None) = load(Path::new("nowhere/lost.wav")) else {
            panic!("no failure");
        };
        assert!(reason.starts_with("lost.wav: "), "{reason}");
    }
}
