//! Whether the voltages are sound, which every check on the currents relies on.
//!
//! The line-to-line voltages tell a lost neutral from a blown fuse: the neutral has no part in them.

use super::cts::remedy::{isolate_voltage_inputs, switch_on_again};
use super::supply::{nominal, voltages, vt_ratio};
use super::{
    Finding, Outcome, PASSED, Severity, Status, by_phase, highest, likeness, lowest, phase_name, phase_names,
    unbalance,
};
use crate::analysis::Electrical;
use crate::analysis::electrical::LEAST_VOLTAGE;
use crate::text::{join, rounded, tr};
use crate::wording::Label;
use meterscope_profiles::{Phase, Quantity};

const LINES: [Phase; 3] = [Phase::L12, Phase::L23, Phase::L31];
/// In volts. An input with less has nothing on it.
const DEAD: f64 = 5.0;
const ROOT_3: f64 = 1.732;
/// In percent. Heavy single-phase load on a long line stays below it.
const MOST_UNBALANCE: f64 = 8.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Voltages {
    Sound,
    OnlyL1,
    /// Two live wires in antiphase.
    SplitPhase,
    /// A delta supply that is earthed midway between two phases.
    HighLeg,
    Missing(Vec<usize>),
    /// These terminals have voltage to neutral, and too little between them.
    Collapsed(Vec<usize>),
    /// This phase is somewhat below the others, and its line voltages with it.
    Low(usize),
    LostNeutral,
    /// Two live wires share the voltage between them unequally, and the third input has none.
    LostMidpoint,
    NeutralExchangedWith(usize),
    ReversedVt(usize),
    /// A lost neutral or a fuse. The line voltages do not say which.
    Unequal,
}

impl Voltages {
    pub fn of(meter: Electrical) -> Result<Self, String> {
        let phases = voltages(meter)?;
        let Ok(phases) = <[f64; 3]>::try_from(&phases[..]) else {
            return Ok(if phases[0] < LEAST_VOLTAGE { Self::Missing(vec![0]) } else { Self::Sound });
        };
        let is_usual = |volts| nominal(meter, volts).is_none_or(|usual| (volts / usual - 1.0).abs() <= 0.12);
        let is_only_l1 = phases[0] >= LEAST_VOLTAGE && highest(&phases[1..]) < DEAD;
        Ok(match lines(meter).filter(|lines| can_coexist(phases, *lines)) {
            _ if is_only_l1 && (meter.has_current(Phase::L2) || meter.has_current(Phase::L3)) => {
                Self::Missing(vec![1, 2])
            }
            _ if is_only_l1 => Self::OnlyL1,
            Some(lines) => with_lines(phases, lines, is_usual),
            // The neutral at one corner gives the other two phases the line voltage, which is a usual one too.
            None => without_lines(phases, |volts| is_usual(volts) && volts / vt_ratio(meter) < 310.0),
        })
    }

    pub fn is_fault(&self) -> bool {
        !matches!(self, Self::Sound | Self::OnlyL1 | Self::SplitPhase | Self::HighLeg)
    }
}

/// L1-L2, L2-L3 and L3-L1.
fn lines(meter: Electrical) -> Option<[f64; 3]> {
    let [one, two, three] = LINES.map(|line| meter.of(Quantity::Voltage, line));
    Some([one?, two?, three?])
}

/// Each line voltage closes a triangle with its two phases, unless the meter has no neutral at all.
fn can_coexist(phases: [f64; 3], lines: [f64; 3]) -> bool {
    let slack = 0.05 * highest(&lines).max(highest(&phases));
    highest(&phases) < LEAST_VOLTAGE
        || (0..3).all(|line| {
            let (one, other) = (phases[line], phases[(line + 1) % 3]);
            ((one - other).abs() - slack..=one + other + slack).contains(&lines[line])
        })
}

fn near(value: f64, expected: f64) -> bool {
    (value / expected - 1.0).abs() <= 0.07
}

fn below(values: [f64; 3], share: f64) -> Vec<usize> {
    (0..3).filter(|index| values[*index] < share * highest(&values)).collect()
}

