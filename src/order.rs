//! Stable sorting through one shared routine. The standard sort is compiled anew for each use,
//! which for thirty short lists is a tenth of the build.

use std::cmp::Ordering;

use smallvec::SmallVec;

pub trait Ordered<T> {
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> Ordered<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() < 2 {
            return;
        }
        for (at, &other) in
            swaps(self.len(), &mut |a, b| compare(&self[a], &self[b])).iter().enumerate()
        {
            self.swap(at, other);
        }
    }
}

/// For each place in turn, the place to exchange it with. None if all are in order.
fn swaps(length: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> SmallVec<[usize; 8]> {
    if (1..length).all(|at| compare(at - 1, at).is_le()) {
        return SmallVec::new();
    }
    let mut sources: SmallVec<[usize; 8]> = (0..length).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    for at in 0..length {
        // An earlier exchange has moved this element on.
        while sources[at] < at {
            sources[at] = sources[sources[at]];
        }
    }
    sources
}

#[test]
fn it_agrees_with_the_standard_sort() {
    for length in 0..40 {
        let mut ours: Vec<(usize, usize)> = (0..length).map(|at| (at * at * 7 % 11, at)).collect();
        let mut standard = ours.clone();
        ours.order_by_key(|(key, _)| *key);
        standard.sort_by_key(|(key, _)| *key);
        assert_eq!(ours, standard);
    }
}
