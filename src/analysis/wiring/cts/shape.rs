//! What each kind of load looks like.
//!
//! Wrong wiring turns currents by multiples of 60°. So each kind's window is under 60° wide, and at most
//! one turn of the same currents fits it. Around it lies a margin, where such a load might still be.

use crate::analysis::wiring::{LoadKind, Rotation, highest, likeness, lowest};
use num_complex::Complex64;
use std::ops::RangeInclusive;
use strum::VariantArray;

/// From this THD on, a load is taken to hold electronics, which is what makes a current lead.
const DISTORTED: f64 = 0.15;
/// Below this one it is taken to hold none.
const CLEAN: f64 = 0.1;

/// The load that a meter would be measuring, if it were wired in a certain way.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The phases' mean, in degrees from −90 to 270.
    pub lag: f64,
    /// From the smallest lag to the largest.
    pub spread: f64,
    /// The smallest current over the largest.
    pub likeness: f64,
    /// THD, as a fraction.
    distortion: f64,
    /// Whether the currents add up to more than nothing, as those of single-phase loads do.
    pub uses_neutral: bool,
}

impl Shape {
    pub fn of(currents: &[Complex64], supply: Rotation, distortion: f64) -> Self {
        let mean = Complex64::cis(
            currents.iter().map(|current| Complex64::cis(current.arg())).sum::<Complex64>().arg(),
        );
        let offsets: Vec<_> = currents.iter().map(|current| (current / mean).arg().to_degrees()).collect();
        let sizes: Vec<_> = currents.iter().map(|current| current.norm()).collect();
        let in_neutral = (0..).zip(currents).map(|(phase, current)| current * supply.lag_of(phase));
        Self {
            uses_neutral: in_neutral.sum::<Complex64>().norm() > 0.1 * highest(&sizes),
            lag: (mean.arg().to_degrees() + 90.0).rem_euclid(360.0) - 90.0,
            spread: highest(&offsets) - lowest(&offsets),
            likeness: likeness(&sizes),
            distortion,
        }
    }

    fn within(self, lags: RangeInclusive<f64>, spread: f64) -> bool {
        lags.contains(&self.lag) && self.spread <= spread
    }

    /// Like currents at like angles, whatever the kind.
    pub fn phases_agree(self) -> bool {
        self.spread <= 25.0 && self.likeness >= 0.6
    }

    /// Whether it is in the window of a kind that the user has named.
    pub fn fits(self, kind: LoadKind) -> bool {
        match kind {
            LoadKind::Mixed => self.within(-19.0..=40.0, 56.0),
            LoadKind::Motor => self.within(20.0..=79.0, 20.0) && self.likeness >= 0.7,
            LoadKind::Electronics => self.within(-40.0..=19.0, 45.0),
            // Loads between lines can have almost any angle.
            LoadKind::Uneven => self.within(-22.0..=37.0, 56.0) && (self.uses_neutral || self.spread <= 15.0),
            // An inverter by itself. A load beside it moves the angle.
            LoadKind::Generation => self.is_export() && self.is_balanced() && self.distortion < CLEAN,
        }
    }

    pub fn is_export(self) -> bool {
        self.within(150.0..=205.0, 45.0)
    }

    fn is_balanced(self) -> bool {
        self.spread <= 4.0 && self.likeness >= 0.95
    }

    /// Whether it is in that window or its margin.
    pub fn is_near(self, kind: LoadKind) -> bool {
        match kind {
            LoadKind::Mixed => self.within(-25.0..=50.0, 70.0),
            LoadKind::Motor => self.within(8.0..=85.0, 40.0),
            LoadKind::Electronics => self.within(-48.0..=28.0, 70.0),
            LoadKind::Uneven => self.within(-40.0..=60.0, 100.0),
            // What is left between a load and a generator can have any angle.
            LoadKind::Generation => self.spread <= 45.0,
        }
    }

    /// Whether it is near, or is by `holds` another load that people also call by this name.
    pub fn might_be(self, kind: LoadKind, holds: fn(Self, LoadKind) -> bool) -> bool {
        let also: &[_] = match kind {
            LoadKind::Mixed | LoadKind::Uneven => &[LoadKind::Motor, LoadKind::Electronics],
            _ => &[],
        };
        let is_behind_drive = kind == LoadKind::Motor && self.suggests(LoadKind::Electronics);
        self.is_near(kind) || is_behind_drive || also.iter().any(|other| holds(self, *other))
    }

    /// Whether some site could well have it, with or without the signs.
    pub fn is_conceivable(self) -> bool {
        self.suggested_kind().is_some()
            || self.fits(LoadKind::Mixed)
            || self.fits(LoadKind::Motor)
            || (self.fits(LoadKind::Electronics) && self.distortion >= CLEAN)
            || (self.fits(LoadKind::Generation) && self.lag <= 195.0)
    }

    /// Whether the readings themselves show the signs of a kind, with nobody having named it.
    pub fn suggests(self, kind: LoadKind) -> bool {
        match kind {
            LoadKind::Mixed => self.within(-8.0..=45.0, 45.0),
            LoadKind::Motor => {
                self.within(20.0..=75.0, 12.0) && self.likeness >= 0.88 && self.distortion < CLEAN
            }
            LoadKind::Electronics => self.within(-45.0..=20.0, 45.0) && self.distortion >= DISTORTED,
            LoadKind::Uneven => false,
            // A generator cancels part of a load's fundamental, and leaves its harmonics.
            LoadKind::Generation => {
                self.within(168.0..=192.0, 25.0)
                    || (self.within(75.0..=168.0, 45.0) && self.distortion >= DISTORTED)
            }
        }
    }

    pub fn suggested_kind(self) -> Option<LoadKind> {
        LoadKind::VARIANTS.iter().copied().find(|kind| self.suggests(*kind))
    }
}
