//! Cargo cannot see that `rust_i18n::i18n!` reads the translations.

fn main() {
    println!("cargo::rerun-if-changed=locales");
}
