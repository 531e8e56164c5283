use crate::analysis::*;
use crate::sim::{Device, Line, Scenario, SimulatedMeter, Site};
use crate::testing::*;
use crate::time::{SECOND, ms, secs};
use meterscope_modbus::{Address, Query, Reply, Request, Span, Timestamp, UnitId};
use meterscope_profiles::{Phase, Quantity, Readout};
use std::f64::consts::PI;

const SIGNED: [Model; 3] = [DUCA_LCD, M2M_IO, MF9];

fn steady(change: impl FnOnce(&mut Site)) -> Site {
    let mut site = Site { drift: None, ..Site::new(Scenario::Healthy, 0, false) };
    change(&mut site);
    site
}

/// Reads the site through the family's own words for some seconds, and gives the checks.
fn inspect_edited(model: Model, site: Site, seconds: u64, edit: impl Fn(u16, &mut Vec<u16>)) -> Vec<Check> {
    inspect_told(model, site, Told::default(), seconds, edit)
}

fn inspect_told(
    model: Model,
    site: Site,
    told: Told,
    seconds: u64,
    edit: impl Fn(u16, &mut Vec<u16>),
) -> Vec<Check> {
    let meter = meter(model);
    let (mut device, mut readout, mut inspector) = (
        SimulatedMeter::new(UnitId(1), meter.clone(), site),
        Readout::new(meter.clone()),
        Inspector::default(),
    );
    let reads = meter.reads(meter.essentials());
    for now in (0..=seconds).step_by(3).map(|second| START + crate::time::secs(second)) {
        for span in &reads {
            let Some(Reply::Words(mut words)) =
                device.answer(now, &Query { unit: UnitId(1), request: Request::Read(*span) })
            else {
                panic!()
            };
            edit(span.start.0, &mut words);
            readout.absorb(now, *span, &words);
        }
        inspector.update(Electrical::new(&readout, now, SECOND), told);
    }
    inspector.checks().cloned().collect()
}

fn inspect(model: Model, site: Site) -> Vec<Check> {
    inspect_edited(model, site, 6, |_, _| {})
}

fn status(checks: &[Check], id: &str) -> Status {
    checks.iter().find(|check| check.id == id).unwrap().status.clone()
}

/// The checks that raise more than a note.
fn alarms(checks: &[Check]) -> Vec<&'static str> {
    checks
        .iter()
        .filter(|check| check.finding().is_some_and(|finding| finding.severity != Severity::Note))
        .map(|check| check.id)
        .collect()
}

fn all_48() -> impl Iterator<Item = [(usize, bool); 3]> {
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    orders.into_iter().flat_map(|order| {
        (0..8).map(move |flips| [0, 1, 2].map(|input| (order[input], flips >> input & 1 == 1)))
    })
}

/// What a technician would have to be told, spelt out apart from the code under test.
fn expected_title(inputs: [(usize, bool); 3]) -> String {
    let reversed: Vec<_> =
        (0..3).filter(|input| inputs[*input].1).map(|input| format!("L{}", input + 1)).collect();
    if (0..3).all(|input| inputs[input].0 == input) {
        return match reversed.len() {
            0 => "passed".into(),
            1 => format!("{}'s current transformer looks reversed", reversed[0]),
            _ => format!("The current transformers of {} look reversed", reversed.join(", ")),
        };
    }
    let wrong = (0..3).filter(|input| inputs[*input] != (*input, false)).map(|input| {
        format!(
            "input L{} has L{}'s CT{}",
            input + 1,
            inputs[input].0 + 1,
            if inputs[input].1 { ", reversed" } else { "" }
        )
    });
    format!("CTs look to be on the wrong phases: {}", wrong.collect::<Vec<_>>().join("; "))
}

