//! The record of what was on the wire.

use crate::framer::is_idle_noise;
use crate::{Query, Reply, Timestamp, UnitId};

/// What a stretch of bytes on the line turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum FrameKind {
    /// Our own request.
    Request,
    /// Another master's request.
    Overheard,
    /// The trusted answer to the latest request. No other kind of frame gives readings.
    Reply,
    /// Our own request, handed back by the adapter.
    Echo,
    /// It answers, or may answer, an earlier request.
    Late,
    /// One of two answers to the same request.
    Rival,
    /// It came with bytes that may have been a second reply, or another master's request.
    AmidNoise,
    /// It came after so many damaged replies that its CRC may be right by chance.
    AfterDamage,
    /// A reply with a valid CRC that breaks the standard.
    Odd,
    /// A sound reply that nobody was heard asking for.
    Unasked,
    /// A reply that failed its CRC or was cut off.
    Damaged,
    /// Bytes that belong to no frame.
    Stray,
    /// The latest request got no usable answer. It has no bytes, like the port's errors below.
    NoReply,
    /// See [`PortError::Parity`].
    ParityError,
    /// See [`PortError::Framing`].
    FramingError,
    /// See [`PortError::Break`].
    Break,
    /// See [`PortError::Overrun`].
    Overrun,
}

impl FrameKind {
    /// Ours or another master's.
    pub fn is_request(self) -> bool {
        matches!(self, Self::Request | Self::Overheard)
    }

    /// A reply with a valid CRC: its first byte names a unit that exists.
    pub fn is_sound_reply(self) -> bool {
        matches!(
            self,
            Self::Reply
                | Self::Late
                | Self::Rival
                | Self::AmidNoise
                | Self::AfterDamage
                | Self::Odd
                | Self::Unasked
        )
    }

    /// Whether it stands for a [`PortError`].
    pub fn is_port_error(self) -> bool {
        matches!(self, Self::ParityError | Self::FramingError | Self::Break | Self::Overrun)
    }

    /// Whether something came that was no frame.
    pub fn is_noise(self) -> bool {
        matches!(self, Self::Damaged | Self::Stray) || self.is_port_error()
    }
}

/// One entry in the record of the line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Frame {
    /// When our request was handed to the port, or when the last byte of anything else arrived.
    pub at: Timestamp,
    /// What it was.
    pub kind: FrameKind,
    /// As they were sent or received.
    #[cfg_attr(feature = "serde", serde(with = "serde_bytes"))]
    pub bytes: Vec<u8>,
}

impl Frame {
    /// The unit that its first byte names. Only a request or a sound reply can be believed in that.
    pub fn unit(&self) -> Option<UnitId> {
        self.bytes.first().copied().map(UnitId)
    }

    /// Whether it holds only 00 and FF, which an unbiased line delivers when a driver switches on or off.
    pub fn is_idle_noise(&self) -> bool {
        is_idle_noise(&self.bytes)
    }
}

/// An error that the serial port reports in place of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PortError {
    /// A character had the wrong parity.
    Parity,
    /// A character had no stop bit.
    Framing,
    /// The line was held low.
    Break,
    /// Bytes were lost because they were not read in time.
    Overrun,
}

impl From<PortError> for FrameKind {
    fn from(error: PortError) -> Self {
        match error {
            PortError::Parity => Self::ParityError,
            PortError::Framing => Self::FramingError,
            PortError::Break => Self::Break,
            PortError::Overrun => Self::Overrun,
        }
    }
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

    /// The latest request.
    pub fn query(&self) -> Option<&Query> {
        self.latest.as_ref()
    }
}
