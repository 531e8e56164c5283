//! How a meter is joined to its site, and the ways in which installers get that wrong.

use super::random::Draw;
use super::{Site, others};
use fastrand::Rng;

#[derive(Clone, Debug, PartialEq)]
pub struct Wiring {
    /// The supply phase at each voltage terminal.
    pub leads: [usize; 3],
    /// For each current input: the phase that its CT is on, and whether the CT is reversed.
    pub cts: [(usize, bool); 3],
    /// In two-CT (Aron) wiring, the input that has no CT and carries the common return of the other two.
    pub common: Option<usize>,
    /// The share of its current that reaches each input: a few percent behind a shorting link, 0 if open.
    pub shares: [f64; 3],
}

impl Wiring {
    pub const RIGHT: Wiring = Wiring {
        leads: [0, 1, 2],
        cts: [(0, false), (1, false), (2, false)],
        common: None,
        shares: [1.0; 3],
    };

    fn reverse(&mut self, inputs: &[usize]) {
        for &input in inputs {
            self.cts[input].1 ^= true;
        }
    }

    /// Reverses one, two or all three CTs.
    fn reverse_some(&mut self, rng: &mut Rng) {
        self.reverse(rng.pick::<&[usize]>(&[&[0], &[1], &[2], &[0, 1], &[1, 2], &[0, 2], &[0, 1, 2]]));
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mistake {
    OneReversed,
    TwoReversed,
    AllReversed,
    TwoExchanged,
    ExchangedAndReversed,
    Rotated,
    RotatedAndReversed,
    LeadsExchanged,
    LeadsRotated,
    AronOneReversed,
}

impl Mistake {
    pub const ALL: [Mistake; 10] = [
        Mistake::OneReversed,
        Mistake::TwoReversed,
        Mistake::AllReversed,
        Mistake::TwoExchanged,
        Mistake::ExchangedAndReversed,
        Mistake::Rotated,
        Mistake::RotatedAndReversed,
        Mistake::LeadsExchanged,
        Mistake::LeadsRotated,
        Mistake::AronOneReversed,
    ];
}

impl Site {
    /// Whether every CT is on the phase of its input's voltage lead and, where that shows, faces the load.
    pub fn measures_right(&self, sees_direction: bool) -> bool {
        let Wiring { leads, cts, common, .. } = self.wiring;
        (0..3).filter(|&input| common != Some(input)).all(|input| {
            let (phase, is_reversed) = cts[input];
            phase == leads[input] && !(sees_direction && is_reversed)
        })
    }

    /// Makes a random instance of `mistake`, on top of the wiring as it stands.
    pub fn miswire(&mut self, mistake: Mistake, rng: &mut Rng) {
        let wiring = &mut self.wiring;
        let input = rng.phase();
        let [second, third] = others(input);
        let steps = rng.pick(&[1, 2]);
        match mistake {
            Mistake::OneReversed => wiring.reverse(&[input]),
            Mistake::TwoReversed => wiring.reverse(&[second, third]),
            Mistake::AllReversed => wiring.reverse(&[0, 1, 2]),
            Mistake::TwoExchanged => wiring.cts.swap(second, third),
            Mistake::ExchangedAndReversed => {
                wiring.cts.swap(second, third);
                wiring.reverse_some(rng);
            }
            Mistake::Rotated => wiring.cts.rotate_left(steps),
            Mistake::RotatedAndReversed => {
                wiring.cts.rotate_left(steps);
                wiring.reverse_some(rng);
            }
            Mistake::LeadsExchanged => wiring.leads.swap(second, third),
            Mistake::LeadsRotated => wiring.leads.rotate_left(steps),
            Mistake::AronOneReversed => {
                // Wiring diagrams leave L2 without a CT, and most installers follow them.
                let common = if rng.chance(0.7) { 1 } else { input };
                wiring.common = Some(common);
                wiring.reverse(&[rng.pick(&others(common))]);
                self.supply.has_neutral = false;
                self.currents.remove_neutral_current();
            }
        }
    }
}
