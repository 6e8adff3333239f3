//! Where the threads meet. The audio thread touches only [`Shared::click`],
//! [`Shared::latency`], [`Shared::is_watched`] and its end of the groove's buffer, which have no lock.

use std::{
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    thread::Thread,
};

use atomic_float::{AtomicF32, AtomicF64};
use crossbeam::{atomic::AtomicCell, queue::SegQueue};
use nice_plug::params::persist::PersistentField;
use parking_lot::Mutex;
use swingscope_dsp::{
    Grid, GridChoice, Ratio,
    beats::Guess,
    groove::{Chart, Groove},
    meter::{Kit, Snapshot},
    practice::{ClickMode, ClickSettings, GapDrift, Gaps, Take},
    reswing,
};
use swingscope_gui::{HostState, Ladder};
use triple_buffer::{Input, Output, triple_buffer};

use crate::{audio::Format, latency::Latency, session::Session, tracks::Card};

/// What the worker shows the editor: one moment, whole.
#[derive(Clone, Default)]
pub(crate) struct Display {
    pub(crate) snapshot: Snapshot,
    pub(crate) kit: Kit,
    pub(crate) chart: Option<Chart>,
    pub(crate) guess: Option<Guess>,
    pub(crate) current_take: Option<Take>,
    /// The drift in its latest gap, and the bars that it has been in the pocket.
    pub(crate) gap: Option<GapDrift>,
    pub(crate) pocket_bars: u32,
    pub(crate) reswing: reswing::Report,
    /// The swing that is heard in the re-swing's output.
    pub(crate) output: Option<Ratio>,
    /// As of the last block.
    pub(crate) host: HostState,
    /// Why the analysis has stopped, if it has.
    pub(crate) failure: Option<String>,
}

/// What the editor asks of the worker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
    /// Renew the [`Display`]. Nothing else does, so a closed editor costs nothing.
    Show,
    Reset,
    /// The user has chosen another drum to follow.
    Follow,
    HalveTempo,
    DoubleTempo,
}

/// What a host has to be told of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// There is something to save.
    State,
    /// That, and parameters have values that it did not set.
    Parameters,
}

pub(crate) type TellHost = Box<dyn Fn(Change) + Send>;

#[derive(Default)]
pub(crate) struct Shared {
    pub(crate) click: ClickCell,
    pub(crate) latency: Latency,
    pub(crate) display: Mutex<Display>,
    pub(crate) requests: SegQueue<Request>,
    /// What the other instances see of the worker's findings.
    pub(crate) card: Mutex<Card>,
    /// The app's tempo ladder while it is on, and the tempo that the worker would have it go to.
    pub(crate) ladder: AtomicCell<Option<Ladder>>,
    pub(crate) next_bpm: AtomicCell<Option<f64>>,
    session: Mutex<Session>,
    groove: Mutex<Option<GrooveSender>>,
    worker: Mutex<Option<Thread>>,
    format: Mutex<Option<Format>>,
    has_audio: AtomicBool,
    is_watched: AtomicBool,
    on_change: Mutex<Option<TellHost>>,
}

impl Shared {
    pub(crate) fn set_format(&self, format: Format) {
        self.latency.set_sample_rate(format.is_supported().then_some(format.sample_rate));
        *self.format.lock() = Some(format);
    }

    /// The host's sample rate, if it is one at which the audio is only passed on.
    pub(crate) fn unsupported_rate(&self) -> Option<f64> {
        self.format.lock().filter(|format| !format.is_supported()).map(|format| format.sample_rate)
    }

    /// Whether the host has sent audio of late.
    pub(crate) fn has_audio(&self) -> bool {
        self.has_audio.load(Relaxed)
    }

    pub(crate) fn set_has_audio(&self, has_audio: bool) {
        self.has_audio.store(has_audio, Relaxed);
    }

    /// Whether an editor is on show, so that the output is worth measuring.
    pub(crate) fn is_watched(&self) -> bool {
        self.is_watched.load(Relaxed)
    }

    pub(crate) fn set_watched(&self, is_watched: bool) {
        self.is_watched.store(is_watched, Relaxed);
    }

    /// Sets how the host is told that the project has changed. The old way is not in use on return.
    pub(crate) fn on_change(&self, tell_host: Option<TellHost>) {
        *self.on_change.lock() = tell_host;
    }