#[test]
fn all_48_arrangements_of_a_mixed_load_are_named_in_every_family() {
    let loads = [[0.85f64.acos(); 3], [-0.05; 3], [0.0; 3], [0.55, -0.05, 0.3]];
    let told = Told { load: Some(LoadKind::Mixed), rotation: Some(Rotation::Forward), plate: None };
    for model in SIGNED {
        for (lag, amps) in loads
            .into_iter()
            .flat_map(|lag| [[25.0, 22.0, 30.0], [180.0, 120.0, 140.0]].map(|amps| (lag, amps)))
        {
            for inputs in all_48() {
                let site = Site { lag, amps, inputs, ..steady(|_| {}) };
                let title = match status(&inspect_told(model, site, told, 6, |_, _| {}), "cts") {
                    Status::Passed(_) => "passed".into(),
                    // Three currents that are turned alike by 60° may be a motor or an office.
                    Status::Found(finding) if finding.severity == Severity::Note => {
                        assert!((0..3).all(|input| inputs[input].1 && inputs[input].0 != input));
                        continue;
                    }
                    Status::Found(finding) => finding.title,
                    other => format!("{other:?}"),
                };
                assert_eq!(title, expected_title(inputs), "{model:?} {lag:?} {amps:?}");
            }
        }
    }
}

/// Words worked out from the manual, so that the simulator's sign conventions are not the only witness.
#[test]
fn a_reversed_ct_in_abbs_words_gives_evidence_and_remedy() {
    let mut readout = Readout::new(meter(M2M_IO));
    let mut inspector = Inspector::default();
    for now in [0, 3, 6].map(|second| START + crate::time::secs(second)) {
        readout.absorb(now, Span::holding(Address(0x11A0), 2), &[0, 20]);
        readout.absorb(now, Span::holding(Address(0x1002), 6), &[0, 230, 0, 230, 0, 230]);
        readout.absorb(now, Span::holding(Address(0x1010), 6), &[0, 20_000, 0, 20_000, 0, 20_000]);
        // 4100, -4100 and 4100 W; then a total, and 2085, -2085 and 2085 var.
        readout.absorb(
            now,
            Span::holding(Address(0x1030), 14),
            &[0, 4100, 0xFFFF, 0xEFFC, 0, 4100, 0, 2085, 0, 2085, 0xFFFF, 0xF7DB, 0, 2085],
        );
        inspector.update(Electrical::new(&readout, now, SECOND), Told::default());
        assert_eq!(
            inspector.checks().any(|check| check.finding().is_some()),
            now == START + secs(6),
            "it must persist first"
        );
    }
    let finding = inspector.checks().find_map(Check::finding).unwrap();
    assert_eq!(finding.evidence, "L1: 4.1 kW at 27°; L2: −4.1 kW at −153°; L3: 4.1 kW at 27°.");
    assert!(finding.remedy[0].starts_with("Short each CT that feeds input L2"));
    assert!(finding.remedy[1].starts_with("Swap S1 and S2 on L2,"));
}

#[test]
fn a_meter_without_signs_names_an_exchange_and_never_passes_the_ct_check() {
    for model in [DMTME, SMART_PIU, ("ducati", 9, 200), ("ducati", 80, 100)] {
        for inputs in all_48() {
            let is_exchange = (0..3).filter(|input| inputs[*input].0 == *input).count() == 1;
            let words = match status(&inspect(model, steady(|site| site.inputs = inputs)), "cts") {
                Status::Found(finding) if is_exchange => {
                    let named = finding.rewiring.unwrap().wiring;
                    assert_eq!(named.cts, inputs.map(|(phase, _)| Ct { phase, reversed: false }));
                    finding.cause
                }
                Status::Unchecked(reason) if !is_exchange => reason,
                Status::Found(finding) if finding.severity == Severity::Note => continue,
                other => panic!("{inputs:?}: {other:?}"),
            };
            assert!(words.contains("Direction cannot be checked"));
        }
    }
}

