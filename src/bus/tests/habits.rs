//! Devices as they are: odd replies, needed pauses, and refused blocks.

use super::devices::Mangling;
use crate::analysis::oddity;
use crate::bus::*;
use crate::sim::{Device, Line};
use crate::testing::*;
use crate::time::{ms, secs};
use meterscope_modbus::{
    Address, Exception, FrameKind, Outcome, Query, Reply, Request, Timestamp, UnitId, seal,
};
use std::cell::Cell;
use std::rc::Rc;

fn advice(rig: &Rig) -> Vec<&'static str> {
    rig.station.health.advice(rig.now).iter().map(|advice| advice.id).collect()
}

/// It holds zeros everywhere, and sends what `mangle` makes of each reply.
fn odd_device(mangle: fn(Vec<u8>) -> Vec<u8>) -> Rig {
    let mut rig = Rig::new(Line::new(1));
    let device = Scripted(ms(20), |_, query: &Query| match query.request {
        _ if query.unit != UnitId(12) => None,
        Request::Read(span) if span.start < Address(100) => Some(Reply::Words(vec![0; span.count.into()])),
        Request::ReportId => Some(Reply::Id(vec![0x47, 0xFF, 0x10, 0x20, 0x30])),
        _ => Some(Reply::Refused(Exception::ADDRESS)),
    });
    rig.line.attach(Mangling(device, mangle));
    rig
}

#[test]
fn a_reply_that_breaks_the_standard_is_shown_and_never_blamed_on_the_wiring() {
    type Mangle = fn(Vec<u8>) -> Vec<u8>;
    let cases: [(Mangle, &str, &str); 4] = [
        (
            |frame| if frame[1] == 4 { bytes("0C 04 04 00 02 81 7C") } else { frame },
            "0C 04 00 33 00 01",
            "four bytes a register",
        ),
        (
            |frame| if frame[1] == 0x11 { [&frame[..2], &frame[3..]].concat() } else { frame },
            "0C 11",
            "count is missing",
        ),
        (
            |frame| if frame[1] == 3 { [&frame[..2], &[0], &frame[2..]].concat() } else { frame },
            "0C 03 00 00 00 02",
            "takes two bytes",
        ),
        (
            |frame| if frame[1] > 0x80 { vec![frame[0], 0x86, frame[2]] } else { frame },
            "0C 03 10 00 00 02",
            "function byte 86 in place of 83",
        ),
    ];
    for (mangle, request, words) in cases {
        let mut rig = odd_device(mangle);
        rig.command(Command::Scan(vec![Default::default()]));
        rig.run(secs(40));
        for _ in 0..30 {
            rig.run(secs(1));
            assert_eq!(rig.presence(12), Some(Presence::Unknown), "{words}");
            assert!(advice(&rig).iter().all(|id| *id == "odd-replies"), "{words}: {:?}", advice(&rig));
        }
        let query = Query::decode(&seal(bytes(request))).unwrap();
        rig.command(Command::Run(Script {
            id: 1,
            steps: vec![Step { query: query.clone(), role: Role::Read }],
        }));
        rig.run_until(secs(5), |rig| rig.report().is_some());
        let Some(Outcome::Odd(frame)) = &rig.report().unwrap().outcomes[0] else {
            panic!("{:?}", rig.report())
        };
        assert!(oddity(Some(&query), frame).contains(words), "{}", oddity(Some(&query), frame));
    }
}