    pub(crate) fn tell_host(&self, change: Change) {
        self.on_change.lock().iter().for_each(|tell_host| tell_host(change));
    }

    /// Where the audio thread finds the session's groove from now on. It is news at first.
    pub(crate) fn connect_groove(&self) -> Output<Option<Groove>> {
        let (input, output) = triple_buffer(&None);
        *self.groove.lock() = Some(GrooveSender { input, sent: None });
        self.edit_session(|_| ());
        output
    }

    /// Asks the worker, if there is one.
    pub(crate) fn request(&self, request: Request) {
        if let Some(worker) = &*self.worker.lock() {
            self.requests.push(request);
            worker.unpark();
        }
    }

    pub(crate) fn set_worker(&self, worker: Option<Thread>) {
        *self.worker.lock() = worker;
    }

    pub(crate) fn wake_worker(&self) {
        self.worker.lock().iter().for_each(Thread::unpark);
    }

    pub(crate) fn read_session<T>(&self, read: impl FnOnce(&Session) -> T) -> T {
        read(&self.session.lock())
    }

    /// Makes a change that the user would be sorry to lose.
    pub(crate) fn change_session(&self, change: impl FnOnce(&mut Session)) {
        self.edit_session(change);
        self.tell_host(Change::State);
    }

    /// Changes the session in passing, and keeps the audio thread's copies in step.
    pub(crate) fn edit_session(&self, edit: impl FnOnce(&mut Session)) {
        let mut session = self.session.lock();
        edit(&mut session);
        self.click.set(session.settings.click(session.reference.as_ref(), GridChoice::Auto));
        self.click.gaps.store(session.gaps);
        if let Some(GrooveSender { input, sent }) = &mut *self.groove.lock() {
            let groove = session.groove.as_ref().map(|named| named.groove);
            if std::mem::replace(sent, groove) != groove {
                input.write(groove);
            }
        }
    }
}

struct GrooveSender {
    input: Input<Option<Groove>>,
    sent: Option<Groove>,
}

impl PersistentField<'_, Session> for std::sync::Arc<Shared> {
    fn set(&self, loaded: Session) {
        self.click.set_waits(loaded.settings.click_mode != ClickMode::Off);
        self.edit_session(|session| *session = loaded);
    }

    fn map<F: Fn(&Session) -> R, R>(&self, read: F) -> R {
        self.read_session(read)
    }
}

/// The click's settings. A block that sees half of a change still gets a valid click.
#[derive(Default)]
pub(crate) struct ClickCell {
    mode: AtomicCell<ClickMode>,
    level_db: AtomicF32,
    ratio: AtomicF64,
    is_sixteenths: AtomicBool,
    waits: AtomicBool,
    pub(crate) gaps: AtomicCell<Gaps>,
}

const _: () =
    assert!(AtomicCell::<ClickMode>::is_lock_free() && AtomicCell::<Gaps>::is_lock_free());

impl ClickCell {
    /// Whether it sounds only while the transport runs, as it does when it came with a project.
    pub(crate) fn waits(&self) -> bool {
        self.waits.load(Relaxed)
    }

    pub(crate) fn set_waits(&self, waits: bool) {
        self.waits.store(waits, Relaxed);
    }

    fn set(&self, settings: ClickSettings) {
        self.level_db.store(settings.level_db, Relaxed);
        self.ratio.store(settings.ratio.value(), Relaxed);
        self.is_sixteenths.store(settings.grid == Grid::Sixteenth, Relaxed);
        self.mode.store(settings.mode);
    }

    /// The settings, on the reference's grid unless the user has chosen one.
    pub(crate) fn get(&self, choice: GridChoice) -> ClickSettings {
        ClickSettings {
            mode: self.mode.load(),
            level_db: self.level_db.load(Relaxed),
            ratio: Ratio::new(self.ratio.load(Relaxed)).unwrap_or(Ratio::STRAIGHT),
            grid: match choice {
                GridChoice::Fixed(grid) => grid,
                GridChoice::Auto if self.is_sixteenths.load(Relaxed) => Grid::Sixteenth,
                GridChoice::Auto => Grid::Eighth,
            },
        }
    }
}
