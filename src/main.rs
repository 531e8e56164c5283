fn main() {
    #[cfg(target_arch = "wasm32")]
    meterscope::start();
    #[cfg(not(target_arch = "wasm32"))]
    eprintln!("Meterscope runs in a browser. Start it with scripts/serve.");
}
