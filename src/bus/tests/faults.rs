use super::devices::{stamp, stamping};
use crate::bus::*;
use crate::record::{Station, Update};
use crate::sim::{Device, Fault, Line};
use crate::testing::*;
use crate::time::{SECOND, ms, secs};
use meterscope_modbus::{Address, Exception, FrameKind, Query, Reply, Request, Span, Timestamp, UnitId};
use meterscope_profiles::Quality;
use std::time::Duration;
use strum::VariantArray;

fn stamping_rig(seed: u64, units: &[u8]) -> Rig {
    let mut rig = Rig::new(Line::new(seed));
    rig.command(Command::SetInterval(Duration::ZERO));
    rig.command(Command::Focus(Focus { everything: true, ..Focus::default() }));
    for unit in units {
        rig.line.attach(stamping(*unit));
        rig.watch(*unit);
    }
    rig
}

/// Fails on words that the device did not hold at that address since a second before the request.
fn assert_true_words(station: &Station, event: &Event, update: Update) {
    let (Event::Frame(frame), Some((unit, span))) = (event, update.values) else { return };
    let Some(readout) = station.readout(unit).filter(|_| span.count > 2) else { return };
    for index in readout.meter().within(span) {
        for (address, word) in (readout.meter().registers[index].address().0..).zip(readout.raw_words(index))
        {
            let age = stamp(unit.0, address, frame.at).wrapping_sub(*word);
            assert!(
                u128::from(age) <= update.delay.unwrap().as_millis() / 100 + 13,
                "unit {unit}, address {address}, at {} ms: {word:04X}",
                (frame.at - START).as_millis()
            );
        }
    }
}

/// Whether each of the 82 measures has arrived since `since`.
fn all_arrived(rig: &Rig, unit: u8, since: Timestamp) -> bool {
    rig.station
        .readout(UnitId(unit))
        .is_some_and(|readout| (0..82).all(|index| readout.reading(index, rig.now, SECOND).at >= since))
}

#[test]
fn each_fault_alone_loses_no_value_and_gives_no_wrong_one() {
    for fault in Fault::VARIANTS
        .iter()
        .copied()
        .filter(|fault| ![Fault::SwappedWires, Fault::SecondMaster].contains(fault))
    {
        let mut rig = stamping_rig(3, &[31]);
        rig.line.faults.insert(fault, fault.usual_chance());
        for window in 0..20 {
            let since = rig.now;
            rig.run_observing(secs(20), assert_true_words);
            assert!(all_arrived(&rig, 31, since), "{fault:?}, window {window}");
        }
    }
}

/// The device swallows one reply, and gives it in place of the next that has the same length.
#[test]
fn a_reply_that_waits_for_a_request_of_its_length_is_never_used() {
    for swallowed in 5..12 {
        let mut rig = stamping_rig(1, &[]);
        let (mut device, mut asked, mut withheld) = (stamping(31), 0, None::<Reply>);
        rig.line.attach(Scripted(ms(20), move |now, query: &Query| {
            let reply = device.answer(now, query)?;
            asked += 1;
            if asked == swallowed {
                withheld = Some(reply);
                return None;
            }
            withheld
                .take_if(|old| old.encode(UnitId(31), 3).len() == reply.encode(UnitId(31), 3).len())
                .or(Some(reply))
        }));
        rig.watch(31);
        rig.run_observing(secs(240), assert_true_words);
        assert!(all_arrived(&rig, 31, rig.now - secs(2)));
    }
}

/// This meter reads one value at a time, so every reply has the same length.
#[test]
fn late_replies_do_not_shift_the_values_of_a_meter_with_one_reply_length() {
    let mut rig = Rig::new(Line::new(5));
    let mut meter = simulated(3, ("ducati", 9, 106));
    rig.line.attach(Scripted(ms(20), move |now, query: &Query| match query.request {
        Request::Read(span) if span.count == 2 && span.start > Address(1) => {
            Some(Reply::Words(vec![0, span.start.0]))
        }
        _ => meter.answer(now, query),
    }));
    rig.line.faults.insert(Fault::Late, 0.1);
    rig.watch(3);
    let mut checked = 0;
    rig.run_observing(secs(600), |station, _, update| {
        if let (Some((_, span)), Some(readout)) =
            (update.values.filter(|(_, span)| span.start > Address(1)), station.readout(UnitId(3)))
        {
            assert_eq!(readout.raw_words(readout.meter().index_at(span.start).unwrap()), [0, span.start.0]);
            checked += 1;
        }
    });
    assert!(checked > 500 && rig.frames(FrameKind::Late).count() > 50, "{checked}");
}

