//! libFuzzer on the reader that `READER` names. `cargo xtask fuzz` builds and runs it.

#![no_main]

use std::sync::LazyLock;

static FEED: LazyLock<fn(&[u8]) -> voltree_fuzz::Done> = LazyLock::new(|| {
    voltree_fuzz::feeder(&std::env::var("READER").unwrap_or_default()).expect("READER names none")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = FEED(bytes) {
        assert!(!error.cure.is_empty(), "no cure for: {error}");
    }
});
