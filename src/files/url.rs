//! File URLs, and specifiers read as URLs. The Windows rules take a flag so that they are tested everywhere.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

/// What every Node release leaves as it is in the path of a file URL. They differ on `~`, `[`, `^` and `|`.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_')
    .remove(b'@')
    .remove(b'+')
    .remove(b':')
    .remove(b'=')
    .remove(b',')
    .remove(b'(')
    .remove(b')')
    .remove(b'$');

/// What a specifier or a package target points at.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reference {
    pub path: PathBuf,
    /// The query and the fragment, with their `?` and `#`.
    pub suffix: String,
    pub ends_in_slash: bool,
}

pub fn from_path(path: &Path) -> String {
    url_for(&path.to_string_lossy(), cfg!(windows))
}

/// The URL of `path`, if it is certain to be the very text that `pathToFileURL` gives. Module identity hangs on that.
pub fn from_plain_path(path: &Path) -> Option<String> {
    let url = from_path(path);
    (url.starts_with("file:///") && !url.contains('%')).then_some(url)
}

/// A relative path as `import` has to spell it.
pub fn escape(path: &str) -> String {
    utf8_percent_encode(path, ESCAPED).to_string()
}

pub fn to_path(url: &str) -> Option<PathBuf> {
    parse(url).map(|reference| reference.path)
}

/// Reads an absolute `file:` URL.
pub fn parse(url: &str) -> Option<Reference> {
    let (path, suffix, ends_in_slash) = path_for(url, cfg!(windows))?;
    Some(Reference { path: path.into(), suffix, ends_in_slash })
}

/// `new URL(reference, folder + '/')`. There is no answer for an escaped separator, bad UTF-8 or a foreign host.
pub fn join(folder: &Path, reference: &str) -> Option<Reference> {
    let is_plain = |byte: u8| byte > b' ' && !matches!(byte, b'%' | b'?' | b'#' | b'\\');
    if reference.bytes().all(is_plain) && !reference.contains("//") && !(cfg!(windows) && reference.starts_with('/')) {
        let ends_in_slash = matches!(reference.rsplit('/').next(), Some("" | "." | ".."));
        return Some(Reference { path: super::paths::join(folder, reference), suffix: String::new(), ends_in_slash });
    }
    parse(&join_urls(&from_path(folder), reference, cfg!(windows)))
}

/// The scheme of `specifier`, if it is an absolute URL.
pub fn scheme(specifier: &str) -> Option<&str> {
    let (name, _) = specifier.split_once(':')?;
    let is_valid = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.'));
    is_valid.then_some(name)
}

/// Whether `specifier` is plainly a URL. A name such as `app:config` has the form of one, and is also used as an alias.
pub fn is_url(specifier: &str) -> bool {
    scheme(specifier).is_some_and(|name| matches!(name, "data" | "blob") || specifier[name.len()..].starts_with("://"))
}

fn url_for(path: &str, windows: bool) -> String {
    let path: Cow<str> = if windows { without_verbatim_prefix(path).replace('\\', "/").into() } else { path.into() };
    let start = match path.as_bytes() {
        [b'/', b'/', ..] if windows => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    let mut url = String::with_capacity(start.len() + path.len());
    url.push_str(start);
    url.extend(utf8_percent_encode(&path, ESCAPED));
    url
}

fn without_verbatim_prefix(path: &str) -> Cow<'_, str> {
    match path.strip_prefix(r"\\?\UNC\") {
        Some(share) => format!(r"\\{share}").into(),
        None => path.strip_prefix(r"\\?\").unwrap_or(path).into(),
    }
}

fn starts_with_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':'] | [letter, b':', b'/', ..] if letter.is_ascii_alphabetic())
}

fn join_urls(folder_url: &str, reference: &str, windows: bool) -> String {
    let is_slash = |byte: &u8| matches!(byte, b'/' | b'\\');
    match reference.bytes().take_while(is_slash).count() {
        0 => format!("{}/{reference}", folder_url.trim_end_matches('/')),
        1 => {
            let (host, path) = folder_url["file://".len()..].split_once('/').unwrap_or_default();
            let keeps_drive = windows && starts_with_drive(path) && !starts_with_drive(&reference[1..]);
            let drive = if keeps_drive { format!("/{}", &path[..2]) } else { String::new() };
            format!("file://{host}{drive}{reference}")
        }
        _ => format!("file:{reference}"),
    }
}

