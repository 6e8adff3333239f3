//! Results, messages and the progress line. Nothing here panics when a stream is closed.

use std::{
    fmt::Display,
    io::{self, Write},
    ops::ControlFlow,
    path::Path,
    time::{Duration, Instant},
};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use swingscope_dsp::Ratio;
use swingscope_files::Warning;

/// Writes results to standard output.
pub(crate) fn print(text: &str) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes())?;
    out.flush()
}

pub(crate) fn error(message: impl Display) {
    tell(format!("error: {message}"));
}

pub(crate) fn warn(path: &Path, message: impl Display) {
    tell(format!("warning: {}: {message}", path.display()));
}

pub(crate) fn warn_all(path: &Path, warnings: &[Warning]) {
    warnings.iter().for_each(|warning| warn(path, warning));
}

/// Writes one line to standard error.
pub(crate) fn tell(message: impl Display) {
    // If standard error is gone, there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "{}", one_line(message));
}

/// Spells out control characters, so that a file's name cannot break a line or drive the terminal.
pub(crate) fn one_line(text: impl Display) -> String {
    let spell = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    text.to_string().chars().map(spell).collect()
}

/// A ratio on both of its scales.
pub(crate) fn swing(ratio: Ratio) -> String {
    format!("{ratio} ({:.1} %)", ratio.percent())
}

/// A bar on a terminal, shown only once work has taken a moment, and erased when dropped.
pub(crate) struct ProgressLine {
    bar: ProgressBar,
    /// When it is to appear, until it has.
    due: Option<Instant>,
}

impl ProgressLine {
    pub(crate) const REFRESH: Duration = Duration::from_millis(100);
    const PATIENCE: Duration = Duration::from_millis(300);

    pub(crate) fn new(label: &'static str) -> Self {
        let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos:>3} %");
        let style = style.expect("the template is valid").progress_chars("# ");
        let bar = ProgressBar::with_draw_target(Some(100), ProgressDrawTarget::hidden());
        let bar = bar.with_style(style).with_message(label).with_finish(ProgressFinish::AndClear);
        Self { bar, due: Some(Instant::now() + Self::PATIENCE) }
    }

    /// Shows that `done` of the work, from 0 to 1, is done. Never cancels it.
    pub(crate) fn show(&mut self, done: f32) -> ControlFlow<()> {
        if self.due.take_if(|due| Instant::now() >= *due).is_some() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.set_position((100.0 * done) as u64);
        ControlFlow::Continue(())
    }

    /// Makes room for whatever `write` prints.
    pub(crate) fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        self.bar.suspend(write)
    }
}
