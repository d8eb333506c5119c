use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

fn main() {
    napi_build::setup();
    // napi-derive then lists what it exports there, for scripts/types.mjs. The addon gains nothing by it.
    if let Ok(folder) = std::env::var("OUT_DIR") {
        println!("cargo::rustc-env=NAPI_TYPE_DEF_TMP_FOLDER={folder}");
    }
    // Output that another build has cached must not be taken for this one's.
    let mut hasher = DefaultHasher::new();
    for input in ["Cargo.lock", "src"] {
        println!("cargo::rerun-if-changed={input}");
        add(Path::new(input), &mut hasher);
    }
    println!("cargo::rustc-env=DEVLOADER_SOURCE_DIGEST={:x}", hasher.finish());
}

fn add(path: &Path, hasher: &mut DefaultHasher) {
    let Ok(entries) = std::fs::read_dir(path) else { return std::fs::read(path).ok().hash(hasher) };
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths.iter().for_each(|path| add(path, hasher));
}
