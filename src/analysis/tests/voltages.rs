use super::panel::{Panel, family_for, random};
use super::sites::{Family, Kind, Mistake, Readings, Site, SupplyFault};
use crate::analysis::{Severity, Status};

#[test]
fn every_supply_fault_is_named_and_no_ct_is_blamed() {
    let mut rng = random();
    for (turn, fault) in (0..200).flat_map(|turn| SupplyFault::ALL.map(|fault| (turn, fault))) {
        let mut site = Site::random([Kind::Mixed, Kind::NorthAmerican, Kind::Pump][turn % 3], &mut rng);
        let phase = format!("L{}", 1 + site.break_supply(fault, &mut rng));
        if turn % 2 == 0 {
            site.miswire(Mistake::OneReversed, &mut rng);
        }
        let panel = Panel::new(family_for(&site, turn)).watch(&site.readings());
        assert!(panel.status("phases").finding().is_some(), "{fault:?} {:?}", site.readings());
        let title = &panel.finding("phases").title;
        let is_named = match fault {
            SupplyFault::LostNeutral => title == "The neutral is broken: dangerous overvoltage",
            SupplyFault::NeutralAndPhaseExchanged => {
                *title == format!("The neutral and {phase} look exchanged at the meter")
            }
            SupplyFault::FuseFedFromNeighbour if title.contains("collapsed") => title.contains(&phase),
            _ => *title == format!("Voltage is missing on {phase}"),
        };
        assert!(is_named, "{fault:?} on {phase}: {:?}", panel.finding("phases"));
        assert_eq!(panel.alarms(), ["phases"]);
    }
}

fn with_voltages(volts: [f64; 3], line_volts: [f64; 3], hertz: f64) -> Panel {
    let site = Site::random(Kind::Heating, &mut random()).readings();
    let watts = [0, 1, 2].map(|phase| volts[phase] * site.amps[phase]);
    Panel::new(Family::M2m).watch(&Readings { volts, line_volts, hertz, watts, vars: [0.0; 3], ..site })
}

#[test]
fn supplies_that_are_no_star_are_not_called_broken() {
    let split_phase = with_voltages([121.0, 120.0, 0.0], [241.0, 120.0, 121.0], 60.0);
    let high_leg = with_voltages([120.0, 208.0, 120.0], [240.0; 3], 60.0);
    let no_neutral = with_voltages([0.0; 3], [400.0; 3], 50.0);
    let rural = with_voltages([231.0, 230.0, 0.0], [461.0, 230.0, 231.0], 50.0);
    for panel in [split_phase, rural, high_leg, no_neutral] {
        assert!(panel.status("phases").is_passed() && panel.alarms().is_empty(), "{:?}", panel.alarms());
    }
}

#[test]
fn voltages_that_leave_two_causes_name_both() {
    // Line voltages that a meter works out from the phases at 120°.
    let panel = with_voltages([303.0, 109.0, 303.0], [370.0, 370.0, 525.0], 50.0);
    assert_eq!(panel.finding("phases").title, "The neutral is broken, or a fuse has blown");
    let panel = with_voltages([230.0; 3], [230.0, 230.0, 398.0], 50.0);
    assert!(
        panel.finding("phases").title.starts_with("L2") && panel.finding("phases").cause.contains("fuse")
    );
    let panel = with_voltages([230.0; 3], [0.0; 3], 50.0);
    assert_eq!(panel.finding("phases").title, "The voltage between L1, L2, L3 has collapsed");
}

#[test]
fn a_supply_that_turns_the_other_way_is_a_note() {
    let mut rng = random();
    let site =
        std::iter::repeat_with(|| Site::random(Kind::Mixed, &mut rng)).find(|site| site.is_backward).unwrap();
    let panel = Panel::new(Family::Mf9).watch(&site.readings());
    assert_eq!((panel.finding("rotation").severity, panel.alarms()), (Severity::Note, vec![]));
    assert!(matches!(panel.status("cts"), Status::Passed(_)));
}

#[test]
fn two_live_wires_that_lose_their_neutral_are_switched_off() {
    // Loads in series share the line's voltage: on split phase, and on three phases with one lost.
    for (volts, lines) in [
        ([80.0, 160.0, 0.0], [240.0, 160.0, 80.0]),
        ([100.0, 299.0, 0.0], [399.0, 299.0, 100.0]),
        ([0.0, 200.0, 200.0], [200.0, 400.0, 200.0]),
    ] {
        let panel = with_voltages(volts, lines, 60.0);
        let fault = panel.finding("phases");
        assert!(
            fault.title.contains("neutral is broken")
                && fault.remedy[0].contains("Switch the installation off")
        );
    }
}

#[test]
fn one_low_phase_is_named_alone() {
    let panel = with_voltages([230.0, 203.0, 229.0], [375.0, 375.0, 398.0], 50.0);
    assert_eq!(panel.finding("phases").title, "The voltage of L2 is low");
}

#[test]
fn current_on_phases_without_voltage_is_no_single_phase_supply() {
    let panel = with_voltages([230.0, 0.0, 0.0], [230.0, 0.0, 230.0], 50.0);
    assert_eq!(panel.finding("phases").title, "Voltage is missing on L2, L3");
}
