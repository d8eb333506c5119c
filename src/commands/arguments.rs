//! The command line.

use std::path::PathBuf;

use clap::builder::StyledStr;
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand};

use super::Status;
use super::node_line::{EVALUATES, NodeLine};

const USAGE: &str = "devloader [options] [node flags] <file> [args]
       devloader [options] [node flags] [-e <code> | -p <code> | -i | -]
       devloader <command> [options]";

/// Run a monorepo's packages from their TypeScript source.
///
/// Given a file, runs it in Node with the loader in it and in every child process. Node's flags work as they do in
/// Node, and -e, -p, stdin and the REPL take TypeScript.
#[derive(Parser)]
#[command(name = "devloader", version, override_usage = USAGE, no_binary_name = true)]
#[command(bin_name = "devloader", subcommand_value_name = "command", disable_version_flag = true)]
#[command(args_override_self = true)]
struct Line {
    /// Print version
    #[arg(long, short, action = clap::ArgAction::Version)]
    version: (),
    #[command(flatten)]
    options: RunOptions,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a file, and restart it when anything that it loaded changes
    #[command(override_usage = "devloader watch [options] [node flags] <file> [args]")]
    Watch(WatchOptions),
    /// Detect how the packages point at their source, and write the settings
    Init {
        /// Show the changes and write nothing
        #[arg(long)]
        dry_run: bool,
    },
    /// Run a command with the loader in every Node process that it starts
    Exec {
        #[command(flatten)]
        options: RunOptions,
        /// The command and its arguments
        #[arg(required = true, trailing_var_arg = true)]
        command: Vec<String>,
    },
    /// Show step by step how a specifier resolves
    Explain(Question),
    /// Check the workspace for settings and manifests that will not work
    Doctor {
        /// Print the findings as JSON
        #[arg(long)]
        json: bool,
    },
    /// Run a package's bin, from source where the settings choose it
    Run {
        #[command(flatten)]
        options: RunOptions,
        /// The package to take it from, where several have a bin of that name
        #[arg(long, short, value_name = "NAME")]
        package: Option<String>,
        /// The bin and its arguments
        #[arg(required = true, trailing_var_arg = true, value_name = "BIN")]
        command: Vec<String>,
    },
    /// Write launchers for the workspace's bins into node_modules/.bin
    Link,
    /// Put a redirect to the source at each unbuilt target, for static imports in ESM config files
    Stub {
        /// Remove every stub
        #[arg(long, conflicts_with = "watch")]
        clean: bool,
        /// Keep the stubs current until stopped
        #[arg(long)]
        watch: bool,
    },
    /// Make a tarball of this package with a clean manifest
    Pack(PackOptions),
    /// Pack this package and hand the tarball to npm publish
    Publish {
        /// Passed to npm, such as --tag next or --dry-run
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        npm_flags: Vec<String>,
    },
}

#[derive(Args, Default)]
pub struct RunOptions {
    /// Use this tsconfig for the files that it includes
    #[arg(long, short = 'P', alias = "project", value_name = "FILE")]
    pub tsconfig: Option<PathBuf>,
    /// Compiler options as JSON, over those of the tsconfig
    #[arg(long, short = 'O', alias = "compilerOptions", value_name = "JSON")]
    pub compiler_options: Option<String>,
    /// Read and write no cache
    #[arg(long)]
    pub no_cache: bool,
    /// ts-node's flags that ask for what we do anyway, so that a script needs only its first word changed.
    #[arg(hide = true, long = "transpile-only", short = 'T', short_aliases = ['s', 'H'], action = clap::ArgAction::Count)]
    #[arg(aliases = ["transpileOnly", "esm", "swc", "files", "script-mode", "scriptMode", "skip-ignore", "skipIgnore"])]
    #[arg(aliases = ["prefer-ts-exts", "preferTsExts", "pretty", "log-error", "logError", "compiler-host", "compilerHost"])]
    _implied: u8,
    /// The same, with a value.
    #[arg(hide = true, long = "ignore-diagnostics", short = 'D')]
    #[arg(aliases = ["ignoreDiagnostics", "experimental-specifier-resolution", "experimentalSpecifierResolution"])]
    _implied_values: Vec<String>,
}

#[derive(Args)]
pub struct WatchOptions {
    /// Watch these too: a file, a folder or a glob
    #[arg(long, value_name = "GLOB")]
    pub include: Vec<String>,
    /// Never restart for these: a file, a folder or a glob
    #[arg(long, alias = "ignore", value_name = "GLOB")]
    pub exclude: Vec<String>,
    /// Whether to clear the terminal on a restart
    #[arg(long, value_name = "BOOL", action = clap::ArgAction::Set, default_value = "true")]
    #[arg(require_equals = true, num_args = 0..=1, default_missing_value = "true", hide_possible_values = true)]
    #[arg(alias = "clearScreen")]
    pub clear_screen: bool,
    /// Look at the files twice a second, for mounted folders that report no changes
    #[arg(long)]
    pub poll: bool,
    #[command(flatten)]
    pub run: RunOptions,
    /// The file and its arguments. Node's flags may come before it
    #[arg(required = true, value_name = "FILE")]
    pub line: Vec<String>,
}

