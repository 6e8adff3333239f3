//! The standalone app.

// Started from the desktop, it is not to open a console too.
#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

fn main() -> std::process::ExitCode {
    swingscope_plugin::app::run()
}
