//! Keeps reads from the length of a reply that may yet turn up out of order, as from a gateway.
//!
//! This only steers what is asked, and when. It has no say in what is trusted.

use super::debts::Debt;
use super::tuning::{LENGTH_AVOIDED_FOR, MOST_OVERTAKEN, OVERTAKEN_FOR};
use crate::{Query, Timestamp};
use std::collections::VecDeque;

/// A set of read lengths, in words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WordCounts(u128);

impl WordCounts {
    /// The set with one more length. One that no read can have is left out.
    pub fn with(self, count: u16) -> Self {
        Self(self.0 | 1u128.checked_shl(count.into()).unwrap_or(0))
    }

    /// Whether the length is in the set.
    pub fn contains(self, count: u16) -> bool {
        self.0 & Self::default().with(count).0 != 0
    }

    pub(super) fn of<'a>(debts: impl Iterator<Item = &'a Debt>) -> Self {
        let spans = debts.filter_map(|debt| debt.query.as_ref()?.request.span());
        spans.fold(Self::default(), |counts, span| counts.with(span.count))
    }
}

/// Closed debts whose reply was never heard.
#[derive(Default)]
pub struct Overtaken(VecDeque<Debt>);

impl Overtaken {
    pub fn add(&mut self, debt: Debt) {
        if debt.query.is_some() {
            self.0.retain(|old| old.query != debt.query);
            self.0.push_back(debt);
            self.0.drain(..self.0.len().saturating_sub(MOST_OVERTAKEN));
        }
    }

    /// The one that a frame answers, which is then no longer expected.
    pub fn take(&mut self, frame: &[u8]) -> Option<Debt> {
        self.0.remove(self.0.iter().position(|debt| debt.explains(frame))?)
    }

    pub fn asked_since(&self, time: Timestamp) -> impl Iterator<Item = &Debt> {
        self.0.iter().filter(move |debt| debt.asked_at > time)
    }

    pub fn avoided(&self, now: Timestamp) -> impl Iterator<Item = &Debt> {
        self.asked_since(now - LENGTH_AVOIDED_FOR)
    }

    /// When none is still expected that would pass for the reply to `query`.
    pub fn clear_at(&self, query: &Query) -> Timestamp {
        let alike = self.0.iter().filter(|debt| debt.query.as_ref() != Some(query) && debt.resembles(query));
        alike.map(|debt| debt.asked_at + OVERTAKEN_FOR).max().unwrap_or_default()
    }
}
