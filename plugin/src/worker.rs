//! The thread that listens to the feeds: when it wakes, sleeps, fails and ends.

use std::{
    io,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use crate::{
    feed::{Block, Receiver},
    shared::{Display, Request, Shared},
};

/// The audio thread may not wake anyone, so the worker looks for itself. An open editor wakes it
/// each time that it looks for a change.
const BUSY_SLEEP: Duration = Duration::from_millis(100);
const IDLE_SLEEP: Duration = Duration::from_millis(250);
/// The sleep while a host runs faster than real time.
const HURRIED_SLEEP: Duration = Duration::from_millis(2);
/// A host that has sent nothing for this long has stopped processing.
const IDLE_AFTER: Duration = Duration::from_secs(2);

/// What a worker does.
pub(crate) trait Job {
    /// Takes the next block.
    fn hear(&mut self, block: Block, shared: &Shared);
    /// Carries out what the editor asks for.
    fn answer(&mut self, request: Request, shared: &Shared);
    /// The audio has stopped coming.
    fn rest(&mut self, shared: &Shared);
}

/// Owns the thread, and ends it when dropped.
pub(crate) struct Worker {
    flags: Arc<Flags>,
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
}

#[derive(Default)]
struct Flags {
    paused: AtomicBool,
    ended: AtomicBool,
}

impl Worker {
    /// Runs a job from `new_job`. If that panics, the editor is told, and a reset starts a new one.
    pub(crate) fn spawn<J: Job, const FEEDS: usize>(
        shared: Arc<Shared>,
        mut feeds: [Receiver; FEEDS],
        new_job: impl Fn() -> J + Send + 'static,
    ) -> io::Result<Self> {
        let flags = Arc::new(Flags::default());
        let body = {
            let (flags, shared) = (flags.clone(), shared.clone());
            move || {
                while !flags.ended.load(Relaxed) {
                    let job = AssertUnwindSafe(|| work(new_job(), &mut feeds, &shared, &flags));
                    if let Err(panic) = catch_unwind(job) {
                        let text = panic.downcast_ref::<String>().map(String::as_str);
                        let text = text.or(panic.downcast_ref::<&str>().copied());
                        shared.display.lock().failure =
                            Some(text.unwrap_or("unknown cause").into());
                        await_reset(&shared, &flags);
                        feeds.iter_mut().for_each(|feed| _ = feed.drain(|_| ()));
                        shared.display.lock().failure = None;
                    }
                }
            }
        };
        let thread = thread::Builder::new().name("swingscope".into()).spawn(body)?;
        shared.set_worker(Some(thread.thread().clone()));
        Ok(Self { flags, shared, thread: Some(thread) })
    }

    /// Lets the thread sleep until it is woken, since no audio will come.
    pub(crate) fn pause(&self) {
        self.flags.paused.store(true, Relaxed);
        self.shared.wake_worker();
    }

    pub(crate) fn resume(&self) {
        self.flags.paused.store(false, Relaxed);
        self.shared.wake_worker();
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.flags.ended.store(true, Relaxed);
        self.shared.wake_worker();
        self.shared.set_worker(None);
        _ = self.thread.take().map(JoinHandle::join);
        // Nobody would renew it. The editor then holds the session's last reading.
        *self.shared.display.lock() = Display::default();
    }
}

fn work(mut job: impl Job, feeds: &mut [Receiver], shared: &Shared, flags: &Flags) {
    let mut last_audio = None;
    loop {
        let (is_paused, is_ended) = (flags.paused.load(Relaxed), flags.ended.load(Relaxed));
        let filled = feeds.iter_mut().map(|feed| feed.drain(|block| job.hear(block, shared)));
        let filled = filled.fold(0.0, f64::max);
        let since_audio = last_audio.map(|instant: Instant| instant.elapsed());
        if filled > 0.0 {
            last_audio = Some(Instant::now());
        }
        let has_stopped = |last: &mut Instant| is_paused || is_ended || last.elapsed() > IDLE_AFTER;
        if last_audio.take_if(has_stopped).is_some() {
            job.rest(shared);
        }
        shared.set_has_audio(last_audio.is_some());
        while let Some(request) = shared.requests.pop() {
            job.answer(request, shared);
        }
        match since_audio {
            _ if is_ended => return,
            _ if is_paused => thread::park(),
            // In real time it takes longer than a sleep to fill a tenth of the ring.
            Some(since) if filled > 0.1 * since.div_duration_f64(BUSY_SLEEP).min(1.0) => {
                thread::park_timeout(HURRIED_SLEEP);
            }
            _ => thread::park_timeout(if last_audio.is_some() { BUSY_SLEEP } else { IDLE_SLEEP }),
        }
    }
}

fn await_reset(shared: &Shared, flags: &Flags) {
    while !flags.ended.load(Relaxed) {
        match shared.requests.pop() {
            Some(Request::Reset) => return,
            Some(_) => {}
            None => thread::park(),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;
    use crate::feed::{self, Context};

    /// Reports the first sample of each block, and fails on a negative one.
    struct Fussy(mpsc::Sender<f32>);

    impl Job for Fussy {
        fn hear(&mut self, block: Block, _: &Shared) {
            assert!(block.channels[0][0] >= 0.0, "a negative sample");
            self.0.send(block.channels[0][0]).unwrap();
        }
        fn answer(&mut self, _: Request, _: &Shared) {}
        fn rest(&mut self, _: &Shared) {}
    }

    #[test]
    fn a_failure_reaches_the_editor_and_a_reset_recovers() {
        let shared = Arc::new(Shared::default());
        let ((mut sender, receiver), (report, heard)) = (feed::ring(48_000.0), mpsc::channel());
        let worker =
            Worker::spawn(shared.clone(), [receiver], move || Fussy(report.clone())).unwrap();
        let failure_becomes = |expected: Option<&str>| {
            (0..10_000).any(|_| {
                thread::sleep(Duration::from_millis(5));
                shared.display.lock().failure.as_deref() == expected
            })
        };

        sender.send(&[&mut [-1.0]], Context::default());
        assert!(failure_becomes(Some("a negative sample")));
        shared.request(Request::Reset);
        assert!(failure_becomes(None));
        sender.send(&[&mut [0.5]], Context::default());
        drop(worker);

        assert_eq!(heard.iter().collect::<Vec<_>>(), [0.5]);
    }
}
