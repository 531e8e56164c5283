//! Which phase each current transformer is on, and which way round.
//!
//! A CT on another phase shifts its current by 120°, and a reversed one by 180°. The six cases lie
//! 60° apart, so they can be told apart while the load itself stays within a 60° window.

use super::load::too_light;
use super::{Outcome, Severity, Status, found, kilo, need, rounded};
use crate::analysis::Electrical;
use crate::profile::{Phase, Quantity};
use crate::text::{join, tr};

/// Midway between 0.8 inductive (36.9°) and 0.95 capacitive (−18.2°).
const USUAL_LAG: f64 = 9.3;

/// What one current input is connected to.
#[derive(Clone, Copy, PartialEq)]
struct Input {
    index: usize,
    /// The index of the phase that its CT is on.
    on: usize,
    reversed: bool,
}

fn name(index: usize) -> String {
    Phase::LINES[index].label()
}

fn locate(index: usize, lag: f64, backwards: bool) -> Input {
    let steps = ((lag - USUAL_LAG) / 60.0).round().rem_euclid(6.0) as usize;
    let reversed = steps % 2 == 1;
    let phases_later = (steps + if reversed { 3 } else { 0 }) % 6 / 2;
    Input { index, on: (index + if backwards { 2 * phases_later } else { phases_later }) % 3, reversed }
}

pub fn check(meter: Electrical) -> Outcome {
    let watts = need(meter, Quantity::ActivePower, meter.each(Quantity::ActivePower))?;
    if !meter.is_signed(Quantity::ActivePower) {
        return Err(tr!(
            "This meter reports power without a sign, so a reversed or exchanged CT cannot be told from a poor power factor."
        ));
    }
    let loaded: Vec<_> = (0..watts.len()).filter(|index| meter.is_loaded(Phase::LINES[*index])).collect();
    if loaded.is_empty() {
        return Err(too_light());
    }
    let backwards = meter.of(Quantity::Rotation, Phase::Total) == Some(2.0);
    let located: Option<Vec<_>> = loaded
        .iter()
        .map(|index| Some(locate(*index, meter.true_lag(Phase::LINES[*index])?, backwards)))
        .collect();
    // Between them, the loaded inputs must be on exactly the loaded phases.
    let fits = |inputs: &Vec<Input>| {
        !meter.single_phase && loaded.iter().all(|phase| inputs.iter().any(|input| input.on == *phase))
    };
    let (inputs, is_certain) = match located.filter(fits) {
        Some(inputs) => (inputs, loaded.len() == 3),
        None => (by_direction(meter, &loaded, &watts)?, meter.single_phase),
    };
    let reversed: Vec<_> = inputs.iter().filter(|input| input.reversed).map(|input| input.index).collect();
    if inputs.iter().any(|input| input.on != input.index) {
        exchanged(meter, &inputs)
    } else if reversed.len() == inputs.len() {
        exports(meter, watts.iter().sum())
    } else if !reversed.is_empty() {
        reversed_cts(&reversed, &loaded, &watts)
    } else if is_certain {
        Ok(Status::Passed)
    } else if loaded.len() < 3 {
        Err(tr!("Not every phase carries load."))
    } else {
        Err(tr!("Every phase imports, but the angles do not tell which phase each CT is on."))
    }
}

/// With no usable angles, a clearly negative power still shows a reversed CT.
fn by_direction(meter: Electrical, loaded: &[usize], watts: &[f64]) -> Result<Vec<Input>, String> {
    let input = |index: &usize| {
        let size = |quantity| meter.of(quantity, Phase::LINES[*index]).unwrap_or(0.0).abs();
        let is_clear = watts[*index].abs() >= 0.7 * size(Quantity::Voltage) * size(Quantity::Current);
        (is_clear || meter.single_phase).then_some(Input {
            index: *index,
            on: *index,
            reversed: watts[*index] < 0.0,
        })
    };
    let inputs: Option<_> = loaded.iter().map(input).collect();
    inputs.ok_or_else(|| {
        tr!("The angles fit no arrangement of CTs. The load may be outside 0.8 inductive to 0.95 capacitive.")
    })
}

