//! The ways to wire a three-phase meter, and what each does to the currents that it sees.
//!
//! A CT on another phase turns its current by 120° against the voltage, and a reversed one by 180°.

use super::{Rotation, phase_name};
use crate::text::join;
use num_complex::Complex64;
use strum::VariantArray;

pub const IN_ORDER: [usize; 3] = [0, 1, 2];
const ORDERS: [[usize; 3]; 6] = [IN_ORDER, [1, 0, 2], [0, 2, 1], [2, 1, 0], [1, 2, 0], [2, 0, 1]];

/// What one current input is connected to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ct {
    pub phase: usize,
    pub reversed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wiring {
    /// The phase at each voltage terminal.
    pub leads: [usize; 3],
    pub cts: [Ct; 3],
    pub supply: Rotation,
    /// With two CTs (Aron): the input that has none, and carries the others' common return.
    pub common: Option<usize>,
}

/// The places in an order that do not hold their own phase: none, an exchanged pair, or all three.
pub fn misplaced(order: [usize; 3]) -> Vec<usize> {
    (0..3).filter(|place| order[*place] != *place).collect()
}

impl Wiring {
    pub const RIGHT: Self = Self {
        leads: IN_ORDER,
        cts: [
            Ct { phase: 0, reversed: false },
            Ct { phase: 1, reversed: false },
            Ct { phase: 2, reversed: false },
        ],
        supply: Rotation::Forward,
        common: None,
    };

    /// Every wiring that readings can tell from the others, but for the way that the supply turns.
    /// Two CTs differ from three only while exactly one of them is reversed.
    pub fn all() -> impl Iterator<Item = Self> {
        let three_cts = (0..8).map(|flips| (flips, None));
        let two_cts = (0..3).flat_map(|common| [1, 2].map(|next| (1 << ((common + next) % 3), Some(common))));
        three_cts.chain(two_cts).flat_map(|(flips, common): (u8, _)| {
            ORDERS.into_iter().flat_map(move |order| {
                let cts = IN_ORDER.map(|input| Ct { phase: order[input], reversed: flips >> input & 1 == 1 });
                let wired = move |supply: &Rotation| Self { leads: IN_ORDER, cts, supply: *supply, common };
                Rotation::VARIANTS.iter().map(wired).map(Self::with_leads_to_blame)
            })
        })
    }

    /// Two exchanged CTs on a backward supply read like two exchanged voltage leads on a forward one.
    /// Exchanging the leads mends both.
    fn with_leads_to_blame(self) -> Self {
        if self.supply == Rotation::Forward || misplaced(self.ct_order()).len() != 2 {
            return self;
        }
        let cts = IN_ORDER.map(|input| Ct { phase: input, ..self.cts[input] });
        Self { leads: self.ct_order(), cts, supply: Rotation::Forward, ..self }
    }

    /// The same wires, with each phase named after its voltage terminal.
    pub fn named_by_leads(self) -> Self {
        let terminal = |phase| self.leads.iter().position(|lead| *lead == phase).unwrap_or(phase);
        let cts = self.cts.map(|ct| Ct { phase: terminal(ct.phase), ..ct });
        Self { leads: IN_ORDER, cts, supply: self.rotation_at_meter(), ..self }
    }

    pub fn ct_order(self) -> [usize; 3] {
        self.cts.map(|ct| ct.phase)
    }

    pub fn reversed_inputs(self) -> Vec<usize> {
        (0..3).filter(|input| self.cts[*input].reversed).collect()
    }

    pub fn rotation_at_meter(self) -> Rotation {
        if misplaced(self.leads).len() == 2 { self.supply.opposite() } else { self.supply }
    }

    pub fn has_same_wires(self, other: Self) -> bool {
        Self { supply: other.supply, ..self } == other
    }

    /// How many slips it takes to wire a meter like this. Three reversed CTs are one misunderstanding.
    pub fn mistakes(self) -> usize {
        let exchanges = |order| misplaced(order).len().saturating_sub(1);
        let reversals = self.reversed_inputs().len();
        exchanges(self.leads) + exchanges(self.ct_order()) + if reversals == 3 { 1 } else { reversals }
    }

    /// As `data-inputs` spells it, if any CT is to be moved: `L1,L3,-L2`.
    pub fn ct_keyword(self) -> Option<String> {
        let spelt = |ct: Ct| format!("{}{}", if ct.reversed { "-" } else { "" }, phase_name(ct.phase));
        (self.cts != Self::RIGHT.cts).then(|| join(self.cts.map(spelt), ","))
    }

    /// By how many sixths of a turn an input's lag is too large.
    pub fn turn(self, input: usize) -> i32 {
        let Ct { phase, reversed } = self.cts[input];
        let thirds = self.supply.step() * (phase as i32 - self.leads[input] as i32);
        (2 * thirds + 3 * i32::from(reversed)).rem_euclid(6)
    }

    /// Each phase's true current, given what the inputs read. Both are amperes at their lag.
    /// `None` if this wiring cannot give such readings.
    pub fn true_currents(self, read: [Complex64; 3]) -> Option<[Complex64; 3]> {
        let lag_of = |phase: usize| self.supply.lag_of(phase);
        // Against L1's voltage, so that currents can be added.
        let at_inputs = IN_ORDER.map(|input| read[input] * lag_of(self.leads[input]));
        let mut currents = [Complex64::ZERO; 3];
        for (ct, current) in self.cts.into_iter().zip(at_inputs) {
            currents[ct.phase] = if ct.reversed { -current } else { current };
        }
        if let Some(common) = self.common {
            if at_inputs.iter().sum::<Complex64>().norm() > 0.1 * at_inputs[common].norm() {
                return None;
            }
            let phase = self.cts[common].phase;
            currents[phase] = -currents[(phase + 1) % 3] - currents[(phase + 2) % 3];
        }
        Some(IN_ORDER.map(|phase| currents[phase] / lag_of(phase)))
    }
}
