//! Notices a load being switched, as a step between two steady levels of an input's power.

use crate::analysis::electrical::Power;
use num_complex::Complex64;
use std::collections::VecDeque;

/// The refreshes that make a level.
const LEVEL: usize = 3;
/// The refreshes between two levels, in which a meter's own averaging catches up.
const SETTLING: usize = 2;
const WINDOW: usize = 2 * LEVEL + SETTLING;
/// The refreshes over which the background is judged.
const KEPT: usize = 40;

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub input: usize,
    /// In watts and var.
    pub change: Complex64,
    /// Its size if the power went through zero, which a meter without signs hides.
    pub size_through_zero: f64,
    /// How far the background may have moved it.
    pub error: f64,
}

/// The latest powers at one input.
#[derive(Clone, Default)]
pub struct Trace {
    powers: VecDeque<Power>,
    /// The refreshes until the last step has left the window.
    resting: usize,
}

impl Trace {
    pub fn is_ready(&self) -> bool {
        self.powers.len() >= WINDOW - LEVEL
    }

    /// A meter without signs cannot tell a power from its opposite, so the one nearer to the last is taken.
    pub fn push(&mut self, mut power: Power, is_signed: bool) {
        if !power.is_sector_known {
            power.complex.im = power.complex.im.abs();
        }
        if !is_signed && self.powers.back().is_some_and(|last| (last.complex * power.complex.conj()).re < 0.0)
        {
            power.complex = -power.complex;
        }
        if self.powers.len() == KEPT {
            self.powers.pop_front();
        }
        self.powers.push_back(power);
        self.resting = self.resting.saturating_sub(1);
    }

    /// No step that has already happened will be given.
    pub fn ignore_the_past(&mut self) {
        self.resting = LEVEL + SETTLING;
    }

    /// How far the background usually moves from one level to the next. A median, so steps do not count.
    pub fn wander(&self) -> f64 {
        let pairs = self.powers.iter().zip(self.powers.iter().skip(1));
        let mut moves: Vec<_> =
            pairs.map(|(before, after)| (after.complex - before.complex).norm()).collect();
        moves.sort_by(f64::total_cmp);
        moves.get(moves.len() / 2).map_or(0.0, |median| 2.0 * median)
    }

    /// The latest window's two levels, each with how far it strays.
    fn levels(&self) -> Option<[(Complex64, f64); 2]> {
        let start = self.powers.len().checked_sub(WINDOW)?;
        Some([start, start + LEVEL + SETTLING].map(|from| {
            let powers = || self.powers.range(from..from + LEVEL);
            let mean = powers().map(|power| power.complex).sum::<Complex64>() / LEVEL as f64;
            // Without its sector, a reactive power may have the other sign.
            let doubt = |power: &Power| if power.is_sector_known { 0.0 } else { power.complex.im.abs() };
            (mean, powers().map(|power| (power.complex - mean).norm() + doubt(power)).fold(0.0, f64::max))
        }))
    }

    /// How much the power has changed across the latest window, steadily or not.
    pub fn change(&self) -> f64 {
        self.levels().map_or(0.0, |[(before, _), (after, _)]| (after - before).norm())
    }

    /// A step of at least `least` watts that has just ended. Each is given once.
    pub fn take_step(&mut self, input: usize, least: f64) -> Option<Step> {
        let [(before, strayed_before), (after, strayed_after)] =
            self.levels().filter(|_| self.resting == 0)?;
        let (change, strayed) = (after - before, strayed_before.max(strayed_after));
        let is_step = change.norm() >= least.max(2.5 * self.wander()).max(6.0 * strayed);
        is_step.then(|| {
            self.ignore_the_past();
            Step {
                input,
                change,
                size_through_zero: (before + after).norm(),
                error: self.wander().max(strayed),
            }
        })
    }
}
