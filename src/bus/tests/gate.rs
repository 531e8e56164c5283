use crate::bus::*;
use crate::sim::Line;
use crate::testing::*;
use crate::time::{SECOND, ms, secs};
use meterscope_modbus::{Address, FrameKind, LineSettings, Query, Request, Span, UnitId};
use meterscope_profiles::Choice;
use proptest::prelude::*;

fn run(query: Query) -> Command {
    Command::Run(Script { id: 1, steps: vec![Step { query, role: Role::Write }] })
}

fn halt_of(rig: &mut Rig, unit: u8, request: Request) -> Option<Halt> {
    rig.events.clear();
    rig.command(run(Query { unit: UnitId(unit), request }));
    rig.run_until(secs(10), |rig| rig.report().is_some());
    rig.report().unwrap().halt
}

fn any_request() -> impl Strategy<Value = Request> {
    prop_oneof![
        (0u16..20, 0u16..200).prop_map(|(start, count)| Request::Read(Span::holding(Address(start), count))),
        (0u16..5, any::<bool>()).prop_map(|(coil, on)| Request::WriteCoil(Address(coil), on)),
        (0u16..9, 0u16..20).prop_map(|(address, value)| Request::WriteRegister(Address(address), value)),
        Just(Request::WriteRegisters(Address(0x11A0), vec![0, 5])),
        Just(Request::WriteCoils(Address(0), vec![true])),
        Just(Request::ReadStatus),
        (0u8..25, prop::collection::vec(0u8..9, 0..13))
            .prop_map(|(function, data)| Request::Other(function, data)),
    ]
}

fn any_command() -> impl Strategy<Value = Command> {
    let role = prop_oneof![
        Just(Role::Read),
        Just(Role::Write),
        Just(Role::RequireVacant),
        Just(Role::Require(None))
    ];
    let step = (0u8..5, any_request(), role)
        .prop_map(|(unit, request, role)| Step { query: Query { unit: UnitId(unit), request }, role });
    prop_oneof![
        6 => prop::collection::vec(step, 0..3).prop_map(|steps| Command::Run(Script { id: 1, steps })),
        1 => Just(Command::Unlock),
        1 => Just(Command::Lock),
        1 => Just(Command::Listen(vec![])),
        2 => Just(Command::StopListening),
        1 => Just(Command::Scan(vec![LineSettings::default()])),
        2 => Just(Command::StopScan),
        1 => (0u8..5).prop_map(|unit| Command::Watch(MeterSpec::unit(UnitId(unit)))),
        1 => (0u8..5).prop_map(|unit| Command::Forget(UnitId(unit))),
    ]
}

/// Judged from the bytes, apart from the code under test.
fn only_reads(frame: &[u8]) -> bool {
    matches!((frame[1], frame.len()), (1..=4, 8) | (0x07 | 0x11, 4))
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_sequence_of_messages_gets_a_write_past_a_locked_gate(
        commands in prop::collection::vec((any_command(), 0u64..900), 0..40), kiosk: bool,
    ) {
        let mut rig = Rig::with_bus(Line::new(1), Bus::new(catalog(), kiosk));
        rig.line.attach(simulated(3, DUCA_LCD));
        let (mut unlocked, mut listening) = (false, false);
        for (command, wait) in commands {
            match command {
                Command::Unlock => unlocked = !kiosk,
                Command::Lock => unlocked = false,
                Command::Listen(_) => (listening, unlocked) = (true, false),
                Command::StopListening => listening = false,
                _ => {}
            }
            rig.events.clear();
            rig.command(command);
            rig.run(ms(wait));
            for frame in rig.frames(FrameKind::Request) {
                prop_assert!(!listening && (unlocked || only_reads(&frame.bytes)));
                prop_assert!(!kiosk || frame.bytes[1] != 0x07);
            }
        }
    }
}

#[test]
fn writing_locks_again_after_five_idle_minutes_and_on_disconnect() {
    let mut rig = Rig::watching(&[(3, DUCA_LCD)]);
    let write = |rig: &mut Rig| halt_of(rig, 3, Request::WriteRegister(Address(3), 20));
    let locked = Some(Halt::Blocked(Refusal::Locked));
    assert_eq!(write(&mut rig), locked);
    rig.command(Command::Unlock);
    for (idle, expected) in [(295, None), (295, None), (301, locked)] {
        rig.run(idle * SECOND);
        assert_eq!(write(&mut rig), expected);
    }
    rig.command(Command::Unlock);
    rig.bus.closed(rig.now);
    rig.bus.opened(rig.now, rig.bus.line());
    assert_eq!(write(&mut rig), locked);
}

#[test]
fn reset_15_reaches_a_known_ducati_in_no_disguise() {
    let mut rig = Rig::watching(&[(3, DUCA_LCD)]);
    rig.run(secs(2));
    let disguises = [
        (3, Request::WriteRegister(Address(7), 15)),
        (0, Request::WriteRegister(Address(7), 15)),
        (3, Request::WriteRegister(Address(7), 0x010F)),
        (3, Request::WriteRegisters(Address(7), vec![15])),
        (3, Request::WriteRegisters(Address(6), vec![0, 15])),
        (3, Request::Other(0x06, vec![0, 7, 0, 15])),
        (3, Request::Other(0x06, vec![0, 7, 0, 15, 0])),
        (3, Request::Other(0x16, vec![0, 7, 0, 0, 0, 15])),
    ];
    let choice = Some(Choice { profile: "abb-m2m".into(), model: Some(57), order: None });
    for change in [
        Command::Unlock,
        Command::Watch(MeterSpec { choice, ..MeterSpec::unit(UnitId(3)) }),
        Command::Forget(UnitId(3)),
    ] {
        rig.command(change);
        rig.run(secs(2));
        for (unit, request) in disguises.clone() {
            assert!(matches!(
                halt_of(&mut rig, unit, request),
                Some(Halt::Blocked(Refusal::Limits | Refusal::Invalid))
            ));
            assert!(rig.sent().iter().all(|query| !query.request.is_write()));
        }
    }
    assert_eq!(halt_of(&mut rig, 3, Request::WriteRegister(Address(7), 5)), None);
}
