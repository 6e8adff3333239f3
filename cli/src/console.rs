//! Results, messages and the progress line. Nothing here panics when a stream is closed.

use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
    ops::ControlFlow,
    path::Path,
    time::{Duration, Instant},
};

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
    label: &'static str,
    /// `None` where standard error is not a terminal.
    next_draw: Option<Instant>,
    drawn_chars: usize,
}

impl ProgressLine {
    pub(crate) const REFRESH: Duration = Duration::from_millis(100);
    const PATIENCE: Duration = Duration::from_millis(300);
    const WIDTH: usize = 30;

    pub(crate) fn new(label: &'static str) -> Self {
        let next_draw = io::stderr().is_terminal().then(|| Instant::now() + Self::PATIENCE);
        Self { label, next_draw, drawn_chars: 0 }
    }

    /// Shows that `done` of the work, from 0 to 1, is done. Never cancels it.
    pub(crate) fn show(&mut self, done: f32) -> ControlFlow<()> {
        if self.next_draw.is_some_and(|due| Instant::now() >= due) {
            self.next_draw = Some(Instant::now() + Self::REFRESH);
            let bar = "#".repeat((done * Self::WIDTH as f32) as usize);
            let line = format!("{} [{bar:2$}] {:3.0} %", self.label, 100.0 * done, Self::WIDTH);
            self.drawn_chars = line.len();
            let _ = write!(io::stderr(), "\r{line}");
        }
        ControlFlow::Continue(())
    }

    /// Makes room for other output. Spaces, unlike escape codes, work on every terminal.
    pub(crate) fn erase(&mut self) {
        if self.drawn_chars > 0 {
            let _ = write!(io::stderr(), "\r{}\r", " ".repeat(self.drawn_chars));
            self.drawn_chars = 0;
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.erase();
    }
}
