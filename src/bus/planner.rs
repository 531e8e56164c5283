//! The cheapest set of reads that covers the wanted values.

use super::limits::Limits;
use crate::collections::sorted;
use crate::modbus::{LineSettings, Micros, Span};
use crate::profile::Meter;

/// What a read costs in line time.
#[derive(Clone, Copy)]
pub struct Costs {
    each_read: Micros,
    each_word: Micros,
}

impl Costs {
    pub fn new(line: LineSettings, reply_delay: Micros, pause: Micros) -> Self {
        // Eight bytes of request, and five around the reply's data.
        let each_read = line.wire_time(8 + 5) + reply_delay + pause.max(line.frame_gap());
        Self { each_read, each_word: line.wire_time(2) }
    }

    pub fn of(self, read: Span) -> Micros {
        self.each_read + self.each_word * Micros::from(read.count)
    }
}

/// Sorts spans, and joins those that overlap: no read may end inside one of the results.
pub fn indivisible(spans: Vec<Span>) -> Vec<Span> {
    let mut spans = sorted(spans, |span| span.rank());
    spans.dedup_by(|next, kept| {
        let overlaps = kept.overlaps(*next);
        if overlaps {
            *kept = kept.union(*next);
        }
        overlaps
    });
    spans
}

/// Compared in this order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Price {
    /// Reads whose reply would look like one that is still owed.
    tainted: u32,
    time: Micros,
    /// Reads of equal length, whose replies look alike. Avoided where that is free.
    lookalikes: u32,
}

#[derive(Clone, Copy, Default)]
struct Route {
    price: Price,
    /// The index of the first value in the last read.
    last_from: usize,
    counts: u128,
}

/// `values` come from `indivisible`, and `tainted_counts` is a bit set of word counts.
/// The work is linear in the number of values, as a read holds at most `max_words` of them.
pub fn plan(
    values: &[Span],
    limits: &Limits,
    max_words: u16,
    costs: Costs,
    tainted_counts: u128,
) -> Vec<Span> {
    let joins: Vec<bool> = values.windows(2).map(|pair| limits.joins(pair[0], pair[1])).collect();
    // routes[n] is the best way to read the first n values.
    let mut routes = vec![Route::default()];
    for last in 0..values.len() {
        let firsts = (0..=last).rev().take_while(|&first| {
            first == last || (joins[first] && values[first].union(values[last]).count <= max_words)
        });
        let candidates = firsts.map(|first| {
            let (before, read) = (routes[first], values[first].union(values[last]));
            let count = 1u128.checked_shl(read.count.into()).unwrap_or(0);
            let price = Price {
                tainted: before.price.tainted + u32::from(count & tainted_counts != 0),
                time: before.price.time + costs.of(read),
                lookalikes: before.price.lookalikes + u32::from(count & before.counts != 0),
            };
            Route { price, last_from: first, counts: before.counts | count }
        });
        routes.push(candidates.min_by_key(|route| route.price).unwrap_or_default());
    }
    let (mut reads, mut end) = (Vec::new(), values.len());
    while end > 0 {
        let first = routes[end].last_from;
        reads.push(values[first].union(values[end - 1]));
        end = first;
    }
    reads.reverse();
    reads
}

/// Reads of these registers, and of what they depend on, that no meter has a reason to refuse:
/// short, and across no gap.
pub fn cautious_reads(meter: &Meter, registers: &[usize]) -> Vec<Span> {
    let wanted = registers.iter().flat_map(|index| meter.needs(*index).into_iter().chain([*index]));
    let values = indivisible(wanted.map(|index| meter.registers[index].smallest_read()).collect());
    plan(&values, &Limits::default(), meter.max_words.min(24), Costs { each_read: 1, each_word: 2 }, 0)
}