#[test]
fn two_meters_that_always_both_answer_give_no_good_value() {
    let mut rig = stamping_rig(1, &[31]);
    rig.line.faults.insert(Fault::Twin, 1.0);
    for _ in 0..600 {
        rig.run(ms(100));
        assert!(!rig.is_good(31, 0x1000));
    }
    assert!(rig.station.health.advice(rig.now).iter().any(|advice| advice.id == "twins"));
}

#[test]
fn a_needed_pause_and_a_slow_meter_are_learnt() {
    for fault in [Fault::NeedsPause, Fault::Slow] {
        let mut rig = stamping_rig(1, &[31]);
        rig.run(secs(5));
        rig.line.faults.insert(fault, 1.0);
        rig.run(secs(20));
        rig.events.clear();
        rig.run(secs(30));
        assert_eq!(rig.frames(FrameKind::NoReply).count(), 0, "{fault:?}");
        assert!(all_arrived(&rig, 31, rig.now - secs(5)));
    }
}

#[test]
fn replies_lost_at_random_do_not_teach_a_long_pause() {
    for seed in 0..8 {
        let mut rig = stamping_rig(seed, &[31]);
        rig.line.faults.insert(Fault::Lost, 0.3);
        rig.run(secs(600));
        let pause = rig.station.meters[&UnitId(31)].status.pause_ms;
        assert!(pause <= 25, "seed {seed}: {pause} ms");
    }
}

#[test]
fn the_users_pause_and_timeout_are_kept_from_the_first_request() {
    let mut rig = stamping_rig(1, &[]);
    rig.line.attach(super::devices::delayed(stamping(31), ms(1800)));
    rig.line.faults.insert(Fault::NeedsPause, 1.0);
    rig.command(Command::Watch(MeterSpec {
        timeout_ms: Some(2000),
        pause_ms: Some(21),
        ..MeterSpec::unit(UnitId(31))
    }));
    rig.run(secs(30));
    assert_eq!(rig.frames(FrameKind::NoReply).count(), 0);
    assert!(all_arrived(&rig, 31, START + Duration::from_micros(1)));
}

#[test]
fn unplugging_makes_readings_stale_and_replugging_brings_them_back() {
    for moment in (0..500).step_by(50) {
        let mut rig = Rig::watching(&[(3, DUCA_LCD), (31, M2M_IO)]);
        rig.run(secs(5) + ms(moment));
        assert!(rig.is_good(3, 17));
        rig.bus.closed(rig.now);
        rig.run(ms(1));
        assert_eq!(rig.reading(3, 17).unwrap().quality, Quality::Stale);
        assert_eq!(rig.presence(31), Some(Presence::Offline));
        rig.run(secs(5));
        rig.bus.opened(rig.now, rig.bus.line());
        rig.run_until(ms(1500), |rig| rig.is_good(3, 17) && rig.is_good(31, 0x1000));
    }
}

#[test]
fn another_master_silences_us_until_it_stops() {
    let mut rig = stamping_rig(1, &[31]);
    rig.command(Command::SetInterval(SECOND));
    rig.run(secs(3));
    rig.line.second_master =
        vec![Query { unit: UnitId(31), request: Request::Read(Span::holding(Address(0x1000), 8)) }];
    rig.line.faults.insert(Fault::SecondMaster, 1.0);
    rig.run_until(secs(3), |rig| rig.events.iter().any(|(_, event)| *event == Event::OtherMaster(true)));
    rig.events.clear();
    rig.run_observing(secs(60), assert_true_words);
    assert_eq!(rig.sent(), []);
    assert!(rig.is_good(31, 0x1000) && !rig.is_good(31, 0x1010), "only what passes is live");
    rig.line.faults.clear();
    rig.run_until(secs(7), |rig| rig.is_good(31, 0x1010));
}

