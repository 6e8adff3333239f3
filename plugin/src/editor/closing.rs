//! Makes closing wait for the window's thread.
//!
//! On X11, baseview 0.4.2 often returns before that thread has ended. The host may then destroy the
//! parent window, or unload the library, under it.

use std::{
    cell::Cell,
    sync::mpsc::{self, Receiver, Sender},
    time::Duration,
};

/// A thread that takes longer is waiting for the host, which is waiting for it.
const PATIENCE: Duration = Duration::from_secs(5);

thread_local! {
    #[allow(clippy::missing_const_for_thread_local, reason = "clippy misses it on MinGW")]
    static MARK: Cell<Option<Sender<()>>> = const { Cell::new(None) };
}

/// For the window's thread.
pub(super) struct Mark(Sender<()>);

/// Dropping it waits until the thread with the [`Mark`] has ended.
pub(super) struct ThreadEnd(Receiver<()>);

pub(super) fn watch_thread() -> (Mark, ThreadEnd) {
    let (alive, ended) = mpsc::channel();
    (Mark(alive), ThreadEnd(ended))
}

impl Mark {
    pub(super) fn leave_on_this_thread(self) {
        MARK.set(Some(self.0));
    }
}

impl Drop for ThreadEnd {
    fn drop(&mut self) {
        // Other systems run the window on the host's main thread.
        if cfg!(target_os = "linux") {
            _ = self.0.recv_timeout(PATIENCE);
        }
    }
}
