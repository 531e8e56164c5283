mod codec;
mod framer;
mod line_cases;
mod master;

use proptest::test_runner::{Config, RngSeed};

fn bytes(text: &str) -> Vec<u8> {
    hex::decode(text.replace(char::is_whitespace, "")).unwrap()
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(485), failure_persistence: None, ..Config::default() }
}
