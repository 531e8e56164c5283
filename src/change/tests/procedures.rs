use super::*;
use crate::bus::Halt;
use crate::hex_text;
use crate::sim::{Device, Fault, Line};
use crate::time::{ms, secs};
use crate::wording::MeterWords;
use Verdict::*;
use meterscope_modbus::{Address, Exception, FrameKind, Query, Reply, Request, UnitId};
use std::time::Duration;

fn verdict(rig: &mut Rig, unit: u8, change: Change) -> Verdict {
    let procedure = prepare(rig, unit, change).unwrap();
    carry_out(rig, &procedure)[0].verdict
}

/// The write frames that really went out, without their CRC unless the manual prints it.
fn written(rig: &Rig, with_crc: bool) -> Vec<String> {
    let frames = rig.sent().into_iter().filter(|query| query.request.is_write()).map(|query| query.encode());
    frames.map(|frame| hex_text::bytes(&frame[..frame.len() - if with_crc { 0 } else { 2 }])).collect()
}

/// A meter whose answer to writes is decided by `on_write`, and which takes them only if `takes`.
fn unruly(model: Model, takes: bool, on_write: fn(Option<Reply>) -> Option<Reply>) -> Rig {
    let (mut rig, mut meter, mut decoy) =
        (Rig::new(Line::new(1)), simulated(31, model), simulated(31, model));
    rig.line.attach(Scripted(ms(20), move |now, query: &Query| match query.request.is_write() {
        true => on_write(if takes { &mut meter } else { &mut decoy }.answer(now, query)),
        false => meter.answer(now, query),
    }));
    rig.watch(31);
    rig
}

#[test]
fn the_bytes_are_those_of_the_manuals_examples() {
    let smart_96 = ("ducati", 15, 101);
    let examples = [
        (SMART_PIU, "mix-1", 106, "1F 06 00 11 00 6A 5A 5E", Confirmed),
        (SMART_PIU, "menu-lock", 1, "1F 06 00 0F 00 01 7B B7", Unverified),
        (smart_96, "output-1", 1, "1F 05 00 04 FF 00 CE 45", Confirmed),
        (M2M_IO, "ct-ratio", 100, "1F 10 11 A0 00 02 04 00 00 00 64 58 44", Confirmed),
    ];
    for (model, id, value, frame, expected) in examples {
        let mut rig = ready(&[(31, model)]);
        assert_eq!(verdict(&mut rig, 31, set(model, &[(id, value)])), expected, "{id}");
        assert_eq!(written(&rig, true), [frame]);
    }
}

#[test]
fn every_command_sends_the_manuals_words_and_is_verified_where_it_can_be() {
    let key = "01 10 27 00 00 01 02 5A A5";
    let commands: [(Model, &str, &[&str], Verdict); 14] = [
        (DUCA_LCD, "Reset demand", &["01 06 00 07 00 05"], Confirmed),
        (DUCA_LCD, "Reset energies", &["01 06 00 07 00 0A"], Confirmed),
        (M2M_IO, "energy", &["01 10 11 B0 00 02 04 11 B0 55 AA"], Confirmed),
        (M2M_IO, "maximum", &["01 10 11 B2 00 02 04 11 B2 55 AA"], Confirmed),
        (M2M_IO, "demand", &["01 10 11 B4 00 02 04 11 B4 55 AA"], Confirmed),
        (CONTO, "partial", &["01 10 00 C8 00 01 02 00 01"], Confirmed),
        (CONTO, "hour", &["01 10 00 C8 00 01 02 00 08"], Confirmed),
        (MF9, "hour", &[key, "01 10 24 00 00 01 02 00 01"], Confirmed),
        (MF9, "peak demand", &[key, "01 10 24 00 00 01 02 00 02"], Confirmed),
        (MF9, "maximum voltages", &[key, "01 10 24 00 00 01 02 00 04"], Confirmed),
        (MF9, "maximum currents", &[key, "01 10 24 00 00 01 02 00 08"], Confirmed),
        (MF9, "minimum", &[key, "01 10 24 00 00 01 02 00 10"], Confirmed),
        (MF9, "Save", &[key, "01 10 26 00 00 01 02 00 00"], Unverified),
        (MF9, "Revert", &[key, "01 10 28 00 00 01 02 00 00"], Unverified),
    ];
    for (model, name, frames, expected) in commands {
        let mut rig = ready(&[(1, model)]);
        let procedure = prepare(&mut rig, 1, command(model, name)).unwrap();
        assert_eq!(procedure.erases_energy, name.contains("energ") || name == "partial", "{name}");
        assert!(!procedure.erases_energy || procedure.lost.iter().any(|(_, value)| value.ends_with("kWh")));
        assert_eq!(carry_out(&mut rig, &procedure)[0].verdict, expected, "{name}");
        assert_eq!(written(&rig, false), frames);
    }
}

