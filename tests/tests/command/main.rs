//! The built `swingscope` command, run as a user runs it.

mod analyze;
mod beats;
mod compare;
mod extras;
mod faults;
mod formats;
mod groove;
mod hits;
mod pack;
mod reswing;
mod studio;
mod taps;
mod time;
#[cfg(windows)]
mod windows;