/// The meter misses our request, and answers another master's, which reaches us as junk.
#[test]
fn a_reply_after_what_may_have_been_another_request_is_not_used_however_prompt() {
    for tardy in [Duration::ZERO, ms(60)] {
        let mut rig = Rig::watching(&[(31, M2M_IO)]);
        rig.run(secs(5) + ms(900));
        rig.line.faults.insert(Fault::Lost, 1.0);
        rig.events.clear();
        rig.run_until(SECOND, |rig| !rig.sent().is_empty());
        let (asked_at, query) = (rig.frames(FrameKind::Request).next().unwrap().at, rig.sent().remove(0));
        let reply = Reply::Words(vec![7; query.request.span().unwrap().count.into()]).encode(UnitId(31), 3);
        rig.bus.receive(rig.now, &bytes("4C C4 54 02 B0 DA 38 96 11"));
        let ends_at = asked_at + rig.bus.line().wire_time(8 + reply.len()) + ms(20) + tardy;
        rig.now = ends_at;
        rig.bus.receive(ends_at, &reply);
        rig.run(ms(200));
        assert!(rig.frames(FrameKind::AmidNoise).any(|frame| frame.bytes == reply));
    }
}

#[test]
fn settings_that_a_second_reply_made_stale_are_read_again_at_once() {
    let mut rig = Rig::watching(&[(31, M2M_IO)]);
    rig.run(secs(5) + ms(900));
    let reply = rig.frames(FrameKind::Reply).last().unwrap().bytes.clone();
    rig.bus.receive(rig.now, &reply);
    rig.run(ms(10));
    assert!(!rig.is_good(31, 0x11A0));
    rig.run_until(secs(3), |rig| rig.is_good(31, 0x11A0));
}

/// A rig whose meter has just ignored one read, and has been sent the next.
fn after_a_missed_read() -> (Rig, Span) {
    let mut rig = Rig::watching(&[(31, M2M_IO)]);
    rig.run(secs(5) + ms(900));
    rig.line.faults.insert(Fault::Lost, 1.0);
    rig.events.clear();
    rig.run_until(secs(2), |rig| rig.sent().len() == 2);
    let span = rig.sent()[1].request.span().unwrap();
    (rig, span)
}

#[test]
fn a_reply_with_a_tail_of_junk_is_not_used_while_another_is_missing() {
    for (tail, kind) in [("", FrameKind::Reply), ("17 38 E8 3C B9 40 8A 44 19", FrameKind::AmidNoise)] {
        let (mut rig, span) = after_a_missed_read();
        let reply = Reply::Words(vec![7; span.count.into()]).encode(UnitId(31), 3);
        rig.bus.receive(rig.now, &[&reply[..], &bytes(tail)].concat());
        rig.run(ms(300));
        assert!(rig.frames(kind).any(|frame| frame.bytes == reply), "{kind:?}");
    }
}

#[test]
fn a_reply_after_the_wreck_of_our_own_is_not_used() {
    let (mut rig, span) = after_a_missed_read();
    let reply = |word| Reply::Words(vec![word; span.count.into()]).encode(UnitId(31), 3);
    rig.bus.receive(rig.now, &[&reply(1)[..12], &reply(7)].concat());
    rig.run(ms(300));
    assert!(rig.frames(FrameKind::AmidNoise).any(|frame| frame.bytes == reply(7)));
}

/// The exception may be the missed read's, and the reply to this read still on its way.
#[test]
fn a_read_that_is_refused_soon_after_a_miss_has_its_length_avoided() {
    let (mut rig, span) = after_a_missed_read();
    rig.bus.receive(rig.now, &Reply::Words(vec![7; span.count.into()]).encode(UnitId(31), 3));
    rig.run_until(secs(2), |rig| rig.sent().len() == 3);
    let refused = rig.sent()[2].request.span().unwrap();
    rig.bus.receive(rig.now, &Reply::Refused(Exception(6)).encode(UnitId(31), 3));
    rig.line.faults.clear();
    rig.events.clear();
    rig.run(secs(5));
    let counts: Vec<_> = rig.sent().iter().filter_map(|query| Some(query.request.span()?.count)).collect();
    assert!(counts.len() > 5 && !counts.contains(&refused.count), "{refused:?}, then {counts:?}");
}
