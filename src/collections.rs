//! Maps and sorting that keep the download small. The standard ones add 5 to 10 kB of
//! WebAssembly for every type that they are used with.

/// A sorted vector. Collecting into it brings in a sort, so fill it with `insert`.
pub type Map<K, V> = litemap::LiteMap<K, V>;

/// A stable sort, with one copy of the algorithm for all types.
pub fn sorted<T>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> u64) -> Vec<T> {
    #[inline(never)]
    fn order(keys: Vec<(u64, usize)>) -> Vec<(u64, usize)> {
        std::collections::BinaryHeap::from(keys).into_sorted_vec()
    }
    let (mut keys, mut places) = (Vec::new(), Vec::new());
    for item in items {
        keys.push((key(&item), keys.len()));
        places.push(Some(item));
    }
    order(keys).into_iter().filter_map(|(_, index)| places[index].take()).collect()
}

/// Adds to a sorted list that holds each item once, and says whether it was new.
pub fn insert_sorted<T: Ord>(list: &mut Vec<T>, item: T) -> bool {
    list.binary_search(&item).map_err(|place| list.insert(place, item)).is_err()
}
