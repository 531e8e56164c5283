//! The wiring that the phases' responses add up to.

use super::trial::Response;
use crate::analysis::wiring::layout::IN_ORDER;
use crate::analysis::wiring::{Ct, Rotation, Wiring};
use strum::VariantArray;

#[derive(Clone, Debug, PartialEq)]
pub enum Proof {
    /// The current's lag, in sixths of a turn.
    OnePhase { turn: i32 },
    /// One wiring, or two that differ in the way that the voltages turn.
    ThreePhases(Vec<Wiring>),
}

impl Proof {
    pub fn is_sound(&self) -> bool {
        match self {
            Self::OnePhase { turn } => *turn == 0,
            Self::ThreePhases(wirings) => wirings.iter().all(|wiring| wiring.mistakes() == 0),
        }
    }

    /// `None` when no wiring gives these responses, which are by phase.
    pub fn of(responses: &[Response], reported: Option<Rotation>) -> Option<Self> {
        if let [only] = responses {
            return Some(Self::OnePhase { turn: only.turn });
        }
        let turns_right = |wiring: &Wiring| reported.is_none_or(|seen| seen == wiring.rotation_at_meter());
        let wirings = Rotation::VARIANTS.iter().filter_map(|supply| wiring(responses, *supply));
        let mut wirings: Vec<_> = wirings.filter(turns_right).collect();
        // With the voltage leads in order on a forward supply, the other wiring takes two more slips.
        if let Some(plain) =
            wirings.iter().find(|wiring| (wiring.leads, wiring.supply) == (IN_ORDER, Rotation::Forward))
        {
            wirings = vec![*plain];
        }
        // Where leads and CTs both differ from the user's names for the phases, moving the CTs is enough.
        for wiring in wirings.iter_mut().filter(|wiring| wiring.ct_order() != IN_ORDER) {
            *wiring = wiring.named_by_leads();
        }
        wirings.dedup_by(|one, other| one.has_same_wires(*other));
        (!wirings.is_empty()).then_some(Self::ThreePhases(wirings))
    }
}

fn wiring(responses: &[Response], supply: Rotation) -> Option<Wiring> {
    let mut wiring = Wiring { supply, ..Wiring::RIGHT };
    for input in 0..3 {
        let phase = responses.iter().position(|response| response.input == input)?;
        let turn = responses[phase].turn;
        wiring.cts[input] = Ct { phase, reversed: turn % 2 == 1 };
        let gives_turn = |lead: &usize| Wiring { leads: [*lead; 3], ..wiring }.turn(input) == turn;
        wiring.leads[input] = IN_ORDER.into_iter().find(gives_turn)?;
    }
    IN_ORDER.iter().all(|phase| wiring.leads.contains(phase)).then_some(wiring)
}
