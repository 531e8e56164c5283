//! What the master has learnt about one unit's timing and habits.

use super::Ask;
use super::debts::{Debt, Debts};
use super::overtaken::{Overtaken, WordCounts};
use super::pauses::{Lead, Pauses};
use super::trust::Exchange;
use super::tuning::*;
use crate::{Query, Request, Timestamp, UnitId};
use std::time::Duration;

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
    pub(super) overtaken: Overtaken,
    /// The open debts whose reply has most likely been heard, damaged or late, by when they were asked.
    heard_debts: Vec<Timestamp>,
    /// When the latest request without a reply was asked.
    pub(super) last_miss: Timestamp,
    /// An exception could not be told from a late one, so debts must be closed first.
    pub(super) needs_fence: bool,
    /// The latest answered query, with its reply and the time of that.
    pub(super) last: Option<(Query, Vec<u8>, Timestamp)>,
    /// When it was last asked or heard.
    pub(super) active_at: Timestamp,
    pub(super) pauses: Pauses,
    /// Requests that have had two different replies, since the last that had one.
    pub(super) answered_twice: u8,
    delay: Option<Delay>,
    failures: u8,
    /// How long to wait for a second reply, and for how many more replies.
    twin: (Duration, u16),
    /// Answered requests with replies of different forms, shortest first.
    proven: Vec<Query>,
}

/// From the end of a request to the start of its reply.
#[derive(Clone, Copy)]
struct Delay {
    /// A running mean.
    usual: Duration,
    /// The longest of late. It fades by an eighth with each reply.
    peak: Duration,
}

impl Delay {
    fn longest_expected(self) -> Duration {
        self.peak * 5 / 4
    }
}

impl Peer {
    /// From the end of a request to the start of its reply. `None` until it has answered.
    pub fn usual_delay(&self) -> Option<Duration> {
        self.delay.map(|delay| delay.usual)
    }

    /// How long the next request will wait for its reply to begin.
    pub fn timeout(&self) -> Duration {
        let learnt = self.delay.map_or(FIRST_TIMEOUT, |delay| {
            let first_try = (delay.longest_expected() + TIMEOUT_MARGIN).max(SHORTEST_TIMEOUT);
            if self.failures == 0 { first_try } else { first_try.max(FIRST_TIMEOUT) }
        });
        self.options.timeout.unwrap_or(learnt)
    }

    /// A timeout for asking after a silent unit while others wait for the line.
    pub fn brief_timeout(&self) -> Duration {
        let delay = self.delay.map_or(Duration::ZERO, Delay::longest_expected);
        self.options.timeout.unwrap_or(delay.max(BRIEF_DELAY) + JITTER)
    }

    /// The longest that it has turned out to need before a request.
    pub fn learnt_pause(&self) -> Duration {
        self.pauses.silence(false).max(self.pauses.rest())
    }

    /// The time that will be left between two requests to it, unless t3.5 is longer.
    pub fn pause(&self) -> Duration {
        self.options.pause.unwrap_or(self.silence(true).max(self.pauses.rest()))
    }

    /// The read lengths whose reply would look like one that is still owed. Such a read is safe to ask for,
    /// but may cost an extra request.
    pub fn costly_counts(&self, now: Timestamp) -> WordCounts {
        WordCounts::of(self.debts.open().chain(self.overtaken.avoided(now)))
    }

    pub(super) fn silence(&self, follows_own: bool) -> Duration {
        self.options.pause.unwrap_or(self.pauses.silence(follows_own).max(self.options.least_pause))
    }

    /// When it may be asked this, whatever the rest of the line does.
    pub(super) fn ready_at(&self, query: &Query) -> Timestamp {
        let rest = if self.options.pause.is_some() { Duration::ZERO } else { self.pauses.rest() };
        self.overtaken.clear_at(query).max(self.active_at + rest)
    }

    /// Whether a reply that was missed a moment before `time` may still be about.
    pub(super) fn is_unsettled(&self, time: Timestamp) -> bool {
        self.last_miss > time - UNSETTLED_FOR
    }

    /// Enters an exchange in its debts, and keeps later reads clear of the replies that this leaves unaccounted for.
    pub(super) fn close(&mut self, exchange: Exchange, is_accepted: bool, is_reply_heard: bool) {
        // While an earlier reply is about, what was heard may have been that one. A probe takes that lightly.
        let is_over =
            |debt: &Debt| exchange.accepts_stale_reply() && self.heard_debts.contains(&debt.asked_at);
        let is_alone = self.debts.open().all(|debt| debt.query.is_none() || is_over(debt))
            && self.overtaken.asked_since(exchange.asked_at - UNSETTLED_FOR).next().is_none();
        // A scan asks twice as a matter of course, and one reply is all that it usually gets.
        let is_first_contact = is_accepted && exchange.accepts_stale_reply() && self.last.is_none();
        if (is_reply_heard && is_alone) || is_first_contact {
            self.heard_debts.push(exchange.asked_at);
        }
        for debt in exchange.close(is_accepted, &mut self.debts) {
            if !self.heard_debts.contains(&debt.asked_at) {
                self.overtaken.add(debt);
            }
        }
        self.heard_debts.retain(|at| self.debts.open().any(|debt| debt.asked_at == *at));
    }

