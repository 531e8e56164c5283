//! A wrong wiring in words: what it is, and the one procedure that mends it.

use crate::analysis::wiring::layout::misplaced;
use crate::analysis::wiring::{Wiring, phase_name, phase_names};
use crate::text::{join, tr};

pub fn title(wiring: Wiring) -> String {
    let parts = [leads_title(wiring), cts_title(wiring)];
    join(parts.into_iter().flatten(), ". ")
}

fn leads_title(wiring: Wiring) -> Option<String> {
    match misplaced(wiring.leads)[..] {
        [] => None,
        [one, other] => Some(tr!(
            "The voltage leads of {one} and {other} look exchanged",
            one = phase_name(one),
            other = phase_name(other)
        )),
        _ => Some(tr!(
            "The voltage leads look moved round: terminals L1, L2, L3 have {phases}",
            phases = phase_names(wiring.leads)
        )),
    }
}

fn cts_title(wiring: Wiring) -> Option<String> {
    let reversed = wiring.reversed_inputs();
    let phases = phase_names(reversed.iter().copied());
    let state = |input: usize| {
        let (ct, input) = (wiring.cts[input], phase_name(input));
        match ct.reversed {
            true => tr!("input {input} has {phase}'s CT, reversed", input, phase = phase_name(ct.phase)),
            false => tr!("input {input} has {phase}'s CT", input, phase = phase_name(ct.phase)),
        }
    };
    let states = join(touched_inputs(wiring).into_iter().map(state), "; ");
    let title = match (misplaced(wiring.ct_order()).len(), reversed.len()) {
        (0, 0) => return None,
        (0, 1) => tr!("{phases}'s current transformer looks reversed", phases),
        (0, _) => tr!("The current transformers of {phases} look reversed", phases),
        _ => tr!("CTs look to be on the wrong phases: {states}", states),
    };
    Some(match wiring.common {
        Some(_) => tr!("{title}, in two-CT (Aron) wiring", title),
        None => title,
    })
}

pub fn cause(wiring: Wiring) -> String {
    match (wiring.common, misplaced(wiring.leads).len(), misplaced(wiring.ct_order()).len()) {
        (Some(common), ..) => tr!(
            "Input {input} carries the common return of two CTs. With one of them reversed, it reads 1.73 times the others.",
            input = phase_name(common)
        ),
        (None, 0, 0) => tr!("S1 and S2 are exchanged, or the CT faces the wrong way."),
        (None, 2, _) => tr!(
            "Two voltage leads are exchanged, or two CTs are, on a supply that turns the other way. The same remedy mends both."
        ),
        (None, ..) => tr!("Voltages and currents are wired in different orders."),
    }
}

fn touched_inputs(wiring: Wiring) -> Vec<usize> {
    (0..3).filter(|input| wiring.cts[*input] != Wiring::RIGHT.cts[*input]).collect()
}

/// "L1 → L2, L2 → L3, L3 → L1"
fn moves(order: [usize; 3]) -> String {
    join((0..3).map(|place| format!("{} → {}", phase_name(place), phase_name(order[place]))), ", ")
}

/// `is_direct` says that the load's own current may flow through the meter.
pub fn procedure(wiring: Wiring, is_direct: bool) -> Vec<String> {
    let (touched, moves_leads) = (touched_inputs(wiring), !misplaced(wiring.leads).is_empty());
    let mut steps = Vec::new();
    if is_direct {
        steps.push(isolate_supply());
    } else {
        if moves_leads {
            steps.push(isolate_voltage_inputs());
        }
        // Two CTs share their return, so work on either opens both.
        match wiring.common {
            Some(common) => steps.push(short_cts((0..3).filter(|input| *input != common))),
            None if !touched.is_empty() => steps.push(short_cts(touched.iter().copied())),
            None => {}
        }
    }
    match misplaced(wiring.leads)[..] {
        [] => {}
        [one, other] => steps.push(tr!(
            "Exchange the leads at voltage terminals {one} and {other}.",
            one = phase_name(one),
            other = phase_name(other)
        )),
        _ => steps.push(tr!(
            "Take all three voltage leads off, and move each one: {moves}.",
            moves = moves(wiring.leads)
        )),
    }
    match misplaced(wiring.ct_order())[..] {
        [] => {}
        [one, other] => steps.push(tr!(
            "Exchange the pairs of wires at current inputs {one} and {other}, each wire to the matching terminal.",
            one = phase_name(one),
            other = phase_name(other)
        )),
        _ => steps.push(tr!(
            "Take all three pairs of wires off the current inputs, and move each pair: {moves}.",
            moves = moves(wiring.ct_order())
        )),
    }
    // By now each CT is at its own input.
    let reversed = (0..3).filter(|phase| wiring.cts.iter().any(|ct| ct.reversed && ct.phase == *phase));
    let phases = phase_names(reversed);
    match (phases.is_empty(), is_direct, wiring.common) {
        (true, ..) => {}
        (_, true, _) => steps.push(exchange_line_and_load(phases)),
        (_, _, Some(_)) => steps.push(tr!(
            "Swap S1 and S2 on {phases}, at the CT itself. Leave the common return as it is.",
            phases
        )),
        (_, _, None) => steps.push(swap_s1_and_s2(phases)),
    }
    steps.push(match (is_direct, moves_leads, touched.is_empty()) {
        (true, ..) | (_, true, true) => switch_on_again(),
        (_, true, false) => tr!("Remove the shorts, switch on again, and check the readings."),
        (_, false, _) => remove_shorts(),
    });
    steps
}

pub fn single_phase_procedure(is_direct: bool) -> Vec<String> {
    match is_direct {
        true => vec![isolate_supply(), exchange_line_and_load(phase_name(0)), switch_on_again()],
        false => vec![short_cts([0]), swap_s1_and_s2(phase_name(0)), remove_shorts()],
    }
}

pub fn isolate_voltage_inputs() -> String {
    tr!(
        "Isolate the meter's voltage inputs at their fuses, and prove them dead. They are live even with the load off."
    )
}

pub fn short_cts(inputs: impl IntoIterator<Item = usize>) -> String {
    tr!(
        "Short each CT that feeds input {inputs} at its shorting terminals, or switch the feeder off. An open CT gives a dangerous voltage.",
        inputs = phase_names(inputs)
    )
}

pub fn switch_on_again() -> String {
    tr!("Switch on again, and check the readings.")
}

fn isolate_supply() -> String {
    tr!("Switch the feeder off, and prove it dead. The load's own current may flow through this meter.")
}

fn exchange_line_and_load(phases: String) -> String {
    tr!("Swap the two wires at current input {phases}: line and load, or S1 and S2.", phases)
}

fn swap_s1_and_s2(phases: String) -> String {
    tr!("Swap S1 and S2 on {phases}, at the meter's current terminals.", phases)
}

fn remove_shorts() -> String {
    tr!("Remove the shorts, and check the readings.")
}