fn with_lines(phases: [f64; 3], lines: [f64; 3], is_usual: impl Fn(f64) -> bool) -> Voltages {
    let has_neutral = highest(&phases) >= LEAST_VOLTAGE;
    if highest(&lines) < LEAST_VOLTAGE {
        return if lowest(&phases) < LEAST_VOLTAGE {
            Voltages::Missing(vec![0, 1, 2])
        } else {
            Voltages::Collapsed(vec![0, 1, 2])
        };
    }
    let are_phases_equal = !has_neutral || unbalance(&phases) <= MOST_UNBALANCE;
    if are_phases_equal && likeness(&lines) >= 0.9 {
        return Voltages::Sound;
    }
    if let Some(known) = (0..3).find_map(|phase| known_pattern(phase, phases, lines)) {
        return known;
    }
    if (0..3).any(|idle| has_lost_midpoint(idle, phases, lines)) {
        return Voltages::LostMidpoint;
    }
    // One phase that sags takes its two line voltages down by about half as much.
    if !are_phases_equal && 1.0 - likeness(&lines) < 0.25 * (1.0 - likeness(&phases)) {
        return Voltages::LostNeutral;
    }
    // Some meters work their line voltages out from the phases, and so show a lost neutral in those too.
    if has_neutral && !is_usual(highest(&phases)) && !is_usual(highest(&lines) / ROOT_3) {
        return Voltages::Unequal;
    }
    match (below(phases, 0.88), &below(lines, 0.9)[..]) {
        (weak, _) if has_neutral && !weak.is_empty() => Voltages::Missing(weak),
        (_, &[line]) => Voltages::Collapsed(if line == 2 { vec![0, 2] } else { vec![line, line + 1] }),
        (_, []) => Voltages::Low((0..3).find(|phase| phases[*phase] == lowest(&phases)).unwrap_or(0)),
        // The phase that both low lines end at.
        (_, low) => Voltages::Missing((0..3).filter(|phase| !low.contains(&((phase + 1) % 3))).collect()),
    }
}

/// With no neutral, the loads on two live wires are in series, and their voltages add up to the line's.
fn has_lost_midpoint(idle: usize, phases: [f64; 3], lines: [f64; 3]) -> bool {
    let (next, last) = ((idle + 1) % 3, (idle + 2) % 3);
    let live = [phases[next], phases[last]];
    phases[idle] < DEAD && lowest(&live) >= DEAD && live[0] + live[1] <= 1.03 * lines[next]
}

/// Supplies and mistakes in which one phase stands out from two that are alike.
fn known_pattern(phase: usize, phases: [f64; 3], lines: [f64; 3]) -> Option<Voltages> {
    let (next, last) = ((phase + 1) % 3, (phase + 2) % 3);
    let (own, others, across) = (phases[phase], phases[next], lines[next]);
    if !near(phases[last], others) || !near(lines[phase], lines[last]) {
        return None;
    }
    let is_centre_tapped = (near(others, 120.0) || near(others, 235.0)) && near(across, 2.0 * others);
    let has_phase_voltage_to_others = near(lines[phase], own) && near(across, ROOT_3 * own);
    match () {
        _ if is_centre_tapped && own < DEAD => Some(Voltages::SplitPhase),
        _ if is_centre_tapped && near(own, ROOT_3 * others) => Some(Voltages::HighLeg),
        _ if has_phase_voltage_to_others && near(others, across) => {
            Some(Voltages::NeutralExchangedWith(phase))
        }
        _ if has_phase_voltage_to_others && near(others, own) => Some(Voltages::ReversedVt(phase)),
        _ => None,
    }
}

fn without_lines(phases: [f64; 3], is_usual: impl Fn(f64) -> bool) -> Voltages {
    let weak = below(phases, 0.6);
    let are_others_usual = (0..3).all(|phase| weak.contains(&phase) || is_usual(phases[phase]));
    match () {
        _ if highest(&phases) < LEAST_VOLTAGE => Voltages::Missing(vec![0, 1, 2]),
        _ if unbalance(&phases) <= MOST_UNBALANCE => Voltages::Sound,
        _ if !weak.is_empty() && are_others_usual => Voltages::Missing(weak),
        _ => Voltages::Unequal,
    }
}

