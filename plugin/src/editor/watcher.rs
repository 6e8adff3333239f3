//! Decides when to repaint: only while the window can be seen, and only if the scene has changed.
//!
//! egui-baseview 0.9 paints the whole window each time that it runs the editor, so the looking has
//! to be done elsewhere. Ardour hides a closed editor's window and does not say so.

use std::{
    io,
    sync::{
        Arc,
        mpsc::{self, RecvTimeoutError::Timeout, Sender},
    },
    thread::{self, JoinHandle},
    time::Duration,
};

use parking_lot::Mutex;
use swingscope_gui::Scene;

use super::controller::Controller;

/// From asking the worker for news to looking at it, which makes 20 frames a second.
const FRAME: Duration = Duration::from_millis(50);
/// The wait after a look that found nothing to draw.
const REST: Duration = Duration::from_millis(150);

/// Owns the thread, and ends it when dropped.
pub(crate) struct Watcher {
    drawn: Arc<Mutex<Scene>>,
    thread: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Watcher {
    pub(crate) fn spawn(
        controller: Arc<Mutex<Controller>>,
        is_visible: impl Fn() -> bool + Send + 'static,
        repaint: impl Fn() + Send + 'static,
    ) -> io::Result<Self> {
        let (drawn, (alive, ended)) = (Arc::<Mutex<Scene>>::default(), mpsc::channel());
        let on_screen = drawn.clone();
        let watch = move || {
            let sleep = |time| ended.recv_timeout(time) == Err(Timeout);
            let mut rest = Duration::ZERO;
            while sleep(rest) {
                rest = REST;
                controller.lock().poll();
                if !is_visible() {
                    continue;
                }
                controller.lock().ask_for_news();
                if sleep(FRAME) && { controller.lock().scene() } != *on_screen.lock() {
                    repaint();
                    rest = Duration::ZERO;
                }
            }
        };
        let thread = thread::Builder::new().name("swingscope-view".into()).spawn(watch)?;
        Ok(Self { drawn, thread: Some((alive, thread)) })
    }

    pub(crate) fn has_drawn(&self, scene: Scene) {
        *self.drawn.lock() = scene;
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.thread.take() {
            drop(alive);
            _ = thread.join();
        }
    }
}
