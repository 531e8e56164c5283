//! What the master has learnt about one unit's timing and habits.

use super::debts::{Debts, WordCounts};
use crate::time::{ms, secs};
use crate::{Query, Request, Timestamp, UnitId};
use std::time::Duration;

const FIRST_TIMEOUT: Duration = secs(1);
/// Meters like the MF9 answer in anything from 20 to 300 ms.
const SHORTEST_TIMEOUT: Duration = ms(400);
const LONGEST_DELAY: Duration = secs(2);
const PAUSES: [Duration; 6] = [ms(0), ms(12), ms(25), ms(55), ms(110), ms(220)];
const MISSES_BEFORE_LONGER_PAUSE: u8 = 3;
/// Where the pause has been seen to do, misses are more likely replies lost at random.
const MISSES_AGAINST_A_PROVEN_PAUSE: u8 = 8;
const REPLIES_WATCHED_FOR_A_TWIN: u16 = 200;

/// What is known of a unit beforehand. The default leaves everything to be learnt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PeerOptions {
    /// How long to wait for a reply to begin, in place of what is learnt.
    pub timeout: Option<Duration>,
    /// The silence before each request, in place of what is learnt.
    pub pause: Option<Duration>,
    /// The least that the learnt pause may be, such as from the device's manual.
    pub least_pause: Duration,
}

/// What the master has learnt about one unit. A scheduler can plan with it.
#[derive(Default)]
pub struct Peer {
    /// These may be changed at any time, and hold from the next request on.
    pub options: PeerOptions,
    pub(super) debts: Debts,
    /// An exception could not be told from a late one, so debts must be closed first.
    pub(super) needs_fence: bool,
    /// Damaged replies since the last sound one that held values.
    pub(super) damaged: u8,
    /// The latest answered query, with its reply and the time of that.
    pub(super) last: Option<(Query, Vec<u8>, Timestamp)>,
    delay: Option<Delay>,
    failures: u8,
    pause: PauseLearner,
    /// How long to wait for a second reply, and for how many more replies.
    twin: (Duration, u16),
    /// Answered requests with replies of different forms, shortest first.
    proven: Vec<Query>,
}

/// From the end of a request to the start of its reply.
#[derive(Clone, Copy)]
struct Delay {
    usual: Duration,
    peak: Duration,
}

impl Peer {
    /// From the end of a request to the start of its reply. `None` until it has answered.
    pub fn usual_delay(&self) -> Option<Duration> {
        self.delay.map(|delay| delay.usual)
    }

    /// How long the next request will wait for its reply to begin.
    pub fn timeout(&self) -> Duration {
        let learnt = self.delay.map_or(FIRST_TIMEOUT, |delay| {
            let first_try = (delay.peak * 5 / 4 + ms(150)).max(SHORTEST_TIMEOUT);
            if self.failures == 0 { first_try } else { first_try.max(FIRST_TIMEOUT) }
        });
        self.options.timeout.unwrap_or(learnt)
    }

    /// A timeout for asking after a silent unit while others wait for the line.
    pub fn brief_timeout(&self) -> Duration {
        self.options
            .timeout
            .unwrap_or(self.delay.map_or(Duration::ZERO, |delay| delay.peak * 5 / 4).max(ms(30)) + ms(40))
    }

    /// The silence that it has turned out to need before a request.
    pub fn learnt_pause(&self) -> Duration {
        PAUSES[self.pause.step]
    }

    /// The silence that will be left before the next request, unless t3.5 is longer.
    pub fn pause(&self) -> Duration {
        self.options.pause.unwrap_or(self.learnt_pause().max(self.options.least_pause))
    }

    /// The read lengths whose reply would look like one that is still owed. Such a read is safe to ask for,
    /// but may cost an extra request.
    pub fn costly_counts(&self, now: Timestamp) -> WordCounts {
        self.debts.tainted_counts(now)
    }

    pub(super) fn note_delay(&mut self, delay: Duration) {
        let delay = delay.min(LONGEST_DELAY);
        let Delay { usual, peak } = self.delay.unwrap_or(Delay { usual: delay, peak: delay });
        self.delay = Some(Delay { usual: (usual * 3 + delay) / 4, peak: delay.max(peak - peak / 8) });
    }

