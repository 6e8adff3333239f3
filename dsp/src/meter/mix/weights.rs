//! Written by `cargo xtask train mix`.

/// The log odds for swing where every sign is 0, and what each sign adds to them.
pub(super) const BIAS: f64 = -2.61;
pub(super) const WEIGHTS: [f64; super::SIGNS] = [0.43, 9.29, 6.38, -3.72, 3.19, -2.57, 2.56];
