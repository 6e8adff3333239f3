//! The system's file dialog, polled from the editor so that neither it nor the host is blocked.

#[cfg(target_os = "linux")]
mod zenity;

use std::{
    path::PathBuf,
    pin::Pin,
    task::{Context, Poll, Waker},
    time::{Duration, Instant},
};

use rfd::{AsyncFileDialog, FileHandle};

use super::native::Native;

/// Nobody cancels a dialog this fast: one that closes sooner never opened.
const QUICKEST_CANCEL: Duration = Duration::from_millis(600);
#[derive(Clone, Copy, Debug)]
pub(super) enum Purpose {
    LoadReference,
    ExportTakes,
    LoadGroove,
    ExportGroove,
}

impl Purpose {
    fn title(self) -> &'static str {
        match self {
            Self::LoadReference => "Load a reference",
            Self::ExportTakes => "Export the takes",
            Self::LoadGroove => "Load a groove",
            Self::ExportGroove => "Export the groove",
        }
    }

    /// Each kind of file on offer, and its extensions.
    fn filters(self) -> Vec<(&'static str, Vec<String>)> {
        let audio = swingscope_files::AudioReader::EXTENSIONS.join(" ");
        let grooves = format!("mid midi rgt {audio}");
        let kinds = match self {
            Self::LoadReference => vec![("Audio and video", audio.as_str())],
            Self::LoadGroove => vec![("Grooves and audio", grooves.as_str())],
            Self::ExportTakes => vec![("CSV", "csv")],
            Self::ExportGroove => vec![("MIDI", "mid"), ("REAPER groove", "rgt")],
        };
        let is_read = self.new_file().is_none();
        let spell = |extensions: &str| {
            let mut all: Vec<String> = extensions.split(' ').map(String::from).collect();
            // Linux tells the cases apart, and recorders write `.WAV`.
            if cfg!(target_os = "linux") && is_read {
                all.extend(extensions.split(' ').map(str::to_uppercase));
            }
            all
        };
        // A file is known by its content, so it may be called anything. macOS merges the kinds.
        let any = (is_read && !cfg!(target_os = "macos")).then(|| ("All files", vec!["*".into()]));
        kinds.into_iter().map(|(name, extensions)| (name, spell(extensions))).chain(any).collect()
    }

    /// The name to suggest, if the file is to be written.
    fn new_file(self) -> Option<&'static str> {
        match self {
            Self::LoadReference | Self::LoadGroove => None,
            Self::ExportTakes => Some("takes.csv"),
            Self::ExportGroove => Some("groove.mid"),
        }
    }
}

pub(super) enum Answer {
    Chosen(Purpose, PathBuf),
    Cancelled,
    /// Linux has no dialog of its own, and may lack the programs that lend one.
    Unavailable,
}

pub(super) struct Dialog {
    purpose: Purpose,
    opened: Instant,
    poll: Box<dyn FnMut() -> Poll<Option<PathBuf>> + Send>,
}

impl Dialog {
    pub(super) fn open(purpose: Purpose, parent: Option<&Native>) -> Self {
        let opened = Instant::now();
        #[cfg(target_os = "linux")]
        if let Ok(mut zenity) = zenity::Zenity::open(purpose, parent.map(Native::top_level)) {
            return Self { purpose, opened, poll: Box::new(move || zenity.poll()) };
        }
        let mut dialog = AsyncFileDialog::new().set_title(purpose.title());
        if let Some(parent) = parent {
            dialog = dialog.set_parent(parent.parent_for_dialogs());
        }
        for (name, extensions) in purpose.filters() {
            dialog = dialog.add_filter(name, &extensions);
        }
        let mut choice: Pin<Box<dyn Future<Output = Option<FileHandle>> + Send>> =
            match purpose.new_file() {
                Some(name) => Box::pin(dialog.set_file_name(name).save_file()),
                None => Box::pin(dialog.pick_file()),
            };
        let poll = move || {
            let file = choice.as_mut().poll(&mut Context::from_waker(Waker::noop()));
            file.map(|file| file.map(PathBuf::from))
        };
        Self { purpose, opened, poll: Box::new(poll) }
    }

    /// `None` while the dialog is open. It must not be asked again once it has answered.
    pub(super) fn answer(&mut self) -> Option<Answer> {
        let Poll::Ready(file) = (self.poll)() else { return None };
        Some(match file {
            Some(path) => Answer::Chosen(self.purpose, path),
            None if cfg!(target_os = "linux") && self.opened.elapsed() < QUICKEST_CANCEL => {
                Answer::Unavailable
            }
            None => Answer::Cancelled,
        })
    }
}