#[derive(Args)]
pub struct Question {
    /// What would be imported, such as @acme/ui or ./util.js
    pub specifier: String,
    /// The importing file or folder [default: the working directory]
    #[arg(long, value_name = "FILE")]
    pub from: Option<PathBuf>,
    /// Resolve as require() does, not as import
    #[arg(long)]
    pub require: bool,
    /// Add a condition, as Node's flag does
    #[arg(long, short = 'C', value_name = "NAME")]
    pub conditions: Vec<String>,
    /// Print the result and the steps as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct PackOptions {
    /// Show how the manifest would change and write nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Where to put the tarball [default: the working directory]
    #[arg(long, value_name = "FOLDER")]
    pub pack_destination: Option<PathBuf>,
    /// Do not run prepack, prepare and postpack
    #[arg(long)]
    pub ignore_scripts: bool,
}

/// ts-node's flags that we cannot honour, and what to do instead.
const REFUSED: &[(&[&str], &str)] = &[
    (&["--type-check", "--typeCheck"], "devloader does not check types. Run tsc --noEmit beside it"),
    (&["--compiler", "--transpiler"], "devloader has a compiler of its own, and runs no transformers"),
    (&["--emit"], "devloader writes no output. Run tsc for that"),
    (&["--show-config", "--showConfig"], "run tsc --showConfig"),
    (&["-I", "--scope", "--scope-dir", "--scopeDir"], "TypeScript is compiled wherever it is. Leave the flag out"),
    (&["--skip-project", "--skipProject"], "name a tsconfig that holds only {} with --tsconfig"),
    (&["--cwd", "--dir", "--cwd-mode", "--cwdMode"], "each file takes its own tsconfig. Name another with --tsconfig"),
];

pub enum Parsed {
    Command(Command),
    ForNode(RunOptions, NodeLine),
    /// Help or a usage error has been printed.
    Answered(Status),
}

pub fn parse(arguments: &[String], is_entry_point: impl Fn(&str) -> bool) -> Parsed {
    try_parse(arguments, is_entry_point).unwrap_or_else(|answer| {
        // A closed pipe does not change the status.
        let _ = answer.print();
        Parsed::Answered(answer.exit_code())
    })
}

pub fn help() -> StyledStr {
    Line::command().render_help()
}

fn try_parse(arguments: &[String], is_entry_point: impl Fn(&str) -> bool) -> Result<Parsed, clap::Error> {
    let is_path = |word: &String| !word.starts_with('-') && word.contains(['.', '/', '\\']);
    // The everyday case, for which clap's tables are never built.
    if arguments.first().is_none_or(is_path) {
        return Ok(Parsed::ForNode(RunOptions::default(), NodeLine::parse(arguments)));
    }
    let grammar = Line::command();
    let is_command = |word: &str| word == "help" || grammar.find_subcommand(word).is_some();
    let (ours, line) = split(&grammar, arguments)?;
    let words = match line.operands.split_first() {
        Some((first, rest)) if first == "watch" && !line.has(EVALUATES) => {
            let before = &arguments[..arguments.len() - line.operands.len()];
            let (ours, line) = split(&WatchOptions::augment_args(clap::Command::new("")), &[before, rest].concat())?;
            let line = if line.operands.is_empty() { Vec::new() } else { line.words() };
            [vec![first.clone()], ours, vec!["--".to_owned()], line].concat()
        }
        // Any other plain word is more likely a mistyped command than a file.
        Some((first, rest))
            if line.flags.is_empty()
                && (is_command(first) || (ours.is_empty() && first != "-" && !is_entry_point(first))) =>
        {
            [std::slice::from_ref(first), &ours, rest].concat()
        }
        _ => ours,
    };
    let Line { options, command, .. } = Line::try_parse_from(words)?;
    Ok(command.map_or(Parsed::ForNode(options, line), Parsed::Command))
}

/// Takes the flags of `grammar` out from among Node's. What follows the entry is the program's.
fn split(grammar: &clap::Command, arguments: &[String]) -> Result<(Vec<String>, NodeLine), clap::Error> {
    let find = |name: &str| {
        grammar.get_arguments().find(|flag| {
            let longs = flag.get_long().into_iter().chain(flag.get_all_aliases().unwrap_or_default());
            let shorts = flag.get_short().into_iter().chain(flag.get_all_short_aliases().unwrap_or_default());
            longs
                .map(|long| format!("--{long}"))
                .chain(shorts.map(|short| format!("-{short}")))
                .any(|ours| ours == name)
        })
    };
    let takes_value =
        |name: &str| find(name).is_some_and(|flag| flag.get_action().takes_values() && !flag.is_require_equals_set());
    let mut line = NodeLine::parse_among(arguments, takes_value);
    for (names, remedy) in REFUSED {
        if let Some(flag) = line.flags.iter().find(|flag| flag.is(names)) {
            let message = format!("ts-node's {} is not supported: {remedy}.\n", flag.name);
            return Err(clap::Error::raw(ErrorKind::UnknownArgument, message));
        }
    }
    let ours = line.remove(|flag| flag.is(&["-h", "--help"]) || find(&flag.name).is_some());
    Ok((ours.into_iter().flat_map(|flag| flag.words).collect(), line))
}
