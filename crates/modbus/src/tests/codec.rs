use super::{bytes, seeded};
use crate::time::ms;
use crate::*;
use proptest::prelude::*;

fn read(start: u16, count: u16) -> Request {
    Request::Read(Span::holding(Address(start), count))
}

#[test]
fn the_manuals_requests_encode_and_decode() {
    let coils = Request::Read(Span { table: Table::Coils, start: Address(0), count: 8 });
    let examples = [
        // Ducati
        ("03 03 00 11 00 02 95 EC", 3, read(0x11, 2)),
        ("1F 01 00 00 00 08 3E 72", 31, coils),
        ("1F 03 00 11 00 08 17 B7", 31, read(0x11, 8)),
        ("1F 03 00 C7 00 0C F7 8C", 31, read(199, 12)),
        ("1F 03 04 BC 00 02 07 61", 31, read(1212, 2)),
        ("1F 05 00 04 FF 00 CE 45", 31, Request::WriteCoil(Address(4), true)),
        ("1F 06 00 11 00 6A 5A 5E", 31, Request::WriteRegister(Address(17), 106)),
        ("1F 06 00 0F 00 01 7B B7", 31, Request::WriteRegister(Address(15), 1)),
        // Ducati and ABB
        ("02 11 C0 DC", 2, Request::ReportId),
        // ABB
        ("1F 03 10 00 00 14 42 BB", 31, read(0x1000, 0x14)),
        (
            "1F 10 11 A0 00 02 04 00 00 00 64 58 44",
            31,
            Request::WriteRegisters(Address(0x11A0), vec![0, 100]),
        ),
        // Schrack
        ("FF 03 20 00 00 10 5A 18", 255, read(0x2000, 16)),
        ("FF 03 22 00 00 18 5A 66", 255, read(0x2200, 24)),
    ];
    for (frame, unit, request) in examples {
        let query = Query { unit: UnitId(unit), request };
        assert_eq!(query.encode(), bytes(frame));
        assert_eq!(Query::decode(&bytes(frame)), Some(query));
    }
}

#[test]
fn the_manuals_replies_encode_and_decode() {
    let standard_block = "FF 03 20 00 00 00 05 00 00 00 03 00 0A 00 00 00 00 00 00 00 01 00 01 00 00 00 00 \
                          00 03 00 02 00 01 00 00 BC B2";
    let pulse_block = format!("FF 03 30 {}00 02 00 01 6D C1", "00 00 ".repeat(22));
    let examples = [
        ("03 03 04 00 00 01 E0 D9 EB", Reply::Words(vec![0, 480])),
        ("1F 01 01 00 57 A0", Reply::Bits(vec![0])),
        ("1F 05 00 04 FF 00 CE 45", Reply::Written(Address(4), 0xFF00)),
        ("02 11 04 09 FF 00 C8 F8 7B", Reply::Id(vec![9, 0xFF, 0, 200])),
        ("02 11 04 50 00 70 00 FE 81", Reply::Id(vec![80, 0, 112, 0])),
        (standard_block, Reply::Words(vec![0, 5, 0, 3, 10, 0, 0, 0, 1, 1, 0, 0, 3, 2, 1, 0])),
        (&pulse_block, Reply::Words([vec![0; 22], vec![2, 1]].concat())),
    ];
    for (frame, reply) in examples {
        let frame = bytes(frame);
        assert_eq!(reply.encode(UnitId(frame[0]), frame[1]), frame);
        assert_eq!(Reply::decode(&frame), Some(reply));
    }
}

/// The data of the examples in Modbus Application Protocol V1.1b3, for the functions that no manual shows.
#[test]
fn the_specifications_examples_decode() {
    let framed = |pdu| seal([vec![1], bytes(pdu)].concat());
    let request = |pdu| Query::decode(&framed(pdu)).unwrap().request;
    let reply = |pdu| Reply::decode(&framed(pdu)).unwrap();
    assert_eq!(
        request("02 00 C4 00 16"),
        Request::Read(Span { table: Table::Discrete, start: Address(196), count: 22 })
    );
    assert_eq!(
        request("04 00 08 00 01"),
        Request::Read(Span { table: Table::Input, start: Address(8), count: 1 })
    );
    assert_eq!(request("07"), Request::ReadStatus);
    let coils = [1, 0, 1, 1, 0, 0, 1, 1, 1, 0].map(|bit| bit == 1).to_vec();
    assert_eq!(request("0F 00 13 00 0A 02 CD 01"), Request::WriteCoils(Address(19), coils));
    assert_eq!(reply("07 6D"), Reply::Status(0x6D));
    assert_eq!(reply("0F 00 13 00 0A"), Reply::Written(Address(19), 10));
    assert_eq!(reply("81 02"), Reply::Refused(Exception::ADDRESS));
}

#[test]
fn only_a_write_can_be_broadcast_and_counts_are_bounded() {
    let valid = |unit, request| Query { unit, request }.validate().is_ok();
    assert!(valid(UnitId(0), Request::WriteRegister(Address(1), 1)));
    assert!(!valid(UnitId(0), read(1, 1)));
    assert!(valid(UnitId(255), read(65411, 125)));
    assert!(
        !valid(UnitId(1), read(0, 126)) && !valid(UnitId(1), read(0, 0)) && !valid(UnitId(1), read(65535, 2))
    );
    assert!(!valid(UnitId(1), Request::WriteRegisters(Address(0), vec![0; 124])));
    assert!(!valid(UnitId(1), Request::Other(0x41, vec![0; 253])));
}

#[test]
fn line_times_follow_the_specification() {
    let at = |baud| LineSettings { baud, ..Default::default() };
    assert_eq!([9600, 19200, 38400].map(|baud| at(baud).frame_gap().as_micros()), [4011, 2006, 1750]);
    assert_eq!(at(9600).wire_time(96), ms(100));
    assert_eq!(LineSettings { parity: Parity::Even, ..at(9600) }.wire_time(96), ms(110));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn whatever_decodes_encodes_to_the_same_meaning(
        unit: u8, function in 0u8..20, data in prop::collection::vec(prop_oneof![0u8..5, any::<u8>()], 0..12)
    ) {
        let frame = seal([vec![unit, function], data].concat());
        let query = Query::decode(&frame).unwrap();
        prop_assert_eq!(Query::decode(&query.encode()), Some(query));
        if let Some(reply) = Reply::decode(&frame) {
            prop_assert_eq!(reply.encode(UnitId(unit), function), frame);
        }
    }
}
