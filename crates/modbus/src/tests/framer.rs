use super::{bytes, seeded};
use crate::framer::*;
use crate::*;
use proptest::prelude::*;

fn split(stream: &[u8], chunk_sizes: &[usize], expectation: Expectation) -> Vec<Piece> {
    let (mut framer, mut pieces, mut rest) = (Framer::default(), Vec::new(), stream);
    for size in chunk_sizes.iter().cycle() {
        let (chunk, later) = rest.split_at(rest.len().min(*size));
        rest = later;
        framer.push(Timestamp::EPOCH, chunk);
        pieces.extend(std::iter::from_fn(|| {
            framer.next(Expectation { ended: rest.is_empty(), ..expectation })
        }));
        assert!(framer.pending().len() < 2 * MAX_FRAME);
        if rest.is_empty() {
            break;
        }
    }
    pieces
}

fn kinds(pieces: &[Piece]) -> Vec<PieceKind> {
    pieces.iter().map(|piece| piece.kind).collect()
}

/// Ducati's harmonic example asks for address 04BC, so its echo starts like a reply of 4 bytes.
#[test]
fn an_echo_followed_by_a_zero_is_not_a_reply() {
    let request = bytes("1F 03 04 BC 00 02 07 61");
    let query = Query::decode(&request).unwrap();
    let stream = [request.clone(), vec![0]].concat();
    assert!(Reply::decode(&stream).is_some());
    let echoes = [request];
    let ours = Expectation { echoes: &echoes, awaited: Some(&query), ..Default::default() };
    assert_eq!(kinds(&split(&stream, &[1], ours)), [PieceKind::Echo, PieceKind::Junk]);
    let theirs = Expectation { awaited: Some(&query), overhearing: true, ..Default::default() };
    assert_eq!(kinds(&split(&stream, &[9], theirs)), [PieceKind::Request, PieceKind::Junk]);
}

#[test]
fn a_frame_inside_the_payload_is_not_taken_out() {
    let query = Query { unit: UnitId(4), request: Request::Read(Span::holding(Address(0), 3)) };
    let reply = seal(bytes("04 03 06 04 83 02 D0 F0 00"));
    let pieces = split(&reply, &[1], Expectation { awaited: Some(&query), ..Default::default() });
    assert_eq!(pieces, [Piece { kind: PieceKind::Answer, bytes: reply, at: Timestamp::EPOCH }]);
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn arbitrary_bytes_come_out_once_and_only_sealed_ones_as_frames(
        stream in prop::collection::vec(prop_oneof![0u8..7, any::<u8>()], 0..900),
        chunks in prop::collection::vec(1usize..300, 1..6),
        overhearing: bool,
    ) {
        let query = Query { unit: UnitId(1), request: Request::Read(Span::holding(Address(0), 2)) };
        let echoes = [query.encode()];
        let pieces = split(&stream, &chunks, Expectation { echoes: &echoes, awaited: Some(&query), overhearing, ended: false });
        prop_assert_eq!(pieces.iter().flat_map(|piece| piece.bytes.clone()).collect::<Vec<_>>(), stream);
        prop_assert!(pieces.iter().all(|piece| piece.kind == PieceKind::Junk || is_sealed(&piece.bytes)));
    }

    #[test]
    fn the_reply_is_found_among_junk_in_any_chunking(
        unit in 1u8.., start: u16, words in prop::collection::vec(any::<u16>(), 1..=125),
        before in prop::collection::vec(any::<u8>(), 0..12), after in prop::collection::vec(any::<u8>(), 0..12),
        echoed: bool, chunks in prop::collection::vec(1usize..40, 1..6),
    ) {
        let query = Query { unit: UnitId(unit), request: Request::Read(Span::holding(Address(start), words.len() as u16)) };
        let (echoes, reply) = ([query.encode()], Reply::Words(words).encode(UnitId(unit), 3));
        let stream = [if echoed { query.encode() } else { vec![] }, before, reply.clone(), after].concat();
        let pieces = split(&stream, &chunks, Expectation { echoes: &echoes, awaited: Some(&query), ..Default::default() });
        let answers: Vec<_> = pieces.into_iter().filter(|piece| piece.kind == PieceKind::Answer).map(|piece| piece.bytes).collect();
        prop_assert_eq!(answers, [reply]);
    }
}
