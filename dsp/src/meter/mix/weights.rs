//! Written by `cargo xtask train mix`.

/// The log odds for swing where every sign is 0, and what each sign adds to them.
pub(super) const BIAS: f64 = -2.52;
pub(super) const WEIGHTS: [f64; super::SIGNS] = [0.42, 9.11, 6.38, -4.34, 3.49, -2.84, 2.50];
