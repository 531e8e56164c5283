//! Lists `meters/*.toml` for the catalog, so that a new meter needs no Rust.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=meters");
    let mut names = Vec::new();
    for entry in fs::read_dir("meters")? {
        names.extend(entry?.file_name().into_string().ok().filter(|name| name.ends_with(".toml")));
    }
    names.sort();
    let includes: String = names
        .iter()
        .map(|name| format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/meters/\", {name:?})),"))
        .collect();
    let out_dir = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&out_dir).join("profiles.rs"), format!("[{includes}]"))
}
