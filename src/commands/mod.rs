//! The `devloader` command. Nothing here runs when the loader starts.

mod arguments;
mod bins;
mod console;
mod doctor;
mod explain;
mod init;
mod process;
mod publish;
mod source_conditions;
mod stubs;
mod tsconfigs;
mod workspace;
mod writing;

use std::path::{Path, PathBuf};

use crate::compile::Compiler;
use crate::error::{Error, Result, catch_panic};
use crate::files::Disk;
use crate::loader::flags::Flags;
use crate::loader::host::Host;
use crate::project::settings::Mode;
use arguments::{Command, Parsed};
use console::Console;
use workspace::Workspace;

pub type Status = i32;

pub const SUCCESS: Status = 0;
pub const FAILURE: Status = 1;

pub struct Invocation {
    pub host: Host,
    /// The Node that we run in, which is also the one that programs are started with.
    pub node: PathBuf,
    pub arguments: Vec<String>,
    /// The descriptor of the IPC channel, if we were forked.
    pub channel: Option<i32>,
}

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
        let root = invocation.host.projects(None).root(&folder);
        Ok(Self { console: Console::new(&folder, &root), invocation, folder })
    }

    fn compiler(&self) -> Compiler {
        self.compiler_for(&self.invocation.host)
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

pub fn run(invocation: Invocation) -> Status {
    report(invocation, |context| {
        let arguments = &context.invocation.arguments;
        let command = match arguments::parse(arguments, |word| process::is_entry_point(context, word)) {
            Parsed::ForNode => return process::run_node(context, arguments),
            Parsed::Answered(status) => return Ok(status),
            Parsed::Command(command) => command,
        };
        match command {
            Command::Exec { command } => process::run_program(context, &command[0], &command[1..]),
            Command::Explain(question) => explain::run(context, &question),
            Command::Doctor { json } => doctor::run(context, json),
            Command::Init { dry_run } => context.in_workspace(|workspace| init::run(workspace, dry_run)),
            Command::Run { package, command } => bins::run(context, package.as_deref(), &command[0], &command[1..]),
            Command::Link => bins::link(context),
            Command::Stub { clean: true, .. } => context.in_workspace(stubs::clean),
            Command::Stub { watch: true, .. } => stubs::watch(context),
            Command::Stub { .. } => context.in_workspace(stubs::write),
            Command::Pack(options) => context.in_workspace(|workspace| publish::pack(workspace, &options)),
            Command::Publish { npm_flags } => context.in_workspace(|workspace| publish::publish(workspace, &npm_flags)),
        }
    })
}

/// Runs the bin `name` of the package in `package_folder`, for a launcher.
pub fn launch(invocation: Invocation, package_folder: &Path, name: &str) -> Status {
    report(invocation, |context| bins::launch(context, package_folder, name))
}

fn report(invocation: Invocation, command: impl FnOnce(&Context) -> Result<Status>) -> Status {
    let mut console = Console::default();
    let outcome = catch_panic(|| {
        let context = Context::new(invocation)?;
        console = context.console.clone();
        command(&context)
    });
    outcome.flatten().unwrap_or_else(|error| {
        console.error(&error.message);
        FAILURE
    })
}
