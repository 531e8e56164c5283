//! A request with its options, and what can come of it.

use super::Distrust;
use super::tuning::OLDEST_REPEAT;
use crate::{Frame, InvalidQuery, Query, Reply, Request, Timestamp, UnitId};
use std::time::Duration;

/// A request for [`Master::ask`](crate::Master::ask).
#[derive(Clone, Debug)]
pub struct Ask {
    pub(super) query: Query,
    pub(super) timeout: Option<Duration>,
    pub(super) accepts_stale_reply: bool,
    pub(super) listens_for_twin: bool,
    pub(super) pause: Duration,
}

impl Ask {
    /// With the timing that the master has learnt for the unit.
    pub fn new(unit: UnitId, request: Request) -> Self {
        Self {
            query: Query { unit, request },
            timeout: None,
            accepts_stale_reply: false,
            listens_for_twin: false,
            pause: Duration::ZERO,
        }
    }

    /// Waits this long for the reply to begin, in place of the unit's own timeout.
    pub fn with_timeout(self, timeout: impl Into<Option<Duration>>) -> Self {
        Self { timeout: timeout.into(), ..self }
    }

    /// Leaves at least this much silence before the request.
    pub fn after_pause(self, pause: Duration) -> Self {
        Self { pause, ..self }
    }

    /// For an answer that never changes, such as a model number: a late reply to the same request will do.
    pub fn accepting_stale_reply(self) -> Self {
        Self { accepts_stale_reply: true, ..self }
    }

    /// Waits 60 ms after the reply, to hear whether a second device at that address answers too.
    pub fn listening_for_twin(self) -> Self {
        Self { listens_for_twin: true, ..self }
    }

    /// The unit and the request.
    pub fn query(&self) -> &Query {
        &self.query
    }

    /// Whether [`accepting_stale_reply`](Self::accepting_stale_reply) was called.
    pub fn accepts_stale_reply(&self) -> bool {
        self.accepts_stale_reply
    }

    /// The reply to this same request will do, if that was asked since this time.
    pub(super) fn repeats_count_since(&self, now: Timestamp) -> Option<Timestamp> {
        (!self.accepts_stale_reply).then(|| now - OLDEST_REPEAT)
    }
}

/// Why the master did not take a request. No outcome follows.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AskError {
    /// The outcome of the previous request has not been taken yet.
    #[error("another request is under way")]
    Busy,
    /// The standard does not allow the request.
    #[error(transparent)]
    Invalid(#[from] InvalidQuery),
}

/// How a request ended. After anything but an answer, a write may or may not have been carried out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Outcome {
    /// The device answered this very request, perhaps with an exception.
    Answered(Reply),
    /// Nothing came in time. A broadcast always ends so.
    Silent,
    /// Only bytes that were no reply came.
    Garbled,
    /// Something sound arrived, but it is not trusted, for this reason.
    Doubtful(Distrust),
    /// The device sent this frame, which has a valid CRC but breaks the standard. It gives no values.
    Odd(Vec<u8>),
    /// It was withdrawn, the port closed, or another master spoke.
    Interrupted,
}

impl Outcome {
    /// The reply, if there is one that can be trusted.
    pub fn reply(&self) -> Option<&Reply> {
        if let Self::Answered(reply) = self { Some(reply) } else { None }
    }
}

/// What [`Master::poll_event`](crate::Master::poll_event) has to tell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// Something was on the line. Only for logs, diagnostics and listening.
    Frame(Frame),
    /// The request has ended, and the next may be asked.
    Outcome(Outcome),
}
