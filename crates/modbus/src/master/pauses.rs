//! Learns how long a device needs to be left alone before a request.

use super::tuning::*;
use crate::Query;
use std::time::Duration;

/// What came before a request.
#[derive(Clone, Copy)]
pub struct Lead {
    /// On the whole line.
    pub silence: Duration,
    /// The request before it went to the same unit.
    pub follows_own: bool,
    /// Since this unit was last asked or heard.
    pub rest: Duration,
}

/// Some devices are deaf for a moment after their own reply, and some after a neighbour's.
#[derive(Default)]
pub struct Pauses {
    after_own: Pause,
    after_other: Pause,
    rest: Rest,
    /// What came before the first of the requests that are being ignored.
    suspect: Option<Lead>,
}

impl Pauses {
    pub fn silence(&self, follows_own: bool) -> Duration {
        PAUSES[if follows_own { self.after_own.step } else { self.after_own.step.max(self.after_other.step) }]
    }

    pub fn rest(&self) -> Duration {
        RESTS[self.rest.step]
    }

    fn after(&mut self, lead: Lead) -> &mut Pause {
        if lead.follows_own { &mut self.after_own } else { &mut self.after_other }
    }

    /// `is_first` says that the request before was answered, and `is_answerable` that it should know this one.
    pub fn ignored(&mut self, lead: Lead, query: &Query, is_first: bool, is_answerable: bool) {
        if is_first {
            self.suspect = Some(lead);
        }
        let outage = &mut self.rest.outage;
        outage.first.get_or_insert(lead);
        outage.misses = outage.misses.saturating_add(1);
        (outage.was_answerable, outage.latest) =
            (outage.was_answerable || is_answerable, Some(query.clone()));
    }

    /// The request was heard after all, so no pause was lacking.
    pub fn answered_late(&mut self) {
        (self.suspect, self.after_own.misses, self.after_other.misses) = (None, 0, 0);
    }

    /// A reply came at the usual time, but could not be trusted.
    pub fn answered_in_doubt(&mut self, lead: Lead, query: &Query) {
        self.rest.answered(lead, query);
    }

    pub fn answered(&mut self, lead: Lead, query: &Query) {
        let missed = self.suspect.take();
        self.rest.answered(lead, query);
        match missed.filter(|missed| missed.silence < lead.silence.min(LONGEST_PAUSE)) {
            Some(missed) => self.after(missed).missed(missed.silence),
            None => self.after(lead).answered(lead),
        }
    }
}

/// Grows when prompt requests keep being ignored while later ones are answered, and is tried shorter now and then.
#[derive(Default)]
struct Pause {
    step: usize,
    misses: u8,
    /// A request has been answered after no more than the present pause.
    is_proven: bool,
    missed_gap: Duration,
    answered_since_miss: u32,
    /// Each time that a shorter pause fails, the next trial of it comes later.
    doublings: u32,
}

impl Pause {
    fn missed(&mut self, gap: Duration) {
        (self.misses, self.missed_gap, self.answered_since_miss) = (self.misses + 1, gap, 0);
        if self.misses
            >= if self.is_proven { MISSES_AGAINST_A_PROVEN_PAUSE } else { MISSES_BEFORE_LONGER_PAUSE }
        {
            self.step = PAUSES.partition_point(|pause| *pause <= gap).max(self.step);
            (self.misses, self.is_proven, self.doublings) =
                (0, false, (self.doublings + 2).min(MOST_DOUBLINGS));
        }
    }

    fn answered(&mut self, lead: Lead) {
        self.answered_since_miss = self.answered_since_miss.saturating_add(1);
        if lead.silence <= self.missed_gap + SAME_GAP {
            (self.misses, self.is_proven) = (0, true);
        } else if self.answered_since_miss > ANSWERS_BETWEEN_RELATED_MISSES {
            self.misses = 0;
        }
        if self.step > 0 && self.answered_since_miss > ANSWERS_BEFORE_SHORTER_PAUSE << self.doublings {
            self.doublings = self.doublings.saturating_sub(1);
            (self.step, self.answered_since_miss, self.is_proven) = (self.step - 1, 0, false);
        }
    }
}

/// For a device that drops out, or restarts, whenever it is asked too soon. It never shrinks.
#[derive(Default)]
struct Rest {
    step: usize,
    shortest_answered: Option<Duration>,
    outage: Outage,
    /// In the outages that only haste explains.
    misses: u8,
}

#[derive(Default)]
struct Outage {
    first: Option<Lead>,
    misses: u8,
    was_answerable: bool,
    latest: Option<Query>,
}

impl Rest {
    fn answered(&mut self, lead: Lead, query: &Query) {
        let outage = std::mem::take(&mut self.outage);
        let missed = outage.first;
        let shortest = self.shortest_answered.unwrap_or(Duration::MAX);
        // A request during an outage may not have been heard, so the time since that one proves nothing.
        if missed.is_none() {
            self.shortest_answered = Some(shortest.min(lead.rest));
        }
        let is_beyond_pauses =
            outage.misses > 1 || missed.is_some_and(|missed| missed.silence >= LONGEST_PAUSE);
        // A device may also ignore what it does not know.
        let was_deaf = is_beyond_pauses && (outage.was_answerable || outage.latest.as_ref() == Some(query));
        if !was_deaf || missed.is_none_or(|missed| missed.rest + JITTER >= shortest) {
            return;
        }
        self.misses += outage.misses.min(MISSES_BEFORE_LONGER_REST / 2);
        if self.misses >= MISSES_BEFORE_LONGER_REST {
            (self.step, self.misses) = ((self.step + 1).min(RESTS.len() - 1), 0);
        }
    }
}
