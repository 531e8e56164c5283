//! The cheapest set of reads that covers the wanted values.

use super::limits::Limits;
use meterscope_modbus::{LineSettings, Span, Timestamp, WordCounts};
use std::time::Duration;

/// What a read costs in line time.
#[derive(Clone, Copy)]
pub struct Costs {
    each_read: Duration,
    each_word: Duration,
}

impl Costs {
    pub fn new(line: LineSettings, reply_delay: Duration, pause: Duration) -> Self {
        // Eight bytes of request, and five around the reply's data.
        let each_read = line.wire_time(8 + 5) + reply_delay + pause.max(line.frame_gap());
        Self { each_read, each_word: line.wire_time(2) }
    }

    pub fn of(self, read: Span) -> Duration {
        self.each_read + self.each_word * read.count.into()
    }
}

/// Compared in this order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Price {
    /// Reads whose reply would look like one that is still owed.
    costly: u32,
    time: Timestamp,
    /// Reads of equal length, whose replies look alike. Avoided where that is free.
    lookalikes: u32,
}

#[derive(Clone, Copy, Default)]
struct Route {
    price: Price,
    /// The index of the first value in the last read.
    last_from: usize,
    counts: WordCounts,
}

/// `values` come from `indivisible`.
/// The work is linear in the number of values, as a read holds at most `max_words` of them.
pub fn plan(
    values: &[Span],
    limits: &Limits,
    max_words: u16,
    costs: Costs,
    costly_counts: WordCounts,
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
            let price = Price {
                costly: before.price.costly + u32::from(costly_counts.contains(read.count)),
                time: before.price.time + costs.of(read),
                lookalikes: before.price.lookalikes + u32::from(before.counts.contains(read.count)),
            };
            Route { price, last_from: first, counts: before.counts.with(read.count) }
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