#[test]
fn limits_follow_model_and_firmware() {
    let limits = [
        (("ducati", 9, 200), 1000, 400),
        (("ducati", 15, 101), 1000, 500),
        (("ducati", 20, 311), 1000, 500),
        (("ducati", 20, 312), 1250, 500),
        (DUCA_LCD, 2000, 600),
        (DMTME, 1250, 500),
        (M2M_IO, 2000, 600),
    ];
    for (model, ct, vt) in limits {
        let rig = ready(&[(1, model)]);
        for (id, most) in [("ct-ratio", ct), ("vt-ratio", vt)] {
            let allowed = |value| Order::new(&rig.station, UnitId(1), set(model, &[(id, value)])).is_ok();
            assert_eq!([0, 1, most, most + 1].map(allowed), [false, true, true, false], "{model:?} {id}");
        }
    }
    let rig = ready(&[(1, DUCA_LCD), (2, MF9)]);
    let raw = |unit, request| Order::new(&rig.station, unit, Change::Raw(request)).err().unwrap_or_default();
    assert!(raw(UnitId(1), Request::WriteRegister(Address(7), 15)).contains("only these values: 5, 10"));
    assert!(raw(UnitId(1), Request::WriteRegister(Address(151), 2001)).contains("1 to 2000"));
    assert!(raw(UnitId(0), Request::WriteRegister(Address(7), 10)).contains("one unit at a time"));
    assert!(raw(UnitId(2), Request::WriteRegisters(Address(0x200A), vec![1])).contains("written whole"));
}

#[test]
fn a_block_is_written_once_whole_and_after_its_key_with_no_poll_between() {
    let mut rig = ready(&[(255, MF9), (3, DUCA_LCD)]);
    rig.command(Command::SetInterval(Duration::ZERO));
    let procedure =
        prepare(&mut rig, 255, set(MF9, &[("averaging-period", 3), ("custom-line-1", 10)])).unwrap();
    assert!(carry_out(&mut rig, &procedure).iter().all(|finding| finding.verdict == Confirmed));
    let planned: Vec<_> = procedure.steps.iter().map(|step| step.query.clone()).collect();
    assert!(rig.sent().windows(planned.len()).any(|run| run == planned));
    let block =
        Request::WriteRegisters(Address(0x2000), vec![5, 5, 5, 5, 5, 0, 5, 5, 5, 5, 3, 0, 0, 0, 10, 5]);
    let writes: Vec<_> = planned.into_iter().map(|query| query.request).filter(Request::is_write).collect();
    assert_eq!(writes, [Request::WriteRegisters(Address(0x2700), vec![0x5AA5]), block]);
}

#[test]
fn a_change_is_unsaved_until_it_is_saved_or_reverted() {
    let (mut rig, mut log) = (ready(&[(1, MF9)]), WriteLog::default());
    let mut apply = |change| {
        let procedure = prepare(&mut rig, 1, change).unwrap();
        let findings = carry_out(&mut rig, &procedure);
        log.note(rig.now, false, &procedure, &findings);
        rig.run(secs(3));
        (rig.reading(1, 0x100).unwrap().good().unwrap().to_string(), log.is_unsaved(|_| true))
    };
    assert_eq!(apply(set(MF9, &[("ct-ratio", 60)])), ("60".into(), true));
    assert_eq!(apply(command(MF9, "Save")), ("60".into(), false));
    assert_eq!(apply(set(MF9, &[("ct-ratio", 80)])), ("80".into(), true));
    assert_eq!(apply(command(MF9, "hour")), ("80".into(), true));
    assert_eq!(apply(command(MF9, "Revert")), ("60".into(), false));
}

