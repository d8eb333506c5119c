//! The command line.

use std::path::PathBuf;

use clap::{Args, CommandFactory, Parser, Subcommand};

use super::Status;

const USAGE: &str = "devloader [node flags] <file> [args]\n       devloader <command> [options]";

/// Run a monorepo's packages from their TypeScript source.
///
/// Given a file, runs it in Node with the loader in it and in every child process.
#[derive(Parser)]
#[command(name = "devloader", version, override_usage = USAGE, arg_required_else_help = true, no_binary_name = true)]
#[command(bin_name = "devloader", subcommand_value_name = "command", disable_version_flag = true)]
struct Line {
    /// Print version
    #[arg(long, short, action = clap::ArgAction::Version)]
    version: (),
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Detect how the packages point at their source, and write the settings
    Init {
        /// Show the changes and write nothing
        #[arg(long)]
        dry_run: bool,
    },
    /// Run a command with the loader in every Node process that it starts
    Exec {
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

pub enum Parsed {
    Command(Command),
    /// The whole line is Node's.
    ForNode,
    /// Help or a usage error has been printed.
    Answered(Status),
}

pub fn parse(arguments: &[String], is_entry_point: impl Fn(&str) -> bool) -> Parsed {
    let is_for_node = |first: &String| {
        let is_ours = ["help", "-h", "--help", "-v", "--version"].contains(&first.as_str())
            || Line::command().find_subcommand(first).is_some();
        // Any other plain word is more likely a mistyped command than a file.
        !is_ours && (first.starts_with('-') || first.contains(['.', '/', '\\']) || is_entry_point(first))
    };
    if arguments.first().is_some_and(is_for_node) {
        return Parsed::ForNode;
    }
    match Line::try_parse_from(arguments) {
        Ok(line) => Parsed::Command(line.command),
        Err(answer) => {
            // A closed pipe does not change the status.
            let _ = answer.print();
            Parsed::Answered(answer.exit_code())
        }
    }
}
