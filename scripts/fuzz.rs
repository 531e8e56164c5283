//! libFuzzer's way into `src/fuzz.rs`. Run it through `scripts/fuzz`.
#![cfg_attr(fuzzing, no_main)]

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    static TARGET: std::sync::LazyLock<String> =
        std::sync::LazyLock::new(|| std::env::var("FUZZ_TARGET").unwrap_or_default());
    meterscope::fuzz::run(&TARGET, bytes);
});

#[cfg(not(fuzzing))]
fn main() {
    eprintln!("Run this through scripts/fuzz.");
}
