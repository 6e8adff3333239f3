//! A thread that does something again and again.

use std::{
    io,
    sync::mpsc::{self, Receiver, RecvTimeoutError::Timeout, Sender},
    thread,
    time::Duration,
};

/// A sound system that has hung must not keep the app from closing.
const PATIENCE: Duration = Duration::from_secs(5);

/// Dropping it has the step done once more, and waits for that.
pub(super) struct Task {
    alive: Option<Sender<()>>,
    ended: Receiver<()>,
}

impl Task {
    /// The step is made on the thread, so it need not be able to move between threads.
    pub(super) fn spawn<S: FnMut()>(
        name: &str,
        period: Duration,
        new_step: impl FnOnce() -> S + Send + 'static,
    ) -> io::Result<Self> {
        let ((alive, is_alive), (running, ended)) = (mpsc::channel(), mpsc::channel::<()>());
        thread::Builder::new().name(name.into()).spawn(move || {
            let (_running, mut step) = (running, new_step());
            loop {
                let goes_on = is_alive.recv_timeout(period) == Err(Timeout);
                step();
                if !goes_on {
                    return;
                }
            }
        })?;
        Ok(Self { alive: Some(alive), ended })
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.alive = None;
        _ = self.ended.recv_timeout(PATIENCE);
    }
}
