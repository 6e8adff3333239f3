//! The draws that takes are made of.

use fastrand::Rng;

pub(super) trait Chance {
    /// True with this probability.
    fn chance(&mut self, probability: f64) -> bool;
    /// Evenly from `low` to `high`.
    fn between(&mut self, low: f64, high: f64) -> f64;
    /// Evenly on a scale of ratios, as suits times and frequencies.
    fn scale(&mut self, low: f64, high: f64) -> f64;
    /// A gain that is even in decibels.
    fn gain(&mut self, low_db: f64, high_db: f64) -> f32;
    /// One of `items`, of which there are some.
    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T;
}

impl Chance for Rng {
    fn chance(&mut self, probability: f64) -> bool {
        self.f64() < probability
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.f64()
    }

    fn scale(&mut self, low: f64, high: f64) -> f64 {
        low * (high / low).powf(self.f64())
    }

    fn gain(&mut self, low_db: f64, high_db: f64) -> f32 {
        10_f64.powf(self.between(low_db, high_db) / 20.0) as f32
    }

    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.usize(..items.len())]
    }
}
