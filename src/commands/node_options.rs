//! The `NODE_OPTIONS` that a program gets: what it would have had without us, and the loader.

use std::fs;

use super::Context;
use super::node_line::{NodeLine, PRELOADS, REQUIRES};
use crate::loader::flags::{node_options_with_loader, split_node_options};
use crate::loader::host::Host;

/// `line` is empty for a program that is not Node.
pub fn for_program(context: &Context, line: &NodeLine) -> String {
    let host = &context.invocation.host;
    let with_loader = |node_options| node_options_with_loader(&Host { node_options, ..host.clone() });
    let register = format!("--require={}", quote(&host.package_folder.join("register.cjs").to_string_lossy()));
    let loader = with_loader(None);
    let is_only_ours = |options: &String| *options == loader || *options == format!("{register} {loader}");
    // The variable wins over every file, even when it is empty. Where we set it, the user had not.
    let inherited = host.node_options.clone().filter(|options| !is_only_ours(options));
    let options = with_loader(inherited.or_else(|| from_env_files(context, line)));
    // Node runs every `--require` before any `--import`, and the user's may be TypeScript.
    match line.has(REQUIRES) && !options.contains(&register) {
        true => format!("{register} {options}"),
        false => options,
    }
}

/// The last file that sets it wins. Node itself reports a missing one.
fn from_env_files(context: &Context, line: &NodeLine) -> Option<String> {
    // What is read from a pipe would be lost to the program.
    let files = line.env_files().rev().map(|file| context.folder.join(file)).filter(|file| file.is_file());
    let mut texts = files.filter_map(|file| fs::read(file).ok());
    texts.find_map(|text| (context.invocation.node_options_in)(&String::from_utf8_lossy(&text)))
}

fn quote(text: &str) -> String {
    format!(r#""{}""#, text.replace('\\', r"\\").replace('"', r#"\""#))
}

/// Whether this Node is as a new one would be for the program. A preload has seen our command line in its place.
pub fn leave_node_untouched(host: &Host) -> bool {
    let inherited = NodeLine::parse(&split_node_options(host.node_options.as_deref().unwrap_or_default()));
    host.exec_argv.is_empty()
        && inherited.operands.is_empty()
        && !inherited.has(PRELOADS)
        && !inherited.has(&["--inspect-brk", "--entry-url", "--experimental-default-type"])
}
