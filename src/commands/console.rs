//! What commands print. Colour reaches only a terminal, and paths in the project are shown from the working folder.

use std::fmt::Display;
use std::io::Write;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::{Arc, LazyLock};

use anstyle::{AnsiColor, Style};
use similar::TextDiff;

pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default();
pub const BAD: Style = AnsiColor::Red.on_default();

/// Absolute starts of paths, longest first, and what to show for each.
type Shortenings = Vec<(String, String)>;

#[derive(Clone)]
pub struct Console {
    shortenings: Arc<LazyLock<Shortenings, Box<dyn FnOnce() -> Shortenings + Send>>>,
}

impl Default for Console {
    fn default() -> Self {
        Self::new(PathBuf::new(), |_| PathBuf::new())
    }
}

impl Console {
    /// The project's root is looked for when something is first printed, which running a file never does.
    pub fn new(folder: PathBuf, root_of: impl FnOnce(&Path) -> PathBuf + Send + 'static) -> Self {
        let shortenings = move || {
            let root = root_of(&folder);
            let within = folder.ancestors().take_while(|up| up.starts_with(&root) && up.parent().is_some());
            let shorten =
                |(depth, up): (usize, &Path)| (format!("{}{MAIN_SEPARATOR}", up.display()), "../".repeat(depth));
            within.enumerate().map(shorten).collect()
        };
        Self { shortenings: Arc::new(LazyLock::new(Box::new(shortenings))) }
    }

    pub fn shorten(&self, text: &str) -> String {
        self.shortenings.iter().fold(text.to_owned(), |text, (long, short)| replace_path_start(&text, long, short))
    }

    pub fn say(&self, text: impl Display) {
        print_verbatim(self.shorten(&text.to_string()));
    }

    pub fn warn(&self, text: impl Display) {
        self.complain(format!("{DOUBTFUL}warning{DOUBTFUL:#}: {text}"));
    }

    pub fn error(&self, text: impl Display) {
        self.complain(format!("{BAD}error{BAD:#}: {text}"));
    }

    fn complain(&self, text: String) {
        let _ = writeln!(anstream::stderr(), "{}", self.shorten(&text));
    }

    pub fn diff(&self, before: &str, after: &str) {
        for hunk in TextDiff::from_lines(before, after).unified_diff().context_radius(2).iter_hunks() {
            for line in hunk.to_string().lines() {
                let style = match line.as_bytes().first() {
                    Some(b'+') => GOOD,
                    Some(b'-') => BAD,
                    _ => FAINT,
                };
                print_verbatim(format_args!("  {style}{line}{style:#}"));
            }
        }
    }
}

/// A reader such as `head` may have gone, which is no failure of the command.
pub fn print_verbatim(text: impl Display) {
    let _ = anstream::stdout().write_all(format!("{text}\n").as_bytes());
}

/// Leaves `long` where it is the middle of another path or of a URL.
fn replace_path_start(text: &str, long: &str, short: &str) -> String {
    let mut pieces = text.split(long);
    let mut replaced = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let follows_style =
            replaced.ends_with('m') && replaced.rsplit(' ').next().is_some_and(|end| end.contains('\x1b'));
        let starts_path = follows_style || replaced.chars().next_back().is_none_or(|last| " \n'\"(".contains(last));
        replaced.extend([if starts_path { short } else { long }, piece]);
    }
    replaced
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn shortens_only_whole_paths_in_the_project() {
        let console = Console::new("/repo/apps/web".into(), |_| "/repo".into());
        assert_eq!(
            console.shorten("/repo/apps/web/a.ts '/repo/lib/b.ts' /other/repo/c.ts file:///repo/d.ts"),
            "a.ts '../../lib/b.ts' /other/repo/c.ts file:///repo/d.ts"
        );
    }
}
