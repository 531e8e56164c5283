//! The spreadsheet reader: a module of its own, so that only those who import a map download it.

fn main() {
    #[cfg(target_arch = "wasm32")]
    meterscope::start_reader();
}
