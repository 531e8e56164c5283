//! Cuts received bytes into frames by length and CRC. Silence cannot be used: USB adapters
//! deliver a frame in pieces, and glue neighbouring frames together.

use crate::{MAX_FRAME, Query, Request, Timestamp, is_sealed};

/// What the framer may assume about the next bytes.
#[derive(Clone, Copy, Default)]
pub struct Expectation<'a> {
    /// Our own recent frames, which some adapters hand back.
    pub echoes: &'a [Vec<u8>],
    pub awaited: Option<&'a Query>,
    /// Another master is talking, so bytes that read both ways are taken for a request.
    pub overhearing: bool,
    /// No more bytes will follow these.
    pub ended: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PieceKind {
    Echo,
    /// A reply or exception with the form that the awaited query calls for.
    Answer,
    OtherReply,
    Request,
    Junk,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub kind: PieceKind,
    pub bytes: Vec<u8>,
    /// When its last byte arrived.
    pub at: Timestamp,
}

/// What an unbiased line delivers when a driver switches on or off.
pub fn is_idle_noise(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| matches!(byte, 0x00 | 0xFF))
}

#[derive(Default)]
pub struct Framer {
    bytes: Vec<u8>,
    arrivals: Vec<Timestamp>,
}

enum Finding {
    Frame(PieceKind, usize),
    /// The start of something that we are waiting for. Its payload is never searched for frames.
    Expected,
    /// The start of some frame, perhaps.
    Possible,
    Nothing,
}

impl Framer {
    pub fn push(&mut self, now: Timestamp, bytes: &[u8]) {
        self.bytes.extend(bytes);
        self.arrivals.resize(self.bytes.len(), now);
    }

    /// The bytes that are not yet part of any piece.
    pub fn pending(&self) -> &[u8] {
        &self.bytes
    }

    /// Every byte comes out exactly once, in order.
    pub fn next(&mut self, expectation: Expectation) -> Option<Piece> {
        let header = expectation.awaited.map(Query::reply_header);
        let mut undecided = None;
        for offset in 0..self.bytes.len().min(2 * MAX_FRAME) {
            match examine(&self.bytes[offset..], expectation, header.as_deref()) {
                Finding::Frame(PieceKind::OtherReply | PieceKind::Request, _) if undecided.is_some() => {}
                Finding::Frame(kind, length) if offset == 0 => return Some(self.take(kind, length)),
                Finding::Frame(..) => return Some(self.take(PieceKind::Junk, offset)),
                Finding::Expected => {
                    undecided.get_or_insert(offset);
                    break;
                }
                Finding::Possible => _ = undecided.get_or_insert(offset),
                Finding::Nothing => {}
            }
        }
        let junk = undecided.unwrap_or(self.bytes.len()).min(MAX_FRAME);
        (junk == MAX_FRAME || (expectation.ended && junk > 0)).then(|| self.take(PieceKind::Junk, junk))
    }

    fn take(&mut self, kind: PieceKind, length: usize) -> Piece {
        let at = self.arrivals.drain(..length).next_back().unwrap_or_default();
        Piece { kind, bytes: self.bytes.drain(..length).collect(), at }
    }
}

fn examine(bytes: &[u8], expectation: Expectation, header: Option<&[u8]>) -> Finding {
    let Expectation { echoes, awaited, overhearing, ended } = expectation;
    // Echoes come first: any frame followed by a stray 00 has a valid CRC, and may look like a reply.
    for echo in echoes {
        if bytes.starts_with(echo) {
            return Finding::Frame(PieceKind::Echo, echo.len());
        }
        if echo.starts_with(bytes) {
            return if ended { Finding::Nothing } else { Finding::Expected };
        }
    }
    let whole = |length: &usize| bytes.get(..*length).is_some_and(is_sealed);
    let unfinished = |length: usize| !ended && length > bytes.len();
    let (reply, request) = (reply_length(bytes), request_length(bytes));

    // A function 05 or 06 request and its reply are the same bytes.
    let repeats_request = matches!(bytes.get(1), Some(0x05 | 0x06));
    if overhearing && !repeats_request {
        match request {
            Some(length) if whole(&length) => return Finding::Frame(PieceKind::Request, length),
            Some(length) if unfinished(length) => return Finding::Possible,
            _ => {}
        }
    }
    let answers = awaited.is_some_and(|query| query.is_answered_by(bytes));
    if let Some(length) = reply.filter(whole) {
        let kind = match (answers, repeats_request) {
            (true, _) => PieceKind::Answer,
            (false, true) if overhearing => PieceKind::Request,
            (false, _) => PieceKind::OtherReply,
        };
        return Finding::Frame(kind, length);
    }
    let of_unknown_length =
        answers && awaited.is_some_and(|query| matches!(query.request, Request::Other(..)));
    if !ended && (of_unknown_length || header.is_some_and(|header| header.starts_with(bytes))) {
        return Finding::Expected;
    }
    if answers && reply.is_some_and(unfinished) {
        return Finding::Expected;
    }
    if let Some(length) = request.filter(whole) {
        return Finding::Frame(PieceKind::Request, length);
    }
    if of_unknown_length && let Some(length) = (4..=bytes.len().min(MAX_FRAME)).rev().find(whole) {
        return Finding::Frame(PieceKind::Answer, length);
    }
    if reply.is_some_and(unfinished) || request.is_some_and(unfinished) {
        Finding::Possible
    } else {
        Finding::Nothing
    }
}

/// The length of the reply that starts with `bytes`; a lower bound while the header is incomplete.
fn reply_length(bytes: &[u8]) -> Option<usize> {
    let length = match *bytes {
        [0, ..] => return None,
        [_] | [_, 1..=4 | 0x11] | [_, 0x07, ..] | [_, 0x81..=0xFF, ..] => 5,
        [_, 3 | 4, count, ..] if count % 2 == 1 => return None,
        [_, 1..=4 | 0x11, count @ 1..=255, ..] => 5 + usize::from(count),
        [_, 0x05 | 0x06 | 0x0F | 0x10, ..] => 8,
        _ => return None,
    };
    (length <= MAX_FRAME).then_some(length)
}

/// The same for a request.
fn request_length(bytes: &[u8]) -> Option<usize> {
    let length = match *bytes {
        [0, 1..=4 | 0x07 | 0x11, ..] => return None,
        [_] | [_, 0x07 | 0x11, ..] => 4,
        [_, 1..=4, _, _, 0, 0, ..] | [_, 3 | 4, _, _, 1..=255, ..] | [_, 3 | 4, _, _, _, 126..=255, ..] => {
            return None;
        }
        [_, 1..=6, ..] => 8,
        [_, 0x10, _, _, high, count, bytes, ..] if high != 0 || u16::from(bytes) != 2 * u16::from(count) => {
            return None;
        }
        [_, 0x0F | 0x10, _, _, _, _, count, ..] => 9 + usize::from(count),
        [_, 0x0F | 0x10, ..] => 9,
        _ => return None,
    };
    (length <= MAX_FRAME).then_some(length)
}
