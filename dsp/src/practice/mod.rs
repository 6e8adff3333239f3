//! The practice coach: a teacher plays, the student plays, and the program says whether they swing
//! too much or too little (Marchand and Peeters, section 4.3).

mod click;
mod echo;
mod gaps;
mod limbs;
mod log;
mod record;
mod recorder;
mod reference;
mod repeatability;
mod take;
mod tap_tempo;
#[cfg(test)]
mod tests;
mod verdict;

pub use click::{Click, ClickMode, ClickSettings};
pub use echo::Echo;
pub use gaps::{GapDrift, GapWatcher, Gaps};
pub use limbs::{Standout, Trait};
pub use log::{Entry, Log, Week};
pub use record::{Passage, Record};
pub use recorder::Recorder;
pub use reference::Reference;
pub use repeatability::Repeatability;
pub use take::{Take, Takes};
pub use tap_tempo::TapTempo;
pub use verdict::{Goal, Verdict, Zone};
