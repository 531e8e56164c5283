//! What one meter has refused to read, and what the planner makes of that.

use crate::modbus::{Span, Table};
use crate::profile::Meter;
use std::collections::BTreeSet;

/// A read may start or end at a boundary, but not cross it. It lies just before the address.
type Boundary = (Table, u32);

#[derive(Default)]
pub struct Limits {
    longest_answered: u16,
    /// The shortest read that seems to have been refused for its length.
    too_long: Option<u16>,
    /// Unlisted addresses that the meter does not read across.
    gaps: BTreeSet<Boundary>,
    /// Cuts that narrow a refusal down to the value behind it.
    cuts: BTreeSet<Boundary>,
    absent: BTreeSet<Span>,
    found_absent: bool,
}

impl Limits {
    /// Halves its way towards the true limit, between what was answered and what was refused.
    pub fn max_words(&self, by_profile: u16) -> u16 {
        self.too_long.map_or(by_profile, |refused| (refused + self.longest_answered) / 2).clamp(1, by_profile)
    }

    pub fn is_absent(&self, value: Span) -> bool {
        self.absent.contains(&value)
    }

    /// Whether one read may go on from the end of `left` to the start of `right`.
    pub fn joins(&self, left: Span, right: Span) -> bool {
        let (table, from, to) = (left.table, left.end(), u32::from(right.start));
        if table != right.table || from > to {
            return false;
        }
        let crosses =
            |boundaries: &BTreeSet<Boundary>| boundaries.range((table, from)..=(table, to)).next().is_some();
        !crosses(&self.gaps) && !crosses(&self.cuts) && self.absent.range(left..right).next().is_none()
    }

    /// Whether this changes what can be planned.
    pub fn answered(&mut self, span: Span) -> bool {
        let longer = span.count > self.longest_answered;
        self.longest_answered = self.longest_answered.max(span.count);
        let searching = self.too_long.is_some();
        self.too_long = self.too_long.filter(|refused| *refused > span.count);
        longer && searching
    }

    /// An exception does not say what was wrong. The likeliest cause is ruled out first: unlisted
    /// addresses, then the length, then one of the `values` in the span.
    pub fn refused(&mut self, meter: &Meter, span: Span, values: &[Span]) {
        let gaps = unlisted_starts(meter, span);
        match values {
            [] | [_] => self.found_absent |= self.absent.insert(span),
            _ if !gaps.is_empty() => self.gaps.extend(gaps),
            _ if span.count > self.longest_answered => self.too_long = Some(span.count),
            _ => _ = self.cuts.insert((span.table, values[values.len() / 2].start.into())),
        }
    }

    /// Once the value behind the refusals is known, the guesses that led to it are dropped.
    pub fn refresh_ended(&mut self) -> bool {
        let found = std::mem::take(&mut self.found_absent);
        if found {
            self.cuts.clear();
            self.too_long = None;
        }
        found
    }

    pub fn absent(&self) -> impl Iterator<Item = Span> {
        self.absent.iter().copied()
    }

    /// A value that was refused has been answered after all.
    pub fn present(&mut self, value: Span) -> bool {
        self.absent.remove(&value)
    }
}

fn unlisted_starts(meter: &Meter, span: Span) -> Vec<Boundary> {
    let mut listed: Vec<_> = meter.within(span).map(|index| meter.registers[index].smallest_read()).collect();
    listed.sort();
    let (mut starts, mut listed_to) = (Vec::new(), u32::from(span.start));
    for value in listed {
        if u32::from(value.start) > listed_to {
            starts.push((span.table, listed_to));
        }
        listed_to = listed_to.max(value.end());
    }
    starts
}