#[test]
fn healthy_sites_raise_no_alarm() {
    let sites = [
        ("usual", Site::new(Scenario::Healthy, 3, false)),
        ("no load", steady(|site| site.amps = [0.0; 3])),
        (
            "light, odd load",
            steady(|site| (site.amps, site.lag, site.distortion) = ([0.3, 0.0, 1.1], [-1.2, 0.0, 1.4], 0.0)),
        ),
        ("one loaded phase", steady(|site| site.amps = [0.0, 40.0, 0.0])),
        ("single-phase supply", Site::new(Scenario::Healthy, 3, true)),
        ("unbalanced", steady(|site| site.amps = [90.0, 25.0, 6.0])),
        ("one poor phase", steady(|site| site.lag = [0.3, 1.0, 0.2])),
        ("solar export", Site::new(Scenario::SolarExport, 3, false)),
        ("export at 0.95", steady(|site| site.lag = [PI - 0.31; 3])),
    ];
    for (name, site) in sites {
        for model in SIGNED.into_iter().chain([DMTME, SMART_PIU, CONTO, ("ducati", 13, 200)]) {
            let mut site = site.clone();
            if meter(model).single_phase {
                (site.volts, site.amps) = ([site.volts[0], 0.0, 0.0], [site.amps[0], 0.0, 0.0]);
            }
            assert_eq!(alarms(&inspect_edited(model, site, 600, |_, _| {})), [""; 0], "{name}, {model:?}");
        }
    }
}

#[test]
fn a_healthy_site_passes_every_check_that_its_meter_can_make() {
    let told = Told { plate: "200/5".parse().ok(), ..Told::default() };
    let checks = inspect_told(MF9, Site::new(Scenario::Healthy, 3, false), told, 90, |_, _| {});
    assert!(checks.len() == 13 && checks.iter().all(|check| check.status.is_passed()), "{checks:?}");
    assert!(matches!(status(&inspect(M2M_IO, steady(|_| {})), "rotation"), Status::Unchecked(_)));
}

#[test]
fn each_fault_of_the_site_raises_its_own_alarm() {
    let cases: [(Site, &[&str]); 6] = [
        (Site::new(Scenario::LostPhase, 3, false), &["phases"]),
        (Site::new(Scenario::DistortedLoad, 3, false), &["voltage-thd"]),
        (steady(|site| site.amps[1] = 0.0), &["idle-ct"]),
        (steady(|site| site.volts = [244.0, 222.0, 226.0]), &["voltage-balance"]),
        (steady(|site| site.volts = [256.0; 3]), &["voltage"]),
        (steady(|site| site.volts = [204.0; 3]), &["voltage"]),
    ];
    for (site, expected) in cases {
        assert_eq!(alarms(&inspect(DUCA_LCD, site.clone())), expected);
        assert_eq!(alarms(&inspect(MF9, site)), expected);
    }
    assert!(matches!(
        status(&inspect(MF9, steady(|site| site.amps = [90.0, 25.0, 20.0])), "current-balance"),
        Status::Found(_)
    ));
    let distorted = inspect(MF9, Site::new(Scenario::DistortedLoad, 3, false));
    assert_eq!(status(&distorted, "current-thd").finding().unwrap().severity, Severity::Note);
}

#[test]
fn each_odd_register_raises_its_own_alarm() {
    let cases: [(Model, u16, &[u16], &str); 4] = [
        (MF9, 0x1026, &[487], "frequency"),
        (M2M_IO, 0x11A0, &[0, 1], "ratio"),
        (M2M_IO, 0x1028, &[0, 9000], "power"),
        (DUCA_LCD, 105, &[0, 1234], "energy"),
    ];
    for (model, address, forced, expected) in cases {
        let checks = inspect_edited(model, steady(|site| site.amps = [4.0; 3]), 400, |start, words| {
            for (word, forced) in words.iter_mut().skip(usize::from(address.wrapping_sub(start))).zip(forced)
            {
                *word = *forced;
            }
        });
        assert_eq!(alarms(&checks), [expected]);
    }
}

