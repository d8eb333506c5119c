//! The `devloader` command. Nothing here runs when the loader starts.

mod arguments;
mod bins;
mod console;
mod doctor;
mod explain;
mod init;
#[cfg(windows)]
mod job;
mod node_line;
mod node_options;
mod process;
mod publish;
mod running;
mod source_conditions;
mod stubs;
mod tsconfigs;
mod watch;
mod workspace;
mod writing;

use std::path::{Path, PathBuf};

use crate::compile::Compiler;
use crate::error::{Error, Result, catch_panic};
use crate::files::Disk;
use crate::loader::flags::Flags;
use crate::loader::host::Host;
use crate::project::settings::Mode;
use arguments::{Command, Parsed, RunOptions};
use console::Console;
pub use process::{Launch, Outcome};
pub use running::snippet::{Language, language_of};
use workspace::Workspace;

pub type Status = i32;

pub const SUCCESS: Status = 0;
pub const FAILURE: Status = 1;
pub const WRONG_USAGE: Status = 2;

pub struct Invocation {
    pub host: Host,
    /// The Node that we run in, which is also the one that programs are started with.
    pub node: PathBuf,
    pub arguments: Vec<String>,
    /// If we were forked.
    pub channel: Option<Channel>,
    /// Whether this Node's own type stripping is on.
    pub strips_types: bool,
    pub node_options_in: NodeOptionsIn,
}

/// Node's IPC channel to our parent.
pub struct Channel {
    pub descriptor: i32,
    pub serialization: String,
}

/// Gives the `NODE_OPTIONS` in the text of an env file, by Node's own parser, which differs between releases.
pub type NodeOptionsIn = Box<dyn Fn(&str) -> Option<String>>;

/// What every command starts from.
struct Context {
    invocation: Invocation,
    /// The real working folder.
    folder: PathBuf,
    console: Console,
}

impl Context {
    fn new(invocation: Invocation) -> Result<Self> {
        let folder = std::env::current_dir().map_err(Error::io("read", Path::new("the working directory")))?;
        let folder = Disk::default().real_path(&folder);
        let host = invocation.host.clone();
        let console = Console::new(folder.clone(), move |folder| host.projects(None).root(folder).to_path_buf());
        Ok(Self { invocation, folder, console })
    }

    fn compiler(&self) -> Compiler {
        self.compiler_for(&self.invocation.host)
    }

    fn compiler_with(&self, options: &RunOptions) -> Result<Compiler> {
        let mut host = self.invocation.host.clone();
        if let Some(tsconfig) = process::chosen_tsconfig(self, options)? {
            host.tsconfig_variables.devloader = Some(tsconfig.to_string_lossy().into_owned());
        }
        if options.compiler_options.is_some() {
            host.tsconfig_variables.ts_node_options.clone_from(&options.compiler_options);
        }
        Ok(self.compiler_for(&host))
    }

    /// Commands that look after source mean the `dev` mode, whatever the shell has set.
    fn dev_host(&self) -> Host {
        Host { mode: Mode::default(), ..self.invocation.host.clone() }
    }

    fn compiler_for(&self, host: &Host) -> Compiler {
        host.compiler(host.projects(Some(&self.folder)), &Flags::parse(host))
    }

    fn in_workspace(&self, command: impl FnOnce(&Workspace) -> Result<Status>) -> Result<Status> {
        command(&Workspace::open(self, &self.compiler_for(&self.dev_host()))?)
    }
}

pub fn run(invocation: Invocation) -> Outcome {
    report(invocation, |context| {
        let is_entry_point = |word: &str| running::entry::exists(context, word);
        let command = match arguments::parse(&context.invocation.arguments, is_entry_point) {
            Parsed::ForNode(options, line) => return running::run(context, &options, line),
            Parsed::Answered(status) => return Ok(Outcome::Ended(status)),
            Parsed::Command(command) => command,
        };
        let status = match command {
            Command::Exec { options, command } => {
                return process::run_program(context, &options, &command[0], &command[1..]);
            }
            Command::Run { options, package, command } => {
                return bins::run(context, &options, package.as_deref(), &command[0], &command[1..]);
            }
            Command::Watch(options) => watch::run(context, &options),
            Command::Explain(question) => explain::run(context, &question),
            Command::Doctor { json } => doctor::run(context, json),
            Command::Init { dry_run } => context.in_workspace(|workspace| init::run(workspace, dry_run)),
            Command::Link => bins::link(context),
            Command::Stub { clean: true, .. } => context.in_workspace(stubs::clean),
            Command::Stub { watch: true, .. } => stubs::watch(context),
            Command::Stub { .. } => context.in_workspace(stubs::write),
            Command::Pack(options) => context.in_workspace(|workspace| publish::pack(workspace, &options)),
            Command::Publish { npm_flags } => context.in_workspace(|workspace| publish::publish(workspace, &npm_flags)),
        };
        status.map(Outcome::Ended)
    })
}

/// Runs the bin `name` of the package in `package_folder`, for a launcher.
pub fn launch(invocation: Invocation, package_folder: &Path, name: &str) -> Outcome {
    report(invocation, |context| bins::launch(context, package_folder, name))
}

fn report(invocation: Invocation, command: impl FnOnce(&Context) -> Result<Outcome>) -> Outcome {
    let mut console = Console::default();
    let outcome = catch_panic(|| {
        let context = Context::new(invocation)?;
        console = context.console.clone();
        command(&context)
    });
    outcome.flatten().unwrap_or_else(|error| {
        console.error(&error.message);
        Outcome::Ended(FAILURE)
    })
}