#[test]
fn an_echo_is_no_acknowledgement_and_an_acknowledgement_is_no_proof() {
    let mut deaf = unruly(SMART_PIU, false, |_| None);
    deaf.line.faults.insert(Fault::Echo, 1.0);
    let mut deaf = unlocked(deaf);
    for (id, expected) in [("ct-ratio", NotTaken), ("output-1", NotTaken), ("menu-lock", Unverified)] {
        let procedure = prepare(&mut deaf, 31, set(SMART_PIU, &[(id, 1)])).unwrap();
        let finding = carry_out(&mut deaf, &procedure).remove(0);
        assert_eq!((finding.verdict, finding.acknowledged), (expected, false), "{id}");
        assert_eq!(written(&deaf, true).len(), 1, "it was repeated");
    }
    let mut liar = unlocked(unruly(SMART_PIU, false, |reply| reply));
    assert_eq!(verdict(&mut liar, 31, set(SMART_PIU, &[("ct-ratio", 1)])), NotTaken);
    assert_eq!(verdict(&mut liar, 31, command(SMART_PIU, "energies")), NotTaken);
    let mut mute = unlocked(unruly(SMART_PIU, true, |_| None));
    assert_eq!(verdict(&mut mute, 31, set(SMART_PIU, &[("ct-ratio", 1)])), Confirmed);
}

#[test]
fn a_write_whose_key_is_not_acknowledged_is_not_sent() {
    let mut rig = unlocked(unruly(MF9, true, |_| None));
    assert_eq!(verdict(&mut rig, 31, set(MF9, &[("ct-ratio", 7)])), NotTaken);
    assert_eq!(written(&rig, false), ["1F 10 27 00 00 01 02 5A A5"]);
}

#[test]
fn an_output_held_by_an_alarm_is_not_taken() {
    let (mut rig, mut meter) = (Rig::new(Line::new(1)), simulated(1, DUCA_LCD));
    meter.alarms[1] = true;
    rig.line.attach(meter);
    rig.watch(1);
    assert_eq!(verdict(&mut unlocked(rig), 1, set(DUCA_LCD, &[("output-2", 0)])), NotTaken);
}

#[test]
fn an_address_must_be_free_and_the_meter_is_followed_to_it() {
    let mut rig = ready(&[(3, DUCA_LCD), (4, CONTO)]);
    rig.line.attach(simulated(9, MF9));
    assert!(prepare(&mut rig, 3, set(DUCA_LCD, &[("unit-address", 4)])).is_err());
    assert_eq!(verdict(&mut rig, 3, Change::Raw(Request::WriteRegister(Address(13), 9))), NotTaken);
    assert_eq!((rig.report().unwrap().halt, written(&rig, true).len()), (Some(Halt::Occupied), 0));
    let procedure = prepare(&mut rig, 3, set(DUCA_LCD, &[("unit-address", 10)])).unwrap();
    assert_eq!(carry_out(&mut rig, &procedure)[0].consequence, Some(Consequence::Moved(UnitId(10))));
}

#[test]
fn nothing_is_written_if_the_value_changed_after_it_was_shown() {
    let mut rig = ready(&[(1, MF9)]);
    let stale = prepare(&mut rig, 1, set(MF9, &[("wiring", 3)])).unwrap();
    assert_eq!(verdict(&mut rig, 1, set(MF9, &[("averaging-period", 2)])), Confirmed);
    assert_eq!(carry_out(&mut rig, &stale)[0].verdict, NotTaken);
    assert_eq!((rig.report().unwrap().halt, written(&rig, true).len()), (Some(Halt::Changed), 0));
}

#[test]
fn after_a_ratio_change_no_reading_has_the_old_scale() {
    for (model, current, power) in [(DUCA_LCD, 19, 33), (MF9, 0x1006, 0x1014)] {
        let mut rig = ready(&[(1, model)]);
        let values =
            |rig: &Rig| [current, power].map(|address| rig.reading(1, address).unwrap().value.number());
        let old = values(&rig).map(Option::unwrap);
        let ratio = if model == MF9 { 6000 } else { 400 };
        let procedure = prepare(&mut rig, 1, set(model, &[("ct-ratio", ratio)])).unwrap();
        start(&mut rig, procedure.steps);
        rig.run_until(SECOND, |rig| !written(rig, true).is_empty());
        for _ in 0..500 {
            for (new, old) in values(&rig).into_iter().zip(old).filter_map(|(new, old)| Some((new?, old))) {
                let growth: u16 = (new / old * rust_decimal::Decimal::from(40)).try_into().unwrap();
                assert!(growth.abs_diff(ratio) < ratio / 5, "{old} became {new}");
            }
            rig.run(ms(10));
        }
        assert!(rig.is_good(1, current) && rig.is_good(1, power));
    }
}