fn exports(meter: Electrical, watts: f64) -> Outcome {
    let (title, cause) = match meter.single_phase {
        true => (
            tr!("The site exports, or the current is connected backwards"),
            tr!("Generation and a reversed connection look exactly the same."),
        ),
        false => (
            tr!("The site exports, or all three CTs are reversed"),
            tr!("Generation and three reversed CTs look exactly the same."),
        ),
    };
    found(
        Severity::Note,
        title,
        tr!("The active power is {power}.", power = kilo(watts, "kW")),
        cause,
        tr!(
            "With solar panels or a generator, nothing. Otherwise swap S1 and S2 on every CT while it is shorted, or line and load on a direct meter with the supply off."
        ),
    )
}

fn reversed_cts(reversed: &[usize], loaded: &[usize], watts: &[f64]) -> Outcome {
    let phases = join(reversed.iter().copied().map(name), ", ");
    let others = join(loaded.iter().filter(|index| !reversed.contains(index)).copied().map(name), ", ");
    let powers = join(reversed.iter().map(|index| kilo(watts[*index], "kW")), ", ");
    found(
        Severity::Fault,
        match reversed {
            [_] => tr!("{phases}'s current transformer looks reversed", phases),
            _ => tr!("The current transformers of {phases} look reversed", phases),
        },
        tr!("{phases}: {powers}, while there is import on {others}.", phases, powers, others),
        tr!(
            "S1 and S2 are exchanged, or the CT faces the wrong way. A generator on only some phases looks the same."
        ),
        tr!("Short the CT first. Swap S1 and S2 on {phases}, then remove the short.", phases),
    )
}

fn exchanged(meter: Electrical, inputs: &[Input]) -> Outcome {
    let wrong = || inputs.iter().filter(|input| input.on != input.index || input.reversed);
    let state = |input: &Input| match input.reversed {
        true => {
            tr!("input {input} has {phase}'s CT, reversed", input = name(input.index), phase = name(input.on))
        }
        false => tr!("input {input} has {phase}'s CT", input = name(input.index), phase = name(input.on)),
    };
    let step = |input: &Input| match (input.on == input.index, input.reversed) {
        (true, _) => tr!("Swap S1 and S2 at input {input}.", input = name(input.index)),
        (false, true) => tr!(
            "Move the pair at input {input} to input {phase}, and swap its S1 and S2.",
            input = name(input.index),
            phase = name(input.on)
        ),
        (false, false) => tr!(
            "Move the pair at input {input} to input {phase}.",
            input = name(input.index),
            phase = name(input.on)
        ),
    };
    let lags = inputs.iter().filter_map(|input| {
        Some(format!("{} {}°", name(input.index), rounded(meter.true_lag(Phase::LINES[input.index])?, 0, "")))
    });
    // Three currents that are all turned alike are also what a very poor power factor gives.
    let turn = |input: &Input| ((input.on + 3 - input.index) % 3, input.reversed);
    let alike = inputs.iter().all(|input| turn(input) == turn(&inputs[0]));
    found(
        if alike { Severity::Warning } else { Severity::Fault },
        tr!("CTs look to be on the wrong phases: {states}", states = join(wrong().map(state), "; ")),
        tr!("The currents lag their voltages by {lags}.", lags = join(lags, ", ")),
        match alike {
            true => tr!(
                "Voltages and currents are wired in different orders. An idling motor, a capacitor bank or partial solar export can look the same: this assumes a load between 0.8 inductive and 0.95 capacitive."
            ),
            false => tr!(
                "Voltages and currents are wired in different orders. This assumes a load between 0.8 inductive and 0.95 capacitive."
            ),
        },
        join(
            [tr!("Short the CTs first.")]
                .into_iter()
                .chain(wrong().map(step))
                .chain([tr!("Then remove the shorts.")]),
            " ",
        ),
    )
}
