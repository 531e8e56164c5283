//! The check's outcome once the guided test has shown the wiring.

use super::unsettled::moved_round;
use super::{backwards, evidence, named, sound};
use crate::analysis::wiring::guided::Proof;
use crate::analysis::wiring::look::{Look, Sight};
use crate::analysis::wiring::{Outcome, Severity, Told, Wiring, found};
use crate::text::tr;

pub fn check_proven(look: &Look, proof: &Proof, told: Told, is_direct: bool) -> Outcome {
    let basis = tr!(
        "The guided test has shown this, whatever the load. Run it again after any change to the wiring."
    );
    let wirings = match proof {
        _ if proof.is_sound() => return sound(look.sight, basis),
        Proof::OnePhase { turn: 3 } => return backwards(look, basis, is_direct).into(),
        Proof::OnePhase { .. } => {
            let remedy =
                tr!("Trace the CT and the voltage lead. Both must be on the phase that feeds the load.");
            let title = tr!("The CT is on another phase than the voltage lead");
            return found(Severity::Fault, title, evidence(look), basis, remedy);
        }
        Proof::ThreePhases(wirings) => wirings,
    };
    let as_told = |wiring: &&Wiring| told.rotation == Some(wiring.rotation_at_meter());
    match (&wirings[..], wirings.iter().find(as_told)) {
        ([wiring], _) | (_, Some(wiring)) => {
            let currents = look.possible_currents().first().and_then(|read| wiring.true_currents(*read));
            named(look, *wiring, currents.filter(|_| look.sight != Sight::NoSector), basis, is_direct).into()
        }
        _ => moved_round(look, wirings, basis).into(),
    }
}
