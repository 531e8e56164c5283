//! What one meter has refused to read, and what the planner makes of that.

use crate::collections::{insert_sorted, sorted};
use crate::modbus::{Span, Table};
use crate::profile::Meter;

/// A read may start or end at a boundary, but not cross it. It lies just before the address.
type Boundary = (Table, u32);

#[derive(Default)]
pub struct Limits {
    longest_answered: u16,
    /// The shortest read that seems to have been refused for its length.
    too_long: Option<u16>,
    /// Unlisted addresses that the meter does not read across.
    gaps: Vec<Boundary>,
    /// Cuts that narrow a refusal down to the value behind it.
    cuts: Vec<Boundary>,
    absent: Vec<Span>,
    found_absent: bool,
}

impl Limits {
    /// Halves its way towards the true limit, between what was answered and what was refused.
    pub fn max_words(&self, by_profile: u16) -> u16 {
        self.too_long.map_or(by_profile, |refused| (refused + self.longest_answered) / 2).clamp(1, by_profile)
    }

    pub fn is_absent(&self, value: Span) -> bool {
        self.absent.binary_search(&value).is_ok()
    }

    /// Whether one read may go on from the end of `left` to the start of `right`.
    pub fn joins(&self, left: Span, right: Span) -> bool {
        let (table, from, to) = (left.table, left.end(), u32::from(right.start));
        if table != right.table || from > to {
            return false;
        }
        let crosses = |boundaries: &[Boundary]| {
            first_from(boundaries, (table, from)).is_some_and(|next| next <= (table, to))
        };
        !crosses(&self.gaps)
            && !crosses(&self.cuts)
            && first_from(&self.absent, left).is_none_or(|next| next >= right)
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
            [] | [_] => self.found_absent |= insert_sorted(&mut self.absent, span),
            _ if !gaps.is_empty() => gaps.into_iter().for_each(|gap| _ = insert_sorted(&mut self.gaps, gap)),
            _ if span.count > self.longest_answered => self.too_long = Some(span.count),
            _ => _ = insert_sorted(&mut self.cuts, (span.table, values[values.len() / 2].start.into())),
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
        self.absent.binary_search(&value).map(|index| self.absent.remove(index)).is_ok()
    }
}

fn first_from<T: Ord + Copy>(sorted: &[T], from: T) -> Option<T> {
    sorted.get(sorted.partition_point(|item| *item < from)).copied()
}

fn unlisted_starts(meter: &Meter, span: Span) -> Vec<Boundary> {
    let listed =
        sorted(meter.within(span).map(|index| meter.registers[index].smallest_read()), |span| span.rank());
    let (mut starts, mut listed_to) = (Vec::new(), u32::from(span.start));
    for value in listed {
        if u32::from(value.start) > listed_to {
            starts.push((span.table, listed_to));
        }
        listed_to = listed_to.max(value.end());
    }
    starts
}
