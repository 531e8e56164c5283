//! The draws that the generator needs beyond those of `fastrand`.

use fastrand::Rng;
use num_complex::Complex64;
use std::f64::consts::TAU;

pub trait Draw {
    fn between(&mut self, low: f64, high: f64) -> f64;
    /// Even on a logarithmic scale, for sizes that span decades.
    fn log_between(&mut self, low: f64, high: f64) -> f64;
    /// Bell-shaped around zero, and never beyond `limit` either way.
    fn scatter(&mut self, limit: f64) -> f64;
    fn chance(&mut self, probability: f64) -> bool;
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T;
    fn phase(&mut self) -> usize;
    /// A phasor at any angle and no longer than `limit`, more often short than long.
    fn phasor_within(&mut self, limit: f64) -> Complex64;
    /// The angle in radians by which a current lags, for a power factor in this range.
    fn lag(&mut self, low: f64, high: f64) -> f64;
}

impl Draw for Rng {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.f64()
    }

    fn log_between(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    fn scatter(&mut self, limit: f64) -> f64 {
        limit * (self.f64() - self.f64())
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.f64() < probability
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        // Drawn as a u32, so that a seed gives the same site whatever the width of a pointer.
        choices[self.u32(..choices.len() as u32) as usize]
    }

    fn phase(&mut self) -> usize {
        self.pick(&[0, 1, 2])
    }

    fn phasor_within(&mut self, limit: f64) -> Complex64 {
        Complex64::from_polar(self.scatter(limit), self.between(0.0, TAU))
    }

    fn lag(&mut self, low: f64, high: f64) -> f64 {
        self.between(low, high).acos()
    }
}