#[test]
fn a_passing_fault_never_shows() {
    let (mut rig, mut meter) = (Rig::new(Line::new(1)), simulated(1, M2M_IO));
    rig.line.attach(Scripted(ms(20), move |now: Timestamp, query: &Query| {
        meter.instrument.site.inputs[1].1 = (now - START).as_secs() % 10 < 3;
        meter.answer(now, query)
    }));
    rig.watch(1);
    for _ in 0..120 {
        rig.run(SECOND);
        rig.station.inspect(rig.now, &Answers::default());
        assert!(
            rig.station.meters[&UnitId(1)]
                .inspector
                .checks()
                .all(|check| check.id != "cts" || check.finding().is_none())
        );
    }
}

#[test]
fn absolute_harmonics_follow_the_manuals_formula_and_a_mismatch_is_noticed() {
    let mut readout = Readout::new(meter(DUCA_LCD));
    // α = 362 039 (0x0005 8637) and |3000 − 4000j| = 5000: 5000 × 362 039 / (√2 × 256 × 10⁵) = 50.0 A.
    readout.absorb(START, Span::holding(Address(1599), 6), &[0x0005, 0x8637, 0, 0, 3000, (-4000i16) as u16]);
    for (hundredths, mismatched) in [(5100, false), (510, true)] {
        readout.absorb(START, Span::holding(Address(19), 2), &[0, hundredths]);
        let meter = Electrical::new(&readout, START, SECOND);
        assert!((meter.harmonic(Quantity::Current, Phase::L1, 1).unwrap() - 50.0).abs() < 0.001);
        assert_eq!(meter.harmonic_mismatch(Quantity::Current, Phase::L1).is_some(), mismatched);
    }
}

/// The checks of a meter that has sent these words, from a wire address, for some seconds.
fn inspect_words(model: Model, start: u16, words: &[u16]) -> Vec<Check> {
    let (mut readout, mut inspector) = (Readout::new(meter(model)), Inspector::default());
    for now in [0, 3, 6].map(|second| START + crate::time::secs(second)) {
        readout.absorb(now, Span::holding(Address(start), words.len() as u16), words);
        inspector.update(Electrical::new(&readout, now, SECOND), Told::default());
    }
    inspector.checks().cloned().collect()
}

#[test]
fn distortion_does_not_pass_while_a_phase_has_no_reading() {
    let thd = |words: &[u16]| status(&inspect_words(MF9, 0x104A, words), "voltage-thd");
    assert_eq!(thd(&[20, 20, 20]), Status::Passed(None));
    assert!(matches!(thd(&[20, 20]), Status::Unchecked(_)));
    assert_eq!(thd(&[20, 120]), Status::Watching, "an excess is suspected all the same");
}

#[test]
fn impossible_readings_blame_the_model_and_not_the_wiring() {
    let checks = inspect_words(M2M_IO, 0x1002, &[0x4242; 6]);
    assert_eq!(alarms(&checks), ["sense"]);
    assert!(checks.iter().all(|check| !check.status.is_passed()));
}

#[test]
fn a_silent_meter_keeps_its_findings_and_passes_nothing() {
    let mut rig = Rig::new(Line::new(1));
    rig.line.attach(SimulatedMeter::new(UnitId(1), meter(M2M_IO), Site::new(Scenario::ReversedCt, 1, false)));
    rig.watch(1);
    let checks_after = |rig: &mut Rig, seconds| {
        for _ in 0..seconds {
            rig.run(SECOND);
            rig.station.inspect(rig.now, &Answers::default());
        }
        rig.station.meters[&UnitId(1)].inspector.checks().cloned().collect::<Vec<_>>()
    };
    assert_eq!(status(&checks_after(&mut rig, 10), "phases"), Status::Passed(None));
    rig.line.faults.insert(crate::sim::Fault::Lost, 1.0);
    let checks = checks_after(&mut rig, 60);
    assert_eq!(alarms(&checks), ["cts"]);
    assert!(checks.iter().all(|check| !check.status.is_passed()));
}