    /// One very late reply says little, so the timeout grows towards it in steps.
    pub(super) fn note_late(&mut self, delay: Duration) {
        // The request was heard after all, so no pause was lacking.
        (self.pause.suspect, self.pause.misses) = (None, 0);
        match &mut self.delay {
            Some(known) => known.peak = known.peak.max(delay.min(known.peak + ms(600)).min(LONGEST_DELAY)),
            None => self.note_delay(delay),
        }
    }

    /// `gap` is the silence that came before the request.
    pub(super) fn note_answer(&mut self, query: &Query, frame: &[u8], at: Timestamp, gap: Duration) {
        let own_gap = self.last.as_ref().map_or(Duration::MAX, |(_, _, last_at)| at - *last_at);
        self.pause.answered(gap, own_gap < secs(1));
        self.failures = 0;
        self.twin.1 = self.twin.1.saturating_sub(1);
        self.last = Some((query.clone(), frame.to_vec(), at));

        let repeatable = match query.request {
            Request::Read(_) => frame[1] == query.request.function(),
            _ => query.request == Request::ReportId,
        };
        if repeatable && !self.proven.iter().any(|known| known.is_answered_by(frame)) {
            self.proven.push(query.clone());
            self.proven.sort_by_key(|known| known.request.span().map_or(0, |span| span.count));
            self.proven.truncate(4);
        }
    }

    pub(super) fn note_failure(&mut self, silent: bool, gap: Duration) {
        if silent && self.failures == 0 && self.last.is_some() {
            self.pause.suspect = Some(gap);
        }
        self.failures = self.failures.saturating_add(1);
    }

    /// A second device answered, `lag` after the first.
    pub(super) fn note_twin(&mut self, lag: Duration) {
        self.twin = (lag.min(ms(250)) + ms(40), REPLIES_WATCHED_FOR_A_TWIN);
    }

    pub(super) fn twin_wait(&self) -> Duration {
        if self.twin.1 > 0 { self.twin.0 } else { Duration::ZERO }
    }

    /// A harmless request whose reply cannot be mistaken for an owed one, and so closes all debts.
    pub(super) fn fence(&self, unit: UnitId) -> Query {
        let unmistakable = |query: &&Query| self.debts.lookalikes(query).next().is_none();
        self.proven.iter().find(unmistakable).cloned().unwrap_or(Query { unit, request: Request::ReportId })
    }
}

/// Lengthens the pause when requests sent promptly keep being ignored while later ones are answered.
#[derive(Default)]
struct PauseLearner {
    step: usize,
    /// The gap before a request that has just been ignored.
    suspect: Option<Duration>,
    misses: u8,
    /// A request has been answered after no more than the present pause.
    is_proven: bool,
    missed_gap: Duration,
    answered_since_miss: u32,
    /// Each time that a shorter pause fails, the next trial of it comes later.
    raises: u32,
}

impl PauseLearner {
    fn answered(&mut self, gap: Duration, follows_own_reply: bool) {
        self.answered_since_miss = self.answered_since_miss.saturating_add(1);
        if let Some(missed) = self.suspect.take().filter(|missed| *missed < gap && *missed < PAUSES[5]) {
            (self.misses, self.missed_gap, self.answered_since_miss) = (self.misses + 1, missed, 0);
            let enough =
                if self.is_proven { MISSES_AGAINST_A_PROVEN_PAUSE } else { MISSES_BEFORE_LONGER_PAUSE };
            if self.misses >= enough {
                self.is_proven = false;
                self.step = PAUSES.partition_point(|pause| *pause <= missed).max(self.step);
                (self.misses, self.raises) = (0, (self.raises + 2).min(4));
            }
        } else if follows_own_reply && gap <= self.missed_gap + ms(1) {
            (self.misses, self.is_proven) = (0, true);
        } else if self.answered_since_miss > 8 {
            self.misses = 0;
        }
        if self.step > 0 && self.answered_since_miss > 100 << self.raises {
            self.raises = self.raises.saturating_sub(1);
            (self.step, self.answered_since_miss, self.is_proven) = (self.step - 1, 0, false);
        }
    }
}