#[test]
fn an_unplug_at_any_moment_never_gives_a_false_verdict_or_a_second_write() {
    let mut verdicts = Vec::new();
    for moment in (0..900).step_by(15) {
        let mut rig = ready(&[(1, MF9)]);
        let procedure = prepare(&mut rig, 1, set(MF9, &[("ct-ratio", 77)])).unwrap();
        start(&mut rig, procedure.steps.clone());
        rig.run(ms(moment));
        rig.bus.closed(rig.now);
        let verdict = procedure.judge(Some(&finish(&mut rig)))[0].verdict;
        let sent = written(&rig, true).len();
        rig.bus.opened(rig.now, rig.bus.line());
        rig.command(Command::Unlock);
        rig.run(secs(10));
        assert_eq!(written(&rig, true).len(), sent);
        let taken = rig.reading(1, 0x100).unwrap().good() == Some(77.into());
        assert_ne!(verdict, if taken { NotTaken } else { Confirmed }, "at {moment} ms");
        verdicts.push(verdict);
    }
    assert!([NotTaken, Unverified, Confirmed].iter().all(|verdict| verdicts.contains(verdict)));
}

#[test]
fn a_mix_slot_is_decoded_once_this_program_has_set_it() {
    let mut rig = ready(&[(1, SMART_PIU)]);
    let procedure = prepare(&mut rig, 1, set(SMART_PIU, &[("mix-2", 18)])).unwrap();
    assert_eq!(
        carry_out(&mut rig, &procedure)[0].consequence,
        Some(Consequence::Slot(Address(201), Some(Address(17))))
    );
    rig.command(Command::SlotSet(UnitId(1), Address(201), Some(Address(17))));
    rig.command(Command::Focus(crate::bus::Focus { everything: true, ..Default::default() }));
    rig.run(secs(3));
    let meter = rig.station.readout(UnitId(1)).unwrap().meter();
    assert_eq!(meter.label(meter.index_at(Address(201)).unwrap()), "Mix slot 2: Current, three-phase");
    let [slot, source] = [201, 17].map(|address| rig.reading(1, address).unwrap().good().unwrap());
    assert!((slot - source).abs() < source / rust_decimal::Decimal::TEN);
    assert!(rig.frames(FrameKind::Request).all(|frame| frame.bytes[1] != 0x07));
}

#[test]
fn a_console_write_to_an_unknown_device_is_read_back() {
    let (mut rig, mut held) = (Rig::new(Line::new(1)), 1);
    rig.line.attach(Scripted(ms(20), move |_, query: &Query| match query.request {
        Request::WriteRegister(address, value) => {
            held = value.min(100);
            Some(Reply::Written(address, value))
        }
        _ => Some(Reply::Words(vec![held])),
    }));
    let mut rig = unlocked(rig);
    assert_eq!(verdict(&mut rig, 9, Change::Raw(Request::WriteRegister(Address(5), 50))), Confirmed);
    assert_eq!(verdict(&mut rig, 9, Change::Raw(Request::WriteRegister(Address(5), 500))), NotTaken);
    assert_eq!(verdict(&mut rig, 0, Change::Raw(Request::WriteRegister(Address(5), 7))), Unverified);
}

#[test]
fn nothing_is_written_to_a_meter_of_another_make_than_the_chosen_one() {
    let mut rig = Rig::watching(&[]);
    rig.line.attach(simulated(5, MF9));
    rig.watch_as(5, "abb-m2m", Some(M2M_IO.1), None);
    let mut rig = unlocked(rig);
    for change in [set(M2M_IO, &[("ct-ratio", 60)]), Change::Command(0)] {
        let refusal = prepare(&mut rig, 5, change).err();
        assert_eq!(refusal.as_deref(), Some("Unit 5 is not the chosen model, but Schrack MF9."));
    }
}

#[test]
fn the_read_back_outweighs_an_exception() {
    type Answer = fn(Option<Reply>) -> Option<Reply>;
    let accepted: Answer = |_| Some(Reply::Refused(Exception::ACCEPTED));
    let busy: Answer = |_| Some(Reply::Refused(Exception::BUSY));
    let failed: Answer = |_| Some(Reply::Refused(Exception(4)));
    let cases = [
        (accepted, true, Confirmed),
        (accepted, false, Unverified),
        (busy, false, NotTaken),
        (failed, true, Confirmed),
        (failed, false, NotTaken),
    ];
    for (index, (answer, takes, expected)) in cases.into_iter().enumerate() {
        for change in [set(M2M_IO, &[("ct-ratio", 100)]), command(M2M_IO, "energy")] {
            let mut rig = unlocked(unruly(M2M_IO, takes, answer));
            let procedure = prepare(&mut rig, 31, change).unwrap();
            let finding = &carry_out(&mut rig, &procedure)[0];
            assert_eq!((finding.verdict, finding.was_busy), (expected, index == 2), "case {index}");
            assert_eq!(written(&rig, true).len(), 1);
        }
    }
}
