//! What the end-to-end tests and `cargo xtask` share: building the products, and a host to run
//! the plugin in.

pub mod attacks;
pub mod build;
pub mod host;
pub mod process;
