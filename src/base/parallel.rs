//! Independent pieces of work: on every core natively, and one after another in wasm.
//!
//! Results keep the order of their inputs, so they do not depend on the number of cores.

#[cfg(not(target_arch = "wasm32"))]
use rayon::prelude::*;

pub(crate) fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    #[cfg(not(target_arch = "wasm32"))]
    if items.len() > 1 {
        return items.par_iter().map(&work).collect();
    }
    items.iter().map(work).collect()
}

/// Calls `work` with each item and its index. A core takes at least `batch` items at a time, and
/// passes them all one scratch space.
pub(crate) fn for_each<T: Send, S: Default>(
    items: &mut [T],
    batch: usize,
    scratch: &mut S,
    work: impl Fn(&mut S, usize, &mut T) + Sync,
) {
    if items.len() >= 2 * batch {
        #[cfg(not(target_arch = "wasm32"))]
        return (items.par_iter_mut().enumerate().with_min_len(batch))
            .for_each_init(S::default, |scratch, (index, item)| work(scratch, index, item));
    }
    items.iter_mut().enumerate().for_each(|(index, item)| work(scratch, index, item));
}

/// How many pieces of work can run at once.
pub(crate) fn cores() -> usize {
    #[cfg(not(target_arch = "wasm32"))]
    return rayon::current_num_threads();
    #[cfg(target_arch = "wasm32")]
    1
}
