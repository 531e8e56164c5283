//! The replies that one unit still owes.
//!
//! An RTU reply names neither its request nor its address, so a late one looks exactly like the answer to any other
//! read of that length. A *debt* is a request whose reply may still come. A device answers in order, so a debt stays
//! open, however long, until its own reply or a later request's has come. A *fence* is a read that is sent only for
//! that, chosen so that its reply cannot be mistaken for an owed one.
//!
//! Say that a read of 2 words times out, and the next read is of 2 words too. The master first sends a fence of 1 word.
//! Its reply proves that the device has moved on.

use super::tuning::{MOST_DEBTS, MOST_REPEATS};
use crate::{Query, Timestamp};
use std::collections::VecDeque;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Debt {
    /// `None` for noise that may have been a stranger's request. Any reply could be the answer to that.
    pub query: Option<Query>,
    pub asked_at: Timestamp,
}

impl Debt {
    pub fn explains(&self, frame: &[u8]) -> bool {
        self.query.as_ref().is_none_or(|query| query.is_answered_by(frame))
    }

    fn is_repeat_of(&self, query: &Query, since: Option<Timestamp>) -> bool {
        self.query.as_ref() == Some(query) && since.is_none_or(|since| self.asked_at >= since)
    }

    /// Whether its reply is known to have the form of the reply to `query`.
    pub fn resembles(&self, query: &Query) -> bool {
        self.query.as_ref().is_some_and(|own| own.reply_header() == query.reply_header())
    }
}

/// Which requests could have caused a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// Only the present one.
    Fresh,
    /// Also the same request as it was asked a moment before, which is as good.
    Repeat,
    Earlier,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Debts {
    open: VecDeque<Debt>,
    /// Damaged replies since the last sound one that held values.
    pub damaged_in_a_row: u8,
}

impl Debts {
    pub fn open(&self) -> impl Iterator<Item = &Debt> {
        self.open.iter()
    }

    pub fn owe(&mut self, debt: Debt) {
        let most = if debt.query.is_some() { MOST_REPEATS } else { 1 };
        if self.open.iter().rev().take_while(|open| open.query == debt.query).count() >= most {
            self.open.pop_back();
        } else if self.open.len() == MOST_DEBTS {
            self.open.pop_front();
        }
        self.open.push_back(debt);
    }

    pub fn claim(&self, query: &Query, frame: &[u8], repeats_count_since: Option<Timestamp>) -> Claim {
        let others = || self.open.iter().filter(|debt| debt.explains(frame));
        match others().next() {
            None => Claim::Fresh,
            Some(_) if others().all(|debt| debt.is_repeat_of(query, repeats_count_since)) => Claim::Repeat,
            Some(_) => Claim::Earlier,
        }
    }

    /// A reply pays the oldest debt that explains it, or a later one. Either way, that one and all before it are
    /// closed. Gives those before it.
    pub fn settle(&mut self, frame: &[u8]) -> Vec<Debt> {
        let Some(index) = self.open.iter().position(|debt| debt.explains(frame)) else { return Vec::new() };
        self.open.drain(..=index).take(index).collect()
    }

    /// Whether the reply to `query` would be rejected for an earlier request, so that a fence has to go first.
    pub fn shadow(&self, query: &Query, repeats_count_since: Option<Timestamp>) -> bool {
        let mut alike = self.open.iter().filter(|debt| debt.query.is_none() || debt.resembles(query));
        alike.any(|debt| !debt.is_repeat_of(query, repeats_count_since))
    }

    /// The first of these whose reply no known request would explain.
    pub fn fence_among<'a>(&self, reads: &'a [Query]) -> Option<&'a Query> {
        reads.iter().find(|read| !self.open.iter().any(|debt| debt.resembles(read)))
    }

    pub fn forget_strangers_before(&mut self, time: Timestamp) {
        self.open.retain(|debt| debt.query.is_some() || debt.asked_at >= time);
    }

    pub fn forgive(&mut self) {
        self.open.clear();
    }
}
