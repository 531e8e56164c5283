use super::devices::delayed;
use crate::bus::*;
use crate::sim::{Fault, Line};
use crate::testing::*;
use crate::time::{SECOND, ms, secs};
use meterscope_modbus::{
    Address, Exception, LineSettings, Parity, Query, Reply, Request, Span, Table, UnitId,
};

fn scanning(line: LineSettings, settings: Vec<LineSettings>) -> Rig {
    let mut rig = Rig::new(Line::new(1));
    rig.line.settings = line;
    rig.command(Command::Scan(settings));
    rig
}

fn usual() -> Vec<LineSettings> {
    usual_settings(LineSettings::default())
}

fn finished(rig: &Rig) -> bool {
    rig.scan().is_some_and(|scan| scan.finished)
}

#[test]
fn a_meter_at_a_usual_unit_appears_within_5_s_at_all_15_settings() {
    assert_eq!(usual().len(), 15);
    for line in usual() {
        for (unit, model) in [(31, DUCA_LCD), (1, CONTO), (255, MF9)] {
            let mut rig = scanning(line, usual());
            rig.line.attach(simulated(unit, model));
            rig.run_until(secs(5), |rig| rig.presence(unit).is_some());
            rig.run_until(SECOND, |rig| rig.model(unit).is_some());
            assert_eq!(rig.bus.line(), line);
        }
    }
}

#[test]
fn a_sweep_takes_at_most_20_s_and_finds_slow_meters_by_reads_alone() {
    for baud in [9600, 19200, 115_200] {
        for delay in (40..=300).step_by(13) {
            let line = LineSettings { baud, ..Default::default() };
            let mut rig = scanning(line, vec![line]);
            rig.line.attach(simulated(7, M2M_IO));
            rig.line.attach(delayed(simulated(140, MF9), ms(delay)));
            rig.line.attach(delayed(simulated(254, CONTO), ms(300)));
            rig.run_until(secs(20), finished);

            assert_eq!(rig.scan().unwrap().found, [7, 140, 254].map(UnitId), "{baud} baud, {delay} ms");
            assert!(
                rig.sent().iter().all(|query| matches!(query.request, Request::Read(_) | Request::ReportId))
            );
        }
    }
}

#[test]
fn a_full_line_is_swept_and_named_within_20_s() {
    let mut rig = scanning(LineSettings::default(), usual());
    (1..=32).for_each(|unit| rig.line.attach(simulated(unit, M2M_IO)));
    rig.run_until(secs(20), finished);
    assert!((1..=32).all(|unit| rig.model(unit).is_some()));
}

#[test]
fn an_exception_at_an_odd_unit_and_setting_is_found_in_the_end() {
    let line = LineSettings { baud: 4800, parity: Parity::Odd, stop_bits: 1 };
    let mut rig = scanning(line, usual());
    rig.line.attach(Scripted(ms(20), |_, query: &Query| {
        (query.unit == UnitId(77)).then_some(Reply::Refused(Exception::FUNCTION))
    }));
    rig.run(secs(2));
    let promised = rig.scan().unwrap().seconds_left * SECOND;
    rig.run_until(promised, finished);
    assert_eq!((rig.presence(77), rig.bus.line()), (Some(Presence::Unknown), line));
}

#[test]
fn an_empty_line_takes_as_long_as_promised_and_gets_its_settings_back() {
    let mut rig = scanning(LineSettings::default(), usual());
    rig.line.faults.insert(Fault::Echo, 1.0);
    rig.run(secs(2));
    let promised = rig.scan().unwrap().seconds_left * SECOND;
    let taken = rig.run_until(promised * 11 / 10, finished);
    assert!(taken > promised * 9 / 10);
    assert_eq!((rig.station.meters.len(), rig.bus.line()), (0, LineSettings::default()));
}

#[test]
fn cancelling_keeps_what_was_found() {
    let line = LineSettings { baud: 19200, parity: Parity::Even, stop_bits: 1 };
    let mut rig = scanning(line, usual());
    rig.line.attach(simulated(31, M2M_IO));
    rig.run(secs(4));
    rig.command(Command::StopScan);
    rig.run(ms(200));
    rig.events.clear();
    rig.run(secs(3));
    assert!(rig.is_good(31, 0x1000) && rig.sent().iter().all(|query| query.unit == UnitId(31)));
}

#[test]
fn a_scan_does_not_transmit_over_another_master_at_any_setting() {
    for line in usual() {
        let mut rig = scanning(line, usual());
        rig.line.attach(simulated(5, CONTO));
        rig.line.second_master =
            vec![Query { unit: UnitId(5), request: Request::Read(Span::holding(Address(0x2000), 16)) }];
        rig.line.faults.insert(Fault::SecondMaster, 1.0);
        rig.run(secs(30));
        assert_eq!(rig.sent(), []);
        assert_eq!((rig.bus.line(), rig.presence(5)), (line, Some(Presence::Unknown)));
        rig.line.faults.clear();
        rig.run_until(secs(50), |rig| finished(rig) && rig.is_good(5, 0x2000));
    }
}

#[test]
fn a_meter_that_was_called_at_the_wrong_rate_is_read_as_soon_as_a_scan_finds_it() {
    let mut rig = Rig::watching(&[(31, M2M_IO)]);
    rig.line.settings.baud = 19200;
    rig.run(secs(120));
    assert_eq!(rig.presence(31), Some(Presence::Offline));
    rig.command(Command::Scan(usual()));
    rig.run_until(secs(8), |rig| rig.is_good(31, 0x1000));
    assert!(!finished(&rig));
}

/// With an FTDI's latency.
fn time_to_find(
    line: LineSettings,
    unit: u8,
    device: impl crate::sim::Device + 'static,
) -> std::time::Duration {
    let mut rig = scanning(line, usual());
    rig.line.latency = ms(16);
    rig.line.attach(delayed(device, ms(60)));
    let taken = rig.run_until(secs(60), |rig| rig.presence(unit).is_some());
    rig.run_until(secs(15), |rig| matches!(rig.presence(unit), Some(Presence::Online | Presence::Unknown)));
    rig.run(secs(40));
    assert!(
        matches!(rig.presence(unit), Some(Presence::Online | Presence::Unknown)) && rig.bus.line() == line
    );
    taken
}

#[test]
fn tardy_meters_are_found_where_people_leave_them() {
    let longest = |units: &[u8]| {
        let each = usual().into_iter().flat_map(|line| units.iter().map(move |unit| (line, *unit)));
        each.map(|(line, unit)| time_to_find(line, unit, simulated(unit, CONTO))).max().unwrap()
    };
    let (usual_units, low_units) = (longest(&[31, 1, 255]), longest(&Vec::from_iter(2..=16)));
    println!("{usual_units:?}, {low_units:?}");
    assert!(usual_units < secs(5) && low_units < secs(30));
}

#[test]
fn a_device_with_only_input_registers_is_found() {
    for line in usual() {
        let device = Scripted(ms(60), |_, query: &Query| match query.request {
            Request::Read(span) if query.unit == UnitId(1) && span.table == Table::Input => {
                Some(Reply::Words(vec![0; span.count.into()]))
            }
            _ => None,
        });
        assert!(time_to_find(line, 1, device) < secs(10));
    }
}

#[test]
fn a_meter_that_needs_two_stop_bits_is_found() {
    for (baud, unit) in [(9600, 1), (2400, 7)] {
        time_to_find(LineSettings { baud, parity: Parity::None, stop_bits: 2 }, unit, simulated(unit, CONTO));
    }
}
