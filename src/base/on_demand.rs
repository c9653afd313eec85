//! Keeps heavy, rarely needed code out of the page's first load.

/// Calls `work`. The build cuts a lean wasm module from the whole one by making every instance
/// of this function trap; the page answers that trap by loading the whole module and trying again.
#[cfg_attr(target_arch = "wasm32", inline(never))]
pub(crate) fn on_demand<T>(work: impl FnOnce() -> T) -> T {
    work()
}
