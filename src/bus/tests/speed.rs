//! Rates on the virtual clock. Real time is the benchmark's business.

use super::devices::{delayed, switched};
use crate::bus::*;
use crate::sim::Fault;
use crate::testing::*;
use crate::time::{SECOND, ms, secs};
use meterscope_modbus::{FrameKind, LineSettings, Timestamp};
use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

fn flat_out(rig: &mut Rig) {
    rig.command(Command::SetInterval(Duration::ZERO));
    rig.command(Command::Focus(Focus { everything: true, ..Focus::default() }));
}

fn refresh_starts(rig: &Rig) -> Vec<Timestamp> {
    rig.frames(FrameKind::Request)
        .filter(|frame| frame.bytes[2..4] == [0x10, 0])
        .map(|frame| frame.at)
        .collect()
}

#[test]
fn an_m2m_is_refreshed_at_the_wires_limit() {
    // Five reads of 168 words in all, each with 13 bytes around it, a 20 ms delay and t3.5.
    for (baud, limit) in [(9600, 537_800), (19200, 318_900)] {
        let mut rig = Rig::watching(&[(31, M2M_IO)]);
        rig.line.settings = LineSettings { baud, ..Default::default() };
        rig.command(Command::SetLine(rig.line.settings));
        flat_out(&mut rig);
        rig.run(secs(2));
        rig.events.clear();
        rig.run(secs(120));
        let starts = refresh_starts(&rig);
        let period = (starts[starts.len() - 1] - starts[0]).as_micros() / (starts.len() as u128 - 1);
        assert!((limit..limit + limit / 200).contains(&period), "{period} µs at {baud}");
    }
}

#[test]
fn no_request_follows_a_byte_sooner_than_the_gap() {
    let mut rig = Rig::watching(&[(3, DUCA_LCD), (12, CONTO), (255, MF9)]);
    flat_out(&mut rig);
    rig.line.faults =
        [(Fault::StrayBytes, 0.5), (Fault::Junk, 0.2), (Fault::CutOff, 0.1), (Fault::Echo, 1.0)]
            .into_iter()
            .collect();
    rig.run(secs(120));
    let (mut last_byte, mut requests) = (Timestamp::EPOCH, 0);
    for (_, event) in &rig.events {
        match event {
            Event::Frame(frame) if frame.kind == FrameKind::Request => {
                assert!(frame.at - last_byte >= Duration::from_micros(4011));
                requests += 1;
            }
            Event::Frame(frame) if !frame.bytes.is_empty() => last_byte = last_byte.max(frame.at),
            _ => {}
        }
    }
    assert!(requests > 300);
}

fn line_of_24() -> Rig {
    let mut rig =
        Rig::watching(&(1..=32).filter(|unit| unit % 4 != 0).map(|unit| (unit, M2M_IO)).collect::<Vec<_>>());
    flat_out(&mut rig);
    rig
}

#[test]
fn eight_dead_meters_of_32_cost_less_than_a_tenth_and_are_noticed_within_15_s() {
    let refreshes = |rig: &mut Rig| {
        rig.run(secs(10));
        rig.events.clear();
        rig.run(secs(300));
        refresh_starts(rig).len()
    };
    let alone = refreshes(&mut line_of_24());
    let mut rig = line_of_24();
    let switches: Vec<_> = (1..=8).map(|index| (4 * index, Rc::new(Cell::new(false)))).collect();
    for (unit, powered) in &switches {
        rig.line.attach(switched(simulated(*unit, M2M_IO), powered.clone()));
        rig.watch(*unit);
    }
    let with_dead = refreshes(&mut rig);
    assert!(with_dead * 10 >= alone * 9, "{with_dead} of {alone}");
    for (unit, powered) in switches.iter().chain(&switches) {
        assert_eq!(rig.presence(*unit), Some(Presence::Offline));
        powered.set(true);
        rig.run_until(secs(15), |rig| rig.is_good(*unit, 0x1000));
        powered.set(false);
        rig.run(ms(21_300));
    }
}

#[test]
fn a_slow_meter_is_found_on_a_busy_line() {
    let mut rig = line_of_24();
    rig.line.attach(delayed(simulated(4, M2M_IO), ms(600)));
    rig.watch(4);
    rig.run_until(secs(30), |rig| rig.is_good(4, 0x1000));
}

#[test]
fn all_255_units_are_read_and_stay_good() {
    let mut rig = Rig::watching(&(1..=255).map(|unit| (unit, CONTO)).collect::<Vec<_>>());
    rig.run(secs(120));
    assert!((1..=255).all(|unit| rig.is_good(unit, 0x2000)));
}