pub fn check(meter: Electrical, state: &Voltages) -> Outcome {
    let between = lines(meter).into_iter().flatten().zip(LINES);
    let between = between.map(|(volts, line)| format!("{} {}", line.label(), rounded(volts, 0, "V")));
    let parts = [by_phase(&voltages(meter)?, 0, "V"), join(between, ", ")];
    let evidence = join(parts.into_iter().filter(|part| !part.is_empty()), "; ") + ".";
    let fault =
        |title, cause, remedy| Finding::new(Severity::Fault, title, evidence.clone(), cause, remedy).into();
    let switch_off = || {
        tr!("Switch the installation off now: its single-phase loads may be getting up to the line voltage.")
    };
    let mend_neutral = || {
        vec![
            switch_off(),
            tr!(
                "Prove it dead, and mend the neutral, from the supply to the panel. Never open a neutral under load."
            ),
        ]
    };
    let check_fuses = |phases| {
        tr!(
            "Check the meter's voltage fuse and terminal for {phases}, then measure the supply itself.",
            phases
        )
    };
    match state {
        Voltages::Sound => PASSED,
        Voltages::SplitPhase => {
            Ok(Status::Passed(Some(tr!("This is a split-phase supply, with two live wires."))))
        }
        Voltages::HighLeg => Ok(Status::Passed(Some(tr!("This is a high-leg delta supply.")))),
        Voltages::OnlyL1 => super::found(
            Severity::Note,
            tr!("Only L1 is connected"),
            evidence.clone(),
            tr!("This three-phase meter is used on one phase, or two phases are missing."),
            tr!("On a single-phase supply, nothing. Otherwise check the fuses and wires of L2 and L3."),
        ),
        Voltages::Missing(phases) => fault(
            tr!("Voltage is missing on {phases}", phases = phase_names(phases.clone())),
            tr!(
                "A blown fuse or a loose wire at the meter's voltage input, or the supply has lost the phase. Any voltage that is left is fed back through other loads."
            ),
            vec![check_fuses(phase_names(phases.clone()))],
        ),
        Voltages::Low(phase) => super::found(
            Severity::Warning,
            tr!("The voltage of {phase} is low", phase = phase_name(*phase)),
            evidence.clone(),
            tr!(
                "A heavy load on a long line, a loose wire, or a blown fuse whose input a running motor feeds back."
            ),
            check_fuses(phase_names([*phase])),
        ),
        Voltages::Collapsed(phases) => fault(
            tr!("The voltage between {phases} has collapsed", phases = phase_names(phases.clone())),
            tr!(
                "These inputs carry the same phase. A fuse has blown and its input is fed back from a neighbour, or the leads come from one phase."
            ),
            vec![check_fuses(phase_names(phases.clone()))],
        ),
        Voltages::LostNeutral if vt_ratio(meter) > 1.0 => super::found(
            if lowest(&voltages(meter)?) < 0.01 * highest(&voltages(meter)?) {
                Severity::Note
            } else {
                Severity::Fault
            },
            tr!("The star point is displaced"),
            evidence.clone(),
            tr!(
                "The network has an earth fault, or the VTs' star point is open. With two VTs, one phase at zero is as it should be."
            ),
            tr!(
                "Unless the meter is fed by two VTs, tell the network's operator now: an earth fault is dangerous."
            ),
        ),
        Voltages::LostMidpoint => fault(
            tr!("The neutral is broken: dangerous overvoltage"),
            tr!(
                "The two live phases add up to the voltage between them, so their loads are in series. On a three-phase supply, the third phase is missing too."
            ),
            mend_neutral(),
        ),
        Voltages::LostNeutral => fault(
            tr!("The neutral is broken: dangerous overvoltage"),
            tr!(
                "The line-to-line voltages are normal, so all three phases are there, and the neutral has moved. One phase at zero may instead be earthed, on a three-wire supply, or share its conductor with the meter's neutral lead."
            ),
            mend_neutral(),
        ),
        Voltages::Unequal => fault(
            tr!("The neutral is broken, or a fuse has blown"),
            tr!(
                "The line-to-line voltages would tell which, and this meter gives none that can be used. A broken neutral is dangerous."
            ),
            vec![
                tr!("Measure between the phases. If one of those voltages is low, check the fuses."),
                tr!("If all three are normal, the neutral is broken.") + " " + &switch_off(),
            ],
        ),
        Voltages::NeutralExchangedWith(phase) => fault(
            tr!("The neutral and {phase} look exchanged at the meter", phase = phase_name(*phase)),
            tr!("Two inputs read the line voltage, so the meter's neutral terminal is on a phase."),
            vec![
                isolate_voltage_inputs(),
                tr!(
                    "Exchange the leads at voltage terminals {one} and {other}.",
                    one = phase_name(*phase),
                    other = "N"
                ),
                switch_on_again(),
            ],
        ),
        Voltages::ReversedVt(phase) => fault(
            tr!("{phase}'s voltage is upside down", phase = phase_name(*phase)),
            tr!(
                "Its voltage transformer is connected the wrong way round. Without VTs, a blown fuse with back-feed is the likely cause."
            ),
            vec![tr!(
                "Trace the polarity of {phase}'s VT with the supply off, and check its fuse.",
                phase = phase_name(*phase)
            )],
        ),
    }
}
