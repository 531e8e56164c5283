//! The sites of tests/field/sites.json, each against the outcome that it states.

use super::panel::Panel;
use super::sites::{Family, Readings};
use crate::analysis::{Question, Severity, Status};
use serde_json::Value;

const SIGNED: [Family; 3] = [Family::M2m, Family::DucaLcd, Family::Mf9];

fn readings(name: &str) -> Readings {
    let file: Value = serde_json::from_str(include_str!("../../../tests/field/sites.json")).unwrap();
    let sites = file["sites"].as_array().unwrap();
    let site = sites.iter().find(|site| site["site"].as_str().unwrap().starts_with(name)).unwrap();
    let each = |key| ["L1", "L2", "L3"].map(|phase| site[phase][key].as_f64().unwrap());
    Readings {
        volts: each("V"),
        line_volts: [0, 1, 2].map(|line| site["V12_V23_V31"][line].as_f64().unwrap()),
        amps: each("I"),
        watts: each("P"),
        vars: each("Q"),
        thd: each("THD"),
        hertz: site["Hz"].as_f64().unwrap(),
        is_backward: name.starts_with("Two voltage leads"),
        ct_ratio: site["ctRatio"].as_u64().unwrap() as u16,
        vt_ratio: 1,
    }
}

fn unasked(name: &str) -> [Panel; 3] {
    SIGNED.map(|family| Panel::new(family).watch(&readings(name)))
}

fn told(name: &str, load: &str) -> [Panel; 3] {
    SIGNED.map(|family| Panel::new(family).told(load).watch(&readings(name)))
}

fn inputs(panel: &Panel) -> Option<String> {
    panel.status("cts").finding()?.rewiring.as_ref()?.wiring.ct_keyword()
}

#[test]
fn unusual_loads_are_asked_about_and_then_pass() {
    for (name, load) in [
        ("A pump at PF 0.75, wired", "motor"),
        ("An idling motor, wired", "motor"),
        ("An office", "electronics"),
    ] {
        for panel in unasked(name) {
            let note = panel.finding("cts");
            assert_eq!(
                (panel.alarms(), note.question, &note.rewiring),
                (vec![], Some(Question::Load), &None)
            );
        }
        for panel in told(name, load) {
            assert!(
                matches!(panel.status("cts"), Status::Passed(Some(basis)) if basis.contains(load)),
                "{name}"
            );
        }
    }
}

#[test]
fn generation_and_a_welder_raise_no_alarm() {
    for (name, load) in
        [("A house with", "generation"), ("Three-phase PV", "generation"), ("A welder", "uneven")]
    {
        for panel in unasked(name).into_iter().chain(told(name, load)) {
            assert_eq!((panel.alarms(), inputs(&panel)), (vec![], None), "{name}");
        }
    }
    for panel in unasked("A house with") {
        let note = panel.finding("cts");
        assert!(
            note.title.contains("Is there generation?") && note.remedy[0].contains("look again with it off")
        );
    }
}

#[test]
fn exchanged_voltage_leads_get_one_remedy() {
    let unsigned = [Family::Dmtme, Family::SmartPiu]
        .map(|family| Panel::new(family).watch(&readings("Two voltage leads")));
    for panel in unasked("Two voltage leads").into_iter().chain(unsigned) {
        let fault = panel.finding("cts");
        assert_eq!(
            (fault.severity, &*fault.title),
            (Severity::Fault, "The voltage leads of L1 and L2 look exchanged")
        );
        assert_eq!(fault.remedy[1], "Exchange the leads at voltage terminals L1 and L2.");
        assert_eq!(panel.inspector.checks().filter_map(|check| check.finding()).count(), 1);
        assert_eq!(inputs(&panel), None);
    }
}

#[test]
fn a_pumps_reversed_ct_is_named_alone_with_the_readings_that_it_should_give() {
    for panel in
        unasked("A pump at PF 0.75 with one").into_iter().chain(told("A pump at PF 0.75 with one", "motor"))
    {
        assert_eq!((panel.alarms(), inputs(&panel)), (vec!["cts"], Some("-L1,L2,L3".into())));
        let [now, mended] = panel.finding("cts").rewiring.as_ref().unwrap().powers.unwrap();
        assert_eq!(
            [now[0].re, mended[0].re, mended[0].im, mended[1].re].map(f64::round),
            [-5091.0, 5091.0, 4635.0, 5041.0]
        );
    }
}

