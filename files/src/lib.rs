//! The files that the command and the editor read and write.
//!
//! Audio is streamed, so memory does not grow with a file's length. Every [`Error`] names its file.

mod analyze;
mod audio;
mod beats;
mod clock;
mod compat;
pub mod csv;
mod error;
mod extras;
mod follow;
mod groove;
mod hits;
pub mod limits;
mod replace;
mod reswing;
mod source;
mod study;
mod takes;
mod text;
mod times;
mod tracks;
mod warning;
mod write;

pub use analyze::{Analyzed, Examined, examine};
pub use audio::{AudioReader, Depth, Format};
pub use beats::find_beats;
pub use clock::{ClockSource, KnownTime};
pub use compat::{Options, Reswung, analyze, read_beats, reswing, write_takes};
pub use error::{Cause, Error};
pub use groove::{FoundGroove, GrooveFormat, GrooveQuery, find_groove, write_groove};
pub use hits::find_hits;
pub use replace::write_whole;
pub use reswing::{Outcome, reswing_take};
pub use study::{Study, study};
pub use takes::write_log;
pub use times::{read_and_mend_beats, read_taps};
pub use warning::Warning;
pub use write::Container;

/// Hears how much of a job is done, from 0 to 1, and cancels it by answering `Break`.
pub type Progress<'a> = &'a mut dyn FnMut(f32) -> std::ops::ControlFlow<()>;