fn path_for(url: &str, windows: bool) -> Option<(String, String, bool)> {
    scheme(url).filter(|name| name.eq_ignore_ascii_case("file"))?;
    let mut rest = Cow::from(url["file:".len()..].trim_end_matches(|end| end <= ' '));
    if rest.bytes().any(|byte| matches!(byte, b'\t' | b'\n' | b'\r')) {
        rest = rest.replace(['\t', '\n', '\r'], "").into();
    }
    let (location, suffix) =
        rest.split_at(rest.bytes().position(|byte| matches!(byte, b'?' | b'#')).unwrap_or(rest.len()));
    let location: Cow<str> = if location.contains('\\') { location.replace('\\', "/").into() } else { location.into() };
    let (host, path) = match location.strip_prefix("//") {
        Some(rest) if !(windows && starts_with_drive(rest)) => rest.split_once('/').unwrap_or((rest, "")),
        _ => ("", location.trim_start_matches('/')),
    };
    let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
    let (segments, ends_in_slash) = decode_segments(path, usize::from(windows && starts_with_drive(path)))?;
    let path = match (windows, is_local) {
        (false, true) => format!("/{}", segments.join("/")),
        (true, false) => format!(r"\\{host}\{}", segments.join(r"\")),
        (true, true) if starts_with_drive(path) => format!(r"{}\{}", segments[0], segments[1..].join(r"\")),
        _ => return None,
    };
    Some((path, suffix.to_owned(), ends_in_slash))
}

/// `..` never removes the first `kept` segments, which is how a URL protects a drive letter.
fn decode_segments(path: &str, kept: usize) -> Option<(Vec<Cow<'_, str>>, bool)> {
    let mut segments: Vec<Cow<str>> = Vec::with_capacity(16);
    let mut ends_in_slash = true;
    for written in path.split('/') {
        let segment = if written.contains('%') { decode_segment(written)? } else { written.into() };
        ends_in_slash = matches!(&*segment, "" | "." | "..");
        match &*segment {
            "." => {}
            ".." => segments.truncate(segments.len().saturating_sub(1).max(kept)),
            _ => segments.push(segment),
        }
    }
    segments.retain(|segment| !segment.is_empty());
    Some((segments, ends_in_slash))
}

fn decode_segment(written: &str) -> Option<Cow<'_, str>> {
    let is_escape = |rest: &str| rest.len() >= 2 && rest.as_bytes()[..2].iter().all(u8::is_ascii_hexdigit);
    let segment = percent_decode_str(written).decode_utf8().ok()?;
    (written.split('%').skip(1).all(is_escape) && !segment.contains(['/', '\\'])).then_some(segment)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path(url: &str, windows: bool) -> Option<String> {
        path_for(url, windows).map(|(path, ..)| path)
    }

    #[test]
    fn paths_survive_the_round_trip() {
        let cases = [
            ("/a/größe #2 50%/b?.ts", "file:///a/gr%C3%B6%C3%9Fe%20%232%2050%25/b%3F.ts", false),
            (r"C:\Program Files\app\a.ts", "file:///C:/Program%20Files/app/a.ts", true),
            (r"C:\", "file:///C:/", true),
            (r"\\server\share\a.ts", "file://server/share/a.ts", true),
        ];
        for (file, url, windows) in cases {
            assert_eq!(url_for(file, windows), url);
            assert_eq!(path(url, windows).as_deref(), Some(file));
        }
    }

    #[test]
    fn verbatim_prefixes_are_dropped() {
        assert_eq!(url_for(r"\\?\C:\a.ts", true), "file:///C:/a.ts");
        assert_eq!(url_for(r"\\?\UNC\server\share\a.ts", true), "file://server/share/a.ts");
    }

    #[test]
    fn a_drive_letter_is_kept() {
        let joined = |reference| path(&join_urls("file:///C:/a/b", reference, true), true).unwrap();
        assert_eq!(joined("../../../x.ts"), r"C:\x.ts");
        assert_eq!(joined("/x.ts"), r"C:\x.ts");
        assert_eq!(joined("/D:/x.ts"), r"D:\x.ts");
        assert_eq!(joined(r".\c\x.ts"), r"C:\a\b\c\x.ts");
    }

    #[test]
    fn what_node_rejects_has_no_path() {
        for url in ["file:///a%2Fb", "file:///a%5cb", "file:///a%zz", "file:///%FF", "file://host/a", "http://a/b"] {
            assert_eq!(path(url, false), None, "{url}");
        }
        assert_eq!(path("file:///no/drive", true), None);
    }

    #[test]
    fn a_query_and_a_fragment_are_set_apart() {
        let expected = ("/a/c.js".to_owned(), "?x=/1#y".to_owned(), false);
        assert_eq!(path_for("file://localhost/a/b/%2e%2E/c.js?x=/1#y", false), Some(expected));
    }
}