#[test]
fn a_motor_that_is_miswired_to_look_sound_is_a_fault_once_it_is_called_a_motor() {
    let name = "An idling motor with all";
    for panel in unasked(name) {
        assert!(
            matches!(panel.status("cts"), Status::Passed(Some(basis)) if basis.contains("assumes a mixed load"))
        );
    }
    for mut panel in told(name, "motor") {
        assert_eq!(panel.finding("cts").severity, Severity::Fault);
        assert_eq!(
            inputs(&panel).is_some(),
            panel.family == Family::Mf9,
            "only it tells how the supply turns"
        );
        panel.answer_rotation(&readings(name));
        assert_eq!(inputs(&panel).unwrap(), "-L2,-L3,-L1");
    }
}

#[test]
fn a_voltage_fault_is_the_only_finding() {
    let cases = [
        (
            "The installation has lost",
            "The neutral is broken: dangerous overvoltage",
            "Switch the installation off",
        ),
        (
            "One voltage fuse blown, and its input fed back from the next",
            "The voltage between L2, L3 has collapsed",
            "fuse",
        ),
        ("One voltage fuse blown, and its input fed back from both", "Voltage is missing on L3", "fuse"),
    ];
    for (name, title, remedy) in cases {
        for panel in unasked(name).into_iter().chain(told(name, "mixed")) {
            let fault = panel.finding("phases");
            assert_eq!(
                (panel.alarms(), fault.severity, &*fault.title),
                (vec!["phases"], Severity::Fault, title)
            );
            assert!(fault.remedy[0].contains(remedy));
            assert!(matches!(panel.status("cts"), Status::Unchecked(_)));
        }
    }
}

#[test]
fn a_closed_shorting_link_is_named() {
    for panel in unasked("A shorting link") {
        let warning = panel.finding("idle-ct");
        assert_eq!((panel.alarms(), warning.severity), (vec!["idle-ct"], Severity::Warning));
        assert!(warning.title.contains("L1") && warning.explanations[0].contains("shorting link"));
        assert!(panel.status("current-balance").finding().is_none());
    }
}

#[test]
fn a_reversed_ct_of_two_is_named() {
    for panel in unasked("Two CTs") {
        assert_eq!((panel.alarms(), inputs(&panel)), (vec!["cts"], Some("-L1,L2,L3".into())));
        assert!(panel.finding("cts").title.contains("Aron") && panel.finding("cts").cause.contains("1.73"));
    }
    let unsigned = Panel::new(Family::Dmtme).watch(&readings("Two CTs"));
    assert_eq!(
        (&*unsigned.finding("cts").title, inputs(&unsigned)),
        ("One CT looks reversed, in two-CT (Aron) wiring", None)
    );
}

/// Amperes and degrees of lag, at 230 V.
fn drawing(currents: [(f64, f64); 3]) -> Readings {
    Readings {
        volts: [230.0; 3],
        line_volts: [398.0; 3],
        amps: currents.map(|(amps, _)| amps),
        watts: currents.map(|(amps, lag)| 230.0 * amps * lag.to_radians().cos()),
        vars: currents.map(|(amps, lag)| 230.0 * amps * lag.to_radians().sin()),
        thd: [2.0; 3],
        ..readings("A pump at PF 0.75, wired")
    }
}

#[test]
fn sound_sites_that_resemble_a_slip_raise_no_alarm() {
    let two_loads_between_lines = drawing([(30.0, -31.0), (52.0, 0.0), (30.0, 31.0)]);
    let solar_on_l2 = drawing([(22.0, 18.0), (15.0, -172.0), (19.0, 20.0)]);
    let as_much_solar_on_l2 = drawing([(20.0, 15.0), (18.0, 178.0), (19.0, 12.0)]);
    for family in SIGNED.into_iter().chain([Family::Dmtme]) {
        for panel in [
            Panel::new(family).watch(&two_loads_between_lines),
            Panel::new(family).watch(&solar_on_l2),
            Panel::new(family).told("generation").watch(&as_much_solar_on_l2),
        ] {
            assert!(!panel.alarms().contains(&"cts"), "{family:?} {:?}", panel.status("cts"));
        }
    }
}

#[test]
fn a_load_between_lines_that_exports_on_both_is_a_fault() {
    let panel =
        Panel::new(Family::M2m).told("uneven").watch(&drawing([(30.0, 150.0), (30.0, -150.0), (0.0, 0.0)]));
    assert_eq!(panel.finding("cts").severity, Severity::Fault);
}
