//! Each module imports only from those that `lib.rs` lists before it.
#![cfg(not(target_arch = "wasm32"))]

use std::fs;
use std::path::Path;

/// Tests may use the simulator from any layer.
fn code_in(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.file_stem().is_some_and(|name| name != "tests"))
            .map(|path| code_in(&path))
            .collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

#[test]
fn imports_point_up_the_list() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let list = code_in(&source.join("lib.rs"));
    let layers: Vec<_> =
        list.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    assert!(layers.contains(&"bus") && layers.contains(&"ui"));
    for (index, layer) in layers.iter().enumerate() {
        let folder = source.join(layer);
        let code = code_in(&if folder.is_dir() { folder } else { folder.with_extension("rs") });
        for later in &layers[index + 1..] {
            assert!(!code.contains(&format!("crate::{later}::")), "{layer} imports from {later}");
        }
    }
}
