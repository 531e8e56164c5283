use crate::bus::Command;
use crate::sim::Fault;
use crate::testing::*;
use crate::time::{SECOND, secs};
use meterscope_modbus::{FrameKind, Query, Request, UnitId};

fn advice(rig: &Rig) -> Vec<&'static str> {
    rig.station.health.advice(rig.now).iter().map(|advice| advice.id).collect()
}

#[test]
fn each_fault_gets_its_advice_first_and_the_advice_ends_with_it() {
    let cases = [
        (Fault::Echo, "echo"),
        (Fault::StrayBytes, "stray-bytes"),
        (Fault::FlippedBit, "crc-errors"),
        (Fault::SwappedWires, "garbage"),
        (Fault::Twin, "twins"),
        (Fault::SecondMaster, "second-master"),
    ];
    for (fault, expected) in cases {
        let mut rig = Rig::watching(&[(31, M2M_IO)]);
        rig.line.second_master = vec![Query { unit: UnitId(31), request: Request::ReportId }];
        rig.run(secs(10));
        assert_eq!(advice(&rig), [""; 0]);
        rig.line.faults.insert(fault, fault.usual_chance());
        rig.run(secs(30));
        assert_eq!(advice(&rig).first(), Some(&expected));
        rig.line.faults.clear();
        rig.run(secs(70));
        assert_eq!(advice(&rig), [""; 0], "{fault:?}");
    }
}

#[test]
fn two_meters_that_talk_over_each_other_are_told_from_a_bad_cable() {
    let mut rig = Rig::watching(&[(31, M2M_IO), (3, DUCA_LCD)]);
    rig.line.attach(simulated(3, DUCA_LCD));
    rig.run(secs(40));
    assert_eq!(rig.station.health.advice(rig.now)[0].title, "Two devices seem to answer at unit 3");
}

#[test]
fn counts_and_delay_are_kept_for_each_unit() {
    let mut rig = Rig::watching(&[(31, M2M_IO)]);
    rig.command(Command::SetInterval(secs(60)));
    rig.watch(9);
    rig.run(secs(10));
    let (live, dead) = (rig.station.health.counts(UnitId(31)), rig.station.health.counts(UnitId(9)));
    // Four reads name it, two of them refused; six read it.
    assert_eq!(
        (live.replies, live.exceptions, live.timeouts, live.mean_delay()),
        (10, 2, 0, Some(crate::time::ms(20)))
    );
    assert!(dead.timeouts >= 3 && dead.replies == 0);
}

#[test]
fn one_damaged_reply_gives_no_advice_but_is_not_a_clean_line() {
    let mut rig = Rig::watching(&[(31, M2M_IO)]);
    rig.run(secs(5));
    assert!(rig.station.health.is_spotless(rig.now));
    rig.line.faults.insert(Fault::FlippedBit, 1.0);
    rig.run_until(secs(2), |rig| !rig.station.health.is_spotless(rig.now));
    rig.line.faults.clear();
    rig.run(secs(50));
    assert!(advice(&rig).is_empty() && !rig.station.health.is_spotless(rig.now));
    rig.run(secs(11));
    assert!(rig.station.health.is_spotless(rig.now));
}

#[test]
fn only_replies_that_are_late_ask_for_a_longer_timeout() {
    for (fault, expected) in [(Fault::FlippedBit, false), (Fault::Late, true)] {
        let mut rig = Rig::watching(&[(31, M2M_IO), (255, MF9)]);
        rig.line.faults.insert(fault, 0.5);
        rig.run(secs(120));
        assert!(rig.frames(FrameKind::Late).count() >= 3);
        assert_eq!(advice(&rig).contains(&"late-replies"), expected, "{fault:?}");
    }
}
