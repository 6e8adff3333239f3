//! Works on files in parallel, and delivers their results in the order of the list.

use std::{
    collections::BTreeMap,
    num::NonZero,
    ops::ControlFlow,
    sync::{
        atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
};

use swingscope_files::Progress;

use crate::console::ProgressLine;

/// A file's progress is shared as a whole number of these steps.
const STEPS: f32 = 1000.0;

/// Runs `work` on every core, and `deliver` on this thread. If that fails, the work is cancelled.
pub(crate) fn in_order<F: Sync, T: Send, E>(
    label: &'static str,
    files: &[F],
    work: impl Fn(&F, Progress) -> T + Sync,
    mut deliver: impl FnMut(&F, T) -> Result<(), E>,
) -> Result<(), E> {
    let next_file = AtomicUsize::new(0);
    let cancelled = AtomicBool::new(false);
    let steps: Vec<AtomicU32> = files.iter().map(|_| AtomicU32::new(0)).collect();
    let worker = |results: mpsc::Sender<(usize, T)>| {
        while !cancelled.load(Relaxed) {
            let index = next_file.fetch_add(1, Relaxed);
            let Some(path) = files.get(index) else { break };
            let result = work(path, &mut |done| {
                steps[index].store((done * STEPS) as u32, Relaxed);
                if cancelled.load(Relaxed) {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            });
            steps[index].store(STEPS as u32, Relaxed);
            // The receiver goes only when the results are no longer wanted.
            let _ = results.send((index, result));
        }
    };

    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        for sender in vec![sender; cores.min(files.len())] {
            scope.spawn(|| worker(sender));
        }
        let mut line = ProgressLine::new(label);
        let mut early = BTreeMap::new();
        for (index, path) in files.iter().enumerate() {
            let result = loop {
                if let Some(result) = early.remove(&index) {
                    break result;
                }
                match results.recv_timeout(ProgressLine::REFRESH) {
                    Ok((index, result)) => drop(early.insert(index, result)),
                    Err(RecvTimeoutError::Timeout) => {}
                    // A worker has panicked, which the scope passes on.
                    Err(RecvTimeoutError::Disconnected) => return Ok(()),
                }
                let done: f32 = steps.iter().map(|steps| steps.load(Relaxed) as f32).sum();
                let _ = line.show(done / STEPS / files.len() as f32);
            };
            line.suspend(|| deliver(path, result))
                .inspect_err(|_| cancelled.store(true, Relaxed))?;
        }
        Ok(())
    })
}