    /// A frame that either request explains is taken to pay the earlier, whose reply may yet come out of order.
    pub(super) fn keep_clear_of(&mut self, frame: &[u8]) {
        let unheard = self
            .debts
            .open()
            .filter(|debt| debt.explains(frame) && !self.heard_debts.contains(&debt.asked_at));
        unheard.for_each(|debt| self.overtaken.add(debt.clone()));
    }

    /// When the latest request was asked that a frame out of turn may answer.
    pub(super) fn match_late(&mut self, frame: &[u8]) -> Option<Timestamp> {
        let is_awaited = |debt: &&Debt| debt.explains(frame) && !self.heard_debts.contains(&debt.asked_at);
        let owed = self
            .debts
            .open()
            .filter(|debt| debt.query.is_some())
            .filter(is_awaited)
            .last()
            .map(|debt| debt.asked_at);
        self.heard_debts.extend(owed);
        owed.or_else(|| self.overtaken.take(frame).map(|debt| debt.asked_at))
    }

    pub(super) fn note_delay(&mut self, delay: Duration) {
        let delay = delay.min(LONGEST_DELAY);
        let Delay { usual, peak } = self.delay.unwrap_or(Delay { usual: delay, peak: delay });
        self.delay = Some(Delay { usual: (usual * 3 + delay) / 4, peak: delay.max(peak - peak / 8) });
    }

    pub(super) fn note_late(&mut self, delay: Duration) {
        self.pauses.answered_late();
        match &mut self.delay {
            Some(known) => known.peak = known.peak.max(delay.min(known.peak + DELAY_STEP).min(LONGEST_DELAY)),
            None => self.note_delay(delay),
        }
    }

    pub(super) fn note_answer(&mut self, query: &Query, frame: &[u8], at: Timestamp, lead: Lead) {
        self.pauses.answered(lead, query);
        (self.failures, self.active_at) = (0, at);
        self.twin.1 = self.twin.1.saturating_sub(1);
        self.last = Some((query.clone(), frame.to_vec(), at));

        let repeatable = match query.request {
            Request::Read(_) => frame[1] == query.request.function(),
            _ => query.request == Request::ReportId,
        };
        if repeatable && !self.proven.iter().any(|known| known.is_answered_by(frame)) {
            self.proven.push(query.clone());
            self.proven.sort_by_key(|known| known.request.span().map_or(0, |span| span.count));
            self.proven.truncate(FENCES_KEPT);
        }
    }

    pub(super) fn note_failure(&mut self, ask: &Ask, is_silent: bool, lead: Lead) {
        let query = &ask.query;
        if let (true, Some((last, ..))) = (is_silent, &self.last) {
            // Values are asked only of a device that is known to have them.
            let is_answerable = !ask.accepts_stale_reply || last == query || self.proven.contains(query);
            self.pauses.ignored(lead, query, self.failures == 0, is_answerable);
        }
        self.failures = self.failures.saturating_add(1);
    }

    /// A second device answered, `lag` after the first.
    pub(super) fn note_twin(&mut self, lag: Duration) {
        self.twin = (lag.min(LONGEST_LINGER) + JITTER, REPLIES_WATCHED_FOR_A_TWIN);
    }

    pub(super) fn twin_wait(&self) -> Duration {
        if self.twin.1 > 0 { self.twin.0 } else { Duration::ZERO }
    }

    pub(super) fn fence(&self, unit: UnitId) -> Query {
        self.debts.fence_among(&self.proven).cloned().unwrap_or(Query { unit, request: Request::ReportId })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Address, Reply, Span};

    fn at(micros: u64) -> Timestamp {
        Timestamp::from_micros(micros)
    }

    fn read(start: u16, count: u16) -> Query {
        Query { unit: UnitId(1), request: Request::Read(Span::holding(Address(start), count)) }
    }

    fn miss(peer: &mut Peer, count: u16, asked_at: Timestamp, is_damage_heard: bool) {
        peer.close(Exchange::new(read(0, count), asked_at, None), false, is_damage_heard);
    }

    fn answer_a_fence(peer: &mut Peer, asked_at: Timestamp) {
        let mut exchange = Exchange::new(read(0, 1), asked_at, None);
        exchange.hear_frame(&Reply::Words(vec![0]).encode(UnitId(1), 3));
        peer.close(exchange, true, true);
    }

    #[test]
    fn a_length_stays_avoided_when_the_damage_heard_may_be_an_earlier_reply() {
        let mut peer = Peer::default();
        miss(&mut peer, 8, at(1), false);
        miss(&mut peer, 4, at(2), true);
        answer_a_fence(&mut peer, at(3));
        assert_eq!(peer.costly_counts(at(3)), WordCounts::default().with(8).with(4));
        assert_eq!(
            [read(50, 4), read(0, 4), read(0, 5)].map(|query| peer.ready_at(&query)),
            [at(1_000_002), at(0), at(0)]
        );
    }

    #[test]
    fn a_length_stays_avoided_when_the_damage_heard_may_be_an_overtaken_reply() {
        let eight = WordCounts::default().with(8);
        for (asked_at, avoided) in [(500_000, eight.with(4)), (10_000_000, eight)] {
            let mut peer = Peer::default();
            miss(&mut peer, 8, at(1), false);
            answer_a_fence(&mut peer, at(2));
            miss(&mut peer, 4, at(asked_at), true);
            answer_a_fence(&mut peer, at(asked_at + 1));
            assert_eq!(peer.costly_counts(at(asked_at)), avoided);
        }
    }
}
