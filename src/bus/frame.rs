//! The record of what was on the wire. Readings, traffic and line health all derive from it.

use crate::modbus::{Micros, Query, Reply};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FrameKind {
    Request,
    /// Another master's request.
    Overheard,
    /// The trusted answer to the latest request. No other kind of frame gives readings.
    Reply,
    Echo,
    /// It answers, or may answer, an earlier request.
    Late,
    /// One of two answers to the same request.
    Rival,
    /// A sound reply that nobody was heard asking for.
    Unasked,
    /// A reply that failed its CRC or was cut off.
    Damaged,
    Stray,
    /// The latest request got no usable answer. It has no bytes, like the port's errors below.
    NoReply,
    ParityError,
    FramingError,
    Break,
    Overrun,
}

impl FrameKind {
    /// Each kind with its name in files.
    pub const NAMED: [(Self, &str); 14] = [
        (Self::Request, "request"),
        (Self::Overheard, "overheard"),
        (Self::Reply, "reply"),
        (Self::Echo, "echo"),
        (Self::Late, "late"),
        (Self::Rival, "rival"),
        (Self::Unasked, "unasked"),
        (Self::Damaged, "damaged"),
        (Self::Stray, "stray"),
        (Self::NoReply, "no-reply"),
        (Self::ParityError, "parity-error"),
        (Self::FramingError, "framing-error"),
        (Self::Break, "break"),
        (Self::Overrun, "overrun"),
    ];

    pub fn keyword(self) -> &'static str {
        Self::NAMED[self as usize].1
    }

    pub fn is_request(self) -> bool {
        matches!(self, Self::Request | Self::Overheard)
    }

    /// A reply with a valid CRC: its first byte names a unit that exists.
    pub fn is_sound_reply(self) -> bool {
        matches!(self, Self::Reply | Self::Late | Self::Rival | Self::Unasked)
    }

    pub fn is_port_error(self) -> bool {
        matches!(self, Self::ParityError | Self::FramingError | Self::Break | Self::Overrun)
    }

    pub fn is_noise(self) -> bool {
        matches!(self, Self::Damaged | Self::Stray) || self.is_port_error()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Frame {
    /// When our request was handed to the port, or when the last byte of anything else arrived.
    pub at: Micros,
    pub kind: FrameKind,
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
}

/// Follows frames in order, and knows the request that each one belongs to.
#[derive(Clone, Default)]
pub struct Pairing {
    latest: Option<Query>,
    answered: bool,
}

impl Pairing {
    /// The reply, when `frame` is the trusted answer to the latest request.
    pub fn follow(&mut self, frame: &Frame) -> Option<Reply> {
        if frame.kind.is_request() {
            *self = Self { latest: Query::decode(&frame.bytes), answered: false };
        }
        // Checked again here, because frames also come from files.
        let answers = frame.kind == FrameKind::Reply && self.awaits(frame);
        self.answered |= answers || frame.kind == FrameKind::NoReply;
        answers.then(|| Reply::decode(&frame.bytes)).flatten()
    }

    /// Whether the latest request is still open, and the frame has the form of its answer.
    pub fn awaits(&self, frame: &Frame) -> bool {
        !self.answered && self.latest.as_ref().is_some_and(|query| query.is_answered_by(&frame.bytes))
    }

    pub fn query(&self) -> Option<&Query> {
        self.latest.as_ref()
    }
}
