fn main() {
    napi_build::setup();
    // napi-derive then lists what it exports there, for scripts/types.mjs. The addon gains nothing by it.
    if let Ok(folder) = std::env::var("OUT_DIR") {
        println!("cargo::rustc-env=NAPI_TYPE_DEF_TMP_FOLDER={folder}");
    }
}
