use super::catalog;
use crate::*;
use meterscope_modbus::{Exception, Reply, Request};

const REFUSED: Option<Reply> = Some(Reply::Refused(Exception::ADDRESS));

fn words(words: &[u16]) -> Option<Reply> {
    Some(Reply::Words(words.to_vec()))
}

/// Answers whatever is asked, from an identifier and the replies at some addresses.
fn name(id: &[u8], reads: &[(u16, Option<Reply>)]) -> String {
    let (catalog, mut evidence) = (catalog(), Evidence::default());
    loop {
        let request = match identify(catalog, None, &evidence) {
            Verdict::Ask(request, _) => request,
            Verdict::Unknown => return "unknown".into(),
            Verdict::Known(identity) => {
                let firmware = identity.firmware.map_or(String::new(), |firmware| format!(" v{firmware}"));
                return format!("{}{firmware}", catalog.meter(&identity).unwrap().model);
            }
        };
        let reply = match request {
            Request::Read(span) => {
                reads.iter().find(|(at, _)| *at == span.start.0).map_or(REFUSED, |(_, reply)| reply.clone())
            }
            _ => Some(Reply::Id(id.to_vec())).filter(|_| !id.is_empty()),
        };
        evidence.note(request, reply);
    }
}

#[test]
fn both_layouts_of_the_identifier_give_the_firmware() {
    let mains = [(1, words(&[0, 500]))];
    assert_eq!(name(&[9, 0xFF, 0, 0xC8], &mains), "Mach Smart three-phase 5A v2.00");
    assert_eq!(name(&[0x15, 0x01, 0x2C, 0], &mains), "Smart Più 5A 2P v3.00");
}

#[test]
fn shared_identifiers_are_settled_by_where_the_frequency_is() {
    let pairs = [
        (57, "DUCA-LCD96 485", "M2M MODBUS"),
        (58, "DUCA-LCD96 485-RELE", "M2M ALARM"),
        (59, "DUCA-LCD96 485-IO", "M2M I/O"),
        (80, "DUCA47", "DMTME-I-485"),
    ];
    for (id, ducati, abb) in pairs {
        let with = |low, high| name(&[id, 0, 112, 0], &[(1, low), (0x1046, high)]).replace(" v1.12", "");
        for other in [REFUSED, None, words(&[0, 0]), words(&[0xFFFF, 0xFFFF])] {
            assert_eq!(with(words(&[0, 500]), other.clone()), ducati);
            assert_eq!(with(other, words(&[0, 50_000])), abb);
        }
        assert_eq!(with(words(&[0, 0]), REFUSED), ducati, "no voltage");
        assert_eq!(with(REFUSED, words(&[0, 0])), abb, "no voltage");
        assert_eq!(with(words(&[0, 0]), words(&[0, 0])), "unknown");
        assert_eq!(with(words(&[0, 0]), None), "unknown");
        assert_eq!(with(words(&[0, 500]), words(&[0, 50_000])), "unknown");
    }
}

#[test]
fn the_register_identifier_must_be_exact_and_borne_out() {
    assert_eq!(name(&[], &[(0x300, words(&[0x13])), (0x2009, words(&[499]))]), "Conto D2");
    assert_eq!(name(&[], &[(0x300, words(&[0x1114])), (0x1026, words(&[600]))]), "MF9");
    assert_eq!(name(&[], &[(0x300, words(&[0x1113])), (0x1026, words(&[500]))]), "unknown");
    assert_eq!(name(&[], &[(0x300, words(&[0x13])), (0x2009, words(&[12345]))]), "unknown");
}

#[test]
fn a_foreign_identifier_that_starts_like_ours_is_unknown() {
    assert_eq!(name(b"Pymodbus", &[(1, words(&[0, 500]))]), "unknown");
    assert_eq!(name(&[9, 0, 100, 0], &[]), "unknown");
}
