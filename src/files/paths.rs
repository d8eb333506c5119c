//! Work on paths that needs no disk.

use std::path::{Component, Path, PathBuf};

/// No file system that we run on takes longer paths. Recursion over a path's parents stops here.
pub const MAX_LENGTH: usize = 4096;

/// `relative` from `base`, with `.` and `..` worked out, as `path.resolve` does.
pub fn join(base: &Path, relative: impl AsRef<Path>) -> PathBuf {
    let relative = relative.as_ref();
    let mut joined = PathBuf::with_capacity(base.as_os_str().len() + relative.as_os_str().len() + 8);
    joined.push(base);
    for component in relative.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(joined.pop()),
            other => joined.push(other),
        }
    }
    joined
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

pub fn append(path: &Path, suffix: &str) -> PathBuf {
    replace_end(path, "", suffix)
}

pub fn ends_with(path: &Path, suffix: &str) -> bool {
    path.as_os_str().as_encoded_bytes().ends_with(suffix.as_bytes())
}

/// `path` must end with `old`.
pub fn replace_end(path: &Path, old: &str, new: &str) -> PathBuf {
    let text = path.to_string_lossy();
    [text.strip_suffix(old).unwrap_or(&text), new].concat().into()
}

fn is_node_modules(folder: &Path) -> bool {
    folder.file_name().is_some_and(|name| name == "node_modules")
}

pub fn in_node_modules(path: &Path) -> bool {
    path.to_string_lossy().contains("node_modules") && path.ancestors().any(is_node_modules)
}

/// The folder that holds the outermost `node_modules` of `path`, or `path` itself.
pub fn outside_node_modules(path: &Path) -> &Path {
    if !in_node_modules(path) {
        return path;
    }
    path.ancestors().filter(|folder| is_node_modules(folder)).last().map_or(path, folder_of)
}

/// `folder` and its parents, up to the nearest `node_modules`.
pub fn within_package(folder: &Path) -> impl Iterator<Item = &Path> {
    folder.ancestors().take_while(|up| !is_node_modules(up))
}

/// Node's `NODE_MODULES_PATHS`.
pub fn node_modules_folders(folder: &Path) -> impl Iterator<Item = PathBuf> {
    folder.ancestors().filter(|up| !is_node_modules(up)).map(|up| up.join("node_modules"))
}

pub fn with_slashes(path: &Path) -> String {
    let text = path.to_string_lossy();
    if cfg!(windows) { text.replace('\\', "/") } else { text.into_owned() }
}

/// The way from `folder` to `path`, with forward slashes.
pub fn relative(folder: &Path, path: &Path) -> String {
    let way = pathdiff::diff_paths(path, folder).unwrap_or_else(|| path.to_owned());
    if way.as_os_str().is_empty() { ".".to_owned() } else { with_slashes(&way) }
}

/// The way from `folder` to `path` as a relative specifier.
pub fn specifier(folder: &Path, path: &Path) -> String {
    let way = relative(folder, path);
    if way.starts_with("../") || Path::new(&way).is_absolute() { way } else { format!("./{way}") }
}

/// Whether Node would run a file of this name as code, once compiled.
pub fn is_script(path: &Path) -> bool {
    is_compiled(path) || [".js", ".mjs", ".cjs"].iter().any(|extension| ends_with(path, extension))
}

/// Whether a file of this name is compiled wherever it is.
pub fn is_compiled(path: &Path) -> bool {
    is_typescript(path) || ends_with(path, ".jsx")
}

/// Whether a file of this name is code that has to be compiled, which a declaration file is not.
pub fn is_source(path: &Path) -> bool {
    is_compiled(path) && !is_declaration(path)
}

pub fn is_typescript(path: &Path) -> bool {
    [".ts", ".tsx", ".mts", ".cts"].iter().any(|extension| ends_with(path, extension))
}

pub fn is_declaration(path: &Path) -> bool {
    [".d.ts", ".d.mts", ".d.cts"].iter().any(|extension| ends_with(path, extension))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn join_works_out_dots() {
        assert_eq!(join(Path::new("/a/b"), "../c/./d/"), Path::new("/a/c/d"));
        assert_eq!(join(Path::new("/a"), "../../.."), Path::new("/"));
        assert_eq!(join(Path::new("/a"), "/x/../y"), Path::new("/y"));
    }

    #[test]
    fn node_modules_is_a_whole_name() {
        assert!(!in_node_modules(Path::new("/a/my_node_modules/b")));
        assert_eq!(outside_node_modules(Path::new("/a/node_modules/b/node_modules/c")), Path::new("/a"));
    }
}
