//! `devloader <file>`, and Node's other forms: `-e`, `-p`, stdin, the REPL, `--test` and `--check`.

pub mod entry;
pub mod snippet;
mod test_files;

use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;

use super::arguments::{self, RunOptions};
use super::node_line::{EVALUATES, Flag, NodeLine, OTHER_JOBS, PRINTS};
use super::process::{Launch, Outcome};
use super::{Context, SUCCESS, WRONG_USAGE};
use crate::compile::{Input, read_source};
use crate::error::{Error, Result};
use crate::files::manifest::ModuleType;
use crate::files::{paths, text};
use snippet::Snippet;

pub fn run(context: &Context, options: &RunOptions, mut line: NodeLine) -> Result<Outcome> {
    let is_interactive = line.has(&["-i", "--interactive"]);
    let names_file = line.operands.first().is_some_and(|first| first != "-");
    let mut input = None;
    if let Some(code) = line.value(EVALUATES).map(str::to_owned) {
        if let Some(compiled) = compile(context, options, "[eval]", &code, &mut line)? {
            let name = if line.has(PRINTS) { "-pe" } else { "-e" };
            line.remove(|flag| flag.is(EVALUATES));
            // Node refuses a value that looks like a flag.
            let gap = if compiled.starts_with('-') { " " } else { "" };
            line.add(Flag::new(name, Some(&format!("{gap}{compiled}"))));
        }
        if is_interactive {
            add_repl(context, &mut line);
        }
    } else if line.has(OTHER_JOBS) || line.has(&["-e", "--eval", "-pe"]) {
        let finds_tests = context.invocation.strips_types && context.invocation.host.capabilities.finds_tests_it_strips;
        if line.has(&["--test"]) && line.operands.is_empty() && !finds_tests {
            line.operands = test_files::find(&context.folder);
        }
    } else if names_file {
        if let Some(missing) = entry::prepare(context, &mut line) {
            return Err(missing.error);
        }
        if line.has(&["-c", "--check"]) && check_syntax(context, options, &line.operands[0])? {
            return Ok(Outcome::Ended(SUCCESS));
        }
    } else if is_interactive || io::stdin().is_terminal() {
        add_repl(context, &mut line);
    } else {
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes).map_err(Error::io("read", Path::new("stdin")))?;
        if bytes.is_empty() && context.invocation.arguments.is_empty() {
            let _ = write!(anstream::stderr(), "{}", arguments::help().ansi());
            return Ok(Outcome::Ended(WRONG_USAGE));
        }
        let compiled = compile(context, options, "[stdin]", &text::decode(bytes.clone()), &mut line)?;
        input = Some(compiled.map_or(bytes, String::into_bytes));
    }
    Launch { input, ..Launch::of_node(context, options, &line)? }.hand_over(context)
}

/// Gives nothing for code that Node runs as it is. Otherwise it makes the flags of `line` fit the result.
fn compile(
    context: &Context,
    options: &RunOptions,
    name: &str,
    source: &str,
    line: &mut NodeLine,
) -> Result<Option<String>> {
    let input_type = line.value(&["--input-type"]).map(str::to_owned);
    let plain_type = input_type.as_deref().map(|given| given.trim_end_matches("-typescript"));
    if plain_type != input_type.as_deref() {
        line.remove(|flag| flag.is(&["--input-type"]));
        line.add(Flag::new("--input-type", plain_type));
    }
    let snippet = Snippet {
        path: &context.folder.join(format!("{name}.ts")),
        source,
        format: plain_type.and_then(ModuleType::from_name),
        is_printed: line.has(PRINTS),
    };
    let Some(compiled) = snippet.compile(&context.compiler_with(options)?)? else { return Ok(None) };
    if compiled.prints_itself {
        line.remove(|flag| flag.is(PRINTS));
    }
    Ok(Some(compiled.code))
}

fn add_repl(context: &Context, line: &mut NodeLine) {
    let preload = paths::join(&context.invocation.host.package_folder, "lib/cli/repl.cjs");
    line.add(Flag::new("--require", Some(&preload.to_string_lossy())));
}

/// Node would parse TypeScript as JavaScript. Gives false for a file that is Node's to check.
fn check_syntax(context: &Context, options: &RunOptions, word: &str) -> Result<bool> {
    let Some(file) = entry::find(context, word) else { return Ok(false) };
    let output = context.compiler_with(options)?.compile(&Input::new(&file, &read_source(&file)?), false)?;
    Ok(output.is_some())
}