#[test]
fn a_meter_that_drops_out_when_hurried_gets_its_rest() {
    for (needs, outage) in [(500, 3000), (500, 2000), (300, 0), (900, 5000), (700, 1000)] {
        let (mut rig, mut meter) = (Rig::watching(&[(31, M2M_IO)]), simulated(12, CONTO));
        let (mut asked_at, mut deaf_until) = (Timestamp::EPOCH, Timestamp::EPOCH);
        rig.line.attach(Scripted(ms(20), move |now, query: &Query| {
            if query.unit != UnitId(12) || now < deaf_until {
                return None;
            }
            if now < std::mem::replace(&mut asked_at, now) + ms(needs) {
                deaf_until = now + ms(outage);
                return None;
            }
            meter.answer(now, query)
        }));
        rig.watch(12);
        if outage == 0 {
            // Only a meter that is polled flat out, and alone, is hurried often enough to learn from.
            rig.command(Command::Forget(UnitId(31)));
            rig.command(Command::SetInterval(ms(0)));
        }
        let taken = rig.run_until(secs(45), |rig| rig.is_good(12, 0x2000));
        println!("{needs} ms, {outage} ms: read after {taken:?}");
        rig.run(secs(180));
        rig.events.clear();
        rig.run(secs(120));
        assert_eq!(rig.frames(FrameKind::NoReply).count(), 0, "{needs} ms, {outage} ms");
        assert!(rig.is_good(12, 0x2000) && (outage == 0 || rig.is_good(31, 0x1000)));
        assert_eq!(advice(&rig), ["pause"]);
    }
}

#[test]
fn a_meter_that_is_deaf_after_its_neighbour_gets_a_pause_there_alone() {
    let (mut rig, spoke_at) = (Rig::new(Line::new(1)), Rc::new(Cell::new(Timestamp::EPOCH)));
    let (mut first, mut second, heard_at) = (simulated(1, CONTO), simulated(2, DUCA_LCD), spoke_at.clone());
    rig.line.attach(Scripted(ms(20), move |now, query: &Query| {
        let reply = first.answer(now, query)?;
        spoke_at.set(now + ms(20) + ms(reply.encode(query.unit, 3).len() as u64));
        Some(reply)
    }));
    rig.line.attach(Scripted(ms(20), move |now, query: &Query| {
        second.answer(now, query).filter(|_| now > heard_at.get() + ms(68))
    }));
    rig.command(Command::SetInterval(ms(0)));
    [1, 2].into_iter().for_each(|unit| rig.watch(unit));
    rig.run(secs(25));
    rig.events.clear();
    rig.run(secs(30));
    assert_eq!((rig.frames(FrameKind::NoReply).count(), advice(&rig)), (0, vec!["pause"]));
    let peer_pauses = [1, 2].map(|unit| rig.station.meters[&UnitId(unit)].status.pause_ms);
    assert_eq!(peer_pauses, [0, 110]);
}

#[test]
fn a_refused_block_costs_few_requests_and_starves_nobody() {
    for refused in [1600..u16::MAX, 1000..1700, 40..100] {
        let (mut rig, mut meter, block) =
            (Rig::watching(&[(31, M2M_IO)]), simulated(3, DUCA_LCD), refused.clone());
        let touches = |block: &std::ops::Range<u16>, start: u16, count: u16| {
            start < block.end && block.start < start + count
        };
        rig.line.attach(Scripted(ms(20), move |now, query: &Query| match query.request.span() {
            Some(span) if query.unit == UnitId(3) && touches(&block, span.start.0, span.count) => {
                Some(Reply::Refused(Exception::ADDRESS))
            }
            _ => meter.answer(now, query),
        }));
        rig.watch(3);
        rig.run(secs(1));
        rig.command(Command::Focus(Focus { everything: true, ..Focus::default() }));
        rig.run(secs(30));
        let refusals = rig.frames(FrameKind::Reply).filter(|frame| frame.bytes[1] > 0x80).count();
        let polls: Vec<_> =
            rig.frames(FrameKind::Reply).filter(|frame| frame.bytes[0] == 31).map(|frame| frame.at).collect();
        let longest_wait = polls.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap();
        println!("{refused:?}: {refusals} refusals, {longest_wait:?}");
        assert!(refusals < 50 && longest_wait < secs(4));
        let readout = rig.station.readout(UnitId(3)).unwrap();
        for (index, register) in readout.meter().registers.iter().enumerate() {
            let is_refused = touches(&refused, register.span.start.0, register.span.count);
            assert_eq!(readout.raw_words(index).is_empty(), is_refused, "{}", register.address());
        }
    }
}
