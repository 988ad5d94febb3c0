//! `tenon.h` says what the crate says.

use std::path::Path;

#[test]
fn the_header_is_up_to_date() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(folder.join("tests/cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config);
    let mut generated = Vec::new();
    builder
        .with_src(folder.join("src/types.rs"))
        .with_src(folder.join("src/host.rs"))
        .generate()
        .unwrap()
        .write(&mut generated);
    let header = folder.join("../include/tenon.h");
    if std::env::var_os("TENON_UPDATE_HEADER").is_some() {
        std::fs::write(&header, &generated).unwrap();
    }
    assert!(std::fs::read(header).unwrap() == generated, "tenon.h is stale; its first lines say how to update it");
}
