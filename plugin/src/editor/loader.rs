//! Measures a reference file on a thread of its own.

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
};
use swingscope_files::{Examined, KnownTime, Progress, Warning, examine};
use swingscope_gui::Loader as State;

use crate::shared::Shared;

/// One load, or none. Dropping it cancels the load and ends its thread.
#[derive(Default)]
pub(super) struct Loader {
    state: Arc<Mutex<State>>,
    cancelled: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Loader {
    /// Starts to measure `path`. The result goes into the session, even if the editor has closed.
    pub(super) fn start(path: PathBuf, grid: GridChoice, shared: Arc<Shared>) -> Self {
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
            *state.lock() = match measure(&path, grid, &mut report) {
                _ if cancelled.load(Relaxed) => State::Idle,
                Ok((reference, guess)) => {
                    shared.change_session(|it| {
                        (it.reference, it.reference_guess) = (Some(reference), guess)
                    });
                    State::Idle
                }
                Err(reason) => State::Failed(format!("{}: {reason}", name(&path))),
            };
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
        let mut loader = Loader::start(path.to_owned(), GridChoice::Auto, shared.clone());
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
