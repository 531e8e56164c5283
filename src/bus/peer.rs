//! What the master has learnt about one unit's timing and habits.

use super::debts::Debts;
use crate::collections::sorted;
use crate::modbus::{Micros, Query, Request, SECOND, ms};

const FIRST_TIMEOUT: Micros = SECOND;
/// Meters like the MF9 answer in anything from 20 to 300 ms.
const SHORTEST_TIMEOUT: Micros = ms(400);
const LONGEST_DELAY: Micros = 2 * SECOND;
const PAUSES: [Micros; 6] = [0, ms(12), ms(25), ms(55), ms(110), ms(220)];
const MISSES_BEFORE_LONGER_PAUSE: u8 = 3;
/// Where the pause has been seen to do, misses are more likely replies lost at random.
const MISSES_AGAINST_A_PROVEN_PAUSE: u8 = 8;
const REPLIES_WATCHED_FOR_A_TWIN: u16 = 200;

#[derive(Default)]
pub struct Peer {
    pub debts: Debts,
    pub timeout_override: Option<Micros>,
    pub pause_override: Option<Micros>,
    /// The pause that the profile asks for.
    pub least_pause: Micros,
    /// An exception could not be told from a late one, so debts must be closed first.
    pub needs_fence: bool,
    /// Damaged replies since the last sound one that held values.
    pub damaged: u8,
    /// The latest answered query, with its reply and the time of that.
    pub last: Option<(Query, Vec<u8>, Micros)>,
    delay: Option<Delay>,
    failures: u8,
    pause: PauseLearner,
    /// How long to wait for a second reply, and for how many more replies.
    twin: (Micros, u16),
    /// Answered requests with replies of different forms, shortest first.
    proven: Vec<Query>,
}

/// From the end of a request to the start of its reply.
#[derive(Clone, Copy)]
struct Delay {
    usual: Micros,
    peak: Micros,
}

impl Peer {
    pub fn usual_delay(&self) -> Option<Micros> {
        self.delay.map(|delay| delay.usual)
    }

    pub fn timeout(&self) -> Micros {
        let learnt = self.delay.map_or(FIRST_TIMEOUT, |delay| {
            let first_try = (delay.peak * 5 / 4 + ms(150)).max(SHORTEST_TIMEOUT);
            if self.failures == 0 { first_try } else { first_try.max(FIRST_TIMEOUT) }
        });
        self.timeout_override.unwrap_or(learnt)
    }

    /// For asking after a silent unit while others wait for the line.
    pub fn brief_timeout(&self) -> Micros {
        self.timeout_override.unwrap_or(self.delay.map_or(0, |delay| delay.peak * 5 / 4).max(ms(30)) + ms(40))
    }

    pub fn learnt_pause(&self) -> Micros {
        PAUSES[self.pause.step]
    }

    pub fn pause(&self) -> Micros {
        self.pause_override.unwrap_or(self.learnt_pause().max(self.least_pause))
    }

    pub fn note_delay(&mut self, delay: Micros) {
        let delay = delay.min(LONGEST_DELAY);
        let Delay { usual, peak } = self.delay.unwrap_or(Delay { usual: delay, peak: delay });
        self.delay = Some(Delay { usual: (usual * 3 + delay) / 4, peak: delay.max(peak - peak / 8) });
    }

    /// One very late reply says little, so the timeout grows towards it in steps.
    pub fn note_late(&mut self, delay: Micros) {
        // The request was heard after all, so no pause was lacking.
        (self.pause.suspect, self.pause.misses) = (None, 0);
        match &mut self.delay {
            Some(known) => known.peak = known.peak.max(delay.min(known.peak + ms(600)).min(LONGEST_DELAY)),
            None => self.note_delay(delay),
        }
    }

    /// `gap` is the silence that came before the request.
    pub fn note_answer(&mut self, query: &Query, frame: &[u8], at: Micros, gap: Micros) {
        let own_gap = self.last.as_ref().map_or(Micros::MAX, |(_, _, last_at)| at.saturating_sub(*last_at));
        self.pause.answered(gap, own_gap < SECOND);
        self.failures = 0;
        self.twin.1 = self.twin.1.saturating_sub(1);
        self.last = Some((query.clone(), frame.to_vec(), at));

        let repeatable = match query.request {
            Request::Read(_) => frame[1] == query.request.function(),
            _ => query.request == Request::ReportId,
        };
        if repeatable && !self.proven.iter().any(|known| known.is_answered_by(frame)) {
            self.proven.push(query.clone());
            self.proven = sorted(self.proven.drain(..), |known| {
                known.request.span().map_or(0, |span| span.count.into())
            });
            self.proven.truncate(4);
        }
    }

    pub fn note_failure(&mut self, silent: bool, gap: Micros) {
        if silent && self.failures == 0 && self.last.is_some() {
            self.pause.suspect = Some(gap);
        }
        self.failures = self.failures.saturating_add(1);
    }

    /// A second device answered, `lag` after the first.
    pub fn note_twin(&mut self, lag: Micros) {
        self.twin = (lag.min(ms(250)) + ms(40), REPLIES_WATCHED_FOR_A_TWIN);
    }

    pub fn twin_wait(&self) -> Micros {
        if self.twin.1 > 0 { self.twin.0 } else { 0 }
    }

    /// A harmless request whose reply cannot be mistaken for an owed one, and so closes all debts.
    pub fn fence(&self, unit: u8) -> Query {
        let unmistakable = |query: &&Query| self.debts.lookalikes(query).next().is_none();
        self.proven.iter().find(unmistakable).cloned().unwrap_or(Query { unit, request: Request::ReportId })
    }
}

/// Lengthens the pause when requests sent promptly keep being ignored while later ones are answered.
#[derive(Default)]
struct PauseLearner {
    step: usize,
    /// The gap before a request that has just been ignored.
    suspect: Option<Micros>,
    misses: u8,
    /// A request has been answered after no more than the present pause.
    is_proven: bool,
    missed_gap: Micros,
    answered_since_miss: u32,
    /// Each time that a shorter pause fails, the next trial of it comes later.
    raises: u32,
}

impl PauseLearner {
    fn answered(&mut self, gap: Micros, follows_own_reply: bool) {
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
