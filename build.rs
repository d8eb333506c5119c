use std::env;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

const START_ORDER: &str = "scripts/addon/start-order.ld";

fn main() {
    napi_build::setup();
    // napi-derive then lists what it exports there, for scripts/types.mjs. The addon gains nothing by it.
    if let Ok(folder) = env::var("OUT_DIR") {
        println!("cargo::rustc-env=NAPI_TYPE_DEF_TMP_FOLDER={folder}");
    }
    stamp_with_digest();
    gather_start_up_code();
}

/// Output that another build has cached must not be taken for this one's.
fn stamp_with_digest() {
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

/// Linux maps a library in 64 kB at a time. The few functions that a run with warm caches needs are strewn over the
/// whole file, and would bring in most of it, so a linker script puts them side by side.
fn gather_start_up_code() {
    let setting = |name| env::var(name).unwrap_or_default();
    let is_measured_build = setting("TARGET").starts_with("x86_64-unknown-linux") && setting("OPT_LEVEL") == "3";
    // mold and gold cannot read the script, so a linker of the user's choice is not given it.
    let linker = setting("RUSTC_LINKER");
    let flags = setting("CARGO_ENCODED_RUSTFLAGS");
    let is_known_linker = (linker.is_empty() || linker.contains("zigcc")) && !flags.contains("link");
    if is_measured_build && is_known_linker {
        println!("cargo::rerun-if-changed={START_ORDER}");
        let script = Path::new(&setting("CARGO_MANIFEST_DIR")).join(START_ORDER);
        println!("cargo::rustc-cdylib-link-arg=-T{}", script.display());
    }
}
