use crate::bus::limits::Limits;
use crate::bus::planner::{Costs, plan};
use crate::testing::seeded;
use crate::time::ms;
use meterscope_modbus::{Address, LineSettings, Span};
use meterscope_profiles::unstable::indivisible;
use proptest::prelude::*;
use std::time::Duration;

/// Tries every way to cut the values into reads.
fn cheapest(values: &[Span], max_words: u16, costs: Costs) -> Duration {
    (1..=values.len())
        .map(|count| (values[0].union(values[count - 1]), &values[count..]))
        .filter(|(read, _)| read.count <= max_words)
        .map(|(read, rest)| costs.of(read) + cheapest(rest, max_words, costs))
        .min()
        .unwrap_or(Duration::ZERO)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_plan_covers_every_value_at_the_least_cost(
        starts in prop::collection::vec(0u16..120, 0..11), max_words in 2u16..126, delay in 0u64..80,
    ) {
        let values = indivisible(starts.iter().map(|start| Span::holding(Address(2 * start), 2)).collect());
        let costs = Costs::new(LineSettings::default(), ms(delay), Duration::ZERO);
        let reads = plan(&values, &Limits::default(), max_words, costs, Default::default());
        prop_assert!(values.iter().all(|value| reads.iter().any(|read| read.contains(*value))));
        prop_assert!(reads.iter().all(|read| read.count <= max_words && values.iter().any(|value| value.start == read.start)));
        prop_assert_eq!(reads.iter().map(|read| costs.of(*read)).sum::<Duration>(), cheapest(&values, max_words, costs));
    }
}
